//! Enclosures of the length of polynomial pieces, by the Taylor series of their speed.

use std::cmp::Ordering;

use itertools::Itertools;

use crate::effort;
use crate::number::{EnclosedPoly, Enclosure};
use crate::spline::{Segment, Tier};

/// The series is bounded on a disc 2^2 times wider than the step, so each term gains two bits.
const BITS_PER_TERM: u64 = 2;
/// The bits of the arithmetic that the result does without.
const SLACK_BITS: u64 = 36;
/// The steps of one piece, for each bit of precision.
const STEPS_PER_BIT: u64 = 200;

fn is_negative<E: Enclosure>(value: &E) -> bool {
    value.known_sign() == Some(Ordering::Less)
}

/// The integral of `sqrt(square)` over [0, 1].
struct Quadrature<E> {
    precision: u64,
    /// `1/n`, from n = 1.
    inverses: Vec<E>,
    /// `2^-(the bits that are aimed at)`
    epsilon: E,
}

impl<E: Enclosure> Quadrature<E> {
    fn new(precision: u64) -> Option<Self> {
        let terms = precision.checked_sub(SLACK_BITS)? / BITS_PER_TERM;
        let inverses = (1..=terms).map(|n| E::float(n as f64, precision).inverse());
        Some(Self {
            precision,
            inverses: inverses.collect::<Option<_>>()?,
            epsilon: E::float(0.5, precision).power(terms * BITS_PER_TERM),
        })
    }

    fn float(&self, value: f64) -> E {
        E::float(value, self.precision)
    }

    /// The mean of `sqrt(square)` on [-1, 1]. `None` if its series may converge too slowly.
    fn mean(&self, square: &EnclosedPoly<E>) -> Option<E> {
        // square = square(0) (1 + e), and |e| < 1 on the disc.
        let e = square.scaled(&square.0[0].inverse()?).0;
        let radius = self.float(f64::from(1 << BITS_PER_TERM));
        let sizes = e[1..].iter().map(E::size);
        let reach = sizes.rfold(self.float(0.0), |sum, size| sum.plus(&size).times(&radius));
        if !is_negative(&reach.minus(&self.float(1.0))) {
            return None;
        }
        // From 2 (1 + e) s' = e' s: n s_n = the sum over k of (3k/2 - n) e_k s_(n - k).
        let mut series = vec![self.float(1.0)];
        for n in 1..self.inverses.len() {
            let term = |k: usize| {
                e[k].times(&series[n - k])
                    .times(&self.float(1.5 * k as f64 - n as f64))
            };
            let terms = (1..e.len().min(n + 1)).map(term);
            let sum = terms.fold(self.float(0.0), |sum, term| sum.plus(&term));
            series.push(sum.times(&self.inverses[n - 1]));
        }
        // By Cauchy's bound the rest is below sqrt(2) epsilon/(1 - 1/4). Odd terms cancel.
        let rest = self.epsilon.doubled().both_ways();
        let even = series.iter().zip(&self.inverses).step_by(2);
        let mean = even.fold(rest, |sum, (term, inverse)| sum.plus(&term.times(inverse)));
        Some(mean.times(&square.0[0].root(2)))
    }

    fn integral(&self, square: &EnclosedPoly<E>) -> Option<E> {
        let zero = self.float(0.0);
        let largest = |poly: &EnclosedPoly<E>| {
            poly.0
                .iter()
                .fold(zero.clone(), |sum, term| sum.plus(&term.size()))
        };
        if square.is_zero() {
            return Some(zero);
        }
        let negligible = largest(square).times(&self.epsilon);
        let half = self.float(0.5);
        let mut total = zero.clone();
        let mut pending = vec![(half.clone(), half.clone())];
        for _ in 0..STEPS_PER_BIT * self.precision {
            let Some((middle, reach)) = pending.pop() else {
                return Some(total);
            };
            effort::spend(self.inverses.len());
            let local = square.clone().stretched(&middle, &reach);
            let mean = match self.mean(&local) {
                Some(mean) => mean,
                // Beside a cusp the speed has no series, and is small.
                None if is_negative(&largest(&local).minus(&negligible)) => {
                    largest(&local).root(2).both_ways()
                }
                None => {
                    let quarter = reach.times(&half);
                    pending.push((middle.minus(&quarter), quarter.clone()));
                    pending.push((middle.plus(&quarter), quarter));
                    continue;
                }
            };
            total = total.plus(&mean.times(&reach).doubled());
        }
        None
    }
}

/// Of all the pieces together. `None` if this precision is too low.
pub fn enclose<E: Tier>(segments: &[Segment], precision: u64) -> Option<E> {
    let quadrature = Quadrature::<E>::new(precision)?;
    let length = |segment: &Segment| {
        let polys = segment.enclosed::<E>(precision)?;
        let velocity = polys
            .iter()
            .map(|poly| poly.derivative(precision))
            .collect_vec();
        let squares = velocity.iter().map(|part| part.times(part));
        quadrature.integral(&squares.reduce(|sum, square| sum.plus(&square))?)
    };
    let lengths = effort::map(segments, segments.len() > 50, length).into_iter();
    lengths.reduce(|sum, length| Some(sum?.plus(&length?)))?
}
