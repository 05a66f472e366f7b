//! Formulas that repeat, as that of a periodic spline does.

use crate::algebra::{Atom, Function, Region, Result, Scalar, UniPoly};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Expr, Head};

impl Expr {
    /// For a function of `x - P floor((x - a)/P)` alone, which is how a periodic spline is written.
    pub(super) fn periodic_derivative(
        &self,
        variable: &Atom,
        region: &Region,
    ) -> Option<Result<Self>> {
        let (wrapped, start, period) = self.wrapping(variable)?;
        let end = &start + &period;
        let margin = &period + &period;
        let derive = || {
            let line = ToPiecewise::lenient(variable, region)
                .within([Some(&start - &period), Some(&start + margin)]);
            let derivative = line
                .function(self)?
                .derivative(region)?
                .restricted(&[Some(start.clone()), Some(end)], region)?;
            Self::from_piecewise(&derivative, region)?.at(variable, &wrapped)
        };
        Some(derive())
    }

    /// `(x - P floor((x - a)/P), a, P)`, if this expression provably has the period `P`.
    pub fn wrapping(&self, variable: &Atom) -> Option<(Self, Scalar, Scalar)> {
        let mut floor = None;
        self.walk(&mut |node| {
            floor = floor.or(node.argument_of(Function::Floor).map(|inner| (node, inner)));
            floor.is_none() && node.traits().floor
        });
        let (floor, turns) = floor?;
        let turns =
            UniPoly::of(&turns.formula().ok()?, variable).filter(|poly| poly.degree() == 1)?;
        let period = Some(turns.leading().recip())
            .filter(|period| period.sign().is_ok_and(|sign| sign.is_gt()))?;
        let x = Self::from(variable);
        let repeats = |node: &Self| {
            let shifted = |value: &Scalar| value.at(variable, &(Scalar::from(variable) + &period));
            node.formula()
                .is_ok_and(|value| shifted(&value).is_ok_and(|moved| moved == value))
        };
        // A pole or a gap must repeat too, even if it cancels in the normal form.
        let domain_repeats = |node: &Self| {
            let mut all_repeat = true;
            node.walk(&mut |part| {
                let can_fail =
                    matches!(part.head(), Head::Call(_)) || part.is_root() || part.as_power().1 < 0;
                let is_floor = *part.head() == Head::Call(Function::Floor);
                all_repeat &= !part.may_be_undefined() || !can_fail || is_floor || repeats(part);
                all_repeat && part.may_be_undefined()
            });
            all_repeat
        };
        let mut is_periodic = true;
        self.walk(&mut |node| {
            if !node.traits().piecewise && !node.is_condition() {
                is_periodic &= repeats(node) && domain_repeats(node);
                return false;
            }
            is_periodic
        });
        is_periodic.then(|| {
            (
                x + Self::term(&-&period, [floor.clone()]),
                -turns.coefficient(0) * &period,
                period,
            )
        })
    }
}
