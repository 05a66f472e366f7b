//! Separating the crossings of two pieces by subdividing their control polygons.

use std::cmp::Ordering;

use itertools::Itertools;
use smallvec::SmallVec;

use super::boxes::{Bounds, are_apart, spread};
use super::newton::{Crossing, Pieces, cross};
use crate::effort;
use crate::number::{Ball, EnclosedPoly, Enclosure};
use crate::spline::Segment;

/// A piece is first split beside its middle, so that no split falls on a round parameter. Halving
/// `MOST_SPLITS` times after that still leaves the ends exact floats.
const FIRST_SPLIT: f64 = 3989.0 / 8192.0;
const MOST_SPLITS: u32 = 38;
/// Pieces that run close together for longer than this are left to the exact method.
const MOST_STEPS: usize = 20_000;

type Vector = [Ball; 2];

/// A part of a piece, which lies in the convex hull of its control points.
#[derive(Clone)]
struct Patch {
    ends: [f64; 2],
    splits: u32,
    points: SmallVec<Vector, 4>,
    bounds: Bounds,
}

/// A piece in balls.
pub struct Outline {
    polys: Vec<EnclosedPoly<Ball>>,
    whole: Patch,
}

/// Where a meeting is on a patch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Start,
    Inside,
    End,
}

fn minus(a: &Vector, b: &Vector) -> Vector {
    [a[0].minus(&b[0]), a[1].minus(&b[1])]
}

/// `b_j = sum over k of C(j, k) c_k/C(degree, k)`
fn control_values(poly: &EnclosedPoly<Ball>, degree: usize) -> Option<Vec<Ball>> {
    let whole = |value: usize| Ball::float(value as f64, 0);
    let mut values = vec![whole(0); degree + 1];
    let mut binomial = whole(1);
    for (k, term) in poly.0.iter().enumerate() {
        values[k] = term.over(&binomial)?;
        binomial = binomial.times(&whole(degree - k)).over(&whole(k + 1))?;
    }
    for start in 1..=degree {
        for k in (start..=degree).rev() {
            values[k] = values[k].plus(&values[k - 1]);
        }
    }
    Some(values)
}

impl Outline {
    /// `None` for an unbounded piece.
    pub fn new(segment: &Segment) -> Option<Self> {
        let polys = segment.enclosed::<Ball>(Ball::PRECISION)?;
        let degree = polys.iter().map(|poly| poly.0.len() - 1).max()?.max(1);
        let xs = control_values(&polys[0], degree)?;
        let ys = control_values(&polys[1], degree)?;
        let points = xs.into_iter().zip(ys).map(Into::into).collect();
        let whole = Patch::new([0.0, 1.0], 0, points);
        Some(Self { polys, whole })
    }

    pub fn bounds(&self) -> Bounds {
        self.whole.bounds
    }
}

impl Patch {
    fn new(ends: [f64; 2], splits: u32, points: SmallVec<Vector, 4>) -> Self {
        Self {
            ends,
            splits,
            bounds: Bounds::around(&points),
            points,
        }
    }

    /// De Casteljau's algorithm. `None` if it has been split too often.
    fn halves(&self) -> Option<[Self; 2]> {
        if self.splits == MOST_SPLITS {
            return None;
        }
        let share = if self.splits == 0 { FIRST_SPLIT } else { 0.5 };
        let [ahead, behind] = [share, 1.0 - share].map(|weight| Ball::float(weight, 0));
        let mut left = SmallVec::new();
        let mut right = self.points.clone();
        for last in (0..right.len()).rev() {
            left.push(right[0]);
            for k in 0..last {
                let mix = |axis: usize| {
                    right[k][axis]
                        .times(&behind)
                        .plus(&right[k + 1][axis].times(&ahead))
                };
                right[k] = [0, 1].map(mix);
            }
        }
        let [start, end] = self.ends;
        let middle = start + (end - start) * share;
        Some([
            Self::new([start, middle], self.splits + 1, left),
            Self::new([middle, end], self.splits + 1, right),
        ])
    }

    /// Every tangent is a sum of positive multiples of these.
    fn edges(&self) -> impl Iterator<Item = Vector> + Clone {
        self.points.windows(2).map(|pair| minus(&pair[1], &pair[0]))
    }

    /// Roughly the direction from its start to its end, of length 1.
    fn heading(&self) -> [f64; 2] {
        let chord = minus(&self.points[self.points.len() - 1], &self.points[0]);
        let [x, y] = chord.map(|part| part.guess(0));
        let length = x.hypot(y).max(f64::MIN_POSITIVE);
        [x / length, y / length]
    }

    /// Roughly the length of its control polygon.
    fn size(&self) -> f64 {
        self.edges().flatten().map(|part| part.guess(0).abs()).sum()
    }

