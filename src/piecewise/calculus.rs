//! Limits, derivatives and integrals of piecewise functions.

use super::function::point_between;
use super::{Cell, Partition, Piecewise, Side};
use crate::algebra::{Advice, Clause, Error, Region, Result, Scalar, Signs};

impl Piecewise {
    /// The limit of the formula of `span` at `point`; `None` if it has none, or an infinite one.
    pub fn limit_in(&self, span: Cell, point: &Scalar, region: &Region) -> Result<Option<Scalar>> {
        self.formula(span).map_or(Ok(None), |formula| {
            formula.limit(&self.variable, point, region)
        })
    }

    /// Differentiates each span's formula. The result says nothing about the points.
    pub fn slopes(&self) -> Result<Self> {
        let slope = |cell: Cell, formula: &Option<Scalar>| {
            let formula = formula.as_ref().filter(|_| !cell.is_point());
            formula
                .map(|formula| formula.derivative(&self.variable))
                .transpose()
                .map(Partition::whole)
        };
        Ok(self.with(self.partition.refine(slope)?))
    }

    /// Undefined exactly where the function jumps or its one-sided derivatives differ. At an end
    /// of the domain it is the one-sided derivative.
    pub fn derivative(&self, region: &Region) -> Result<Self> {
        let slopes = self.slopes()?;
        let partition = slopes.partition.refine(|cell, slope| {
            Ok(Partition::whole(match self.partition.point(cell) {
                Some(point) => self.slope_at(&slopes, cell, point, region)?,
                None => slope.clone(),
            }))
        })?;
        Ok(self.with(partition))
    }

    /// For each point at which the `derivative` has no value, but would have one for special values
    /// of the symbols: that the variable is elsewhere, or some jump of the value or slope is not zero.
    pub fn doubtful_corners(&self, derivative: &Self) -> Result<Vec<Clause>> {
        let mut corners = Vec::new();
        let points = self.partition.points();
        let mut points = points
            .filter(|(cell, _)| derivative.formula(*cell).is_none())
            .peekable();
        if points.peek().is_none() {
            return Ok(corners);
        }
        let slopes = self.slopes()?;
        for (cell, point) in points {
            // A limit that needs a case analysis is not looked into.
            let limits = |function: &Self| -> Option<Vec<Scalar>> {
                let spans = cell.neighbours().into_iter();
                let spans = spans.filter(|&span| self.formula(span).is_some());
                spans
                    .map(|span| function.limit_in(span, point, &Region::default()).ok()?)
                    .collect()
            };
            if let Some(value) = self.value_in(cell, point)?
                && let Some(sides) = limits(self)
                && let Some(rises) = limits(&slopes).filter(|rises| !rises.is_empty())
            {
                let jumps = sides.iter().map(|side| side - &value);
                let gaps = jumps.chain(rises[1..].iter().map(|rise| rise - &rises[0]));
                let gaps = std::iter::once(Scalar::from(&self.variable) - point).chain(gaps);
                corners.push(
                    gaps.filter(|gap| !gap.is_zero())
                        .map(|gap| (gap.numerator().primitive().into(), Signs::NON_ZERO))
                        .collect(),
                );
            }
        }
        Ok(corners)
    }

    fn slope_at(
        &self,
        slopes: &Self,
        cell: Cell,
        point: &Scalar,
        region: &Region,
    ) -> Result<Option<Scalar>> {
        let Some(value) = self.value_in(cell, point)? else {
            return Ok(None);
        };
        let mut found: Option<(Scalar, Cell)> = None;
        for span in cell
            .neighbours()
            .into_iter()
            .filter(|&span| self.formula(span).is_some())
        {
            if !self
                .limit_in(span, point, region)?
                .is_some_and(|limit| region.equal(&limit, &value))
            {
                return Ok(None);
            }
            match (slopes.limit_in(span, point, region)?, &found) {
                (Some(slope), None) => found = Some((slope, span)),
                (Some(slope), Some((other, _))) if region.equal(&slope, other) => {}
                _ => return Ok(None),
            }
        }
        Ok(found.map(|(slope, span)| slopes.formula_or(span, point, slope)))
    }

    /// The formula of `span` if it has a value at `point`, else the `limit` there.
    fn formula_or(&self, span: Cell, point: &Scalar, limit: Scalar) -> Scalar {
        let is_usable = |formula: &&Scalar| formula.is_analytic_at(&self.variable, point);
        self.formula(span)
            .filter(is_usable)
            .cloned()
            .unwrap_or(limit)
    }

