//! What the user has defined and assumed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Value;
use super::callable::Depth;
use super::family::{Family, Rule};
use crate::algebra::{Atom, Scalar};
use crate::expr::{Guard, Guarded, Reason};
use crate::lang::diagnostic::Origin;
use crate::prove::Assumptions;
use crate::syntax::import::{self, Notation, Role};
use crate::syntax::{self, Kind, Node, Span, Statement, SyntaxError};

/// A family and a value may share a name, as `x[i]` and `x` do.
#[derive(Clone, Default)]
pub struct Environment {
    pub values: BTreeMap<String, Guarded<Value>>,
    pub families: BTreeMap<String, Arc<Family>>,

    /// The statement that last defined each name.
    pub origins: BTreeMap<String, Origin>,
    pub assumptions: Assumptions,
    /// The last result shown.
    pub answer: Option<Guarded<Value>>,
    /// Whether reading and writing files is refused.
    pub is_sandboxed: bool,
    /// Whether results are shown without being run again with special numbers.
    pub skips_audit: bool,
}

/// The effect of one definition.
pub enum Change {
    Value(String, Value),
    Rule(String, Arc<Rule>),
    Case(String, Arc<Rule>),
    Member(String, Vec<Scalar>, Value),
}

impl Change {
    pub fn recurs_as(&self, name: &str) -> bool {
        let recursion = match self {
            Self::Value(_, Value::Function(function)) => function.recursion(),
            Self::Rule(_, rule) | Self::Case(_, rule) => rule.callable.recursion(),
            _ => None,
        };
        self.name() == name && recursion.is_some_and(|recursion| recursion.name == name)
    }

    pub fn name(&self) -> &str {
        let (Self::Value(name, _)
        | Self::Rule(name, _)
        | Self::Case(name, _)
        | Self::Member(name, ..)) = self;
        name
    }
}

impl Environment {
    /// With nothing defined or assumed.
    pub fn emptied(&self) -> Self {
        Self {
            is_sandboxed: self.is_sandboxed,
            skips_audit: self.skips_audit,
            ..Self::default()
        }
    }

    /// What a name is defined as, with the conditions of that value.
    pub fn stored(&self, name: &str) -> Option<&Guarded<Value>> {
        self.values
            .get(name)
            .or(self.answer.as_ref().filter(|_| name == "ans"))
    }

