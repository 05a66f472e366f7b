//! Enclosures of a cubic spline's moments, window by window.
//!
//! The unknowns are m = M/6. An inner row is `h0 m0 + 2 (h0 + h1) m1 + h1 m2 = d1 - d0`, where d is
//! a chord's slope. Every row is diagonally dominant, so no |m| exceeds the largest
//! `|right side|/(diagonal - the rest)`, and an error at least halves from one row to the next.
//! So a window is solved with that bound in place of the unknowns beyond it, by the usual sweep
//! in enclosures, and is narrow away from its ends.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{constant, step};
use crate::algebra::Scalar;
use crate::effort;
use crate::number::{Ball, Enclosure, Interval};
use crate::spline::{Data, EndCondition, Ends};

/// The pieces that one window serves.
const BALL_BLOCK: usize = 4096;
const INTERVAL_BLOCK: usize = 256;
/// Rows beyond one for each bit, since the bound is that of the largest moment anywhere.
const SPARE_ROWS: usize = 64;

/// Its moments from the knot `first` on.
struct Window<E> {
    first: usize,
    sixths: Vec<E>,
}

type ByPrecisionAndBlock<T> = FxHashMap<(u64, usize), Arc<T>>;

pub struct Moments {
    /// `None` for periodic ends.
    ends: Option<[EndCondition; 2]>,
    bound: OnceLock<Option<Interval>>,
    balls: Vec<OnceLock<Option<Window<Ball>>>>,
    intervals: Mutex<ByPrecisionAndBlock<Window<Interval>>>,
}

/// `below m[i - 1] + diagonal m[i] + above m[i + 1] = right`
struct Row<E> {
    below: E,
    diagonal: E,
    above: E,
    right: E,
}

impl<E> Row<E> {
    fn mirrored_if(self, is_mirrored: bool) -> Self {
        if is_mirrored {
            Self {
                below: self.above,
                above: self.below,
                ..self
            }
        } else {
            self
        }
    }
}

/// The rows in one arithmetic. Periodic ones go on for ever in both directions.
struct System<'a> {
    data: &'a Data,
    ends: Option<&'a [EndCondition; 2]>,
    pieces: isize,
    precision: u64,
}

/// These ends give their moment by the next two, which are solved for first.
fn is_eliminated(end: &EndCondition) -> bool {
    matches!(end, EndCondition::NotAKnot | EndCondition::Derivative(3, _))
}

