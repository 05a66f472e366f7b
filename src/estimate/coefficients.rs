//! The Taylor coefficients of a large spline, and what is written from them.

use std::ops::Bound;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Result, Scalar};
use crate::effort;
use crate::expr::{Estimate, Expr, Head, Meaning, Numbers, Writer};
use crate::number::{Ball, Interval};
use crate::spline::{EnclosedPiece, Outside, Spline, constant};

/// The point about which each piece is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Center {
    LeftKnot,
    Zero,
}

/// Number `piece * (degree + 1) + k` multiplies `(x - center)^k`.
struct Coefficients(Spline, Center);

impl Coefficients {
    fn place(&self, index: usize) -> (usize, usize) {
        let count = self.0.built_degree() + 1;
        (index / count, index % count)
    }

    fn center(&self, piece: usize) -> &Scalar {
        match self.1 {
            Center::LeftKnot => &self.0.knots()[piece],
            Center::Zero => &Scalar::ZERO,
        }
    }

    fn enclose<E: Estimate>(&self, index: usize, precision: u64) -> Option<E> {
        let (piece, power) = self.place(index);
        let EnclosedPiece { width, mut poly } = self.0.enclosed_piece::<E>(piece, precision)?;
        if self.1 == Center::Zero {
            let start = constant::<E>(&self.0.knots()[piece], precision)?;
            poly = poly.stretched(&start.over(&width)?.negated(), &width.whole(1));
        }
        EnclosedPiece { width, poly }.coefficient(power, precision)
    }

    /// By ascending power.
    fn of_piece(self: &Arc<Self>, piece: usize) -> Vec<Expr> {
        let spline = &self.0;
        let count = spline.built_degree() + 1;
        let is_at_knot = *self.center(piece) == spline.knots()[piece];
        let coefficient = |power: usize| {
            let stated = is_at_knot.then(|| spline.source().stated(piece, spline.order() + power));
            let factorial = || (1..=power).map(Scalar::from).product::<Scalar>();
            match stated.flatten() {
                Some(derivative) => (&(derivative / factorial())).into(),
                None => Expr::pending(Meaning::Number(self.clone(), piece * count + power), None),
            }
        };
        (0..count).map(coefficient).collect()
    }

    fn formula(self: &Arc<Self>, piece: usize, x: &Expr) -> Expr {
        in_powers(self.of_piece(piece), &x.less(self.center(piece)))
    }
}

/// The polynomial with these coefficients, by ascending power of `base`.
pub fn in_powers(coefficients: impl IntoIterator<Item = Expr>, base: &Expr) -> Expr {
    let term = |(coefficient, power)| {
        Expr::product_as_written(vec![coefficient, base.power_as_written(power)])
    };
    Expr::sum_as_written(coefficients.into_iter().zip(0..).map(term).collect())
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
        let exact = self.0.built_piece(piece).derivative(self.0.order());
        Ok((&exact.about(self.center(piece)).coefficient(power)).into())
    }
}

fn about(spline: &Spline, center: Center) -> Arc<Coefficients> {
    spline.source().prepare_enclosures();
    Arc::new(Coefficients(spline.clone(), center))
}

/// For each piece, by ascending power of `x - left knot`.
pub fn coefficients(spline: &Spline) -> Vec<Vec<Expr>> {
    let numbers = about(spline, Center::LeftKnot);
    let pieces = 0..spline.piece_count();
    pieces.map(|piece| numbers.of_piece(piece)).collect()
}

/// One piece in powers of x.
pub fn formula_of_piece(spline: &Spline, piece: usize, x: &Expr) -> Expr {
    about(spline, Center::Zero).formula(piece, x)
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

/// A continuous spline piecewise, with the conditions that the exact form has.
pub fn piecewise_form(spline: &Spline, center: Center, x: &Expr, write: Writer) -> Option<Expr> {
    let is_open_ended = spline.outside == Outside::Continued;
    if !spline.is_continuous() || matches!(spline.outside, Outside::Periodic | Outside::Zero) {
        return None;
    }
    let tail = spline.tail();
    let numbers = about(spline, center);
    let branch = |&piece: &usize| {
        let [start, end] = [piece, piece + 1].map(|knot| &spline.knots()[knot]);
        let low = match piece {
            0 if is_open_ended => Bound::Unbounded,
            0 if tail.is_none() => Bound::Included(start),
            _ => Bound::Excluded(start),
        };
        let high = if is_open_ended && piece + 1 == spline.piece_count() {
            Bound::Unbounded
        } else {
            Bound::Included(end)
        };
        [Expr::in_range(x, low, high), numbers.formula(piece, x)]
    };
    let pieces = (0..spline.piece_count()).collect_vec();
    let mut branches = effort::map(&pieces, true, branch);
    if let Some(tail) = &tail {
        let beyond = |end: &Scalar| {
            let values = tail
                .iter()
                .map(|own| Expr::pending_spline(own, end.into(), write));
            let values: Vec<_> = values.try_collect().ok()?;
            let origin = if center == Center::Zero {
                &Scalar::ZERO
            } else {
                end
            };
            let shifted = |k: usize| Expr::shifted_coefficient(&values, &(origin - end), k);
            Some(in_powers((0..values.len()).map(shifted), &x.less(origin)))
        };
        let (first, last) = (spline.first(), spline.last());
        let before = Expr::in_range(x, Bound::Unbounded, Bound::Included(first));
        let after = Expr::in_range(x, Bound::Excluded(last), Bound::Unbounded);
        branches.insert(0, [before, beyond(first)?]);
        branches.push([after, beyond(last)?]);
    }
    Some(Expr::raw(Head::Piecewise, branches.into_flattened()))
}
