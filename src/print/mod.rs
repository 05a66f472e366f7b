//! Values as text: one printer, a small description of each dialect, and splines as code.

mod adapt;
mod cases;
mod code;
mod dialect;
mod dialects;
mod document;
mod json;
mod letters;
mod long;
mod names;
mod output;
mod printer;
mod proved;
mod ranges;
mod report;
mod stream;
mod target;
mod terminal;
mod terms;
mod typeset;
mod unknowns;
mod worked;

use std::str::FromStr;

pub use code::Code;
pub use json::{add_scope, versioned};
pub use letters::{greek_letters, latex_parts};
pub use output::{Defined, Definition, Output};
pub use report::{Outcome, Report, assignments, conditions};
pub use typeset::typeset;

use crate::algebra::Scalar;
use crate::expr::{Expr, Printable};

/// A notation in which results are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Format {
    /// Batten's own syntax, which reads back to the same value.
    #[default]
    Text,
    /// Unicode, for the eye.
    Pretty,
    /// LaTeX with amsmath.
    Latex,
    /// Maple input.
    Maple,
    /// Wolfram Language input.
    Mathematica,
    /// Python source for SymPy.
    Sympy,
    /// Maxima input.
    Maxima,
    /// One versioned JSON object for each result.
    Json,
    /// A C function that evaluates a spline in floats.
    C,
    /// The same in Python, without imports.
    Python,
    /// The same as one spreadsheet formula in the cell A1.
    Excel,
}

impl Format {
    pub(crate) const ALL: [Format; 11] = [
        Self::Text,
        Self::Pretty,
        Self::Latex,
        Self::Maple,
        Self::Mathematica,
        Self::Sympy,
        Self::Maxima,
        Self::Json,
        Self::C,
        Self::Python,
        Self::Excel,
    ];

    /// Whether it is for [`Code`], and not for formulas.
    pub(crate) fn is_code(self) -> bool {
        matches!(self, Self::C | Self::Python | Self::Excel)
    }

    /// Whether another system computes with it, perhaps in floating point.
    pub(crate) fn is_evaluated(self) -> bool {
        dialects::of(self).target.is_some()
    }

    /// The word that selects this format in a script or on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Pretty => "pretty",
            Self::Latex => "latex",
            Self::Maple => "maple",
            Self::Mathematica => "mathematica",
            Self::Sympy => "sympy",
            Self::Maxima => "maxima",
            Self::Json => "json",
            Self::C => "c",
            Self::Python => "python",
            Self::Excel => "excel",
        }
    }
}

/// A word that names no [`Format`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown format `{0}`; the formats are {names}", names = Format::ALL.map(Format::name).join(", "))]
pub struct UnknownFormat(String);

impl FromStr for Format {
    type Err = UnknownFormat;
    fn from_str(word: &str) -> Result<Self, UnknownFormat> {
        Self::ALL
            .into_iter()
            .find(|format| format.name().eq_ignore_ascii_case(word))
            .ok_or_else(|| UnknownFormat(word.to_owned()))
    }
}

/// The whole value in Batten's syntax, on one line.
pub fn text(object: &Printable) -> String {
    printer::line(&dialects::TEXT, &names::Names::default(), object, false)
}

pub fn formula(expr: &Expr) -> String {
    text(&Printable::Formula(expr.clone()))
}

/// For a message: in Batten's syntax, with long numbers and long sums cut short.
pub fn brief(object: &Printable) -> String {
    const MOST_CHARACTERS: usize = 600;
    let line = printer::line(&dialects::TEXT, &names::Names::default(), object, true);
    match line.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{} …", &line[..end]),
        None => line,
    }
}

pub fn brief_formula(expr: &Expr) -> String {
    brief(&Printable::Formula(expr.clone()))
}

pub fn brief_scalar(value: &Scalar) -> String {
    brief_formula(&value.into())
}

/// The first `most` characters of a text, with a mark if there are more.
pub fn cut_short(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// For a correction in a document.
pub fn latex(expr: &Expr) -> String {
    let object = Printable::Formula(expr.clone());
    printer::line(
        dialects::of(Format::Latex),
        &names::Names::default(),
        &object,
        false,
    )
}
