//! Where a piecewise function vanishes, and to what order.

use std::ops::Bound;

use super::{Partition, Piecewise, Side, Stretch};
use crate::algebra::{Error, Region, Result, Scalar, Signs, UniPoly};

/// Derivatives tried for the multiplicity of a root of an elementary formula.
const HIGHEST_ORDER: u32 = 64;

#[derive(Debug, Clone)]
pub enum Solution<T = Scalar> {
    Point(T),
    Stretch(Bound<T>, Bound<T>),
}

impl<T> Solution<T> {
    pub fn map<'a, U>(&'a self, f: impl Fn(&'a T) -> U) -> Solution<U> {
        match self {
            Self::Point(point) => Solution::Point(f(point)),
            Self::Stretch(low, high) => {
                Solution::Stretch(low.as_ref().map(&f), high.as_ref().map(&f))
            }
        }
    }
}

impl<T> From<Stretch<'_, T>> for Solution {
    fn from(run: Stretch<'_, T>) -> Self {
        match run.ends()[0].filter(|_| run.is_point()) {
            Some(point) => Self::Point(point.clone()),
            None => Self::Stretch(run.low.cloned(), run.high.cloned()),
        }
    }
}

impl Piecewise {
    /// Every real zero once, ascending, with stretches joined across breaks.
    pub fn zeros(&self, region: &Region) -> Result<Vec<Solution>> {
        let vanishes = |value: Option<Scalar>| {
            value.map_or(Ok(false), |value| region.test(&value, Signs::ZERO))
        };
        let is_zero =
            self.partition.refine(
                |cell, formula| match (formula, self.partition.point(cell)) {
                    (None, _) => Ok(Partition::whole(false)),
                    (_, Some(point)) => vanishes(self.value_in(cell, point)?).map(Partition::whole),
                    (Some(formula), _) if self.is_zero_on(formula, region)? => {
                        Ok(Partition::whole(true))
                    }
                    (Some(formula), _) => {
                        let mut zeros = formula.zeros_between(
                            &self.variable,
                            self.partition.ends(cell),
                            region,
                        )?;
                        // The cells do not mark where a factorial has a value.
                        if formula.is_discrete_in(&self.variable) {
                            zeros.retain(|zero| !matches!(self.value_in(cell, zero), Ok(None)));
                        }
                        Ok(Partition::new(zeros, |part| part.is_point()))
                    }
                },
            )?;
        Ok(is_zero
            .stretches(|&is_zero| is_zero)
            .into_iter()
            .map(Solution::from)
            .collect())
    }

    /// Whether the formula is zero for all values of the variable, as `a exp(x)` is at `a = 0`.
    fn is_zero_on(&self, formula: &Scalar, region: &Region) -> Result<bool> {
        if !formula.depends_on(&self.variable) {
            return region.test(formula, Signs::ZERO);
        }
        Ok(region.equal_beside(formula, &Scalar::ZERO, &self.variable)
            || UniPoly::of(formula, &self.variable).is_none()
                && region.is_zero(&formula.factor_free_of(&self.variable))?)
    }

    /// The order of the zero at `point`: the lower one if the two sides differ, and `None` where
    /// the function vanishes all around.
    pub fn multiplicity(&self, point: &Scalar, region: &Region) -> Result<Option<u32>> {
        let value = self
            .value(point, region)?
            .ok_or_else(|| Error::undefined("the function is undefined at {}").with([point]))?;
        if !region.is_zero(&value)? {
            return Ok(Some(0));
        }
        let mut orders = Vec::new();
        for side in [Side::Left, Side::Right] {
            let formula = self.formula(self.span_beside(point, side, region)?);
            let Some(formula) = formula
                .filter(|formula| !region.equal_beside(formula, &Scalar::ZERO, &self.variable))
            else {
                continue;
            };
            orders.push(self.order_of(formula, point, region)?);
        }
        match orders.into_iter().min() {
            Some(0) => Err(Error::undefined(
                "the function jumps at {}, so the root has no multiplicity",
            )
            .with([point])),
            order => Ok(order),
        }
    }

    fn order_of(&self, formula: &Scalar, point: &Scalar, region: &Region) -> Result<u32> {
        let poly = UniPoly::of(formula, &self.variable);
        let orders = poly.map_or(HIGHEST_ORDER, |poly| poly.degree() as u32 + 1);
        let mut derivative = formula.clone();
        for order in 0..orders {
            match derivative.limit(&self.variable, point, region)? {
                Some(limit) if region.is_zero(&limit)? => {
                    derivative = derivative.derivative(&self.variable)?
                }
                Some(_) => return Ok(order),
                None => break,
            }
        }
        Err(Error::unsupported("cannot find a whole multiplicity for the root {}").with([point]))
    }
}
