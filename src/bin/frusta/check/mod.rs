//! `frusta check`: rendering a suite and holding each picture against its reference.

mod case;
mod command;
mod junit;
mod report;
mod shots;
mod suite;
mod tables;

pub(crate) use command::Check;
