//! TeX's tokens, and taking arguments from a stream of them.

use std::collections::VecDeque;

use crate::algebra::Signs;
use crate::syntax::import::Result;
use crate::syntax::{Span, SyntaxError};

/// As a Markdown editor writes them.
const ENTITIES: [(&str, &str); 3] = [("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];

#[derive(Debug, Clone)]
pub struct Token {
    pub text: String,
    pub span: Span,
}

impl Token {
    pub fn new(text: impl Into<String>, span: Span) -> Self {
        let text = text.into();
        Self { text, span }
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    pub fn is_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_letter(&self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }

    /// Of a letter or a word that stands for a quantity.
    pub fn as_name(&self) -> Option<&str> {
        match self.text.strip_prefix("\\mathit{") {
            Some(word) => word.strip_suffix('}'),
            None => self.is_letter().then_some(&self.text),
        }
    }

    pub fn is_prose(&self) -> bool {
        self.text.starts_with("\\text{")
    }

    pub fn is_relation(&self) -> bool {
        self.is_any(&["=", "<", ">", "\\le", "\\ge", "\\ne", "\\equiv", "\\approx"])
    }

    /// Of the left side less the right one, for a relation.
    pub fn signs(&self) -> Signs {
        match self.text.as_str() {
            "<" => Signs::NEGATIVE,
            ">" => Signs::POSITIVE,
            "\\le" => Signs::NON_POSITIVE,
            "\\ge" => Signs::NON_NEGATIVE,
            "\\ne" => Signs::NON_ZERO,
            _ => Signs::ZERO,
        }
    }

    pub fn opens(&self) -> bool {
        self.is_any(&[
            "{", "(", "[", "\\{", "\\lvert", "\\lfloor", "\\lceil", "\\langle",
        ]) || self.text.starts_with("\\begin{")
    }

    pub fn closes(&self) -> bool {
        self.is_any(&[
            "}", ")", "]", "\\}", "\\rvert", "\\rfloor", "\\rceil", "\\rangle", "\\end",
        ])
    }

    pub fn ends_operand(&self) -> bool {
        self.closes()
            || self.is_number()
            || self.as_name().is_some()
            || self.is_any(&["'", "!", "\\infty"])
    }
}

pub struct Stream(VecDeque<Token>);

impl Stream {
    /// Commands and single characters, without comments. Any run of blanks is one space.
    pub fn of_text(source: &str, span: Span) -> Self {
        let mut tokens = VecDeque::new();
        let mut at = span.start;
        while let Some(first) = source[at..span.end].chars().next() {
            let rest = &source[at..span.end];
            let until = |is_end: fn(char) -> bool, from: usize| {
                rest[from..]
                    .find(is_end)
                    .map_or(rest.len(), |end| from + end)
            };
            let entity = ENTITIES.iter().find(|entity| rest.starts_with(entity.0));
            let (length, text) = match (first, entity) {
                (_, Some((written, meant))) => (written.len(), Some(*meant)),
                ('%', _) => (until(|c| c == '\n', 1), Some(" ")),
                ('\\', _) => match rest[1..].chars().next() {
                    Some(c) if c.is_ascii_alphabetic() => {
                        (until(|c| !c.is_ascii_alphabetic(), 1), None)
                    }
                    Some(c) if c.is_whitespace() => (1 + c.len_utf8(), Some("\\ ")),
                    Some(c) => (1 + c.len_utf8(), None),
                    None => (1, Some(" ")),
                },
                ('\u{200B}' | '\u{FEFF}', _) => (first.len_utf8(), Some(" ")),
                _ if first.is_whitespace() => (until(|c| !c.is_whitespace(), 0), Some(" ")),
                _ => (first.len_utf8(), None),
            };
            let place = Span::new(at, at + length);
            tokens.push_back(Token::new(text.unwrap_or(&rest[..length]), place));
            at += length;
        }
        Self(tokens)
    }

    pub fn of(tokens: Vec<Token>) -> Self {
        Self(tokens.into())
    }

    pub fn take(&mut self) -> Option<Token> {
        self.0.pop_front()
    }

    /// The text of a coming token, spaces included; empty past the end.
    pub fn ahead(&self, distance: usize) -> &str {
        self.0.get(distance).map_or("", |token| &token.text)
    }

    /// The next token that is not a space.
    pub fn peek(&mut self) -> Option<&Token> {
        while self.ahead(0) == " " {
            self.take();
        }
        self.0.front()
    }

    pub fn take_if(&mut self, text: &str) -> Option<Token> {
        self.peek().filter(|next| next.is(text))?;
        self.take()
    }

    pub fn put_back(&mut self, tokens: Vec<Token>) {
        for token in tokens.into_iter().rev() {
            self.0.push_front(token);
        }
    }

    /// What stands before the `closer` that matches `opener`, and the span with both.
    pub fn until(&mut self, opener: &Token, closer: &str) -> Result<(Vec<Token>, Span)> {
        let mut inner = Vec::new();
        let mut depth = 0usize;
        while let Some(token) = self.take() {
            match token.text.as_str() {
                text if text == closer && depth == 0 => {
                    return Ok((inner, opener.span.to(token.span)));
                }
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            inner.push(token);
        }
        let message = format!("this `{}` is never closed", opener.text);
        Err(SyntaxError::new(opener.span, message))
    }

    /// A group without its braces, or one token.
    pub fn argument(&mut self, command: &Token) -> Result<(Vec<Token>, Span)> {
        self.peek();
        match self.take() {
            Some(brace) if brace.is("{") => self.until(&brace, "}"),
            Some(token) => Ok((vec![token.clone()], token.span)),
            None => {
                let message = format!("`{}` lacks an argument", command.text);
                Err(SyntaxError::new(command.span, message))
            }
        }
    }

    /// One in square brackets.
    pub fn option(&mut self) -> Result<Option<Vec<Token>>> {
        let bracket = self.take_if("[");
        let inner = bracket
            .map(|bracket| self.until(&bracket, "]"))
            .transpose()?;
        Ok(inner.map(|inner| inner.0))
    }
}

pub fn spelled(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text.as_str()).collect()
}
