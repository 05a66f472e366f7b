//! Zeros, extremes and the other special points of one function.

use std::cmp::Ordering;
use std::ops::Bound;
use std::sync::Arc;

use super::Univariate;
use crate::algebra::{Advice, Atom, Error, Region, Result, Scalar};
use crate::expr::Expr;
use crate::piecewise::{Piecewise, Solution, Window};
use crate::{effort, estimate};

/// A solution as a part of a function's graph.
#[derive(Debug, Clone)]
pub enum Place {
    Point { x: Expr, y: Expr },
    Stretch(Bound<Expr>, Bound<Expr>),
}

impl Solution<Expr> {
    /// The point, or one inside the stretch.
    pub fn sample(&self) -> Expr {
        use Bound::{Excluded, Included, Unbounded};
        match self {
            Self::Point(point) => point.clone(),
            Self::Stretch(Unbounded, Unbounded) => 0.into(),
            Self::Stretch(Included(low) | Excluded(low), Unbounded) => low + Expr::from(1),
            Self::Stretch(Unbounded, Included(high) | Excluded(high)) => high - Expr::from(1),
            Self::Stretch(Included(low) | Excluded(low), Included(high) | Excluded(high)) => {
                (low + high) * Expr::from(&Scalar::ratio(1, 2))
            }
        }
    }
}

/// Gives each point among the solutions the function's value there.
pub(super) fn places(
    function: &Piecewise,
    solutions: &[Solution],
    region: &Region,
) -> Result<Vec<Place>> {
    let places = effort::map(solutions, solutions.len() > 20, |solution| match solution {
        Solution::Point(x) => {
            let y = function
                .value(x, region)?
                .ok_or_else(Error::division_by_zero)?;
            Ok(Place::Point {
                x: x.into(),
                y: (&y).into(),
            })
        }
        Solution::Stretch(low, high) => Ok(Place::Stretch(
            low.as_ref().map(Expr::from),
            high.as_ref().map(Expr::from),
        )),
    });
    places.into_iter().collect()
}

/// The same for a formula in large splines.
pub(super) fn pending_places(
    formula: &Expr,
    variable: &Atom,
    solutions: Vec<Solution<Expr>>,
) -> Result<Vec<Place>> {
    let places = effort::map(
        &solutions,
        solutions.len() > 20,
        |solution| match solution {
            Solution::Point(x) => Ok(Place::Point {
                x: x.clone(),
                y: formula.at(variable, x)?,
            }),
            Solution::Stretch(low, high) => Ok(Place::Stretch(low.clone(), high.clone())),
        },
    );
    places.into_iter().collect()
}

/// The whole domain.
pub const EVERYWHERE: Window = [None, None];

impl Univariate {
    /// Refuses a list of solutions that would repeat for ever.
    fn finite(&self, solutions: Vec<Solution>, window: &Window) -> Result<Vec<Solution>> {
        if self.is_periodic() && window.iter().any(Option::is_none) && !solutions.is_empty() {
            let error = Error::invalid("a periodic function repeats its solutions for ever");
            return Err(error.advising(Advice::OnePeriod));
        }
        Ok(solutions)
    }

    /// The formula in large splines, if enclosures can compare its knots with the window.
    fn pending_in(&self, window: &Window) -> Option<Expr> {
        self.pending_formula().filter(|_| {
            window
                .iter()
                .flatten()
                .all(|end| end.is_constant() && !end.has_proved())
        })
    }

    /// Every real zero once, ascending.
    pub fn zeros(&self, window: &Window, region: &Region) -> Result<Vec<Solution<Expr>>> {
        if let Some(zeros) = self
            .pending_in(window)
            .and_then(|expr| estimate::zeros(&expr, &self.variable(), window))
        {
            return zeros;
        }
        let exact = self.exact_on(window)?;
        let zeros = exact.finite(exact.solved(window, region, Piecewise::zeros)?, window)?;
        Ok(effort::map(&zeros, zeros.len() > 20, |zero| {
            zero.map(Expr::from)
        }))
    }

