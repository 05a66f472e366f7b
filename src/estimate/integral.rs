//! The integral of a scanned function.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::scan::{Scan, domain};
use crate::algebra::{Atom, Error, Result, Scalar, UniPoly};
use crate::effort;
use crate::expr::{Estimate, Expr, Meaning, Numbers};
use crate::number::{Ball, Interval};
use crate::piecewise::Window;

struct Integral {
    scan: Scan,
    ball: OnceLock<Option<Ball>>,
}

impl Integral {
    /// A cell adds `width * sum of c_k/(k + 1)`. The divisions are done once, at the end.
    fn enclose<E: Estimate>(&self, precision: u64) -> Option<E> {
        let chunks = self.scan.in_chunks(|cells| {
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

    fn exactly_on(&self, cell: usize) -> Result<Scalar> {
        let poly = UniPoly::of(&self.scan.formula(cell)?, &self.scan.variable);
        let antiderivative = poly
            .ok_or_else(|| Error::unsupported("cannot integrate this exactly"))?
            .antiderivative();
        Ok(antiderivative.value(&self.scan.breaks[cell + 1])
            - antiderivative.value(&self.scan.breaks[cell]))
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
        self.scan.prepare_exact();
        // Each run is summed as it is made, so only one formula is held at a time.
        let cells = (0..self.scan.cell_count()).collect_vec();
        let sums = effort::map(&cells.chunks(64).collect_vec(), true, |run| {
            run.iter().map(|&cell| self.exactly_on(cell)).sum()
        });
        Ok((&sums.into_iter().sum::<Result<Scalar>>()?).into())
    }
}

/// The range between two constants inside the domain, and whether they are in order.
pub fn window_between(expr: &Expr, bounds: [&Expr; 2]) -> Option<(Window, bool)> {
    let [from, to] = bounds.map(|bound| bound.formula().ok().filter(Scalar::is_constant));
    let (from, to) = from.zip(to)?;
    let is_forward = from.compare(&to).ok()?.is_lt();
    let window = if is_forward { [from, to] } else { [to, from] };
    let [start, end] = domain(expr);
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
    let (window, is_forward) = window_between(expr, bounds)?;
    let scan = Scan::new(expr, variable, &window)?;
    let ball = OnceLock::new();
    let area = Expr::pending(Meaning::Number(Arc::new(Integral { scan, ball }), 0), None);
    Some(if is_forward { area } else { -area })
}
