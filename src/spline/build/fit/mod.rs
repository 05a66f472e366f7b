//! Least-squares and smoothing splines: what is asked for, and whether it fixes one spline.

mod banded;
mod field;
mod normal;

use std::cmp::Ordering;

use itertools::Itertools;

pub use normal::Fitted;
use normal::Span;

use crate::algebra::{Error, Region, Result, Scalar, Signs, UniPoly};
use crate::limits;
use crate::spline::data::{compare_knots, quoting, sorted_order};
use crate::spline::{Data, Ends, Extrapolation, Problem, Spline};

/// With this many observations, or this many pieces, the exact solve is put off.
const MANY_OBSERVATIONS: usize = 100;
const MANY_PIECES: usize = 12;

#[derive(Clone)]
struct Observation {
    x: Scalar,
    y: Scalar,
    weight: Scalar,
}

/// Weighted points by ascending x, which may repeat.
pub struct Observations {
    /// Those of positive weight.
    counted: Vec<Observation>,
    /// Every x once; there are at least two.
    sites: Vec<Scalar>,
}

fn sorted(values: &[Scalar], region: &Region) -> Result<Vec<Scalar>> {
    let order = sorted_order(values, region)?.into_iter();
    Ok(order.map(|index| values[index].clone()).collect())
}

impl Observations {
    /// The weights are 1 unless they are given.
    pub fn new(
        xs: Vec<Scalar>,
        ys: Vec<Scalar>,
        weights: Option<Vec<Scalar>>,
        region: &Region,
    ) -> Result<Self> {
        limits::POINTS.enforce(xs.len());
        let weights = weights.unwrap_or_else(|| vec![Scalar::ONE; xs.len()]);
        for (column, name) in [(&ys, "values"), (&weights, "weights")] {
            if column.len() != xs.len() {
                return Err(Error::invalid(format!(
                    "there are {} x values but {} {name} to go with them",
                    xs.len(),
                    column.len()
                )));
            }
        }
        let mut counted = Vec::with_capacity(xs.len());
        let mut sites: Vec<Scalar> = Vec::new();
        for index in sorted_order(&xs, region)? {
            let weight = &weights[index];
            if !region.test(weight, Signs::NON_NEGATIVE)? {
                let message = format!("a weight cannot be negative, and item {index} is {{}}");
                return Err(quoting(&message, &[weight]));
            }
            if !sites
                .last()
                .is_some_and(|last| region.equal(last, &xs[index]))
            {
                sites.push(xs[index].clone());
            }
            if region.test(weight, Signs::POSITIVE)? {
                counted.push(Observation {
                    // One spelling for each x, so that repeats are equal as they stand.
                    x: sites[sites.len() - 1].clone(),
                    y: ys[index].clone(),
                    weight: weight.clone(),
                });
            }
        }
        let observations = Self { counted, sites };
        let distinct = observations.groups().take(2).count();
        if distinct < 2 {
            return Err(Error::invalid(format!(
                "a fit needs at least 2 distinct x with a positive weight, and has {distinct}"
            )));
        }
        Ok(observations)
    }

    fn groups(&self) -> impl Iterator<Item = &[Observation]> {
        self.counted.chunk_by(|a, b| a.x == b.x)
    }

    /// The spline with these inner knots that minimises the sum of `w (y - S)^2`.
    pub fn least_squares(self, inner: &[Scalar], degree: usize, region: &Region) -> Result<Spline> {
        limits::SPLINE_DEGREE.enforce(degree);
        limits::POINTS.enforce(inner.len());
        let first = &self.sites[0];
        let last = &self.sites[self.sites.len() - 1];
        let mut inner = sorted(inner, region)?;
        for k in 1..inner.len() {
            if region.equal(&inner[k - 1], &inner[k]) {
                inner[k] = inner[k - 1].clone();
            }
        }
        for repeats in inner.chunk_by(|a, b| a == b) {
            let knot = &repeats[0];
            if compare_knots(first, knot, region)?.is_ge()
                || compare_knots(knot, last, region)?.is_ge()
            {
                let message = "the knot {} is not strictly between the first x, {}, and the last, {}: \
                    give only the inner knots";
                return Err(quoting(message, &[knot, first, last]));
            }
            if repeats.len() > degree + 1 {
                let message = format!(
                    "the knot {{}} is given {} times, and degree {degree} allows {}",
                    repeats.len(),
                    degree + 1
                );
                return Err(quoting(&message, &[knot]));
            }
        }
        let knots = [
            vec![first.clone(); degree + 1],
            inner,
            vec![last.clone(); degree + 1],
        ]
        .concat();
        self.require_enough(&knots, degree, region)?;
        self.fitted(knots, degree, None, region)
    }

    /// The cubic that minimises the sum of `w (y - S)^2` plus `smoothing` times the integral of `S''^2`.
    pub fn smoothed(self, smoothing: Scalar, region: &Region) -> Result<Spline> {
        if !region.test(&smoothing, Signs::NON_NEGATIVE)? {
            return Err(quoting(
                "the smoothing cannot be negative, and it is {}",
                &[&smoothing],
            ));
        }
        if region.test(&smoothing, Signs::ZERO)? {
            return self.through_means(region);
        }
        let first = vec![self.sites[0].clone(); 3];
        let last = vec![self.sites[self.sites.len() - 1].clone(); 3];
        let knots = [first, self.sites.clone(), last].concat();
        self.fitted(knots, 3, Some(smoothing), region)
    }

