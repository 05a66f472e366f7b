//! Claims about sums and products with symbolic bounds. They are proved term by term or in a normal
//! form, and refuted by writing the terms out for small bounds.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::telescope::without_sums;
use super::universal::bearing_on;
use super::values::bindings;
use super::{Assumptions, Claim, Domain, Outcome, Scope, equivalent, search, termwise};
use crate::algebra::{Atom, Error, Result, Scalar, Signs, Substitution};
use crate::effort;
use crate::expr::{Expr, Guard, Head, Reason, fewest};

/// Steps for each method, and for each instance.
const BUDGET: u64 = 3_000_000;

/// Whether the claim or an assumption has such a sum.
pub fn applies(claim: &Claim, assumptions: &Assumptions) -> bool {
    let mut all = claim.formulas().iter().chain(assumptions.conditions());
    !claim.formulas().is_empty() && all.any(|expr| expr.traits().binders)
}

/// The prover that takes each sum for an unknown.
fn plainly(claim: &Claim, assumptions: &Assumptions) -> Result<Outcome> {
    match claim {
        Claim::Equivalent(equations) => equivalent::decide(equations, assumptions),
        _ => search::decide(&claim.formulas()[0].exact()?, assumptions),
    }
}

pub fn decide(claim: &Claim, assumptions: &Assumptions) -> Result<Outcome> {
    let own = claim
        .formulas()
        .iter()
        .flat_map(Expr::binders)
        .collect_vec();
    let assumed = assumptions.conditions().iter().flat_map(Expr::binders);
    let binders = own.iter().copied().chain(assumed).collect_vec();
    let bounds = binders.iter().flat_map(|binder| [binder.low, binder.high]);
    let bounds = bounds.filter(|bound| !bound.is_constant()).cloned();
    let bounds = bounds.unique().collect_vec();
    let whole = assumptions.with_whole(&bounds);
    let for_whole = |conditions: &[Expr]| {
        let mut guard = Guard::default();
        bounds
            .iter()
            .for_each(|bound| guard.require(bound.being_whole(), &Reason::SumRange));
        let wholeness = assumptions.lacking(guard.into_iter().map(|proviso| proviso.condition));
        [&wholeness, conditions].concat()
    };
    let domain = match claim.formulas().iter().any(has_singular_part) {
        true => Domain::WhereDefined,
        false => Domain::Shared,
    };
    // Such a sum has no value from some bound on, so a proof might be about nothing.
    let vanishing = own
        .iter()
        .filter(|binder| binder.low.is_constant())
        .find_map(|binder| binder.vanishing_divisor(&whole.region));
    if !own.is_empty() && vanishing.is_none() && is_proved(claim, &whole) {
        // A sum has no value at a bound that is not whole, but a claim may, if it can do without the sum.
        let conditions = if claim.formulas().iter().any(has_optional_part) {
            for_whole(&[])
        } else {
            Vec::new()
        };
        return Ok(Outcome::Proved(Scope { conditions, domain }));
    }

    let counts = own
        .iter()
        .map(|binder| Ok(binder.high.formula()? - binder.low.formula()? + Scalar::ONE));
    let mut counts: Vec<_> = counts.collect::<Result<_>>()?;
    let conditions = missing_for_counts(&counts, &whole);
    let extended = |conditions: &[Expr]| whole.with(&Expr::all(conditions.to_vec())).ok();
    // Where the user has bounded a symbol, an empty range counts as well. Any other counts from 0.
    let symbols: BTreeSet<_> = bounds.iter().flat_map(Expr::symbols).collect();
    let is_free = |symbol: &Atom| !assumptions.bounds(symbol);
    counts.retain(|count| count.symbols().iter().any(is_free));
    counts.extend(
        symbols
            .iter()
            .filter(|symbol| is_free(symbol))
            .map(Scalar::from),
    );
    let implicit = missing_for_counts(&counts, &whole);
    let usual = extended(&implicit).unwrap_or_else(|| whole.clone());
    if let Some(failure) = refutation(claim, &symbols, &usual) {
        return Ok(failure);
    }
    if let Some(divisor) = vanishing {
        let reason = Error::unsupported("a term divides by {}, which may be zero in its range");
        return Ok(Outcome::Undecided(reason.with([&divisor])));
    }
    let suffices = |conditions: &&Vec<Expr>| {
        !conditions.is_empty() && extended(conditions).is_some_and(|valid| is_proved(claim, &valid))
    };
    if let Some(needed) = [&conditions, &implicit].into_iter().dedup().find(suffices) {
        return Ok(Outcome::proved_for(for_whole(needed)));
    }

    Ok(match unless_summed(plainly(claim, &usual)?, assumptions) {
        Outcome::Proved(_) if !implicit.is_empty() => Outcome::proved_for(for_whole(&implicit)),
        Outcome::Proved(_) if claim.formulas().iter().any(has_optional_part) => {
            Outcome::proved_for(for_whole(&[]))
        }
        Outcome::Undecided(_) if !own.is_empty() => undecided(),
        verdict => verdict,
    })
}

