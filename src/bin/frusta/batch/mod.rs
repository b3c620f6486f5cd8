//! Rendering to files: one picture, or every camera of every model.

mod jobs;
mod outputs;
mod plan;
mod run;
mod template;

pub(crate) use run::run;
