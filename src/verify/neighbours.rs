//! A link of a chain, judged with the links beside it.

use super::history::Link;
use super::judge::{Judge, Outcome, Sense, bounded};
use super::logic::{Equation, Premises};
use super::prover::{Prover, parts, with_sides};
use super::steps::Purpose;
use crate::algebra::Signs;
use crate::lang::Error;
use crate::syntax::Node;
use crate::syntax::import::trees;

/// Chains between an equation and its solution.
const SOLUTION_WITHIN: usize = 4;

/// What is known of the link before.
pub struct Previous {
    pub link: Link,
    pub outcome: Outcome,
}

impl Judge {
    /// Whether the first two of these sides are equal by themselves.
    pub fn holds_next(&self, sides: &[Result<Node, Error>]) -> bool {
        let [Ok(left), Ok(right), ..] = sides else {
            return false;
        };
        let relation = trees::relation(left.clone(), Signs::ZERO, right.clone(), left.span);
        let reading = bounded(|| self.prover().read(&relation));
        reading.is_ok_and(|reading| reading.gap.is_some_and(|gap| gap.is_zero()))
    }

    /// A line that is one edit from an identity is an equation to be solved, if one of the chains
    /// just after it, whose sides are `later`, gives a value that makes it true.
    pub fn unless_solved(
        &mut self,
        link: &Link,
        outcome: Outcome,
        later: impl Iterator<Item = Vec<Node>>,
    ) -> Result<Outcome, Error> {
        if link.is_chained
            || !matches!(&outcome, Outcome::Edit(own) if own.grounds.lines.is_empty())
        {
            return Ok(outcome);
        }
        let Ok(reading) = self.prover().read(&link.relation) else {
            return Ok(outcome);
        };
        let solves = |sides: Vec<Node>| {
            let value = self
                .prover()
                .read(&with_sides(&link.relation, sides.try_into().ok()?));
            let sides = value
                .ok()
                .filter(|value| value.sides[1].is_constant())?
                .sides;
            let mut premises = Premises::default();
            premises.add_equation(Equation::new(link.mark, &sides, Vec::new(), &self.usage).ok()?);
            Prover::new(&premises, &self.usage).prove_nearby(&reading)
        };
        let is_solved = self.premises.purpose(link, &reading) == Purpose::Restatement
            && later.take(SOLUTION_WITHIN).find_map(solves).is_some();
        match is_solved {
            true => self.accept(link, None).map(Outcome::Given),
            false => Ok(outcome),
        }
    }

    /// One slip in a side breaks the links on both sides of it, and is one report.
    pub fn judge_after(
        &mut self,
        link: &Link,
        previous: Option<&Previous>,
        text: &str,
    ) -> Result<Outcome, Error> {
        let Some(previous) = previous else {
            return self.judge(link, text);
        };
        let [before, _] = previous.link.sides();
        let is_equation = parts(&previous.link.relation).1 == Signs::ZERO;
        if previous.outcome.is_alarm() && is_equation {
            if let Some(grounds) = self.proof(&link.relation) {
                return Ok(Outcome::Proved(grounds, Sense::AsWritten));
            }
            // The side before is the misprinted one as it should be.
            let is_in_left = match &previous.outcome {
                Outcome::Edit(own) => own
                    .changes
                    .iter()
                    .all(|change| before.span.contains(change.0)),
                _ => false,
            };
            if !is_in_left {
                let left = trees::unplaced(before, link.relation.span);
                let mended = link.with_sides([left, link.sides()[1].clone()]);
                return Ok(match self.judge(&mended, text)? {
                    Outcome::Proved(mut grounds, _) => {
                        grounds.lines.insert(previous.link.mark.id);
                        Outcome::Proved(grounds, Sense::Mended)
                    }
                    // The link may be right as it stands, up to rounding.
                    alarm if alarm.is_alarm() => match self.judge(link, text)? {
                        outcome if outcome.is_alarm() => alarm,
                        outcome => outcome,
                    },
                    outcome => outcome,
                });
            }
        }
        let outcome = self.judge(link, text)?;
        // The slip is in a side that has just been taken as given.
        if let (Outcome::Edit(correction), Outcome::Given(_)) = (&outcome, &previous.outcome)
            && let [middle, _] = parts(&correction.relation).0
            && middle.shape() != link.sides()[0].shape()
        {
            self.premises.retire([previous.link.mark.id]);
            let mended = previous.link.with_sides([before.clone(), middle.clone()]);
            self.premises.record(&mended, None, &self.usage)?;
        }
        Ok(outcome)
    }
}
