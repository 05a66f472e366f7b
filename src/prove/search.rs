//! Deciding a condition: a walk through all its cases, with a search for refuting values wherever
//! it is not proved.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::gaps::Gaps;
use super::premises::Premises;
use super::values::{sample_budget, truth_at};
use super::{Assumptions, Domain, Evidence, Outcome, bounded, indices};
use crate::algebra::{
    Atom, Error, ErrorKind, Finding, Poly, Region, Result, Scalar, Signs, Substitution,
};
use crate::effort;
use crate::expr::{Expr, Head};

/// Sizes of the random values in successive tries: small ones make readable counterexamples.
const SPREADS: [i64; 16] = [2, 2, 3, 3, 4, 4, 6, 6, 9, 16, 16, 30, 30, 100, 100, 1000];
const FIRST_TRIES: usize = 2;
const SMALL_WHOLE_NUMBERS: i64 = 10;
/// Unproved cases that are sampled before the rest are only counted as doubts.
const MOST_SAMPLED_CASES: usize = 40;
const SIDE_BUDGET: u64 = 2_000_000;
const BRIEF_BUDGET: u64 = 100_000;
const INSTANCE_BUDGET: u64 = 200_000;
/// All sampling together may cost as much as the hardest evaluation. Each case takes up to half of what is
/// left, and this many steps in any case.
const LEAST_SAMPLING_STEPS: u64 = 30_000;
/// Steps for showing that the unproved cases have no points, all together.
const PROBE_BUDGET: u64 = 4_000_000;

pub struct Search<'a> {
    claim: &'a Expr,
    base: &'a Region,
    goal: Goal,
    premises: Premises,
    /// The premises that may be false somewhere in the base.
    guards: Vec<Expr>,
    symbols: BTreeSet<Atom>,
    random: fastrand::Rng,
    sampled_cases: usize,
    /// The steps that are left for all sampling.
    sampling_steps: u64,
    /// The same for all probes.
    probing: u64,
    is_slicing: bool,
    is_ever_defined: bool,
    is_ever_undefined: bool,
    doubt: Option<Error>,
    refutation: Option<Substitution>,
}

/// What a search is for.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Verdict,
    /// Anything but `Proved` means only that there is no proof, so little is spent on refuting.
    Proof,
    /// The same, and the claim must be defined in every case.
    ProofEverywhere,
}

pub fn proves(claim: &Expr, assumptions: &Assumptions) -> Result<bool> {
    let local = assumptions.around(|| claim.symbols())?;
    let verdict = bounded::after(|| decide_once(claim, &local, Goal::Proof), claim, &local)?;
    Ok(matches!(verdict, Outcome::Proved(_)))
}

/// As [`proves`], and also that the claim is nowhere undefined.
pub fn proves_everywhere(claim: &Expr, assumptions: &Assumptions) -> Result<bool> {
    let local = assumptions.around(|| claim.symbols())?;
    let verdict = decide_once(claim, &local, Goal::ProofEverywhere)?;
    Ok(matches!(verdict, Outcome::Proved(_)))
}

pub fn decide(claim: &Expr, assumptions: &Assumptions) -> Result<Outcome> {
    let local = assumptions.around(|| claim.symbols())?;
    let indices = assumptions.unrelated_indices(claim);
    let mut verdict = if indices.is_empty() {
        decide_locally(claim, &local)?
    } else if let holds @ Outcome::Proved(_) = decide_once(claim, &local, Goal::Proof)? {
        holds
    } else {
        refute_at_small_indices(claim, &indices, assumptions)
    };
    // The members that only the instances brought in are no part of the story.
    if let Outcome::Fails(failure) = &mut verdict
        && !assumptions.universals().is_empty()
    {
        let named = || assumptions.conditions().iter().chain([claim]);
        failure.values.retain(|symbol, _| {
            symbol.as_member().is_none() || named().any(|condition| condition.mentions(symbol))
        });
    }
    Ok(verdict)
}

