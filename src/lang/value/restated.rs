//! Telling a definition that is only run again.
//!
//! A recurrence is known by its address, so the earlier copy stays, and what names it stays valid.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Value;
use super::callable::{Callable, Definition};
use super::environment::{Change, Environment};
use super::family::{Family, Rule};
use crate::expr::{Guard, Guarded};

impl Environment {
    /// Whether the change gives a function or a part of a family the definition that it has.
    pub(super) fn is_restated_by(&self, change: &Change, guard: &Guard) -> bool {
        let family = self.families.get(change.name());
        let is_kept = |present: Option<&Arc<Rule>>, new: &Rule| {
            present.is_some_and(|present| {
                present.pattern == new.pattern && is_same_function(&present.callable, &new.callable)
            })
        };
        match (change, family) {
            (Change::Value(name, Value::Function(new)), _) => {
                matches!(self.values.get(name).map(Guarded::ignoring_guard), Some(Value::Function(present)) if is_same_function(present, new))
            }
            (Change::Rule(_, new), Some(family)) => is_kept(family.rule.as_ref(), new),
            (Change::Case(_, new), Some(family)) => is_kept(family.cases.get(&new.pattern), new),
            (Change::Member(_, key, new), Some(family)) => {
                let present = family.members.get(key);
                present.is_some_and(|present| {
                    is_same_stored(present, &Guarded::new(new.clone(), guard.clone().told()))
                }) && !family.cases.contains_key(key)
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
        (Value::Spline(a), Value::Spline(b)) => a.is_clone_of(b),
        (Value::Text(a), Value::Text(b)) => a == b,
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
    let [Some(old), Some(new)] = [first.definition(), second.definition()] else {
        return first.definition().is_none()
            && second.definition().is_none()
            && has_same_formula(first, second);
    };
    if first.parameters != second.parameters
        || old.node.shape() != new.node.shape()
        || old.source.folder != new.source.folder
        || old.recursion.is_some() != new.recursion.is_some()
        || !are_same(&old.captured.values, &new.captured.values)
    {
        return false;
    }
    let [before, now] = [old, new].map(indexed_families);
    let is_known =
        |name: &str, family| before.get(name).is_some_and(|own| Arc::ptr_eq(own, family));
    let mut changed = now
        .iter()
        .filter(|(name, family)| !is_known(name, family))
        .peekable();
    if !before.keys().all(|name| now.contains_key(name)) {
        return false;
    }
    if changed.peek().is_none() {
        return has_same_formula(first, second);
    }
    changed
        .all(|(name, family)| is_later_partner(family, before.get(name).map(|own| &***own), first))
}

/// In a coupled system, the rule that comes `first` knows only the `start` of the other family.
fn is_later_partner(family: &Family, start: Option<&Family>, first: &Callable) -> bool {
    let has_same_start = start.is_none_or(|start| {
        start.rules().next().is_none() && are_same(&start.members, &family.members)
    });
    let definitions = family.rules().filter_map(|rule| rule.callable.definition());
    let named = definitions.flat_map(|own| own.captured.families.values());
    let mut rules = named.flat_map(|own| own.rules());
    has_same_start && rules.any(|rule| std::ptr::eq(&*rule.callable, first))
}

/// Other assumptions may give the same text another formula.
fn has_same_formula(first: &Callable, second: &Callable) -> bool {
    match [first, second].map(|own| own.formula().ok()) {
        [Some((these, a)), Some((those, b))] => {
            these == those && is_same(a, b) && first.guard == second.guard
        }
        [a, b] => a.is_none() && b.is_none(),
    }
}

/// Those that it captured, but for one such as `x[n]` where the text only has a plain `x`.
fn indexed_families(definition: &Definition) -> BTreeMap<&str, &Arc<Family>> {
    let indexed = definition.node.indexed_names();
    let may_parse = definition.node.names().contains(&"parse");
    let families = definition.captured.families.iter();
    let used = families.filter(|(name, _)| may_parse || indexed.contains(&name.as_str()));
    used.map(|(name, family)| (name.as_str(), family)).collect()
}

fn is_same_stored(first: &Guarded<Value>, second: &Guarded<Value>) -> bool {
    first.guard() == second.guard() && is_same(first.ignoring_guard(), second.ignoring_guard())
}

fn are_same<K: Ord>(
    first: &BTreeMap<K, Guarded<Value>>,
    second: &BTreeMap<K, Guarded<Value>>,
) -> bool {
    first.keys().eq(second.keys())
        && first
            .values()
            .zip(second.values())
            .all(|(a, b)| is_same_stored(a, b))
}
