//! Text to syntax trees with spans.

mod ast;
pub mod change;
pub mod edits;
pub mod import;
mod mistakes;
mod parser;
mod scanner;

use crate::limits::Limit;

pub use ast::{Argument, Directive, Kind, Node, Operator, Span, Statement, Step};
pub use parser::{parse_command, parse_quantified, parse_statement, parse_statement_with};
pub use scanner::next_statement;

/// What is wrong with a piece of text, and the way out where there is one.
#[derive(Debug, Clone)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
    /// Whether more lines could complete the statement.
    pub is_incomplete: bool,
}

impl SyntaxError {
    fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span,
            help: None,
            is_incomplete: false,
        }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}

/// An error at `span` if `amount` is past the limit.
fn check_limit(limit: Limit, amount: impl TryInto<u64>, span: Span) -> Result<(), SyntaxError> {
    match limit.allows(amount) {
        true => Ok(()),
        false => Err(SyntaxError::new(span, limit.to_string())),
    }
}

/// `2` for `²`.
fn superscript_digit(raised: char) -> Option<char> {
    let mut pairs = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9');
    pairs.find(|pair| pair.0 == raised).map(|pair| pair.1)
}
