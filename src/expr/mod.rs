//! The expression tree, its normal forms and its calculus.
//!
//! Trees are for showing and keep the shape they were given. Everything that decides goes through
//! a normal form: a [`Scalar`](crate::algebra::Scalar) or a [`Piecewise`](crate::piecewise::Piecewise).

mod build;
mod calculus;
pub mod convert;
mod domain;
mod enclose;
mod gaps;
mod guard;
mod notation;
mod pending;
mod printable;
mod repeated;
mod simplify;
mod substitute;
mod symbols;
mod tree;

pub use calculus::limit::Approach;
pub use calculus::proved::{ProvedCall, bounded, narrower};
pub use calculus::terms::Indices;
pub use enclose::{Estimate, SPARE_BITS};
pub use guard::{Guard, Guarded, Proviso, Reason, fewest};
pub use pending::{Exactly, Meaning, Numbers, Writer};
pub use printable::{Printable, Section, Worked};
pub use repeated::Binder;
pub use substitute::Bindings;
pub use tree::{Expr, Head};
