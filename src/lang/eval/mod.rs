//! Evaluating a syntax tree.

pub mod advice;
pub mod application;
pub mod call;
pub mod definitions;
pub mod evaluator;
pub mod floats;
pub mod functions;
pub mod indexing;
mod induction;
pub mod library;
pub mod matrices;
mod members;
pub mod operators;
pub mod ranges;
pub mod recurrence;
pub mod scope;
pub mod slips;
pub mod univariates;
pub mod variables;
