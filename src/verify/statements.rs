//! The statements in `batten:` comments, which say what the prose only describes.

use std::io;
use std::path::PathBuf;

use super::text::{Head, Usage};
use crate::algebra::Signs;
use crate::expr::Guarded;
use crate::lang::{Error, Halt, Interpreter, Source, Value};
use crate::print;
use crate::syntax::import::trees;
use crate::syntax::{self, Directive, Kind, Node, Operator, Span, Statement};

/// Items of a list that become premises.
const LONGEST_LIST: usize = 50;

pub enum Instruction {
    Reset,
    /// The next formula raises no alarm.
    Ignore,
    /// Relations to take as they are.
    Premises(Vec<Node>),
    /// Relations to judge like those of the text.
    Claims(Vec<Node>),
}

/// The two-sided relations in a list, a conjunction or a chain.
fn relations(node: &Node) -> Result<Vec<Node>, Error> {
    let parts = node.children();
    match &node.kind {
        Kind::Sequence(_, steps) if node.is_relation() => {
            let links = parts
                .iter()
                .zip(steps)
                .map(|(&left, step)| trees::sequence(left.clone(), vec![step.clone()]));
            Ok(links.collect())
        }
        Kind::Sequence(_, steps) if steps[0].operator != Operator::And => Err(not_a_relation(node)),
        Kind::Sequence(..) | Kind::List(_) | Kind::Group(_) => Ok(parts
            .into_iter()
            .map(relations)
            .collect::<Result<Vec<_>, _>>()?
            .concat()),
        _ => Err(not_a_relation(node)),
    }
}

fn not_a_relation(node: &Node) -> Error {
    Error::new("an equation or an inequality is needed here").at(node.span)
}

fn parse(text: &str, span: Span) -> Result<Statement, Error> {
    let roles = &|_: &str, _| syntax::import::Role::Unknown;
    match syntax::parse_quantified(text, span, roles)? {
        Some(statement) => Ok(statement),
        None => Ok(syntax::parse_statement(text, span)?),
    }
}

fn spans(text: &str, comment: Span) -> Result<Vec<Span>, Error> {
    let mut spans: Vec<Span> = Vec::new();
    let text = &text[..comment.end];
    while let Some(span) =
        syntax::next_statement(text, spans.last().map_or(comment.start, |last| last.end))?
    {
        spans.push(span);
    }
    Ok(spans)
}

/// Notes the functions that the comment defines.
pub fn observe(text: &str, comment: Span, usage: &mut Usage) {
    for span in spans(text, comment).unwrap_or_default() {
        if let Ok(Statement::Define { target, value }) = parse(text, span) {
            let gives_function = value.as_call().is_some_and(|call| {
                ["function", "spline", "hermite", "bspline", "pchip"].contains(&call.0)
            });
            match Head::of(&target).filter(|_| gives_function) {
                Some(head) => usage.declare_function(head),
                None => usage.observe(&[target, value]),
            }
        }
    }
}

/// Works out the definitions that call Batten's own functions, such as `spline`.
pub struct Comments(Interpreter);

impl Default for Comments {
    fn default() -> Self {
        let mut interpreter = Interpreter::default();
        interpreter.forbid_files();
        Self(interpreter)
    }
}

impl Comments {
    pub fn read(&mut self, text: &str, comment: Span) -> Result<Vec<(Span, Instruction)>, Error> {
        let instruction = |span: Span| {
            if span.of(text) == "reset" {
                *self = Self::default();
                return Ok((span, Instruction::Reset));
            }
            if span.of(text) == "ignore" {
                return Ok((span, Instruction::Ignore));
            }
            let instruction = match parse(text, span)? {
                Statement::Claim(Directive::Assume, node, _) => {
                    Instruction::Premises(relations(&node)?)
                }
                Statement::Claim(Directive::Check, node, _) => {
                    Instruction::Claims(relations(&node)?)
                }
                Statement::Define { target, value } => {
                    Instruction::Premises(self.definition(target, value, span, text)?)
                }
                _ => {
                    return Err(Error::new(
                        "a comment takes a definition, `assume`, `check`, `ignore` or `reset`",
                    )
                    .at(span));
                }
            };
            Ok((span, instruction))
        };
        spans(text, comment)?.into_iter().map(instruction).collect()
    }

    fn definition(
        &mut self,
        target: Node,
        value: Node,
        span: Span,
        text: &str,
    ) -> Result<Vec<Node>, Error> {
        let source = |code: &str| Source::typed("comment", code, PathBuf::new());
        let outcome = self.0.run(&source(span.of(text)), &mut io::sink());
        let equation = |left, right| trees::relation(left, Signs::ZERO, right, span);
        let mut needs_engine = value.items().is_some();
        value.walk(&mut |node| {
            let is_ours = |name| crate::lang::builtins::LIBRARY.find(name).is_some();
            needs_engine |= Head::of_call(node).is_some_and(|call| is_ours(call.0.name));
        });
        match (outcome, needs_engine) {
            (_, false) => return Ok(vec![equation(target, value)]),
            (Err(Halt::Error(diagnostic)), _) => {
                return Err(Error::new(diagnostic.message).at(span));
            }
            _ if value.as_call().is_some_and(|call| call.0 == "function") => return Ok(Vec::new()),
            _ => {}
        }
        // Each left side is evaluated, printed and read again, as a tree without a place.
        let name = target.span.of(text);
        let lefts = match self.0.get(name).map(Guarded::ignoring_guard) {
            Some(list) if let Some(items) = list.members() => (0..items.len().min(LONGEST_LIST))
                .map(|k| format!("{name}[{k}]"))
                .collect(),
            Some(function) if function.is_callable() => vec![format!("{name}(x)")],
            _ => vec![name.to_owned()],
        };
        let restated = |left: String| {
            let value = self
                .0
                .value(&source(&left), &mut Vec::new())
                .map_err(|diagnostic| Error::new(diagnostic.message))?;
            let Value::Formula(formula) = value.ignoring_guard().clone().exact()? else {
                return Err(Error::new("this is not a formula"));
            };
            let code = format!("{left} == {}", print::formula(&formula));
            match syntax::parse_statement(&code, Span::new(0, code.len()))
                .map_err(|error| Error::new(error.message))?
            {
                Statement::Show(node) => Ok(trees::unplaced(&node, span)),
                _ => Err(Error::new("this is not a formula")),
            }
        };
        lefts
            .into_iter()
            .map(restated)
            .collect::<Result<_, _>>()
            .map_err(|error| error.at(span))
    }
}
