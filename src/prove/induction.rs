//! Claims about members of recurrences. Such members are not free symbols: a claim is refuted only
//! where they unfold, and proved by taking steps, or by induction.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::universal::bearing_on;
use super::{Assumptions, Claim, Definitions, Outcome, bindings};
use crate::algebra::{Atom, Error, Result, Scalar, Signs, Substitution};
use crate::effort;
use crate::expr::{Bindings, Expr};

/// Steps for each instance and each attempt at a proof.
const BUDGET: u64 = 5_000_000;
const MOST_STEPS: usize = 4;
/// How many earlier cases an induction may rest on.
const LONGEST_HYPOTHESIS: i64 = 3;
/// How many cases before its step an induction may check one by one.
const MOST_BASE_CASES: i64 = 6;

fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Option<T> {
    effort::within(BUDGET, work).ok()?.ok()
}

fn is_proved(claim: &Claim, assumptions: &Assumptions) -> bool {
    attempt(|| claim.decide(assumptions)).is_some_and(|outcome| outcome.is_proof())
}

fn substituted(claim: &Claim, bindings: &Bindings) -> Result<Claim> {
    claim.try_map(&mut |expr| expr.substitute(bindings))
}

fn undecided() -> Outcome {
    Outcome::Undecided(Error::unsupported(
        "it is not proved from the recurrence, nor false at the small indices tried",
    ))
}

/// The outcome for one part of a claim, in which or in whose assumptions there may be such members.
pub(super) fn decide(
    claim: &Claim,
    assumptions: &Assumptions,
    definitions: &dyn Definitions,
) -> Result<Outcome> {
    let induction = Induction { definitions };
    let members = induction.members_in(claim);
    if !members.is_empty() {
        return Ok(induction
            .refutation(claim, assumptions)
            .unwrap_or_else(|| induction.proof(claim, &members, assumptions)));
    }
    Ok(match claim.decide(assumptions)? {
        // It has taken the members in the assumptions for free symbols, which only a proof may do.
        Outcome::Fails(_) if !induction.assumed_members(claim, assumptions).is_empty() => induction
            .refutation(claim, assumptions)
            .unwrap_or_else(undecided),
        outcome => outcome,
    })
}

impl dyn Definitions + '_ {
    /// The claim at these values, with the members that then unfold worked out.
    pub fn unfolded_at(&self, claim: &Claim, values: &Substitution) -> Result<Claim> {
        let bindings = bindings(values);
        let unfolded = substituted(claim, &bindings)?.try_map(&mut |expr| self.unfolded(expr))?;
        // The rule may bring the same symbols in again.
        substituted(&unfolded, &bindings)
    }
}

struct Induction<'a> {
    definitions: &'a dyn Definitions,
}

