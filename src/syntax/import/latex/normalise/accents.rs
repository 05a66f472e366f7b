//! The marks that make another name of a letter: accents, fonts, dots and `\Delta`.

use super::groups::is_one_bracket;
use super::{Normaliser, braced, word};
use crate::syntax::Span;
use crate::syntax::import::Result;
use crate::syntax::import::latex::tokens::{Stream, Token};
use crate::syntax::import::latex::vocabulary;

/// Whether it is a name with at most indices and primes.
fn is_one_symbol(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let is_attached = |token: &Token| {
        depth += i32::from(token.is("{")) - i32::from(token.is("}"));
        depth > 0 || token.is_any(&["_", "}", "'"])
    };
    tokens
        .first()
        .is_some_and(|first| first.as_name().is_some())
        && tokens[1..].iter().all(is_attached)
}

/// `\Delta x` and `\Delta^2 y` are one name each.
pub(super) fn increment(delta: Token, input: &mut Stream, out: &mut Vec<Token>) {
    input.peek();
    let is_digit = |text: &str| text.len() == 1 && text.starts_with(|c: char| c.is_ascii_digit());
    let (length, order) = match [0, 1, 2, 3].map(|k| input.ahead(k)) {
        ["^", "{", digit, "}"] if is_digit(digit) => (4, digit.to_owned()),
        ["^", digit, ..] if is_digit(digit) => (2, digit.to_owned()),
        _ => (0, String::new()),
    };
    let length = length + usize::from(input.ahead(length) == " ");
    let is_braced = input.ahead(length) == "{" && input.ahead(length + 2) == "}";
    let letter = Token::new(
        vocabulary::normal(input.ahead(length + usize::from(is_braced))),
        delta.span,
    );
    let length = length + 2 * usize::from(is_braced);
    match letter
        .is_letter()
        .then(|| std::iter::from_fn(|| input.take()).nth(length))
    {
        Some(Some(last)) => out.push(word(
            &format!("Δ{order}{}", letter.text),
            delta.span.to(last.span),
        )),
        _ => out.push(delta),
    }
}

impl Normaliser<'_> {
    /// A remark over a sign is dropped. Over a letter it may make another one, and stays unread.
    pub(super) fn overset(
        &mut self,
        command: Token,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        input.argument(&command)?;
        let (base, span) = self.argument(&command, input)?;
        // Under `\lim` or `\max` it is a subscript.
        if base.iter().any(|token| {
            token.as_name().is_some() || command.is("\\underset") && !token.is_relation()
        }) {
            out.push(command);
            out.extend(braced(base, span));
        } else {
            out.extend(base);
        }
        Ok(())
    }

    /// `\dot x` is `x'`.
    pub(super) fn dots(
        &mut self,
        accent: Token,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        let (inner, span) = self.argument(&accent, input)?;
        let bracket = inner.iter().position(|token| token.is("("));
        let (name, rest) = inner.split_at(bracket.unwrap_or(inner.len()));
        let is_whole =
            (name.is_empty() || is_one_symbol(name)) && (rest.is_empty() || is_one_bracket(rest));
        if inner.is_empty() || !is_whole {
            out.push(accent);
            out.extend(braced(inner, span));
            return Ok(());
        }
        let unplaced = |own: Token| Token::new(own.text, accent.span.opening());
        out.extend(inner.into_iter().map(unplaced));
        let prime = Token::new("'", Span::new(span.end, span.end));
        let order = 1 + usize::from(accent.is("\\ddot"));
        out.extend(std::iter::repeat_n(prime, order));
        Ok(())
    }

    pub(super) fn accent(
        &mut self,
        accent: &Token,
        suffix: &str,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        let (inner, span) = self.argument(accent, input)?;
        let whole = accent.span.to(span);
        // A font marks each letter, but the mean `\overline{x_i^2}` is no square.
        let is_of_first = is_one_symbol(&inner) || matches!(suffix, "vec" | "cal" | "bb");
        match inner.split_first() {
            Some((first, rest))
                if let Some(name) = first.as_name()
                    && is_of_first
                    && rest.first().is_none_or(|next| next.is("_"))
                    && rest.iter().filter(|token| token.is("_")).count() < 2 =>
            {
                out.push(word(&format!("{name}_{suffix}"), whole));
                out.extend(
                    rest.iter()
                        .map(|own| Token::new(&own.text, Span::new(whole.end, whole.end))),
                );
            }
            // Bold figures are figures.
            Some((first, _)) if suffix == "vec" && first.is_number() => out.extend(inner),
            _ => out.extend([accent.clone()].into_iter().chain(braced(inner, span))),
        }
        Ok(())
    }
}
