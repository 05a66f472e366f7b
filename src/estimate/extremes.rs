//! The greatest and least values of a polynomial in large splines.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::derivative::derivative;
use super::scan::Scan;
use super::tails::Extent;
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::number::{Ball, Enclosure};
use crate::piecewise::{Window, unattained, unbounded};

/// A place at which a function may be greatest, and its value there.
pub struct Candidate {
    pub place: Expr,
    pub value: Expr,
    /// False for a limit at a knot where the function is undefined or jumps.
    is_attained: bool,
}

impl Candidate {
    pub fn attained(place: Expr, value: Expr) -> Self {
        Self {
            place,
            value,
            is_attained: true,
        }
    }
}

/// Without the items whose value another one is seen to exceed.
pub fn unbeaten<T: Sync>(
    items: Vec<T>,
    value: impl Fn(&T) -> Option<Ball> + Sync + Send,
) -> Vec<T> {
    let balls = effort::map(&items, items.len() > 100, value);
    let known = balls.iter().flatten();
    let Some(best) = known.max_by(|a, b| a.lower().total_cmp(&b.lower())) else {
        return items;
    };
    let is_beaten = |own: Ball| own.minus(best).known_sign() == Some(Ordering::Less);
    let pairs = items.into_iter().zip(&balls);
    pairs
        .filter(|(_, ball)| !ball.is_some_and(is_beaten))
        .map(|(item, _)| item)
        .collect()
}

/// The cells in which it may be greatest: those whose bound is not below a value that it takes.
fn likely_cells(scan: &Scan) -> Vec<usize> {
    let chunks = scan.in_chunks(scan.cells(), |cells| {
        let pass = scan.pass::<Ball>(Ball::PRECISION);
        let mut reached = f64::NEG_INFINITY;
        let mut likely = Vec::new();
        for cell in cells {
            let poly = pass
                .as_ref()
                .and_then(|pass| pass.piece(cell))
                .map(|piece| piece.poly);
            let bound = poly
                .as_ref()
                .map_or(f64::INFINITY, |poly| poly.upper_bound());
            if bound >= reached {
                likely.push((cell, bound));
                let samples = poly
                    .iter()
                    .flat_map(|poly| [0.0, 0.5].map(|t| poly.value(&Ball::float(t, 0)).lower()));
                reached = samples.fold(reached, f64::max);
            }
        }
        (reached, likely)
    });
    let reached = chunks
        .iter()
        .map(|chunk| chunk.0)
        .fold(f64::NEG_INFINITY, f64::max);
    chunks
        .into_iter()
        .flat_map(|chunk| chunk.1)
        .filter(|(_, bound)| *bound >= reached)
        .map(|(cell, _)| cell)
        .collect()
}

/// Drops the candidates that another one is seen to beat, and all but the best of the rational ones.
fn best_of(candidates: Vec<Candidate>) -> Vec<Candidate> {
    let (rational, mut others): (Vec<_>, Vec<_>) = candidates
        .into_iter()
        .partition(|own| own.value.as_number().is_some());
    let rank = |own: &Candidate| (own.value.as_number().cloned(), own.is_attained);
    others.extend(rational.into_iter().max_by_key(rank));
    unbeaten(others, |own| own.value.estimate(Ball::PRECISION))
}

/// The search for the greatest value of one polynomial in large splines.
struct Search {
    scan: Scan,
    slope: Arc<Scan>,
    /// Those in which it may be greatest.
    cells: Vec<usize>,
    /// Holds the greatest value.
    ball: Option<Ball>,
    /// Whether the slope may vanish at a knot beside that value, as it does by symmetry. Only the
    /// exact spline may then tell where the value is taken.
    is_tied: bool,
}

