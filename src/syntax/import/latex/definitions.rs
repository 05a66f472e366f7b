//! The commands that define macros: TeX's, LaTeX's, and those of amsmath, mathtools and environ.

use std::rc::Rc;

use super::macros::{Macro, Macros, uses};
use super::tokens::{Stream, Token, lexed, spelled};
use super::vocabulary;
use crate::syntax::import::Result;
use crate::syntax::{Span, SyntaxError};

/// With these a body computes its own commands, which only TeX can follow.
const PROGRAMMING: [&str; 4] = ["\\csname", "\\expandafter", "\\futurelet", "\\catcode"];

/// Tokens. After more than these, a brace is taken to belong to the text that follows.
const LONGEST_PARAMETER_TEXT: usize = 60;

fn with_body(body: Vec<Token>) -> Macro {
    Macro {
        body,
        ..Macro::default()
    }
}

fn alias(meant: &str) -> Macro {
    Macro {
        is_alias: true,
        ..with_body(vec![Token::new(meant, Span::default())])
    }
}

/// The `[2][0]` of `\newcommand`.
fn counted_parameters(input: &mut Stream) -> Result<Macro> {
    let mut head = Macro::default();
    if let Some(count) = input.option()? {
        let count = spelled(&count).trim().parse().unwrap_or(0);
        head.delimiters = vec![Vec::new(); count.min(9)];
        head.default = input.option()?;
    }
    Ok(head)
}

/// The `(#1,#2)` of `\def`.
fn delimited_parameters(input: &mut Stream) -> Option<Macro> {
    let mut head = Macro::default();
    input.peek();
    for _ in 0..LONGEST_PARAMETER_TEXT {
        let token = input.take()?;
        if token.is("{") {
            input.put_back(vec![token]);
            return Some(head);
        } else if token.is("#") {
            input.take();
            head.delimiters.push(Vec::new());
        } else {
            head.delimiters
                .last_mut()
                .unwrap_or(&mut head.prefix)
                .push(token);
        }
    }
    None
}

/// The `{O{0} m}` of `\NewDocumentCommand`, if `\newcommand` could say the same.
fn specified_parameters(definer: &Token, input: &mut Stream) -> Result<Option<Macro>> {
    let mut letters = Stream::of(input.argument(definer)?.0);
    let mut head = Macro::default();
    if letters.take_if("O").is_some() {
        head.default = Some(letters.argument(definer)?.0);
        head.delimiters.push(Vec::new());
    }
    while letters.take_if("m").is_some() {
        head.delimiters.push(Vec::new());
    }
    Ok(letters.peek().is_none().then_some(head))
}

impl Macros {
    /// Takes the definition that the token starts, and tells whether it starts one.
    pub fn define(&mut self, definer: &Token, input: &mut Stream) -> Result<bool> {
        self.definition(definer, false, input)
    }

    /// Defines a command as MathJax's settings do: it has as many parameters as its body uses.
    pub fn configure(&mut self, name: &str, body: &str) {
        let mut meaning = with_body(lexed(body));
        let last = uses(&meaning.body).iter().rposition(|&count| count > 0);
        meaning.delimiters = vec![Vec::new(); last.map_or(0, |last| last + 1)];
        self.add(name.to_owned(), meaning);
    }

