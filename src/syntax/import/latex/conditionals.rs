//! `\iffalse … \else … \fi`. Where only TeX could work out the test, both branches stay.

use super::tokens::{Stream, Token};
use crate::syntax::SyntaxError;
use crate::syntax::import::Result;

#[derive(Default)]
pub struct Conditionals {
    /// For each open one, whether its test is known.
    are_known: Vec<bool>,
    is_in_formula: bool,
}

/// `\ifthenelse{…}` and its like take arguments, and have no `\fi`.
fn is_test(token: &Token, input: &mut Stream) -> bool {
    let takes_arguments = |input: &mut Stream| {
        let is_switch = token.is_any(&["\\iffalse", "\\iftrue", "\\ifmmode"]);
        !is_switch && input.peek().is_some_and(|next| next.is("{"))
    };
    token.text.starts_with("\\if") && !token.is("\\iff") && !takes_arguments(input)
}

/// Passes over a branch, and tells whether it ends at an `\else`.
fn skip_branch(start: &Token, input: &mut Stream) -> Result<bool> {
    let mut depth = 0usize;
    while let Some(token) = input.take() {
        match token.text.as_str() {
            "\\else" | "\\fi" if depth == 0 => return Ok(token.is("\\else")),
            "\\fi" => depth -= 1,
            "\\newif" => _ = input.argument(&token),
            _ => depth += usize::from(is_test(&token, input)),
        }
    }
    Err(SyntaxError::new(start.span, "this condition has no `\\fi`"))
}

impl Conditionals {
    pub fn in_formula() -> Self {
        Self {
            is_in_formula: true,
            ..Self::default()
        }
    }

    /// Whether the text here is in a branch that may not be taken.
    pub fn is_in_doubt(&self) -> bool {
        self.are_known.last() == Some(&false)
    }

    /// Whether the token is a part of a known conditional, and so is dealt with.
    pub fn take(&mut self, token: &Token, input: &mut Stream) -> Result<bool> {
        let is_true = match token.text.as_str() {
            "\\iftrue" => true,
            "\\iffalse" => false,
            "\\ifmmode" => self.is_in_formula,
            "\\if" if input.take_if("0").is_some() => input.take_adjacent("0").is_some(),
            "\\fi" => return Ok(self.are_known.pop() == Some(true)),
            "\\else" if self.are_known.pop_if(|is_known| *is_known).is_some() => {
                return skip_branch(token, input).map(|_| true);
            }
            _ => {
                self.are_known
                    .extend(is_test(token, input).then_some(false));
                return Ok(false);
            }
        };
        if is_true || skip_branch(token, input)? {
            self.are_known.push(true);
        }
        Ok(true)
    }
}
