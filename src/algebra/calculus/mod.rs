//! Derivatives, integrals, limits, series and sums of single formulas.

mod antiderivative;
mod asymptotic;
mod beside;
mod binomial;
mod derivative;
mod expansion;
mod limit;
pub mod summation;

pub use asymptotic::Limit;
