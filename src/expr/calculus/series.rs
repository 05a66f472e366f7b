//! Taylor polynomials of trees.

use crate::algebra::{Atom, Error, Region, Result, Scalar, UniPoly};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Bindings, Expr};
use crate::piecewise::Side;
use crate::{effort, limits};

impl Expr {
    /// By ascending powers of `variable - center`. At an end of the domain it is one-sided.
    pub fn series(
        &self,
        variable: &Atom,
        center: &Scalar,
        degree: usize,
        region: &Region,
    ) -> Result<Self> {
        limits::DEGREE.enforce(degree);
        let region = &self.where_defined(region);
        let beside = |side: Side| -> Result<Option<UniPoly>> {
            let Some(formula) = self.formula_on(side, variable, center, region)? else {
                return Ok(None);
            };
            Error::if_defined(formula.taylor_beside(
                variable,
                center,
                side.direction(),
                degree,
                region,
            ))
        };
        let left = beside(Side::Left)?;
        let right = beside(Side::Right)?;
        if let (Some(left), Some(right)) = (&left, &right)
            && let Some(order) =
                (0..=degree).find(|&k| !region.equal(&left.coefficient(k), &right.coefficient(k)))
        {
            let message = format!(
                "there is no Taylor polynomial of this degree at {{}}: \
                the two sides differ in the derivative of order {order}"
            );
            return Err(Error::invalid(message).with([center]));
        }
        let undefined = || Error::undefined("the function is undefined near {}").with([center]);
        let poly = right.or(left).ok_or_else(undefined)?;
        let distance = Self::from(variable).less(center);
        Ok(Self::sum_as_written(Self::powers_of(&distance, &poly)))
    }

    /// The formula next to `center` on this side; `None` in a gap.
    fn formula_on(
        &self,
        side: Side,
        variable: &Atom,
        center: &Scalar,
        region: &Region,
    ) -> Result<Option<Scalar>> {
        if !self.is_one_formula_in(variable) {
            return self.piece_on(side, variable, center, region);
        }
        // The normal form may hide a gap, as that of `sqrt(x)^2` does.
        let at_center = Bindings::from([(variable.clone(), center.into())]);
        let may_be_in_gap = self.traits().gaps && self.substitute(&at_center).is_err();
        let piece = || effort::attempt(|| self.piece_on(side, variable, center, region));
        if may_be_in_gap && matches!(piece(), Ok(Ok(None))) {
            return Ok(None);
        }
        self.formula().map(Some)
    }

    fn piece_on(
        &self,
        side: Side,
        variable: &Atom,
        center: &Scalar,
        region: &Region,
    ) -> Result<Option<Scalar>> {
        let has_floor = self.traits().floor;
        let window = [-1i64, 1].map(|step| has_floor.then(|| center + Scalar::from(step)));
        let line = ToPiecewise::lenient(variable, region).within(window);
        let function = line.function(self)?;
        let span = function.span_beside(center, side, region)?;
        Ok(function.formula(span).cloned())
    }
}
