//! Telling a definition that is only run again.
//!
//! A recurrence is known by its address, so the earlier copy stays, and what names it stays valid.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Value;
use super::callable::{Callable, Definition};
use super::environment::{Change, Environment};
use super::family::Rule;

impl Environment {
    /// Whether the change gives a function or a part of a family the definition that it has.
    pub(super) fn is_restated_by(&self, change: &Change) -> bool {
        let family = self.families.get(change.name());
        let is_kept = |present: Option<&Arc<Rule>>, new: &Rule| {
            present.is_some_and(|present| {
                present.pattern == new.pattern && is_same_function(&present.callable, &new.callable)
            })
        };
        match (change, family) {
            (Change::Value(name, Value::Function(new)), _) => {
                matches!(self.values.get(name), Some(Value::Function(present)) if is_same_function(present, new))
            }
            (Change::Rule(_, new), Some(family)) => is_kept(family.rule.as_ref(), new),
            (Change::Case(_, new), Some(family)) => is_kept(family.cases.get(&new.pattern), new),
            (Change::Member(_, key, new), Some(family)) => {
                let present = family.members.get(key);
                present.is_some_and(|present| is_same(present, new))
                    && !family.cases.contains_key(key)
            }
            _ => false,
        }
    }
}

/// False where that is not plain to see.
fn is_same(first: &Value, second: &Value) -> bool {
    match (first, second) {
        (Value::Formula(a), Value::Formula(b)) | (Value::Condition(a), Value::Condition(b)) => {
            a == b
        }
        (Value::Function(a), Value::Function(b)) => Arc::ptr_eq(a, b),
        _ if first.columns().is_some() || second.columns().is_some() => {
            first.columns() == second.columns()
        }
        (Value::Items(kind, a), Value::Items(other, b)) => {
            (kind, a.open, a.len()) == (other, b.open, b.len())
                && a.iter().zip(b.iter()).all(|(a, b)| is_same(a, b))
        }
        _ => false,
    }
}

fn is_same_function(first: &Callable, second: &Callable) -> bool {
    let formulas = [first, second].map(|own| own.formula().ok().map(|(_, body)| body));
    first.parameters == second.parameters
        && are_alike(formulas, is_same)
        && are_alike(
            [first.definition(), second.definition()],
            is_same_definition,
        )
}

fn is_same_definition(first: &Definition, second: &Definition) -> bool {
    let [a, b] = [first, second].map(|own| own.node.span.of(&own.source.text));
    let [old, new] = [&first.captured, &second.captured];
    a == b
        && first.recursion.is_some() == second.recursion.is_some()
        && old.ranges == new.ranges
        && are_same_names(&old.values, &new.values, is_same)
        && are_same_names(&old.families, &new.families, Arc::ptr_eq)
}

/// Both are missing, or they are the same.
fn are_alike<T>(pair: [Option<&T>; 2], is_same: impl Fn(&T, &T) -> bool) -> bool {
    match pair {
        [Some(first), Some(second)] => is_same(first, second),
        [first, second] => first.is_none() && second.is_none(),
    }
}

fn are_same_names<T>(
    first: &BTreeMap<String, T>,
    second: &BTreeMap<String, T>,
    is_same: impl Fn(&T, &T) -> bool,
) -> bool {
    first.keys().eq(second.keys())
        && first
            .values()
            .zip(second.values())
            .all(|(a, b)| is_same(a, b))
}
