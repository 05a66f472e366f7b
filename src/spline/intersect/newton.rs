//! A simple crossing of two pieces, proved and narrowed by the interval Newton method.

use std::cmp::Ordering;

use super::Contact;
use super::exact::contacts_at;
use crate::algebra::{Result, Scalar};
use crate::number::{Ball, EnclosedPoly, Enclosure, Interval, Rational};
use crate::spline::{Segment, constant, difference};

const MOST_STEPS: usize = 10;
/// After a step this short, the crossing is looked for within `REACH` of the guess.
const LAST_STEP: f64 = 1e-12;
const REACH: f64 = 1e-18;
/// A fraction this short is hardly within `REACH` of a crossing by chance.
const SIMPLE_BITS: u64 = 20;

/// The coordinates of two pieces, each on [0, 1].
pub(super) type Pieces<'a, E> = [&'a [EnclosedPoly<E>]; 2];

/// A meeting strictly inside both pieces, at which they are not tangent. Places are shares of
/// each piece's range.
#[derive(Clone)]
pub struct Crossing {
    /// Ranges in which it is the only meeting.
    cell: [[f64; 2]; 2],
    place: [Ball; 2],
}

/// `m - J(place)^-1 (P(m) - Q(m))` for the middle m. It holds every meeting that `place` holds.
fn step<E: Enclosure>(pieces: Pieces<'_, E>, place: &[E; 2], precision: u64) -> Option<[E; 2]> {
    let middle = place.each_ref().map(E::middle);
    let value = |side: usize, axis: usize| pieces[side][axis].value(&middle[side]);
    let gap = [0, 1].map(|axis| value(0, axis).minus(&value(1, axis)));
    let [p, q] = [0, 1].map(|side| {
        [0, 1].map(|axis| pieces[side][axis].derivative(precision).value(&place[side]))
    });
    // Cramer's rule for p du - q dv = gap.
    let per_determinant = cross(&p, &q).inverse()?;
    Some([
        middle[0].minus(&cross(&gap, &q).times(&per_determinant)),
        middle[1].minus(&cross(&gap, &p).times(&per_determinant)),
    ])
}

pub(super) fn cross<E: Enclosure>(a: &[E; 2], b: &[E; 2]) -> E {
    a[0].times(&b[1]).minus(&a[1].times(&b[0]))
}

fn is_within(a: &[Ball; 2], b: &[Ball; 2], distance: f64) -> bool {
    (0..2).all(|side| a[side].minus(&b[side]).size().upper() < distance)
}

impl Crossing {
    /// The meeting strictly inside a cell that has at most one, if Newton's method finds it.
    pub(super) fn find(pieces: Pieces<'_, Ball>, cell: [[f64; 2]; 2]) -> Option<Self> {
        let ball = |value: f64| Ball::float(value, 0);
        let mut guess = cell.map(|[low, high]| ball(low.midpoint(high)));
        for _ in 0..MOST_STEPS {
            let before = guess;
            guess = step(pieces, &guess, 0)?.map(|share| share.middle());
            if is_within(&before, &guess, LAST_STEP) {
                break;
            }
        }
        // A box that a step takes into itself holds a meeting.
        let around = guess.map(|share| share.plus(&ball(REACH).both_ways()));
        let place = step(pieces, &around, 0).filter(|place| is_within(place, &guess, REACH))?;
        let is_inside = |side: usize| {
            let signs = cell[side].map(|end| place[side].minus(&ball(end)).known_sign());
            signs == [Some(Ordering::Greater), Some(Ordering::Less)]
        };
        (is_inside(0) && is_inside(1)).then_some(Self { cell, place })
    }

    /// The two parameters, then x and y.
    fn values<E: Enclosure>(
        segments: [&Segment; 2],
        first: &[EnclosedPoly<E>],
        place: &[E; 2],
        precision: u64,
    ) -> Option<[E; 4]> {
        let parameter = |side: usize| {
            let [start, end] = segments[side].ends()?;
            let offset = difference::<E>(end, start, precision)?.times(&place[side]);
            Some(constant::<E>(start, precision)?.plus(&offset))
        };
        let [x, y] = [0, 1].map(|axis| first[axis].value(&place[0]));
        Some([parameter(0)?, parameter(1)?, x, y])
    }

    /// The two parameters, then x and y.
    pub fn balls(&self, segments: [&Segment; 2]) -> Option<[Ball; 4]> {
        let first = segments[0].enclosed(Ball::PRECISION)?;
        Self::values(segments, &first, &self.place, Ball::PRECISION)
    }

    /// The same to about `precision` bits.
    pub fn intervals(&self, segments: [&Segment; 2], precision: u64) -> Option<[Interval; 4]> {
        let first = segments[0].enclosed::<Interval>(precision)?;
        let second = segments[1].enclosed::<Interval>(precision)?;
        let start = |side: usize| Some(self.place[side].to_interval()?.with_precision(precision));
        let mut place = [start(0)?, start(1)?];
        // Each step doubles the bits.
        for _ in 0..(precision / 32).max(1).ilog2() {
            place = step([&first, &second], &place, precision)?;
        }
        Self::values(segments, &first, &place, precision)
    }

    /// The meeting itself, if it is at a simple fraction of either range, as on an axis of symmetry.
    /// That needs no resultant, whose degree grows with the field of the coefficients.
    pub fn at_simple_share(&self, segments: [&Segment; 2]) -> Result<Option<Contact>> {
        for side in 0..2 {
            let range = self.place[side]
                .plus(&Ball::float(REACH, 0).both_ways())
                .to_interval();
            let share = range.map(|range| Rational::simplest_between(&range.low(), &range.high()));
            let share = share.filter(|share| share.bits() <= SIMPLE_BITS);
            let Some((share, [start, end])) = share.zip(segments[side].ends()) else {
                continue;
            };
            let parameter = start + (end - start) * Scalar::from(share);
            for contact in contacts_at(segments, side, &parameter)? {
                if self.is(&contact, segments)? {
                    return Ok(Some(contact));
                }
            }
        }
        Ok(None)
    }

    /// Whether an exact meeting of the same two pieces is this one.
    pub fn is(&self, contact: &Contact, segments: [&Segment; 2]) -> Result<bool> {
        for (side, segment) in segments.into_iter().enumerate() {
            let at = |share: f64| {
                let [start, end] = segment.ends()?;
                Some(start + (end - start) * Scalar::from(Interval::float(share, 64).low()))
            };
            let part = Segment {
                range: self.cell[side].map(at),
                coordinates: Vec::new(),
            };
            if !part.holds(&contact.from[side])? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
