//! Splines as code that needs no library: a table of floats, a binary search and Horner's rule.

mod c;
mod excel;
mod python;
mod table;

use itertools::Itertools;

pub(super) use python::KEYWORDS as PYTHON_KEYWORDS;

use self::table::Table;
use super::Format;
use super::letters::ascii;
use crate::algebra::{Error, Region, Result};
use crate::expr::{Expr, Printable};
use crate::univariate::Univariate;

const AXES: [&str; 3] = ["x", "y", "z"];

/// Source text in one of the formats for code.
pub struct Code {
    pub format: Format,
    body: Body,
}

enum Body {
    /// It is the same under any name.
    Text(String),
    /// A function, or the coordinates of a curve.
    Routine { name: String, tables: Vec<Table> },
}

/// The shortest text that reads back as this float.
fn literal(value: f64) -> String {
    // Adding zero drops the sign of a negative one.
    format!("{:?}", value + 0.0)
}

/// `numbers`, a few to a line, each line after `indent` and ending in a comma.
fn listed(numbers: &[f64], indent: &str) -> String {
    let line = |chunk: &[f64]| format!("{indent}{},\n", row(chunk));
    numbers.chunks(4).map(line).collect()
}

fn row(numbers: &[f64]) -> String {
    numbers.iter().copied().map(literal).join(", ")
}

/// One line of text that the target does not run.
pub(super) fn comment(format: Format, line: &str) -> String {
    match format {
        Format::C => c::comment(line),
        Format::Python => format!("# {line}"),
        _ => format!("'{line}"),
    }
}

fn numbers(object: &Printable, format: Format) -> Result<String> {
    let items = match object {
        Printable::Formula(number) if number.is_constant() && !number.is_condition() => {
            return table::nearest(number).map(literal);
        }
        Printable::List(items) | Printable::Tuple(items) => items,
        _ => {
            let format = format.name();
            return Err(Error::invalid(format!(
                "{format} output takes a spline, a curve, a piecewise polynomial or numbers"
            )));
        }
    };
    let texts: Vec<_> = items
        .iter()
        .map(|item| numbers(item, format))
        .try_collect()?;
    let has_rows = items
        .iter()
        .any(|item| !matches!(item, Printable::Formula(_)));
    Ok(match format {
        Format::C => format!("{{{}}}", texts.join(", ")),
        Format::Python => format!("[{}]", texts.join(", ")),
        _ => texts.join(if has_rows { "\n" } else { "\t" }),
    })
}

impl Code {
    /// A number, or lists of them, as the nearest floats.
    pub fn numbers(object: &Printable, format: Format) -> Result<Self> {
        let body = Body::Text(numbers(object, format)?);
        Ok(Self { format, body })
    }

    /// One function, or the 2 or 3 coordinates of a curve. It is `S` or `C` if it has no name.
    pub fn routine(
        name: Option<&str>,
        coordinates: &[Univariate],
        format: Format,
        region: &Region,
    ) -> Result<Self> {
        if !(1..=AXES.len()).contains(&coordinates.len()) {
            return Err(Error::invalid(format!(
                "a curve has 2 or 3 coordinates, not {}",
                coordinates.len()
            )));
        }
        let origin = match format {
            Format::Excel => excel::origin,
            _ => |knot, _| knot,
        };
        let tables: Vec<_> = coordinates
            .iter()
            .map(|own| Table::new(own, origin, region))
            .try_collect()?;
        let name = name
            .unwrap_or(if tables.len() == 1 { "S" } else { "C" })
            .to_owned();
        let body = match format {
            Format::Excel => Body::Text(
                tables
                    .iter()
                    .map(excel::formula)
                    .collect::<Result<Vec<_>>>()?
                    .join("\t"),
            ),
            _ => Body::Routine { name, tables },
        };
        Ok(Self { format, body })
    }

    /// A number, or a function of the formula's one symbol.
    pub fn formula(expr: &Expr, format: Format) -> Result<Self> {
        if expr.is_constant() || expr.is_condition() {
            return Self::numbers(&Printable::Formula(expr.clone()), format);
        }
        Self::routine(
            None,
            &[Univariate::of(expr.clone())?],
            format,
            &Region::default(),
        )
    }

    /// The name that a routine was given.
    pub fn name(&self) -> Option<&str> {
        match &self.body {
            Body::Text(_) => None,
            Body::Routine { name, .. } => Some(name),
        }
    }

    /// Its name as the target can take it, unlike any that `is_taken`.
    pub fn spelling(&self, is_taken: impl Fn(&str) -> bool) -> String {
        let is_reserved = if self.format == Format::C {
            c::is_reserved
        } else {
            python::is_reserved
        };
        let mut name = ascii(self.name().unwrap_or_default());
        if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name.insert(0, 'v');
        }
        while is_reserved(&name) || is_taken(&name) {
            name.push('_');
        }
        name
    }

    /// Without a last line end.
    pub fn source(&self, name: &str) -> String {
        match (&self.body, self.format) {
            (Body::Text(text), _) => text.clone(),
            (Body::Routine { tables, .. }, Format::C) => c::source(name, tables),
            (Body::Routine { tables, .. }, _) => python::source(name, tables),
        }
    }
}
