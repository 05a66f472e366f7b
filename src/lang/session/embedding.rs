//! What a program can ask of an interpreter without printing anything.

use std::sync::Arc;

use super::interpreter::Interpreter;
use crate::effort;
use crate::expr::Guarded;
use crate::lang::builtins::LIBRARY;
use crate::lang::diagnostic::{Diagnostic, Source};
use crate::lang::error::{Error, ErrorKind, Result};
use crate::lang::eval::claims::Decision;
use crate::lang::eval::evaluator::Evaluator;
use crate::lang::value::Value;
use crate::lang::value::environment::{Change, Environment};
use crate::syntax::{self, Node, Span, Statement};

type Answer<T> = std::result::Result<T, Box<Diagnostic>>;

/// The one expression that the source consists of.
fn expression(source: &Source, environment: &Environment) -> Result<Node> {
    let not_one = || Error::new("one expression is needed here").of_kind(ErrorKind::Syntax);
    let span = syntax::next_statement(&source.text, 0)?.ok_or_else(not_one)?;
    if let Some(second) = syntax::next_statement(&source.text, span.end)? {
        return Err(not_one().at(second));
    }
    match environment.parse(&source.text, span)? {
        Statement::Show(node) => Ok(node),
        _ => Err(not_one().help("compare with `==`")),
    }
}

impl Interpreter {
    /// Runs `work` on the one expression in `source`. Its notes are added to `notes`.
    fn query<T>(
        &self,
        source: &Arc<Source>,
        notes: &mut Vec<Diagnostic>,
        work: impl FnOnce(&mut Evaluator<'_>, &Node) -> Result<T>,
    ) -> Answer<T> {
        let mut evaluator = Evaluator::new(&LIBRARY, &self.environment, source);
        let evaluate = || {
            let node = expression(source, &self.environment)?;
            evaluator.note_slips(&node, None);
            work(&mut evaluator, &node)
        };
        let outcome = effort::on_deep_stack(|| effort::catch(evaluate))
            .unwrap_or_else(|stop| Err(stop.into()));
        notes.append(&mut evaluator.findings.notes);
        let whole = Span::new(0, source.text.len());
        outcome.map_err(|error| Box::new(Diagnostic::of_error(&error, source, whole)))
    }

    pub fn value(
        &self,
        source: &Arc<Source>,
        notes: &mut Vec<Diagnostic>,
    ) -> Answer<Guarded<Value>> {
        self.query(source, notes, |evaluator, node| {
            let value = evaluator.value(node)?;
            evaluator.conclude(node, &value)?;
            Ok(Guarded::new(value, evaluator.guard.clone()))
        })
    }

    pub fn decision(&self, source: &Arc<Source>, notes: &mut Vec<Diagnostic>) -> Answer<Decision> {
        self.query(source, notes, |evaluator, node| evaluator.decide(node))
    }

    pub fn get(&self, name: &str) -> Option<&Guarded<Value>> {
        self.environment.stored(name)
    }

    /// Defines a name as `name = value` would.
    pub fn set(&mut self, name: &str, value: Guarded<Value>) -> Result<()> {
        let (value, guard) = value.into_parts();
        let source = Source::typed("name", name, std::path::PathBuf::new());
        if !expression(&source, &self.environment).is_ok_and(|node| node.as_name() == Some(name)) {
            return Err(Error::new(format!(
                "`{}` is not a name",
                name.escape_debug()
            )));
        }
        self.journal.record_given(name, &value, &self.environment);

        self.environment.origins.remove(name);
        self.environment
            .apply(Change::Value(name.to_owned(), value), &guard);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_the_same_statements_again_keeps_no_more() {
        let script =
            "assume h > 0; xs = 0..3; S = spline(xs, x^2); f(x) = S(x); m[0] = 1; m[i] = i; f(1)
            top = ans; old = 1; clear old";
        let mut interpreter = Interpreter::default();
        let mut sizes = Vec::new();
        for _ in 0..5 {
            let source = Source::typed("script", script, std::path::PathBuf::new());
            interpreter.run(&source, &mut std::io::sink()).unwrap();
            sizes.push((
                interpreter.journal.len(),
                interpreter.environment.assumptions.conditions().len(),
            ));
        }
        assert_eq!(sizes, [(10, 1); 5]);
    }
}
