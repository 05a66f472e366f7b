//! The one place that says `holds`.
//!
//! A claim comes with the guard of its values. It is decided for the values that meet that guard,
//! and each proviso that the assumptions do not imply is then either removed, by proving the claim
//! where the proviso is broken too, or stated with the verdict.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::{Assumptions, Claim, Definitions, Derivation, Domain, Failure, Outcome, Scope};
use crate::algebra::{Atom, Error, Result, Scalar, Signs, Substitution};
use crate::effort;
use crate::expr::{Expr, Guard, Guarded, Head, Proviso, Reason, fewest};

/// Steps for all the special cases of one claim, and how deeply they may nest.
const SPECIAL_CASES_BUDGET: u64 = 10_000_000;
const DEEPEST_SPECIAL_CASE: usize = 4;

pub enum Verdict {
    Holds(Proof),
    Fails(Box<Failure>),
    Undecided(Error),
}

/// That a claim is true at all values which meet the assumptions and the [conditions](Self::conditions),
/// and at which its sides are defined.
#[derive(Clone)]
pub struct Proof {
    scope: Scope,
    /// Conditions under which the sides are sure to be defined, with the assumptions beside them.
    existence: Vec<Expr>,
    assumptions: Arc<Assumptions>,
}

impl Proof {
    /// The only constructor.
    fn new(scope: Scope, existence: Vec<Expr>, assumptions: &Assumptions) -> Self {
        let conditions = fewest(assumptions.lacking(scope.conditions));
        Self {
            scope: Scope {
                conditions,
                ..scope
            },
            existence,
            assumptions: Arc::new(assumptions.clone()),
        }
    }

    /// Those that the proof needs beyond the assumptions.
    pub fn conditions(&self) -> &[Expr] {
        &self.scope.conditions
    }

    pub fn domain(&self) -> &Domain {
        &self.scope.domain
    }

    /// All that is said with the verdict: the conditions, and the common domain of sides that differ.
    pub fn stated(&self) -> Vec<Expr> {
        self.scope.stated()
    }

    /// The same as one formula; `None` if nothing is said.
    pub fn condition(&self) -> Option<Expr> {
        let stated = self.stated();
        (!stated.is_empty()).then(|| Expr::all(stated))
    }

    /// What [`condition`](Self::condition) asks beyond that the bounds and indices of `claim` are whole.
    pub fn condition_on_whole_indices(&self, claim: &Claim) -> Option<Expr> {
        let outline = claim.outline();
        let is_on_index = |condition: &Expr| {
            let symbol = condition.as_whole().map(Expr::as_symbol);
            symbol.is_some() && self.existence.contains(condition)
                || symbol
                    .flatten()
                    .is_some_and(|symbol| outline.has_in_index(symbol))
        };
        let mut stated = self.stated();
        stated.retain(|condition| !is_on_index(condition));
        (!stated.is_empty()).then(|| Expr::all(stated))
    }

    /// Whether the claim is defined, and so true, at all values that meet the assumptions. It is
    /// true only with proof.
    pub fn is_everywhere(&self) -> bool {
        let is_implied = |condition| self.assumptions.implies(condition);
        self.conditions().is_empty() && self.existence.iter().all(is_implied)
    }
}

/// A claim as it was typed, which can be evaluated again.
pub trait Statement {
    /// The claim under other assumptions, with `numbers` put in for symbols before anything is worked out.
    fn evaluate(&self, assumptions: &Assumptions, numbers: &Substitution)
    -> Result<Guarded<Claim>>;

    /// The symbols that may get such numbers: the free ones that nothing takes for its variable.
    fn parameters(&self) -> BTreeSet<Atom>;
}

#[derive(Clone, Copy)]
pub struct Gate<'a> {
    pub definitions: &'a dyn Definitions,
    /// `None` if only the claim's value is at hand, and not its text.
    pub statement: Option<&'a dyn Statement>,
    pub is_audited: bool,
}

impl Default for Gate<'_> {
    fn default() -> Self {
        Self {
            definitions: &(),
            statement: None,
            is_audited: true,
        }
    }
}

