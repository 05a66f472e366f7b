//! Enclosures of a spline's pieces, which need no exact solve.

mod cache;
mod collocation;
mod floats;
mod moments;
mod slopes;
mod table;
mod value;

pub use cache::Solutions;
pub use collocation::Collocation;
pub use moments::Moments;

use smallvec::SmallVec;

use super::source::{OnDemand, Source};
use super::{Data, Problem, Spline};
use crate::algebra::{Scalar, UniPoly};
use crate::number::{Ball, EnclosedPoly, Enclosure, Interval};

/// A piece as a polynomial in `t = (x - left knot)/width`.
pub struct EnclosedPiece<E> {
    pub width: E,
    pub poly: EnclosedPoly<E>,
}

impl<E: Enclosure> EnclosedPiece<E> {
    /// At this distance from the left knot.
    pub fn value(&self, offset: &E) -> Option<E> {
        Some(self.poly.value(&offset.over(&self.width)?))
    }

    /// With respect to x.
    #[inline]
    pub fn derivative(self, order: usize, precision: u64) -> Option<Self> {
        let Self { width, mut poly } = self;
        if order > 0 {
            let per_width = width.inverse()?;
            for _ in 0..order.min(poly.0.len()) {
                poly = poly.derivative(precision).scaled(&per_width);
            }
        }
        Some(Self { width, poly })
    }

    /// Of this power of `x - left knot`.
    pub fn coefficient(&self, power: usize, precision: u64) -> Option<E> {
        match (self.poly.0.get(power), power) {
            (None, _) => Some(E::float(0.0, precision)),
            (Some(term), 0) => Some(term.clone()),
            (Some(term), _) => term.over(&self.width.power(power as u64)),
        }
    }
}

/// An enclosure in which a spline keeps what it has solved for.
pub trait Tier: Enclosure {
    fn collocated(
        collocation: &Collocation,
        problem: &Problem,
        index: usize,
        ends: [&Scalar; 2],
        precision: u64,
    ) -> Option<EnclosedPiece<Self>>;
    fn piece(source: &dyn OnDemand, index: usize, precision: u64) -> Option<EnclosedPiece<Self>>;
    fn moments(moments: &Moments, data: &Data, piece: usize, precision: u64) -> Option<[Self; 2]>;
}

impl Tier for Ball {
    fn collocated(
        collocation: &Collocation,
        problem: &Problem,
        index: usize,
        ends: [&Scalar; 2],
        precision: u64,
    ) -> Option<EnclosedPiece<Self>> {
        collocation.piece(collocation.balls(problem)?, index, ends, precision)
    }

    fn piece(source: &dyn OnDemand, index: usize, _: u64) -> Option<EnclosedPiece<Self>> {
        source.ball(index)
    }

    fn moments(moments: &Moments, data: &Data, piece: usize, _: u64) -> Option<[Self; 2]> {
        moments.balls(data, piece)
    }
}

impl Tier for Interval {
    fn collocated(
        collocation: &Collocation,
        problem: &Problem,
        index: usize,
        ends: [&Scalar; 2],
        precision: u64,
    ) -> Option<EnclosedPiece<Self>> {
        collocation.piece(
            &collocation.intervals(problem, precision)?,
            index,
            ends,
            precision,
        )
    }

    fn piece(source: &dyn OnDemand, index: usize, precision: u64) -> Option<EnclosedPiece<Self>> {
        source.interval(index, precision)
    }

    fn moments(moments: &Moments, data: &Data, piece: usize, precision: u64) -> Option<[Self; 2]> {
        moments.intervals(data, piece, precision)
    }
}

#[inline]
pub fn constant<E: Enclosure>(value: &Scalar, precision: u64) -> Option<E> {
    match value {
        Scalar::Number(number) => Some(E::rational(number, precision)),
        _ => value.enclose(precision).map(E::of_interval),
    }
}

/// `left - right`, which is exactly zero if the two are the same.
#[inline]
pub fn difference<E: Enclosure>(left: &Scalar, right: &Scalar, precision: u64) -> Option<E> {
    match (left, right) {
        (Scalar::Number(left), Scalar::Number(right)) => {
            Some(E::difference(left, right, precision))
        }
        _ if left == right => Some(E::float(0.0, precision)),
        _ => Some(E::of_interval(
            left.enclose(2 * precision)?
                .minus(&right.enclose(2 * precision)?)
                .with_precision(precision),
        )),
    }
}

