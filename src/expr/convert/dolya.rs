//! P. G. Dolya's single formula: a continuous piecewise polynomial written with `abs`.
//!
//! It stands here, below the other forms, because `simplify` and the calculus write results so too.

use crate::algebra::{Error, Function, Region, Result, Scalar};
use crate::expr::{Expr, Head};
use crate::piecewise::{Pieces, Piecewise};

impl Expr {
    /// Half of each change `c (x - knot)_+^j` goes into the polynomial and half multiplies
    /// `(x - knot)^(j - 1) |x - knot|`, so the polynomial is the mean of the first and last pieces.
    pub fn dolya(pieces: &Pieces, x: &Expr, region: &Region) -> Result<Expr> {
        let joints = pieces.joints(region)?;
        let half = Scalar::ratio(1, 2);
        let Some((([start, _], first), (_, last))) =
            pieces.spans().next().zip(pieces.spans().last())
        else {
            return Err(Error::invalid("the function is not defined on an interval"));
        };
        let origin = start.unwrap_or(&Scalar::ZERO);
        let mut terms = Expr::powers_of(
            &x.less(origin),
            &(first.about(origin) + last.about(origin)).scaled(&half),
        );
        for joint in joints {
            let offset = x.less(&joint.knot);
            let size = Expr::raw(Head::Call(Function::Abs), vec![offset.clone()]);
            for (change, j) in joint.change.coefficients().iter().zip(0..).skip(1) {
                let factors = if j % 2 == 1 {
                    vec![size.power_as_written(j)]
                } else {
                    vec![offset.power_as_written(j - 1), size.clone()]
                };
                terms.push(Expr::term(&(change * &half), factors));
            }
        }
        Ok(Expr::sum_as_written(terms))
    }

    /// A function as one formula with abs, if it is a continuous polynomial spline on the whole line.
    pub fn single_formula(function: &Piecewise, region: &Region) -> Option<Self> {
        let is_total = function.partition.values().iter().all(Option::is_some);
        let pieces = Pieces::of(function)
            .ok()
            .filter(|_| is_total && !function.partition.breaks().is_empty())?;
        Self::dolya(&pieces, &(&function.variable).into(), region).ok()
    }
}
