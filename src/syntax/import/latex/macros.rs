//! The commands and environments that a document defines for itself, and their expansion.

use std::collections::HashMap;
use std::rc::Rc;

use super::tokens::{Stream, Token};
use crate::limits;
use crate::syntax::import::Result;
use crate::syntax::{Span, SyntaxError, check_limit};

#[derive(Clone, Default)]
pub struct Macro {
    /// What must follow the name, as the `(` of `\def\f(#1)`.
    pub prefix: Vec<Token>,
    /// For each parameter, the tokens that end its argument. Without any it is a group or one token.
    pub delimiters: Vec<Vec<Token>>,
    /// Of an optional first argument.
    pub default: Option<Vec<Token>>,
    pub body: Vec<Token>,
    /// Whether a star and a size may follow the name, as they may for a pair of delimiters.
    pub is_sized: bool,
    /// Whether the body is one token in its built-in meaning, as `\let` leaves it.
    pub is_alias: bool,
    pub is_global: bool,
    /// Whether the body ends a formula that it has not begun, as `\end{equation}` does.
    pub ends_formula: bool,
    /// Whether expanding it among prose would lose or misplace text.
    pub is_opaque: bool,
}

/// An environment is the two macros `\begin{name}` and `\end{name}`.
#[derive(Default)]
pub struct Macros {
    meanings: HashMap<String, Rc<Macro>>,
    /// The meanings that local definitions have replaced, like TeX's save stack.
    replaced: Vec<(String, Option<Rc<Macro>>)>,
    /// The tokens that count against the limit on one formula's expansion.
    pub expanded: usize,
}

impl Macros {
    pub fn get(&self, command: &str) -> Option<&Macro> {
        self.meanings.get(command).map(Rc::as_ref)
    }

    pub fn has(&self, command: &Token) -> bool {
        self.meanings.contains_key(&command.text)
    }

    pub fn expands(&self, command: &Token) -> bool {
        self.get(&command.text).is_some_and(|found| !found.is_alias)
    }

    /// The built-in command that the token is another name of, or else the token.
    pub fn unaliased(&self, token: Token) -> Token {
        let alias = self.get(&token.text).filter(|found| found.is_alias);
        match alias.and_then(|alias| alias.body.first()) {
            Some(meant) => Token::new(&meant.text, token.span),
            None => token,
        }
    }

    pub(super) fn insert(&mut self, name: String, meaning: Rc<Macro>) {
        let earlier = self.meanings.insert(name.clone(), meaning);
        self.replaced.push((name, earlier));
    }

    pub(super) fn shared(&self, command: &str) -> Option<Rc<Macro>> {
        self.meanings.get(command).cloned()
    }

    /// What to [`restore`](Self::restore) at the end of a group that starts now.
    pub fn level(&self) -> usize {
        self.replaced.len()
    }

    /// Undoes the local definitions since `level`.
    pub fn restore(&mut self, level: usize) {
        let undone = self.replaced.split_off(level.min(self.level()));
        for (name, earlier) in undone.into_iter().rev() {
            match earlier {
                _ if self.get(&name).is_some_and(|now| now.is_global) => None,
                Some(earlier) => self.meanings.insert(name, earlier),
                None => self.meanings.remove(&name),
            };
        }
    }

    pub fn expand(&self, command: &Token, input: &mut Stream) -> Result<Vec<Token>> {
        let Some(found) = self.get(&command.text) else {
            return Ok(vec![command.clone()]);
        };
        let mut call = command.span;
        let mut arguments = Vec::new();
        if found.is_sized {
            input.take_if("*");
            input.option()?;
        }
        for expected in &found.prefix {
            input
                .take_if(&expected.text)
                .ok_or_else(|| mismatch(command))?;
        }
        if let Some(default) = &found.default {
            let unplaced = |token: &Token| Token::new(&token.text, call.opening());
            let option = input.option()?;
            arguments.push(option.unwrap_or_else(|| default.iter().map(unplaced).collect()));
        }
        for delimiter in found.delimiters.iter().skip(arguments.len()) {
            let (argument, span) = match delimiter.is_empty() {
                true => input.argument(command)?,
                false => delimited(command, delimiter, input)?,
            };
            call = call.to(span);
            arguments.push(argument);
        }
        substituted(&found.body, &arguments, call)
    }
}

fn mismatch(command: &Token) -> SyntaxError {
    let message = format!("this `{}` does not match its definition", command.text);
    SyntaxError::new(command.span, message)
}

/// What stands before the delimiter, outside any braces, and the delimiter's span.
fn delimited(
    command: &Token,
    delimiter: &[Token],
    input: &mut Stream,
) -> Result<(Vec<Token>, Span)> {
    let mut argument: Vec<Token> = Vec::new();
    let mut depth = 0isize;
    while let Some(token) = input.take().filter(|_| depth >= 0) {
        depth += isize::from(token.is("{")) - isize::from(token.is("}"));
        let span = token.span;
        argument.push(token);
        let start = argument.len().saturating_sub(delimiter.len());
        let tail = argument[start..].iter().map(|own| &own.text);
        if depth == 0 && tail.eq(delimiter.iter().map(|own| &own.text)) {
            argument.truncate(start);
            return Ok((argument, span));
        }
    }
    Err(mismatch(command))
}

/// The place among the arguments that the token after a `#` names.
fn parameter(digit: &Token) -> Option<usize> {
    digit.text.parse::<usize>().ok()?.checked_sub(1)
}

/// How often the body uses each of the nine parameters.
pub fn uses(body: &[Token]) -> [usize; 9] {
    let mut counts = [0; 9];
    let pairs = body.windows(2).filter(|pair| pair[0].is("#"));
    for place in pairs.filter_map(|pair| parameter(&pair[1])) {
        counts[place.min(8)] += 1;
    }
    counts
}

/// Only the arguments keep their places, and only if they are used once: no other part can be
/// corrected at the call. The result as a whole spans the call.
pub fn substituted(body: &[Token], arguments: &[Vec<Token>], call: Span) -> Result<Vec<Token>> {
    check_limit(limits::MACRO_EXPANSION, body.len(), call)?;
    let unplaced = |token: &Token| Token::new(&token.text, call.opening());
    let uses = uses(body);
    let mut expansion = Vec::new();
    let mut body = body.iter().peekable();
    while let Some(token) = body.next() {
        // `##` is the `#` of a definition inside the body.
        if !token.is("#") || body.next_if(|next| next.is("#")).is_some() {
            expansion.push(unplaced(token));
            continue;
        }
        let place = body.next().and_then(parameter);
        let place = place
            .filter(|&place| place < arguments.len())
            .ok_or_else(|| SyntaxError::new(call, "this macro uses a parameter that it lacks"))?;
        match uses.get(place) {
            Some(1) => expansion.extend_from_slice(&arguments[place]),
            _ => expansion.extend(arguments[place].iter().map(unplaced)),
        }
        check_limit(limits::MACRO_EXPANSION, expansion.len(), call)?;
    }
    if let [only] = &mut expansion[..] {
        only.span = call;
    }
    if let Some(last) = expansion.last_mut().filter(|last| last.span.is_empty()) {
        last.span = Span::new(call.end, call.end);
    }
    Ok(expansion)
}