/// The outcome, unless it is a counterexample in members that an assumed sum runs over, or that
/// `for all` ties to those. Values for single members say nothing of the sum.
pub fn unless_summed(outcome: Outcome, assumptions: &Assumptions) -> Outcome {
    let Outcome::Fails(failure) = &outcome else {
        return outcome;
    };
    let universals = assumptions.universals().iter().map(|all| &all.condition);
    let assumed = assumptions.conditions().iter().chain(universals);
    let summed: BTreeSet<_> = assumed.flat_map(Expr::bound_families).collect();
    let universals = bearing_on(assumptions.universals(), failure.values.keys());
    let tied = universals.into_iter().flat_map(|all| &all.pattern.members);
    match failure
        .values
        .keys()
        .chain(tied)
        .any(|symbol| symbol.is_in_any_of(&summed))
    {
        true => undecided(),
        false => outcome,
    }
}

fn undecided() -> Outcome {
    Outcome::Undecided(Error::unsupported(
        "it is neither proved for all bounds of the sums, nor false for the small ones tried",
    ))
}

fn has_singular_part(expr: &Expr) -> bool {
    let mut found = expr.traits().gaps;
    expr.walk(&mut |node| {
        found |= node.as_power().1 < 0;
        !found && !node.is_constant()
    });
    found
}

/// Whether some sum in it is in a branch or an alternative, and so is not always evaluated.
fn has_optional_part(expr: &Expr) -> bool {
    expr.contains(&|node| {
        node.traits().binders && matches!(node.head(), Head::Piecewise | Head::Or | Head::And)
    })
}

/// True only with proof, which adds no condition on the bounds.
pub fn is_proved(claim: &Claim, assumptions: &Assumptions) -> bool {
    let succeeds =
        |method: &dyn Fn() -> Result<bool>| matches!(effort::within(BUDGET, method), Ok(Ok(true)));
    let holds = |claim: &Claim| Ok(matches!(plainly(claim, assumptions)?, Outcome::Proved(_)));
    if !claim.formulas().iter().any(|expr| expr.traits().binders) {
        return succeeds(&|| holds(claim));
    }
    let links = claim
        .formulas()
        .iter()
        .map(|expr| expr.links().exactly_one().ok());
    let Some(links) = links.collect::<Option<Vec<_>>>() else {
        return false;
    };
    let in_normal_form = || {
        let gaps = links
            .iter()
            .map(|(left, _, right)| Ok(left.formula()? - right.formula()?));
        let gaps = without_sums(&gaps.collect::<Result<Vec<_>>>()?, assumptions)?;
        let relation = |k: usize| Expr::relation(gaps[k].clone(), links[k].1, 0.into());
        holds(&match claim {
            Claim::Equivalent(_) => Claim::Equivalent([relation(0), relation(1)]),
            _ => Claim::Condition(relation(0)),
        })
    };
    let term_by_term = || match links[..] {
        [(left, signs, right)] => termwise::proves(&(left - right), signs, assumptions),
        _ => Ok(false),
    };
    succeeds(&in_normal_form) || succeeds(&term_by_term)
}

/// The first failure among the instances with small whole values for `symbols`.
fn refutation(
    claim: &Claim,
    symbols: &BTreeSet<Atom>,
    assumptions: &Assumptions,
) -> Option<Outcome> {
    let instance = |values: Substitution| -> Result<Outcome> {
        let bindings = bindings(&values);
        let mut there = assumptions.at(&values)?;
        for condition in assumptions.conditions() {
            if condition.traits().binders {
                there = there.with(&condition.substitute(&bindings)?)?;
            }
        }
        let written_out = claim.try_map(&mut |expr| expr.substitute(&bindings))?;
        let mut verdict = plainly(&written_out, &there)?;
        if let Outcome::Fails(failure) = &mut verdict {
            failure.values.extend(values);
        }
        Ok(verdict)
    };
    let instances = assumptions.small_values(symbols).into_iter();
    instances
        .filter_map(|values| effort::within(BUDGET, || instance(values)).ok()?.ok())
        .find(|verdict| matches!(verdict, Outcome::Fails(_)))
}

/// The fewest conditions that are needed beside the assumptions to make no count negative.
fn missing_for_counts(counts: &[Scalar], assumptions: &Assumptions) -> Vec<Expr> {
    let is_open = |count: &&Scalar| {
        !assumptions
            .region
            .signs(count)
            .is_within(Signs::NON_NEGATIVE)
    };
    let condition = |count| Expr::from_sign(count, Signs::NON_NEGATIVE);
    fewest(counts.iter().filter(is_open).map(condition))
}