    /// The same without the conditions, for a question about what kind of thing the name is.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.stored(name).map(Guarded::ignoring_guard)
    }

    /// What a name with this many indices is before a bracket.
    pub fn role(&self, name: &str, indices: usize) -> Role {
        let is_function = match (self.get(name), self.families.get(name)) {
            (Some(value), _) if indices == 0 => value.is_callable(),
            (Some(list), _) => list
                .members()
                .is_some_and(|items| items.iter().any(Value::is_callable)),
            (None, Some(family)) if indices > 0 => {
                family.rules().any(|rule| rule.arity > 0)
                    || family
                        .members
                        .values()
                        .any(|member| member.ignoring_guard().is_callable())
            }
            _ => return Role::Unknown,
        };
        if is_function {
            Role::Function
        } else {
            Role::Factor
        }
    }

    /// The statement at `span`, whose LaTeX is read by these definitions.
    pub fn parse(&self, text: &str, span: Span) -> Result<Statement, SyntaxError> {
        syntax::parse_statement_with(text, span, &|name, indices| self.role(name, indices))
    }

    /// The names whose definitions the value of `node` may rest on. A substitution into an earlier
    /// formula can bring in the members of a family that the text does not name.
    pub fn names_behind(&self, node: &Node) -> Vec<String> {
        let mut names = self.names_in(node);
        let values = names.iter().filter_map(|name| self.get(name));
        let symbols = values
            .filter(|_| !self.families.is_empty())
            .flat_map(Value::symbols);
        let families: BTreeSet<_> = symbols
            .filter_map(|symbol| Some(symbol.as_user_member()?.0.to_owned()))
            .collect();
        names.extend(families);
        names
    }

    /// The names in `node`, with those in any text that it may give to `parse`.
    pub fn names_in(&self, node: &Node) -> Vec<String> {
        let mut names: Vec<_> = node.names().into_iter().map(str::to_owned).collect();
        if !names.iter().any(|name| name == "parse") {
            return names;
        }
        let roles = |name: &str, indices| self.role(name, indices);
        node.walk(&mut |part| {
            let text: &str = match &part.kind {
                Kind::Text(text) => text,
                Kind::Name(name) if let Some(Value::Text(text)) = self.get(name) => text,
                _ => return,
            };
            for notation in [
                Notation::Maple,
                Notation::Wolfram,
                Notation::Sympy,
                Notation::Latex,
            ] {
                if let Ok(read) = import::read(notation, text, Span::new(0, text.len()), &roles) {
                    names.extend(read.names().into_iter().map(str::to_owned));
                }
            }
        });
        names
    }

    /// Makes a definition, whose right side has this guard.
    pub fn apply(&mut self, change: Change, guard: &Guard) {
        if self.is_restated_by(&change, guard) {
            return;
        }
        let stored = |value| Guarded::new(value, guard.clone().told());
        self.supersede(change.name());
        match change {
            Change::Value(name, value) => {
                if value.has_items() {
                    self.families.remove(&name);
                }
                self.values.insert(name, stored(value));
            }
            Change::Rule(name, rule) => {
                Arc::make_mut(self.families.entry(name).or_default()).rule = Some(rule)
            }
            Change::Case(name, rule) => {
                let family = Arc::make_mut(self.families.entry(name).or_default());
                if rule.arity > 0 {
                    family.members.remove(&rule.pattern);
                }
                family.cases.insert(rule.pattern.clone(), rule);
            }
            Change::Member(name, indices, value) => {
                let family = Arc::make_mut(self.families.entry(name).or_default());
                family.cases.remove(&indices);
                family.members.insert(indices, stored(value));
            }
        }
    }

    /// Forgets a name; false if it was not defined.
    pub fn remove(&mut self, name: &str) -> bool {
        self.supersede(name);
        self.origins.remove(name);
        let was_value = self.values.remove(name).is_some();
        self.families.remove(name).is_some() || was_value
    }

    /// If `name` is a recurrence, voids the values that have its members as symbols. Those would
    /// be taken for members of its next definition.
    fn supersede(&mut self, name: &str) {
        let is_family = self
            .families
            .get(name)
            .is_some_and(|family| family.is_recurrence());
        if !is_family && !self.get(name).is_some_and(Value::recurs) {
            return;
        }
        let names = BTreeSet::from([name.to_owned()]);
        // A member at an index that is a number or a parameter is looked up anew in the earlier
        // definition, or belongs to the other half of a coupled system.
        let is_open = |member: &Atom, parameters: &[Atom]| {
            let mut symbols = member.parts().iter().flat_map(Scalar::symbols);
            member.is_in_any_of(&names) && symbols.any(|symbol| !parameters.contains(&symbol))
        };
        let is_stale = |value: &Value| {
            let parameters = match value {
                Value::Function(function) if function.recursion().is_some() => return false,
                Value::Function(function) => &function.parameters[..],
                _ => &[],
            };
            value
                .symbols()
                .iter()
                .any(|member| is_open(member, parameters))
        };
        let void =
            |guard: &mut Guard| guard.require(false.into(), &Reason::Superseded(name.into()));
        let has_stale_rule = |rule: &Rule| is_stale(&Value::Function(rule.callable.clone()));

        self.assumptions
            .supersede(name, |member| is_open(member, &[]));
        for stored in self.values.values_mut().chain(&mut self.answer) {
            if is_stale(stored.ignoring_guard()) {
                void(stored.guard_mut());
            }
        }
        for family in self.families.values_mut() {
            // A family is known by its address, so it is copied only if it changes.
            let mut members = family.members.values();
            if !members.any(|member| is_stale(member.ignoring_guard()))
                && !family.rules().any(|rule| has_stale_rule(rule))
            {
                continue;
            }
            let family = Arc::make_mut(family);
            for member in family
                .members
                .values_mut()
                .filter(|member| is_stale(member.ignoring_guard()))
            {
                void(member.guard_mut());
            }
            for rule in family
                .cases
                .values_mut()
                .chain(&mut family.rule)
                .filter(|rule| has_stale_rule(rule))
            {
                void(&mut Arc::make_mut(&mut Arc::make_mut(rule).callable).guard);
            }
        }
    }

    /// Only the definitions of these names.
    pub fn restricted(&self, names: &[String]) -> Self {
        let mut kept = self.emptied();
        for name in names {
            kept.values.extend(
                self.stored(name)
                    .map(|value| (name.to_owned(), value.clone())),
            );
            kept.families.extend(
                self.families
                    .get(name)
                    .map(|family| (name.to_owned(), family.clone())),
            );
        }
        kept
    }

    /// Every value, member and rule.
    pub fn definitions(&self) -> impl Iterator<Item = Guarded<Value>> {
        let families = self.families.values().flat_map(|family| {
            family.members.values().cloned().chain(
                family
                    .rules()
                    .map(|rule| Value::Function(rule.callable.clone()).into()),
            )
        });
        self.values.values().cloned().chain(families)
    }

    pub fn has_recurrences(&self) -> bool {
        self.values
            .values()
            .any(|value| value.ignoring_guard().recurs())
            || self.families.values().any(|own| own.is_recurrence())
    }

    pub fn depth(&self) -> Depth {
        self.definitions()
            .map(|value| Depth::of(value.ignoring_guard()))
            .fold(Depth::default(), Depth::max)
    }
}
