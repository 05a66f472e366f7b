//! Integrals and extremes of elementary formulas in large splines, with or without cases.

use std::cmp::Ordering;

use itertools::Itertools;

use super::branches::{Branches, first_switch};
use super::derivative::derivative;
use super::extremes::{Candidate, unbeaten};
use super::integral::window_between;
use super::line::Part;
use super::models::Model;
use super::pass::{Operands, Pass};
use super::scan::Scan;
use super::solutions::{has_steps, where_true};
use super::tails::Extent;
use crate::algebra::{Atom, Function, Scalar, Signs};
use crate::effort;
use crate::expr::{Estimate, Exactly, Expr, Head, SPARE_BITS};
use crate::number::{Ball, Enclosure, Interval, Peak};
use crate::piecewise::Window;

/// An integral that is still open at this precision is almost surely a tie, and more bits on every
/// cell would take longer than the exact methods.
const MOST_INTEGRAL_BITS: u64 = 1000;
/// The parts that one thread takes at a time.
const CHUNK: usize = 128;
/// In a search for a peak they are cut into this many runs. In a long one, more is seen to be low.
const RUNS: usize = 4;

struct Elementary {
    branches: Branches,
    /// Each formula that the function has on some span, with those spans cell by cell.
    scans: Vec<(Scan, Vec<Part>)>,
    /// Whether the function is the absolute value of these formulas. That needs no cuts, so a
    /// double zero does no harm.
    is_absolute: bool,
    /// Whether all its roots are proved real, so that they may be bounded beside a zero.
    has_real_roots: bool,
}

/// A peak, with the places of its scan and its part.
type Placed<E> = ([usize; 2], Peak<E>);

/// Whether it has roots or fractional powers, and none of a negative number.
fn has_real_roots(expr: &Expr, variable: &Atom, window: &Window) -> bool {
    let mut radicands = Vec::new();
    expr.walk(&mut |node| {
        let has_base = *node.head() == Head::Power && node.operands()[1].as_integer().is_none();
        let is_root = has_base || node.argument_of(Function::Sqrt).is_some();
        radicands.extend((is_root && !node.is_constant()).then(|| &node.operands()[0]));
        !node.is_constant()
    });
    let is_real = |radicand: &&Expr| {
        let is_negative = Expr::relation((*radicand).clone(), Signs::NEGATIVE, 0.into());
        where_true(&is_negative, variable, window)
            .is_some_and(|found| found.is_ok_and(|found| found.is_empty()))
    };
    !radicands.is_empty() && radicands.iter().all(is_real)
}

impl Elementary {
    fn new(expr: &Expr, variable: &Atom, window: &Window, may_be_absolute: bool) -> Option<Self> {
        let inner = expr.argument_of(Function::Abs).filter(|_| may_be_absolute);
        let formula = inner.unwrap_or(expr);
        let branches = Branches::of(formula, variable, window)?;
        let spans = branches.line.spans();
        let spans = spans.filter_map(|(ends, branch)| Some((branch?, ends)));
        let mut scans = Vec::new();
        for (branch, spans) in spans
            .into_group_map()
            .into_iter()
            .sorted_by_key(|own| own.0)
        {
            let parts = spans.iter().flat_map(|[start, end]| start.parts_to(end));
            scans.push((
                branches.scan.of(&branches.formulas[branch])?,
                parts.collect(),
            ));
        }
        Some(Self {
            has_real_roots: has_real_roots(expr, variable, &branches.scan.ends().map(Some)),
            branches,
            scans,
            is_absolute: inner.is_some(),
        })
    }

    fn models<E: Estimate>(
        &self,
        pass: &Pass<'_, E>,
        operands: &Operands<E>,
    ) -> Option<Vec<Model<E>>> {
        pass.models(operands, self.has_real_roots)
    }

    fn integral<E: Estimate>(&self, precision: u64) -> Option<E> {
        let zero = E::float(0.0, precision);
        let add = |sum: E, part: Option<E>| Some(sum.plus(&part?));
        let of_scan = |(scan, parts): &(Scan, Vec<Part>)| {
            let pass = scan.pass::<E>(precision)?;
            let on_part = |part: &Part| {
                let operands = pass.operands_on(part)?;
                let models = self.models(&pass, &operands)?;
                let means = models.iter().map(|model| match self.is_absolute {
                    true => model.area(),
                    false => model.integral(),
                });
                let mean = means.fold(zero.clone(), |sum, part| sum.plus(&part));
                Some(mean.times(&operands.width))
            };
            let sums = effort::map(&parts.chunks(CHUNK).collect_vec(), true, |parts| {
                effort::spend(parts.len());
                parts.iter().map(on_part).try_fold(zero.clone(), add)
            });
            sums.into_iter().try_fold(zero.clone(), add)
        };
        self.scans.iter().map(of_scan).try_fold(zero.clone(), add)
    }