    /// The limit of no smoothing: the natural spline through the weighted mean at each x. Out to an
    /// end of weight 0 it follows its tangent.
    fn through_means(&self, region: &Region) -> Result<Spline> {
        let mean = |group: &[Observation]| {
            let total: Scalar = group.iter().map(|own| &own.weight * &own.y).sum();
            let weight: Scalar = group.iter().map(|own| own.weight.clone()).sum();
            (group[0].x.clone(), total / weight)
        };
        let natural = |points: &[(Scalar, Scalar)]| {
            let (xs, ys) = points.iter().cloned().unzip();
            let problem = Problem {
                data: Data {
                    xs,
                    columns: vec![ys],
                },
                degree: 3,
                ends: Ends::Separate(Default::default()),
            };
            problem.solve(region)
        };
        let mut points = self.groups().map(mean).collect_vec();
        let inner = natural(&points)?;
        let tangents = inner.extrapolated_by(Extrapolation::Linear);
        let [first, last] = [&self.sites[0], &self.sites[self.sites.len() - 1]];
        if first != inner.first() {
            points.insert(0, (first.clone(), tangents.value(first, region)?));
        }
        if last != inner.last() {
            points.push((last.clone(), tangents.value(last, region)?));
        }
        match points.len() == inner.knots().len() {
            true => Ok(inner),
            false => natural(&points),
        }
    }

    /// Schoenberg and Whitney: the fit is unique if each B-spline in turn can be given a later x at
    /// which it is not zero.
    fn require_enough(&self, knots: &[Scalar], degree: usize, region: &Region) -> Result<()> {
        let sites = self.groups().map(|group| &group[0].x).collect_vec();
        let place = |next: usize, knot: &Scalar| match sites.get(next) {
            Some(site) => compare_knots(site, knot, region),
            None => Ok(Ordering::Greater),
        };
        // A piece owns its right knot, where a B-spline that jumps is not zero.
        let owns_end = |j: usize| knots[j + 1] == knots[j + degree + 1];
        let mut next = 0;
        // The B-splines from this one on have left no x unused.
        let mut tight = 0;
        for j in 0..knots.len() - degree - 1 {
            if j > degree && place(next - 1, &knots[j])?.is_le() {
                tight = j;
                while place(next, &knots[j])?.is_le() {
                    next += 1;
                }
            }
            let end = &knots[j + degree + 1];
            let order = place(next, end)?;
            if order.is_lt() || order.is_eq() && owns_end(j) {
                next += 1;
                continue;
            }
            let ending_here = knots[j + degree + 1..]
                .iter()
                .take_while(|knot| *knot == end)
                .count();
            let needed = j - tight + ending_here;
            let found = j - tight + usize::from(order.is_eq() && owns_end(j + ending_here - 1));
            let message = format!(
                "too few data between {{}} and {{}}: degree {degree} on these knots needs {needed} distinct x \
                there, and has {found}; take fewer knots or a lower degree"
            );
            return Err(quoting(&message, &[&knots[tight], end]));
        }
        Ok(())
    }

    /// The polynomial of at most this degree that all the data lie on, if there is one.
    fn polynomial(&self, degree: usize) -> Option<UniPoly> {
        let leaders = self.groups().take(degree + 1).map(|group| &group[0]);
        let (xs, ys): (Vec<_>, Vec<_>) = leaders.map(|own| (own.x.clone(), own.y.clone())).unzip();
        let is_rational = xs
            .iter()
            .chain(&ys)
            .all(|value| value.as_number().is_some());
        let columns = vec![ys];
        let poly = is_rational.then(|| Data { xs, columns }.lagrange())?;
        let lies_on = |own: &Observation| poly.value(&own.x) == own.y;
        self.counted.iter().all(lies_on).then_some(poly)
    }

    fn spans(&self, knots: &[Scalar], region: &Region) -> Result<Vec<Span>> {
        let mut spans = Vec::new();
        let mut taken = 0;
        for (knot, (left, right)) in knots.iter().tuple_windows().enumerate() {
            if left == right {
                continue;
            }
            let start = taken;
            while let Some(next) = self.counted.get(taken)
                && compare_knots(&next.x, right, region)?.is_le()
            {
                taken += 1;
            }
            spans.push(Span {
                knot,
                observations: start..taken,
            });
        }
        Ok(spans)
    }

    fn fitted(
        self,
        knots: Vec<Scalar>,
        degree: usize,
        smoothing: Option<Scalar>,
        region: &Region,
    ) -> Result<Spline> {
        let spans = self.spans(&knots, region)?;
        let observed = self
            .counted
            .iter()
            .flat_map(|own| [&own.x, &own.y, &own.weight]);
        let inputs = observed.chain(&knots).chain(&smoothing);
        let symbolic = inputs
            .filter(|value| !value.is_constant())
            .cloned()
            .collect_vec();
        let has_irrational_knots = knots.iter().any(|knot| knot.as_number().is_none());
        let is_costly = self.counted.len() >= MANY_OBSERVATIONS
            || spans.len() >= MANY_PIECES
            || has_irrational_knots;
        let breaks = knots.iter().dedup().cloned().collect();
        let repeats = spans.windows(2).map(|pair| pair[1].knot - pair[0].knot);
        let fitted = Fitted {
            continuity: degree.checked_sub(repeats.max().unwrap_or(0)),
            polynomial: self.polynomial(if smoothing.is_some() { 1 } else { degree }),
            observations: self.counted,
            knots,
            degree,
            spans,
            smoothing,
            solution: Default::default(),
        };
        let is_large = is_costly && symbolic.is_empty();
        Ok(Spline::fitting(fitted, breaks, degree, is_large, &symbolic))
    }
}
