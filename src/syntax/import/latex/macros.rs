//! The commands that a document defines for itself.

use std::collections::BTreeMap;

use super::tokens::{Stream, Token, spelled};
use super::vocabulary;
use crate::limits;
use crate::syntax::import::Result;
use crate::syntax::{Span, SyntaxError, check_limit};

/// Bytes. A longer definition is no abbreviation of a formula.
const LONGEST_DEFINITION: usize = 1000;

#[derive(Clone)]
struct Macro {
    parameters: usize,
    /// Of an optional first argument.
    default: Option<Vec<Token>>,
    body: Vec<Token>,
}

#[derive(Default)]
pub struct Macros(BTreeMap<String, Macro>);

impl Macros {
    pub fn is_definer(command: &str) -> bool {
        const DEFINERS: [&str; 6] = [
            "\\newcommand",
            "\\renewcommand",
            "\\providecommand",
            "\\def",
            "\\let",
            "\\DeclareMathOperator",
        ];
        DEFINERS.contains(&command)
    }

    pub fn has(&self, command: &str) -> bool {
        self.0.contains_key(command)
    }

    /// The text of a macro without parameters.
    pub fn text_of(&self, command: &str) -> Option<String> {
        let found = self.0.get(command).filter(|found| found.parameters == 0)?;
        Some(spelled(&found.body))
    }

    /// A macro that stands for just this.
    pub fn with_text(&self, text: &str) -> Option<&str> {
        let is_it = |name: &&String| self.text_of(name).is_some_and(|own| own.trim() == text);
        self.0.keys().find(is_it).map(String::as_str)
    }

    /// Takes the definition that starts here, and gives its end.
    pub fn define_at(&mut self, source: &str, start: usize) -> Option<usize> {
        let end = source.floor_char_boundary(start + LONGEST_DEFINITION);
        let mut input = Stream::of_text(source, Span::new(start, end));
        let definer = input.take()?;
        self.define(&definer, &mut input).ok().map(|span| span.end)
    }

    /// Gives the span of the body.
    pub fn define(&mut self, definer: &Token, input: &mut Stream) -> Result<Span> {
        input.take_if("*");
        let name = spelled(&input.argument(definer)?.0).trim().to_owned();
        let mut parameters = 0;
        let mut default = None;
        if definer.is("\\let") {
            input.take_if("=");
        } else if definer.is("\\def") {
            while input.take_if("#").is_some() {
                input.take();
                parameters += 1;
            }
        } else if let Some(count) = input.option()? {
            parameters = spelled(&count).trim().parse::<u8>().map_or(0, usize::from);
            default = input.option()?;
        }
        let (mut body, span) = input.argument(definer)?;
        if definer.is("\\DeclareMathOperator") {
            body.splice(
                ..0,
                ["\\operatorname", "{"].map(|text| Token::new(text, span)),
            );
            body.push(Token::new("}", span));
        }
        let mut defined = Macro {
            parameters,
            default,
            body,
        };
        if definer.is("\\let") {
            // It takes the meaning of the moment, so that `\let\phi\varphi` may be swapped back.
            let first = defined.body.first().map_or("", |first| &first.text);
            match self.0.get(first) {
                Some(earlier) => defined = earlier.clone(),
                None => defined.body = vec![Token::new(vocabulary::normal(first), span)],
            }
        }
        self.0.insert(name, defined);
        Ok(span)
    }

    /// Only the arguments keep their places, and only if they are used once: no other part can
    /// be corrected at the call. The expansion as a whole spans the call.
    pub fn expand(&self, command: &Token, input: &mut Stream) -> Result<Vec<Token>> {
        let Some(found) = self.0.get(&command.text) else {
            return Ok(vec![command.clone()]);
        };
        let mut call = command.span;
        let unplaced = |token: &Token| Token::new(&token.text, command.span.opening());
        let mut arguments = Vec::new();
        if let Some(default) = &found.default {
            arguments.push(
                input
                    .option()?
                    .unwrap_or_else(|| default.iter().map(unplaced).collect()),
            );
        }
        while arguments.len() < found.parameters {
            let (argument, span) = input.argument(command)?;
            call = call.to(span);
            arguments.push(argument);
        }
        let mut expansion = Vec::new();
        let mut body = found.body.iter();
        while let Some(token) = body.next() {
            if !token.is("#") {
                expansion.push(unplaced(token));
                continue;
            }
            let digit = body.next().map_or("", |digit| &digit.text);
            let place = digit.parse::<usize>().ok().and_then(|n| n.checked_sub(1));
            let argument = place
                .and_then(|place| arguments.get(place))
                .ok_or_else(|| {
                    SyntaxError::new(
                        call,
                        format!("`{}` uses a parameter that it lacks", command.text),
                    )
                })?;
            let is_use = |pair: &&[Token]| pair[0].is("#") && pair[1].is(digit);
            match found.body.windows(2).filter(is_use).count() {
                1 => expansion.extend_from_slice(argument),
                _ => expansion.extend(argument.iter().map(unplaced)),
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
}
