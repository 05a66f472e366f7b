//! The real line cut into open spans and the points between them, with a value on each.

use std::cmp::Ordering;
use std::ops::{Bound, Index};

use itertools::Itertools;

use super::{Cell, Side};
use crate::algebra::{Region, Result, Scalar};
use crate::effort::{self, Stop};

/// Partitions with more breaks than this are worked on by all cores.
const MANY_BREAKS: usize = 100;

/// A value for each cell, from left to right.
#[derive(Debug, Clone)]
pub struct Partition<T> {
    breaks: Vec<Scalar>,
    cells: Vec<T>,
}

/// Neighbouring cells with one value.
pub struct Stretch<'a, T> {
    pub low: Bound<&'a Scalar>,
    pub high: Bound<&'a Scalar>,
    pub value: &'a T,
}

impl<'a, T> Stretch<'a, T> {
    /// `None` for an infinite end.
    pub fn ends(&self) -> [Option<&'a Scalar>; 2] {
        [self.low, self.high].map(|bound| match bound {
            Bound::Included(end) | Bound::Excluded(end) => Some(end),
            Bound::Unbounded => None,
        })
    }

    pub fn is_point(&self) -> bool {
        matches!(self.ends(), [Some(low), Some(high)] if std::ptr::eq(low, high))
    }
}

impl<T> Index<Cell> for Partition<T> {
    type Output = T;
    fn index(&self, cell: Cell) -> &T {
        &self.cells[cell.position()]
    }
}

impl<T> Partition<T> {
    /// From ascending breaks and the value of each cell.
    pub fn new(breaks: Vec<Scalar>, value: impl FnMut(Cell) -> T) -> Self {
        Self {
            cells: (0..=2 * breaks.len()).map(Cell::at).map(value).collect(),
            breaks,
        }
    }

    pub fn whole(value: T) -> Self {
        Self {
            breaks: Vec::new(),
            cells: vec![value],
        }
    }

    pub fn breaks(&self) -> &[Scalar] {
        &self.breaks
    }

    pub fn values(&self) -> &[T] {
        &self.cells
    }

    pub fn iter(&self) -> impl Iterator<Item = (Cell, &T)> {
        (0..).map(Cell::at).zip(&self.cells)
    }

    pub fn spans(&self) -> impl Iterator<Item = (Cell, &T)> {
        self.iter().filter(|(cell, _)| !cell.is_point())
    }

    /// The span that goes on for ever on this side.
    pub fn outermost(&self, side: Side) -> Cell {
        if side == Side::Left {
            Cell::FIRST
        } else {
            Cell::Span(self.breaks.len())
        }
    }

    pub fn set(&mut self, cell: Cell, value: T) {
        self.cells[cell.position()] = value;
    }

    /// Each break with its cell.
    pub fn points(&self) -> impl Iterator<Item = (Cell, &Scalar)> {
        (0..).map(Cell::Point).zip(&self.breaks)
    }

    /// `None` for a span.
    pub fn point(&self, cell: Cell) -> Option<&Scalar> {
        self.ends(cell)[0].filter(|_| cell.is_point())
    }

    /// `None` for an infinite end.
    pub fn ends(&self, cell: Cell) -> [Option<&Scalar>; 2] {
        match cell {
            Cell::Point(index) => [self.breaks.get(index); 2],
            Cell::Span(index) => [
                index.checked_sub(1).map(|before| &self.breaks[before]),
                self.breaks.get(index),
            ],
        }
    }

