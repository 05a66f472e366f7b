//! The largest magnitude of a piecewise polynomial, bounded from both sides.
//!
//! On a span, a polynomial lies between its Bernstein coefficients and equals the outer two at the
//! ends. Halving the span brings the two bounds together.

use itertools::Itertools;

use super::Domain;
use super::enclosure::{Enclosure, Polynomial, is_shared};
use crate::algebra::{Error, Result, Scalar};
use crate::effort;
use crate::number::{Interval, Rational};
use crate::piecewise::Cell;

/// A span is dropped when its bound is within this part of a value already reached.
const SLACK: i64 = 1 << 20;

/// One span of a polynomial, in Bernstein form.
struct Span {
    coefficients: Vec<Interval>,
    reached: Rational,
    bound: Rational,
}

impl Span {
    fn new(coefficients: Vec<Interval>) -> Self {
        let first = &coefficients[0];
        let last = &coefficients[coefficients.len() - 1];
        let hull = coefficients
            .iter()
            .fold(first.clone(), |hull, next| hull.hull(next));
        Self {
            reached: least_size(first).max(least_size(last)),
            bound: greatest_size(&hull),
            coefficients,
        }
    }

    /// With p = Σ c_j t^j on 0 <= t <= 1, the coefficient b_k is Σ C(k, j) c_j / C(n, j).
    fn of(polynomial: &Polynomial, low: &Interval, high: &Interval) -> Self {
        let width = high.add(&low.neg());
        let mut terms = polynomial.about(low);
        let degree = terms.len() - 1;
        let mut scale = Interval::around(&Rational::ONE, low.precision());
        for (j, term) in terms.iter_mut().enumerate().skip(1) {
            let ratio = Rational::ratio(j as i64, (degree + 1 - j) as i64);
            scale = scale
                .mul(&width)
                .mul(&Interval::around(&ratio, low.precision()));
            *term = term.mul(&scale);
        }
        // Pascal's rule gives the sums with C(k, j).
        for row in 1..=degree {
            for k in (row..=degree).rev() {
                terms[k] = terms[k].add(&terms[k - 1]);
            }
        }
        Self::new(terms)
    }

    /// De Casteljau's algorithm. The second half runs backward, which changes no bound.
    fn halves(&self) -> [Self; 2] {
        let mut row = self.coefficients.clone();
        let half = Interval::around(&Rational::ratio(1, 2), row[0].precision());
        let mut left = Vec::new();
        let mut right = Vec::new();
        while let Some(last) = row.last() {
            left.push(row[0].clone());
            right.push(last.clone());
            row = row
                .iter()
                .tuple_windows()
                .map(|(a, b)| a.add(b).mul(&half))
                .collect();
        }
        [Self::new(left), Self::new(right)]
    }
}

pub fn least_size(range: &Interval) -> Rational {
    range.low().max(-range.high()).max(Rational::ZERO)
}

pub fn greatest_size(range: &Interval) -> Rational {
    range.high().max(-range.low())
}

pub struct Peak {
    /// The spans that may still hold the peak.
    spans: Vec<Span>,
    /// The magnitude is at least this somewhere.
    pub reached: Rational,
}

impl Peak {
    /// Of a function that is already cut to the `window`.
    pub fn of(function: &Enclosure, window: &Domain, precision: u64) -> Result<Self> {
        let is_covered = |cell: Cell| {
            function.point(cell).is_some()
                && cell
                    .neighbours()
                    .iter()
                    .any(|&k| is_shared(&function[k], &function[cell]))
        };
        let parts = function.iter().filter(|(cell, _)| !is_covered(*cell));
        let parts = parts
            .filter_map(|(cell, polynomial)| Some((cell, polynomial.as_ref()?)))
            .collect_vec();
        let enclose = |end: &Scalar| {
            end.enclose(precision)
                .ok_or_else(|| Error::unsupported("a knot has no enclosure"))
        };
        let spans = effort::map(&parts, parts.len() > 100, |&(cell, polynomial)| {
            let [low, high] = function.ends(cell);
            Ok(Span::of(
                polynomial,
                &enclose(low.unwrap_or(&window[0]))?,
                &enclose(high.unwrap_or(&window[1]))?,
            ))
        });
        let spans: Vec<Span> = spans.into_iter().collect::<Result<_>>()?;
        let reached = spans
            .iter()
            .map(|span| &span.reached)
            .max()
            .cloned()
            .unwrap_or(Rational::ZERO);
        Ok(Self { spans, reached })
    }

    fn settled_bound(&self) -> Rational {
        &self.reached * Rational::ratio(SLACK + 1, SLACK)
    }

    /// The magnitude is at most this everywhere.
    pub fn bound(&self) -> Rational {
        let open = self.spans.iter().map(|span| &span.bound).max().cloned();
        open.unwrap_or(Rational::ZERO).max(self.settled_bound())
    }

    /// About how much of the bounds is due to the working precision.
    pub fn noise(&self) -> Rational {
        let ends = self
            .spans
            .iter()
            .filter_map(|span| span.coefficients.last());
        ends.map(|end| end.high() - end.low())
            .max()
            .unwrap_or(Rational::ZERO)
    }

    pub fn refine(&mut self) {
        let settled = self.settled_bound();
        self.spans = self
            .spans
            .iter()
            .filter(|span| span.bound > settled)
            .flat_map(Span::halves)
            .collect();
        for span in &self.spans {
            self.reached = span.reached.clone().max(self.reached.clone());
        }
    }
}
