//! Scenes from what a program already holds in memory.

pub(super) mod builder;
mod tobj_models;
