//! Splines made from a spline: `S(a x + b)` with its extrapolation, and a stretch of its exact pieces.

use itertools::Itertools;

use super::source::OnDemand;
use super::{EnclosedPiece, Outside, Spline, Tier, constant, difference};
use crate::algebra::{Scalar, UniPoly};
use crate::limits;
use crate::number::{Ball, Interval};
use crate::piecewise::{Cell, Piece, order};

/// `u = scale x + shift`, where the scale is not zero.
#[derive(Clone)]
pub struct Affine {
    pub scale: Scalar,
    pub shift: Scalar,
}

impl Affine {
    pub const IDENTITY: Self = Self {
        scale: Scalar::ONE,
        shift: Scalar::ZERO,
    };

    fn is_identity(&self) -> bool {
        self.scale.is_one() && self.shift.is_zero()
    }

    pub fn is_reversing(&self) -> bool {
        order(&self.scale, &Scalar::ZERO).is_lt()
    }

    fn ascending(&self, mut ends: [Scalar; 2]) -> [Scalar; 2] {
        if self.is_reversing() {
            ends.reverse();
        }
        ends
    }

    fn inverse(&self, u: &Scalar) -> Scalar {
        (u - &self.shift) / &self.scale
    }

    /// The range of u for a range of x.
    pub fn image(&self, ends: [&Scalar; 2]) -> [Scalar; 2] {
        self.ascending(ends.map(|x| &self.scale * x + &self.shift))
    }

    /// The range of x for a range of u.
    pub fn preimage(&self, ends: [&Scalar; 2]) -> [Scalar; 2] {
        self.ascending(ends.map(|u| self.inverse(u)))
    }
}

/// `base(scale x + shift)` on a bounded range.
struct View {
    base: Spline,
    scale: Scalar,
    is_reversed: bool,
    /// For each piece, a span of the base. Span 0 is before its first knot.
    spans: Vec<u32>,
    /// How far the two spans beyond the base's knots reach.
    reach: [Scalar; 2],
}

impl View {
    /// The span of a piece, and the arguments of the base at the start and the end of the piece.
    fn part(&self, index: usize) -> (usize, [&Scalar; 2]) {
        let span = self.spans[index] as usize;
        let knots = self.base.knots();
        let low = span.checked_sub(1).map_or(&self.reach[0], |k| &knots[k]);
        let high = knots.get(span).unwrap_or(&self.reach[1]);
        (
            span,
            if self.is_reversed {
                [high, low]
            } else {
                [low, high]
            },
        )
    }

    fn enclose<E: Tier>(&self, index: usize, precision: u64) -> Option<EnclosedPiece<E>> {
        let (span, [from, to]) = self.part(index);
        let count = self.base.piece_count();
        let nearest = span.clamp(1, count) - 1;
        let EnclosedPiece { width, mut poly } = self.base.enclosed_piece(nearest, precision)?;
        let length: E = difference(to, from, precision)?;
        let float = |value: f64| E::float(value, precision);
        if !(1..=count).contains(&span) {
            let end = span.min(count);
            poly = poly.stretched(&float((end - nearest) as f64), &float(1.0));
            match self.base.tail().map(|tail| tail.len()) {
                Some(0) => poly.0 = [float(0.0)].into(),
                Some(terms) => poly.0.truncate(terms),
                None => {}
            }
            let offset: E = difference(from, &self.base.knots()[end], precision)?;
            poly = poly.stretched(&offset.over(&width)?, &length.over(&width)?);
        } else if self.is_reversed {
            poly = poly.stretched(&float(1.0), &float(-1.0));
        }
        let width = length.over(&constant(&self.scale, precision)?)?;
        Some(EnclosedPiece { width, poly })
    }
}

impl OnDemand for View {
    fn exact(&self, index: usize) -> UniPoly {
        let (span, [from, _]) = self.part(index);
        let piece = self.base.piece_on(Cell::Span(span));
        let piece = piece.unwrap_or_else(Piece::zero);
        let taylor = piece.derivative(self.base.order()).about(from);
        let terms = taylor.coefficients().iter().zip(0..);
        UniPoly::new(terms.map(|(term, k)| term * self.scale.pow(k)).collect())
    }

    fn ball(&self, index: usize) -> Option<EnclosedPiece<Ball>> {
        self.enclose(index, Ball::PRECISION)
    }