    /// Whether a line along its chord has the two on different sides.
    fn is_beside(&self, other: &Self) -> bool {
        let heading = self.heading().map(|part| Ball::float(part, 0));
        let height = |point: &Vector| cross(&heading, &minus(point, &self.points[0]));
        let [own, other] = [self, other].map(|patch| spread(patch.points.iter().map(height)));
        are_apart(own, other)
    }

    /// `None` unless the share is sure to be on it.
    fn position(&self, share: &Ball) -> Option<Position> {
        let side = |end: f64| share.minus(&Ball::float(end, 0)).known_sign();
        match self.ends.map(side) {
            [Some(Ordering::Equal), _] => Some(Position::Start),
            [_, Some(Ordering::Equal)] => Some(Position::End),
            [Some(Ordering::Greater), Some(Ordering::Less)] => Some(Position::Inside),
            _ => None,
        }
    }

    /// Two meetings would give the two a common chord, and so parallel tangents.
    fn meets_at_most_once(&self, other: &Self) -> bool {
        let pairs = self.edges().cartesian_product(other.edges());
        let sign = pairs
            .map(|(a, b)| cross(&a, &b).known_sign())
            .all_equal_value();
        matches!(sign, Ok(Some(Ordering::Less | Ordering::Greater)))
    }
}

/// Whether the patches advance in one direction all the way, each forwards (1) or backwards (-1).
fn advance(patches: &[(&Patch, f64)]) -> bool {
    let along = |axis: usize| {
        patches
            .iter()
            .map(|(patch, sense)| sense * patch.heading()[axis])
            .sum()
    };
    let direction: [f64; 2] = [0, 1].map(along);
    patches.iter().all(|(patch, sense)| {
        let [x, y] = direction.map(|part| Ball::float(sense * part, 0));
        let progress = |edge: Vector| edge[0].times(&x).plus(&edge[1].times(&y));
        patch
            .edges()
            .all(|edge| progress(edge).known_sign() == Some(Ordering::Greater))
    })
}

/// Whether a meeting is on both patches, and is their only one.
fn is_only_meeting(first: &Patch, second: &Patch, shares: &[Ball; 2]) -> bool {
    let (Some(own), Some(other)) = (first.position(&shares[0]), second.position(&shares[1])) else {
        return false;
    };
    // At an end of each they may be tangent, if one leads into the meeting and the other on from it.
    let inward = |position| if position == Position::End { 1.0 } else { -1.0 };
    let is_corner = own != Position::Inside && other != Position::Inside;
    is_corner && advance(&[(first, inward(own)), (second, -inward(other))])
        || first.meets_at_most_once(second)
}

/// Each method gives `None` if enclosures cannot settle its patches.
struct Search<'a> {
    pieces: Pieces<'a, Ball>,
    found: Vec<Crossing>,
    steps_left: usize,
}

impl<'a> Search<'a> {
    fn new(outlines: [&'a Outline; 2]) -> Self {
        Self {
            pieces: outlines.map(|outline| &outline.polys[..]),
            found: Vec::new(),
            steps_left: MOST_STEPS,
        }
    }

    fn between(&mut self, first: &Patch, second: &Patch, known: &[[Ball; 2]]) -> Option<()> {
        effort::spend(1);
        self.steps_left = self.steps_left.checked_sub(1)?;
        if !first.bounds.overlaps(&second.bounds)
            || known
                .iter()
                .any(|shares| is_only_meeting(first, second, shares))
            || first.is_beside(second)
            || second.is_beside(first)
        {
            return Some(());
        }
        if first.meets_at_most_once(second)
            && let Some(crossing) = Crossing::find(self.pieces, [first.ends, second.ends])
        {
            self.found.push(crossing);
            return Some(());
        }
        if first.size() >= second.size() {
            first
                .halves()?
                .iter()
                .try_for_each(|half| self.between(half, second, known))
        } else {
            second
                .halves()?
                .iter()
                .try_for_each(|half| self.between(first, half, known))
        }
    }

    fn within(&mut self, patch: &Patch) -> Option<()> {
        if advance(&[(patch, 1.0)]) {
            return Some(());
        }
        let [first, second] = patch.halves()?;
        self.within(&first)?;
        self.within(&second)?;
        self.between(&first, &second, &[[Ball::float(first.ends[1], 0); 2]])
    }
}

/// All the meetings of two pieces but the `known` ones, which are at an end of one. `None` unless
/// each is a simple crossing strictly inside both.
pub fn isolate(outlines: [&Outline; 2], known: &[[Ball; 2]]) -> Option<Vec<Crossing>> {
    let mut search = Search::new(outlines);
    search.between(&outlines[0].whole, &outlines[1].whole, known)?;
    Some(search.found)
}

/// The same for one piece with itself, with the lesser parameter first.
pub fn isolate_own(outline: &Outline) -> Option<Vec<Crossing>> {
    let mut search = Search::new([outline; 2]);
    search.within(&outline.whole)?;
    Some(search.found)
}
