//! Members of recurrences that stand as symbols in a formula: finding, unfolding and stepping them.

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::recurrence::{Subject, Unfolding, bases, demanded, is_tested_at_numbers, room_for};
use crate::algebra::{self, Applied, Atom, Scalar};
use crate::expr::{Bindings, Expr, Guard, Guarded, Proviso};
use crate::lang::error::{Error, ErrorKind, Result};
use crate::lang::value::Value;
use crate::lang::value::environment::Environment;
use crate::print::brief_formula;
use crate::prove::{Definitions, Step};

/// The recurrence that a symbol is a member of, with its indices and arguments.
fn recurrence_of<'s>(
    environment: &Environment,
    symbol: &'s Atom,
) -> Option<(Subject, Applied<'s>)> {
    let as_member = || {
        let (name, indices) = symbol.as_user_member()?;
        Some(Applied {
            name,
            indices,
            order: 0,
            arguments: &[],
            is_smooth: false,
        })
    };
    let member = symbol
        .as_applied()
        .or_else(as_member)
        .filter(|own| !own.is_smooth)?;
    let subject = match (environment.get(member.name), member.indices) {
        (Some(Value::Function(own)), []) if own.recursion().is_some() => {
            Subject::Function(own.clone())
        }
        _ => {
            let family = environment.families.get(member.name);
            Subject::Family(family.filter(|family| family.is_recurrence())?.clone())
        }
    };
    Some((subject, member))
}

