//! The sign of a scanned formula without cases, at every point.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::line::{Line, Point};
use super::pass::{Operands, Pass};
use super::scan::Scan;
use crate::algebra::{Error, Region, Result, Scalar};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Estimate, Expr, Meaning, Numbers, SPARE_BITS};
use crate::number::{Ball, Bracket, EnclosedPoly, Interval, Rational};

/// `None` where the formula is undefined.
pub type Sign = Option<Ordering>;

/// A simple root strictly inside a cell.
struct Root {
    cell: u32,
    /// How many roots of the cell come before it.
    rank: u16,
    starts_at_zero: bool,
    bracket: Bracket,
    place: Ball,
}

/// The simple roots in a run of cells.
struct Roots {
    scan: Arc<Scan>,
    roots: Vec<Root>,
}

enum Zero {
    Simple(Root),
    Exact(Scalar),
}

/// The signs of a formula on one cell.
struct CellSigns {
    /// Of its limits at the two ends.
    limits: [Ordering; 2],
    /// Just after the start.
    first: Ordering,
    /// Each zero strictly inside, with the sign just after it.
    zeros: SmallVec<(Zero, Ordering), 1>,
}

/// A formula on one cell, in `t = (x - start)/width`.
struct Local<'a, E> {
    pass: &'a Pass<'a, E>,
    cell: usize,
    operands: Operands<E>,
    /// The formula, if it is a polynomial.
    poly: Option<EnclosedPoly<E>>,
}

impl<'a, E: Estimate> Local<'a, E> {
    #[inline]
    fn new(pass: &'a Pass<'a, E>, cell: usize) -> Option<Self> {
        let operands = pass.operands(cell)?;
        let poly = pass.poly(&operands);
        Some(Self {
            pass,
            cell,
            operands,
            poly,
        })
    }

    /// A minute slope would be lost beside the rounding of the value at the start.
    fn start_at_zero(&mut self) {
        if let Some(poly) = &mut self.poly {
            poly.0[0] = self.pass.float(0.0);
        }
    }

    #[inline]
    fn sign_at(&self, end: usize) -> Option<Ordering> {
        match (&self.poly, end) {
            (Some(poly), 0) => poly.0[0].known_sign(),
            (Some(poly), _) => poly.value_at_one().known_sign(),
            (None, _) => self.pass.sign_at(&self.operands, end as f64),
        }
    }

    /// The sign just after the start, and a bracket for each root.
    fn isolate(&self, limits: [Ordering; 2]) -> Option<(Ordering, SmallVec<Bracket, 1>)> {
        let brackets = match &self.poly {
            Some(poly) if poly.is_zero() => return Some((Ordering::Equal, SmallVec::new())),
            Some(poly) => poly.isolate(limits, self.pass.precision)?,
            None => self.pass.isolate(&self.operands, limits)?,
        };
        let first = match (brackets.first(), limits[0].then(limits[1]), &self.poly) {
            (Some(bracket), ..) => bracket.sign_after().reverse(),
            (_, Ordering::Equal, Some(poly)) => poly.value(&self.pass.float(0.5)).known_sign()?,
            (_, Ordering::Equal, None) => self.pass.sign_at(&self.operands, 0.5)?,
            (_, sign, _) => sign,
        };
        Some((first, brackets))
    }

    fn root(&self, bracket: &Bracket) -> Option<E> {
        let share = match &self.poly {
            Some(poly) => poly.root(bracket, self.pass.precision)?,
            None => self.pass.root(&self.operands, bracket)?,
        };
        let offset = share.times(&self.operands.width);
        Some(self.pass.start(self.cell)?.plus(&offset))
    }
}

