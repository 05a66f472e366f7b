//! Running statements. A statement that fails leaves every definition as it was.

use std::io::{self, Write};
use std::sync::Arc;

use itertools::Itertools;

use super::journal::Journal;
use crate::effort;
use crate::expr::{Expr, Guarded, Printable};
use crate::lang::builtins::{self, LIBRARY};
use crate::lang::diagnostic::{Diagnostic, Origin, Severity, Source};
use crate::lang::error::{Error, Result};
use crate::lang::eval::evaluator::{Evaluator, Findings};
use crate::lang::value::Value;
use crate::lang::value::environment::{Change, Environment};
use crate::plot::Plot;
use crate::print::{Format, Output};
use crate::syntax::{self, Directive, Node, Span, Statement};

/// Where results and messages go.
pub trait Console {
    fn out(&mut self) -> &mut dyn Write;
    fn report(&mut self, diagnostic: &Diagnostic);
    fn note(&mut self, note: String) {
        self.report(&Diagnostic::new(Severity::Note, note));
    }
    /// Called around the work on each statement.
    fn set_busy(&mut self, _is_busy: bool) {}
    fn clear_screen(&mut self) {}
    /// Shows a result as mathematics; false if it can only be printed.
    fn typeset(&mut self, _object: &Printable) -> io::Result<bool> {
        Ok(false)
    }
    /// Shows a plot as a picture; false if it can only be printed.
    fn draw(&mut self, _plot: &Plot) -> io::Result<bool> {
        Ok(false)
    }
}

/// For a script that is run only for its definitions.
impl Console for io::Sink {
    fn out(&mut self) -> &mut dyn Write {
        self
    }

    fn report(&mut self, _: &Diagnostic) {}
}

/// Why a script did not run to its end.
#[derive(Debug)]
pub enum Halt {
    Error(Box<Diagnostic>),
    /// The results could not be written.
    Output(io::Error),
    Quit,
}

/// A [`Halt`], or an error that does not know its source yet.
pub enum Failure {
    Error(Error),
    Halt(Halt),
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Halt(Halt::Output(error))
    }
}

#[derive(Default)]
pub struct Interpreter {
    pub output: Output,
    /// Whether a definition prints a line about itself.
    pub echoes: bool,
    pub is_coloured: bool,
    /// Whether some check has failed or was undecided.
    pub has_failures: bool,
    pub environment: Environment,
    pub journal: Journal,
    /// How many `load` commands are in progress.
    pub loading: u64,
}

impl Interpreter {
    pub fn run(
        &mut self,
        source: &Arc<Source>,
        console: &mut dyn Console,
    ) -> std::result::Result<(), Halt> {
        effort::on_deep_stack(|| self.run_here(source, console))
    }

    pub fn run_here(
        &mut self,
        source: &Arc<Source>,
        console: &mut dyn Console,
    ) -> std::result::Result<(), Halt> {
        let report = |error: Error, statement| {
            Halt::Error(Box::new(Diagnostic::of_error(&error, source, statement)))
        };
        let mut from = 0;
        while let Some(span) = syntax::next_statement(&source.text, from)
            .map_err(|error| report(error.into(), Span::default()))?
        {
            from = span.end;
            console.set_busy(true);
            let outcome = effort::catch(|| {
                self.execute(
                    &Origin {
                        source: source.clone(),
                        span,
                    },
                    console,
                )
            });
            console.set_busy(false);
            self.output
                .take_notes()
                .into_iter()
                .for_each(|note| console.note(note));
            console.out().flush().map_err(Halt::Output)?;
            match outcome.unwrap_or_else(|stop| Err(stop.into())) {
                Ok(()) => {}
                Err(Failure::Error(error)) => return Err(report(error, span)),
                Err(Failure::Halt(halt)) => return Err(halt),
            }
        }
        Ok(())
    }

    pub fn forbid_files(&mut self) {
        self.environment.is_sandboxed = true;
    }

    pub fn skip_audit(&mut self) {
        self.environment.skips_audit = true;
    }

