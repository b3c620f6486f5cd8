//! FBX, from small text files that each test writes.

mod deformers;
mod faults;
mod geometry;
mod materials;
mod nodes;
mod writer;
