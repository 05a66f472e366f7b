//! A run of cells, cut at points that may be known only by enclosures, with a value on each part.

use std::cmp::Ordering;
use std::ops::{Bound, Range};

use super::scan::Scan;
use crate::algebra::Result;
use crate::expr::Expr;
use crate::piecewise::Solution;

#[derive(Clone)]
pub struct Point {
    pub cell: usize,
    /// A place strictly inside the cell. Without one, the point is the break at its start.
    pub inner: Option<Expr>,
}

/// A part of one cell. An end that is `None` is that of the cell.
#[derive(Clone)]
pub struct Part {
    pub cell: usize,
    pub ends: [Option<Expr>; 2],
}

/// Points in ascending order. The first and the last are breaks.
#[derive(Clone)]
pub struct Line<T> {
    pub points: Vec<Point>,
    /// At the first point, on the span after it, at the second point, and so on.
    values: Vec<T>,
}

impl Point {
    pub fn at_break(cell: usize) -> Self {
        Self { cell, inner: None }
    }

    pub fn place(&self, scan: &Scan) -> Expr {
        let at_break = || (&scan.breaks[self.cell]).into();
        self.inner.clone().unwrap_or_else(at_break)
    }

    fn compare(&self, other: &Self) -> Result<Ordering> {
        Ok(match (&self.inner, &other.inner) {
            _ if self.cell != other.cell => self.cell.cmp(&other.cell),
            (Some(own), Some(other)) if own != other => (own - other).sign()?,
            (own, other) => own.is_some().cmp(&other.is_some()),
        })
    }

    /// The cells that meet the span from here to `end`.
    pub fn cells_to(&self, end: &Self) -> Range<usize> {
        self.cell..end.cell + usize::from(end.inner.is_some())
    }

    pub fn parts_to<'a>(&'a self, end: &'a Self) -> impl Iterator<Item = Part> + 'a {
        self.cells_to(end).map(move |cell| {
            let ends = [self, end].map(|own| own.inner.clone().filter(|_| own.cell == cell));
            Part { cell, ends }
        })
    }
}

impl Part {
    pub fn places(&self, scan: &Scan) -> [Expr; 2] {
        let at_break = |end: usize| (&scan.breaks[self.cell + end]).into();
        [0, 1].map(|end| self.ends[end].clone().unwrap_or_else(|| at_break(end)))
    }
}

impl<T: Copy + PartialEq> Line<T> {
    /// Only the break at the start of a cell.
    pub fn starting(cell: usize, value: T) -> Self {
        Self {
            points: vec![Point::at_break(cell)],
            values: vec![value],
        }
    }

    pub fn constant(cells: Range<usize>, value: T) -> Self {
        let mut line = Self::starting(cells.start, value);
        line.push(value, Point::at_break(cells.end), value);
        line
    }

    /// Goes on to a further point. The last one is dropped if nothing changes there.
    #[inline]
    pub fn push(&mut self, on_span: T, point: Point, at_point: T) {
        if self.values.ends_with(&[on_span, on_span]) {
            self.points.pop();
            self.values.truncate(self.values.len() - 2);
        }
        self.points.push(point);
        self.values.extend([on_span, at_point]);
    }