    /// The cells from `first` to `last`, described by the value of `cell`.
    pub fn run(&self, first: Cell, last: Cell, cell: Cell) -> Stretch<'_, T> {
        let bound = |cell: Cell, side: Side| match self.ends(cell)[side as usize] {
            Some(end) if cell.is_point() => Bound::Included(end),
            Some(end) => Bound::Excluded(end),
            None => Bound::Unbounded,
        };
        Stretch {
            low: bound(first, Side::Left),
            high: bound(last, Side::Right),
            value: &self[cell],
        }
    }

    /// The longest stretches of cells that pass `test`.
    pub fn stretches(&self, test: impl Fn(&T) -> bool) -> Vec<Stretch<'_, T>> {
        let mut stretches = Vec::new();
        let mut passed = 0;
        for group in self.cells.chunk_by(|a, b| test(a) == test(b)) {
            let first = Cell::at(passed);
            passed += group.len();
            if test(&group[0]) {
                stretches.push(self.run(first, Cell::at(passed - 1), first));
            }
        }
        stretches
    }

    /// One run for each span. A point joins a neighbouring span if `joins(point, span)` says so,
    /// the left one first, and is a run of its own otherwise.
    pub fn runs(&self, joins: impl Fn(Cell, Cell) -> bool) -> Vec<Stretch<'_, T>> {
        let mut runs = Vec::new();
        let mut first = Cell::FIRST;
        for (point, _) in self.points() {
            let [before, after] = point.neighbours();
            if joins(point, before) {
                runs.push(self.run(first, point, before));
                first = after;
            } else if joins(point, after) {
                runs.push(self.run(first, before, before));
                first = point;
            } else {
                runs.extend([
                    self.run(first, before, before),
                    self.run(point, point, point),
                ]);
                first = after;
            }
        }
        let last = self.outermost(Side::Right);
        runs.push(self.run(first, last, last));
        runs
    }

    /// The cell that holds `point`.
    pub fn locate(&self, point: &Scalar, region: &Region) -> Result<Cell> {
        locate(&self.breaks, point, region)
    }

    /// The part strictly between two ends, or at the one point that they both are.
    pub fn slice(&self, [low, high]: [Option<&Scalar>; 2], region: &Region) -> Result<Self>
    where
        T: Clone,
    {
        let locate = |end: Option<&Scalar>, side| {
            end.map_or(Ok(self.outermost(side)), |end| self.locate(end, region))
        };
        let first = locate(low, Side::Left)?;
        let last = locate(high, Side::Right)?;
        if first == last {
            return Ok(Self::whole(self[first].clone()));
        }
        let first = first.span_toward(Side::Right).position();
        let last = last.span_toward(Side::Left).position();
        Ok(Self {
            breaks: self.breaks[first / 2..last / 2].to_vec(),
            cells: self.cells[first..=last].to_vec(),
        })
    }

    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Partition<U> {
        Partition {
            breaks: self.breaks.clone(),
            cells: self.cells.iter().map(f).collect(),
        }
    }

    /// Like [`map`](Self::map), but a cell that is the `same` as its left neighbour reuses its result.
    pub fn try_map<U: Clone + Send>(
        &self,
        same: impl Fn(&T, &T) -> bool,
        f: impl Fn(&T) -> Result<U> + Sync + Send,
    ) -> Result<Partition<U>>
    where
        T: Sync,
    {
        let groups: Vec<_> = self.cells.chunk_by(|a, b| same(a, b)).collect();
        let values = effort::map(&groups, self.breaks.len() > MANY_BREAKS, |group| {
            f(&group[0])
        });
        let mut cells = Vec::with_capacity(self.cells.len());
        for (value, group) in values.into_iter().zip(groups) {
            cells.extend(std::iter::repeat_n(value?, group.len()));
        }
        Ok(Partition {
            breaks: self.breaks.clone(),
            cells,
        })
    }

    /// Replaces each cell by a partition whose breaks lie inside it.
    pub fn refine<U: Send>(
        &self,
        f: impl Fn(Cell, &T) -> Result<Partition<U>> + Sync + Send,
    ) -> Result<Partition<U>>
    where
        T: Sync,
    {
        let cells: Vec<_> = self.iter().collect();
        let parts = effort::map(&cells, self.breaks.len() > MANY_BREAKS, |&(cell, value)| {
            f(cell, value)
        });
        let mut refined = Partition {
            breaks: Vec::new(),
            cells: Vec::new(),
        };
        for (cell, part) in (0..).map(Cell::at).zip(parts) {
            let part = part?;
            refined
                .breaks
                .extend(self.point(cell).cloned().into_iter().chain(part.breaks));
            refined.cells.extend(part.cells);
        }
        Ok(refined)
    }

    /// Both values on the common refinement, by one merge over the two lists of breaks.
    pub fn zip<U: Clone>(&self, other: &Partition<U>, region: &Region) -> Result<Partition<(T, U)>>
    where
        T: Clone,
    {
        effort::spend(self.cells.len() + other.cells.len());
        let pair = |own: Cell, others: Cell| (self[own].clone(), other[others].clone());
        let mut merged = Partition::whole(pair(Cell::FIRST, Cell::FIRST));
        let mut i = 0;
        let mut j = 0;
        loop {
            let (point, order) = match (self.breaks.get(i), other.breaks.get(j)) {
                (None, None) => return Ok(merged),
                (Some(a), None) => (a, Ordering::Less),
                (None, Some(b)) => (b, Ordering::Greater),
                (Some(a), Some(b)) => region
                    .compare(a, b)
                    .map(|order| (if order.is_le() { a } else { b }, order))?,
            };
            let cell = |has_break: bool, index| {
                if has_break {
                    Cell::Point(index)
                } else {
                    Cell::Span(index)
                }
            };
            merged.breaks.push(point.clone());
            merged
                .cells
                .push(pair(cell(order.is_le(), i), cell(order.is_ge(), j)));
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
            merged.cells.push(pair(Cell::Span(i), Cell::Span(j)));
        }
    }

    /// Drops each break whose point and right span are the `same` as its left span.
    pub fn coalesced(self, same: impl Fn(&T, &T, &T, &Scalar) -> bool) -> Self {
        let mut cells = self.cells.into_iter();
        let mut kept = Self {
            breaks: Vec::new(),
            cells: cells.next().into_iter().collect(),
        };
        for (place, (point, right)) in self.breaks.into_iter().zip(cells.tuples()) {
            if !same(&kept.cells[kept.cells.len() - 1], &point, &right, &place) {
                kept.breaks.push(place);
                kept.cells.extend([point, right]);
            }
        }
        kept
    }
}

/// The cell that holds `point`, among ascending `breaks`.
pub fn locate(breaks: &[Scalar], point: &Scalar, region: &Region) -> Result<Cell> {
    let mut low = 0;
    let mut high = breaks.len();
    while low < high {
        let middle = (low + high) / 2;
        match region.compare(point, &breaks[middle])? {
            Ordering::Less => high = middle,
            Ordering::Equal => return Ok(Cell::Point(middle)),
            Ordering::Greater => low = middle + 1,
        }
    }
    Ok(Cell::Span(low))
}

/// Of two constants, for sorting. The work stops if they cannot be told apart.
pub fn order(left: &Scalar, right: &Scalar) -> Ordering {
    left.compare(right)
        .unwrap_or_else(|_| effort::stop(Stop::Unsettled))
}
