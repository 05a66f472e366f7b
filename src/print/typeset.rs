//! A value as one LaTeX formula, for a screen that typesets mathematics.

use itertools::Itertools;
use pretty::Arena;

use super::Format;
use super::dialects::{self, latex};
use super::names::Names;
use super::printer::Printer;
use super::unknowns::Unknowns;
use crate::expr::{Printable, Worked};

/// A browser takes seconds to set more than this.
const MOST_BYTES: usize = 30_000;

/// For mathematics mode. `None` for plain text, and for what is too large to be read.
pub fn typeset(object: &Printable) -> Option<String> {
    let dialect = dialects::of(Format::Latex);
    let mut names = Names::default();
    names.admit_typeset(Unknowns::of(object, |_| false).symbols, dialect);
    let arena = Arena::new();
    let printer = Printer {
        elides: true,
        ..Printer::new(&arena, dialect, &names)
    };
    let formula = match object {
        Printable::Text(_) => return None,
        Printable::Worked(worked) => as_array(&printer, worked),
        _ => printer.to_string(printer.object(object)),
    };
    (!printer.has_elided.get() && formula.len() <= MOST_BYTES).then_some(formula)
}

fn as_array(printer: &Printer<'_>, worked: &Worked) -> String {
    let mut rows = vec![format!("\\textbf{{{}}}", latex::escape(&worked.title))];
    for (section, number) in worked.sections.iter().zip(1..) {
        let heading = latex::escape(&section.heading);
        rows.push(format!("\\text{{{number}. {heading}}}"));
        let rule = section
            .rule
            .iter()
            .map(|rule| printer.fill("\\text{by } $1", vec![printer.expr(rule).0]));
        let lines = section
            .lines
            .iter()
            .map(|line| printer.worked_line(line, ", \\quad~", "$1 \\qquad \\text{for } $2"));
        let indented = |line| format!("\\qquad {}", printer.to_string(line));
        rows.extend(rule.chain(lines).map(indented));
    }
    let rows = rows.iter().join(" \\\\[0.5ex] ");
    format!("\\begin{{array}}{{l}} {rows} \\end{{array}}")
}
