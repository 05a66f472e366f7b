//! The one table of built-in functions, from which help, completion and the reference are made.

mod algebra;
mod builders;
mod calculus;
mod curves;
mod data;
mod decimal;
mod elementary;
mod ends;
mod export;
mod files;
mod forms;
mod matrices;
mod newton;
mod parse;
mod plot;
mod roots;
mod solve;
mod subs;
mod sum;
mod systems;
mod tables;

use super::eval::library::Library;
pub use crate::lang::eval::library::Builtin;
pub use export::code;

const MANY: usize = usize::MAX;

pub static LIBRARY: Library = Library {
    topics: TOPICS,
    other_names: OTHER_NAMES,
    elementary: elementary::by_name,
};

pub const TOPICS: &[(&str, &[Builtin])] = &[
    ("Splines", builders::TABLE),
    ("Forms and properties", forms::TABLE),
    ("Solving, roots and extremes", roots::TABLE),
    ("Curves", curves::TABLE),
    ("Calculus", calculus::TABLE),
    ("Algebra", algebra::TABLE),
    ("Matrices", matrices::TABLE),
    ("Elementary functions", elementary::TABLE),
    ("Files and pictures", files::TABLE),
];

/// Words that have a meaning only as the value of an option or as a last argument.
pub const OPTION_WORDS: &[&str] = &[
    "natural",
    "not_a_knot",
    "periodic",
    "clamped",
    "second",
    "slope",
    "derivative",
    "true",
    "false",
    "left",
    "right",
    "constant",
    "linear",
    "chord",
    "centripetal",
];

const OTHER_NAMES: &[(&str, &str)] = &[
    ("arcsin", "asin"),
    ("arctan", "atan"),
    ("ceiling", "ceil"),
    ("prod", "product"),
    ("mul", "product"),
    ("Matrix", "matrix"),
    ("eye", "identity"),
    ("linsolve", "solve"),
    ("Function", "function"),
    ("arccos", "acos"),
    ("signum", "sign"),
    ("sgn", "sign"),
    ("int", "integrate"),
    ("integral", "integrate"),
    ("derivative", "diff"),
    ("D", "diff"),
    ("evalf", "decimal"),
    ("N", "decimal"),
    ("float", "decimal"),
    ("eval", "subs"),
    ("inv", "inverse"),
    ("nops", "len"),
    ("fsolve", "roots"),
    ("CubicSpline", "spline"),
    ("interp1d", "spline"),
    ("make_interp_spline", "spline"),
    ("Interpolation", "spline"),
    ("PchipInterpolator", "pchip"),
    ("make_lsq_spline", "fit"),
    ("make_smoothing_spline", "fit"),
    ("polyfit", "fit"),
    ("BezierCurve", "bezier"),
    ("ArcLength", "length"),
    ("arclength", "length"),
    ("latex", "export"),
];
