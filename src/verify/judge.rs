//! The verdict on one link of a chain, and what it does to the premises.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::alarms::{Alarm, Examiner};
use super::antiderivatives::variables_of_integration;
use super::history::{Doubt, Earlier, Link};
use super::logic::{Generality, Grid, Lowered, Lowering, Mark, Premises};
use super::prover::{Grounds, Lines, Prover, Reading, parts, with_sides};
use super::readings::may_repeat_digits;
use super::record::Effect;
use super::slips::Correction;
use super::steps::is_rewriting;
use super::text::{Head, Usage};
use crate::algebra::{Scalar, Signs};
use crate::expr::Expr;
use crate::lang::Error;
use crate::syntax::{Node, Span};
use crate::{effort, limits};

/// Relations after a slip that may still carry it along.
const CARRIED: usize = 10;

/// In what sense a line is proved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    AsWritten,
    UpToConstant,
    /// The right side is the left one, correctly rounded.
    RoundedOff,
    /// From a line as that was misprinted.
    Carried,
    /// Once the slip in its left side is mended.
    Mended,
    /// It is an earlier line with the index of the piece shifted.
    OnAnotherPiece,
    /// It looks like an identity, but needs the numbers that its letters have.
    AtSpecialValues,
}

pub enum Outcome {
    Proved(Grounds, Sense),
    Given(Effect),
    Edit(Correction),
    /// The place of a side, and the value that it should have.
    Value(Span, Scalar, Lines),
    False,
    Skipped(Error),
}

impl Outcome {
    pub fn is_alarm(&self) -> bool {
        matches!(self, Self::Edit(_) | Self::Value(..) | Self::False)
    }
}

#[derive(Default)]
pub struct Judge {
    pub usage: Rc<Usage>,
    pub premises: Premises,
    /// The relations so far, by their numbers.
    pub history: Vec<Earlier>,
    /// The premises with the last suspect line as it is written, and that line's number.
    misprinted: Option<(Premises, usize)>,
    /// Those before the last replacement, as in `2x = 6` or `x + 4 = 0`, and its number.
    alternative: Option<(Premises, usize)>,
}

/// Any work past the limit gives the reason for skipping the line.
pub fn bounded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    effort::within(limits::PROOFREADING.most, work).unwrap_or_else(|stop| match stop {
        effort::Stop::OutOfBudget => Err(Error::new(limits::PROOFREADING.to_string())),
        stop => Err(stop.into()),
    })
}

impl Judge {
    pub fn reset(&mut self) {
        self.premises = Premises::default();
        self.misprinted = None;
        self.alternative = None;
    }

    /// Forgets the premises whose time is over. The test gets each one's place and last use.
    pub fn expire(&mut self, is_over: impl Fn([Mark; 2], Generality) -> bool) {
        let others = self.misprinted.iter_mut().chain(&mut self.alternative);
        for premises in others
            .map(|(premises, _)| premises)
            .chain([&mut self.premises])
        {
            premises.expire(|mark, generality| {
                is_over([mark, self.history[mark.id].last_use], generality)
            });
        }
    }

