//! An exact symbolic engine for splines.
//!
//! [`Spline`] and [`Curve`] are built from exact data, and give their pieces, formulas, integrals,
//! roots and extremes. A [`Formula`] is an expression tree that can be walked, rewritten and
//! proved. [`Session`] runs the Batten language, which also reads files and draws plots.
//!
//! ```
//! use batten::{Form, Format, Spline};
//!
//! let spline = Spline::through([(0, 1), (1, 3), (2, 2)]).build()?;
//! assert_eq!(spline.at("0.5")?.to_string(), "73/32");
//!
//! let formula = spline.form(Form::Dolya)?;
//! assert_eq!(formula.to_string(), "1/4 + 5*x - 9/4*x^2 + 3/4*abs(x - 1)^3");
//! assert_eq!(formula.export(Format::Mathematica), "1/4 + 5*x - 9/4*x^2 + 3/4*RealAbs[x - 1]^3");
//! assert!(formula.check_smooth("x", 2)?.holds());
//! # Ok::<(), batten::Error>(())
//! ```
//!
//! A call runs on the caller's thread. Large work is shared with one pool of threads, if that can
//! be started; a forked child starts its own. A [`Canceller`] stops the work from another thread.
//!
//! Work that is past a size limit is abandoned by unwinding and comes back as an [`Error`], so
//! the crate needs the default `panic = "unwind"`.

// Without the command, the parts that only a terminal uses have no caller.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod api;
#[cfg(feature = "cli")]
mod cli;
mod document;
mod effort;
mod estimate;
mod expr;
mod forms;
mod geometry;
mod lang;
mod limits;
mod memory;
mod number;
mod piecewise;
mod plot;
mod print;
mod prove;
mod spline;
mod syntax;
mod table;
#[cfg(test)]
mod testing;
mod univariate;
mod verify;

pub use api::{
    BSpline, Builder, Canceller, Curve, End, Ends, Error, Finding, Fit, Form, Formula,
    Intersection, IntoFormula, Meeting, Outside, Piece, Relation, Run, Session, Shown, Smoothness,
    Solution, Spline, Value, Verdict, View, verify, verify_text,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
#[cfg(feature = "cli")]
pub use cli::run_command;
pub use lang::ErrorKind;
pub use num_rational::BigRational;
pub use print::{Format, UnknownFormat};
pub use spline::{Extrapolation, Spacing};
pub use verify::Standing;
