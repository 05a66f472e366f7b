//! The Taylor coefficients of a large spline, and what is written from them.

use std::ops::Bound;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Result, Scalar};
use crate::effort;
use crate::expr::{Estimate, Expr, Head, Meaning, Numbers, Writer};
use crate::number::{Ball, Enclosure, Interval, Rational};
use crate::spline::{Outside, Spline};

/// Number `piece * (degree + 1) + k` multiplies `(x - left knot)^k`.
struct Coefficients(Spline);

impl Coefficients {
    fn place(&self, index: usize) -> (usize, usize) {
        let count = self.0.built_degree() + 1;
        (index / count, index % count)
    }

    fn enclose<E: Estimate>(&self, index: usize, precision: u64) -> Option<E> {
        let (piece, power) = self.place(index);
        let piece = self.0.enclosed_piece::<E>(piece, precision)?;
        piece.coefficient(power, precision)
    }
}

impl Numbers for Coefficients {
    fn ball(&self, index: usize) -> Option<Ball> {
        self.enclose(index, Ball::PRECISION)
    }

    fn interval(&self, index: usize, precision: u64) -> Option<Interval> {
        self.enclose(index, precision)
    }

    fn exact(&self, index: usize) -> Result<Expr> {
        let (piece, power) = self.place(index);
        Ok((&self.0.coefficient(piece, power)).into())
    }
}

/// For each piece, by ascending power of `x - left knot`.
pub fn coefficients(spline: &Spline) -> Vec<Vec<Expr>> {
    let count = spline.built_degree() + 1;
    let numbers: Arc<dyn Numbers> = Arc::new(Coefficients(spline.clone()));
    let coefficient =
        |piece: usize, power: usize| match spline.source().stated(piece, spline.order() + power) {
            Some(derivative) => {
                (&(derivative / (1..=power).map(Scalar::from).product::<Scalar>())).into()
            }
            None => Expr::pending(
                Meaning::Number(numbers.clone(), piece * count + power),
                None,
            ),
        };
    spline.source().prepare_enclosures();
    (0..spline.piece_count())
        .map(|piece| (0..count).map(|power| coefficient(piece, power)).collect())
        .collect()
}

/// The value at each knot, of a spline that is sure to be continuous.
pub fn values_at_knots(spline: &Spline, write: Writer) -> Option<Result<Vec<Expr>>> {
    spline.source().prepare_enclosures();
    let value = |knot: &Scalar| Expr::pending_spline(spline, knot.into(), write);
    spline.is_continuous().then(|| {
        effort::map(spline.knots(), true, value)
            .into_iter()
            .collect()
    })
}

/// A continuous spline piecewise, in powers of `x - left knot`, as the exact form has it.
pub fn taylor_form(spline: &Spline, x: &Expr) -> Option<Result<Expr>> {
    let is_open_ended = spline.outside == Outside::Continued;
    if !spline.is_continuous() || !is_open_ended && spline.outside != Outside::Undefined {
        return None;
    }
    let rows = coefficients(spline).into_iter().enumerate().collect_vec();
    let branch = |(piece, row): &(usize, Vec<Expr>)| -> Result<[Expr; 2]> {
        let [start, end] = [*piece, piece + 1].map(|knot| &spline.knots()[knot]);
        let low = match piece {
            0 if is_open_ended => Bound::Unbounded,
            0 => Bound::Included(start),
            _ => Bound::Excluded(start),
        };
        let high = if is_open_ended && piece + 1 == spline.piece_count() {
            Bound::Unbounded
        } else {
            Bound::Included(end)
        };
        let offset = x.less(start);
        let mut terms = Vec::new();
        for (coefficient, power) in row.iter().zip(0..) {
            terms.push(Expr::product_as_written(vec![
                as_written(coefficient)?,
                offset.power_as_written(power),
            ]));
        }
        Ok([Expr::in_range(x, low, high), Expr::sum_as_written(terms)])
    };
    let branches = effort::map(&rows, true, branch)
        .into_iter()
        .flatten_ok()
        .try_collect();
    Some(branches.map(|operands| Expr::raw(Head::Piecewise, operands)))
}

/// A coefficient of 0, 1 or -1 is not written, so it has to be known.
fn as_written(coefficient: &Expr) -> Result<Expr> {
    let ball = coefficient.estimate::<Ball>(Ball::PRECISION);
    for special in [0, 1, -1] {
        let is_apart = |ball: &Ball| {
            ball.minus(&Ball::float(special as f64, 0))
                .known_sign()
                .is_some_and(|sign| sign.is_ne())
        };
        if !ball.as_ref().is_some_and(is_apart)
            && (coefficient - Expr::from(special)).sign()?.is_eq()
        {
            return Ok(Rational::from(special).into());
        }
    }
    Ok(coefficient.clone())
}
