//! Evaluating a syntax tree.

mod advice;
mod application;
mod audit;
mod bodies;
pub mod call;
pub mod claims;
mod definitions;
pub mod evaluator;
mod floats;
mod functions;
mod guards;
mod indexing;

pub mod library;
mod matrices;
mod members;
mod operators;

mod recurrence;
pub mod scope;
mod slips;
pub mod univariates;
pub mod variables;
