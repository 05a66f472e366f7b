//! Whether a line that is not proved is a mistake.
//!
//! A line raises an alarm only if it is a step, is false at the sample values, and
//!
//! 1. its sides are different numbers, beyond rounding; or
//! 2. one edit makes it provable; or
//! 3. it is a calculation whose sides are different formulas in the same free letters.
//!
//! Only premises that are at hand count against it.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::history::{Doubt, Earlier, Link};
use super::logic::{Generality, Reach, Sample, gather};
use super::prover::{Lines, Prover, Reading};
use super::readings::other_readings;
use super::rounding;
use super::slips::Correction;
use super::steps::{Purpose, is_single, is_task};
use super::text::{Head, leaves};
use crate::algebra::{Atom, Scalar, Signs};
use crate::effort;
use crate::expr::Expr;
use crate::number::Rational;
use crate::prove::Premise;
use crate::syntax::Node;
use crate::syntax::import::latex::EITHER_SIGN;

/// Relations back that still belong to the same step.
const SAME_STEP: usize = 8;
/// With fewer numbers and symbols, a side is rather an equation's than a rewritten formula.
const FEWEST_LEAVES_OF_A_SIDE: usize = 3;
const BUDGET: u64 = 1_000_000;

pub enum Alarm {
    Edit(Correction),
    /// The value that the left side has.
    Value(Scalar, Lines),
    /// The sides differ, with no more to say.
    False,
    /// It differs by no more than rounding.
    Rounded,
}

pub struct Examiner<'a> {
    pub prover: Prover<'a>,
    /// The relations so far, by their numbers.
    pub history: &'a [Earlier],
    pub link: &'a Link,
    pub reading: &'a Reading,
    pub purpose: Purpose,
    pub text: &'a str,
}

