//! Evaluating a tree that is no part of a script, some of whose parts are already formulas.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use super::builtins::LIBRARY;
use super::diagnostic::Source;
use super::error::Result;
use super::eval::evaluator::Evaluator;
use super::value::Value;
use super::value::environment::Environment;
use crate::expr::{Expr, Guarded};
use crate::prove::Assumptions;
use crate::syntax::{Kind, Node, Span};

/// Such a tree has no text of its own to quote.
static NO_TEXT: LazyLock<Arc<Source>> = LazyLock::new(|| Source::typed("", "", PathBuf::new()));

/// The formulas that stand in a tree under names. Nothing else is defined there.
#[derive(Default)]
pub struct Parts(Environment);

impl Parts {
    /// A node that stands for the formula.
    pub fn named(&mut self, formula: Guarded<Expr>, span: Span) -> Node {
        // No reader gives a name that is a number.
        let name = self.0.values.len().to_string();
        let (formula, guard) = formula.into_parts();
        self.0
            .values
            .insert(name.clone(), Guarded::new(formula.into(), guard));
        Node::new(Kind::Name(name), span)
    }

    pub fn evaluate(
        &self,
        node: &Node,
        assumptions: &Assumptions,
        is_audited: bool,
    ) -> Result<Guarded<Value>> {
        let mut evaluator = Evaluator {
            assumptions,
            is_audited,
            ..Evaluator::new(&LIBRARY, &self.0, &NO_TEXT)
        };
        let value = evaluator.value(node)?;
        evaluator.audit(node, &value)?;
        Ok(Guarded::new(value, evaluator.guard))
    }
}
