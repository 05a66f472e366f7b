//! Evaluating a syntax tree.

mod advice;
mod application;
mod bodies;
pub mod call;
mod definitions;
pub mod evaluator;
mod floats;
mod functions;
mod indexing;
mod induction;
pub mod library;
mod matrices;
mod members;
mod operators;
pub mod ranges;
mod recurrence;
pub mod scope;
mod slips;
pub mod univariates;
pub mod variables;