impl<E: Estimate> Pass<'_, E> {
    /// Given the sign at the start of the cell, if that is known. `None` if this precision is too low.
    fn signs_on(&self, cell: usize, start: Option<Ordering>) -> Option<Result<CellSigns>> {
        let scan = self.scan;
        let mut local = Local::new(self, cell)?;
        let start = start.or_else(|| local.sign_at(0));
        let start = start.map_or_else(|| scan.limit_sign(cell, 0), Ok);
        if matches!(start, Ok(Ordering::Equal)) {
            local.start_at_zero();
        }
        // At its own start a piece has the data as they are, and so any exact zero.
        let from_next = || {
            let has_next = cell + 1 < scan.cell_count() && scan.is_continuous_at(cell + 1);
            has_next.then(|| Local::new(self, cell + 1)?.sign_at(0))?
        };
        let end = local.sign_at(1).or_else(from_next);
        let limits = match (start, end.map_or_else(|| scan.limit_sign(cell, 1), Ok)) {
            (Ok(start), Ok(end)) => [start, end],
            (Err(error), _) | (_, Err(error)) => return Some(Err(error)),
        };
        let (first, brackets) = local.isolate(limits)?;
        let zero = |(bracket, rank): (Bracket, u16)| {
            let root = Root {
                cell: cell as u32,
                rank,
                starts_at_zero: limits[0].is_eq(),
                bracket,
                place: local.root(&bracket)?.to_ball(),
            };
            Some((Zero::Simple(root), bracket.sign_after()))
        };
        let zeros = brackets.into_iter().zip(0..).map(zero);
        Some(Ok(CellSigns {
            limits,
            first,
            zeros: zeros.collect::<Option<_>>()?,
        }))
    }
}

impl Numbers for Roots {
    fn ball(&self, index: usize) -> Option<Ball> {
        Some(self.roots[index].place)
    }

    fn interval(&self, index: usize, precision: u64) -> Option<Interval> {
        let root = &self.roots[index];
        let pass = self.scan.pass::<Interval>(precision)?;
        let mut local = Local::new(&pass, root.cell as usize)?;
        if root.starts_at_zero {
            local.start_at_zero();
        }
        local.root(&root.bracket)
    }

    /// The enclosure holds no other root, so one value tells.
    fn compare(&self, index: usize, near: &Rational) -> Option<Ordering> {
        let value = self.scan.value_at(&near.clone().into()).ok()?;
        let sign = value.exact().and_then(|value| value.sign()).ok()?;
        let is_rising = self.roots[index].bracket.is_rising;
        Some(if is_rising { sign.reverse() } else { sign })
    }

    fn exact(&self, index: usize) -> Result<Expr> {
        let range = self.interval(index, SPARE_BITS[0]);
        if let Some(guess) = range.and_then(|range| range.short_member())
            && self.compare(index, &guess) == Some(Ordering::Equal)
        {
            return Ok(guess.into());
        }
        let root = &self.roots[index];
        let cell = root.cell as usize;
        let zeros = self.scan.exact_zeros(&self.scan.formula(cell)?, cell)?;
        let zero = zeros.and_then(|zeros| zeros.get(usize::from(root.rank)).map(Expr::from));
        zero.ok_or_else(|| Error::unsupported("cannot find a root exactly"))
    }
}

impl Scan {
    /// The sign at one end of a cell, as the limit from inside it.
    fn limit_sign(&self, cell: usize, end: usize) -> Result<Ordering> {
        let point = &self.breaks[cell + end];
        match self.is_continuous_at(cell + end) {
            true => self.value_at(&point.into())?.sign(),
            false => self.formula(cell)?.at(&self.variable, point)?.sign(),
        }
    }

    /// At a break, given the sign of a limit there.
    #[inline]
    fn sign_at_break(&self, place: usize, limit: Ordering) -> Result<Sign> {
        if self.is_continuous_at(place) {
            return Ok(Some(limit));
        }
        // A derivative has no value where it jumps.
        let is_inner = (1..self.cell_count()).contains(&place);
        if is_inner && !self.may_jump() && self.jump_sign(place, 0).is_some_and(Ordering::is_ne) {
            return Ok(None);
        }
        let value = Error::if_defined(self.value_at(&(&self.breaks[place]).into()))?;
        value.map(|value| value.sign()).transpose()
    }

    /// Whether the formula is defined on a cell and at its ends, and has no singular point inside.
    fn is_regular_on(&self, cell: usize) -> Result<bool> {
        let window = [cell, cell + 1].map(|place| Some(self.breaks[place].clone()));
        let region = Region::default().with_enclosures();
        let line = ToPiecewise::strict(&self.variable, &region).within(window);
        let function = line.function(&self.on_cell(&self.expr, cell)?)?;
        let defined = function.partition.values().iter().flatten();
        Ok(function.partition.breaks().len() == 2 && defined.count() == 3)
    }

