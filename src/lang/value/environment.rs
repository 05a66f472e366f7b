//! What the user has defined and assumed.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Value;
use super::callable::Depth;
use super::family::{Family, Rule};
use crate::algebra::Scalar;
use crate::expr::Expr;
use crate::lang::diagnostic::Origin;
use crate::prove::Assumptions;
use crate::syntax::import::{self, Notation, Role};
use crate::syntax::{self, Kind, Node, Span, Statement, SyntaxError};

/// The bounds of a sum whose closed form was used.
#[derive(Clone, PartialEq)]
pub struct SumRange {
    pub bounds: [Expr; 2],
    /// Whether the user has been told of it, in an earlier statement.
    pub is_known: bool,
}

/// A family and a value may share a name, as `x[i]` and `x` do.
#[derive(Clone, Default)]
pub struct Environment {
    pub values: BTreeMap<String, Value>,
    pub families: BTreeMap<String, Arc<Family>>,
    /// For a name, the sums whose closed forms went into its definition.
    pub ranges: BTreeMap<String, Vec<SumRange>>,
    /// The statement that last defined each name.
    pub origins: BTreeMap<String, Origin>,
    pub assumptions: Assumptions,
    /// The last result shown.
    pub answer: Option<Value>,
    /// Whether reading and writing files is refused.
    pub is_sandboxed: bool,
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
            ..Self::default()
        }
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.values
            .get(name)
            .or(self.answer.as_ref().filter(|_| name == "ans"))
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
                    || family.members.values().any(Value::is_callable)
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

    pub fn apply(&mut self, change: Change) {
        if self.is_restated_by(&change) {
            return;
        }
        match change {
            Change::Value(name, value) => {
                if value.has_items() {
                    self.families.remove(&name);
                }
                self.values.insert(name, value);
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
                family.members.insert(indices, value);
            }
        }
    }

    /// Records the closed forms that a new definition of `name` rests on.
    pub fn set_ranges(&mut self, name: &str, ranges: &[SumRange]) {
        let known = ranges.iter().map(|range| SumRange {
            is_known: true,
            ..range.clone()
        });
        if !self.families.contains_key(name) {
            self.ranges.remove(name);
        }
        if !ranges.is_empty() {
            let own = self.ranges.entry(name.to_owned()).or_default();
            let new: Vec<_> = known.filter(|range| !own.contains(range)).collect();
            own.extend(new);
        }
    }

    /// Only the definitions of these names.
    pub fn restricted(&self, names: &[String]) -> Self {
        let mut kept = self.emptied();
        for name in names {
            kept.values
                .extend(self.get(name).map(|value| (name.to_owned(), value.clone())));
            kept.families.extend(
                self.families
                    .get(name)
                    .map(|family| (name.to_owned(), family.clone())),
            );
            kept.ranges.extend(
                self.ranges
                    .get(name)
                    .map(|ranges| (name.to_owned(), ranges.clone())),
            );
        }
        kept
    }

    /// Every value, member and rule.
    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        let families = self.families.values().flat_map(|family| {
            family.members.values().cloned().chain(
                family
                    .rules()
                    .map(|rule| Value::Function(rule.callable.clone())),
            )
        });
        self.values.values().cloned().chain(families)
    }

    pub fn has_recurrences(&self) -> bool {
        let recurs =
            |value: &Value| matches!(value, Value::Function(own) if own.recursion().is_some());
        self.values.values().any(recurs) || self.families.values().any(|own| own.is_recurrence())
    }

    pub fn depth(&self) -> Depth {
        self.definitions()
            .map(|value| Depth::of(&value))
            .fold(Depth::default(), Depth::max)
    }
}
