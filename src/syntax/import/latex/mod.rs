//! LaTeX formulas. The text becomes tokens in normal form, each with its place in the source;
//! the grammar finds their nesting; and the builder reads them as a mathematician would.

mod arrays;
mod bars;
mod builder;
mod calculus;
mod conditionals;
mod definitions;
mod factors;
mod macros;
mod normalise;
mod numbers;
mod packages;
mod symbols;
mod tokens;
mod vocabulary;

pub use builder::tree;
pub use conditionals::Conditionals;
pub use macros::Macros;
pub use normalise::normalised;
pub use tokens::{Stream, Token, spelled};
pub use vocabulary::{is_mathematics, normal};

use super::{Result, Role, Roles};
use crate::algebra::Signs;
use crate::syntax::{Kind, Node, Operator, Span, SyntaxError};

/// The symbol that `\pm` multiplies by.
pub const EITHER_SIGN: &str = "±";

fn formula(source: &str, span: Span, roles: Roles<'_>) -> Result<Node> {
    let written = Stream::lazy(source, span, true).rest();
    let normal = normalised(written, &mut Macros::default())?;
    let mut tokens = normal.doubt.map_or(Ok(normal.tokens), Err)?;
    while tokens.pop_if(|last| last.is_any(&[".", ","])).is_some() {}
    if let Some(sign) = tokens.iter().find(|token| token.is_any(&["\\pm", "\\mp"])) {
        let error = SyntaxError::new(sign.span, "a formula has one value here");
        return Err(error.help("choose `+` or `-`"));
    }
    tree(&tokens, span, roles)
}

/// A call that a script would take for something else than the author means.
fn misleading(node: &Node, roles: Roles<'_>) -> Option<SyntaxError> {
    let (function, arguments) = node.as_call()?;
    if matches!(function, "from_left" | "from_right") {
        let error = SyntaxError::new(node.span, "a sign is no exponent");
        return Some(error.help("write a limit from one side as `\\lim_{x \\to a^+}`"));
    }
    let is_written = !node.children()[0].span.is_empty();
    if is_written && function.len() > 2 && roles(function, 0) != Role::Function {
        let message = format!("`{function}` is not a function of yours, nor one of LaTeX's");
        return Some(SyntaxError::new(node.span, message));
    }
    let ("diff", [operand, variable, ..]) = (function, &arguments[..]) else {
        return None;
    };
    let is_undefined =
        |name: &&str| roles(name, 0) == Role::Unknown && variable.as_name() != Some(name);
    let name = operand.as_name().filter(is_undefined)?;
    let message = format!("`{name}` is undefined, so this derivative would be 0");
    let help = format!("define it first, or write `{name} = function()`");
    Some(SyntaxError::new(node.span, message).help(help))
}

fn checked(formula: Node, roles: Roles<'_>) -> Result<Node> {
    let mut errors = Vec::new();
    formula.walk(&mut |node| errors.extend(misleading(node, roles)));
    errors.into_iter().next().map_or(Ok(formula), Err)
}

/// A formula in a script.
pub fn read(source: &str, span: Span, roles: Roles<'_>) -> Result<Node> {
    checked(formula(source, span, roles)?, roles)
}

/// The same, but `f(x) = …`, which is how a function is exported, gives its right side.
pub fn read_value(source: &str, span: Span, roles: Roles<'_>) -> Result<Node> {
    let is_heading = |left: &Node| match &left.kind {
        Kind::Call(callee, arguments) => {
            let mut parameters = arguments.iter().map(|argument| argument.value.as_name());
            !callee.span.is_empty() && parameters.all(|name| name.is_some())
        }
        _ => false,
    };
    let whole = formula(source, span, roles)?;
    match whole.as_pair(Operator::Relation(Signs::ZERO)) {
        Some([left, right]) if is_heading(left) => checked(right.clone(), roles),
        _ => checked(whole, roles),
    }
}