    /// For a cell that enclosures cannot settle, as at a double root. `None` if the formula is
    /// singular there.
    fn exact_signs_on(&self, cell: usize) -> Option<Result<CellSigns>> {
        if self.degree.is_none() && !self.is_regular_on(cell).ok()? {
            return None;
        }
        let find = || {
            let formula = self.formula(cell)?;
            let zeros = self.exact_zeros(&formula, cell)?.unwrap_or_default();
            let sign_after = |start: &Scalar, passed: usize| {
                let end = zeros.get(passed).unwrap_or(&self.breaks[cell + 1]);
                let inside = Scalar::rational_between(Some(start), Some(end))?;
                formula.at(&self.variable, &inside.into())?.sign()
            };
            let with_sign = |(zero, passed): (&Scalar, usize)| {
                Ok((Zero::Exact(zero.clone()), sign_after(zero, passed)?))
            };
            Ok(CellSigns {
                limits: [self.limit_sign(cell, 0)?, self.limit_sign(cell, 1)?],
                first: sign_after(&self.breaks[cell], 0)?,
                zeros: zeros
                    .iter()
                    .zip(1..)
                    .map(with_sign)
                    .collect::<Result<_>>()?,
            })
        };
        Some(find())
    }

    /// On one thread. `at_break` gives the sign at a break from that of a limit there.
    pub fn signs_in(
        self: &Arc<Self>,
        cells: Range<usize>,
        at_break: impl Fn(usize, Ordering) -> Result<Sign>,
    ) -> Option<Result<Line<Sign>>> {
        let balls = self.pass::<Ball>(Ball::PRECISION);
        let mut line: Option<Line<Sign>> = None;
        let mut roots = Vec::new();
        // The places of their points, which are filled in once the roots can be shared.
        let mut waiting = Vec::new();
        let mut last_limit = None;
        for cell in cells {
            let start = last_limit.filter(|_| self.is_continuous_at(cell));
            let in_intervals =
                |spare: u64| self.pass::<Interval>(64 + spare)?.signs_on(cell, start);
            // More bits cost too much on a formula that is no polynomial.
            let spares = &SPARE_BITS[..self.degree.map_or(1, |_| SPARE_BITS.len())];
            let signs = (balls.as_ref().and_then(|pass| pass.signs_on(cell, start)))
                .or_else(|| spares.iter().copied().find_map(in_intervals))
                .or_else(|| self.exact_signs_on(cell))?;
            let extend = |signs: CellSigns| {
                let line = match &mut line {
                    Some(line) => line,
                    None => line.insert(Line::starting(cell, at_break(cell, signs.limits[0])?)),
                };
                let mut sign = signs.first;
                for (zero, after) in signs.zeros {
                    let inner = match zero {
                        Zero::Exact(place) => Some((&place).into()),
                        Zero::Simple(root) => {
                            roots.push(root);
                            None
                        }
                    };
                    let is_waiting = inner.is_none();
                    line.push(Some(sign), Point { cell, inner }, Some(Ordering::Equal));
                    waiting.extend(is_waiting.then_some(line.points.len() - 1));
                    sign = after;
                }
                let at_end = at_break(cell + 1, signs.limits[1])?;
                line.push(Some(sign), Point::at_break(cell + 1), at_end);
                Ok(signs.limits[1])
            };
            match signs.and_then(extend) {
                Ok(limit) => last_limit = Some(limit),
                Err(error) => return Some(Err(error)),
            }
        }
        roots.shrink_to_fit();
        let scan = self.clone();
        let roots: Arc<dyn Numbers> = Arc::new(Roots { scan, roots });
        let mut line = line?;
        for (index, place) in waiting.into_iter().enumerate() {
            let root = Expr::pending(Meaning::Number(roots.clone(), index), None);
            line.points[place].inner = Some(root);
        }
        Some(Ok(line))
    }

    /// `None` if the formula may be singular in these cells.
    pub fn signs(self: &Arc<Self>, cells: Range<usize>) -> Option<Result<Line<Sign>>> {
        let at_break = |place, limit| self.sign_at_break(place, limit);
        let chunks = self.in_chunks(cells, |cells| self.signs_in(cells, at_break));
        let chunks = chunks.into_iter().collect::<Option<Vec<_>>>()?;
        chunks.into_iter().reduce(|line, next| {
            let mut line = line?;
            line.append(next?);
            Ok(line)
        })
    }
}
