//! The roots on one cell of a formula that is no polynomial.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::pass::{Operands, Pass};
use crate::algebra::certify::Series;
use crate::expr::Estimate;
use crate::number::{Bracket, EnclosedPoly, MOST_SPLITS, SPLITS};

/// The parts of one cell that are tried.
const MOST_PARTS: usize = 4096;

impl<E: Estimate> Pass<'_, E> {
    /// The first Taylor coefficients about every point of an enclosure of t.
    fn series_at(&self, operands: &Operands<E>, t: &E, terms: usize) -> Option<Series<E>> {
        let about = |poly: &EnclosedPoly<E>| Series(poly.0.to_vec()).shifted(t, terms);
        let operands: SmallVec<_, 2> = operands.polys.iter().map(about).collect();
        self.term.series(&operands, terms)
    }

    pub fn value_at(&self, operands: &Operands<E>, t: &E) -> Option<E> {
        Some(self.series_at(operands, t, 1)?.coefficient(0))
    }

    pub fn sign_at(&self, operands: &Operands<E>, t: f64) -> Option<Ordering> {
        self.value_at(operands, &self.float(t))?.known_sign()
    }

    /// A bracket for each root strictly between 0 and 1, given the signs at 0 and 1. A part is
    /// settled if the formula or its slope keeps one sign on it. `None` if the enclosures cannot
    /// tell, as at a double root or a singular point.
    pub fn isolate(
        &self,
        operands: &Operands<E>,
        limits: [Ordering; 2],
    ) -> Option<SmallVec<Bracket, 1>> {
        let mut found = SmallVec::new();
        let mut pending = vec![([0.0f64, 1.0], limits, 0)];
        for _ in 0..MOST_PARTS {
            let Some((ends @ [low, high], signs, splits)) = pending.pop() else {
                return Some(found);
            };
            let [start, end] = ends.map(|end| self.float(end));
            let half = self.float(0.5);
            let [middle, reach] = [end.plus(&start), end.minus(&start)].map(|e| e.times(&half));
            let keeps_sign = |poly: &EnclosedPoly<E>| {
                poly.range_about_zero()
                    .known_sign()
                    .is_some_and(Ordering::is_ne)
            };
            let is_settled = |poly: EnclosedPoly<E>| {
                keeps_sign(&poly) || keeps_sign(&poly.derivative(self.precision))
            };
            if self
                .taylor_form(operands, &middle, &reach)
                .is_some_and(is_settled)
            {
                let crosses = signs[0].is_ne() && signs[1] == signs[0].reverse();
                let is_rising = signs[0].is_lt();
                found.extend(crosses.then_some(Bracket { ends, is_rising }));
                continue;
            }
            let (middle, sign) = SPLITS.iter().find_map(|share| {
                let middle = low + (high - low) * share;
                let sign = self.sign_at(operands, middle)?;
                (sign.is_ne() && splits < MOST_SPLITS).then_some((middle, sign))
            })?;
            pending.push(([middle, high], [sign, signs[1]], splits + 1));
            pending.push(([low, middle], [signs[0], sign], splits + 1));
        }
        None
    }

    pub fn root(&self, operands: &Operands<E>, bracket: &Bracket) -> Option<E> {
        let tangent = |t: f64| {
            let series = self.series_at(operands, &self.float(t), 2)?;
            let scale = series.coefficient(1).scale().max(series.value().scale());
            Some(
                [0, 1]
                    .map(|order| series.coefficient(order).guess(scale))
                    .into(),
            )
        };
        let guess = bracket.guess(|t| tangent(t).unwrap_or((f64::NAN, f64::NAN)));
        let slope = |t: &E| Some(self.series_at(operands, t, 2)?.coefficient(1));
        bracket.root(guess, self.precision, |t| self.value_at(operands, t), slope)
    }
}
