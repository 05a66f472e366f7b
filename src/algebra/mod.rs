//! Polynomials, rational functions and real numbers; their calculus, equations and signs.

mod calculus;
pub mod certify;
mod error;
pub mod linear;
mod matrix;
mod poly;
mod real;
mod region;
mod scalar;

pub use calculus::{Limit, summation};
pub use error::{Advice, Error, ErrorKind, Result};
pub use matrix::Matrix;
pub use poly::multivariate::Poly;
pub use poly::univariate::UniPoly;
pub use real::algebraic::RealAlgebraic;
pub use real::cardano::CubicRoot;
pub use real::roots::Root;
pub use real::systems;
pub use region::cases::{Case, Question};
pub use region::constraints::Region;
pub use region::curved::Finding;
pub use region::families::{Law, Pattern};
pub use region::signs::Signs;
pub use region::zero::Clause;
pub use scalar::applied::Applied;
pub use scalar::atom::{Atom, AtomKind, Function};
pub use scalar::fraction::Scalar;
pub use scalar::name::{Name, NameKind};
pub use scalar::repeated::Repeated;
pub use scalar::substitution::Substitution;
