//! A claim at given values of its symbols.

use super::Assumptions;
use crate::algebra::{Atom, Region, Result, Scalar, Substitution};
use crate::effort;
use crate::expr::{Bindings, Expr};

/// Steps for one evaluation: this many for each node of the claim, and for a thousand more.
const SAMPLE_BUDGET: u64 = 3000;

pub fn sample_budget(condition: &Expr) -> u64 {
    SAMPLE_BUDGET * (condition.size() as u64 + 1000)
}

pub fn bindings(values: &Substitution) -> Bindings {
    values
        .iter()
        .map(|(symbol, value)| (symbol.clone(), value.into()))
        .collect()
}

/// The same, in which a member also has its value at the numbers for its indices: `h[2]` beside
/// `h[i]` and `i = 2`.
pub fn placed_bindings(values: &Substitution) -> Bindings {
    let mut all = bindings(values);
    for (member, value) in values
        .iter()
        .filter(|(symbol, _)| symbol.as_member().is_some())
    {
        let indices = member.parts().iter().map(|index| index.substitute(values));
        if let (Some(name), Ok(indices)) = (member.name(), indices.collect()) {
            all.entry(Atom::named(name.clone(), indices))
                .or_insert(value.into());
        }
    }
    all
}

/// The truth of a condition at given values; `None` if it is undefined there or cannot be told.
pub fn truth_at(condition: &Expr, values: &Substitution) -> Option<bool> {
    let bindings = bindings(values);
    let truth = || condition.substitute(&bindings)?.truth(&Region::default());
    // With no symbols this is the claim itself, not one sample of many.
    let outcome = if values.is_empty() {
        effort::attempt(truth)
    } else {
        effort::within(sample_budget(condition), truth)
    };
    outcome.ok()?.ok()
}

/// False if a variant of a claim is false or undefined where the claim was. Symbols that only the
/// variant has get values too, unless something is assumed of them.
pub fn may_be_true_at(condition: &Expr, values: &Substitution, assumptions: &Assumptions) -> bool {
    let completed = || -> Result<(Expr, Substitution)> {
        // Indices come first, so that `a[n]` and the `a[2]` of a sum are one symbol.
        let mut plain = values.clone();
        plain.retain(|symbol, _| symbol.as_member().is_none());
        let condition = condition.substitute(&bindings(&plain))?;
        let mut all = Substitution::new();
        for (symbol, value) in values {
            let member = Scalar::from(symbol).substitute(&plain)?;
            all.extend(
                member
                    .as_atom()
                    .map(|member| (member.clone(), value.clone())),
            );
        }
        for (symbol, k) in condition.symbols().into_iter().zip(1i64..) {
            if !assumptions.speak_of(&symbol) {
                all.entry(symbol).or_insert((3 + 2 * k * k).into());
            }
        }
        Ok((condition, all))
    };
    completed().is_ok_and(|(condition, values)| {
        let is_open = || {
            condition
                .symbols()
                .iter()
                .any(|own| !values.contains_key(own))
        };
        truth_at(&condition, &values).unwrap_or_else(is_open)
    })
}
