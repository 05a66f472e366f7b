//! An edit as a person would write it: no `x^1`, `\frac{a}{1}`, `x^{+2}` or `n/n`.

use itertools::Itertools;

use crate::syntax::change::{Change, Factor, Operation, Spelling};
use crate::syntax::edits::Edit;
use crate::syntax::{Kind, Node, Operator, Span};

/// The factors of a product without their exponents, each with whether it is above the bar.
fn factors<'a>(node: &'a Node, is_above: bool, found: &mut Vec<(&'a Node, bool)>) {
    match &node.ungrouped().kind {
        Kind::Negate(inner) => factors(inner, is_above, found),
        Kind::Sequence(first, steps)
            if matches!(steps[0].operator, Operator::Times | Operator::Over) =>
        {
            factors(first, is_above, found);
            for step in steps {
                factors(
                    &step.operand,
                    is_above == (step.operator == Operator::Times),
                    found,
                );
            }
        }
        Kind::Power(parts) => found.push((parts[0].ungrouped(), is_above)),
        _ => found.push((node.ungrouped(), is_above)),
    }
}

/// How often a factor stands on both sides of a bar, or 1 is raised to a power.
pub fn cancellations(relation: &Node) -> usize {
    let mut count = 0;
    relation.walk(&mut |node| {
        let mut found = Vec::new();
        factors(node, true, &mut found);
        let shapes = found.iter().map(|(factor, is_above)| (factor.shape(), *is_above));
        if found.iter().any(|factor| !factor.1) {
            count += shapes.unique().duplicates_by(|factor| factor.0.clone()).count();
        }
        count += usize::from(matches!(&node.kind, Kind::Power(parts) if parts[0].ungrouped().as_integer() == Some(1)));
    });
    count
}

/// The span of `^2` or `^{2}`, from that of the 2.
fn with_caret(exponent: Span, text: &str) -> Option<Span> {
    let before = text.get(..exponent.start)?.trim_end();
    let after = text.get(exponent.end..)?;
    let (before, after) = match before.strip_suffix('{') {
        Some(before) => (before.trim_end(), after.trim_start().strip_prefix('}')?),
        None => (before, after),
    };
    let start = before.strip_suffix('^')?.len();
    Some(Span::new(start, text.len() - after.len()))
}

/// Its text, in brackets if it is a sum.
fn as_factor(node: &Node, text: &str) -> String {
    match &node.kind {
        Kind::Sequence(_, steps)
            if matches!(steps[0].operator, Operator::Plus | Operator::Minus) =>
        {
            format!("({})", node.span.of(text))
        }
        _ => node.span.of(text).to_owned(),
    }
}

/// The denominator of a fraction, with a further factor.
fn with_longer_denominator(fraction: &Node, factor: &Factor, text: &str) -> Option<(Span, String)> {
    let [_, bottom] = fraction.as_pair(Operator::Over)?;
    let is_braced =
        text.get(..bottom.span.start)?.trim_end().ends_with('{') && !bottom.span.is_empty();
    let bottom_text = as_factor(bottom, text);
    let dot = if bottom_text.starts_with(|c: char| c.is_ascii_digit()) {
        "\\cdot "
    } else {
        ""
    };
    let factor = factor.text(text, Spelling::Latex);
    is_braced.then(|| (bottom.span, format!("{factor} {dot}{bottom_text}")))
}

/// The fraction with this denominator, and the text of its numerator.
fn without_denominator(denominator: &Node, relation: &Node, text: &str) -> Option<(Span, String)> {
    let mut found = None;
    relation.walk(&mut |node| {
        if let Some([top, bottom]) = node.as_pair(Operator::Over)
            && std::ptr::eq(bottom, denominator)
            && !top.span.is_empty()
        {
            found = Some((node.span, as_factor(top, text)));
        }
    });
    found
}

fn written(change: &Change<'_>, relation: &Node, text: &str) -> (Span, String) {
    let before = text.get(..change.span.start).unwrap_or_default().trim_end();
    let simpler = match &change.operation {
        Operation::Replace(factor) if matches!(**factor, Factor::Number(1)) => {
            let exponent = with_caret(change.span, text).map(|span| (span, String::new()));
            exponent.or_else(|| without_denominator(change.target, relation, text))
        }
        Operation::Times(factor)
            if change.span.of(text) == "1" && !before.ends_with(['^', '_']) =>
        {
            Some((change.span, factor.text(text, Spelling::Latex)))
        }
        Operation::Over(factor) => with_longer_denominator(change.target, factor, text),
        Operation::Unnegate if before.ends_with(['{', '(', '[', '=', '&', '$']) => {
            Some((change.span, String::new()))
        }
        _ => None,
    };
    simpler.unwrap_or_else(|| (change.span, change.replacement(text, Spelling::Latex)))
}

/// Each place that the edit changes, with its new text.
pub fn changes(edit: &Edit<'_>, relation: &Node, text: &str) -> Vec<(Span, String)> {
    let changes = edit.changes.iter();
    changes
        .map(|change| written(change, relation, text))
        .collect()
}
