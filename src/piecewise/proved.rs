//! Extreme values and integrals that need not have a closed form.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Piecewise;
use super::extrema::{Candidate, best_of};
use crate::algebra::certify::{Area, Definition, Proved, Spelling};
use crate::algebra::{ErrorKind, Region, Result, Scalar};
use crate::effort;
use crate::number::Interval;

/// Candidates that these precisions cannot tell apart are all kept.
const SIFTING_BITS: [u64; 2] = [64, 192];
/// Steps for showing that one integral cancels another.
const SYMMETRY_BUDGET: u64 = 1_000_000;

/// A formula, and the ends of the span on which it is integrated.
type Integrand<'a> = (&'a Scalar, [&'a Scalar; 2]);

/// Without the candidates that another one is seen to beat.
fn sifted(candidates: Vec<Candidate>, goal: Ordering, precision: u64) -> Vec<Candidate> {
    let ranges = candidates
        .iter()
        .map(|candidate| candidate.value.enclose(precision))
        .collect_vec();
    let better = if goal.is_gt() {
        Interval::max
    } else {
        Interval::min
    };
    let Some(best) = ranges
        .iter()
        .flatten()
        .cloned()
        .reduce(|a, b| better(&a, &b))
    else {
        return candidates;
    };
    let is_beaten = |range: &Interval| best.compare(range) == Some(goal);
    let pairs = candidates.into_iter().zip(ranges);
    pairs
        .filter(|(_, range)| !range.as_ref().is_some_and(is_beaten))
        .map(|pair| pair.0)
        .collect()
}

impl Piecewise {
    /// As [`extreme_value`](Self::extreme_value), for a function with no other symbol. Equal peaks
    /// need not be told apart.
    pub fn proved_extreme(
        &self,
        goal: Ordering,
        spelling: Spelling,
        region: &Region,
    ) -> Result<Scalar> {
        let mut candidates = self.candidates(goal, region)?;
        candidates.sort_by(|a, b| {
            a.value
                .cmp(&b.value)
                .then(b.is_attained.cmp(&a.is_attained))
        });
        candidates.dedup_by(|later, earlier| later.value == earlier.value);
        for precision in SIFTING_BITS {
            candidates = sifted(candidates, goal, precision);
        }
        let are_attained = candidates.iter().all(|candidate| candidate.is_attained);
        let are_closed = candidates
            .iter()
            .all(|candidate| !candidate.value.has_proved());
        if are_closed || !are_attained {
            match best_of(candidates.clone(), goal, region) {
                Err(error) if are_attained && matches!(error.kind, ErrorKind::Unsupported) => {}
                outcome => return outcome,
            }
        }
        let candidates = candidates
            .into_iter()
            .map(|candidate| candidate.value)
            .collect();
        Ok(Proved::scalar(
            Definition::Extreme { goal, candidates },
            spelling,
        ))
    }

    /// As [`integral`](Self::integral) over the range of the spelling, for a function with no
    /// other symbol.
    pub fn proved_integral(&self, spelling: Spelling, region: &Region) -> Result<Scalar> {
        let [low, high] = &spelling.range;
        let inner = self.partition.slice([Some(low), Some(high)], region)?;
        let mut closed = Scalar::ZERO;
        let mut areas = Vec::new();
        let mut integrands = Vec::new();
        for (span, formula) in inner.spans() {
            let [from, to] = inner.ends(span);
            let (from, to) = (from.unwrap_or(low), to.unwrap_or(high));
            match (self.integral(from, to, region), formula) {
                (Err(error), Some(formula)) if matches!(error.kind, ErrorKind::Unsupported) => {
                    areas.push(Area::new(formula, &self.variable, [from, to])?);
                    integrands.push((formula, [from, to]));
                }
                (exact, _) => closed = closed + exact?,
            }
        }
        // No enclosure could show that they add up to zero.
        let mut mirrored = integrands.iter().zip(integrands.iter().rev());
        if mirrored.all(|(left, right)| self.cancel(left, right)) {
            areas.clear();
        }
        if areas.is_empty() && !closed.has_proved() {
            return Ok(closed);
        }
        Ok(Proved::scalar(
            Definition::Integral { closed, areas },
            spelling,
        ))
    }

    /// An enclosure of the integral over a bounded domain, which uses no antiderivative.
    pub fn enclosed_integral(&self, precision: u64) -> Option<Interval> {
        let mut total: Option<Interval> = None;
        for (span, formula) in self.partition.spans() {
            if let (Some(formula), [Some(from), Some(to)]) = (formula, self.partition.ends(span)) {
                let area = Area::new(formula, &self.variable, [from, to])
                    .ok()?
                    .enclose(precision)?;
                total = Some(total.map_or(area.clone(), |total| total.add(&area)));
            }
        }
        total
    }

    /// True only if the spans are equally wide and `f(x) = -g(a + d - x)`.
    fn cancel(&self, &(f, [a, b]): &Integrand<'_>, &(g, [c, d]): &Integrand<'_>) -> bool {
        let is_proved = || {
            let mirror = a + d - Scalar::from(&self.variable);
            let is_opposite = |image: Scalar| (f + image).is_identically_zero();
            (b - a - (d - c)).is_identically_zero()
                && g.at(&self.variable, &mirror).is_ok_and(is_opposite)
        };
        effort::within(SYMMETRY_BUDGET, is_proved) == Ok(true)
    }
}