impl Evaluator<'_> {
    pub fn is_member_of_recurrence(&self, symbol: &Atom) -> bool {
        recurrence_of(self.environment, symbol).is_some()
    }

    /// A member in `value` that varies with `symbol` and does not show it, as `y[n]` does with h
    /// after `y[n] = (1 + h)*y[n - 1]`.
    pub fn member_hiding(&self, value: &Value, symbol: &Atom) -> Option<Atom> {
        // Members of recurrences are independent unknowns to `solve` and `subs`.
        if recurrence_of(self.session, symbol).is_some() {
            return None;
        }
        let hides = |member: &Atom| match recurrence_of(self.session, member) {
            Some((Subject::Family(family), own)) => {
                self.session.may_hide_in_member(&family, own, symbol)
            }
            Some((Subject::Function(function), _)) => {
                self.session.may_hide_in_call(&function, symbol)
            }
            _ => false,
        };
        match value {
            Value::Formula(expr) | Value::Condition(expr) => {
                expr.symbols_at_any_depth().into_iter().find(hides)
            }
            Value::Items(_, items) if value.columns().is_none() => items
                .iter()
                .find_map(|item| self.member_hiding(item, symbol)),
            Value::Function(function) => self.member_hiding(function.formula().ok()?.1, symbol),
            _ => None,
        }
    }

    pub fn refuse_any_hidden(&self, value: &Value, symbols: &[Atom]) -> Result<()> {
        symbols
            .iter()
            .try_for_each(|symbol| self.refuse_hidden(value, symbol))
    }

    /// For a `symbol` that is about to be varied or replaced in `value`.
    pub fn refuse_hidden(&self, value: &Value, symbol: &Atom) -> Result<()> {
        if !self.session.has_recurrences() {
            return Ok(());
        }
        let Some(member) = self.member_hiding(value, symbol) else {
            return Ok(());
        };
        let indices = member.parts().iter().flat_map(Scalar::symbols).collect();
        let [member, symbol] = [&member, symbol].map(|own| brief_formula(&own.into()));
        let message = format!(
            "{member} varies with {symbol} through its recurrence, and has no formula in it"
        );
        let help = format!(
            "give the index a number first, or make {symbol} an argument, as in `y[n]({symbol}) = ...`"
        );
        let error = Error::new(message).of_kind(ErrorKind::Unsupported);
        Err(error.help(help).awaiting(indices))
    }

    /// Runs `value` at the member's arguments; for a derivative, at a variable that then takes them.
    fn at_arguments(
        &mut self,
        member: Applied<'_>,
        value: impl FnOnce(&mut Self, &[Scalar]) -> Result<Value>,
    ) -> Result<Expr> {
        let ([argument], 1..) = (member.arguments, member.order) else {
            return value(self, member.arguments)?.as_formula().cloned();
        };
        let variable = Atom::fresh_index(|symbol| member.to_atom().mentions(symbol));
        let formula = value(self, &[(&variable).into()])?;
        let derivative =
            formula
                .as_formula()?
                .derivative(&variable, member.order, self.region())?;
        Ok(derivative.at(&variable, &argument.into())?)
    }

    /// The formula with the value of each member that unfolds.
    pub fn with_members_unfolded(&mut self, expr: &Expr) -> Result<Expr> {
        let mut bindings = Bindings::new();
        for symbol in expr.symbols_at_any_depth() {
            let Some((subject, member)) = recurrence_of(self.environment, &symbol) else {
                continue;
            };
            let name = member.name;
            let value = match &subject {
                Subject::Family(family) if room_for(family, member.indices).is_some() => self
                    .at_arguments(member, |own, at| {
                        own.member_at(name, family, member.indices, at)
                    }),
                Subject::Function(function) if is_tested_at_numbers(function, member.arguments) => {
                    let values = |at: &[Scalar]| at.iter().map(Value::from).collect();
                    self.at_arguments(member, |own, at| {
                        own.recursive_call(name, function, values(at))
                    })
                }
                _ => continue,
            };
            bindings.insert(symbol.clone(), value?);
        }
        Ok(if bindings.is_empty() {
            expr.clone()
        } else {
            expr.substitute(&bindings)?
        })
    }

    /// The value with the definitions of the members that `source` lacked, as a closed form or a
    /// substitution may bring in `h[0]`.
    pub fn with_new_members_defined(&mut self, value: &Value, source: &Value) -> Result<Value> {
        if self.environment.families.is_empty() {
            return Ok(value.clone());
        }
        let mut bindings = Bindings::new();
        let symbols = &value.symbols() | &self.guard.symbols();
        for symbol in symbols.difference(&source.symbols()) {
            let Some((name, indices)) = symbol.as_user_member() else {
                continue;
            };
            let family = self.environment.families.get(name);
            if let Some(member) = family.and_then(|family| family.members.get(indices))
                && let Value::Formula(formula) = self.open(member)?
            {
                bindings.insert(symbol.clone(), formula);
            }
        }
        self.guard = self.guard.substitute(&bindings)?;
        self.substituted(value, &bindings)
    }

    /// What the rule of its recurrence says of a member.
    fn by_one_step(&mut self, symbol: &Atom) -> Result<Step> {
        let no_rule = || Error::new("this is no member of a recurrence");
        let (subject, member) = recurrence_of(self.environment, symbol).ok_or_else(no_rule)?;
        let (callable, exceptions) = match &subject {
            Subject::Family(family) => {
                let bases = bases(family, member.indices).into_iter();
                let rule = family
                    .rule
                    .as_ref()
                    .filter(|rule| rule.fit(member.indices).is_some());
                (
                    &rule.ok_or_else(no_rule)?.callable,
                    bases.map(|base| demanded(&base.0)).collect(),
                )
            }
            Subject::Function(function) => (function, Vec::new()),
            _ => return Err(no_rule()),
        };
        let own = Unfolding::new(member.name, subject.clone());
        let value = self.at_arguments(member, |evaluator, at| {
            let values = member
                .indices
                .iter()
                .chain(at)
                .map(Value::from)
                .collect_vec();
            evaluator.by_definition(callable, &values, own)
        })?;
        Ok(Step { value, exceptions })
    }
}

