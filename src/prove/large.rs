//! Relations between large splines, decided from enclosures.

use std::cmp::Ordering;
use std::ops::Bound;
use std::sync::Arc;

use itertools::Itertools;

use super::values::bindings;
use super::{Assumptions, Domain, Evidence, Outcome};
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs, Substitution};
use crate::estimate;
use crate::expr::{Expr, Head};
use crate::spline::Spline;
use crate::univariate::EVERYWHERE;

/// A counterexample is the place of the extreme, to the fewest of these digits that serve.
const DIGITS: [u32; 8] = [2, 4, 6, 9, 12, 16, 24, 60];
/// Up to this many pieces the exact prover is quick, and gives a fuller account than signs do.
const MANY_PIECES: usize = 1000;

/// `None` if the claim needs the exact splines.
pub(super) fn decide(claim: &Expr, assumptions: &Assumptions) -> Option<Result<Outcome>> {
    if claim.is_constant() {
        let verdict = |is_true| match is_true {
            true => Outcome::proved(Domain::Shared),
            false => fails_at(claim, Substitution::new()),
        };
        return Some(claim.truth(&Region::default()).map(verdict));
    }
    let variable = claim.only_symbol()?;
    if assumptions.speak_of(&variable) || estimate::has_steps(claim) {
        return None;
    }
    let outcome = by_extremes(claim, &variable).or_else(|| by_signs(claim, &variable));
    outcome.map(Ok)
}

fn fails_at(claim: &Expr, values: Substitution) -> Outcome {
    Outcome::fails(values, Evidence::Condition(claim.clone()))
}

/// For any relation. It has to find every place at which the sides meet, so it costs more.
fn by_signs(claim: &Expr, variable: &Atom) -> Option<Outcome> {
    claim.links().exactly_one().ok()?;
    let splines = claim.pending_splines().into_iter();
    splines
        .map(Spline::piece_count)
        .find(|count| *count > MANY_PIECES)?;
    // An identity is a tie on every piece, so enclosures can only refute an equation.
    if claim.as_equation().is_some() {
        let [Some(start), Some(end)] = estimate::domain(claim, variable) else {
            return None;
        };
        let place = &start + (end - &start) * Scalar::ratio(382, 1000);
        return Some(fails_at(
            claim,
            counterexample(claim, variable, &(&place).into())?,
        ));
    }
    let exceptions = estimate::where_true(&claim.negated(), variable, &EVERYWHERE)?.ok()?;
    if let Some(first) = exceptions.first() {
        let values = counterexample(claim, variable, &first.sample())?;
        return Some(fails_at(claim, values));
    }
    let has_breaks = !estimate::has_continuous_splines(claim);
    Some(Outcome::proved(match has_breaks || claim.traits().poles {
        true => Domain::WhereDefined,
        false => common_domain(claim, variable),
    }))
}

/// For an inequality between continuous functions.
fn by_extremes(claim: &Expr, variable: &Atom) -> Option<Outcome> {
    let (left, signs, right) = claim.links().next()?;
    let (low, high) = match signs {
        Signs::NEGATIVE | Signs::NON_POSITIVE => (left, right),
        Signs::POSITIVE | Signs::NON_NEGATIVE => (right, left),
        _ => return None,
    };
    // Each of these must stay below 0.
    let excesses = match (low.head(), low.operands()) {
        (Head::Call(Function::Abs), [inner]) => vec![inner - high, -inner - high],
        _ => vec![low - high],
    };
    let mut is_proved = true;
    for excess in &excesses {
        let window = [None, None];
        let elementary = || {
            // A tie is left to the exact methods of the prover.
            let tie = Arc::new(|| Err(Error::unsupported("the bound may be met exactly")));
            estimate::elementary_extreme(excess, variable, Ordering::Greater, &window, tie)
        };
        let candidates = match estimate::candidates(excess, variable, &window) {
            Some(candidates) => candidates.ok()?,
            None => vec![elementary()?],
        };
        for candidate in candidates {
            let sign = candidate.value.sign().ok()?;
            if sign.is_gt() || sign.is_eq() && !signs.contains(Ordering::Equal) {
                is_proved = false;
                if let Some(values) = counterexample(claim, variable, &candidate.place) {
                    return Some(fails_at(claim, values));
                }
            }
        }
    }
    is_proved.then(|| Outcome::proved(common_domain(claim, variable)))
}

fn counterexample(claim: &Expr, variable: &Atom, place: &Expr) -> Option<Substitution> {
    let rounded = DIGITS
        .into_iter()
        .filter_map(|digits| place.to_decimal(digits).ok());
    rounded
        .chain(Some(place.clone()).filter(|place| !place.is_pending()))
        .find_map(|point| {
            let values = Substitution::from([(variable.clone(), point.formula().ok()?)]);
            let there = claim.substitute(&bindings(&values)).ok()?;
            let is_true = there.truth(&Region::default()).ok()?;
            (!is_true).then_some(values)
        })
}

fn common_domain(claim: &Expr, variable: &Atom) -> Domain {
    let domain = |expr: &Expr| estimate::domain(expr, variable);
    if domain(&claim.operands()[0]) == domain(&claim.operands()[1]) {
        return Domain::Shared;
    }
    let [start, end] = domain(claim);
    let [start, end] =
        [&start, &end].map(|end| end.as_ref().map_or(Bound::Unbounded, Bound::Included));
    Domain::Where(Expr::in_range(&variable.into(), start, end))
}