    /// The order of the zero at a point; `None` inside a stretch of zeros.
    pub fn multiplicity(&self, point: &Scalar, region: &Region) -> Result<Option<u32>> {
        let variable = self.variable();
        let formula = self.pending_formula();
        let terms = formula
            .iter()
            .flat_map(|own| estimate::taylor_coefficients(own, &variable, point));
        for (term, order) in terms.zip(0..) {
            if term.sign()?.is_ne() {
                return Ok(Some(order));
            }
        }
        let is_local = self.is_periodic() || formula.is_some();
        let window = [-1i64, 1].map(|step| is_local.then(|| point + Scalar::from(step)));
        self.function_on(&window, region)?
            .multiplicity(point, region)
    }

    /// The interior points, and flat stretches, that are strictly above or below all around them.
    pub fn extrema(&self, window: &Window, region: &Region) -> Result<Vec<Place>> {
        let variable = self.variable();
        if let Some(formula) = self.pending_in(window)
            && let Some(found) = estimate::extrema(&formula, &variable, window)
        {
            return pending_places(&formula, &variable, found?);
        }
        let exact = self.exact_on(window)?;
        exact.solved(window, region, |function, region| {
            let found = exact.finite(function.extrema(region)?, window)?;
            places(function, &found, region)
        })
    }

    /// The points with a tangent, and straight stretches, across which the convexity changes.
    pub fn inflections(&self, region: &Region) -> Result<Vec<Place>> {
        let variable = self.variable();
        if let Some(formula) = self.pending_formula()
            && !formula.traits().poles
            && let Some(slope) = estimate::derivative(&formula, &variable)
            && let Some(found) = estimate::extrema(&slope, &variable, &EVERYWHERE)
        {
            return pending_places(&formula, &variable, found?);
        }
        let exact = self.exact()?;
        let function = exact.function(region)?;
        places(
            &function,
            &exact.finite(function.inflections(region)?, &EVERYWHERE)?,
            region,
        )
    }

    /// The greatest value if `goal` is `Greater`, else the least.
    pub fn extreme_value(&self, goal: Ordering, window: &Window, region: &Region) -> Result<Expr> {
        let Some(expr) = self.pending_in(window) else {
            return self.exact_extreme(goal, window, region);
        };
        let variable = self.variable();
        let one_period = self
            .large_spline()
            .filter(|_| self.is_periodic() && *window == EVERYWHERE);
        let one_period =
            one_period.map(|own| [own.first(), own.last()].map(|end| Some(end.clone())));
        let window = one_period.as_ref().unwrap_or(window);
        let of_branch = || {
            let (branch, window) = estimate::only_branch(&expr, &variable, goal, window)?;
            estimate::extreme_value(&branch, &variable, goal, &window)
        };
        if let Some(value) =
            estimate::extreme_value(&expr, &variable, goal, window).or_else(of_branch)
        {
            return value;
        }
        let exactly = {
            let function = self.clone();
            let window = window.clone();
            let region = region.clone();
            Arc::new(move || function.exact_extreme(goal, &window, &region))
        };
        match estimate::elementary_extreme(&expr, &variable, goal, window, exactly) {
            Some(extreme) => Ok(extreme.value),
            None => self.exact_extreme(goal, window, region),
        }
    }

    fn exact_extreme(&self, goal: Ordering, window: &Window, region: &Region) -> Result<Expr> {
        let exact = self.exact_on(window)?;
        let find = |function: &Piecewise, region: &Region| function.extreme_value(goal, region);
        let value = exact.exactly(window, region, find).or_else(|error| {
            let enclosed = exact.enclosed(error, window, region)?;
            enclosed
                .function
                .proved_extreme(goal, exact.spelling(&enclosed)?, &enclosed.region)
        });
        Ok((&value?).into())
    }
}