    /// The peaks on these parts of one scan, but for some that others beat. To find a minimum they
    /// are negated.
    fn peaks<E: Estimate>(
        &self,
        places: &[[usize; 2]],
        goal: Ordering,
        precision: u64,
    ) -> Option<Vec<Placed<E>>> {
        let (scan, parts) = &self.scans[places.first()?[0]];
        let pass = scan.pass::<E>(precision)?;
        let sides = [goal.is_gt(), goal.is_lt() || self.is_absolute];
        // Floats below and above the heights of all members.
        let heights = |range: &E| {
            let ball = range.to_ball();
            let sides = [ball, ball.negated()]
                .into_iter()
                .zip(sides)
                .filter(|side| side.1);
            let bounds = sides.map(|(side, _)| [side.lower(), side.upper()]);
            bounds.fold([f64::MIN; 2], |[a, b], [c, d]| [a.max(c), b.max(d)])
        };
        let operands = |place: &[usize; 2]| pass.operands_on(&parts[place[1]]);
        let at_middle = |place| pass.value_at(&operands(place)?, &pass.float(0.5));
        let middles = places.iter().filter_map(at_middle);
        let mut reached = middles.fold(f64::MIN, |best, value| best.max(heights(&value)[0]));
        let mut peaks = Vec::new();
        for &place in places {
            effort::spend(1);
            let operands = operands(&place)?;
            if pass.is_everywhere(&operands, &|range| heights(range)[1] < reached) {
                continue;
            }
            for model in self.models(&pass, &operands)? {
                let upward = goal.is_gt().then(|| model.clone());
                let downward = (goal.is_lt() || self.is_absolute).then(|| model.negated());
                for side in upward.into_iter().chain(downward) {
                    if side.range().to_ball().upper() >= reached {
                        let peak = side.peak();
                        reached = reached.max(peak.value.to_ball().lower());
                        peaks.push((place, peak));
                    }
                }
            }
        }
        Some(peaks)
    }

    /// On all cores.
    fn all_peaks<E: Estimate>(
        &self,
        places: &[[usize; 2]],
        goal: Ordering,
        precision: u64,
    ) -> Option<Vec<Placed<E>>> {
        let runs = places.chunk_by(|a, b| a[0] == b[0]);
        let size = places.len().div_ceil(RUNS);
        let runs = runs.flat_map(|run| run.chunks(size)).collect_vec();
        let found = effort::map(&runs, true, |run| self.peaks(run, goal, precision));
        Some(found.into_iter().collect::<Option<Vec<_>>>()?.concat())
    }

    /// Whether the extreme is clear of the values and limits at the cuts where the function may jump.
    fn is_clear_of_steps(&self, extreme: &Ball, goal: Ordering) -> Option<()> {
        let Branches { scan, line, .. } = &self.branches;
        for (point, [before, here, after]) in line.joints() {
            let is_isolated = before != here && after != here;
            let sides = [before, after].into_iter().filter(|side| *side != here);
            for branch in sides.chain(is_isolated.then_some(here)).flatten().flatten() {
                let value = self.branches.formulas[branch].at(&scan.variable, &point.place(scan));
                let value: Ball = value.ok()?.estimate(Ball::PRECISION)?;
                let value = if self.is_absolute {
                    value.size()
                } else {
                    value
                };
                (extreme.minus(&value).known_sign() == Some(goal)).then_some(())?;
            }
        }
        Some(())
    }
}

fn highest<E: Enclosure>(peaks: Vec<Placed<E>>, goal: Ordering) -> Option<E> {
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
    let (window, is_forward) = window_between(expr, variable, bounds)?;
    let function = Elementary::new(expr, variable, &window, true)?;
    if function.branches.line.spans().any(|(_, own)| own.is_none()) {
        return None;
    }
    let ball: Ball = function.integral(Ball::PRECISION)?;
    let ball = if is_forward { ball } else { ball.negated() };
    let interval = move |precision| {
        let area = (precision <= MOST_INTEGRAL_BITS).then(|| function.integral(precision));
        area?.map(|area: Interval| if is_forward { area } else { area.neg() })
    };
    Some(Expr::pending_number(ball, interval, exactly))
}