impl Induction<'_> {
    fn open_members(&self, expr: &Expr) -> Vec<Atom> {
        self.definitions.open_members(expr)
    }

    fn members_in(&self, claim: &Claim) -> Vec<Atom> {
        self.open_members(&claim.outline())
    }

    /// The members in the assumptions that bear on the claim.
    fn assumed_members(&self, claim: &Claim, assumptions: &Assumptions) -> Vec<Atom> {
        let mut symbols = claim.outline().symbols_at_any_depth();
        let mut conditions = assumptions.about(&mut symbols).conditions().to_vec();
        let universals = bearing_on(assumptions.universals(), &symbols);
        conditions.extend(
            universals
                .iter()
                .map(|universal| universal.condition.clone()),
        );
        self.open_members(&Expr::all(conditions))
    }

    /// The symbols in `outline` that must be numbers for the members to unfold.
    fn indices_in(&self, outline: &Expr, members: &[Atom]) -> BTreeSet<Atom> {
        let counters = members
            .iter()
            .flat_map(|member| self.definitions.counters(member));
        let mut indices: BTreeSet<_> = counters.flat_map(|counter| counter.symbols()).collect();
        for binder in outline.binders() {
            indices.extend(
                [binder.low, binder.high]
                    .into_iter()
                    .flat_map(Expr::symbols),
            );
        }
        indices.retain(|index| outline.mentions(index));
        indices
    }

    /// A counterexample at small indices, where the members unfold.
    fn refutation(&self, claim: &Claim, assumptions: &Assumptions) -> Option<Outcome> {
        let mut indices = self.indices_in(&claim.outline(), &self.members_in(claim));
        let assumed = self.assumed_members(claim, assumptions);
        let outline = Expr::all(assumed.iter().map(Expr::from).collect());
        indices.extend(self.indices_in(&outline, &assumed));
        let whole = assumptions.with_whole(&indices.iter().map(Expr::from).collect_vec());
        let instances = whole.small_values(&indices).into_iter();
        instances
            .filter_map(|values| attempt(|| self.instance(claim, &values, &whole)))
            .find(|outcome| matches!(outcome, Outcome::Fails(_)))
    }

    /// A proof by steps or by induction, for whole indices.
    fn proof(&self, claim: &Claim, members: &[Atom], assumptions: &Assumptions) -> Outcome {
        let proved = |indices: &BTreeSet<Atom>, by: &dyn Fn(&Assumptions) -> Option<Vec<Expr>>| {
            let indices = indices.iter().map(Expr::from).collect_vec();
            let conditions = by(&assumptions.with_whole(&indices))?;
            let wholeness = assumptions.lacking(indices.iter().map(Expr::being_whole));
            Some(Outcome::proved_for([wholeness, conditions].concat()))
        };
        let by_steps = |assumptions: &Assumptions| self.by_steps_alone(claim, assumptions);
        let indices = self.indices_in(&claim.outline(), members);
        let by_induction = |assumptions: &Assumptions| {
            let index = indices.iter().exactly_one().ok()?;
            attempt(|| self.by_induction(claim, index, assumptions))?
        };
        // The argument of a function, unlike an index, need not be whole.
        let is_of_family = |member: &&Atom| {
            member
                .as_applied()
                .is_none_or(|value| !value.indices.is_empty())
        };
        let of_families = members.iter().filter(is_of_family).cloned().collect_vec();
        let counted = self.indices_in(&claim.outline(), &of_families);
        let for_real_arguments = (counted != indices).then(|| proved(&counted, &by_steps));
        (for_real_arguments.flatten())
            .or_else(|| proved(&indices, &by_steps))
            .or_else(|| proved(&indices, &by_induction))
            .unwrap_or_else(undecided)
    }

    /// The conditions of a proof that only takes steps; `None` if there is none.
    fn by_steps_alone(&self, claim: &Claim, assumptions: &Assumptions) -> Option<Vec<Expr>> {
        let mut exceptions = attempt(|| self.by_steps(claim, &[], &Bindings::new(), assumptions))??;
        // An exception is no condition if the claim holds there too, or says nothing.
        exceptions.retain(|exception| {
            let case = Assumptions::default().with(exception);
            let values = case
                .map(|case| case.region.solved().clone())
                .unwrap_or_default();
            match effort::within(BUDGET, || self.instance(claim, &values, assumptions)) {
                Ok(Ok(outcome)) => !outcome.is_proof(),
                Ok(Err(error)) => !error.is_undefined(),
                Err(_) => true,
            }
        });
        Some(exceptions.iter().map(Expr::negated).collect())
    }

    /// The outcome at these values of the indices. It is an error unless all members then unfold.
    fn instance(
        &self,
        claim: &Claim,
        values: &Substitution,
        assumptions: &Assumptions,
    ) -> Result<Outcome> {
        let unfolded = |claim: &Claim| {
            let there = self.definitions.unfolded_at(claim, values)?;
            match self.members_in(&there).is_empty() {
                true => Ok(there),
                false => Err(Error::unsupported("some member does not unfold")),
            }
        };
        let there = unfolded(claim)?;
        let mut assumed = assumptions.at(values)?;
        let members = self.assumed_members(claim, assumptions);
        let has_member = |condition: &&Expr| {
            self.open_members(condition)
                .iter()
                .any(|member| members.contains(member))
        };
        if assumptions
            .universals()
            .iter()
            .any(|universal| has_member(&&universal.condition))
        {
            return Err(Error::unsupported(
                "no instance shows that all members obey an assumption",
            ));
        }
        for condition in assumptions.conditions().iter().filter(has_member) {
            assumed = assumed.with(&unfolded(&Claim::Condition(condition.clone()))?.outline())?;
        }
        let mut outcome = there.decide(&assumed)?;
        if let Outcome::Fails(failure) = &mut outcome {
            failure
                .values
                .retain(|symbol, _| !self.definitions.is_open_member(symbol));
            failure.values.extend(values.clone());
        }
        Ok(outcome)
    }

    /// Takes steps from the latest members until the claim is proved; never from one in `kept`.
    /// Those in `known` have these values. Gives the base cases that the proof leaves out.
    fn by_steps(
        &self,
        claim: &Claim,
        kept: &[Atom],
        known: &Bindings,
        assumptions: &Assumptions,
    ) -> Result<Option<Vec<Expr>>> {
        let mut claim = claim.clone();
        let mut assumptions = assumptions.clone();
        let mut exceptions = Vec::new();
        for _ in 0..MOST_STEPS {
            if is_proved(&substituted(&claim, known)?, &assumptions) {
                return Ok(Some(exceptions));
            }
            let free = Expr::all(claim.formulas().to_vec()).symbols();
            let mut members = self.members_in(&claim);
            members.retain(|member| free.contains(member) && !kept.contains(member));
            let mut bindings = Bindings::new();
            for member in &members {
                let step = self.definitions.step(member)?;
                let named = self.open_members(&step.value);
                let earlier = named.iter().find(|other| lead(member, other).is_some());
                let is_later =
                    |other: &Atom| earlier.is_some_and(|earlier| is_beyond(other, member, earlier));
                if members.iter().any(is_later) {
                    continue;
                }
                for exception in step.exceptions {
                    if !is_proved(&Claim::Condition(exception.negated()), &assumptions) {
                        assumptions = assumptions.with(&exception.negated())?;
                        exceptions.push(exception);
                    }
                }
                bindings.insert(member.clone(), step.value);
            }
            if bindings.is_empty() {
                break;
            }
            claim = substituted(&claim, &bindings)?;
            claim = claim.try_map(&mut |expr| self.definitions.unfolded(expr))?;
        }
        Ok(None)
    }

    /// The member on one side of an equation, and the other side if that has no member.
    fn as_closed_form(&self, equation: &Expr) -> Option<(Atom, Expr)> {
        let (left, right) = equation.as_equation()?;
        let member = self.open_members(equation).into_iter().exactly_one().ok()?;
        let sides = [(left, right), (right, left)].into_iter();
        let mut sides = sides.filter(|(side, _)| side.as_symbol() == Some(&member));
        let (_, value) = sides.find(|(_, value)| self.open_members(value).is_empty())?;
        Some((member, value.clone()))
    }

    /// The conditions of a proof by induction, from the least index that the assumptions allow or
    /// at which the claim has a value.
    fn by_induction(
        &self,
        claim: &Claim,
        index: &Atom,
        assumptions: &Assumptions,
    ) -> Result<Option<Vec<Expr>>> {
        let Claim::Condition(condition) = claim else {
            return Ok(None);
        };
        // The step from N - 1 to N would change a rule or a `for all` that names N.
        let mut universals = assumptions.universals().iter();
        if self.definitions.hides(condition, index) || universals.any(|all| all.speaks_of(index)) {
            return Ok(None);
        }
        let at = |value: i64| Substitution::from([(index.clone(), value.into())]);
        let from = |least: i64| Expr::relation(index.into(), Signs::NON_NEGATIVE, least.into());
        let small = assumptions
            .small_values(&[index.clone()].into())
            .into_iter();
        let mut small = small.filter_map(|values| values[index].as_integer());
        let Some(least) =
            small.find(|&value| self.instance(claim, &at(value), assumptions).is_ok())
        else {
            return Ok(None);
        };
        let conditions = assumptions.lacking([from(least)]);
        for count in 1..=MOST_BASE_CASES {
            if !self
                .instance(claim, &at(least + count - 1), assumptions)?
                .is_proof()
            {
                return Ok(None);
            }
            let mut beyond = assumptions.with(&from(least + count))?;
            let earlier = (1..=count.min(LONGEST_HYPOTHESIS)).map(|back| {
                let moved = Scalar::from(index) - Scalar::from(back);
                Bindings::from([(index.clone(), (&moved).into())])
            });
            let mut hypotheses = Vec::new();
            for earlier in earlier {
                let hypothesis = condition.substitute(&earlier)?;
                // It has been shown only where the assumptions are met and it is defined.
                let assumed = assumptions
                    .conditions()
                    .iter()
                    .filter(|condition| condition.mentions(index));
                let mut needed: Vec<_> = assumed
                    .map(|condition| condition.substitute(&earlier))
                    .try_collect()?;
                needed.extend(hypothesis.domain_conditions(&beyond.region));
                if !is_proved(&Claim::Condition(Expr::all(needed)), &beyond) {
                    return Ok(None);
                }
                hypotheses.push(hypothesis);
            }
            let kept = self.open_members(&Expr::all(hypotheses.clone()));
            let mut known = Bindings::new();
            for hypothesis in hypotheses {
                match self.as_closed_form(&hypothesis) {
                    Some((member, value)) => known.extend([(member, value)]),
                    None if hypothesis.traits().binders => return Ok(None),
                    None => beyond = beyond.with(&hypothesis)?,
                }
            }
            // A rule with branches can have a value again after an index at which it has none, and
            // at which the step therefore shows nothing.
            for member in self
                .open_members(condition)
                .iter()
                .filter(|own| condition.mentions(own))
            {
                let value = self.definitions.step(member)?.value;
                let needed =
                    Expr::all(value.domain_conditions(&beyond.region)).substitute(&known)?;
                if value.traits().piecewise && !is_proved(&Claim::Condition(needed), &beyond) {
                    return Ok(None);
                }
            }
            let exceptions = self.by_steps(claim, &kept, &known, &beyond)?;
            if exceptions.is_some_and(|exceptions| exceptions.is_empty()) {
                return Ok(Some(conditions));
            }
        }
        Ok(None)
    }
}

/// How far each index and argument of `member` is ahead of that of `other`, if by numbers.
fn lead(member: &Atom, other: &Atom) -> Option<Vec<Scalar>> {
    let gaps = member
        .parts()
        .iter()
        .zip(other.parts())
        .map(|(a, b)| a - b)
        .collect_vec();
    let is_comparable = member.is_in_family_of(other) && gaps.iter().all(Scalar::is_constant);
    is_comparable.then_some(gaps)
}

/// Whether `other` lies ahead of `member`, in the direction in which that lies ahead of `earlier`.
fn is_beyond(other: &Atom, member: &Atom, earlier: &Atom) -> bool {
    let both = lead(other, member).zip(lead(member, earlier));
    both.is_some_and(|(offset, direction)| {
        let along: Scalar = offset.iter().zip(&direction).map(|(a, b)| a * b).sum();
        along.sign().is_ok_and(std::cmp::Ordering::is_gt)
    })
}
