//! Whether a value may vary with a symbol, also where no formula shows that, as in a recurrence.

use std::collections::{BTreeSet, HashSet};

use super::Value;
use super::callable::{Body, Callable, Definition};
use super::environment::Environment;
use super::family::Family;
use crate::algebra::{Applied, Atom};
use crate::expr::{Expr, Guarded};
use crate::syntax::{Kind, Node, Operator};

impl Value {
    /// The formulas and conditions that it is, or has as items at any depth.
    pub fn formulas(&self) -> Vec<&Expr> {
        match self {
            Self::Formula(expr) | Self::Condition(expr) => vec![expr],
            Self::Items(_, items) if self.columns().is_none() => {
                items.iter().flat_map(Self::formulas).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The symbols that stand in it, also under a sum and inside an index.
    pub fn symbols(&self) -> BTreeSet<Atom> {
        match self {
            Self::Formula(expr) | Self::Condition(expr) => expr.symbols_at_any_depth(),
            Self::Claim(claim) => claim.outline().symbols_at_any_depth(),
            Self::Items(_, items) if self.columns().is_none() => {
                items.iter().flat_map(Self::symbols).collect()
            }
            Self::Function(callable) => {
                let mut symbols = callable
                    .formula()
                    .map(|(_, body)| body.symbols())
                    .unwrap_or_default();
                symbols.retain(|symbol| !callable.parameters.contains(symbol));
                symbols
            }
            _ => self
                .splines()
                .iter()
                .flat_map(|spline| spline.symbols().clone())
                .collect(),
        }
    }
}

impl Guarded<Value> {
    /// Whether the value or its guard may vary with a symbol. Unlike [`Value::mentions`], this also
    /// looks into functions without a formula.
    pub fn varies_with(&self, symbol: &Atom) -> bool {
        Search::new(symbol, None).in_stored(self)
    }
}

impl Family {
    /// Whether some member may vary with a symbol that is none of its parameters.
    pub fn varies_with(&self, symbol: &Atom) -> bool {
        Search::new(symbol, None).in_family(self)
    }
}

impl Environment {
    /// Whether a member of a recurrence, left as a symbol, may vary with `symbol`.
    pub fn may_hide_in_member(&self, family: &Family, member: Applied<'_>, symbol: &Atom) -> bool {
        let mut search = Search::new(symbol, Some(self));
        search.cleared = unreaching_rule(family, member, symbol);
        search.in_family(family)
    }

    /// The same for a call of a function that names itself.
    pub fn may_hide_in_call(&self, function: &Callable, symbol: &Atom) -> bool {
        Search::new(symbol, Some(self)).in_function(function)
    }
}

/// The rule, if it steps down and its text takes only members before `symbol`: `x[i - 1]` does not
/// reach `h[i]` by `x[n] = x[n - 1] + h[n]`.
fn unreaching_rule<'f>(
    family: &'f Family,
    member: Applied<'_>,
    symbol: &Atom,
) -> Option<&'f Definition> {
    let rule = family.rule.as_ref()?;
    let definition = rule.callable.definition()?;
    let ([parameter], [own], (name, [wanted])) = (
        rule.parameters().0,
        member.indices,
        symbol.as_user_member()?,
    ) else {
        return None;
    };
    let distance = (wanted - own).as_integer()?;
    let mut is_unreached = true;
    definition.node.walk(&mut |node| {
        let Kind::Index(base, indices) = &node.kind else {
            return;
        };
        let bound = match base.as_name() {
            Some(base) if base == member.name => 0,
            Some(base) if base == name => distance,
            _ => return,
        };
        is_unreached &= matches!(&indices[..], [index] if shift(index, parameter).is_some_and(|shift| shift < bound));
    });
    is_unreached.then_some(definition)
}

/// The k of an index `n`, `n + k` or `n - k`.
fn shift(index: &Node, parameter: &Atom) -> Option<i64> {
    let (start, shift) = match [Operator::Plus, Operator::Minus].map(|sign| index.as_pair(sign)) {
        [Some([start, step]), _] => (start, step.as_integer()?),
        [_, Some([start, step])] => (start, step.as_integer()?.checked_neg()?),
        _ => (index, 0),
    };
    (Atom::symbol(start.as_name()?) == *parameter).then_some(shift)
}

struct Search<'a> {
    symbol: &'a Atom,
    /// The present definitions, if members that stay symbols are to be followed into them.
    session: Option<&'a Environment>,
    /// One whose own text is known not to reach the symbol.
    cleared: Option<&'a Definition>,
    /// Many paths may lead to one definition.
    seen: HashSet<*const Definition>,
}

