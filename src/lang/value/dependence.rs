//! Whether a value may vary with a symbol, also where no formula shows that, as in a recurrence.

use std::collections::HashSet;

use super::Value;
use super::callable::{Body, Callable, Definition};
use super::family::Family;
use crate::algebra::Atom;
use crate::syntax::{Kind, Node};

impl Value {
    /// As [`mentions`](Self::mentions), but it also looks into functions without a formula.
    pub fn varies_with(&self, symbol: &Atom) -> bool {
        Search::new(symbol).in_value(self)
    }
}

impl Family {
    /// Whether some member may vary with a symbol that is none of its parameters.
    pub fn varies_with(&self, symbol: &Atom) -> bool {
        Search::new(symbol).in_family(self)
    }
}

struct Search<'a> {
    symbol: &'a Atom,
    /// Many paths may lead to one definition.
    seen: HashSet<*const Definition>,
}

impl<'a> Search<'a> {
    fn new(symbol: &'a Atom) -> Self {
        Self {
            symbol,
            seen: HashSet::new(),
        }
    }

    fn in_value(&mut self, value: &Value) -> bool {
        match value {
            Value::Function(function) => self.in_function(function),
            _ => value.mentions(self.symbol),
        }
    }

    fn in_function(&mut self, function: &Callable) -> bool {
        !function.parameters.contains(self.symbol)
            && match &function.body {
                Body::Formula(body) => body.mentions(self.symbol),
                // Step by step, `a[n]` in a rule stands for `a[1]` too.
                Body::Defined(body, definition) => {
                    body.mentions(self.symbol)
                        || self.symbol.as_member().is_some() && self.in_definition(definition)
                }
                Body::Deferred(_, definition) => self.in_definition(definition),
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
        single.any(|(_, member)| (!is_argument || member.is_callable()) && self.in_value(member))
    }

    fn in_definition(&mut self, definition: &Definition) -> bool {
        let captured = &definition.captured;
        self.seen.insert(definition)
            && (self.is_free_in_text(definition)
                || captured.values.values().any(|own| self.in_value(own))
                || captured.families.values().any(|own| self.in_family(own)))
    }

    /// For a member such as `a[1]`, whether the text takes any member of that family.
    fn is_free_in_text(&self, definition: &Definition) -> bool {
        let family = self.symbol.as_member().map(|(name, _)| name);
        let is_symbol = |node: &Node| {
            let free = node
                .as_name()
                .filter(|name| definition.captured.get(name).is_none());
            free.is_some_and(|name| Atom::symbol(name) == *self.symbol)
        };
        let mut uses = 0;
        let mut is_bound = false;
        definition.node.walk(&mut |node| match &node.kind {
            Kind::Index(base, _) if family.is_some() => uses += i64::from(base.as_name() == family),
            // `x[i]` has nothing to do with x.
            Kind::Index(base, _) => uses -= i64::from(is_symbol(base)),
            Kind::Call(callee, arguments) if let [_, variable, _, ..] = &arguments[..] => {
                let binds = matches!(
                    callee.as_name(),
                    Some("sum" | "product" | "integrate" | "limit")
                );
                is_bound |= binds && is_symbol(&variable.value);
            }
            _ => uses += i64::from(is_symbol(node)),
        });
        uses > 0 && !is_bound
    }
}
