//! A function of the user's: its formula, its definition, or both.
//!
//! A call must give what evaluating the definition there would give. Substituting into the formula
//! is much quicker, so the definition records for which arguments the two agree.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Value;
use super::environment::Environment;
use crate::algebra::{Atom, AtomKind};
use crate::expr::Guard;
use crate::lang::diagnostic::Source;
use crate::lang::error::{Error, Result};
use crate::syntax::Node;

#[derive(Clone)]
pub struct Callable {
    pub parameters: Vec<Atom>,
    pub body: Body,
    /// The conditions of its formula, which a call takes at the arguments.
    pub guard: Guard,
}

#[derive(Clone)]
pub enum Body {
    /// A formula in the parameters, and nothing else.
    Formula(Value),
    /// What the definition gave with its parameters free.
    Defined(Value, Definition),
    /// The definition needs the parameters' values, as `xs[i]` does, for this reason.
    Deferred(Error, Definition),
}

/// The right side as it was written, with the definitions that it named as they were.
#[derive(Clone)]
pub struct Definition {
    pub node: Node,
    pub source: Arc<Source>,
    pub captured: Box<Environment>,
    /// One for each parameter.
    pub usages: Vec<Usage>,
    /// Whether a list is one argument, and not a list of arguments.
    pub takes_lists: bool,
    pub depth: Depth,
    pub recursion: Option<Recursion>,
}

/// Of a definition that names itself.
#[derive(Clone)]
pub struct Recursion {
    pub name: String,
    /// False for the rule of a family.
    pub is_function: bool,
    /// The positions of the parameters in the first condition of its `piecewise`, which ends it.
    pub tested: Vec<usize>,
}

/// The longest chains of functions that a call can go through.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    /// Of functions without a formula.
    pub deferred: u32,
    /// Of any that keep their definitions.
    pub defined: u32,
}

/// For which arguments an operation gives another result than substituting them afterwards does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Dependence {
    /// For none: `sin(g)`.
    #[default]
    None,
    /// For formulas, and only in how it is written: `expand(g)`.
    Shape,
    /// For formulas, but not for numbers: `diff(g, x)`.
    Formulas,
    /// For numbers too: `decimal(g)`, `roots(x^2 - g)`.
    Any,
}

/// What a definition does with one parameter.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub dependence: Dependence,
    /// It is taken for the variable of a formula, as `t` is in `maximum(g(t))`.
    pub is_implied_variable: bool,
    /// A function that is called varies it, as `D(g) = diff(g, x)` does in `f(x) = D(x^3)`.
    pub is_varied: bool,
    /// It stands for a list or a family, as `v` does in `v[1] - v[0]`.
    pub is_indexed: bool,
    /// It only names a variable, as `v` does in `integrate(g, v, 0, 1)`.
    pub only_names_variable: bool,
    /// An earlier definition has a symbol of its name, which it replaces too.
    pub is_captured: bool,
}

impl Usage {
    pub fn merge(&mut self, other: Self) {
        self.dependence = self.dependence.max(other.dependence);
        self.is_implied_variable |= other.is_implied_variable;
        self.is_varied |= other.is_varied;
        self.is_indexed |= other.is_indexed;
    }
}

impl Depth {
    pub fn max(self, other: Self) -> Self {
        Self {
            deferred: self.deferred.max(other.deferred),
            defined: self.defined.max(other.defined),
        }
    }

    /// Of the functions in a value.
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Function(callable) => callable.chain(),
            Value::Items(_, items) if value.depth() > 1 && value.columns().is_none() => {
                items.iter().map(Self::of).fold(Self::default(), Self::max)
            }
            _ => Self::default(),
        }
    }
}

impl Callable {
    pub fn of(parameters: Vec<Atom>, body: Value) -> Value {
        Value::Function(Self::plain(parameters, body))
    }

    pub fn plain(parameters: Vec<Atom>, body: Value) -> Arc<Self> {
        Arc::new(Self {
            parameters,
            body: Body::Formula(body),
            guard: Guard::default(),
        })
    }

    pub fn recursion(&self) -> Option<&Recursion> {
        self.definition()?.recursion.as_ref()
    }

    /// As [`of`](Self::of), for parts that no definition has checked.
    pub fn checked(parameters: Vec<Atom>, body: Value, guard: Guard) -> Result<Value> {
        let is_plain = |parameter: &Atom| matches!(parameter.kind(), AtomKind::Symbol { indices, .. } if indices.is_empty());
        let are_distinct = parameters.iter().collect::<BTreeSet<_>>().len() == parameters.len();
        if parameters.is_empty()
            || !are_distinct
            || !parameters.iter().all(is_plain)
            || !body.is_substitutable()
        {
            return Err(Error::new(
                "a function needs distinct names as its parameters, and formulas as its body",
            ));
        }
        let body = Body::Formula(body);
        Ok(Value::Function(Arc::new(Self {
            parameters,
            body,
            guard,
        })))
    }

    /// With its formula worked out.
    pub fn exact(&self) -> Result<Self> {
        let formula = self.formula()?.1.clone().exact()?;
        let body = match self.definition() {
            Some(definition) => Body::Defined(formula, definition.clone()),
            None => Body::Formula(formula),
        };
        Ok(Self {
            parameters: self.parameters.clone(),
            body,
            guard: self.guard.clone(),
        })
    }

    pub fn definition(&self) -> Option<&Definition> {
        match &self.body {
            Body::Formula(_) => None,
            Body::Defined(_, definition) | Body::Deferred(_, definition) => Some(definition),
        }
    }

    pub fn chain(&self) -> Depth {
        self.definition()
            .map_or_else(Depth::default, |definition| definition.depth)
    }

    /// How deeply values are held inside it.
    pub fn depth(&self) -> u32 {
        self.formula().map_or(0, |(_, body)| body.depth()) + 1
    }

    /// The parameters and the body in terms of them.
    pub fn formula(&self) -> Result<(&[Atom], &Value)> {
        match &self.body {
            Body::Formula(body) | Body::Defined(body, _) => Ok((&self.parameters, body)),
            Body::Deferred(reason, _) => Err(Error::new(format!(
                "this function has no formula, only values: {}",
                reason.message
            ))),
        }
    }
}
