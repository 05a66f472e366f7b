//! `parse`: a formula in another system's notation.

use super::Builtin;
use crate::lang::diagnostic::Source;
use crate::lang::error::Result;
use crate::lang::eval::call::Call;
use crate::lang::eval::evaluator::Evaluator;
use crate::lang::value::Value;
use crate::syntax::import::{self, Notation};
use crate::syntax::{Kind, Node, Span};

pub const PARSE: Builtin = Builtin {
    signature: "parse(\"text\", format)",
    arity: 2..=2,
    options: &[],
    help: "A formula written for maple, mathematica, sympy or latex, by that system's rules. A definition gives its right \
        side. The text is read and never run. LaTeX can also stand between dollar signs.",
    example: "dolya(parse(\"piecewise(x < 1, x, 2 - x)\", maple))\nparse(\"Sqrt[2] x^2\", mathematica)\n$\\frac{x_{i+1} - x_i}{2}$",
    run: parse,
};

const NOTATIONS: [(&str, Notation); 4] = [
    ("maple", Notation::Maple),
    ("mathematica", Notation::Wolfram),
    ("sympy", Notation::Sympy),
    ("latex", Notation::Latex),
];

/// The inside of a literal that can be read where it stands, so that errors point into it. With a
/// lone backslash it is LaTeX as it was pasted, whose `\\` ends a row.
fn verbatim(literal: &Node, source: &str) -> Option<Span> {
    let Kind::Text(text) = &literal.kind else {
        return None;
    };
    let inside = literal
        .span
        .of(source)
        .strip_prefix('"')?
        .strip_suffix('"')?;
    let is_pasted = inside.replace("\\\\", "").contains('\\') && !inside.contains("\\\"");
    (inside == text || is_pasted).then(|| Span::new(literal.span.start + 1, literal.span.end - 1))
}

fn value(evaluator: &mut Evaluator<'_>, notation: Notation, span: Span) -> Result<Value> {
    let roles = |name: &str, indices| evaluator.environment.role(name, indices);
    let node = import::read(notation, &evaluator.source.text, span, &roles)?;
    evaluator.value(&node)
}

fn parse(call: &mut Call<'_, '_>) -> Result<Value> {
    let literal = call.arguments[0];
    let notation = call.word(call.arguments[1], &NOTATIONS)?;
    let text = call.text(literal)?;
    let outer = &mut *call.evaluator;
    if let Some(span) = verbatim(literal, &outer.source.text) {
        return value(outer, notation, span);
    }
    let source = Source::typed("<text>", &text, outer.source.folder.clone());
    let mut inner = outer.nested(outer.environment, &source, outer.assumptions);
    inner.locals.clone_from(&outer.locals);
    let outcome = value(&mut inner, notation, Span::new(0, source.text.len()));
    outer.absorb(inner);
    outcome.map_err(|error| {
        let before = error
            .span
            .map(|span| source.text[..span.start].chars().count());
        let place = before.map_or(String::new(), |before| {
            format!(", at character {}", before + 1)
        });
        let message = format!("{}{place}", error.message);
        error.saying(message).unplaced().at(literal.span)
    })
}
