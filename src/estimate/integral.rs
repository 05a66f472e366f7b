//! The integral of a scanned function.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use itertools::Itertools;

use super::leaves::domain;
use super::scan::Scan;
use super::tails::Extent;
use crate::algebra::{Atom, Result, Scalar, UniPoly};
use crate::effort::{self, Stop};
use crate::expr::{Estimate, Expr, Meaning, Numbers};
use crate::number::{Ball, EnclosedPoly, Interval};
use crate::piecewise::{Piece, Window, order};
use crate::spline::{EnclosedPiece, OnDemand, Outside, Solutions, Spline, difference};

impl Scan {
    /// On a cell, from its start.
    fn exact_antiderivative(&self, cell: usize) -> Result<Piece> {
        Ok(self.exact_piece(cell)?.antiderivative(&self.breaks[cell]))
    }

    fn exact_integral(&self, cells: Range<usize>) -> Result<Scalar> {
        self.prepare_exact();
        let on_cell = |&cell: &usize| {
            Ok(self
                .exact_antiderivative(cell)?
                .value(&self.breaks[cell + 1]))
        };
        // Each run is summed as it is made, so only one formula is held at a time.
        let cells = cells.collect_vec();
        let runs = cells.chunks(64).collect_vec();
        let sums = effort::map(&runs, !effort::is_worker(), |run| {
            run.iter().map(on_cell).sum()
        });
        sums.into_iter().sum()
    }
}

struct Integral {
    scan: Scan,
    ball: OnceLock<Option<Ball>>,
}

impl Integral {
    /// A cell adds `width * sum of c_k/(k + 1)`. The divisions are done once, at the end.
    fn enclose<E: Estimate>(&self, precision: u64) -> Option<E> {
        let chunks = self.scan.in_chunks(self.scan.cells(), |cells| {
            let pass = self.scan.pass::<E>(precision)?;
            let mut weighted = cells.map(|cell| {
                pass.piece(cell)
                    .map(|piece| piece.poly.scaled(&piece.width))
            });
            let first = weighted.next()??;
            weighted.try_fold(first, |sum, next| Some(sum.plus(&next?)))
        });
        let sums = chunks
            .into_iter()
            .reduce(|sum, next| Some(sum?.plus(&next?)))??;
        let terms = sums
            .0
            .iter()
            .zip(1..)
            .map(|(sum, divisor)| sum.over(&E::float(f64::from(divisor), precision)));
        terms.reduce(|total, term| Some(total?.plus(&term?)))?
    }
}

impl Numbers for Integral {
    fn ball(&self, _: usize) -> Option<Ball> {
        *effort::kept(&self.ball, || self.enclose(Ball::PRECISION))
    }

    fn interval(&self, _: usize, precision: u64) -> Option<Interval> {
        self.enclose(precision)
    }

    fn exact(&self, _: usize) -> Result<Expr> {
        Ok((&self.scan.exact_integral(self.scan.cells())?).into())
    }
}

/// The range between two constants inside the domain, and whether they are in order.
pub fn window_between(expr: &Expr, variable: &Atom, bounds: [&Expr; 2]) -> Option<(Window, bool)> {
    let [from, to] = bounds.map(|bound| bound.formula().ok().filter(Scalar::is_constant));
    let (from, to) = from.zip(to)?;
    let is_forward = from.compare(&to).ok()?.is_lt();
    let window = if is_forward { [from, to] } else { [to, from] };
    let [start, end] = domain(expr, variable);
    let is_before =
        |low: &Scalar, high: &Scalar| low.compare(high).is_ok_and(|order| order.is_le());
    if !start.is_none_or(|start| is_before(&start, &window[0]))
        || !end.is_none_or(|end| is_before(&window[1], &end))
    {
        return None;
    }
    Some((window.map(Some), is_forward))
}

/// Between two constants inside the domain. It touches only the pieces between them.
pub fn integral(expr: &Expr, variable: &Atom, bounds: [&Expr; 2]) -> Option<Expr> {
    let (window, is_forward) = window_between(expr, variable, bounds)?;
    let scan = Scan::new(expr, variable, &window).filter(|scan| scan.degree.is_some())?;
    let ball = OnceLock::new();
    let area = Expr::pending(Meaning::Number(Arc::new(Integral { scan, ball }), 0), None);
    Some(if is_forward { area } else { -area })
}

/// The integral of a polynomial in large splines from a fixed origin up to x.
struct Running {
    scan: Scan,
    origin: Scalar,
    /// The one that holds the origin.
    first_cell: usize,
    /// The values at the starts of the cells.
    starts: Solutions,
    /// Those that have been worked out exactly, by their cells.
    exact_starts: Mutex<BTreeMap<usize, Scalar>>,
}

