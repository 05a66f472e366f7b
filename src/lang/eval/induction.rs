//! Claims about members of recurrences. Such members are not free symbols: a claim is refuted only
//! where they unfold, and proved by taking steps, or by induction.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::evaluator::Evaluator;
use crate::algebra::{self, Atom, Function, Region, Scalar, Signs, Substitution};
use crate::effort;
use crate::expr::{Bindings, Expr, Head};
use crate::lang::error::Result;
use crate::lang::value::Value;
use crate::prove::{Assumptions, Claim, Domain, Verdict, bindings};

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
    attempt(|| Ok(claim.decide(assumptions)?)).is_some_and(|verdict| verdict.proves(claim))
}

fn substituted(claim: &Claim, bindings: &Bindings) -> algebra::Result<Claim> {
    claim.try_map(&mut |expr| expr.substitute(bindings))
}

impl Evaluator<'_> {
    pub fn members_in(&self, claim: &Claim) -> Vec<Atom> {
        let formulas = match claim {
            Claim::Smooth(function, _) => function.parameters().iter().map(Expr::from).collect(),
            _ => claim.formulas().to_vec(),
        };
        self.open_members(&Expr::all(formulas))
    }

    pub fn verdict(
        &mut self,
        claim: &Claim,
        assumptions: &Assumptions,
    ) -> algebra::Result<Verdict> {
        if claim
            .parts()
            .iter()
            .all(|part| self.members_in(part).is_empty())
        {
            return claim.decide(assumptions);
        }
        claim.decide_by(true, |part| match &self.members_in(part)[..] {
            [] => part.decide(assumptions),
            members => Ok(self.about_members(part, members, assumptions)),
        })
    }

    fn about_members(
        &mut self,
        claim: &Claim,
        members: &[Atom],
        assumptions: &Assumptions,
    ) -> Verdict {
        let indices = self.indices_in(claim, members);
        let whole = assumptions.with_whole(&indices.iter().map(Expr::from).collect_vec());
        for values in whole.small_values(&indices) {
            if let Some(failure @ Verdict::Fails(_)) =
                attempt(|| self.instance(claim, &values, &whole))
            {
                return failure;
            }
        }
        // An index is whole by its nature, but the argument of a function only if that is assumed.
        let is_of_family = |member: &&Atom| {
            member
                .as_applied()
                .is_none_or(|own| !own.indices.is_empty())
        };
        let of_families = members.iter().filter(is_of_family).cloned().collect_vec();
        let counted = self.indices_in(claim, &of_families);
        let narrowed = indices
            .difference(&counted)
            .filter(|argument| !assumptions.region.is_whole(&Scalar::from(*argument)))
            .map(|argument| Expr::from(argument).being_whole())
            .collect_vec();
        if !narrowed.is_empty() {
            let real = assumptions.with_whole(&counted.iter().map(Expr::from).collect_vec());
            if let Some(domain) = self.by_steps_alone(claim, &real) {
                return Verdict::Holds(domain);
            }
        }
        let domain = self.by_steps_alone(claim, &whole);
        let by_induction = |own: &mut Self| {
            let index = indices.iter().exactly_one().ok()?;
            attempt(|| own.by_induction(claim, index, &whole))?
        };
        match domain.or_else(|| by_induction(self)) {
            Some(domain) if narrowed.is_empty() => Verdict::Holds(domain),
            Some(Domain::Where(condition)) => Verdict::Holds(Domain::Where(Expr::all(
                [narrowed, vec![condition]].concat(),
            ))),
            Some(_) => Verdict::Holds(Domain::Where(Expr::all(narrowed))),
            None => Verdict::Undecided(algebra::Error::unsupported(
                "it is not proved from the recurrence, nor false at the small indices tried",
            )),
        }
    }

    fn by_steps_alone(&mut self, claim: &Claim, assumptions: &Assumptions) -> Option<Domain> {
        let exceptions = attempt(|| self.by_steps(claim, &[], &Bindings::new(), assumptions))??;
        Some(self.domain_beside(claim, exceptions, assumptions))
    }

    /// The symbols that must be numbers for the members to unfold.
    fn indices_in(&self, claim: &Claim, members: &[Atom]) -> BTreeSet<Atom> {
        let all = Expr::all(claim.formulas().to_vec());
        let mut indices = BTreeSet::new();
        for member in members {
            let own = match member.as_applied() {
                Some(value) if value.indices.is_empty() => self.tested_arguments(value),
                Some(value) => value.indices.to_vec(),
                None => member.parts().to_vec(),
            };
            indices.extend(own.iter().flat_map(Scalar::symbols));
        }
        for binder in all.binders() {
            indices.extend(
                [binder.low, binder.high]
                    .into_iter()
                    .flat_map(Expr::symbols),
            );
        }
        indices.retain(|index| all.mentions(index));
        indices
    }

    fn tested_arguments(&self, call: algebra::Applied<'_>) -> Vec<Scalar> {
        let recursion = match self.environment.get(call.name) {
            Some(Value::Function(function)) => function.recursion(),
            _ => None,
        };
        let places = recursion.iter().flat_map(|recursion| &recursion.tested);
        places
            .filter_map(|&place| call.arguments.get(place).cloned())
            .collect()
    }

    pub fn unfolded_at(&mut self, claim: &Claim, values: &Substitution) -> Result<Claim> {
        let bindings = bindings(values);
        let there = substituted(claim, &bindings)?;
        let unfolded = there.try_map(&mut |expr| self.with_members_unfolded(expr))?;
        // The rule may bring the same symbols in again.
        Ok(substituted(&unfolded, &bindings)?)
    }

    fn instance(
        &mut self,
        claim: &Claim,
        values: &Substitution,
        assumptions: &Assumptions,
    ) -> Result<Verdict> {
        let there = self.unfolded_at(claim, values)?;
        let assumed = Expr::all(assumptions.conditions().to_vec());
        if !self.members_in(&there).is_empty() || !self.open_members(&assumed).is_empty() {
            return Err(algebra::Error::unsupported("some member does not unfold").into());
        }
        let mut verdict = there.decide(&assumptions.at(values)?)?;
        if let Verdict::Fails(failure) = &mut verdict {
            failure.values.extend(values.clone());
        }
        Ok(verdict)
    }

    /// Takes steps from the latest members until the claim is proved; never from one in `kept`.
    /// Those in `known` have these values. Gives the base cases that the proof leaves out.
    fn by_steps(
        &mut self,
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
                let step = self.step(member)?;
                let named = self.open_members(&step.value);
                let earlier = named.iter().find(|own| lead(member, own).is_some());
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
            claim = claim.try_map(&mut |expr| self.with_members_unfolded(expr))?;
        }
        Ok(None)
    }

    /// Without the exceptions at which the claim is seen to hold too, or to say nothing.
    fn domain_beside(
        &mut self,
        claim: &Claim,
        mut exceptions: Vec<Expr>,
        assumptions: &Assumptions,
    ) -> Domain {
        exceptions.retain(|exception| {
            let case = Assumptions::default().with(exception);
            let values = case
                .map(|case| case.region.solved().clone())
                .unwrap_or_default();
            match effort::within(BUDGET, || self.instance(claim, &values, assumptions)) {
                Ok(Ok(verdict)) => !verdict.proves(claim),
                Ok(Err(error)) => error.undefined.is_none(),
                _ => true,
            }
        });
        match exceptions.is_empty() {
            true => Domain::Shared,
            false => Domain::Where(Expr::all(exceptions.iter().map(Expr::negated).collect())),
        }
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

    /// From the least index that the assumptions allow, or at which the claim has a value.
    fn by_induction(
        &mut self,
        claim: &Claim,
        index: &Atom,
        assumptions: &Assumptions,
    ) -> Result<Option<Domain>> {
        let Claim::Condition(condition) = claim else {
            return Ok(None);
        };
        // The step from N - 1 to N would change a rule that names N.
        if self
            .member_hiding(&condition.clone().into(), index)
            .is_some()
        {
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
        let domain = match is_proved(&Claim::Condition(from(least)), assumptions) {
            true => Domain::Shared,
            false => Domain::Where(from(least)),
        };
        for count in 1..=MOST_BASE_CASES {
            if !matches!(
                self.instance(claim, &at(least + count - 1), assumptions)?,
                Verdict::Holds(_)
            ) {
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
                    .filter(|own| own.mentions(index));
                let mut needed: Vec<_> =
                    assumed.map(|own| own.substitute(&earlier)).try_collect()?;
                let divisors = hypothesis.divisors().into_iter();
                needed.extend(
                    divisors.map(|own| Expr::relation((&own).into(), Signs::NON_ZERO, 0.into())),
                );
                if has_gaps(&hypothesis, &beyond.region)
                    || !is_proved(&Claim::Condition(Expr::all(needed)), &beyond)
                {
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
            let exceptions = self.by_steps(claim, &kept, &known, &beyond)?;
            if exceptions.is_some_and(|exceptions| exceptions.is_empty()) {
                return Ok(Some(domain));
            }
        }
        Ok(None)
    }
}

/// Whether it may lack a value for another reason than a divisor outside its sums.
fn has_gaps(condition: &Expr, region: &Region) -> bool {
    let is_whole_power = |base: &Expr, exponent: &Expr| {
        exponent.formula().is_ok_and(|exponent| {
            let is_natural = region.signs(&exponent).is_within(Signs::NON_NEGATIVE);
            region.is_whole(&exponent) && (is_natural || base.is_constant() && !base.is_zero())
        })
    };
    let binders = condition.binders();
    let mut found = binders.iter().any(|binder| binder.term.may_be_undefined());
    condition.walk(&mut |node| {
        let passes_gaps_on = match (node.head(), node.operands()) {
            (Head::Power, [base, exponent]) => {
                exponent.as_integer().is_some() || is_whole_power(base, exponent)
            }
            (head, _) => matches!(
                head,
                Head::Sum | Head::Product | Head::Chain(_) | Head::Call(Function::Abs)
            ),
        };
        found |= node.traits().gaps && !passes_gaps_on;
        node.traits().gaps
    });
    found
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