    /// The names that the user has defined.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.environment
            .values
            .keys()
            .chain(self.environment.families.keys())
            .map(String::as_str)
    }

    /// Whether the text holds more than one statement that prints.
    pub fn prints_several(texts: &[&str]) -> bool {
        let statements = texts.iter().flat_map(|text| {
            let spans = std::iter::successors(Some(Span::default()), |last| {
                syntax::next_statement(text, last.end).ok()?
            });
            spans
                .skip(1)
                .map_while(|span| syntax::parse_statement(text, span).ok())
        });
        let prints = |statement: &Statement| {
            !matches!(
                statement,
                Statement::Define { .. } | Statement::Claim(Directive::Assume, ..)
            )
        };
        effort::on_deep_stack(|| statements.filter(prints).nth(1).is_some())
    }

    /// Evaluates with the present definitions, and passes on the notes that arise.
    pub fn evaluate<T>(
        &self,
        origin: &Origin,
        console: &mut dyn Console,
        work: impl FnOnce(&mut Evaluator<'_>) -> Result<T>,
    ) -> Result<(Guarded<T>, Findings)> {
        let mut evaluator = Evaluator::new(&LIBRARY, &self.environment, &origin.source);
        let outcome = work(&mut evaluator);
        evaluator
            .findings
            .notes
            .iter()
            .for_each(|note| console.report(note));
        outcome.map(|value| (Guarded::new(value, evaluator.guard), evaluator.findings))
    }

    /// A script that defines `for` or `all` means a product by them.
    fn parse(&self, origin: &Origin) -> Result<Statement> {
        let text = &origin.source.text;
        let is_taken = |word| self.environment.get(word).is_some();
        if !is_taken("for")
            && !is_taken("all")
            && let Some(statement) =
                syntax::parse_quantified(text, origin.span, &|name, indices| {
                    self.environment.role(name, indices)
                })?
        {
            return Ok(statement);
        }
        Ok(self.environment.parse(text, origin.span)?)
    }

    fn execute(
        &mut self,
        origin: &Origin,
        console: &mut dyn Console,
    ) -> std::result::Result<(), Failure> {
        if let Some(outcome) = self.command(origin, console) {
            return outcome;
        }
        let statement = self.parse(origin)?;
        match &statement {
            Statement::Show(node) => self.show(node, origin, console)?,
            Statement::Define { target, value } => {
                let (changes, Findings { reads, .. }) =
                    self.evaluate(origin, console, |evaluator| {
                        evaluator.note_slips(value, Some(target));
                        let changes = evaluator.define(target, value)?;
                        match &changes[..] {
                            [Change::Value(_, stored) | Change::Member(_, _, stored)] => {
                                evaluator.conclude(value, stored)?
                            }
                            _ => evaluator.note_conditions(value.span)?,
                        }
                        Ok(changes)
                    })?;
                let (changes, guard) = changes.into_parts();
                let echoes: Vec<_> = changes
                    .iter()
                    .filter(|_| self.echoes)
                    .map(|change| self.summary(change))
                    .dedup()
                    .collect();
                self.journal.record_definition(
                    origin,
                    [target, value],
                    reads,
                    &changes,
                    &self.environment,
                );
                for change in changes {
                    self.environment
                        .origins
                        .insert(change.name().to_owned(), origin.clone());
                    self.environment.apply(change, &guard);
                }
                echoes
                    .iter()
                    .try_for_each(|echo| self.output.remark(echo, console.out()))?;
            }
            Statement::Claim(Directive::Assume, node, indices) => {
                self.assume(node, indices, origin, console)?
            }
            // A claim is about all values in any case.
            Statement::Claim(directive, node, _) => {
                self.check(*directive, node, origin, console)?
            }
        }
        Ok(())
    }

    fn show(
        &mut self,
        node: &Node,
        origin: &Origin,
        console: &mut dyn Console,
    ) -> std::result::Result<(), Failure> {
        let format = self.output.format;
        let is_evaluated = format.is_evaluated();
        let (result, Findings { reads, .. }) = self.evaluate(origin, console, |evaluator| {
            evaluator.note_slips(node, None);
            evaluator.defers = true;
            let value = match evaluator.value(node)? {
                // A comparison of pending numbers is settled without their exact values.
                Value::Condition(condition) if condition.is_pending() => {
                    condition.settled()?.into()
                }
                value => value,
            };
            evaluator.defers = false;
            let value = value.exact().map_err(|error| error.at(node.span))?;
            evaluator.conclude(node, &value)?;
            let shown = if is_evaluated {
                evaluator.for_floats(node, &value)?
            } else {
                value.clone()
            };
            let wants_code = format.is_code() && !matches!(value, Value::Action(_));
            let code = wants_code.then(|| builtins::code(evaluator, node, &value, format));
            Ok((value, shown, code.transpose()?))
        })?;
        let ((value, shown, code), guard) = result.into_parts();
        self.output.assumptions = self.environment.assumptions.clone();
        if let Value::Action(action) = &value {
            return self.perform(action, console);
        }
        if let Some(code) = code {
            self.output.code(&code, console.out())?;
        } else {
            let object = match shown.to_printable(&self.environment.assumptions.region)? {
                Printable::Formula(condition) if condition.is_condition() => {
                    Printable::Formula(Expr::settled(condition.clone()).unwrap_or(condition))
                }
                object => object,
            };
            if !(format == Format::Text && console.typeset(&object)?) {
                self.output.value(&object, console.out())?;
            }
        }
        let names = self.environment.names_behind(node);
        self.journal.record_answer(origin, &names, reads);
        self.environment.answer = Some(Guarded::new(value, guard.told()));
        Ok(())
    }
}
