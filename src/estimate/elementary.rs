//! Integrals and extremes of elementary formulas in large splines, and of their absolute values.

use std::cmp::Ordering;

use itertools::Itertools;

use super::extremes::{Candidate, unbeaten};
use super::integral::window_between;
use super::scan::{Pass, Scan};
use crate::algebra::{Atom, Function, Scalar};
use crate::effort;
use crate::expr::{Estimate, Exactly, Expr};
use crate::number::{Ball, Enclosure, Interval, Peak};
use crate::piecewise::Window;

/// An integral that is still open at this precision is almost surely a tie, and more bits on every
/// cell would take longer than the exact methods.
const MOST_INTEGRAL_BITS: u64 = 1000;

struct Elementary {
    scan: Scan,
    /// Whether the function is the absolute value of the scanned one.
    is_absolute: bool,
}

impl Elementary {
    fn new(expr: &Expr, variable: &Atom, window: &Window) -> Option<Self> {
        let inner = expr.argument_of(Function::Abs);
        let is_absolute = inner.is_some();
        let scan = Scan::of_any(inner.unwrap_or(expr), variable, window)?;
        Some(Self { scan, is_absolute })
    }

    fn integral<E: Estimate>(&self, precision: u64) -> Option<E> {
        let pass = self.scan.pass::<E>(precision)?;
        let zero = E::float(0.0, precision);
        let on_cell = |cell: usize| {
            let (width, models) = pass.models(cell)?;
            let parts = models.iter().map(|model| match self.is_absolute {
                true => model.area(),
                false => model.integral(),
            });
            let mean = parts.fold(zero.clone(), |sum, part| sum.plus(&part));
            Some(mean.times(&width))
        };
        let add = |sum: E, part: Option<E>| Some(sum.plus(&part?));
        let sums = self
            .scan
            .in_chunks(|cells| cells.map(on_cell).try_fold(zero.clone(), add));
        sums.into_iter().try_fold(zero, add)
    }

    /// The peaks in these cells, but for some that others beat. To find a minimum they are negated.
    fn peaks<E: Estimate>(
        &self,
        pass: &Pass<'_, E>,
        cells: impl Iterator<Item = usize>,
        goal: Ordering,
    ) -> Option<Vec<(usize, Peak<E>)>> {
        let mut peaks = Vec::new();
        let mut reached = f64::NEG_INFINITY;
        for cell in cells {
            for model in pass.models(cell)?.1 {
                let upward = goal.is_gt().then(|| model.clone());
                let downward = (goal.is_lt() || self.is_absolute).then(|| model.negated());
                for side in upward.into_iter().chain(downward) {
                    if side.range().to_ball().upper() >= reached {
                        let peak = side.peak();
                        reached = reached.max(peak.value.to_ball().lower());
                        peaks.push((cell, peak));
                    }
                }
            }
        }
        Some(peaks)
    }
}

fn highest<E: Enclosure>(peaks: Vec<(usize, Peak<E>)>, goal: Ordering) -> Option<E> {
    let peaks = peaks.into_iter().map(|(_, peak)| peak);
    let value = peaks.reduce(Peak::higher)?.value;
    Some(if goal.is_gt() { value } else { value.negated() })
}

/// Between two constants inside the domain. It touches only the pieces between them.
pub fn elementary_integral(
    expr: &Expr,
    variable: &Atom,
    bounds: [&Expr; 2],
    exactly: Exactly,
) -> Option<Expr> {
    let (window, is_forward) = window_between(expr, bounds)?;
    let function = Elementary::new(expr, variable, &window)?;
    let ball: Ball = function.integral(Ball::PRECISION)?;
    let ball = if is_forward { ball } else { ball.negated() };
    let interval = move |precision| {
        let area = (precision <= MOST_INTEGRAL_BITS).then(|| function.integral(precision));
        area?.map(|area: Interval| if is_forward { area } else { area.neg() })
    };
    Some(Expr::pending_number(ball, interval, exactly))
}

/// The greatest value in the window if `goal` is `Greater`, else the least, and a place near it.
pub fn elementary_extreme(
    expr: &Expr,
    variable: &Atom,
    goal: Ordering,
    window: &Window,
    exactly: Exactly,
) -> Option<Candidate> {
    let function = Elementary::new(expr, variable, window)?;
    let scan = &function.scan;
    if !scan.is_continuous() || function.is_absolute && goal.is_lt() {
        return None;
    }
    let pass = scan.pass::<Ball>(Ball::PRECISION)?;
    let chunks = scan.in_chunks(|cells| function.peaks(&pass, cells, goal));
    let peaks = chunks.into_iter().collect::<Option<Vec<_>>>()?.concat();
    let peaks = unbeaten(peaks, |(_, peak)| Some(peak.value));

    let height = |(_, peak): &&(usize, Peak<Ball>)| peak.value.lower();
    let (cell, peak) = peaks
        .iter()
        .max_by(|a, b| height(a).total_cmp(&height(b)))?;
    let start = &scan.breaks[*cell];
    let share = Scalar::from(<Interval as Enclosure>::float(peak.place, 64).low());
    let place = start + (&scan.breaks[cell + 1] - start) * share;

    let cells = peaks.iter().map(|(cell, _)| *cell).dedup().collect_vec();
    let interval = move |precision| {
        let pass = function.scan.pass::<Interval>(precision)?;
        let in_cell = |&cell: &usize| function.peaks(&pass, std::iter::once(cell), goal);
        let peaks: Option<Vec<_>> = effort::map(&cells, true, in_cell).into_iter().collect();
        highest(peaks?.concat(), goal)
    };
    let value = Expr::pending_number(highest(peaks, goal)?, interval, exactly);
    Some(Candidate::attained((&place).into(), value))
}
