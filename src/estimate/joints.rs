//! How the pieces of a polynomial in large splines join: jumps, smoothness and degree.

use std::cmp::Ordering;
use std::sync::Arc;

use itertools::Itertools;

use super::leaves::{domain, knot_range, leaves};
use super::pass::Pass;
use super::scan::Scan;
use crate::algebra::{Atom, Result, Scalar};
use crate::effort;
use crate::expr::{Estimate, Expr, Meaning, Numbers, SPARE_BITS};
use crate::number::{Ball, Enclosure, Interval};
use crate::spline::Outside;

impl<E: Estimate> Pass<'_, E> {
    /// Of the derivative of this order at an inner break: its limit from the right less that from the left.
    fn jump(&self, place: usize, order: usize) -> Option<E> {
        let limit = |cell: usize, t: f64| {
            let Some(piece) = self.piece(cell).filter(|_| self.scan.degree.is_some()) else {
                let value = || self.value_at(&self.operands(cell)?, &self.float(t));
                return (order == 0).then(value)?;
            };
            Some(
                piece
                    .derivative(order, self.precision)?
                    .poly
                    .value(&self.float(t)),
            )
        };
        Some(limit(place, 0.0)?.minus(&limit(place - 1, 1.0)?))
    }
}

impl Scan {
    /// The sign of a jump, if enclosures can tell.
    pub fn jump_sign(&self, place: usize, order: usize) -> Option<Ordering> {
        let in_balls = || {
            self.pass::<Ball>(Ball::PRECISION)?
                .jump(place, order)?
                .known_sign()
        };
        let in_intervals = |spare: u64| {
            self.pass::<Interval>(64 + spare)?
                .jump(place, order)?
                .sign()
        };
        in_balls().or_else(|| SPARE_BITS.into_iter().find_map(in_intervals))
    }
}

/// The jumps of one derivative, by their breaks.
struct Jumps(Arc<Scan>, usize);

impl Numbers for Jumps {
    fn ball(&self, place: usize) -> Option<Ball> {
        self.0.pass(Ball::PRECISION)?.jump(place, self.1)
    }

    fn interval(&self, place: usize, precision: u64) -> Option<Interval> {
        self.0.pass(precision)?.jump(place, self.1)
    }

    fn exact(&self, place: usize) -> Result<Expr> {
        let Self(scan, order) = self;
        let limit = |cell: usize| -> Result<Scalar> {
            Ok(scan
                .exact_piece(cell)?
                .derivative(*order)
                .value(&scan.breaks[place]))
        };
        Ok((&(limit(place)? - limit(place - 1)?)).into())
    }
}

/// A polynomial in large splines on a range that holds all its breaks, or those of one period.
pub struct Joints {
    scan: Arc<Scan>,
    /// No piece has a higher degree.
    highest: usize,
}

impl Joints {
    pub fn new(expr: &Expr, variable: &Atom) -> Option<Self> {
        let [first, last] = knot_range(expr, variable)?;
        let leaves = leaves(expr);
        let ends = match domain(expr, variable) {
            [Some(start), Some(end)] => [start, end],
            _ if leaves
                .iter()
                .all(|leaf| leaf.spline.outside != Outside::Periodic) =>
            {
                [first - Scalar::ONE, last + Scalar::ONE]
            }
            // The first knot is an inner break, and the last is not.
            _ if expr.operands() == [variable.into()] => {
                let knots = leaves[0].spline.knots();
                let sliver = (&last - &knots[knots.len() - 2]) * Scalar::ratio(1, 2);
                [first - &sliver, last - sliver]
            }
            _ => return None,
        };
        let scan = Arc::new(Scan::between(expr, variable, ends, &[])?);
        let highest = scan.degree?;
        Some(Self { scan, highest })
    }

