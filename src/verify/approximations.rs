//! Lines with `\approx`.

use std::collections::BTreeSet;

use super::history::Link;
use super::judge::{Judge, Outcome, Sense};
use super::rounding;
use super::text::leaves;
use crate::algebra::Scalar;
use crate::expr::Guarded;
use crate::lang::Error;
use crate::number::Rational;
use crate::prove::Assumptions;
use crate::syntax::{Kind, Node};

/// A figure is far off beyond this many units of its last digit, and this share of the value.
const FAR_UNITS: i64 = 2;
const FAR_SHARE: (i64, i64) = (1, 50);

/// Whether it combines numbers as a calculator would. One constant such as `\ln 2`, or an integral
/// or a sum, may rather be the quantity that some method approximates.
fn is_keyed_in(side: &Node) -> bool {
    let is_calculus = |name: &&str| ["integrate", "sum", "product", "limit", "diff"].contains(name);
    let is_combination = matches!(side.ungrouped().kind, Kind::Sequence(..) | Kind::Negate(_));
    is_combination && leaves(side).len() > 1 && !side.names().iter().any(is_calculus)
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
        let roughness = rounding::roughness(left, text);
        let is_division =
            left.names().is_empty() && rounding::last_place(right, text, false).is_some();
        let is_off = match is_division {
            true => !rounding::may_be_rounded(&gap, &value, Some(unit), roughness),
            false => {
                let share = roughness.max(Rational::ratio(FAR_SHARE.0, FAR_SHARE.1));
                let units = unit * Rational::from(FAR_UNITS);
                is_keyed_in(left) && !rounding::may_be_rounded(&gap, &value, Some(units), share)
            }
        };
        match is_off && lines.is_empty() && !examiner.may_mean_something_else() {
            true => Ok(Outcome::Value(right.span, value, lines)),
            false => Err(rough()),
        }
    }
}