    pub fn prover(&self) -> Prover<'_> {
        Prover::new(&self.premises, &self.usage)
    }

    pub fn examiner<'a>(
        &'a self,
        link: &'a Link,
        reading: &'a Reading,
        text: &'a str,
    ) -> Examiner<'a> {
        Examiner {
            prover: self.prover(),
            history: &self.history,
            link,
            reading,
            purpose: self.premises.purpose(link, reading),
            text,
        }
    }

    /// A proof, and no other verdict.
    pub fn proof(&self, relation: &Node) -> Option<Grounds> {
        self.prover().prove(&self.prover().read(relation).ok()?)
    }

    pub fn accept(&mut self, link: &Link, grounds: Option<&Grounds>) -> Result<Effect, Error> {
        if let Some((premises, _)) = &mut self.misprinted {
            premises.record(link, grounds, &self.usage).ok();
        }
        let before = self.premises.clone();
        let effect = self.premises.record(link, grounds, &self.usage)?;
        let is_equation_to_solve = Head::of(link.sides()[0]).is_none();
        if is_equation_to_solve
            && matches!(&effect, Effect::Premise(replaced) if !replaced.is_empty())
        {
            self.alternative = Some((before, link.mark.id));
        }
        Ok(effect)
    }

    pub fn judge(&mut self, link: &Link, text: &str) -> Result<Outcome, Error> {
        self.misprinted
            .take_if(|own| own.1 + CARRIED < link.mark.id);
        let outcome = match link.is_approximate {
            true => self.approximation(link, text)?,
            false => self.exact(link, text)?,
        };
        let repeating = link
            .sides()
            .into_iter()
            .find(|side| may_repeat_digits(side, text));
        match (&outcome, link.doubt, repeating) {
            _ if !outcome.is_alarm() => Ok(outcome),
            (_, Some(Doubt::Silenced), _) => Err(Error::new("a comment says to ignore it")),
            (_, _, Some(side)) => {
                Err(Error::new("this can be a product or a repeating decimal").at(side.span))
            }
            _ => Ok(outcome),
        }
    }

    fn exact(&mut self, link: &Link, text: &str) -> Result<Outcome, Error> {
        let (sides, signs) = parts(&link.relation);
        let mut lowering = Lowering {
            premises: &self.premises,
            usage: &self.usage,
            cited: BTreeSet::new(),
        };
        let right = lowering.lower(sides[1])?;
        let named = Head::of(sides[0]).map(|_| sides[0].shape());
        let left = lowering.lower(sides[0])?;
        let cited = lowering.cited;
        let mut outcome = match (left, right) {
            (Lowered::Number(left), Lowered::Number(right)) => {
                self.between_numbers(&link.with_sides([left, right]), text)?
            }
            _ if signs != Signs::ZERO => {
                return Err(Error::new("matrices are only compared by `=`"));
            }
            (left, Lowered::Matrix(grid)) if let Some(name) = named => {
                let same = Lowering::promoted(left, &grid, &link.relation).ok();
                let proofs = same.and_then(|same| {
                    let pairs = same.into_iter().flatten().zip(grid.iter().flatten());
                    pairs
                        .map(|(old, new)| {
                            self.proof(&with_sides(&link.relation, [old, new.clone()]))
                        })
                        .collect::<Option<Vec<_>>>()
                });
                if proofs.is_none() {
                    self.premises.add_matrix(name, link.mark, grid);
                }
                proofs.map_or(Outcome::Given(Effect::Premise(BTreeSet::new())), |proofs| {
                    Outcome::Proved(Grounds::of_all(proofs), Sense::AsWritten)
                })
            }
            (Lowered::Matrix(_), Lowered::Number(_)) if let Some(name) = named => {
                self.premises.matrices.remove(&name);
                return self.judge(link, text);
            }
            (Lowered::Matrix(left), right) => {
                let right = Lowering::promoted(right, &left, &link.relation)?;
                self.between_matrices(link, [left, right], text)?
            }
            (left, Lowered::Matrix(right)) => {
                let left = Lowering::promoted(left, &right, &link.relation)?;
                self.between_matrices(link, [left, right], text)?
            }
        };
        match &mut outcome {
            Outcome::Proved(grounds, _) | Outcome::Edit(Correction { grounds, .. }) => {
                grounds.lines.extend(cited)
            }
            Outcome::Value(_, _, lines) => lines.extend(cited),
            _ => {}
        }
        Ok(outcome)
    }

    /// Entry by entry, up to the first alarm.
    fn between_matrices(
        &mut self,
        link: &Link,
        grids: [Grid; 2],
        text: &str,
    ) -> Result<Outcome, Error> {
        let mut proofs = Vec::new();
        let mut unproved = None;
        let [lefts, rights] = grids.map(|grid| grid.into_iter().flatten());
        for (left, right) in lefts.zip(rights) {
            let entry = link.with_sides([left, right]);
            match self.between_numbers(&entry, text)? {
                Outcome::Proved(grounds, _) => proofs.push(grounds),
                outcome if outcome.is_alarm() => return Ok(outcome),
                outcome => _ = unproved.get_or_insert(outcome),
            }
        }
        Ok(unproved.unwrap_or_else(|| Outcome::Proved(Grounds::of_all(proofs), Sense::AsWritten)))
    }

    fn between_numbers(&mut self, link: &Link, text: &str) -> Result<Outcome, Error> {
        let relation = &link.relation;
        let variables = variables_of_integration(relation);
        let auditor = Prover {
            is_audited: true,
            ..self.prover()
        };
        let reading = match auditor.read(relation) {
            reading if variables.is_empty() => reading?,
            Ok(reading) if !reading.has_antiderivatives() => reading,
            _ => return self.between_antiderivatives(link, &variables, text),
        };
        let traits = reading.sides.each_ref().map(Expr::traits);
        let needs_order =
            reading.signs != Signs::ZERO || traits.iter().any(|side| side.cases || side.gaps);
        if needs_order && auditor.may_be_complex(&reading) {
            return Err(Error::new("i may be the imaginary unit"));
        }
        if let Some(grounds) = auditor.prove(&reading) {
            let examiner = self.examiner(link, &reading, text);
            let sense = examiner.sense_of(&grounds);
            match examiner.plainer_slip(&grounds, sense) {
                Some(slip) => return self.corrected(link, &reading, slip),
                None if let Some(sense) = sense => {
                    if !grounds.lines.is_empty() {
                        self.accept(link, Some(&grounds))?;
                    }
                    return Ok(Outcome::Proved(grounds, sense));
                }
                None => {}
            }
        }
        if let Some(variable) = link.variable_beside_constant() {
            return self.between_antiderivatives(link, &[variable?], text);
        }
        if let Some(grounds) = auditor.on_another_piece(relation, &reading) {
            return Ok(Outcome::Proved(grounds, Sense::OnAnotherPiece));
        }
        match self.proof_from_other_premises(link, &reading)? {
            Some(outcome) => Ok(outcome),
            None => self.unproved(link, &reading, text),
        }
    }

    /// A proof from the last slip as it was written, or from the alternative that was just replaced.
    fn proof_from_other_premises(
        &mut self,
        link: &Link,
        reading: &Reading,
    ) -> Result<Option<Outcome>, Error> {
        if let Some((premises, _)) = &mut self.misprinted {
            let prover = Prover::new(premises, &self.usage);
            let carried = prover.read(&link.relation).ok();
            if let Some(grounds) = carried.and_then(|carried| prover.prove_nearby(&carried)) {
                premises.record(link, Some(&grounds), &self.usage)?;
                return Ok(Some(Outcome::Proved(grounds, Sense::Carried)));
            }
        }
        let alternative = self
            .alternative
            .as_ref()
            .filter(|(_, line)| line + 1 == link.mark.id);
        Ok(alternative
            .and_then(|(premises, _)| Prover::new(premises, &self.usage).prove_nearby(reading))
            .filter(|grounds| grounds.lines.iter().all(|&line| line + 2 >= link.mark.id))
            .map(|grounds| Outcome::Proved(grounds, Sense::AsWritten)))
    }

    fn unproved(&mut self, link: &Link, reading: &Reading, text: &str) -> Result<Outcome, Error> {
        let sides = link.sides();
        if sides.iter().all(|side| side.as_integer().is_some()) {
            return Err(Error::new(
                "two bare numbers, as a proof by contradiction ends with",
            ));
        }
        let examiner = self.examiner(link, reading, text);
        let is_arithmetic = reading.symbols().is_empty() && reading.lines.is_empty();
        let alarm = examiner.alarm();
        let alarm = alarm.or_else(|| self.slip_in_integration(link, text).map(Alarm::Edit));
        let is_meant = alarm.is_some() && !examiner.may_mean_something_else();
        let is_step = examiner.looks_like_step();
        let outcome = match alarm {
            Some(Alarm::Edit(correction)) if is_meant && !is_arithmetic => {
                return self.corrected(link, reading, correction);
            }
            _ if link.doubt == Some(Doubt::Dots) => {
                return Err(Error::new("dots may stand for terms that are not written"));
            }
            Some(Alarm::Rounded) => return Err(Error::new("it is true only after rounding")),
            Some(Alarm::Value(value, lines)) if is_meant => {
                Outcome::Value(sides[1].span, value, lines)
            }
            Some(Alarm::False) if is_meant => Outcome::False,
            Some(Alarm::Edit(correction)) if is_meant => Outcome::Edit(correction),
            Some(_) if is_arithmetic => {
                return Err(Error::new(
                    "it is false as it is read, but may be meant otherwise",
                ));
            }
            None if is_arithmetic => return Err(Error::new("it cannot be decided")),
            // A rewriting that is false would become a condition on its letters, and prove more falsehoods.
            _ if link.is_chained && is_rewriting(link, reading) => {
                Outcome::Given(Effect::Unchecked)
            }
            _ => {
                let effect = self.accept(link, None)?;
                Outcome::Given(if is_step { Effect::Unchecked } else { effect })
            }
        };
        // A line that is false by itself would only be a condition on its letters.
        if matches!(&outcome, Outcome::Value(_, _, lines) if !lines.is_empty()) {
            self.note_slip(link, None);
        }
        Ok(outcome)
    }

    /// Keeps the line as it is written, in place of the one that it `contradicts`, for those that
    /// carry its slip along.
    fn note_slip(&mut self, link: &Link, contradicts: Option<usize>) {
        let mut misprinted = self.premises.clone();
        misprinted.retire(contradicts);
        let recorded = misprinted.record(link, None, &self.usage);
        self.misprinted = recorded.ok().map(|_| (misprinted, link.mark.id));
    }

    /// The corrected line is the premise from here on. A false identity cannot be built on.
    fn corrected(
        &mut self,
        link: &Link,
        reading: &Reading,
        correction: Correction,
    ) -> Result<Outcome, Error> {
        let lines = &correction.grounds.lines;
        if !lines.is_empty() {
            let equations = self.premises.cited(lines).map(|equation| equation.mark.id);
            self.note_slip(
                link,
                equations.filter(|line| !reading.lines.contains(line)).max(),
            );
            let corrected = Link {
                relation: correction.relation.clone(),
                ..link.clone()
            };
            self.premises
                .record(&corrected, Some(&correction.grounds), &self.usage)?;
        }
        Ok(Outcome::Edit(correction))
    }
}
