//! Members of recurrences that stand as symbols in a formula: finding, unfolding and stepping them.

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::recurrence::{Subject, Unfolding, bases, demanded, is_tested_at_numbers, room_for};
use crate::algebra::{Applied, Atom, Scalar};
use crate::expr::{Bindings, Expr};
use crate::lang::error::{Error, ErrorKind, Result};
use crate::lang::value::Value;
use crate::lang::value::environment::Environment;
use crate::print::brief_formula;

/// One general step of a recurrence.
pub struct Step {
    pub value: Expr,
    /// The base cases, to which the step does not apply.
    pub exceptions: Vec<Expr>,
}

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

/// Each symbol of a formula, also under a sum and inside an index.
fn all_symbols(expr: &Expr) -> Vec<Atom> {
    fn collect(symbol: &Atom, symbols: &mut Vec<Atom>) {
        symbols.push(symbol.clone());
        let inner = symbol.parts().iter().flat_map(Scalar::symbols);
        inner.for_each(|inner| collect(&inner, symbols));
    }
    let mut symbols = Vec::new();
    expr.walk(&mut |node| {
        if let Some(own) = node.as_symbol() {
            collect(own, &mut symbols);
        }
        !node.is_constant()
    });
    symbols
}

impl Evaluator<'_> {
    /// The members of recurrences that are still symbols in a formula, also under a sum.
    pub fn open_members(&self, expr: &Expr) -> Vec<Atom> {
        let mut symbols = all_symbols(expr);
        symbols.retain(|symbol| recurrence_of(self.environment, symbol).is_some());
        symbols.into_iter().sorted().dedup().collect()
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
                all_symbols(expr).into_iter().sorted().dedup().find(hides)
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
        for symbol in self.open_members(expr) {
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

    /// What the rule of its recurrence says of a member.
    pub fn step(&mut self, symbol: &Atom) -> Result<Step> {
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
