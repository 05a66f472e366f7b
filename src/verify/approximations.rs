//! Lines with `\approx`.

use std::collections::BTreeSet;

use super::history::Link;
use super::judge::{Judge, Outcome, Sense};
use super::rounding;
use super::text::{is_calculus, leaves};
use crate::algebra::Scalar;
use crate::expr::Guarded;
use crate::lang::Error;
use crate::number::Rational;
use crate::prove::Assumptions;
use crate::syntax::{Kind, Node};

/// A figure is far off beyond this many units of its last digit, and a share of the value: one part in
/// 50 for what is keyed in, and one in 4 for anything else.
const FAR_UNITS: i64 = 2;
const PARTS_IF_KEYED_IN: i64 = 50;
const PARTS_OTHERWISE: i64 = 4;

/// Whether it combines numbers as a calculator would. One constant such as `\ln 2`, or an integral
/// or a sum, may rather be the quantity that some method approximates.
fn is_keyed_in(side: &Node) -> bool {
    let is_combination = matches!(side.ungrouped().kind, Kind::Sequence(..) | Kind::Negate(_));
    is_combination && leaves(side).len() > 1 && !side.names().into_iter().any(is_calculus)
}

impl Judge {
    /// `a \approx 3.88` says that the digits are right. Any other approximation may be a rough one.
    pub fn approximation(&self, link: &Link, text: &str) -> Result<Outcome, Error> {
        let rough = || Error::new("this is an approximation");
        let [left, right] = link.sides();
        let unit = rounding::last_place(right, text, true).ok_or_else(rough)?;
        let reading = self.prover().read(&link.relation)?;
        let examiner = self.examiner(link, &reading, text);
        let (gap, lines) = examiner.settled_gap(BTreeSet::new()).ok_or_else(rough)?;
        let claim = Guarded::new(
            rounding::being_rounded_off(&gap, &unit),
            reading.guard.clone(),
        );
        if let Some(proof) = self.prover().proof(&claim, &Assumptions::default()) {
            return Ok(Outcome::Proved(
                reading.grounds(proof, &lines),
                Sense::RoundedOff,
            ));
        }
        let value: Scalar = reading.sides[1].formula()? + &gap;
        let roughness = examiner.roughness(&lines);
        let has_decimals = rounding::last_place(right, text, false).is_some();
        let is_off = |unit, share| !rounding::may_be_rounded(&gap, &value, Some(unit), share);
        let is_far_off = |parts| {
            let share = roughness.clone().max(Rational::ratio(1, parts));
            is_off(&unit * Rational::from(FAR_UNITS), share)
        };
        let is_misprint = match () {
            _ if left.names().is_empty() && has_decimals => is_off(unit.clone(), roughness.clone()),
            _ if is_keyed_in(left) => is_far_off(PARTS_IF_KEYED_IN),
            _ => has_decimals && lines.is_empty() && is_far_off(PARTS_OTHERWISE),
        };
        // The letters must have been given their numbers just now.
        let mut equations = self.premises.cited(&lines);
        let has_fresh_values = equations.all(|equation| equation.is_value())
            && lines.iter().all(|&line| examiner.is_near(line));
        drop(equations);
        match is_misprint && has_fresh_values && !examiner.may_mean_something_else() {
            true => Ok(Outcome::Value(right.span, value, lines)),
            false => Err(rough()),
        }
    }
}