impl Examiner<'_> {
    pub fn alarm(&self) -> Option<Alarm> {
        if self.purpose == Purpose::Statement || !self.are_at_hand(&self.reading.lines) {
            return None;
        }
        if self.reading.signs != Signs::ZERO {
            let gap = self.reading.gap.as_ref().filter(|gap| gap.is_constant())?;
            let is_arithmetic = self.reading.symbols().is_empty() && self.reading.lines.is_empty();
            let is_rounded = self.may_be_rounded(gap, &Lines::new());
            let alarm = if is_rounded && !gap.is_zero() {
                Alarm::Rounded
            } else {
                Alarm::False
            };
            return (is_arithmetic && gap.sign().is_ok()).then_some(alarm);
        }
        let has_decimals = rounding::last_place(self.link.sides()[1], self.text, false).is_some();
        match self.settled_gap(BTreeSet::new()) {
            // Integrals that agree at the samples are most likely equal, and then no sign can be found.
            Some((gap, _)) if gap.has_proved() && !has_decimals && self.may_be_true() => None,
            Some((gap, lines)) => self.other_number(&gap, lines),
            // A step from letters to numbers may put in data that only the prose gives.
            None if self.reading.sides[1].is_constant()
                && (self.link.is_chained || has_decimals) =>
            {
                None
            }
            None if self.may_be_true() => None,
            None => self
                .edit(&Reach::ALL)
                .map(Alarm::Edit)
                .or_else(|| self.other_formula())
                .or_else(|| self.other_family_of_solutions()),
        }
    }

    /// Whether it may be true in another reading: with a unit, another base of `\log`, or the imaginary
    /// unit, for example.
    pub fn may_mean_something_else(&self) -> bool {
        let may_be_true = |relation: &Node| {
            let Ok(reading) = &self.prover.read(relation) else {
                return true;
            };
            let link = &Link {
                relation: relation.clone(),
                ..self.link.clone()
            };
            let other = Examiner {
                link,
                reading,
                ..*self
            };
            let settled = other.settled_gap(BTreeSet::new());
            other.may_be_true()
                || settled.is_some_and(|(gap, lines)| other.may_be_rounded(&gap, &lines))
        };
        let relation = &self.link.relation;
        // `e = 0.1` is about an eccentricity, and `\pi = 0.03` about a rate.
        let is_letter = matches!(self.link.sides()[0].span.of(self.text), "e" | "\\pi");
        (self.link.doubt == Some(Doubt::Meaning) || is_letter) && !self.is_near_figure()
            || self.link.may_rename_constant()
            || relation.names().contains(&EITHER_SIGN)
            || self.prover.may_be_complex(self.reading)
            || other_readings(relation, self.text).iter().any(may_be_true)
    }

    /// Whether the right side is a decimal of about the left side's size, which no unit after it explains.
    fn is_near_figure(&self) -> bool {
        let [left, right] = &self.reading.sides;
        let is_decimal =
            rounding::last_place(self.link.sides()[1], self.text, self.link.is_approximate)
                .is_some();
        let is_below = |small: &Expr, large: &Expr| {
            let room = Expr::from(Rational::ratio(5, 2)) * large - small;
            room.is_constant() && room.sign().is_ok_and(Ordering::is_gt)
        };
        is_decimal && is_below(left, right) && is_below(right, left)
    }

    /// Whether these premises may count against the line. A particular one must have been stated
    /// or used in the same section or example, and not have been contradicted since.
    pub fn are_at_hand(&self, lines: &Lines) -> bool {
        let is_at_hand = |&line: &usize| {
            let earlier = &self.history[line];
            earlier.last_use.topic == self.link.mark.topic && !earlier.is_contradicted
                || self.prover.premises.generality(line) == Generality::General
        };
        lines.iter().all(is_at_hand)
    }

    /// Whether the line has just been stated or used.
    pub fn is_near(&self, line: usize) -> bool {
        let used = self.history[line].last_use;
        used.topic == self.link.mark.topic && self.link.mark.id - used.id <= SAME_STEP
    }

    /// Whether one of these lines has just been derived, as the other unknowns of a system are.
    fn goes_on_from(&self, lines: &Lines) -> bool {
        let mut equations = self.prover.premises.cited(lines);
        equations.any(|equation| !equation.is_given() && equation.mark.id + 1 == self.link.mark.id)
    }

    pub fn is_any_near(&self, lines: &Lines) -> bool {
        lines.iter().any(|&line| self.is_near(line))
    }

    /// The relative error of the roughest decimal that goes into the line or these premises.
    pub fn roughness(&self, lines: &Lines) -> Rational {
        let sides = self.link.sides().into_iter();
        let computed = sides.filter(|side| rounding::last_place(side, self.text, false).is_none());
        let written = computed.map(|side| rounding::roughness(side, self.text));
        let earlier = lines
            .iter()
            .map(|&line| self.history[line].roughness.clone());
        written.chain(earlier).max().unwrap_or(Rational::ZERO)
    }

    /// Whether the sides agree at several samples, as `\sqrt{x^2}` and x do, up to rounded decimals.
    pub fn may_be_true(&self) -> bool {
        let tolerance = self.roughness(&self.reading.lines).to_f64();
        let sides = self.reading.sides.each_ref();
        let agrees = |sample: &Sample<'_>| {
            sample
                .compare(sides, tolerance)
                .is_some_and(Ordering::is_eq)
        };
        [None, Some(self.prover.premises)]
            .into_iter()
            .any(|premises| Sample::all(premises).filter(agrees).nth(1).is_some())
    }

    /// The left side less the right one, if the premises settle it in terms of the `fixed` symbols.
    pub fn settled_gap(&self, fixed: BTreeSet<Atom>) -> Option<(Scalar, Lines)> {
        let reading = self.reading;
        let gap = reading.gap.as_ref()?;
        if gap.is_constant() {
            return Some((gap.clone(), reading.lines.clone()));
        }
        let by_values = || {
            let derivation = self.prover.premises.substituted(gap, true);
            derivation.filter(|derivation| derivation.rest().is_constant())
        };
        let by_model = || {
            self.prover
                .derivers(reading, &fixed, &[Reach::Near, Reach::Far])
                .find_map(|(_, mut deriver)| deriver.settled(gap, &reading.divisors()))
        };
        let settle = || by_values().or_else(by_model);
        let derivation = effort::within(BUDGET, settle).ok()??;
        // A divisor that no line has may be what vanishes.
        let lines = &reading.lines | derivation.lines();
        derivation
            .conditions()
            .is_empty()
            .then(|| (derivation.rest().clone(), lines))
    }

    /// Whether rounding can explain that the left side is off by `gap` from the right one.
    pub fn may_be_rounded(&self, gap: &Scalar, lines: &Lines) -> bool {
        let size = self.reading.sides[1].formula().ok().and_then(|right| {
            let found = self.prover.premises.substituted(&(right + gap), true)?;
            Some(found.rest().clone()).filter(Scalar::is_constant)
        });
        let sides = self.link.sides().into_iter();
        let unit = sides
            .filter_map(|side| rounding::last_place(side, self.text, self.link.is_approximate));
        let size = size.unwrap_or(Scalar::ZERO);
        rounding::may_be_rounded(gap, &size, unit.max(), self.roughness(lines))
    }

    /// The first kind of alarm: by these `lines`, the sides differ by the number `gap`.
    fn other_number(&self, gap: &Scalar, lines: Lines) -> Option<Alarm> {
        gap.sign().ok().filter(|sign| sign.is_ne())?;
        if self.may_be_rounded(gap, &lines) {
            return Some(Alarm::Rounded);
        }
        let [left, right] = self.link.sides();
        let written = self.reading.sides[1].formula().ok()?;
        let mut equations = self.prover.premises.cited(&lines);
        let is_step = match self.purpose {
            // A calculation puts in the letters' values, and solves no equation.
            Purpose::Calculation => {
                lines == self.reading.lines
                    || self.is_any_near(&lines)
                        && equations.all(|equation| equation.explicit.is_some())
            }
            // Any other equation that contradicts the last example starts another.
            _ => {
                (is_single(left) && (self.link.is_display || self.goes_on_from(&lines))
                    || self.link.is_conclusion)
                    && self.is_any_near(&lines)
                    && equations
                        .all(|equation| !equation.is_particular() || self.is_near(equation.mark.id))
            }
        };
        drop(equations);
        if !is_step || !self.are_at_hand(&lines) {
            return self.edit(&[Reach::Nothing]).map(Alarm::Edit);
        }
        let by_value = || {
            let is_telling = written.is_constant() || lines.is_empty();
            is_telling.then(|| Alarm::Value(&written + gap, lines.clone()))
        };
        let is_result = written.is_constant()
            && (leaves(right).len() <= 2 || self.reading.lines.is_empty() && lines.is_empty());
        match is_result {
            true => by_value(),
            false => self.edit(&Reach::ALL).map(Alarm::Edit).or_else(by_value),
        }
    }

    /// Whether the left side is a derivative, an integral or the like that has been worked out, from
    /// definitions nearby. Then even a short right side is an answer.
    pub fn is_worked_out(&self) -> bool {
        let left = self.link.sides()[0];
        let is_value = Head::of_call(left).is_some_and(|(head, _)| head.primes == 0);
        self.purpose == Purpose::Calculation
            && is_task(left)
            && !is_value
            && self.reading.has_like_sides()
            && self.reading.lines.iter().all(|&line| self.is_near(line))
    }

    /// The third kind of alarm.
    fn other_formula(&self) -> Option<Alarm> {
        let [left, right] = self.link.sides();
        let is_long = |side| leaves(side).len() >= FEWEST_LEAVES_OF_A_SIDE;
        let is_false = self.purpose == Purpose::Calculation
            && (self.is_worked_out() || (is_long(left) || is_single(left)) && is_long(right))
            && self.reading.has_like_sides()
            && self.has_free_letters()
            && self.reading.is_refuted();
        match self.reading.lines.is_empty() {
            _ if !is_false => None,
            true => Some(Alarm::False),
            false if is_single(left) => {
                let value = self.reading.sides[0].formula().ok()?;
                Some(Alarm::Value(value, self.reading.lines.clone()))
            }
            false => None,
        }
    }

    /// Whether no premise ties its symbols, beyond giving others by them.
    fn has_free_letters(&self) -> bool {
        let sides = self.reading.sides.iter();
        let symbols: BTreeSet<_> = sides.flat_map(Expr::symbols_at_any_depth).collect();
        let is_loose = |premise: &Premise| {
            let subject = premise.subject.as_ref();
            self.history[premise.line].last_use.chain == self.link.mark.chain
                || subject.is_some_and(|subject| !symbols.contains(subject))
        };
        let Prover {
            premises, usage, ..
        } = self.prover;
        symbols.iter().all(|symbol| symbol.as_applied().is_none())
            && gather(&self.reading.symbols(), Reach::Far, premises, usage)
                .iter()
                .all(is_loose)
    }

    /// The first kind again, for a solution with new parameters, as α is in `(α, 6 - 2α, α)`.
    fn other_family_of_solutions(&self) -> Option<Alarm> {
        let written = self.reading.sides[1].formula().ok()?;
        let parameters = self.prover.premises.new_symbols(self.link, self.reading);
        if !is_single(self.link.sides()[0])
            || parameters.is_empty()
            || written.symbols() != parameters
        {
            return None;
        }
        let (gap, lines) = self.settled_gap(parameters)?;
        let mut cited = self.prover.premises.cited(&lines);
        let is_step = cited.any(|equation| equation.mark.formula != self.link.mark.formula)
            && self.is_any_near(&lines)
            && self.are_at_hand(&lines);
        drop(cited);
        (is_step && !gap.is_zero()).then(|| Alarm::Value(written + gap, lines))
    }
}