impl Search {
    /// The inner `None` is a function that rises without bound.
    fn new(expr: &Expr, variable: &Atom, window: &Window) -> Option<Option<Self>> {
        let slope = derivative(expr, variable)?;
        let extent = Extent::new(expr, variable, window)?;
        let mut ends = extent.ends.clone();
        let outer_signs = extent.widen(&mut ends, &slope, variable)?;
        let scan = Scan::between(expr, variable, ends, &[]).filter(|own| own.degree.is_some())?;
        let slope = scan.of(&slope)?;
        if outer_signs[0] == Some(Ordering::Less) || outer_signs[1] == Some(Ordering::Greater) {
            return Some(None);
        }
        let pass = scan.pass::<Ball>(Ball::PRECISION);
        let poly = |cell: usize| Some(pass.as_ref()?.piece(cell)?.poly);
        let peak = |&cell: &usize| (cell, poly(cell).map(|poly| poly.peak().value));
        let likely = likely_cells(&scan);
        let peaks = effort::map(&likely, likely.len() > 100, peak);
        let (cells, balls): (Vec<_>, Vec<_>) = unbeaten(peaks, |peak| peak.1).into_iter().unzip();
        let ball = balls
            .into_iter()
            .reduce(|best, next| Some(best?.extreme(&next?, Ordering::Greater)))?;
        let may_start_flat = |&cell: &usize| {
            let slope = poly(cell).map(|poly| poly.derivative(Ball::PRECISION));
            slope.is_some_and(|slope| slope.0[0].known_sign().is_none())
        };
        let is_tied = scan.is_continuous() && cells.iter().any(may_start_flat);
        Some(Some(Self {
            scan,
            slope: Arc::new(slope),
            cells,
            ball,
            is_tied,
        }))
    }

    fn at(&self, place: Expr) -> Result<Candidate> {
        let value = self.scan.value_at(&place)?;
        Ok(Candidate::attained(place, value))
    }

    /// The value at a break, or where the cell has none of its own, the limit from inside it.
    fn at_end(&self, cell: usize, end: usize) -> Result<Candidate> {
        let point = &self.scan.breaks[end];
        let is_own = end > cell || !self.scan.may_jump();
        if is_own && let Some(candidate) = Error::if_defined(self.at(point.into()))? {
            return Ok(candidate);
        }
        let limit = self.scan.formula(cell)?.at(&self.scan.variable, point)?;
        Ok(Candidate {
            place: point.into(),
            value: (&limit).into(),
            is_attained: false,
        })
    }

    fn in_cells(&self, cells: &[usize]) -> Result<Vec<Candidate>> {
        let is_continuous = self.scan.is_continuous();
        let breaks = &self.scan.breaks;
        let mut turns = Vec::new();
        let mut flat = Vec::new();
        for &cell in cells {
            let signs = self
                .slope
                .signs_in(cell..cell + 1, |_, limit| Ok(Some(limit)));
            let signs =
                signs.ok_or_else(|| Error::unsupported("cannot find the zeros of a slope"))??;
            turns.extend(signs.points.iter().filter_map(|point| point.inner.clone()));
            // The ends of a step may have no value, but its middle has.
            if !is_continuous && signs.spans().all(|(_, sign)| sign == Some(Ordering::Equal)) {
                turns.push((&((&breaks[cell] + &breaks[cell + 1]) * Scalar::ratio(1, 2))).into());
                flat.push(cell);
            }
        }
        let ends = cells
            .iter()
            .filter(|cell| !flat.contains(cell))
            .flat_map(|&cell| [(cell, cell), (cell, cell + 1)])
            .dedup_by(|a, b| is_continuous && a.1 == b.1)
            .map(|(cell, end)| self.at_end(cell, end));
        let found = ends.chain(turns.into_iter().map(|place| self.at(place)));
        found.collect::<Result<_>>().map(best_of)
    }

