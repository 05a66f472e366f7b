//! A range cut into cells at the knots of some splines.

use std::ops::{Index, Range};

use itertools::Itertools;

use crate::algebra::Scalar;
use crate::piecewise::order;
use crate::spline::Spline;

/// The ends of the cells, ascending. Cell `k` runs from break `k` to break `k + 1`.
pub struct Breaks {
    ends: [Scalar; 2],
    inner: Inner,
}

enum Inner {
    /// Some knots of a spline, which are those of all the others too.
    Shared(Spline, Range<usize>),
    Merged {
        points: Vec<Scalar>,
        /// For each spline and cell, the number of knots up to the start of the cell.
        passed: Vec<Vec<u32>>,
    },
}

impl Breaks {
    /// For ends in strict order.
    pub fn new(splines: &[Spline], ends: [Scalar; 2]) -> Self {
        let [start, end] = &ends;
        let inside = |spline: &Spline| {
            let knots = spline.knots();
            knots.partition_point(|knot| order(knot, start).is_le())
                ..knots.partition_point(|knot| order(knot, end).is_lt())
        };
        if let [first, others @ ..] = splines
            && others.iter().all(|other| other.shares_knots_with(first))
        {
            let inner = Inner::Shared(first.clone(), inside(first));
            return Self { ends, inner };
        }
        let points = splines
            .iter()
            .map(|spline| &spline.knots()[inside(spline)])
            .kmerge_by(|a, b| order(a, b).is_lt())
            .dedup_by(|a, b| order(a, b).is_eq())
            .cloned()
            .collect_vec();
        let passed_by = |spline: &Spline| {
            let mut passed = inside(spline).start;
            let up_to = |point: &Scalar| {
                let is_reached = |knot: &Scalar| knot == point || order(knot, point).is_le();
                passed += usize::from(spline.knots().get(passed).is_some_and(is_reached));
                passed as u32
            };
            std::iter::once(start).chain(&points).map(up_to).collect()
        };
        let passed = splines.iter().map(passed_by).collect();
        let inner = Inner::Merged { points, passed };
        Self { ends, inner }
    }

    fn inner(&self) -> &[Scalar] {
        match &self.inner {
            Inner::Shared(spline, inside) => &spline.knots()[inside.clone()],
            Inner::Merged { points, .. } => points,
        }
    }

    pub fn cell_count(&self) -> usize {
        self.inner().len() + 1
    }

    /// How many knots the spline at this place has up to the start of a cell.
    pub fn knots_passed(&self, place: usize, cell: usize) -> usize {
        match &self.inner {
            Inner::Shared(_, inside) => inside.start + cell,
            Inner::Merged { passed, .. } => passed[place][cell] as usize,
        }
    }
}

impl Index<usize> for Breaks {
    type Output = Scalar;

    fn index(&self, place: usize) -> &Scalar {
        match place.checked_sub(1) {
            None => &self.ends[0],
            Some(inner) => self.inner().get(inner).unwrap_or(&self.ends[1]),
        }
    }
}
