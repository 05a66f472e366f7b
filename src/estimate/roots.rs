//! The zeros of a scanned function.

use std::cmp::Ordering;
use std::ops::{Bound, Range};
use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::scan::{Pass, Scan};
use super::tails::closed;
use crate::algebra::{Atom, Error, Result, Scalar};
use crate::expr::{Estimate, Expr, Meaning, Numbers, SPARE_BITS};
use crate::number::{Ball, Bracket, Interval};
use crate::piecewise::{Solution, Window};
use crate::spline::EnclosedPiece;

/// A simple root strictly inside a cell.
struct Root {
    cell: u32,
    /// How many roots of the cell come before it.
    rank: u8,
    starts_at_zero: bool,
    bracket: Bracket,
    place: Ball,
}

/// The simple roots in a run of cells.
struct Roots {
    scan: Arc<Scan>,
    roots: Vec<Root>,
}

/// A zero, from left to right. At a break it is only a candidate, unless the scan is continuous.
pub enum Zero {
    /// The function changes its sign there.
    Simple(Expr),
    Point(Expr),
    /// From one break to another.
    Stretch(usize, usize),
}

enum Inside {
    Flat,
    Roots(SmallVec<Root, 1>),
    Exact(Vec<Scalar>),
}

/// The function on a cell, with an exact zero for its start if it vanishes there. A minute slope
/// would be lost beside the rounding of that value.
fn piece<E: Estimate>(
    pass: &Pass<'_, E>,
    cell: usize,
    starts_at_zero: bool,
) -> Option<EnclosedPiece<E>> {
    let mut piece = pass.piece(cell)?;
    if starts_at_zero {
        piece.poly.0[0] = E::float(0.0, pass.precision);
    }
    Some(piece)
}

fn place<E: Estimate>(
    pass: &Pass<'_, E>,
    cell: usize,
    piece: &EnclosedPiece<E>,
    bracket: &Bracket,
) -> Option<E> {
    let share = piece.poly.root(bracket, pass.precision)?;
    Some(pass.start(cell)?.plus(&share.times(&piece.width)))
}

impl Scan {
    /// The sign at one end of a cell, as the limit from inside it.
    fn sign_at(&self, cell: usize, end: usize) -> Result<Ordering> {
        let point = &self.breaks[cell + end];
        match self.is_continuous() {
            true => self.value_at(&point.into())?.sign(),
            false => self.formula(cell)?.at(&self.variable, point)?.sign(),
        }
    }
}

/// The signs at the two ends of a cell, and its inside, given the sign at its start if that is
/// known. `None` if this precision is too low.
fn isolate<E: Estimate>(
    pass: &Pass<'_, E>,
    cell: usize,
    start: Option<Ordering>,
) -> Option<Result<([Ordering; 2], Inside)>> {
    let scan = pass.scan();
    let mut piece = pass.piece(cell)?;
    let start = start
        .or_else(|| piece.poly.0[0].known_sign())
        .map_or_else(|| scan.sign_at(cell, 0), Ok);
    if matches!(start, Ok(Ordering::Equal)) {
        piece.poly.0[0] = E::float(0.0, pass.precision);
    }
    // At its own start a piece has the data as they are, and so any exact zero.
    let from_next = || {
        let has_next = scan.is_continuous() && cell + 1 < scan.cell_count();
        has_next.then(|| pass.piece(cell + 1)?.poly.0[0].known_sign())?
    };
    let end = piece
        .poly
        .value_at_one()
        .known_sign()
        .or_else(from_next)
        .map_or_else(|| scan.sign_at(cell, 1), Ok);
    let signs = match (start, end) {
        (Ok(start), Ok(end)) => [start, end],
        (Err(error), _) | (_, Err(error)) => return Some(Err(error)),
    };
    if piece.poly.is_zero() {
        return Some(Ok((signs, Inside::Flat)));
    }
    let root = |(bracket, rank): (Bracket, u8)| {
        let place = place(pass, cell, &piece, &bracket)?.to_ball();
        Some(Root {
            cell: cell as u32,
            rank,
            starts_at_zero: signs[0].is_eq(),
            bracket,
            place,
        })
    };
    let roots = piece
        .poly
        .isolate(signs, pass.precision)?
        .into_iter()
        .zip(0..)
        .map(root)
        .collect::<Option<_>>()?;
    Some(Ok((signs, Inside::Roots(roots))))
}

impl Numbers for Roots {
    fn ball(&self, index: usize) -> Option<Ball> {
        Some(self.roots[index].place)
    }

    fn interval(&self, index: usize, precision: u64) -> Option<Interval> {
        let root = &self.roots[index];
        let pass = self.scan.pass::<Interval>(precision)?;
        let piece = piece(&pass, root.cell as usize, root.starts_at_zero)?;
        place(&pass, root.cell as usize, &piece, &root.bracket)
    }

    fn exact(&self, index: usize) -> Result<Expr> {
        let root = &self.roots[index];
        let zeros = self
            .scan
            .exact_zeros(root.cell as usize)?
            .unwrap_or_default();
        zeros
            .get(usize::from(root.rank))
            .map(Expr::from)
            .ok_or_else(|| Error::unsupported("cannot find a root exactly"))
    }
}

