//! Derivatives, integrals and limits of trees.

pub mod derivative;
pub mod integral;
pub mod limit;
mod periodic;
pub mod proved;
mod series;
mod sum;
pub(super) mod terms;