    fn definition(&mut self, definer: &Token, is_global: bool, input: &mut Stream) -> Result<bool> {
        let kind = definer.text.strip_prefix('\\').unwrap_or_default();
        let name = |input: &mut Stream| {
            input.take_if("*");
            input.word(definer)
        };
        let body = |input: &mut Stream| input.argument(definer).map(|group| group.0);
        match kind {
            "global" if !is_global => {
                input.take_if("\\long");
                if let Some(next) = input.take()
                    && !self.definition(&next, true, input)?
                {
                    input.put_back(vec![next]);
                }
            }
            // Prose may only mention these.
            "def" | "let" | "newcommand" if input.peek().is_none_or(Token::is_letter) => {
                return Ok(false);
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let name = name(input)?;
                let mut meaning = delimited_parameters(input)
                    .ok_or_else(|| SyntaxError::new(definer.span, "this definition has no body"))?;
                meaning.body = body(input)?;
                // `\edef` takes the meanings of the moment, which may change before it is used.
                if matches!(kind, "edef" | "xdef") && meaning.body.iter().any(|own| self.has(own)) {
                    meaning = alias(&name);
                }
                meaning.is_global = is_global || matches!(kind, "gdef" | "xdef");
                self.add(name, meaning);
            }
            "let" => {
                let name = name(input)?;
                input.take_if("=");
                input.peek();
                let meant = input.take().map(|token| token.text).unwrap_or_default();
                let mut meaning = self.shared(&meant).unwrap_or_else(|| alias(&meant).into());
                if meaning.is_global != is_global {
                    Rc::make_mut(&mut meaning).is_global = is_global;
                }
                self.insert(name, meaning);
            }
            "newif" => {
                let test = name(input)?;
                for value in ["true", "false"] {
                    let switch = format!("\\{}{value}", test.trim_start_matches("\\if"));
                    let body = ["\\let", &test, &format!("\\if{value}")];
                    let body = body.map(|text| Token::new(text, Span::default()));
                    self.insert(switch, with_body(body.into()).into());
                }
                self.add(test, alias("\\iffalse"));
            }
            "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" => {
                let name = name(input)?;
                let mut meaning = counted_parameters(input)?;
                meaning.body = body(input)?;
                if kind != "providecommand" || self.get(&name).is_none() {
                    self.add(name, meaning);
                }
            }
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                let name = name(input)?;
                let head = specified_parameters(definer, input)?;
                let body = body(input)?;
                let meaning =
                    head.map_or_else(|| alias("\\undefined"), |head| Macro { body, ..head });
                self.add(name, meaning);
            }
            "DeclareMathOperator" => {
                let name = name(input)?;
                let body = [lexed("\\operatorname{"), body(input)?, lexed("}")];
                self.add(name, with_body(body.concat()));
            }
            "DeclarePairedDelimiter" => {
                let name = name(input)?;
                let body = [
                    lexed("\\left"),
                    body(input)?,
                    lexed("#1\\right"),
                    body(input)?,
                ];
                let meaning = Macro {
                    delimiters: vec![Vec::new()],
                    is_sized: true,
                    ..with_body(body.concat())
                };
                self.add(name, meaning);
            }
            "newenvironment" | "renewenvironment" | "NewDocumentEnvironment" | "NewEnviron" => {
                let name = name(input)?;
                let mut start = match kind {
                    "NewDocumentEnvironment" => {
                        specified_parameters(definer, input)?.unwrap_or_default()
                    }
                    _ => counted_parameters(input)?,
                };
                start.body = body(input)?;
                let end = match start.body.iter().position(|own| own.is("\\BODY")) {
                    Some(place) => start.body.drain(place..).skip(1).collect(),
                    None if kind == "NewEnviron" => Vec::new(),
                    None => body(input)?,
                };
                // A new look for `equation` leaves it a formula.
                if !vocabulary::is_mathematics(&name) {
                    self.add(format!("\\begin{{{name}}}"), start);
                    self.add(format!("\\end{{{name}}}"), with_body(end));
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add(&mut self, name: String, mut meaning: Macro) {
        meaning.body.iter_mut().for_each(spell_out_environment);
        let is_program = |token: &Token| token.text.contains('@') || token.is_any(&PROGRAMMING);
        let is_repetitive = uses(&meaning.body).iter().any(|&count| count > 1);
        meaning.is_opaque = !meaning
            .body
            .iter()
            .any(|own| own.is("$") || opens_formula(own))
            && (is_repetitive || meaning.body.iter().any(is_program));
        meaning.ends_formula = self.ends_formula(&meaning.body);
        // Only a command can be defined, and `\csname` starts the name of another one.
        if name.starts_with('\\') && name != "\\csname" {
            self.insert(name, meaning.into());
        }
    }

    fn ends_formula(&self, body: &[Token]) -> bool {
        let closes = |token: &Token| {
            token.is_any(&["\\]", "\\)"])
                || token.ends().is_some_and(vocabulary::is_mathematics)
                || self.get(&token.text).is_some_and(|own| own.ends_formula)
        };
        let runs = body.chunk_by(|first, second| first.is("$") && second.is("$"));
        let dollars = runs.filter(|run| run[0].is("$")).count();
        dollars % 2 == 1
            || body
                .iter()
                .take_while(|own| !opens_formula(own))
                .any(closes)
    }
}

fn opens_formula(token: &Token) -> bool {
    token.is_any(&["\\[", "\\("]) || token.begins().is_some_and(vocabulary::is_mathematics)
}

/// In a definition, `\equation` and `\endequation` stand for the two ends of that environment.
fn spell_out_environment(token: &mut Token) {
    let name = token.text.strip_prefix('\\').unwrap_or_default();
    let (side, name) = name
        .strip_prefix("end")
        .map_or(("begin", name), |name| ("end", name));
    if vocabulary::is_mathematics(name) {
        token.text = format!("\\{side}{{{name}}}");
    }
}