impl<'a> Search<'a> {
    fn new(symbol: &'a Atom, session: Option<&'a Environment>) -> Self {
        Self {
            symbol,
            session,
            cleared: None,
            seen: HashSet::new(),
        }
    }

    fn in_stored(&mut self, stored: &Guarded<Value>) -> bool {
        stored.guard().mentions(self.symbol)
            || match stored.ignoring_guard() {
                Value::Function(function) => self.in_function(function),
                value => value.mentions(self.symbol),
            }
    }

    fn in_function(&mut self, function: &Callable) -> bool {
        if function.parameters.contains(self.symbol) {
            return false;
        }
        if function.guard.mentions(self.symbol) {
            return true;
        }
        match &function.body {
            Body::Formula(body) => body.mentions(self.symbol),
            // Step by step, `a[n]` in a rule stands for `a[1]` too, so the formula does not tell.
            Body::Defined(body, definition) if self.symbol.as_member().is_none() => {
                body.mentions(self.symbol)
                    || self.seen.insert(definition) && self.in_present(definition)
            }
            Body::Defined(_, definition) | Body::Deferred(_, definition) => {
                self.in_definition(definition)
            }
        }
    }

    fn in_family(&mut self, family: &Family) -> bool {
        if family.rules().any(|rule| self.in_function(&rule.callable)) {
            return true;
        }
        let is_argument = family
            .rules()
            .any(|rule| rule.parameters().1.contains(self.symbol));
        let mut single = family
            .members
            .iter()
            .filter(|(key, _)| !family.cases.contains_key(*key));
        single.any(|(_, member)| {
            (!is_argument || member.ignoring_guard().is_callable()) && self.in_stored(member)
        })
    }

    fn in_definition(&mut self, definition: &Definition) -> bool {
        let captured = &definition.captured;
        let is_cleared = self
            .cleared
            .is_some_and(|own| std::ptr::eq(own, definition));
        self.seen.insert(definition)
            && (!is_cleared && self.is_free_in(&definition.node, captured)
                || captured.values.values().any(|own| self.in_stored(own))
                || captured.families.values().any(|own| self.in_family(own))
                || self.in_present(definition))
    }

    /// In the other recurrences that it names, which may have been defined after it.
    fn in_present(&mut self, definition: &Definition) -> bool {
        let Some(session) = self.session else {
            return false;
        };
        let own = definition.recursion.as_ref().map(|own| own.name.as_str());
        let names = definition.node.indexed_names().into_iter();
        names
            .filter(|name| Some(*name) != own)
            .filter_map(|name| session.families.get(name))
            .any(|family| family.is_recurrence() && self.in_family(family))
    }

    /// For a member such as `a[1]`, whether the text takes any member of that family.
    fn is_free_in(&self, node: &Node, captured: &Environment) -> bool {
        let is_symbol = |node: &Node| {
            let free = node.as_name().filter(|name| captured.get(name).is_none());
            free.is_some_and(|name| Atom::symbol(name) == *self.symbol)
        };
        let is_in = |part: &Node| self.is_free_in(part, captured);
        match &node.kind {
            // `x[i]` has nothing to do with x.
            Kind::Index(base, indices) if let Some(name) = base.as_name() => {
                self.symbol
                    .as_user_member()
                    .is_some_and(|own| own.0 == name)
                    || indices.iter().any(is_in)
            }
            Kind::Call(callee, arguments)
                if let [_, variable, bounds @ ..] = &arguments[..]
                    && matches!(
                        callee.as_name(),
                        Some("sum" | "product" | "integrate" | "limit")
                    )
                    && !bounds.is_empty()
                    && is_symbol(&variable.value) =>
            {
                bounds.iter().any(|bound| is_in(&bound.value))
            }
            _ => is_symbol(node) || node.children().into_iter().any(is_in),
        }
    }
}
