//! What encloses a part of a formula: delimiters, braces and environments.

use super::{Normaliser, braced};
use crate::syntax::Span;
use crate::syntax::import::Result;
use crate::syntax::import::latex::tokens::{Stream, Token, spelled};
use crate::syntax::import::latex::{bars, vocabulary};

pub(super) fn is_one_bracket(tokens: &[Token]) -> bool {
    matches!(tokens, [first, .., last] if first.is("(") && last.is(")"))
        && tokens.iter().filter(|token| token.is("(")).count() == 1
}

impl Normaliser<'_> {
    /// Counts the brackets as they pass.
    pub(super) fn push(&mut self, token: Token, out: &mut Vec<Token>) {
        self.brackets += usize::from(token.opens());
        self.brackets = self.brackets.saturating_sub(token.closes().into());
        out.push(token);
    }

    pub(super) fn delimiter(
        &mut self,
        size: &Token,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        let opens = vocabulary::opens_delimiter(&size.text);
        let (mut delimiter, span) = input.argument(size)?;
        if let [only] = &delimiter[..]
            && self.macros.has(only)
        {
            delimiter = self.expand(only, input)?;
        }
        let text = match (vocabulary::normal(spelled(&delimiter).trim()), opens) {
            (".", true) => bars::INVISIBLE.to_owned(),
            (".", false) => return Ok(()),
            ("|", true) => "\\lvert".to_owned(),
            ("|", false) => "\\rvert".to_owned(),
            ("<", _) => "\\langle".to_owned(),
            (">", _) => "\\rangle".to_owned(),
            (other, _) => other.to_owned(),
        };
        self.push(Token::new(text, size.span.to(span)), out);
        Ok(())
    }

    /// Braces show nothing, so they group only under a script.
    pub(super) fn group(
        &mut self,
        opener: &Token,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        let (inner, span) = input.until(opener, "}")?;
        let is_bold = inner.first().is_some_and(|first| first.is("\\bf"));
        if is_bold {
            input.put_back(braced(inner[1..].to_vec(), span).collect());
            return self.accent(opener, "vec", input, out);
        }
        let outer = self.macros.level();
        let inner = self.deeper(span, |own| own.all(Stream::of(inner)))?;
        self.macros.restore(outer);
        let has_script = input.peek().is_some_and(|next| next.is_any(&["^", "_"]));
        let is_argument = out
            .last()
            .is_some_and(|last| vocabulary::is_function(&last.text));
        let opens = inner.first().is_some_and(|first| first.is("("));
        if inner.len() > 1 && is_argument && !opens {
            out.push(Token::new("(", span.opening()));
            out.extend(inner);
            out.push(Token::new(")", Span::new(span.end, span.end)));
        } else if inner.len() > 1
            && has_script
            && !is_one_bracket(&inner)
            && !(is_argument && opens)
        {
            out.extend(braced(inner, span));
        } else {
            out.extend(inner);
        }
        Ok(())
    }

    pub(super) fn environment(
        &mut self,
        name: &str,
        command: &Token,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        let mut span = command.span;
        let name = name.trim_end_matches('*');
        input.peek();
        if let ["[", "t" | "b" | "c" | "l" | "r", "]"] = [0, 1, 2].map(|k| input.ahead(k)) {
            input.option()?;
        }
        if vocabulary::has_columns(name) {
            input.option()?;
            input.argument(command)?;
        }
        let before = out.last().map_or("", |last| &last.text);
        let kind = match name {
            _ if before == "\\{" => {
                span = out.pop().map_or(span, |brace| brace.span.to(span));
                self.brackets = self.brackets.saturating_sub(1);
                Some("cases")
            }
            "cases" | "dcases" => Some("cases"),
            "pmatrix" | "bmatrix" | "Bmatrix" | "psmallmatrix" | "bsmallmatrix" => Some("matrix"),
            "vmatrix" => Some("vmatrix"),
            "array" | "matrix" | "smallmatrix" if matches!(before, "(" | "[" | "\\lvert" | "|") => {
                Some("matrix")
            }
            _ if vocabulary::is_mathematics(name) || vocabulary::is_alignment(name) => None,
            _ => {
                // It stays as one unknown command.
                let (_, whole) = input.until(command, &command.text.replacen("begin", "end", 1))?;
                out.push(Token::new("\\begin", whole));
                return Ok(());
            }
        };
        self.are_arrays.push(kind.is_some());
        out.extend(kind.map(|kind| Token::new(format!("\\begin{{{kind}}}"), span)));
        Ok(())
    }
}
