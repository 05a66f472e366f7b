//! A function of one variable, given as a spline or as a formula, and the operations on it.

mod controls;
mod floats;
mod function;
mod inequality;
mod intersect;
mod large;
mod range;
mod solutions;

pub use function::Univariate;
pub use large::{
    pending_antiderivative, pending_derivative, pending_integral, pending_limit, pending_series,
};
pub use solutions::{EVERYWHERE, Place};
