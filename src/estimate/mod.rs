//! Solutions, extremes, integrals and coefficients of large splines, as pending numbers.
//!
//! Enclosures find and separate them; only a tie sends a piece to the exact methods. Each function
//! here gives `None` for what it does not cover, and the caller then works exactly throughout.

mod branches;
mod breaks;
mod coefficients;
mod derivative;
mod elementary;
mod extremes;
mod integral;
mod isolate;
mod joints;
mod leaves;
mod line;
mod models;
mod pass;
mod scan;
mod signs;
mod solutions;
mod tails;

pub use branches::is_root;
pub use coefficients::{
    Center, coefficients, formula_of_piece, in_powers, piecewise_form, values_at_knots,
};
pub use derivative::{derivative, taylor_coefficients};
pub use elementary::{elementary_extreme, elementary_integral, only_branch};
pub use extremes::{candidates, extreme_value};
pub use integral::{integral, running_integral};
pub use joints::Joints;
pub use leaves::{domain, exact_on, has_continuous_splines, leaves};
pub use solutions::{extrema, has_steps, where_true, zeros};
