//! One small file or folder for each notation.

pub mod latex;
mod maple;
mod mathematica;
pub mod maxima;
mod pretty;
pub mod sympy;
mod text;

pub use text::TEXT;

use super::Format;
use super::dialect::Dialect;

/// JSON carries formulas in Batten's own syntax, and code has none.
pub fn of(format: Format) -> &'static Dialect {
    match format {
        Format::Text | Format::Json | Format::C | Format::Python | Format::Excel => &TEXT,
        Format::Pretty => &pretty::PRETTY,
        Format::Latex => &latex::LATEX,
        Format::Maple => &maple::MAPLE,
        Format::Mathematica => &mathematica::MATHEMATICA,
        Format::Sympy => &sympy::SYMPY,
        Format::Maxima => &maxima::MAXIMA,
    }
}

/// For targets in which a leading underscore marks a name of their own.
fn underscored(name: &str) -> String {
    if name.starts_with('_') {
        format!("v{name}")
    } else {
        format!("{name}_")
    }
}