impl System<'_> {
    fn wrapped(&self, index: isize) -> usize {
        // A division takes longer than the rest of a row's indexing, and is seldom needed.
        if (0..self.pieces).contains(&index) {
            return index as usize;
        }
        index.rem_euclid(self.pieces) as usize
    }

    fn number<E: Enclosure>(&self, value: f64) -> E {
        E::float(value, self.precision)
    }

    /// The width and the slope of a chord.
    fn chord<E: Enclosure>(&self, index: isize) -> Option<[E; 2]> {
        let [width, rise] = step::<E>(self.data, self.wrapped(index), self.precision)?;
        let slope = rise.over(&width)?;
        Some([width, slope])
    }

    /// How much the chords' slope changes at a knot, exactly.
    fn exact_bend(&self, knot: isize) -> Option<Scalar> {
        let slope = |index: isize| {
            let index = self.wrapped(index);
            let ends = [
                &self.data.xs[index..index + 2],
                &self.data.ys()[index..index + 2],
            ];
            let is_rational = ends
                .iter()
                .copied()
                .flatten()
                .all(|value| value.as_number().is_some());
            is_rational.then(|| (&ends[1][1] - &ends[1][0]) / (&ends[0][1] - &ends[0][0]))
        };
        Some(slope(knot)? - slope(knot - 1)?)
    }

    fn is_straight_at(&self, knot: isize) -> bool {
        self.exact_bend(knot).is_some_and(|bend| bend.is_zero())
    }

    /// The knots whose moments are solved for.
    fn unknowns(&self) -> Range<isize> {
        match self.ends {
            Some([left, right]) => {
                isize::from(is_eliminated(left))
                    ..self.pieces + 1 - isize::from(is_eliminated(right))
            }
            None => isize::MIN..isize::MAX,
        }
    }

    /// A given derivative as seen from the left end; the second and third over 6, like the unknowns.
    fn given<E: Enclosure>(&self, value: &Scalar, order: usize, is_right: bool) -> Option<E> {
        let divisor = self.number(if order == 1 { 1.0 } else { 6.0 });
        let sixth = constant::<E>(value, self.precision)?.over(&divisor)?;
        Some(if is_right && order % 2 == 1 {
            sixth.negated()
        } else {
            sixth
        })
    }

    /// The row of an end that is not eliminated, written for the left end.
    fn end_row<E: Enclosure>(
        &self,
        end: &EndCondition,
        [width, slope]: &[E; 2],
        is_right: bool,
    ) -> Option<Row<E>> {
        let zero = self.number::<E>(0.0);
        let (diagonal, above, right) = match end {
            // 2h m0 + h m1 = d - S'
            EndCondition::Derivative(1, value) => {
                let slope = if is_right {
                    slope.negated()
                } else {
                    slope.clone()
                };
                (
                    width.doubled(),
                    width.clone(),
                    slope.minus(&self.given(value, 1, is_right)?),
                )
            }
            EndCondition::Derivative(order, value) => (
                self.number(1.0),
                zero.clone(),
                self.given(value, *order, is_right)?,
            ),
            _ => (self.number(1.0), zero.clone(), zero.clone()),
        };
        Some(Row {
            below: zero,
            diagonal,
            above,
            right,
        })
    }

    /// The first inner row with m0 put in, written for the left end.
    fn without_end<E: Enclosure>(
        &self,
        row: Row<E>,
        end: &EndCondition,
        is_right: bool,
    ) -> Option<Row<E>> {
        let Row {
            below: h0,
            diagonal,
            above: h1,
            right,
        } = row;
        let below = self.number(0.0);
        Some(match end {
            // m0 = m1 - h0 S'''/6
            EndCondition::Derivative(order, value) => {
                let shift = h0.times(&h0).times(&self.given(value, *order, is_right)?);
                Row {
                    below,
                    diagonal: diagonal.plus(&h0),
                    above: h1,
                    right: right.plus(&shift),
                }
            }
            // m0 = m1 + (m1 - m2) h0/h1, and the row times h1/(h0 + h1)
            _ => {
                let right = right.times(&h1).over(&h0.plus(&h1))?;
                Row {
                    below,
                    diagonal: h0.plus(&h1.doubled()),
                    above: h1.minus(&h0),
                    right,
                }
            }
        })
    }

    fn row<E: Enclosure>(&self, knot: isize, before: &[E; 2], after: &[E; 2]) -> Option<Row<E>> {
        match self.ends {
            Some([left, _]) if knot == 0 => return self.end_row(left, after, false),
            Some([_, right]) if knot == self.pieces => {
                return Some(self.end_row(right, before, true)?.mirrored_if(true));
            }
            _ => {}
        }
        let mut right = after[1].minus(&before[1]);
        if right.known_sign().is_none()
            && let Some(bend) = self.exact_bend(knot)
        {
            right = constant(&bend, self.precision)?;
        }
        let diagonal = before[0].plus(&after[0]).doubled();
        let row = Row {
            below: before[0].clone(),
            diagonal,
            above: after[0].clone(),
            right,
        };
        match self.ends {
            Some([left, _]) if knot == 1 && is_eliminated(left) => {
                self.without_end(row, left, false)
            }
            Some([_, right]) if knot == self.pieces - 1 && is_eliminated(right) => Some(
                self.without_end(row.mirrored_if(true), right, true)?
                    .mirrored_if(true),
            ),
            _ => Some(row),
        }
    }

    fn for_each_row<E: Enclosure>(
        &self,
        knots: Range<isize>,
        mut visit: impl FnMut(Row<E>) -> Option<()>,
    ) -> Option<()> {
        effort::spend(knots.len());
        let mut before = self.chord(knots.start - 1)?;
        for knot in knots {
            let after = self.chord(knot)?;
            visit(self.row(knot, &before, &after)?)?;
            before = after;
        }
        Some(())
    }

    /// Holds every unknown.
    fn bound<E: Enclosure>(&self) -> Option<Interval> {
        let all = if self.ends.is_some() {
            self.unknowns()
        } else {
            0..self.pieces
        };
        let starts = all.clone().step_by(BALL_BLOCK).collect_vec();
        let bounds = effort::map(&starts, !effort::is_worker(), |&start| {
            let mut bound = self.number::<E>(0.0);
            self.for_each_row(
                start..all.end.min(start + BALL_BLOCK as isize),
                |row: Row<E>| {
                    let dominance = row
                        .diagonal
                        .minus(&row.below.size())
                        .minus(&row.above.size());
                    bound = bound.joined(&row.right.over(&dominance)?);
                    Some(())
                },
            )?;
            bound.both_ways().to_interval()
        });
        bounds.into_iter().reduce(|a, b| Some(a?.hull(&b?)))?
    }

    /// The moment of an eliminated end, from the next two.
    fn end_moment<E: Enclosure>(&self, next: [&E; 2], is_right: bool) -> Option<E> {
        let [outer, inner] = if is_right {
            [self.pieces - 1, self.pieces - 2]
        } else {
            [0, 1]
        };
        let [h0, _] = self.chord::<E>(outer)?;
        let change = match &self.ends?[usize::from(is_right)] {
            EndCondition::Derivative(order, value) => self.given::<E>(value, *order, is_right)?,
            _ => next[1].minus(next[0]).over(&self.chord::<E>(inner)?[0])?,
        };
        Some(next[0].minus(&change.times(&h0)))
    }

    /// The moments at the knots of the `core` pieces, from the rows at `knots`.
    fn solve<E: Enclosure>(
        &self,
        core: &Range<usize>,
        knots: Range<isize>,
        bound: &E,
    ) -> Option<Window<E>> {
        let unknowns = self.unknowns();
        let knots = knots.start.max(unknowns.start)..knots.end.min(unknowns.end);
        // m[i] = offset + factor m[i + 1]; the first and last rows of all have a 0 for the bound.
        let mut sweep: Vec<[E; 2]> = Vec::with_capacity(knots.len());
        let start = [bound.clone(), self.number(0.0)];
        self.for_each_row(knots.clone(), |row: Row<E>| {
            let [offset, factor] = sweep.last().unwrap_or(&start);
            let per_pivot = row.diagonal.plus(&row.below.times(factor)).inverse()?;
            let offset = row.right.minus(&row.below.times(offset)).times(&per_pivot);
            sweep.push([offset, row.above.times(&per_pivot).negated()]);
            Some(())
        })?;
        let mut next = bound.clone();
        let mut sixths = Vec::with_capacity(sweep.len() + 2);
        for [offset, factor] in sweep.iter().rev() {
            next = offset.plus(&factor.times(&next));
            sixths.push(next.clone());
        }
        sixths.reverse();
        let mut first = knots.start;
        if first > core.start as isize {
            sixths.insert(0, self.end_moment([&sixths[0], &sixths[1]], false)?);
            first -= 1;
        }
        if knots.end <= core.end as isize {
            let last = sixths.len() - 1;
            sixths.push(self.end_moment([&sixths[last], &sixths[last - 1]], true)?);
        }
        let skipped = (core.start as isize - first) as usize;
        Some(Window {
            first: core.start,
            sixths: sixths[skipped..=skipped + core.len()].to_vec(),
        })
    }

    /// The knot that lies `count` bent ones away from `knot`, in the given direction. A straight run
    /// does not count: its moments are as small as what is carried into it.
    fn beyond(&self, mut knot: isize, direction: isize, count: usize) -> isize {
        let is_inside = |knot: isize| self.ends.is_none() || 0 < knot && knot < self.pieces;
        let (mut bent, mut straight) = (0, 0);
        while bent < count && is_inside(knot) {
            effort::spend(1);
            // A periodic spline that is straight all round would have no end.
            if straight < self.pieces && self.is_straight_at(knot) {
                straight += 1
            } else {
                bent += 1
            }
            knot += direction;
        }
        knot
    }
}

