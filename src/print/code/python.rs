//! Python, without imports.

use itertools::Itertools;

use super::table::Table;
use super::{AXES, listed, literal, row};
use crate::print::dialect::is_listed;

pub const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else
    except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";

/// `float` is the one built-in that the code calls.
pub fn is_reserved(name: &str) -> bool {
    is_listed(KEYWORDS, name) || name == "float"
}

/// What is done with an x outside the domain.
fn guard(table: &Table) -> String {
    let [low, high] = table.domain.map(|end| end.map(literal));
    let inside = [low.clone(), Some("x".to_owned()), high]
        .iter()
        .flatten()
        .join(" <= ");
    let action = match (table.period.map(literal), low) {
        (Some(period), Some(low)) => format!("x = {low} + (x - ({low})) % {period}"),
        _ if inside == "x" => return String::new(),
        _ => "return float(\"nan\")".to_owned(),
    };
    format!("    if not {inside}:\n        {action}\n")
}

fn function(name: &str, table: &Table) -> String {
    let count = table.knots.len();
    let knots = listed(&table.knots, "        ");
    // A tuple of one needs its comma.
    let comma = if table.degree() == 0 { "," } else { "" };
    let rows = table
        .rows
        .iter()
        .map(|own| format!("        ({}{comma}),\n", row(own)))
        .join("");
    let guard = guard(table);
    format!(
        "def {name}(x):
    knots = (
{knots}    )
    # For each piece, by ascending power of x - knot.
    coefficients = (
{rows}    )
{guard}    piece, beyond = 0, {count}
    while beyond - piece > 1:
        middle = (piece + beyond) // 2
        if knots[middle] < x:
            piece = middle
        else:
            beyond = middle
    value = 0.0
    for coefficient in coefficients[piece][::-1]:
        value = value * (x - knots[piece]) + coefficient
    return value"
    )
}

pub fn source(name: &str, tables: &[Table]) -> String {
    if let [only] = tables {
        return function(name, only);
    }
    let nested = |(axis, table): (&&str, &Table)| {
        textwrap::indent(&function(&format!("{axis}_at"), table), "    ")
    };
    let functions = AXES.iter().zip(tables).map(nested).join("\n\n");
    let calls = AXES[..tables.len()]
        .iter()
        .map(|axis| format!("{axis}_at(t)"))
        .join(", ");
    format!("def {name}(t):\n{functions}\n\n    return {calls}")
}
