//! `assume`: its conditions, and the indices that they hold for.

use itertools::Itertools;

use super::interpreter::{Console, Failure, Interpreter};
use crate::algebra::Atom;
use crate::expr::{Expr, Reason};
use crate::lang::diagnostic::Origin;
use crate::lang::error::{Error, Result};
use crate::lang::eval::evaluator::Evaluator;
use crate::lang::eval::scope::Local;
use crate::lang::value::Value;
use crate::print::brief_formula;
use crate::prove::Assumptions;
use crate::syntax::{Kind, Node};

/// A condition, or the conjunction of a list of them.
fn conjunction(value: &Value) -> Option<Expr> {
    match value {
        Value::Condition(condition) => Some(condition.clone()),
        _ => {
            let items = value.members().filter(|items| !items.is_empty())?;
            let conditions = items.iter().map(conjunction).collect::<Option<_>>()?;
            Some(Expr::all(conditions))
        }
    }
}

impl Evaluator<'_> {
    /// The condition at `node`, in which the `running` names stand for themselves.
    fn premise(&mut self, node: &Node, running: &[&str]) -> Result<Expr> {
        let symbols = running.iter().map(|name| Atom::symbol(name)).collect_vec();
        let locals = running.iter().map(|name| Local::variable(name)).collect();
        let value = self.hiding(&symbols, |inner, _| {
            let value = inner.with_locals(locals, |inner| inner.value(node))?;
            // Nothing is assumed at the indices for which its formulas are not valid.
            inner.guard.take(|proviso| {
                let is_on_index = symbols
                    .iter()
                    .any(|index| proviso.condition.mentions(index));
                proviso.is_tacit() && (is_on_index || proviso.reason != Reason::Singular)
            });
            let on_indices = inner.guard.clone().take(|proviso| {
                symbols
                    .iter()
                    .any(|index| proviso.condition.mentions(index))
            });
            let exemptions = on_indices
                .into_iter()
                .map(|proviso| proviso.condition.negated());
            symbols
                .iter()
                .try_for_each(|index| inner.search_along(index))?;
            Ok(conjunction(&value).map_or(value, |condition| {
                Expr::any(exemptions.chain([condition]).collect()).into()
            }))
        })?;
        match conjunction(&value) {
            Some(condition) => Ok(condition),
            None if node.as_name().is_some() => self
                .condition(node)
                .map_err(|error| error.help("write each condition out, as in `a > 0, b > 0`")),
            None => self.condition(node),
        }
    }
}

impl Interpreter {
    /// `indices` are the names after `for all`.
    pub fn assume(
        &mut self,
        node: &Node,
        indices: &[Node],
        origin: &Origin,
        console: &mut dyn Console,
    ) -> std::result::Result<(), Failure> {
        let running = indices.iter().filter_map(Node::as_name).unique();
        let running = running.collect_vec();
        let nodes = match &node.kind {
            Kind::List(items) if !items.is_empty() => items.iter().collect(),
            _ => vec![node],
        };
        let (conditions, findings) = self.evaluate(origin, console, |evaluator| {
            evaluator.note_slips(node, None);
            let conditions = nodes.iter().map(|node| evaluator.premise(node, &running));
            let conditions = conditions.collect::<Result<Vec<_>>>()?;
            evaluator.note_conditions(node.span).map(|()| conditions)
        })?;
        let (conditions, guard) = conditions.into_parts();
        let is_used = |name| conditions.iter().any(|c| c.mentions(&Atom::symbol(name)));
        if let Some(unused) = indices.iter().find(|i| !i.as_name().is_some_and(is_used)) {
            let error = Error::new("no condition depends on this index");
            return Err(error.at(unused.span).into());
        }

        let symbols = running.iter().map(|name| Atom::symbol(name)).collect_vec();
        let mut assumptions = self.environment.assumptions.clone();
        for (condition, node) in conditions.iter().zip(nodes) {
            assumptions = assumptions
                .with_all(&symbols, condition)
                .map_err(|error| Error::from(error).at(node.span))?;
        }
        if assumptions.count() > self.environment.assumptions.count() {
            let names = self.environment.names_in(node);
            self.journal
                .record_assumption(origin, &names, findings.reads);
        }
        self.environment.assumptions =
            assumptions.resting_on(&self.environment.assumptions, &symbols, &conditions, guard);
        Ok(())
    }
}

/// Each assumption as the statement that makes it.
pub fn statements(assumptions: &Assumptions) -> impl Iterator<Item = String> {
    let statement = |condition: &Expr| match condition.as_whole() {
        Some(formula) => format!("assume integer({})", brief_formula(formula)),
        None => format!("assume {}", brief_formula(condition)),
    };
    let universals = assumptions.universals().iter().map(move |universal| {
        let indices = universal.pattern.indices.iter();
        let indices = indices.map(|index| brief_formula(&index.into())).join(", ");
        format!("{} for all {indices}", statement(&universal.condition))
    });
    let conditions = assumptions.conditions().iter();
    conditions.map(statement).chain(universals)
}
