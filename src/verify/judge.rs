//! The verdict on one link of a chain, and what it does to the premises.

use std::collections::BTreeSet;

use super::alarms::{Alarm, Examiner};
use super::antiderivatives::variables_of_integration;
use super::history::{History, Link};
use super::logic::{Grid, Lowered, Lowering, Premises, Translator};
use super::prover::{Grounds, Lines, Prover, Reading, parts, with_sides};
use super::record::Effect;
use super::rounding;
use super::slips::Correction;
use super::text::{Head, Usage, leaves};
use crate::algebra::{Scalar, Signs};
use crate::expr::{Expr, Guarded};
use crate::lang::Error;
use crate::prove::Assumptions;
use crate::syntax::import::latex::EITHER_SIGN;
use crate::syntax::{Kind, Node, Operator, Span};

/// Relations after a slip that may still carry it along.
const CARRIED: usize = 10;

pub enum Outcome {
    Proved(Grounds),
    /// The sides differ by a constant.
    Antiderivative(Grounds),
    /// The right side is the left one, correctly rounded.
    RoundedOff(Grounds),
    /// It is proved from a line as that was misprinted.
    Carried(Grounds),
    /// It is proved once the slip in its left side is mended.
    Mended(Grounds),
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

pub struct Judge {
    pub usage: Usage,
    pub premises: Premises,
    pub history: History,
    /// The premises with the last suspect line as it is written, and that line's number.
    misprinted: Option<(Premises, usize)>,
    /// Those before the last replacement, as in `2x = 6` or `x + 4 = 0`, and its number.
    alternative: Option<(Premises, usize)>,
}

/// `du = 2x\,dx`.
fn is_differential(side: &Node) -> bool {
    let Kind::Sequence(_, steps) = &side.kind else {
        return false;
    };
    let is_product = matches!(steps[0].operator, Operator::Times);
    is_product
        && matches!(side.children()[..], [.., d, last] if d.as_name() == Some("d") && last.as_name().is_some())
}

/// Whether the side is written like `0.1(6)`.
fn may_repeat_digits(side: &Node, text: &str) -> bool {
    let written = side.span.of(text);
    let marks: String = written
        .chars()
        .filter(|c| !c.is_ascii_digit() && !"-{}".contains(*c))
        .collect();
    matches!(marks.as_str(), ".()" | ",()")
}

impl Judge {
    pub fn new(usage: Usage) -> Self {
        Self {
            usage,
            premises: Premises::default(),
            history: History::default(),
            misprinted: None,
            alternative: None,
        }
    }

    pub fn reset(&mut self) {
        self.premises = Premises::default();
        self.leave_example();
    }

    pub fn leave_example(&mut self) {
        self.premises.leave_example();
        self.misprinted = None;
        self.alternative = None;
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
            text,
        }
    }

    /// A proof, and no other verdict.
    pub fn proof(&self, relation: &Node) -> Option<Grounds> {
        self.prover()
            .prove(relation, &self.prover().read(relation).ok()?)
    }

    pub fn accept(&mut self, link: &Link, grounds: Option<&Grounds>) -> Result<Effect, Error> {
        if let Some((premises, _)) = &mut self.misprinted {
            premises.record(link, grounds, &self.usage).ok();
        }
        let before = self.premises.clone();
        let effect = self.premises.record(link, grounds, &self.usage)?;
        if matches!(&effect, Effect::Premise(replaced) if !replaced.is_empty()) {
            self.alternative = Some((before, link.mark.id));
        }
        Ok(effect)
    }