impl Gate<'_> {
    /// It is an error if the claim is about nothing: its sides are never defined together, or the
    /// assumptions exclude its guard.
    pub fn decide(&self, claim: &Guarded<Claim>, assumptions: &Assumptions) -> Result<Verdict> {
        let mut outcome = self.under_guard(claim, assumptions, DEEPEST_SPECIAL_CASE)?;
        if self.is_audited {
            outcome = self.audited(outcome, claim, assumptions);
        }
        Ok(match outcome {
            Outcome::Proved(scope) => Verdict::Holds(Proof::new(
                scope,
                self.existence(claim, assumptions),
                assumptions,
            )),
            Outcome::Fails(failure) => Verdict::Fails(failure),
            Outcome::Undecided(reason) => Verdict::Undecided(reason),
        })
    }

    /// The proof of a relation `left - right` with these signs, from a `derivation` that starts at that
    /// difference. There is none unless what is left is seen to have such a sign.
    pub fn conclude(
        &self,
        relation: &Guarded<Claim>,
        signs: Signs,
        derivation: &Derivation,
    ) -> Option<Proof> {
        let rest = derivation.rest();
        let sign = match rest.is_identically_zero() {
            true => Ordering::Equal,
            false => Some(rest.without_identities())
                .filter(Scalar::is_constant)?
                .sign()
                .ok()?,
        };
        let provisos = relation
            .guard()
            .provisos()
            .iter()
            .filter(|proviso| proviso.reason != Reason::Existence);
        let mut conditions = provisos
            .map(|proviso| proviso.condition.clone())
            .collect_vec();
        conditions.extend(derivation.conditions());
        let assumptions = &Assumptions::default();
        let scope = Scope {
            conditions,
            domain: Domain::Shared,
        };
        signs
            .contains(sign)
            .then(|| Proof::new(scope, self.existence(relation, assumptions), assumptions))
    }

    /// Conditions under which the claim is sure to be defined.
    fn existence(&self, claim: &Guarded<Claim>, assumptions: &Assumptions) -> Vec<Expr> {
        let outline = claim.ignoring_guard().outline();
        let provisos = claim
            .guard()
            .provisos()
            .iter()
            .filter(|proviso| is_for_existence(proviso));
        let mut conditions = outline.domain_conditions(&assumptions.region);
        conditions.extend(provisos.map(|proviso| proviso.condition.clone()));
        // Nothing says that a recurrence reaches a base case from every index.
        if !self.definitions.open_members(&outline).is_empty() {
            conditions.push(false.into());
        }
        conditions
    }

    /// The outcome with what is left of the guard. Special cases nest at most `depth` deep.
    pub(super) fn under_guard(
        &self,
        claim: &Guarded<Claim>,
        assumptions: &Assumptions,
        depth: usize,
    ) -> Result<Outcome> {
        let mut guard = assumptions.guard_about(claim, self.definitions);
        guard.extend(claim.guard().clone());
        let claim = claim.ignoring_guard();
        let mut searches = guard.take(Proviso::restricts_search);
        let assumed_range = searches.take(|proviso| {
            let is_implied = |condition| assumptions.implies(&condition);
            proviso.reason == Reason::Assumed && proviso.on_user_symbols().is_ok_and(is_implied)
        });
        guard.take(|proviso| assumptions.implies(&proviso.condition));
        guard.take(|proviso| {
            proviso.reason == Reason::Singular && is_in_domain(&proviso.condition, claim)
        });
        let outcome = self.with_provisos(claim, guard, assumptions, depth)?;
        Ok(match outcome {
            Outcome::Proved(mut scope) => {
                // `smooth` keeps to the assumptions by itself.
                let is_smooth = |part: &Claim| matches!(part, Claim::Smooth(..));
                if !claim.parts().iter().all(is_smooth) && !is_range_of(&assumed_range, assumptions)
                {
                    searches.extend(assumed_range);
                }
                let stated = searches
                    .into_iter()
                    .chain(assumptions.index_conditions(claim));
                scope
                    .conditions
                    .extend(stated.map(|proviso| proviso.condition));
                Outcome::Proved(scope)
            }
            Outcome::Fails(_) if !searches.is_empty() => Outcome::Undecided(Error::unsupported(
                "a search in it has left out the values at which a formula is not valid",
            )),
            outcome => outcome,
        })
    }

    fn with_provisos(
        &self,
        claim: &Claim,
        guard: Guard,
        assumptions: &Assumptions,
        depth: usize,
    ) -> Result<Outcome> {
        // Where a side has no value the claim is not false, so these need stating only if the proof
        // needs them. Wholeness is stated in any case beside a range, which would mislead without it.
        let has_range = guard
            .provisos()
            .iter()
            .any(|proviso| proviso.reason == Reason::SumRange && !is_for_existence(proviso));
        let mut needed = guard.clone();
        let spared = needed.take(|proviso| {
            is_for_existence(proviso) && !(has_range && proviso.reason == Reason::SumRange)
        });
        let mut outcome = self.by_tactics(claim, &*assumptions.with_met(&needed)?)?;
        if !spared.is_empty() && !matches!(outcome, Outcome::Proved(_)) {
            outcome = self.by_tactics(claim, &*assumptions.with_met(&guard)?)?;
            needed = guard;
        }
        if let Outcome::Fails(failure) = &outcome
            && !self.can_meet(&needed, &failure.values, assumptions)?
        {
            let reason =
                "it is false for general values, but none were found that meet their condition";
            return Ok(Outcome::Undecided(Error::unsupported(reason)));
        }
        if matches!(outcome, Outcome::Fails(_)) || needed.is_empty() {
            return Ok(outcome);
        }

        let mut stated = needed.take(|proviso| !has_special_case(proviso));
        let mut steps = SPECIAL_CASES_BUDGET;
        for proviso in needed {
            let special = || self.special_case(&proviso, &stated, assumptions, depth);
            let (special, used) = effort::metered(steps, special);
            steps -= used;
            match (special.ok().flatten(), &mut outcome) {
                (Some(Outcome::Fails(failure)), _) => return Ok(Outcome::Fails(failure)),
                (Some(Outcome::Proved(there)), Outcome::Proved(scope))
                    if there.conditions.is_empty() =>
                {
                    *scope = scope.clone().and(there);
                }
                _ => stated.extend([proviso]),
            }
        }
        if let Outcome::Proved(scope) = &mut outcome {
            scope
                .conditions
                .splice(..0, stated.into_iter().map(|proviso| proviso.condition));
        }
        Ok(outcome)
    }

    /// Whether the symbols that a counterexample leaves open can meet the conditions for general
    /// values. It is true only with proof.
    fn can_meet(
        &self,
        guard: &Guard,
        values: &Substitution,
        assumptions: &Assumptions,
    ) -> Result<bool> {
        let general = guard
            .clone()
            .take(|proviso| proviso.reason == Reason::GeneralValues);
        let mut open = general.symbols();
        open.retain(|symbol| !values.contains_key(symbol));
        Ok(open.is_empty()
            || self
                .witness(values, open, &*assumptions.with_met(&general)?)
                .is_some())
    }

    /// The outcome for the statement, worked out anew where `proviso` is broken and the `stated`
    /// ones are met. A counterexample there counts only for an integral.
    fn special_case(
        &self,
        proviso: &Proviso,
        stated: &Guard,
        assumptions: &Assumptions,
        depth: usize,
    ) -> Option<Outcome> {
        let statement = self.statement.filter(|_| depth > 0)?;
        let case = assumptions
            .with_met(stated)
            .ok()?
            .with(&proviso.condition.negated())
            .ok()?;
        let claim = statement.evaluate(&case, &Substitution::new()).ok()?;
        match self.under_guard(&claim, &case, depth - 1).ok()? {
            Outcome::Fails(mut failure) if proviso.reason == Reason::Integral => {
                failure.values =
                    self.witness(&failure.values, proviso.condition.symbols(), &case)?;
                Some(Outcome::Fails(failure))
            }
            Outcome::Fails(_) => None,
            outcome => Some(outcome),
        }
    }

    fn by_tactics(&self, claim: &Claim, assumptions: &Assumptions) -> Result<Outcome> {
        claim.decide_by(|part| self.definitions.decide(part, assumptions))
    }

    /// Whether the assumptions can be met at these values. It is true only with proof.
    pub fn admits(&self, values: &Substitution, assumptions: &Assumptions) -> bool {
        self.witness(values, BTreeSet::new(), assumptions).is_some()
    }

    /// The `values`, and values for the `others`, that provably meet the assumptions. They are a
    /// counterexample to the claim that some symbol differs from its value.
    pub(super) fn witness(
        &self,
        values: &Substitution,
        mut others: BTreeSet<Atom>,
        assumptions: &Assumptions,
    ) -> Option<Substitution> {
        others.extend(values.keys().cloned());
        let differs = |symbol: &Atom| {
            let value = values.get(symbol).map_or(symbol.into(), Expr::from);
            Expr::relation(symbol.into(), Signs::NON_ZERO, value)
        };
        let claim = Claim::Condition(Expr::any(others.iter().map(differs).collect()));
        match self.by_tactics(&claim, assumptions).ok()? {
            Outcome::Fails(failure) => Some(failure.values),
            _ => None,
        }
    }
}