/// Only with numbers for the indices do the instances join `x[0]` to `x[n]`.
fn refute_at_small_indices(
    claim: &Expr,
    indices: &BTreeSet<Atom>,
    assumptions: &Assumptions,
) -> Outcome {
    let instance = |values: &Substitution| {
        let there = assumptions.at(values)?;
        decide_once(claim, &*there.around(|| claim.symbols())?, Goal::Verdict)
    };
    let first_failure = || {
        let choices = assumptions.small_values(indices).into_iter();
        choices
            .filter_map(|values| {
                effort::within(INSTANCE_BUDGET, || instance(&values))
                    .ok()?
                    .ok()
            })
            .find(|verdict| matches!(verdict, Outcome::Fails(_)))
    };
    let failure = effort::within(SIDE_BUDGET, first_failure).ok().flatten();
    failure.unwrap_or_else(|| Outcome::Undecided(not_settled()))
}

fn not_settled() -> Error {
    Error::unsupported("it is neither proved, nor were values found that refute it")
}

fn decide_locally(claim: &Expr, assumptions: &Assumptions) -> Result<Outcome> {
    let decide = |assumptions| decide_once(claim, assumptions, Goal::Verdict);
    let verdict = bounded::after(|| decide(assumptions), claim, assumptions)?;
    // A counterexample with whole indices is the better one, if there is one.
    if let Outcome::Fails(failure) = &verdict
        && let Some(indices) = indices::to_make_whole(&failure.values)
    {
        let whole = assumptions.with_whole(&indices.iter().map(Expr::from).collect_vec());
        if let Ok(Ok(better @ Outcome::Fails(_))) = effort::attempt(|| decide(&whole)) {
            return Ok(better);
        }
    }
    Ok(verdict)
}

fn decide_once(claim: &Expr, assumptions: &Assumptions, goal: Goal) -> Result<Outcome> {
    let mut search = Search::new(claim, claim.symbols(), assumptions);
    search.goal = goal;
    search.sample(search.base, FIRST_TRIES);
    let mut domain = None;
    if search.refutation.is_none() {
        if is_true_without_cases(claim, search.base) {
            return Ok(Outcome::proved(Domain::Shared));
        }
        search.guards = search.premises.beyond(search.base);
        domain = search.on_line(assumptions);
        if domain.is_none() {
            search.explore(search.base, &|region| claim.truth(region));
        }
    }
    match (search.refutation.take(), search.doubt.take()) {
        (Some(values), _) => Ok(Outcome::fails(values, Evidence::Condition(claim.clone()))),
        (None, Some(reason)) => Ok(Outcome::Undecided(reason)),
        _ if !search.is_ever_defined => Err(Error::undefined(
            "the sides have no common domain: there are no values at which the claim is defined",
        )),
        _ => Ok(Outcome::proved(
            domain.unwrap_or_else(|| search.domain_of_divisors()),
        )),
    }
}

/// Taking each abs as an unknown that is not negative and has a known square can only lose proofs,
/// and spares the cases of many unrelated ones.
fn is_true_without_cases(claim: &Expr, region: &Region) -> bool {
    let traits = claim.traits();
    let is_true = || {
        claim
            .with_abs_for_extremes()
            .truth_by(&mut |left, signs, right| {
                let possible = region.signs(&(left.formula()? - right.formula()?));
                possible
                    .is_within(signs)
                    .then_some(true)
                    .ok_or_else(|| Error::unsupported("not without cases"))
            })
    };
    let is_worth_trying =
        traits.cases && !traits.piecewise && !claim.may_be_undefined() && claim.symbols().len() > 4;
    is_worth_trying && matches!(effort::within(SIDE_BUDGET, is_true), Ok(Ok(true)))
}

impl<'a> Search<'a> {
    pub fn new(claim: &'a Expr, mut symbols: BTreeSet<Atom>, assumptions: &'a Assumptions) -> Self {
        Self {
            claim,
            base: &assumptions.base,
            goal: Goal::Verdict,
            premises: assumptions.about(&mut symbols),
            guards: Vec::new(),
            symbols,
            random: fastrand::Rng::with_seed(7),
            sampled_cases: 0,
            sampling_steps: sample_budget(claim),
            probing: PROBE_BUDGET,
            is_slicing: false,
            is_ever_defined: false,
            is_ever_undefined: false,
            doubt: None,
            refutation: None,
        }
    }

    /// Random values in `region` that meet the assumptions.
    pub fn admissible(&mut self, region: &Region, tries: usize) -> Vec<Substitution> {
        let mut samples = self.samples(region, tries);
        samples.retain(|values| self.premises.are_met(values));
        samples
    }

    fn samples(&mut self, region: &Region, tries: usize) -> Vec<Substitution> {
        let tries = if self.symbols.is_empty() { 1 } else { tries };
        let samples = SPREADS[..tries.min(SPREADS.len())]
            .iter()
            .filter_map(|&spread| region.sample(&self.symbols, spread, &mut self.random));
        samples.dedup().collect()
    }