impl<E: Clone> Window<E> {
    fn of_piece(&self, piece: usize) -> [E; 2] {
        [
            self.sixths[piece - self.first].clone(),
            self.sixths[piece + 1 - self.first].clone(),
        ]
    }
}

impl Moments {
    /// `None` unless the ends are periodic, or one condition on each side. There are at least 4 pieces.
    pub fn new(ends: &Ends, pieces: usize) -> Option<Self> {
        let single = |side: &Vec<EndCondition>| match &side[..] {
            [] => Some(EndCondition::Natural),
            [only] => Some(only.clone()),
            _ => None,
        };
        let ends = match ends {
            Ends::Periodic => None,
            Ends::Separate([left, right]) => Some([single(left)?, single(right)?]),
        };
        let balls = std::iter::repeat_with(OnceLock::new)
            .take(pieces.div_ceil(BALL_BLOCK))
            .collect();
        Some(Self {
            ends,
            bound: OnceLock::new(),
            balls,
            intervals: Mutex::default(),
        })
    }

    fn system<'a>(&'a self, data: &'a Data, precision: u64) -> System<'a> {
        System {
            data,
            ends: self.ends.as_ref(),
            pieces: data.xs.len() as isize - 1,
            precision,
        }
    }

    /// It takes all cores, so ask for it before giving them other work on this spline.
    pub fn bound(&self, data: &Data) -> Option<&Interval> {
        let find = || {
            let system = self.system(data, Ball::PRECISION);
            system
                .bound::<Ball>()
                .or_else(|| system.bound::<Interval>())
        };
        effort::kept(&self.bound, find).as_ref()
    }

