//! How smooth a piecewise function is, found by differentiating its formulas.

use std::cmp::Ordering;

use super::{Cell, Piecewise};
use crate::algebra::{Error, Limit, Region, Result, Scalar, UniPoly};
use crate::{effort, limits};

/// Derivatives tried at a singular point of an elementary formula.
const ORDERS_AT_A_SINGULARITY: usize = 24;

/// A point at which some derivative is not continuous.
#[derive(Debug, Clone)]
pub struct Kink {
    pub point: Scalar,
    pub order: usize,
    /// The one-sided limits of that derivative, for the sides on which the function is defined.
    /// The inner `None` is an infinite limit.
    pub sides: [Option<Option<Scalar>>; 2],
    /// For order 0, the function's own value there.
    pub value: Option<Scalar>,
}

impl Piecewise {
    fn sides(
        &self,
        cell: Cell,
        point: &Scalar,
        region: &Region,
    ) -> Result<[Option<Option<Scalar>>; 2]> {
        let limit = |span, side| {
            let limit = |formula: &Scalar| match formula.limit(&self.variable, point, region) {
                Err(error) if error.is_lack_of_method() => {
                    match formula.limit_beside(&self.variable, point, side, region)? {
                        Limit::Finite(value) => Ok(Some(value)),
                        Limit::Infinite(_) => Ok(None),
                    }
                }
                limit => limit,
            };
            self.formula(span).map(limit).transpose()
        };
        Ok([
            limit(cell.left(), Ordering::Less)?,
            limit(cell.right(), Ordering::Greater)?,
        ])
    }

    /// The leftmost kink of the lowest order, up to `highest`. A point missing between two spans
    /// is a kink of order 0; an end of the domain counts only if it belongs to it. The points in
    /// `skipped` do not count.
    pub fn first_kink(
        &self,
        highest: Option<usize>,
        skipped: &[Scalar],
        region: &Region,
        mut equal: impl FnMut(&Scalar, &Scalar) -> Result<bool>,
    ) -> Result<Option<Kink>> {
        if let Some(formula) = self
            .partition
            .values()
            .iter()
            .flatten()
            .find(|f| f.has_steps_in(&self.variable))
        {
            return Err(Error::unsupported("cannot find where {} is smooth").with([formula]));
        }
        let is_defined = |cell: Cell| self.formula(cell).is_some();
        let counts = |&(cell, _): &(Cell, _)| {
            is_defined(cell) || is_defined(cell.left()) && is_defined(cell.right())
        };
        let mut open: Vec<_> = self.partition.points().filter(counts).collect();
        open.retain(|(_, point)| !skipped.iter().any(|other| region.equal(point, other)));
        let mut current = self.clone();
        for order in 0..=highest.unwrap_or(usize::MAX) {
            if order > 0 {
                open.retain(|&(cell, point)| !current.is_one_series_at(cell, point, region));
                let Some(&(cell, point)) = open.first() else {
                    break;
                };
                let is_polynomial = |span| {
                    current
                        .formula(span)
                        .is_none_or(|f| UniPoly::of(f, &self.variable).is_some())
                };
                limits::DEGREE.enforce(order);
                if order > ORDERS_AT_A_SINGULARITY
                    && !(is_polynomial(cell.left()) && is_polynomial(cell.right()))
                {
                    return Err(
                        Error::unsupported("cannot settle the smoothness at {}").with([point])
                    );
                }
                current = current.slopes()?;
            }
            let limits = effort::map(&open, open.len() > 100, |&(cell, point)| {
                current.sides(cell, point, region)
            });
            for (&(cell, point), sides) in open.iter().zip(limits) {
                let sides = sides?;
                let value = if order == 0 {
                    self.value_in(cell, point)?
                } else {
                    None
                };
                let mut agreed = sides.iter().flatten().chain((order == 0).then_some(&value));
                let first = agreed.next();
                let mut is_smooth = first.is_none_or(Option::is_some);
                for other in agreed {
                    is_smooth = match (first, other) {
                        (Some(Some(first)), Some(other)) if is_smooth => equal(first, other)?,
                        _ => false,
                    };
                }
                if !is_smooth {
                    return Ok(Some(Kink {
                        point: point.clone(),
                        order,
                        sides,
                        value,
                    }));
                }
            }
        }
        Ok(None)
    }

    /// Whether the formulas beside a point are one and the same power series there.
    fn is_one_series_at(&self, cell: Cell, point: &Scalar, region: &Region) -> bool {
        let formulas = [self.formula(cell.left()), self.formula(cell.right())];
        !matches!(formulas, [Some(left), Some(right)] if !region.equal_beside(left, right, &self.variable))
            && formulas
                .into_iter()
                .flatten()
                .all(|formula| formula.is_analytic_at(&self.variable, point))
    }

    /// The largest k with the function in C^k; `None` if it is infinitely smooth.
    pub fn smoothness(&self, region: &Region) -> Result<Option<i64>> {
        let Some(kink) = self.first_kink(None, &[], region, |a, b| Ok(region.equal(a, b)))? else {
            return Ok(None);
        };
        // The kink stays for those values of the other symbols at which some mismatch is not zero.
        // A pole or a missing point has no mismatch, and stays in any case.
        let is_finite =
            !kink.sides.contains(&Some(None)) && (kink.order > 0 || kink.value.is_some());
        let is_symbolic = |value: &Scalar| !value.is_constant();
        let mut values = kink.sides.iter().flatten().flatten().chain(&kink.value);
        if is_finite && values.any(is_symbolic) {
            let mismatches = Error::if_defined(self.mismatches(kink.order, region))?;
            if mismatches.map(|gaps| region.are_zero(gaps)).transpose()? == Some(true) {
                let message = "cannot tell whether there is a kink at {}";
                return Err(Error::unsupported(message).with([&kink.point]));
            }
        }
        Ok(Some(kink.order as i64 - 1))
    }

    /// What must vanish for the function to have `order` continuous derivatives: at each point, the
    /// differences among its value and its limits from the two sides.
    pub fn mismatches(&self, order: usize, region: &Region) -> Result<Vec<Scalar>> {
        limits::DEGREE.enforce(order);
        let mut gaps = Vec::new();
        for (cell, point) in self.partition.points() {
            let limit = self
                .sides(cell, point, region)?
                .into_iter()
                .flatten()
                .next();
            let pair = self.value_in(cell, point)?.zip(limit.flatten());
            gaps.extend(pair.map(|(value, limit)| value - limit));
        }
        for order in 0..=order {
            gaps.extend(self.jumps(order, region)?.into_iter().map(|jump| jump.1));
        }
        gaps.retain(|gap| !gap.is_zero());
        Ok(gaps)
    }

    /// Each point with a non-zero `right limit - left limit` of this derivative.
    pub fn jumps(&self, order: usize, region: &Region) -> Result<Vec<(Scalar, Scalar)>> {
        let derivative = (0..order).try_fold(self.clone(), |function, _| function.slopes())?;
        let mut jumps = Vec::new();
        for (cell, point) in self.partition.points() {
            match derivative.sides(cell, point, region)? {
                [Some(Some(left)), Some(Some(right))] if region.equal(&left, &right) => {}
                [Some(Some(left)), Some(Some(right))] => jumps.push((point.clone(), right - left)),
                [Some(_), Some(_)] => {
                    return Err(Error::undefined("there is an infinite limit at {}").with([point]));
                }
                _ => {}
            }
        }
        Ok(jumps)
    }
}
