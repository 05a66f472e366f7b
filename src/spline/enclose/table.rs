//! A flat table of a spline's pieces in balls, for its values at many floats.
//!
//! A value is then a search, Horner's rule and Ziv's test that the whole ball rounds to one float.

use std::cmp::Ordering;

use itertools::Itertools;

use super::constant;
use crate::effort;
use crate::number::{Ball, Enclosure};
use crate::spline::Spline;

/// The pieces that one thread takes at a time.
const CHUNK: usize = 4096;

pub struct FloatTable {
    /// Floats near the knots. They only propose a piece.
    guides: Vec<f64>,
    knots: Vec<Ball>,
    /// For each piece, by descending power of `x - left knot`.
    coefficients: Vec<Ball>,
    terms: usize,
}

impl Spline {
    /// `None` if balls cannot enclose it.
    pub fn float_table(&self) -> Option<FloatTable> {
        self.source().prepare_enclosures();
        let terms = self.built_degree() + 1;
        let of_pieces = |&start: &usize| {
            let pieces = start..self.piece_count().min(start + CHUNK);
            effort::spend(pieces.len());
            let mut coefficients = Vec::with_capacity(pieces.len() * terms);
            for index in pieces {
                let piece = self.enclosed_piece::<Ball>(index, Ball::PRECISION)?;
                let poly = piece.poly.dilated(&piece.width.inverse()?);
                let term = |power| poly.0.get(power).copied().unwrap_or(Ball::float(0.0, 0));
                coefficients.extend((0..terms).rev().map(term));
            }
            Some(coefficients)
        };
        let starts = (0..self.piece_count()).step_by(CHUNK).collect_vec();
        // A small spline's pieces come from one exact sweep, which threads would each begin.
        let chunks = effort::map(&starts, self.is_large(), of_pieces).into_iter();
        let knots = self.knots().iter();
        let knots = knots.map(|knot| constant(knot, Ball::PRECISION));
        let knots: Vec<Ball> = knots.collect::<Option<_>>()?;
        Some(FloatTable {
            guides: knots.iter().map(|knot| knot.guess(0)).collect(),
            knots,
            coefficients: chunks.collect::<Option<Vec<_>>>()?.concat(),
            terms,
        })
    }
}

impl FloatTable {
    /// The nearest float to the value at the shortest decimal of `point`. `None` unless that is
    /// strictly inside a piece, and the value is no near tie.
    #[inline]
    pub fn value(&self, point: f64) -> Option<f64> {
        let x = Ball::of_shortest_decimal(point)?;
        let next = self.guides.partition_point(|guide| *guide <= point);
        let piece = next.checked_sub(1)?;
        let offset = x.minus(&self.knots[piece]);
        let end = self.knots.get(next)?;
        let is_inside = offset.known_sign() == Some(Ordering::Greater) && x.upper() < end.lower();
        let (top, lower) = self.coefficients[piece * self.terms..][..self.terms].split_first()?;
        let value = lower
            .iter()
            .fold(*top, |sum, term| sum.times(&offset).plus(term));
        value.nearest_float().filter(|_| is_inside)
    }
}