    fn candidates(&self) -> Result<Vec<Candidate>> {
        let runs = self.cells.chunks(256).collect_vec();
        let found = effort::map(&runs, true, |cells| self.in_cells(cells));
        let mut found: Vec<_> = found.into_iter().flatten_ok().try_collect()?;
        // At a jump, the value at the first break belongs to no cell.
        if self.scan.may_jump() {
            let start = Expr::from(&self.scan.breaks[0]);
            found.extend(Error::if_defined(self.at(start))?);
        }
        Ok(best_of(found))
    }
}

/// A few places, one of which has the greatest value of a continuous function in the window.
pub fn candidates(expr: &Expr, variable: &Atom, window: &Window) -> Option<Result<Vec<Candidate>>> {
    let search = Search::new(expr, variable, window)??;
    search.scan.is_continuous().then(|| search.candidates())
}

/// The greatest of the values that the searches find, negated if `goal` is `Less`.
fn best_value(searches: &[Search], goal: Ordering) -> Result<Expr> {
    let found = searches.iter().map(Search::candidates);
    let (taken, approached): (Vec<_>, Vec<_>) = best_of(found.flatten_ok().try_collect()?)
        .into_iter()
        .partition(|candidate| candidate.is_attained);
    let greatest = |candidates: Vec<Candidate>| {
        let values = candidates.into_iter().map(|own| own.value).collect_vec();
        let greatest = (!values.is_empty()).then(|| Expr::call(Function::Max, values));
        greatest.transpose()
    };
    let signed = |value: Expr| if goal.is_gt() { value } else { -value };
    match (greatest(taken)?, greatest(approached)?) {
        (Some(value), None) => Ok(signed(value)),
        (Some(value), Some(limit)) if (&value - &limit).sign()?.is_ge() => Ok(signed(value)),
        (_, Some(limit)) => Err(unattained(
            goal,
            &signed(limit).value_in(&Region::default())?,
        )),
        (None, None) => Err(Error::undefined("the function is defined nowhere")),
    }
}

/// The greatest value in the window if `goal` is `Greater`, else the least.
pub fn extreme_value(
    expr: &Expr,
    variable: &Atom,
    goal: Ordering,
    window: &Window,
) -> Option<Result<Expr>> {
    let sides = match (expr.head(), goal) {
        (Head::Call(Function::Abs), Ordering::Greater) => {
            vec![expr.operands()[0].clone(), -&expr.operands()[0]]
        }
        (_, Ordering::Greater) => vec![expr.clone()],
        _ => vec![-expr],
    };
    let searches: Vec<_> = sides
        .iter()
        .map(|side| Search::new(side, variable, window))
        .collect::<Option<_>>()?;
    let Some(searches) = searches.into_iter().collect::<Option<Vec<_>>>() else {
        return Some(Err(unbounded(goal)));
    };
    let ball = searches
        .iter()
        .map(|search| search.ball)
        .reduce(|best, next| Some(best?.extreme(&next?, Ordering::Greater)))?;
    // A product touches 0 at many places, which only the signs of its factors tell.
    let has_factors = matches!(expr.head(), Head::Product | Head::Power);
    if has_factors
        && searches[0].scan.is_continuous()
        && ball.is_some_and(|ball| ball.known_sign().is_none())
    {
        return None;
    }
    let Some(ball) = ball.filter(|_| searches.iter().any(|search| search.is_tied)) else {
        return Some(best_value(&searches, goal));
    };
    // The ball gives most decimals, so the tie is settled only for more.
    let known = OnceLock::new();
    let settled = Arc::new(move || -> Result<Expr> {
        if known.get().is_none() {
            // Not inside `get_or_init`: a waiting worker may take up a task that needs it too.
            let _ = known.set(best_value(&searches, goal)?);
        }
        Ok(known.wait().clone())
    });
    let interval = {
        let settled = settled.clone();
        move |precision| settled().ok()?.estimate(precision)
    };
    let ball = if goal.is_gt() { ball } else { ball.negated() };
    let exactly = Arc::new(move || settled()?.exact());
    Some(Ok(Expr::pending_number(ball, interval, exactly)))
}