    /// Continuous wherever the integral converges, and zero at a left end of the domain.
    pub fn antiderivative(&self, region: &Region) -> Result<Self> {
        let mut result = self.with(self.partition.refine(|cell, formula| {
            let [low, high] = self.partition.ends(cell);
            let inside = || point_between(low, high).ok();
            let formula = formula.as_ref().filter(|_| !cell.is_point());
            formula
                .map(|formula| formula.antiderivative(&self.variable, inside, region))
                .transpose()
                .map(Partition::whole)
        })?);
        for (cell, point) in self.partition.points() {
            let limit = |side: Side| match result.formula(cell.beside(side)) {
                Some(antiderivative) => self.end_value(antiderivative, point, side, region),
                None => Ok(None),
            };
            let before = limit(Side::Left)?;
            let after = limit(Side::Right)?;
            let sides = cell.neighbours().map(|span| self.formula(span).is_some());
            let (span, value) = match (before, &after, sides) {
                (Some(value), Some(_), _) | (Some(value), _, [_, false]) => (cell.left(), value),
                (_, Some(_), [false, _]) => (cell.right(), Scalar::ZERO),
                _ => continue,
            };
            if let Some((formula, after)) = result.formula(cell.right()).zip(after) {
                result
                    .partition
                    .set(cell.right(), Some(formula + (&value - after)));
            }
            result
                .partition
                .set(cell, Some(result.formula_or(span, point, value)));
        }
        Ok(result)
    }

    /// The limit from this side; `None` if the integral diverges there.
    fn end_value(
        &self,
        antiderivative: &Scalar,
        end: &Scalar,
        side: Side,
        region: &Region,
    ) -> Result<Option<Scalar>> {
        if let Ok(limit) = antiderivative.limit(&self.variable, end, region) {
            return Ok(limit);
        }
        let limit = antiderivative.limit_beside(&self.variable, end, side.direction(), region)?;
        Ok(limit.finite())
    }

    /// The integral from `point` to the end of the line on this side, taken from left to right.
    pub fn tail_integral(&self, point: &Scalar, end: Side, region: &Region) -> Result<Scalar> {
        let outermost = self.partition.outermost(end);
        let tail = self.formula(outermost);
        let last_break = self.partition.ends(outermost).into_iter().flatten().next();
        let outward = if end == Side::Left {
            -Scalar::ONE
        } else {
            Scalar::ONE
        };
        let is_further = |knot: &Scalar| Ok(region.sign(&((knot - point) * &outward))?.is_gt());
        let far = match last_break {
            Some(knot) if is_further(knot)? => knot + &outward,
            _ => point + &outward,
        };
        let diverges = || {
            Error::undefined(
                "the integral to infinity diverges, or the integrand is undefined there",
            )
        };
        let antiderivative = tail.ok_or_else(diverges)?.antiderivative(
            &self.variable,
            || Some(far.clone()),
            region,
        )?;
        let at_far = antiderivative.at(&self.variable, &far)?;
        let at_infinity = self
            .with(Partition::whole(Some(antiderivative)))
            .limit_at_infinity(end, region)?;
        let near = if end == Side::Left {
            self.integral(&far, point, region)
        } else {
            self.integral(point, &far, region)
        };
        Ok(near? + (at_infinity.ok_or_else(diverges)? - at_far) * outward)
    }

    /// The integral from `low` up to `high`.
    pub fn integral(&self, low: &Scalar, high: &Scalar, region: &Region) -> Result<Scalar> {
        let first = self.span_beside(low, Side::Right, region)?;
        let last = self.span_beside(high, Side::Left, region)?;
        let spans = std::iter::successors(Some(first), |span| Some(span.right().right()));
        let spans = spans.take_while(|span| *span <= last).map(|span| {
            let [left, right] = self.partition.ends(span);
            let from = left.filter(|_| span > first).unwrap_or(low);
            let to = right.filter(|_| span < last).unwrap_or(high);
            let Some(formula) = self.formula(span) else {
                let message = "the integrand is undefined from {} to {}";
                return Err(Error::undefined(message)
                    .with([from, to])
                    .advising(Advice::ExtrapolateSource));
            };
            let inside = || point_between(Some(from), Some(to)).ok();
            let antiderivative = formula.antiderivative(&self.variable, inside, region)?;
            let at = |end: &Scalar, side: Side| {
                let value = self.end_value(&antiderivative, end, side, region)?;
                value.ok_or_else(|| Error::undefined("the integral diverges at {}").with([end]))
            };
            Ok(at(to, Side::Left)? - at(from, Side::Right)?)
        });
        spans.sum()
    }
}
