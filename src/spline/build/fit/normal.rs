//! The normal equations of a fit in the B-spline basis, and the pieces that their solution gives.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::Observation;
use super::banded::Banded;
use super::field::Field;
use crate::algebra::{Scalar, UniPoly};
use crate::number::{Ball, EnclosedPoly, Enclosure, Interval};
use crate::piecewise::Piece;
use crate::spline::{EnclosedPiece, Solutions};
use crate::{effort, limits};

/// The correct bits that are asked of the coefficients where balls are wanted.
const BALL_ACCURACY: u64 = 68;
/// The further bits with which intervals are tried, to make up for a poor condition.
const GUARD_BITS: [u64; 4] = [96, 256, 1024, 4096];

/// One piece of the fit.
pub struct Span {
    /// The place of its left end among the knots.
    pub knot: usize,
    pub observations: Range<usize>,
}

/// A fit that is sure to be unique. It is solved when a piece is asked for.
pub struct Fitted {
    pub(super) observations: Vec<Observation>,
    /// With their repeats.
    pub(super) knots: Vec<Scalar>,
    pub(super) degree: usize,
    pub(super) spans: Vec<Span>,
    pub(super) smoothing: Option<Scalar>,
    /// How many derivatives are sure to be continuous.
    pub continuity: Option<usize>,
    /// The one polynomial that the data lie on, if that is the fit.
    pub(super) polynomial: Option<UniPoly>,
    pub(super) solution: Solution,
}

/// What is known of the coefficients.
#[derive(Default)]
pub struct Solution {
    exact: OnceLock<Vec<Scalar>>,
    /// Kept by the correct bits that were asked for.
    enclosed: Solutions,
}

impl Fitted {
    /// The B-splines that are not zero on a span, in powers of `u = x - its left knot` (Cox, de Boor).
    fn basis<N: Field>(&self, span: &Span, precision: u64) -> Option<Vec<Vec<N>>> {
        let origin = &self.knots[span.knot];
        let zero = N::of(&Scalar::ZERO, precision)?;
        let mut basis = vec![vec![N::of(&Scalar::ONE, precision)?]];
        for level in 1..=self.degree {
            let mut raised = vec![vec![zero.clone(); level + 1]; level + 1];
            for (r, lower) in basis.iter().enumerate() {
                let behind = N::step(&self.knots[span.knot + 1 + r - level], origin, precision)?;
                let ahead = N::step(origin, &self.knots[span.knot + 1 + r], precision)?;
                let per_width = behind.add(&ahead).invert()?;
                // It goes to one B-spline times (ahead - u), and to the next times (behind + u).
                for (k, coefficient) in lower.iter().enumerate() {
                    let share = coefficient.mul(&per_width);
                    raised[r][k] = raised[r][k].add(&share.mul(&ahead));
                    raised[r][k + 1] = raised[r][k + 1].sub(&share);
                    raised[r + 1][k] = raised[r + 1][k].add(&share.mul(&behind));
                    raised[r + 1][k + 1] = raised[r + 1][k + 1].add(&share);
                }
            }
            basis = raised;
        }
        Some(basis)
    }

    /// The sums of `w u^k` up to twice the degree, and of `w y u^k` up to the degree.
    fn power_sums<N: Field>(&self, span: &Span, precision: u64) -> Option<[Vec<N>; 2]> {
        let zero = N::of(&Scalar::ZERO, precision)?;
        let mut plain = vec![zero.clone(); 2 * self.degree + 1];
        let mut with_y = vec![zero; self.degree + 1];
        for observation in &self.observations[span.observations.clone()] {
            effort::spend(plain.len());
            let u = N::step(&self.knots[span.knot], &observation.x, precision)?;
            let y = N::of(&observation.y, precision)?;
            let mut term = N::of(&observation.weight, precision)?;
            for (k, sum) in plain.iter_mut().enumerate() {
                *sum = sum.add(&term);
                if let Some(sum) = with_y.get_mut(k) {
                    *sum = sum.add(&term.mul(&y));
                }
                term = term.mul(&u);
            }
        }
        Some([plain, with_y])
    }

    /// The quadratic part of what a span adds to the objective, in the powers of u.
    fn quadratic_form<N: Field>(
        &self,
        span: &Span,
        sums: &[N],
        precision: u64,
    ) -> Option<Vec<Vec<N>>> {
        let mut form = sums
            .windows(self.degree + 1)
            .map(<[N]>::to_vec)
            .collect_vec();
        if let Some(smoothing) = &self.smoothing {
            // The integral of (2 c2 + 6 c3 u)^2 is 4 h c2^2 + 12 h^2 c2 c3 + 12 h^3 c3^2.
            let width = N::step(
                &self.knots[span.knot],
                &self.knots[span.knot + 1],
                precision,
            )?;
            let linear = N::of(smoothing, precision)?.mul(&width);
            let square = linear.mul(&width);
            let cube = square.mul(&width);
            let terms = [
                (2, 2, 4i64, &linear),
                (2, 3, 6, &square),
                (3, 2, 6, &square),
                (3, 3, 12, &cube),
            ];
            for (i, j, factor, power) in terms {
                form[i][j] = form[i][j].add(&N::of(&factor.into(), precision)?.mul(power));
            }
        }
        Some(form)
    }