/// The zeros in these cells, each cell's right end included.
pub fn zeros_in(scan: &Arc<Scan>, cells: impl Iterator<Item = usize>) -> Result<Vec<Zero>> {
    let balls = scan.pass::<Ball>(Ball::PRECISION);
    let is_continuous = scan.is_continuous();
    let mut roots = Vec::new();
    // A simple root waits as `None` until all of them can be shared.
    let mut zeros: Vec<Option<Zero>> = Vec::new();
    let mut last_end: Option<(usize, Ordering)> = None;
    for cell in cells {
        let start = last_end
            .filter(|(end, _)| is_continuous && *end == cell)
            .map(|(_, sign)| sign);
        let in_intervals = |spare: u64| isolate(&scan.pass::<Interval>(64 + spare)?, cell, start);
        let (signs, inside) = balls
            .as_ref()
            .and_then(|pass| isolate(pass, cell, start))
            .or_else(|| SPARE_BITS.into_iter().find_map(in_intervals))
            .unwrap_or_else(|| {
                let inside = scan.exact_zeros(cell)?.map_or(Inside::Flat, Inside::Exact);
                Ok(([scan.sign_at(cell, 0)?, scan.sign_at(cell, 1)?], inside))
            })?;
        last_end = Some((cell + 1, signs[1]));
        let end = |place: usize| Some(Zero::Stretch(place, place));
        let may_start_at_zero = cell == 0 && (signs[0].is_eq() || scan.may_jump());
        zeros.extend(may_start_at_zero.then(|| end(0)));
        match inside {
            Inside::Flat => zeros.push(Some(Zero::Stretch(cell, cell + 1))),
            Inside::Exact(points) => {
                zeros.extend(points.iter().map(|point| Some(Zero::Point(point.into()))))
            }
            Inside::Roots(found) => {
                zeros.extend(found.iter().map(|_| None));
                roots.extend(found);
            }
        }
        zeros.extend(signs[1].is_eq().then(|| end(cell + 1)));
    }
    roots.shrink_to_fit();
    let roots: Arc<dyn Numbers> = Arc::new(Roots {
        scan: scan.clone(),
        roots,
    });
    let mut numbers =
        (0..).map(|index| Zero::Simple(Expr::pending(Meaning::Number(roots.clone(), index), None)));
    Ok(zeros
        .into_iter()
        .filter_map(|zero| zero.or_else(|| numbers.next()))
        .collect())
}

/// Every zero once, with stretches joined.
pub fn all_zeros(scan: &Arc<Scan>) -> Result<Vec<Zero>> {
    let chunks: Vec<_> = scan
        .in_chunks(|cells: Range<usize>| zeros_in(scan, cells))
        .into_iter()
        .try_collect()?;
    let joined = chunks
        .into_iter()
        .flatten()
        .coalesce(|left, right| match (left, right) {
            (Zero::Stretch(start, end), Zero::Stretch(next, last)) if end == next => {
                Ok(Zero::Stretch(start, last))
            }
            apart => Err(apart),
        });
    Ok(joined.collect())
}

impl Zero {
    pub fn ends(&self, scan: &Scan) -> [Expr; 2] {
        match self {
            Self::Simple(point) | Self::Point(point) => [point.clone(), point.clone()],
            Self::Stretch(start, end) => [start, end].map(|place| (&scan.breaks[*place]).into()),
        }
    }

    pub fn into_solution(self, scan: &Scan) -> Solution<Expr> {
        match self {
            Self::Simple(point) | Self::Point(point) => Solution::Point(point),
            Self::Stretch(start, end) if start == end => {
                Solution::Point((&scan.breaks[start]).into())
            }
            stretch => {
                let [start, end] = stretch.ends(scan);
                Solution::Stretch(Bound::Included(start), Bound::Included(end))
            }
        }
    }
}

/// What is left of a stretch of zeros without the breaks at which the function is undefined, or
/// jumps away from zero.
fn defined_parts(scan: &Scan, start: usize, end: usize) -> Result<Vec<Solution<Expr>>> {
    let bound = |place: usize| -> Result<Bound<Expr>> {
        let point = Expr::from(&scan.breaks[place]);
        Ok(match Error::if_defined(scan.value_at(&point))? {
            Some(value) if !scan.may_jump() || value.sign()?.is_eq() => Bound::Included(point),
            _ => Bound::Excluded(point),
        })
    };
    let mut parts = Vec::new();
    let mut low = bound(start)?;
    if let (Bound::Included(point), true) = (&low, start == end) {
        parts.push(Solution::Point(point.clone()));
    }
    for place in start + 1..=end {
        let high = bound(place)?;
        if place == end || matches!(high, Bound::Excluded(_)) {
            parts.push(Solution::Stretch(low, high.clone()));
            low = high;
        }
    }
    Ok(parts)
}

fn solutions(scan: &Arc<Scan>) -> Result<Vec<Solution<Expr>>> {
    let zeros = all_zeros(scan)?;
    let mut solutions = Vec::with_capacity(zeros.len());
    for zero in zeros {
        match zero {
            Zero::Stretch(start, end) if !scan.is_continuous() => {
                solutions.extend(defined_parts(scan, start, end)?);
            }
            zero => solutions.push(zero.into_solution(scan)),
        }
    }
    Ok(solutions)
}

/// Every zero inside the window once, ascending.
pub fn zeros(expr: &Expr, variable: &Atom, window: &Window) -> Option<Result<Vec<Solution<Expr>>>> {
    let closed = closed(expr, variable, window)?;
    let scan = Arc::new(Scan::new(expr, variable, &closed.window)?);
    let [is_flat_before, is_flat_after] = closed.signs.map(|sign| sign == Some(Ordering::Equal));
    Some(solutions(&scan).map(|mut solutions| {
        if let (Some(Solution::Stretch(low, _)), true) = (solutions.first_mut(), is_flat_before) {
            *low = Bound::Unbounded;
        }
        if let (Some(Solution::Stretch(_, high)), true) = (solutions.last_mut(), is_flat_after) {
            *high = Bound::Unbounded;
        }
        solutions
    }))
}
