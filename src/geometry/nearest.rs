//! The points of a figure that are nearest to a given one.

use std::cmp::Ordering;
use std::ops::Bound::{self, Excluded, Included, Unbounded};

use itertools::Itertools;

use super::Figure;
use super::assemble::Ranked;
use crate::algebra::{Error, Function, Region, Result, Scalar};
use crate::effort;
use crate::expr::Expr;
use crate::piecewise::{Solution, Window};
use crate::spline::{Outside, Spline};
use crate::univariate::{EVERYWHERE, Univariate, pending_derivative};

/// A point or a stretch at which the distance may be least.
struct Candidate {
    place: Solution<Expr>,
    /// A parameter inside it.
    sample: Expr,
    distance: Ranked,
}

fn end_of(bound: &Bound<Expr>) -> Option<&Expr> {
    match bound {
        Included(end) | Excluded(end) => Some(end),
        Unbounded => None,
    }
}

impl Figure {
    /// Where to look. No point of a graph is nearer than its distance in x.
    fn search_window(&self, point: &[Scalar], region: &Region) -> Result<Window> {
        let is_bounded = |own: Vec<&Spline>| own[0].outside == Outside::Undefined;
        if !self.is_graph || self.splines().is_some_and(is_bounded) {
            return Ok(EVERYWHERE);
        }
        let Some(height) = Error::if_defined(self.coordinates[1].at(&(&point[0]).into(), region))?
        else {
            return Ok(EVERYWHERE);
        };
        let distance = Function::Abs.apply(&[height.value_in(region)? - &point[1]])?;
        let reach = Scalar::Number(distance.approximate()?) * Scalar::from(2i64) + Scalar::ONE;
        let low = Scalar::Number((&point[0] - &reach).approximate()?.floor().into());
        let high = Scalar::Number((&point[0] + &reach).approximate()?.floor().into()) + Scalar::ONE;
        Ok([Some(low), Some(high)])
    }

    /// Where the slope of the squared distance is zero, and then where it may have none.
    fn critical_places(
        &self,
        square: &Expr,
        window: &Window,
        region: &Region,
    ) -> Result<Vec<Solution<Expr>>> {
        let function = |expr: Expr| Univariate::Formula(expr, self.variable.clone());
        let slope_of =
            |expr: &Expr| pending_derivative(expr, &self.variable, 1, region).map(function);
        let is_plain =
            |spline: &&Spline| spline.is_continuous() && spline.outside == Outside::Undefined;
        let (slope, corners) = match self.splines().filter(|own| own.iter().all(is_plain)) {
            Some(splines) => (slope_of(square)?, splines[0].knots().to_vec()),
            None => {
                let distance = function(square.exact()?);
                // At a jump or an open end there may be no nearest point, which this tells.
                distance.extreme_value(Ordering::Less, window, region)?;
                let pieces = distance
                    .function_on(window, region)?
                    .restricted(window, region)?;
                // Within the window, the steps of a floor become breaks.
                let slope = match square.traits().floor {
                    true => slope_of(&Expr::from_piecewise(&pieces, region)?)?,
                    false => slope_of(square)?,
                };
                let slopes = slope.function_on(window, region)?;
                (
                    slope,
                    [pieces.partition.breaks(), slopes.partition.breaks()].concat(),
                )
            }
        };
        let mut places = slope.zeros(window, region)?;
        places.extend(corners.iter().map(|corner| Solution::Point(corner.into())));
        Ok(places)
    }

    /// The parameters of all the points at the least distance, ascending.
    pub fn nearest(&self, point: &[Scalar]) -> Result<Vec<Solution<Expr>>> {
        let region = &Region::default();
        self.require_numbers()?;
        if point.len() != self.coordinates.len() || !point.iter().all(Scalar::is_constant) {
            let count = self.coordinates.len();
            return Err(Error::invalid(format!("the point needs {count} numbers")));
        }
        let variable = &self.variable;
        let coordinates = self.at(&variable.into(), region)?.into_iter().zip(point);
        let squares =
            coordinates.map(|(own, target)| (own - Expr::from(target)).power_as_written(2));
        let square = Expr::sum(&squares.collect_vec());
        let places = self.critical_places(&square, &self.search_window(point, region)?, region)?;

        let distance_at = |place: &Expr| {
            Error::if_defined(square.at(variable, place)).map(|own| own.as_ref().map(Ranked::new))
        };
        let candidate = |place: &Solution<Expr>| -> Result<Option<Candidate>> {
            let sample = place.sample();
            let place = place.clone();
            Ok(distance_at(&sample)?.map(|distance| Candidate {
                place,
                sample,
                distance,
            }))
        };
        let candidates = effort::map(&places, places.len() > 100, candidate);
        let nearest = least(candidates.into_iter().flatten_ok().try_collect()?);

        // A stretch has the ends at which the distance is least too, and takes in the points on it.
        let mut found: Vec<Solution<Expr>> = Vec::new();
        let is_nearest = |end: &Expr| -> Result<bool> {
            Ok(distance_at(end)?.is_some_and(|own| own.order(&nearest[0].distance).is_eq()))
        };
        let closed = |bound: &Bound<Expr>| -> Result<Bound<Expr>> {
            Ok(match end_of(bound) {
                Some(end) if is_nearest(end)? => Included(end.clone()),
                Some(end) => Excluded(end.clone()),
                None => Unbounded,
            })
        };
        let stretches = nearest
            .iter()
            .filter(|own| matches!(own.place, Solution::Stretch(..)))
            .collect_vec();
        for own in &nearest {
            match &own.place {
                Solution::Stretch(low, high) => {
                    found.push(Solution::Stretch(closed(low)?, closed(high)?))
                }
                Solution::Point(point)
                    if stretches.iter().any(|stretch| holds(&stretch.place, point)) => {}
                point => found.push(point.clone()),
            }
        }
        Ok(found)
    }
}

/// Whether the point is in a stretch or at one of its ends.
fn holds(stretch: &Solution<Expr>, point: &Expr) -> bool {
    let Solution::Stretch(low, high) = stretch else {
        return false;
    };
    let order = |end: &Expr| Ranked::new(point).order(&Ranked::new(end));
    end_of(low).is_none_or(|low| order(low).is_ge())
        && end_of(high).is_none_or(|high| order(high).is_le())
}

/// Those of least distance, ascending, with no point twice.
fn least(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    // Ties among the far ones would be costly to settle, so balls drop those first.
    let balls = candidates.iter().filter_map(|own| own.distance.ball);
    let reached = balls.map(|ball| ball.upper()).fold(f64::INFINITY, f64::min);
    candidates.retain(|own| own.distance.ball.is_none_or(|ball| ball.lower() <= reached));

    let by_place =
        |a: &Candidate, b: &Candidate| Ranked::new(&a.sample).order(&Ranked::new(&b.sample));
    candidates.sort_by(by_place);
    // The sort is stable, so a stretch comes before a corner at its sample.
    candidates.dedup_by(|a, b| by_place(a, b).is_eq());
    candidates
        .into_iter()
        .min_set_by(|a, b| a.distance.order(&b.distance))
}