impl Definitions for Evaluator<'_> {
    fn is_open_member(&self, symbol: &Atom) -> bool {
        self.is_member_of_recurrence(symbol)
    }

    fn is_tied_by_rule(&self, symbol: &Atom) -> bool {
        let name = symbol.as_applied().map(|member| member.name);
        let name = name.or_else(|| Some(symbol.as_user_member()?.0));
        let family = name.and_then(|name| self.environment.families.get(name));
        let rule = family
            .filter(|family| !family.is_recurrence())
            .and_then(|family| family.rule.as_ref());
        rule.is_some_and(|rule| rule.callable.recursion().is_some())
    }

    fn counters(&self, member: &Atom) -> Vec<Scalar> {
        match recurrence_of(self.environment, member) {
            Some((Subject::Function(function), call)) => {
                let places = function
                    .recursion()
                    .into_iter()
                    .flat_map(|recursion| &recursion.tested);
                places
                    .filter_map(|&place| call.arguments.get(place).cloned())
                    .collect()
            }
            Some((_, member)) => member.indices.to_vec(),
            None => Vec::new(),
        }
    }

    fn unfolded(&self, expr: &Expr) -> algebra::Result<Expr> {
        let mut inner = self.nested(self.environment, self.source, self.assumptions);
        let unfolded = inner
            .with_members_unfolded(expr)
            .map_err(Error::into_cause)?;
        inner.guard.take(Proviso::is_tacit);
        let is_met = |proviso: &Proviso| self.assumptions.implies(&proviso.condition);
        match inner.guard.provisos().iter().all(is_met) {
            true => Ok(unfolded),
            false => Err(algebra::Error::unsupported(
                "a member has a value only under a condition",
            )),
        }
    }

    fn step(&self, member: &Atom) -> algebra::Result<Step> {
        let mut inner = self.nested(self.environment, self.source, self.assumptions);
        let mut step = inner.by_one_step(member).map_err(Error::into_cause)?;
        inner.guard.take(Proviso::is_tacit);
        step.exceptions.extend(
            inner
                .guard
                .into_iter()
                .map(|proviso| proviso.condition.negated()),
        );
        Ok(step)
    }

    fn hides(&self, expr: &Expr, symbol: &Atom) -> bool {
        self.member_hiding(&expr.clone().into(), symbol).is_some()
    }

    fn later_value(&self, symbol: &Atom) -> Option<Expr> {
        let name = symbol.name()?.as_user()?;
        let value = match symbol.parts() {
            [] => self.environment.get(name)?.clone(),
            [index] if !self.environment.families.contains_key(name) => {
                let place = usize::try_from(index.as_integer()?).ok()?;
                self.environment.get(name)?.members()?.get(place)?.clone()
            }
            indices => {
                let family = self.environment.families.get(name)?;
                if self.is_tied_by_rule(symbol) || family.has_schemes() {
                    return None;
                }
                let mut inner = self.nested(self.environment, self.source, self.assumptions);
                let values = indices.iter().map(Value::from).collect();
                match family.members.get(indices) {
                    Some(member) => inner.open(member).ok()?,
                    None => inner.by_rule(name, family, indices.to_vec(), values).ok()?,
                }
            }
        };
        let value = value.as_formula().ok()?;
        (!value.mentions(symbol)).then(|| value.clone())
    }

    fn defined_members(&self, is_wanted: &dyn Fn(&Atom, &Expr) -> bool) -> Guarded<Vec<Expr>> {
        let mut equations = Vec::new();
        let mut guard = Guard::default();
        let families = self.environment.families.iter();
        for (name, family) in families.filter(|(_, family)| family.rule.is_none()) {
            for (indices, stored) in &family.members {
                let member = Atom::indexed(name, indices.clone());
                // `h[0] = h[0] + 1` is about an earlier symbol, and is no equation.
                if let Value::Formula(value) = stored.ignoring_guard()
                    && !value.mentions(&member)
                    && is_wanted(&member, value)
                {
                    equations.push(Expr::equation((&member).into(), value.clone()));
                    guard.extend(stored.guard().clone());
                }
            }
        }
        Guarded::new(equations, guard)
    }
}