/// Whether a search that has kept to `range`, which the assumptions imply, has looked at no other values.
fn is_range_of(range: &Guard, assumptions: &Assumptions) -> bool {
    if range.is_empty() {
        return true;
    }
    let conditions = range.provisos().iter().flat_map(Proviso::on_user_symbols);
    let range = Expr::all(conditions.collect());
    let premises = assumptions.about(&mut range.symbols());
    let searched = Assumptions::default().with(&range);
    searched.is_ok_and(|searched| {
        premises
            .conditions()
            .iter()
            .all(|own| searched.implies(own))
    })
}

/// Whether an alternative of `condition` is met wherever the claim is defined. It is true only with proof.
fn is_in_domain(condition: &Expr, claim: &Claim) -> bool {
    let outline = claim.outline();
    let mut divisors = outline.divisors();
    divisors.extend(
        outline
            .radicands_of_divisors()
            .iter()
            .map(Scalar::numerator),
    );
    let is_divisor = |way: &Expr| match way.as_relation() {
        Ok(Some((value, Signs::NON_ZERO))) => {
            value.numerator().without_factors_of(&divisors).is_number()
        }
        _ => false,
    };
    condition.spread(&Head::Or).iter().any(is_divisor)
}

/// Whether the value does not exist where the proviso is broken, as a sum to n = 1/2 does not.
fn is_for_existence(proviso: &Proviso) -> bool {
    matches!(
        proviso.reason,
        Reason::Existence | Reason::Pole | Reason::Gap
    ) || proviso.condition.as_whole().is_some()
}

/// Whether the statement may have a value of its own where the proviso is broken. A claim about a
/// sum is not taken to be about its empty ranges.
fn has_special_case(proviso: &Proviso) -> bool {
    matches!(
        proviso.reason,
        Reason::GeneralValues
            | Reason::Integral
            | Reason::ListLength
            | Reason::Form
            | Reason::Singular
            | Reason::Assumed
    )
}