/// Whether the function takes this value, and none beyond it.
fn has_extreme(expr: &Expr, scan: &Scan, value: &Expr, goal: Ordering) -> Option<bool> {
    let excess = Expr::call(Function::Sign, vec![expr - value]).ok()?;
    let window = scan.ends().map(Some);
    let signs = Branches::of(&excess, &scan.variable, &window)?;
    let takes = |sign: i64| signs.present().any(|(_, own)| *own == sign.into());
    Some(takes(0) && !takes(goal as i64))
}

/// A bounded window that holds the extreme. Beyond it the function stays level, or moves away.
fn bounded_window(expr: &Expr, variable: &Atom, goal: Ordering, window: &Window) -> Option<Window> {
    let extent = Extent::new(expr, variable, window)?;
    if extent.endless == [false; 2] {
        return Some(extent.ends.map(Some));
    }
    let branches = Branches::of(expr, variable, window)?;
    let mut ends = branches.scan.ends();
    let values = branches.line.values();
    let outer = [
        (values[1], goal.reverse()),
        (values[values.len() - 2], goal),
    ];
    for (side, (branch, toward_goal)) in outer.into_iter().enumerate() {
        if let Some(branch) = branch {
            let slope = derivative(&branches.formulas[branch], variable)?;
            let signs = extent.widen(&mut ends, &slope, variable)?;
            (signs[side] != Some(toward_goal)).then_some(())?;
        }
    }
    Some(ends.map(Some))
}

/// The one formula that a function with cases has throughout, and a window that holds its extreme.
pub fn only_branch(
    expr: &Expr,
    variable: &Atom,
    goal: Ordering,
    window: &Window,
) -> Option<(Expr, Window)> {
    first_switch(expr).filter(|_| goal.is_lt() || expr.argument_of(Function::Abs).is_none())?;
    let window = bounded_window(expr, variable, goal, window)?;
    let branches = Branches::of(expr, variable, &window)?;
    let only = branches.line.values().iter().all_equal_value().ok()?;
    let formula = branches.formulas[(*only)?].clone();
    branches.scan.is_continuous().then_some((formula, window))
}

/// The greatest value in the window if `goal` is `Greater`, else the least, and a place near it.
pub fn elementary_extreme(
    expr: &Expr,
    variable: &Atom,
    goal: Ordering,
    window: &Window,
    exactly: Exactly,
) -> Option<Candidate> {
    let window = bounded_window(expr, variable, goal, window)?;
    let function = Elementary::new(expr, variable, &window, goal.is_gt())?;
    let scan = function.branches.scan.clone();
    if !scan.is_continuous() {
        return None;
    }
    let counts = function.scans.iter().map(|(_, parts)| parts.len());
    let places = counts
        .enumerate()
        .flat_map(|(own, count)| (0..count).map(move |k| [own, k]));
    let peaks = function.all_peaks::<Ball>(&places.collect_vec(), goal, Ball::PRECISION)?;
    let peaks = unbeaten(peaks, |(_, peak)| Some(peak.value));

    let height = |(_, peak): &&Placed<Ball>| peak.value.lower();
    let ([own, part], peak) = (peaks.iter()).max_by(|a, b| height(a).total_cmp(&height(b)))?;
    let [start, end] = function.scans[*own].1[*part].places(&scan);
    let share = Scalar::from(<Interval as Enclosure>::float(peak.place, 64).low());
    let place = &start + (&end - &start) * Expr::from(&share);

    let places = peaks.iter().map(|(place, _)| *place).dedup().collect_vec();
    let ball = highest(peaks, goal)?;
    if has_steps(expr) {
        function.is_clear_of_steps(&ball, goal)?;
    }
    // A level at which the function is cut off or touches 0 is taken at many places, and so
    // exactly that no enclosure settles it. The signs of the function less that level do.
    let may_be_cut_off = first_switch(expr).is_some() || ball.known_sign().is_none();
    let level = ball.to_interval()?.short_member().map(Expr::from);
    if let Some(level) = level.filter(|_| may_be_cut_off)
        && has_extreme(expr, &scan, &level, goal) == Some(true)
    {
        return Some(Candidate::attained(place, level));
    }
    let interval = move |precision| {
        let is_cheap = precision <= SPARE_BITS[0] * 2 || places.len() <= CHUNK;
        highest(
            is_cheap.then(|| function.all_peaks::<Interval>(&places, goal, precision))??,
            goal,
        )
    };
    let value = Expr::pending_number(ball, interval, exactly);
    Some(Candidate::attained(place, value))
}