    /// Goes on by a line that starts where this one ends.
    pub fn append(&mut self, next: Self) {
        let (steps, _) = next.values[1..].as_chunks();
        for (point, &[on_span, at_point]) in next.points.into_iter().skip(1).zip(steps) {
            self.push(on_span, point, at_point);
        }
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Each open span between two points, with its value.
    pub fn spans(&self) -> impl Iterator<Item = (&[Point; 2], T)> {
        let values = self.values.iter().skip(1).step_by(2);
        self.points.array_windows().zip(values.copied())
    }

    /// Each point, with the values before it, at it and after it.
    pub fn joints(&self) -> impl Iterator<Item = (&Point, [Option<T>; 3])> {
        let value = |place: Option<usize>| self.values.get(place?).copied();
        let around = move |k: usize| [(2 * k).checked_sub(1), Some(2 * k), Some(2 * k + 1)];
        let points = self.points.iter().enumerate();
        points.map(move |(k, point)| (point, around(k).map(value)))
    }

    pub fn cells(&self) -> Range<usize> {
        self.points[0].cells_to(&self.points[self.points.len() - 1])
    }

    /// The least run of cells that holds every place with this value. `None` if there is none.
    pub fn cells_with(&self, value: T) -> Option<Range<usize>> {
        let first = self.values.iter().position(|own| *own == value)?;
        let last = self.values.iter().rposition(|own| *own == value)?;
        let cells = self.points[first / 2].cells_to(&self.points[last.div_ceil(2)]);
        // A single break is given a cell beside it.
        let start = cells.start.min(self.cells().end - 1);
        Some(start..cells.end.max(start + 1))
    }

    pub fn map<U: Copy + PartialEq>(&self, mut f: impl FnMut(T) -> U) -> Line<U> {
        let mut line = Line::starting(self.points[0].cell, f(self.values[0]));
        let (steps, _) = self.values[1..].as_chunks();
        for (point, &[on_span, at_point]) in self.points[1..].iter().zip(steps) {
            line.push(f(on_span), point.clone(), f(at_point));
        }
        line
    }

    /// Cut at the points of another line too. `f` gets the other's value where it has one.
    pub fn zip<U: Copy, V: Copy + PartialEq>(
        &self,
        other: &Line<U>,
        mut f: impl FnMut(T, Option<U>) -> V,
    ) -> Result<Line<V>> {
        // The other's value on the span before its point j, or at that point.
        let before = |j: usize| other.values.get((2 * j).checked_sub(1)?).copied();
        let at = |j: usize| Some(other.values[2 * j]);
        let mut line: Option<Line<V>> = None;
        let (mut i, mut j) = (0, 0);
        while let Some(own) = self.points.get(i) {
            let rival = other.points.get(j);
            let order = rival.map_or(Ok(Ordering::Less), |rival| own.compare(rival))?;
            let (point, values) = match order {
                Ordering::Less => (own, (2 * i, before(j))),
                Ordering::Equal => (own, (2 * i, at(j))),
                Ordering::Greater if i == 0 => {
                    j += 1;
                    continue;
                }
                Ordering::Greater => (&other.points[j], (2 * i - 1, at(j))),
            };
            let at_point = f(self.values[values.0], values.1);
            match &mut line {
                Some(line) => line.push(
                    f(self.values[2 * i - 1], before(j)),
                    point.clone(),
                    at_point,
                ),
                None => line = Some(Line::starting(point.cell, at_point)),
            }
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
        }
        Ok(line.expect("a line has points"))
    }
}

impl Line<bool> {
    /// The points and stretches on which it is true. It goes on for ever at the `endless` ends.
    pub fn solutions(&self, scan: &Scan, endless: [bool; 2]) -> Vec<Solution<Expr>> {
        let mut solutions = Vec::new();
        let mut low = Bound::Unbounded;
        for (point, [before, here, after]) in self.joints() {
            let here = here == Some(true);
            let before = before.unwrap_or(here && endless[0]);
            let after = after.unwrap_or(here && endless[1]);
            let bound = || match here {
                true => Bound::Included(point.place(scan)),
                false => Bound::Excluded(point.place(scan)),
            };
            if before && !(here && after) {
                let low = std::mem::replace(&mut low, Bound::Unbounded);
                solutions.push(Solution::Stretch(low, bound()));
            }
            if after && !(here && before) {
                low = bound();
            }
            if here && !before && !after {
                solutions.push(Solution::Point(point.place(scan)));
            }
        }
        if endless[1] && self.values.last() == Some(&true) {
            solutions.push(Solution::Stretch(low, Bound::Unbounded));
        }
        solutions
    }
}
