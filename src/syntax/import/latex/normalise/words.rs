//! Upright text in a formula: functions, names and prose.

use super::{Normaliser, braced, word};
use crate::syntax::Span;
use crate::syntax::import::Result;
use crate::syntax::import::latex::tokens::{Stream, Token, spelled};
use crate::syntax::import::latex::vocabulary;

pub(super) fn prose(inner: &[Token], span: Span) -> Token {
    let words = spelled(inner).replace(['{', '}'], "");
    Token::new(format!("\\text{{{}}}", words.trim()), span)
}

/// Words and formulas in turn, with words first.
fn runs(words: &[Token]) -> Vec<&[Token]> {
    words
        .split(|token| token.is_any(&["$", "\\(", "\\)"]))
        .collect()
}

/// The letters after `\rm` are one word.
pub(super) fn enclose_letters(span: Span, input: &mut Stream) {
    if input.peek().is_some_and(|next| next.is("{")) {
        return;
    }
    let is_letter = |&k: &usize| input.ahead(k).starts_with(char::is_alphabetic);
    let length = (0..).take_while(is_letter).count();
    let letters: Vec<_> = std::iter::from_fn(|| input.take()).take(length).collect();
    let whole = letters.last().map_or(span, |last| span.to(last.span));
    input.put_back(braced(letters, whole).collect());
}

/// Whether an operand without brackets comes next. After an operator it makes no product.
pub(super) fn has_bare_operand(input: &mut Stream) -> bool {
    let next = input.peek().map(|next| vocabulary::normal(&next.text));
    next.is_some_and(|next| next.starts_with(char::is_alphanumeric) || next == "\\frac")
}

impl Normaliser<'_> {
    pub(super) fn set_aside(&mut self, words: &[Token]) {
        let formulas = runs(words).into_iter().skip(1).step_by(2);
        self.asides.extend(formulas.map(<[Token]>::to_vec));
    }

    /// `\text{…}` and `\mathrm{…}`: a function, a name or words.
    pub(super) fn upright(
        &mut self,
        command: &Token,
        is_operator: bool,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        input.take_if("*");
        let (inner, span) = input.argument(command)?;
        let span = command.span.to(span);
        let runs = runs(&inner);
        let is_blank = |run: &[Token]| run.iter().all(|own| vocabulary::is_layout(&own.text));
        let has_words = !runs.iter().step_by(2).all(|run| is_blank(run));
        // The condition of a case belongs to the formula, and so does a box that holds nothing else.
        if runs.len() > 1 && (self.are_arrays.contains(&true) || !has_words) {
            for (place, run) in runs.into_iter().enumerate() {
                match place % 2 {
                    0 => out.extend((!is_blank(run)).then(|| prose(run, span))),
                    _ => out.extend(self.deeper(span, |own| own.all(Stream::of(run.to_vec())))?),
                }
            }
            return Ok(());
        }
        self.set_aside(&inner);
        let is_name = command.is("\\mathrm");
        let text = spelled(&inner).replace("\\_", "_");
        let text = if is_name { text.trim() } else { &text };
        let as_command = format!("\\{}", text.trim());
        let function = vocabulary::normal(&as_command);
        let is_word = text.starts_with(char::is_alphabetic)
            && text.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_name = is_word && (is_name || matches!(text, "d" | "e"));
        let is_differential = text.len() == 2
            && text.starts_with('d')
            && input.peek().is_none_or(|next| !next.is("\\left"));
        match text.trim() {
            "" => {}
            "." | "," | ";" => out.push(Token::new(text.trim(), span)),
            _ if is_word && vocabulary::is_function(function) => {
                out.push(Token::new(function, span))
            }
            _ if is_name && text.chars().count() == 1 => out.push(Token::new(text, span)),
            _ if is_name && is_differential => {
                out.extend(inner.into_iter().filter(Token::is_letter))
            }
            _ if is_name && is_operator && has_bare_operand(input) => {
                out.push(Token::new("\\operatorname", span))
            }
            _ if is_name => out.push(word(text, span)),
            _ if command.is("\\mathrm") && (text.starts_with("d^") || text.starts_with("e^")) => {
                out.extend(self.deeper(span, |own| own.all(Stream::of(inner)))?);
            }
            _ => out.push(prose(&inner, span)),
        }
        Ok(())
    }
}