/// An exact polynomial in u, as one in `t = u/width`.
pub(super) fn over_width<E: Enclosure>(
    poly: &UniPoly,
    width: &E,
    precision: u64,
) -> Option<EnclosedPoly<E>> {
    let terms = (0..=poly.degree()).map(|k| constant(&poly.coefficient(k), precision));
    let poly = EnclosedPoly(terms.collect::<Option<_>>()?);
    Some(poly.stretched(&E::float(0.0, precision), width))
}

/// The width and the rise of one interval of the data.
#[inline]
fn step<E: Enclosure>(data: &Data, index: usize, precision: u64) -> Option<[E; 2]> {
    let width = difference(&data.xs[index + 1], &data.xs[index], precision)?;
    let rise = difference(&data.ys()[index + 1], &data.ys()[index], precision)?;
    Some([width, rise])
}

impl Spline {
    /// `None` if this precision is too low, or the data have symbols.
    pub fn enclosed_piece<E: Tier>(
        &self,
        index: usize,
        precision: u64,
    ) -> Option<EnclosedPiece<E>> {
        let piece = self.enclosed_as_built::<E>(index, precision)?;
        piece.derivative(self.order(), precision)
    }

    fn enclosed_as_built<E: Tier>(&self, index: usize, precision: u64) -> Option<EnclosedPiece<E>> {
        let (data, width, terms) = match self.source() {
            Source::Interpolating(interpolant) if interpolant.problem.degree == 1 => {
                let data = &interpolant.problem.data;
                let [width, rise] = step(data, index, precision)?;
                return Some(EnclosedPiece {
                    width,
                    poly: EnclosedPoly(SmallVec::from([
                        constant(&data.ys()[index], precision)?,
                        rise,
                    ])),
                });
            }
            Source::Interpolating(interpolant) if let Some(moments) = &interpolant.moments => {
                let data = &interpolant.problem.data;
                let [width, rise] = step::<E>(data, index, precision)?;
                // y + (rise - 2a - b) t + 3a t^2 + (b - a) t^3, where a and b are h^2/6 times the moments.
                let square = width.times(&width);
                let [left, right] = E::moments(moments, data, index, precision)?;
                let a = left.times(&square);
                let b = right.times(&square);
                let twice = a.doubled();
                (
                    data,
                    width,
                    [rise.minus(&twice.plus(&b)), twice.plus(&a), b.minus(&a)],
                )
            }
            Source::Interpolating(interpolant)
                if let Some(collocation) = &interpolant.collocation
                    && interpolant.polynomial().is_none() =>
            {
                let ends = [index, index + 1].map(|knot| &self.knots()[knot]);
                let mut piece =
                    E::collocated(collocation, &interpolant.problem, index, ends, precision)?;
                if let Some(value) = self.source().stated(index, 0) {
                    piece.poly.0[0] = constant(&value, precision)?;
                }
                return Some(piece);
            }
            Source::Derived(derived) => return E::piece(&*derived.pieces, index, precision),
            Source::Local(data, scheme)
                if let Some(slopes) = slopes::at_ends::<E>(data, *scheme, index, precision) =>
            {
                let [width, rise] = step::<E>(data, index, precision)?;
                // y + p t + (3 rise - 2p - q) t^2 + (p + q - 2 rise) t^3, where p and q are h times the slopes.
                let [p, q] = slopes.map(|slope| slope.times(&width));
                let cubic = p.plus(&q).minus(&rise.doubled());
                let quadratic = rise.minus(&p).minus(&cubic);
                (data, width, [p, quadratic, cubic])
            }
            Source::Fitted(fitted) if self.is_large() && fitted.is_costly() => {
                return fitted.enclosed_piece(index, precision);
            }
            _ => return self.enclosed_from_exact(index, precision),
        };
        let value = constant(&data.ys()[index], precision)?;
        let [linear, quadratic, cubic] = terms;
        let poly = EnclosedPoly([value, linear, quadratic, cubic].into());
        Some(EnclosedPiece { width, poly })
    }

    fn enclosed_from_exact<E: Enclosure>(
        &self,
        index: usize,
        precision: u64,
    ) -> Option<EnclosedPiece<E>> {
        let start = &self.knots()[index];
        let width: E = difference(&self.knots()[index + 1], start, precision)?;
        let taylor = self.built_piece(index).about(start);
        let poly = over_width(&taylor, &width, precision)?;
        Some(EnclosedPiece { width, poly })
    }
}