    /// The breaks at which the way that the splines were built lets this derivative jump.
    fn doubtful(&self, order: usize) -> impl Iterator<Item = usize> + Clone {
        let breaks = (1..self.scan.cell_count()).filter(move |_| order <= self.highest);
        breaks.filter(move |&place| self.scan.continuity_at(place) < Some(order))
    }

    /// Whether it is sure to have so many continuous derivatives, by the way that it was built.
    pub fn is_built_smooth(&self, order: usize) -> bool {
        let is_smooth_at = |place: usize| self.scan.continuity_at(place) >= Some(order);
        self.scan.is_continuous() && (1..self.scan.cell_count()).all(is_smooth_at)
    }

    fn jump(numbers: &Arc<dyn Numbers>, place: usize) -> Result<Option<Expr>> {
        let jump = Expr::pending(Meaning::Number(numbers.clone(), place), None);
        Ok(jump.sign()?.is_ne().then_some(jump))
    }

    fn numbers(&self, order: usize) -> Arc<dyn Numbers> {
        Arc::new(Jumps(self.scan.clone(), order))
    }

    /// Each break at which this derivative jumps, with `right limit - left limit`.
    pub fn jumps(&self, order: usize) -> Result<Vec<(Scalar, Expr)>> {
        let numbers = self.numbers(order);
        let places = self.doubtful(order).collect_vec();
        let jumps = effort::map(&places, true, |&place| {
            let jump = Self::jump(&numbers, place)?;
            Ok(jump.map(|jump| (self.scan.breaks[place].clone(), jump)))
        });
        jumps.into_iter().flatten_ok().collect()
    }

    /// The lowest order of a derivative that jumps somewhere; `None` if there is none.
    fn lowest_jump(&self) -> Result<Option<usize>> {
        for order in 0..=self.highest {
            let numbers = self.numbers(order);
            let is_plain = |place: usize| {
                let sign = numbers.ball(place).and_then(|ball| ball.known_sign());
                sign.is_some_and(Ordering::is_ne)
            };
            if self.doubtful(order).any(is_plain) || self.first_jump(order)?.is_some() {
                return Ok(Some(order));
            }
        }
        Ok(None)
    }

    fn first_jump(&self, order: usize) -> Result<Option<usize>> {
        let numbers = self.numbers(order);
        for place in self.doubtful(order) {
            if Self::jump(&numbers, place)?.is_some() {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// The largest k with the function in C^k; the inner `None` if there is no largest. The outer
    /// one if a spline's own jump may leave a point without a value.
    pub fn smoothness(&self) -> Option<Result<Option<i64>>> {
        let lowest = self.lowest_jump();
        let is_known = self.scan.is_continuous() || matches!(lowest, Ok(Some(0)));
        is_known.then(|| Ok(lowest?.map(|order| order as i64 - 1)))
    }

    /// A range around the leftmost jump of the lowest order, if that is at most `highest`.
    pub fn around_first_jump(&self, highest: usize) -> Result<Option<[Scalar; 2]>> {
        let breaks = &self.scan.breaks;
        let middle = |cell: usize| (&breaks[cell] + &breaks[cell + 1]) * Scalar::ratio(1, 2);
        for order in 0..=highest.min(self.highest) {
            if let Some(place) = self.first_jump(order)? {
                return Ok(Some([place - 1, place].map(middle)));
            }
        }
        Ok(None)
    }

    /// The highest degree of any piece. `None` if enclosures cannot tell.
    pub fn degree(&self) -> Option<usize> {
        let pass = self.scan.pass::<Ball>(Ball::PRECISION)?;
        let (mut proved, mut possible) = (0, 0);
        for cell in self.scan.cells() {
            effort::spend(1);
            for (power, term) in pass.piece(cell)?.poly.0.iter().enumerate() {
                match term.known_sign() {
                    Some(Ordering::Equal) => {}
                    Some(_) => proved = proved.max(power),
                    None => possible = possible.max(power),
                }
            }
            if proved == self.highest {
                break;
            }
        }
        (possible <= proved).then_some(proved)
    }
}