    /// A sixth of the moment at each end of a piece.
    pub fn balls(&self, data: &Data, piece: usize) -> Option<[Ball; 2]> {
        let bound = self.bound(data)?;
        let window = self.balls[piece / BALL_BLOCK].get_or_init(|| {
            let system = self.system(data, Ball::PRECISION);
            let start = piece / BALL_BLOCK * BALL_BLOCK;
            let core = start..(start + BALL_BLOCK).min(data.xs.len() - 1);
            let margin = (Ball::PRECISION as usize + SPARE_ROWS) as isize;
            system.solve(
                &core,
                core.start as isize - margin..core.end as isize + margin,
                &bound.to_ball(),
            )
        });
        Some(window.as_ref()?.of_piece(piece))
    }

    /// As [`balls`](Self::balls), with at least this precision even where a moment is minute.
    pub fn intervals(&self, data: &Data, piece: usize, precision: u64) -> Option<[Interval; 2]> {
        let precision = precision.next_multiple_of(Ball::PRECISION);
        let known = || {
            self.intervals
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(window) = known().get(&(precision, piece / INTERVAL_BLOCK)) {
            return Some(window.of_piece(piece));
        }
        let bound = self.bound(data)?.with_precision(precision);
        let system = self.system(data, precision);
        let pieces = data.xs.len() - 1;
        // The core is as wide as each margin, so that no row is solved for more than a few times.
        let margin = precision as usize + SPARE_ROWS;
        let block_start = |knot: isize| {
            knot.clamp(0, pieces as isize - 1) as usize / INTERVAL_BLOCK * INTERVAL_BLOCK
        };
        let start = block_start(
            system
                .beyond(piece as isize, -1, margin / 2)
                .min(piece as isize),
        );
        let last = block_start(system.beyond(piece as isize + 1, 1, margin / 2));
        let end = (last + INTERVAL_BLOCK).min(pieces);
        let knots = system.beyond(start as isize, -1, margin) - 1
            ..system.beyond(end as isize, 1, margin) + 2;
        let window = Arc::new(system.solve(&(start..end), knots, &bound)?);
        let blocks = start / INTERVAL_BLOCK..end.div_ceil(INTERVAL_BLOCK);
        known().extend(blocks.map(|block| ((precision, block), window.clone())));
        Some(window.of_piece(piece))
    }
}
