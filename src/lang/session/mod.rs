//! Running statements and commands, and the state that they leave.

mod assume;
mod checks;
mod commands;
mod embedding;
pub mod help;
pub mod interpreter;
mod journal;
mod perform;
mod summary;