    pub fn judge(&mut self, link: &Link, text: &str) -> Result<Outcome, Error> {
        self.misprinted
            .take_if(|own| own.1 + CARRIED < link.mark.id);
        if link.is_approximate {
            return self.approximation(link, text);
        }
        let (sides, signs) = parts(&link.relation);
        if is_differential(sides[0]) {
            return Err(Error::new("this relates differentials").at(sides[0].span));
        }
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
                    Outcome::Proved(Grounds::of_all(proofs))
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
        if outcome.is_alarm()
            && let Some(side) = sides.iter().find(|side| may_repeat_digits(side, text))
        {
            return Err(Error::new("this can be a product or a repeating decimal").at(side.span));
        }
        match &mut outcome {
            Outcome::Proved(grounds) | Outcome::Edit(Correction { grounds, .. }) => {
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
                Outcome::Proved(grounds) => proofs.push(grounds),
                outcome if outcome.is_alarm() => return Ok(outcome),
                outcome => _ = unproved.get_or_insert(outcome),
            }
            self.history.remember(&entry);
        }
        Ok(unproved.unwrap_or_else(|| Outcome::Proved(Grounds::of_all(proofs))))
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
        // A far-fetched proof that needs a condition yields to a plain slip.
        let is_slip = |grounds: &Grounds| {
            let is_plainer = |lines: &Lines| lines.len() < grounds.lines.len();
            let is_own = |condition: &Expr| {
                reading
                    .guard
                    .provisos()
                    .iter()
                    .any(|proviso| proviso.condition == *condition)
            };
            !grounds.lines.is_empty()
                && !grounds.conditions().iter().all(is_own)
                && self.prover().prove_nearby(&reading).is_none()
                && matches!(self.examiner(link, &reading, text).edit(&is_plainer), Some(Alarm::Edit(slip)) if slip.grounds.conditions().is_empty())
        };
        if let Some(grounds) = auditor
            .prove(relation, &reading)
            .filter(|grounds| !is_slip(grounds))
        {
            if !grounds.lines.is_empty() {
                self.accept(link, Some(&grounds))?;
            }
            return Ok(Outcome::Proved(grounds));
        }
        if let Some((premises, _)) = &mut self.misprinted {
            let prover = Prover::new(premises, &self.usage);
            if let Some(grounds) = prover
                .read(relation)
                .ok()
                .and_then(|own| prover.prove_nearby(&own))
            {
                premises.record(link, Some(&grounds), &self.usage)?;
                return Ok(Outcome::Carried(grounds));
            }
        }
        if let Some((premises, _)) = self
            .alternative
            .as_ref()
            .filter(|own| own.1 + 1 == link.mark.id)
            && let Some(grounds) = Prover::new(premises, &self.usage).prove_nearby(&reading)
            && grounds.lines.iter().all(|&line| line + 2 >= link.mark.id)
        {
            return Ok(Outcome::Proved(grounds));
        }
        let sides = parts(relation).0;
        let is_arithmetic = reading.sides.iter().all(Expr::is_constant) && reading.lines.is_empty();
        if sides.iter().all(|side| side.as_integer().is_some()) {
            return Err(Error::new(
                "two bare numbers, as a proof by contradiction ends with",
            ));
        }
        let names = relation.names();
        let is_doubtful = link.is_doubtful
            || names.contains(&EITHER_SIGN)
            || is_arithmetic && leaves(sides[0]).len() == 1 && sides[0].span.of(text) == "e";
        let alarm = self.examiner(link, &reading, text).alarm();
        let alarm = alarm.or_else(|| self.slip_in_integration(link, text).map(Alarm::Edit));
        let (outcome, corrected) = match alarm {
            Some(Alarm::Rounded) => return Err(Error::new("it is true only after rounding")),
            _ if is_doubtful && is_arithmetic => {
                return Err(Error::new(
                    "it is false as it is read, but may be meant otherwise",
                ));
            }
            None if is_arithmetic => return Err(Error::new("it cannot be decided")),
            None => return Ok(Outcome::Given(self.accept(link, None)?)),
            Some(_) if is_doubtful => return Ok(Outcome::Given(self.accept(link, None)?)),
            Some(Alarm::False) => (Outcome::False, None),
            Some(Alarm::Value(value, lines)) => (Outcome::Value(sides[1].span, value, lines), None),
            Some(Alarm::Edit(correction)) => {
                let corrected = Link {
                    relation: correction.relation.clone(),
                    ..link.clone()
                };
                let grounds = correction.grounds.clone();
                (Outcome::Edit(correction), Some((corrected, grounds)))
            }
        };
        // A false identity cannot be built on.
        let is_identity = corrected.as_ref().is_some_and(|own| own.1.lines.is_empty());
        if is_identity {
            return Ok(outcome);
        }
        let mut misprinted = self.premises.clone();
        // The slip stands in place of the line that it contradicts.
        let sources = corrected.iter().flat_map(|own| &own.1.lines);
        let is_equation = |line: &&usize| {
            !reading.lines.contains(line)
                && self
                    .premises
                    .equations
                    .iter()
                    .any(|own| own.mark.id == **line)
        };
        misprinted.retire(sources.filter(is_equation).max().copied());
        let recorded = misprinted.record(link, None, &self.usage);
        self.misprinted = recorded.ok().map(|_| (misprinted, link.mark.id));
        if let Some((corrected, grounds)) = corrected {
            self.premises
                .record(&corrected, Some(&grounds), &self.usage)?;
        }
        Ok(outcome)
    }

    /// `a \approx 3.88` says that the digits are right. Any other approximation may be a rough one.
    fn approximation(&self, link: &Link, text: &str) -> Result<Outcome, Error> {
        let rough = || Error::new("this is an approximation");
        let [left, right] = link.sides();
        let unit = rounding::last_place(right, text, true).ok_or_else(rough)?;
        let reading = self.prover().read(&link.relation)?;
        let (gap, lines) = self
            .examiner(link, &reading, text)
            .settled_gap(BTreeSet::new())
            .ok_or_else(rough)?;
        let is_rounded_off = Guarded::new(
            rounding::being_rounded_off(&gap, &unit),
            reading.guard.clone(),
        );
        if let Some(proof) = self
            .prover()
            .proof(&is_rounded_off, &Assumptions::default())
        {
            return Ok(Outcome::RoundedOff(reading.grounds(proof, &lines)));
        }
        let value = Translator::new(&self.premises, &self.usage).scalar(right)? + &gap;
        let is_division = left.names().is_empty()
            && rounding::last_place(right, text, false).is_some()
            && !link.is_doubtful;
        match is_division
            && !rounding::may_be_rounded(&gap, &value, Some(unit), rounding::roughness(left, text))
        {
            true => Ok(Outcome::Value(right.span, value, lines)),
            false => Err(rough()),
        }
    }
}
