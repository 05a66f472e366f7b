//! Local names, and keeping a bound symbol apart from a free one of the same name.
//!
//! Inside `integrate(e, x, a, b)` the symbol `x` is the bound one, so that splines and earlier
//! formulas in `x` can be integrated. The outer `x`, which the arguments, the bounds and the
//! assumptions mean, is given the kind `Outer` meanwhile, and renamed back in the result.

use std::sync::Arc;

use super::evaluator::Evaluator;
use crate::algebra::{Atom, NameKind};
use crate::expr::{Bindings, Expr, Guard};
use crate::lang::error::Result;
use crate::lang::value::Value;
use crate::lang::value::callable::Callable;
use crate::prove::Claim;
use crate::univariate::Univariate;

#[derive(Clone)]
pub struct Local {
    pub name: String,
    pub value: Value,
    /// The conditions of the arguments of the call, which each use of the name takes on.
    pub guard: Guard,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A parameter or the index of a sum, with its value.
    Argument,
    /// A parameter whose value says which symbol to vary.
    VariableName,
    /// A parameter that is only indexed. A symbol as its value names a family.
    FamilyName,
    /// The variable of an integral, a derivative or the like, which stands for itself.
    Variable,
}

impl Local {
    pub fn argument(name: &str, value: Value) -> Self {
        Self {
            name: name.to_owned(),
            value,
            guard: Guard::default(),
            role: Role::Argument,
        }
    }

    pub fn variable(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            value: (&Atom::symbol(name)).into(),
            guard: Guard::default(),
            role: Role::Variable,
        }
    }
}

/// The names that the outer symbols have inside a scope.
pub struct Renaming {
    pub inward: Bindings,
    pub outward: Bindings,
}

impl Renaming {
    fn new(symbols: &[Atom], depth: usize) -> Self {
        let mut renaming = Self {
            inward: Bindings::new(),
            outward: Bindings::new(),
        };
        for symbol in symbols {
            let outer_symbol = symbol.of_kind(NameKind::Outer(depth));
            renaming
                .inward
                .insert(symbol.clone(), (&outer_symbol).into());
            renaming.outward.insert(outer_symbol, symbol.into());
        }
        renaming
    }

    /// The symbol's name inside.
    pub fn of(&self, symbol: &Atom) -> Atom {
        renamed(symbol, &self.inward)
    }
}

fn renamed(symbol: &Atom, names: &Bindings) -> Atom {
    names
        .get(symbol)
        .and_then(Expr::as_symbol)
        .unwrap_or(symbol)
        .clone()
}

impl Evaluator<'_> {
    pub fn local(&self, name: &str) -> Option<&Local> {
        self.locals.iter().rev().find(|local| local.name == name)
    }

    /// Runs `work` with extra local names.
    pub fn with_locals<T>(&mut self, locals: Vec<Local>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.len();
        self.locals.extend(locals);
        let result = work(self);
        self.locals.truncate(outer);
        result
    }

    /// The value with its free symbols replaced, in functions and splines too.
    pub fn substituted(&mut self, value: &Value, bindings: &Bindings) -> Result<Value> {
        if !bindings.keys().any(|symbol| value.mentions(symbol)) {
            return Ok(value.clone());
        }
        let parameters = match value {
            Value::Items(..) => return value.map_items(|item| self.substituted(item, bindings)),
            Value::Claim(claim) => {
                return Ok(Value::Claim(self.substituted_claim(claim, bindings)?));
            }
            Value::Function(callable) => callable.parameters.clone(),
            Value::Spline(_) | Value::Curve(_) => vec![Atom::x()],
            _ => return value.map(&|expr| Ok(expr.evaluate(bindings)?)),
        };
        let mut free = bindings.clone();
        free.retain(|symbol, _| !parameters.contains(symbol) && value.mentions(symbol));
        // A parameter is renamed if it would capture a symbol that is put in.
        let is_put_in = |symbol: &Atom| {
            free.values()
                .any(|replacement| replacement.mentions(symbol))
        };
        let mut names = parameters.clone();
        for place in (0..names.len()).filter(|&place| is_put_in(&parameters[place])) {
            let is_taken = |symbol: &Atom| {
                is_put_in(symbol) || names.contains(symbol) || value.mentions(symbol)
            };
            names[place] = Atom::fresh_variable(is_taken);
        }
        free.extend(parameters.into_iter().zip(names.iter().map(Expr::from)));
        let function = self.with_new_guard(|evaluator| {
            let body = evaluator.substituting(&free, |evaluator| evaluator.written(value))?;
            Ok(evaluator.keeping_its_provisos(Callable::of(names, body)))
        })?;
        Ok(function.open(&mut self.guard))
    }

    fn substituted_claim(&mut self, claim: &Claim, bindings: &Bindings) -> Result<Claim> {
        Ok(match claim {
            _ if !bindings.keys().any(|symbol| claim.mentions(symbol)) => claim.clone(),
            Claim::All(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| self.substituted_claim(part, bindings));
                Claim::All(parts.collect::<Result<_>>()?)
            }
            Claim::Smooth(function, order) => {
                let formula = match function {
                    Univariate::Formula(formula, _) => formula.clone().into(),
                    Univariate::Spline(spline) => self.written(&Value::Spline(spline.clone()))?,
                };
                let variable = function.variable();
                let mut free = bindings.clone();
                free.remove(&variable);
                let formula = formula.as_formula()?.evaluate(&free)?;
                Claim::Smooth(Univariate::Formula(formula, variable), *order)
            }
            _ => claim.try_map(&mut |expr| expr.evaluate(bindings))?,
        })
    }

    /// Runs `work` where `symbols` are new ones, of which no local name or assumption speaks.
    pub fn hiding(
        &mut self,
        symbols: &[Atom],
        work: impl FnOnce(&mut Evaluator<'_>, &Renaming) -> Result<Value>,
    ) -> Result<Value> {
        let renaming = Renaming::new(symbols, self.depth + 1);
        if symbols.is_empty() {
            let value = self.with_new_guard(|evaluator| work(evaluator, &renaming))?;
            return Ok(value.open(&mut self.guard));
        }
        self.findings.varied.extend(symbols.iter().cloned());
        let assumptions = self.assumptions.renamed(&renaming.inward).transpose()?;
        let source = Arc::clone(self.source);
        let mut inner = self.nested(
            self.environment,
            &source,
            assumptions.as_ref().unwrap_or(self.assumptions),
        );
        inner.parameters = self
            .parameters
            .iter()
            .map(|parameter| renaming.of(parameter))
            .collect();
        for local in self.locals.clone() {
            let value = self.substituted(&local.value, &renaming.inward)?;
            let guard = local.guard.substitute(&renaming.inward)?;
            inner.locals.push(Local {
                value,
                guard,
                ..local
            });
        }
        inner.numbers.clone_from(&self.numbers);
        let outcome = work(&mut inner, &renaming);
        inner.guard = inner.guard.substitute(&renaming.outward)?;
        self.absorb(inner);
        match outcome {
            Ok(value) => self.substituted(&value, &renaming.outward),
            Err(error) => {
                let awaited = error
                    .awaited
                    .iter()
                    .map(|symbol| renamed(symbol, &renaming.outward))
                    .collect();
                Err(error.awaiting(awaited))
            }
        }
    }
}