impl Running {
    /// On a cell, from its start. `c t^k` gives `width c t^(k + 1)/(k + 1)`.
    fn gain<E: Estimate>(&self, cell: usize, precision: u64) -> Option<EnclosedPiece<E>> {
        let EnclosedPiece { width, poly } = self.scan.pass::<E>(precision)?.piece(cell)?;
        let terms = poly.0.iter().zip(1..);
        let terms = terms.map(|(term, divisor)| term.times(&width).over_whole(divisor));
        let poly = EnclosedPoly(std::iter::once(width.whole(0)).chain(terms).collect());
        Some(EnclosedPiece { width, poly })
    }

    fn starts<E: Estimate>(&self, precision: u64) -> Option<Vec<E>> {
        let first = self.first_cell;
        let offset = difference(&self.origin, &self.scan.breaks[first], precision)?;
        let at_first = self.gain::<E>(first, precision)?.value(&offset)?.negated();
        let whole = |cell: usize| {
            effort::spend(1);
            Some(self.gain::<E>(cell, precision)?.poly.value_at_one())
        };
        let mut starts = vec![at_first; self.scan.cell_count()];
        for cell in first + 1..starts.len() {
            starts[cell] = starts[cell - 1].plus(&whole(cell - 1)?);
        }
        for cell in (0..first).rev() {
            starts[cell] = starts[cell + 1].minus(&whole(cell)?);
        }
        Some(starts)
    }

    fn enclose<E: Estimate>(
        &self,
        starts: &[E],
        cell: usize,
        bits: u64,
    ) -> Option<EnclosedPiece<E>> {
        let mut piece = self.gain::<E>(cell, bits)?;
        piece.poly.0[0] = starts[cell].clone();
        Some(piece)
    }

    /// From the nearest cell for which it is known.
    fn exact_start(&self, cell: usize) -> Result<Scalar> {
        let known = || {
            self.exact_starts
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let nearest = {
            let known = known();
            let around = known
                .range(..cell)
                .last()
                .into_iter()
                .chain(known.range(cell..).next());
            let nearest = around.min_by_key(|(own, _)| own.abs_diff(cell));
            nearest.map(|(own, value)| (*own, value.clone()))
        };
        let (from, value) = match nearest {
            Some(nearest) => nearest,
            None => {
                let gain = self.scan.exact_antiderivative(self.first_cell)?;
                (self.first_cell, -gain.value(&self.origin))
            }
        };
        let between = self.scan.exact_integral(from.min(cell)..from.max(cell))?;
        let value = if from < cell {
            value + between
        } else {
            value - between
        };
        known().insert(cell, value.clone());
        Ok(value)
    }
}

impl OnDemand for Running {
    fn exact(&self, index: usize) -> UniPoly {
        let start = self.exact_start(index).map(UniPoly::constant);
        let piece = start.and_then(|start| {
            Ok(self
                .scan
                .exact_antiderivative(index)?
                .about(&self.scan.breaks[index])
                + start)
        });
        piece.unwrap_or_else(|_| effort::stop(Stop::Unsettled))
    }

    fn ball(&self, index: usize) -> Option<EnclosedPiece<Ball>> {
        let starts = self.starts.balls(|| self.starts(Ball::PRECISION))?;
        self.enclose(starts, index, Ball::PRECISION)
    }

    fn interval(&self, index: usize, precision: u64) -> Option<EnclosedPiece<Interval>> {
        let starts = self
            .starts
            .intervals(precision, || self.starts(precision))?;
        self.enclose(&starts, index, precision)
    }

    fn continuity_at(&self, knot: usize) -> Option<usize> {
        let of_integrand = self.scan.continuity_at(knot);
        Some(of_integrand.map_or(0, |order| order.saturating_add(1)))
    }

    fn prepare_exact(&self) {
        self.scan.prepare_exact();
    }

    fn stated_at(&self, point: &Scalar) -> Option<Scalar> {
        (*point == self.origin).then_some(Scalar::ZERO)
    }
}

/// The integral of a polynomial in large splines from an origin up to x, as a spline. Without an
/// origin it starts where the domain does.
pub fn running_integral(expr: &Expr, variable: &Atom, origin: Option<&Scalar>) -> Option<Spline> {
    let Extent { ends, endless } = Extent::new(expr, variable, &Window::default())?;
    let is_endless = endless.contains(&true);
    let is_inside =
        |point: &Scalar| order(&ends[0], point).is_le() && order(point, &ends[1]).is_le();
    let origin = origin.unwrap_or(&ends[0]).clone();
    if origin.has_proved() || !is_endless && !is_inside(&origin) {
        return None;
    }
    let scan = Scan::between(expr, variable, ends, &[])?;
    let degree = scan.degree? + 1;
    let knots = (0..=scan.cell_count()).map(|place| scan.breaks[place].clone());
    let knots = knots.collect_vec();
    let inner = &knots[1..scan.cell_count()];
    let running = Running {
        first_cell: inner.partition_point(|knot| order(knot, &origin).is_le()),
        scan,
        origin,
        starts: Solutions::default(),
        exact_starts: Mutex::default(),
    };
    let mut spline = Spline::on_demand(knots, degree, running);
    if is_endless {
        spline.outside = Outside::Continued;
    }
    Some(spline)
}
