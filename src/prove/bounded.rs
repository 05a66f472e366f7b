//! Claims about elementary functions of one variable on a bounded domain, decided by enclosures.

use itertools::Itertools;

use super::gaps::{domain_condition, where_true};
use super::values::truth_at;
use super::{Assumptions, Domain, Evidence, Outcome};
use crate::algebra::{Atom, Region, Result, Scalar, Substitution};
use crate::effort;
use crate::expr::convert::to_piecewise::{ToPiecewise, Truth};
use crate::expr::{Expr, Head, narrower};
use crate::piecewise::Window;

/// Steps after which enclosures are tried on a claim that suits them.
const EXACT_BUDGET: u64 = 500_000;

/// The verdict of the `exact` methods, or where they have none, that of enclosures.
pub fn after(
    exact: impl Fn() -> Result<Outcome>,
    claim: &Expr,
    assumptions: &Assumptions,
) -> Result<Outcome> {
    let outcome = if is_spline_against_function(claim) {
        match effort::within(EXACT_BUDGET, &exact) {
            Ok(outcome) => outcome,
            Err(_) => match decide(claim, assumptions) {
                Some(verdict @ (Outcome::Proved(_) | Outcome::Fails(_))) => return Ok(verdict),
                _ => exact(),
            },
        }
    } else {
        exact()
    };
    Ok(match outcome? {
        open @ Outcome::Undecided(_) => decide(claim, assumptions).unwrap_or(open),
        verdict => verdict,
    })
}

/// On such a claim the exact methods may split cases for long, and seldom succeed.
fn is_spline_against_function(claim: &Expr) -> bool {
    let mut has_function = false;
    claim.walk(&mut |node| {
        let is_call = matches!(node.head(), Head::Call(function) if function.is_elementary());
        has_function |= is_call && !node.is_constant();
        !node.is_constant()
    });
    claim.traits().piecewise
        && (has_function || claim.mixes_radicals())
        && claim.symbols().len() == 1
}

/// `None` if the claim is not of this kind, or if its refutation cannot be confirmed.
fn decide(claim: &Expr, assumptions: &Assumptions) -> Option<Outcome> {
    let variable = claim.symbols().into_iter().exactly_one().ok()?;
    let claim = &claim.exact().ok()?;
    let premises = assumptions.only_about(&variable);
    let assumed = assumed_window(&premises, &variable);
    let range = claim.bounded_range(&variable, &assumed)?;
    let is_cut = assumed != range.clone().map(Some);
    let (truth, has_holes) = match truth_on(claim, premises, &variable, range) {
        Ok(found) => found,
        Err(error) => {
            return error
                .is_lack_of_method()
                .then_some(Outcome::Undecided(error));
        }
    };
    if truth.values().contains(&Some(false)) {
        return refutation(claim, &truth, &variable, assumptions);
    }
    truth.values().contains(&Some(true)).then(|| {
        let common = || domain_condition(&where_true(&truth, &variable));
        Outcome::proved(if is_cut || has_holes {
            Domain::Where(common())
        } else {
            Domain::Shared
        })
    })
}

/// A window that holds all values which meet the premises.
fn assumed_window(premises: &[Expr], variable: &Atom) -> Window {
    let region = Region::default();
    let extents = premises.iter().filter_map(|premise| {
        where_true(
            &ToPiecewise::strict(variable, &region).truth(premise).ok()?,
            variable,
        )
        .extent()
    });
    extents.fold([None, None], |window, extent| {
        narrower(window.clone(), extent).unwrap_or(window)
    })
}

/// The truth of the claim where the premises are met, and whether it is undefined at some such place.
fn truth_on(
    claim: &Expr,
    premises: Vec<Expr>,
    variable: &Atom,
    range: [Scalar; 2],
) -> Result<(Truth, bool)> {
    let region = Region::default().with_enclosures();
    let line = ToPiecewise::strict(variable, &region).within(range.map(Some));
    let both = line
        .truth(&Expr::all(premises))?
        .zip(&line.truth(claim)?, &region)?;
    let has_holes = both.values().contains(&(Some(true), None));
    Ok((
        both.map(|(is_met, truth)| truth.filter(|_| *is_met == Some(true))),
        has_holes,
    ))
}

/// A value at which the claim, evaluated as written, is false. A plain fraction is preferred.
fn refutation(
    claim: &Expr,
    truth: &Truth,
    variable: &Atom,
    assumptions: &Assumptions,
) -> Option<Outcome> {
    let premises = assumptions.about(&mut claim.symbols());
    let cells = truth
        .iter()
        .filter(|(_, truth)| **truth == Some(false))
        .map(|(cell, _)| cell);
    let points = cells
        .sorted_by_key(|cell| cell.is_point())
        .filter_map(|cell| {
            let [low, high] = truth.ends(cell);
            let inside = || Scalar::rational_between(low, high).ok().map(Scalar::from);
            truth.point(cell).cloned().or_else(inside)
        });
    let values = points
        .map(|point| Substitution::from([(variable.clone(), point)]))
        .find(|values| premises.are_met(values) && truth_at(claim, values) == Some(false))?;
    Some(Outcome::fails(values, Evidence::Condition(claim.clone())))
}