    fn equations<N: Field>(&self, precision: u64) -> Option<Banded<N>> {
        let zero = N::of(&Scalar::ZERO, precision)?;
        let dot = |a: &[N], b: &[N]| zero.add_products(a.iter().zip(b));
        let count = self.knots.len() - self.degree - 1;
        let empty_row = |i: usize| vec![zero.clone(); i.min(self.degree) + 1];
        let mut rows = (0..count).map(empty_row).collect_vec();
        let mut right = vec![zero.clone(); count];
        for span in &self.spans {
            let basis = self.basis::<N>(span, precision)?;
            let [sums, sums_with_y] = self.power_sums::<N>(span, precision)?;
            let form = self.quadratic_form(span, &sums, precision)?;
            for (r, own) in basis.iter().enumerate() {
                let i = span.knot - self.degree + r;
                let image = form.iter().map(|row| dot(row, own)).collect_vec();
                for (entry, other) in rows[i].iter_mut().zip(basis[..=r].iter().rev()) {
                    *entry = entry.add(&dot(&image, other));
                }
                right[i] = right[i].add(&dot(own, &sums_with_y));
            }
        }
        Some(Banded { rows, right })
    }

    /// By ascending power of u, given the coefficients of the span's own B-splines.
    fn taylor<N: Field>(&self, span: &Span, own: &[N], precision: u64) -> Option<Vec<N>> {
        let zero = N::of(&Scalar::ZERO, precision)?;
        let basis = self.basis::<N>(span, precision)?;
        let term = |k: usize| zero.add_products(basis.iter().map(|poly| &poly[k]).zip(own));
        Some((0..=self.degree).map(term).collect())
    }

    fn solve_exactly(&self) -> Option<Vec<Scalar>> {
        let equations = self.equations::<Scalar>(0)?;
        // Each coefficient is about as long as the whole diagonal.
        let bits: u64 = equations.rows.iter().map(|row| row[0].bits()).sum();
        limits::EXACT_SOLVE.enforce_bits(bits * (equations.rows.len() * (self.degree + 1)) as u64);
        equations.solve(&Scalar::ZERO)
    }

    pub fn piece(&self, index: usize) -> Piece {
        const EXACT: &str = "exact arithmetic has no lack of precision";
        let span = &self.spans[index];
        let origin = &self.knots[span.knot];
        if let Some(poly) = &self.polynomial {
            return Piece::new(origin.clone(), poly.shifted(origin), Scalar::ONE);
        }
        let solve = || self.solve_exactly().expect(EXACT);
        let own = &self.solution.exact.get_or_init(solve)[span.knot - self.degree..=span.knot];
        let poly = UniPoly::new(self.taylor(span, own, 0).expect(EXACT));
        Piece::new(origin.clone(), poly, Scalar::ONE)
    }

    /// `None` unless the error is `accuracy` bits below the largest coefficient.
    fn solve_within<E: Enclosure>(&self, accuracy: u64, precision: u64) -> Option<Vec<Interval>> {
        let (near, error) = self.equations::<E>(precision)?.solve_nearly(precision)?;
        let enclose = |value: &E| value.plus(&error).to_interval();
        let coefficients: Vec<Interval> = near.iter().map(enclose).collect::<Option<_>>()?;
        let largest = coefficients.iter().map(Enclosure::scale).max()?;
        let is_enough = error.to_interval()?.is_below(largest - accuracy as i64);
        is_enough.then_some(coefficients)
    }

    fn enclosed_coefficients(&self, precision: u64) -> Option<Arc<[Interval]>> {
        let wants_balls = precision <= Ball::PRECISION;
        let accuracy = if wants_balls {
            BALL_ACCURACY
        } else {
            precision
        };
        self.solution.enclosed.intervals(accuracy, || {
            let in_balls = || self.solve_within::<Ball>(accuracy, Ball::PRECISION);
            let in_intervals = |guard| self.solve_within::<Interval>(accuracy, precision + guard);
            let found = wants_balls.then(in_balls).flatten();
            found.or_else(|| GUARD_BITS.into_iter().find_map(in_intervals))
        })
    }

    /// Whether its exact pieces need a solve.
    pub fn is_costly(&self) -> bool {
        self.polynomial.is_none()
    }

    pub fn enclosed_piece<E: Enclosure>(
        &self,
        index: usize,
        precision: u64,
    ) -> Option<EnclosedPiece<E>> {
        let span = &self.spans[index];
        let coefficients = self.enclosed_coefficients(precision)?;
        let own = coefficients[span.knot - self.degree..=span.knot]
            .iter()
            .map(|coefficient| E::of_interval(coefficient.with_precision(precision)))
            .collect_vec();
        let width = E::step(
            &self.knots[span.knot],
            &self.knots[span.knot + 1],
            precision,
        )?;
        let poly = EnclosedPoly(self.taylor(span, &own, precision)?.into());
        let poly = poly.stretched(&E::float(0.0, precision), &width);
        Some(EnclosedPiece { width, poly })
    }

    /// A smoothing spline has natural ends.
    pub fn stated(&self, knot: usize, order: usize) -> Option<Scalar> {
        let is_end = knot == 0 || knot == self.spans.len();
        (self.smoothing.is_some() && is_end && order == 2).then_some(Scalar::ZERO)
    }
}