    fn interval(&self, index: usize, precision: u64) -> Option<EnclosedPiece<Interval>> {
        self.enclose(index, precision)
    }

    fn continuity_at(&self, knot: usize) -> Option<usize> {
        let beside = [knot.saturating_sub(1), knot.min(self.spans.len() - 1)];
        let [before, after] = beside.map(|piece| self.spans[piece] as usize);
        // Span k runs from knot k - 1 to knot k. Where a period ends, the spans are the last and the first.
        let knots = match before.abs_diff(after) {
            1 => [before.min(after); 2],
            _ => [after.saturating_sub(1), after.min(self.base.piece_count())],
        };
        let [start, end] = knots.map(|knot| self.base.continuity_at(knot));
        start.min(end)
    }

    fn prepare_exact(&self) {
        self.base.source().prepare_exact();
    }
}

impl Spline {
    /// The spans that meet a range, where span 0 lies before the first knot.
    fn spans_on(&self, [low, high]: [&Scalar; 2]) -> [usize; 2] {
        [
            self.knots()
                .partition_point(|knot| order(knot, low).is_le()),
            self.knots()
                .partition_point(|knot| order(knot, high).is_lt()),
        ]
    }

    /// `S(scale x + shift)` as a spline in x whose pieces cover a range. `None` if it is not
    /// defined on all of that.
    pub fn view(&self, map: &Affine, ends: [&Scalar; 2]) -> Option<Self> {
        let reach = map.image(ends);
        let count = self.piece_count();
        let [first, last] = self.spans_on(reach.each_ref());
        let is_inside = first >= 1 && last <= count;
        match self.outside {
            Outside::Undefined | Outside::Zero if !is_inside => return None,
            outside if map.is_identity() && (is_inside || outside == Outside::Continued) => {
                return Some(self.clone());
            }
            _ => {}
        }
        let (mut spans, knots) = match self.outside {
            Outside::Periodic => self.repeated_on(&reach)?,
            _ => {
                let start = first.checked_sub(1).map_or(&reach[0], |k| &self.knots()[k]);
                let ends = (first..=last).map(|k| self.knots().get(k).unwrap_or(&reach[1]));
                let knots = std::iter::once(start).chain(ends).cloned().collect();
                ((first as u32..=last as u32).collect(), knots)
            }
        };
        let mut knots = match map.is_identity() {
            true => knots,
            false => knots.iter().map(|knot| map.inverse(knot)).collect(),
        };
        let is_reversed = map.is_reversing();
        if is_reversed {
            spans.reverse();
            knots.reverse();
        }
        self.source().prepare_enclosures();
        let view = View {
            base: self.clone(),
            scale: map.scale.clone(),
            is_reversed,
            spans,
            reach,
        };
        Some(Self::on_demand(knots, self.built_degree(), view))
    }

    /// The spans of a periodic spline that cover a range, period after period, and their ends.
    fn repeated_on(&self, [low, high]: &[Scalar; 2]) -> Option<(Vec<u32>, Vec<Scalar>)> {
        let start = self.wrapped(low).ok()?;
        let mut offset = low - &start;
        let [mut span, _] = self.spans_on([&start, &start]);
        let mut spans = Vec::new();
        let mut knots = vec![&self.knots()[span - 1] + &offset];
        while order(knots.last()?, high).is_lt() {
            if span > self.piece_count() {
                span = 1;
                offset = offset + self.period();
            }
            spans.push(span as u32);
            knots.push(&self.knots()[span] + &offset);
            limits::POINTS.enforce(spans.len());
            span += 1;
        }
        Some((spans, knots))
    }

    /// A spline that equals this one in a range and just beyond it, with only the exact pieces there.
    pub fn near(&self, ends: [&Scalar; 2]) -> Self {
        if !self.is_large() || self.outside == Outside::Periodic {
            return self.clone();
        }
        let count = self.piece_count();
        let [first, last] = self.spans_on(ends);
        let first = first.saturating_sub(2).min(count - 1);
        let last = (last + 1).clamp(first + 1, count);
        if 2 * (last - first) > count {
            return self.clone();
        }
        let pieces = (first..last).map(|index| self.built_piece(index));
        let knots = self.knots()[first..=last].to_vec();
        let degree = self.built_degree() + self.order();
        let mut part = Self::from_pieces(knots, degree, pieces.collect_vec(), &[]);
        part.outside = self.outside;
        part.derivative(self.order())
    }
}
