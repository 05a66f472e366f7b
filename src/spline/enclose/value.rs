//! Enclosures of a spline's values.

use std::cmp::Ordering;

use super::{Tier, constant, difference};
use crate::algebra::{Region, Scalar};
use crate::number::{Enclosure, Interval};
use crate::piecewise::{Cell, locate};
use crate::spline::{Affine, Outside, Spline};

/// The most bits by which a value may be finer than the chord that it lies beside.
const FINEST_BULGE: u64 = 1 << 21;

impl Spline {
    /// The piece that gives the value at a point, and the point within its period.
    pub fn piece_at(&self, point: &Scalar) -> Option<(usize, Scalar)> {
        let point = self.wrapped(point).ok()?;
        let last = self.piece_count() - 1;
        let index = match locate(self.knots(), &point, &Region::default()).ok()? {
            Cell::Point(knot) if self.is_continuous_at(knot) => knot.min(last),
            // At an end of the domain there is only one side.
            Cell::Point(knot)
                if self.outside == Outside::Undefined && !(1..=last).contains(&knot) =>
            {
                knot.min(last)
            }
            Cell::Span(span) if (1..=last + 1).contains(&span) => span - 1,
            Cell::Span(span) if self.outside == Outside::Continued => span.min(last),
            _ => return None,
        };
        Some((index, point))
    }

    /// `None` if it may be undefined there, or this precision is too low.
    pub fn enclosed_value<E: Tier>(&self, point: &Scalar, precision: u64) -> Option<E> {
        let (index, point) = self.piece_at(point)?;
        let piece = self.enclosed_piece::<E>(index, precision)?;
        piece.value(&difference(&point, &self.knots()[index], precision)?)
    }

    /// Far inside a straight run a cubic spline is its chord plus a minute bulge. The bulge needs
    /// only `precision` bits of its own, and the sum is given as many as it takes to show it.
    pub fn value_beside_chord(&self, point: &Scalar, precision: u64) -> Option<Interval> {
        let (index, point) = self
            .piece_at(point)
            .filter(|_| self.order() == 0 && self.built_degree() == 3)?;
        let [left, right] = [index, index + 1].map(|knot| self.source().stated(knot, 0));
        let [left, right, start, end] = [
            &left?,
            &right?,
            &self.knots()[index],
            &self.knots()[index + 1],
        ];
        let is_rational = [left, right, start, end, &point]
            .iter()
            .all(|value| value.as_number().is_some());
        let t = is_rational.then(|| (&point - start) / (end - start))?;
        let chord = left + (right - left) * &t;
        // p(t) - chord = t (t - 1) (c2 + c3 (t + 1))
        let piece = self.enclosed_piece::<Interval>(index, precision)?;
        let [_, _, c2, c3] = &piece.poly.0[..] else {
            return None;
        };
        let bend = c2.plus(&c3.times(&constant(&(&t + Scalar::ONE), precision)?));
        let bulge = bend.times(&constant(&(&t * (&t - Scalar::ONE)), precision)?);
        bulge
            .known_sign()
            .filter(|sign| sign.is_ne() && !chord.is_zero())?;
        let finer = u64::try_from(chord.as_number()?.magnitude() - bulge.magnitude()).ok()?;
        (finer <= FINEST_BULGE)
            .then(|| Some(constant::<Interval>(&chord, precision + finer)?.plus(&bulge)))?
    }

    /// At a point that is itself known only by an enclosure.
    pub fn enclosed_value_near<E: Tier>(&self, point: &E, precision: u64) -> Option<E> {
        let side = |knot: &Scalar| point.minus(&constant(knot, precision)?).known_sign();
        // The knots from `first` up to `beyond` may lie on either side of the point.
        let first = self
            .knots()
            .partition_point(|knot| side(knot) == Some(Ordering::Greater));
        let beyond = first
            + self.knots()[first..]
                .iter()
                .take(2)
                .take_while(|knot| side(knot) != Some(Ordering::Less))
                .count();
        let is_inside =
            first > 0 && beyond <= self.piece_count() || self.outside == Outside::Continued;
        if !is_inside && matches!(self.outside, Outside::Periodic | Outside::Taylor(_)) {
            let range = point.to_interval()?;
            let margin = &self.knots()[1] - self.first();
            let low = Scalar::from(range.low()) - &margin;
            let high = Scalar::from(range.high()) + margin;
            let view = self.view(&Affine::IDENTITY, [&low, &high])?;
            return view.enclosed_value_near(point, precision);
        }
        if !is_inside || beyond > first + 1 || beyond > first && !self.is_continuous_at(first) {
            return None;
        }
        let on_piece = |span: usize| {
            let index = span.clamp(1, self.piece_count()) - 1;
            let piece = self.enclosed_piece::<E>(index, precision)?;
            piece.value(&point.minus(&constant(&self.knots()[index], precision)?))
        };
        if first == beyond {
            on_piece(first)
        } else {
            Some(on_piece(first)?.joined(&on_piece(beyond)?))
        }
    }
}
