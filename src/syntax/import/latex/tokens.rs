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

    /// The name in `\begin{name}`.
    pub fn begins(&self) -> Option<&str> {
        self.text.strip_prefix("\\begin{")?.strip_suffix('}')
    }

    /// The name in `\end{name}`.
    pub fn ends(&self) -> Option<&str> {
        self.text.strip_prefix("\\end{")?.strip_suffix('}')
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

/// The tokens that have been read ahead or put back, and then those of the text's rest.
#[derive(Default)]
pub struct Stream<'a> {
    pending: VecDeque<Token>,
    text: &'a str,
    at: usize,
    has_comments: bool,
}

/// The length and the normal spelling of a `\begin {name}` or an `\end{name}` that starts the text.
fn environment(text: &str) -> Option<(usize, String)> {
    let command = ["\\begin", "\\end"]
        .into_iter()
        .find(|command| text.starts_with(command))?;
    let inside = text[command.len()..].trim_start().strip_prefix('{')?;
    let (name, rest) = inside.split_at(inside.find(['}', '\\', '#', '\n'])?);
    let rest = rest.strip_prefix('}')?;
    Some((
        text.len() - rest.len(),
        format!("{command}{{{}}}", name.trim()),
    ))
}

impl<'a> Stream<'a> {
    /// The text is read on demand, so that a part of it can be passed over unread.
    pub fn lazy(source: &'a str, span: Span, has_comments: bool) -> Self {
        Self {
            pending: VecDeque::new(),
            text: &source[..span.end],
            at: span.start,
            has_comments,
        }
    }

    pub fn of(tokens: Vec<Token>) -> Self {
        Self {
            pending: tokens.into(),
            ..Self::default()
        }
    }

    /// A command, the start or end of an environment, or one character. A comment or a run of blanks
    /// is one space.
    fn lex(&mut self) -> Option<Token> {
        let rest = &self.text[self.at..];
        let first = rest.chars().next()?;
        let until = |is_end: fn(char) -> bool, from: usize| {
            rest[from..]
                .find(is_end)
                .map_or(rest.len(), |end| from + end)
        };
        let entity = || ENTITIES.iter().find(|entity| rest.starts_with(entity.0));
        let environment = environment(rest);
        let (length, text) = match first {
            '&' if let Some((written, meant)) = entity() => (written.len(), Some(*meant)),
            '%' if self.has_comments => (until(|c| c == '\n', 1), Some(" ")),
            '\\' if let Some((length, text)) = &environment => (*length, Some(text.as_str())),
            '\\' => match rest[1..].chars().next() {
                Some(c) if is_in_command(c) => (until(|c| !is_in_command(c), 1), None),
                Some(c) if c.is_whitespace() => (1 + c.len_utf8(), Some("\\ ")),
                Some(c) => (1 + c.len_utf8(), None),
                None => (1, Some(" ")),
            },
            '\u{200B}' | '\u{FEFF}' => (first.len_utf8(), Some(" ")),
            _ if first.is_whitespace() => (until(|c| !c.is_whitespace(), 0), Some(" ")),
            _ => (first.len_utf8(), None),
        };
        let span = Span::new(self.at, self.at + length);
        self.at = span.end;
        Some(Token::new(text.unwrap_or(&rest[..length]), span))
    }

    pub fn take(&mut self) -> Option<Token> {
        self.take_pending().or_else(|| self.lex())
    }

    pub fn rest(&mut self) -> Vec<Token> {
        std::iter::from_fn(|| self.take()).collect()
    }

    pub fn take_pending(&mut self) -> Option<Token> {
        self.pending.pop_front()
    }

    /// How far the text has been read.
    pub fn position(&self) -> usize {
        self.at
    }

    /// Drops all pending tokens, and reads on from this place in the text.
    pub fn seek(&mut self, place: usize) {
        self.pending.clear();
        self.at = place.min(self.text.len());
    }

    /// Passes over the text before this place, but not over the rest of a macro's body.
    pub fn skip_to(&mut self, place: usize) {
        let is_passed = |next: &mut Token| !next.span.is_empty() && next.span.start < place;
        while self.pending.pop_front_if(is_passed).is_some() {}
        if self.pending.is_empty() {
            self.seek(place.max(self.at));
        }
    }

    /// The text of a pending token, spaces included; empty past the end.
    pub fn ahead(&self, distance: usize) -> &str {
        self.pending.get(distance).map_or("", |token| &token.text)
    }

    /// The next token that is not a space.
    pub fn peek(&mut self) -> Option<&Token> {
        let next = std::iter::from_fn(|| self.take()).find(|next| !next.is(" "))?;
        self.pending.push_front(next);
        self.pending.front()
    }

    /// Takes the next token if it is this one, with no space before it.
    pub fn take_adjacent(&mut self, text: &str) -> Option<Token> {
        let next = self.take()?;
        self.pending.push_front(next);
        self.pending.pop_front_if(|next| next.is(text))
    }

    pub fn take_if(&mut self, text: &str) -> Option<Token> {
        self.peek().filter(|next| next.is(text))?;
        self.take()
    }

    pub fn put_back(&mut self, tokens: Vec<Token>) {
        for token in tokens.into_iter().rev() {
            self.pending.push_front(token);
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

    /// One as plain text, such as a name.
    pub fn word(&mut self, command: &Token) -> Result<String> {
        Ok(spelled(&self.argument(command)?.0).trim().to_owned())
    }

    /// Makes one token of a `\begin` or an `\end` and the name that a macro has put after it.
    pub fn join_name(&mut self, command: &Token) -> Result<()> {
        let (name, span) = self.argument(command)?;
        let text = format!("{}{{{}}}", command.text, spelled(&name).trim());
        self.put_back(vec![Token::new(text, command.span.to(span))]);
        Ok(())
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

/// Packages have `@` in the names of their own commands.
fn is_in_command(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '@'
}

pub fn spelled(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text.as_str()).collect()
}

pub fn lexed(text: &str) -> Vec<Token> {
    Stream::lazy(text, Span::new(0, text.len()), true).rest()
}