    fn is_over(&self) -> bool {
        self.refutation.is_some() || self.goal != Goal::Verdict && self.doubt.is_some()
    }

    fn refutes(&self, values: &Substitution) -> bool {
        self.premises.are_met_locally(values)
            && truth_at(self.claim, values) == Some(false)
            && (self.goal != Goal::Verdict || self.premises.extend_to_families(values))
    }

    fn sample(&mut self, region: &Region, tries: usize) {
        if self.refutation.is_none() {
            let samples = self.samples(region, tries);
            self.refutation = samples.into_iter().find(|values| self.refutes(values));
        }
    }

    /// Deals with a case that was not proved, for this `reason`. It may well have no points.
    fn examine(&mut self, region: &Region, reason: Error) {
        if self.is_slicing {
            return self.sample_slice(region);
        }
        let brief = self.probe(region, BRIEF_BUDGET);
        if matches!(brief, Some(Finding::Empty)) {
            return;
        }
        // Random values are cheap, and make the plainer counterexamples.
        self.sampled_cases += 1;
        self.within_share(|search| search.sample(region, SPREADS.len()));
        let finding = brief.or_else(|| self.probe(region, self.probing));
        if matches!(finding, Some(Finding::Empty)) {
            return;
        }
        self.doubt.get_or_insert(reason);
        if self.is_over() {
            return;
        }
        self.within_share(|search| search.slice(region));
        if let Some(Finding::Point(point)) = finding {
            self.sample_briefly(|_| vec![point]);
        }
        if self.sampled_cases <= MOST_SAMPLED_CASES {
            self.sample_briefly(|search| search.thin_parts(region));
        }
    }

    fn sample_briefly(&mut self, parts: impl FnOnce(&Self) -> Vec<Region>) {
        if self.refutation.is_none() {
            let tries = || {
                parts(self)
                    .iter()
                    .for_each(|part| self.sample(part, FIRST_TRIES))
            };
            let _ = effort::within(BRIEF_BUDGET, || effort::roughly(tries));
        }
    }

    /// Where random values seldom fall: on a bound, between 0 and 1, and on each small whole number.
    fn thin_parts(&self, region: &Region) -> Vec<Region> {
        let bounds = region.constraints.iter();
        let faces = bounds.filter_map(|(value, _)| region.with(value, Signs::ZERO));
        let small = self.symbols.iter().map(Scalar::from).filter_map(|symbol| {
            let positive = region.with(&symbol, Signs::POSITIVE)?;
            positive.with(&(symbol - Scalar::ONE), Signs::NEGATIVE)
        });
        let whole = self.symbols.intersection(&region.whole);
        let counted = whole
            .cartesian_product(0..SMALL_WHOLE_NUMBERS)
            .filter_map(|(symbol, k)| {
                region.with(&(Scalar::from(symbol) - Scalar::from(k)), Signs::ZERO)
            });
        faces.chain(small).chain(counted).collect()
    }

    /// `None` if it takes more than `steps`, or is not worth them.
    fn probe(&mut self, region: &Region, steps: u64) -> Option<Finding<Region>> {
        let steps = steps.min(self.probing);
        if steps == 0 || self.refutation.is_some() {
            return None;
        }
        // A linear region has points.
        region.curved_constraints().next()?;
        let (finding, used) = effort::metered(steps, || effort::roughly(|| region.probe()));
        self.probing -= used;
        finding.ok()
    }

    /// Looks for a counterexample with a share of the steps that are left.
    fn within_share(&mut self, tries: impl FnOnce(&mut Self)) {
        if self.sampled_cases > MOST_SAMPLED_CASES || self.refutation.is_some() {
            return;
        }
        let share = LEAST_SAMPLING_STEPS + self.sampling_steps / 2;
        self.is_slicing = true;
        let (_, used) = effort::metered(share, || effort::roughly(|| tries(self)));
        self.is_slicing = false;
        self.sampling_steps = self.sampling_steps.saturating_sub(used);
    }

    fn sample_slice(&mut self, region: &Region) {
        self.sampled_cases += 1;
        // A single point costs one evaluation, and is the likeliest to refute.
        let is_point = self
            .symbols
            .iter()
            .all(|symbol| region.solved().contains_key(symbol));
        if is_point || self.sampled_cases <= MOST_SAMPLED_CASES {
            self.sample(region, SPREADS.len());
        }
    }

    /// Fixes all symbols but one at random values in `region`, since for one the walk is complete.
    fn slice(&mut self, region: &Region) {
        if self.symbols.len() < 2 {
            return;
        }
        let symbols = self.symbols.iter().cloned().collect_vec();
        for (&spread, free) in SPREADS
            .iter()
            .flat_map(|spread| [spread; 2])
            .zip(symbols.iter().cycle())
        {
            if self.refutation.is_some() {
                return;
            }
            let Some(values) = region.sample(&self.symbols, spread, &mut self.random) else {
                return;
            };
            let is_fixed =
                |symbol: &Atom| symbol != free && !self.base.solved().contains_key(symbol);
            let fixed = values.iter().filter(|(symbol, _)| is_fixed(symbol));
            if let Some(slice) = self.base.pinned(fixed) {
                let claim = self.claim;
                let _ = effort::within(SIDE_BUDGET, || {
                    self.explore(&slice, &|region| claim.truth(region))
                });
            }
        }
    }

    fn explore(&mut self, region: &Region, truth: &dyn Fn(&Region) -> Result<bool>) {
        let outcome = region.by_cases(|region| {
            if self.is_over() {
                return Ok(());
            }
            for guard in &self.guards {
                // An assumption that cannot be settled here is left out, which only adds values.
                match guard.truth(region) {
                    Ok(false)
                    | Err(Error {
                        kind: ErrorKind::Undefined,
                        ..
                    }) => return Ok(()),
                    Err(error) if error.is_open() => return Err(error),
                    _ => {}
                }
            }
            match truth(region) {
                Ok(true) => self.is_ever_defined = true,
                Ok(false) => self.examine(region, not_settled()),
                Err(error) if error.is_open() => return Err(error),
                Err(error) if error.is_undefined() && self.goal != Goal::ProofEverywhere => {
                    self.is_ever_undefined = true;
                }
                Err(error) => self.examine(region, error),
            }
            Ok(())
        });
        if let Err(error) = outcome {
            self.doubt.get_or_insert(error);
        }
    }

    /// Walks the cells of the piecewise normal form, if the claim has one. That takes time in
    /// proportion to the number of pieces, where splitting case by case takes its square.
    fn on_line(&mut self, assumptions: &Assumptions) -> Option<Domain> {
        let line = Gaps::of(self.claim, assumptions, self.base, self.symbols.len() == 1)?;
        for cell in line.cells() {
            if self.is_over() {
                break;
            }
            // A cell with plain numbers that do not refute the claim has nothing more to tell.
            let is_plain = line.is_numeric(cell) && self.is_ever_defined;
            let allows_gaps = self.goal != Goal::ProofEverywhere;
            if is_plain && line.truth(cell, self.base).unwrap_or(allows_gaps) {
                continue;
            }
            if let Some(region) = line.region_of(cell, self.base) {
                self.explore(&region, &|region| line.truth(cell, region));
            }
        }
        Some(line.domain)
    }

    /// Where no divisor vanishes, if the two sides of the claim have different divisors.
    fn domain_of_divisors(&self) -> Domain {
        let factors = |side: &Expr| -> BTreeSet<Poly> {
            let factors = side
                .divisors()
                .into_iter()
                .flat_map(|divisor| divisor.factor().factors);
            factors
                .map(|factor| factor.0)
                .filter(|f| {
                    !self
                        .base
                        .signs(&f.clone().into())
                        .is_within(Signs::NON_ZERO)
                })
                .collect()
        };
        let sides = match (self.claim.head(), self.claim.operands()) {
            _ if self.is_ever_undefined => return Domain::WhereDefined,
            (Head::Chain(_), [left, right]) => {
                effort::within(SIDE_BUDGET, || [factors(left), factors(right)])
            }
            _ => return Domain::Shared,
        };
        match sides {
            Ok([left, right]) if left == right => Domain::Shared,
            Ok([left, right]) if left.union(&right).map(Poly::term_count).sum::<usize>() <= 12 => {
                Domain::Where(Expr::all(
                    left.union(&right)
                        .map(|f| Expr::relation(f.into(), Signs::NON_ZERO, 0.into()))
                        .collect(),
                ))
            }
            _ => Domain::WhereDefined,
        }
    }
}
