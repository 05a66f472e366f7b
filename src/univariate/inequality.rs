//! Where a condition in one variable is true.

use super::{EVERYWHERE, Univariate};
use crate::algebra::{Atom, Error, Region, Result, Scalar};
use crate::estimate;
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Expr, Head};
use crate::piecewise::{Solution, Window};

impl Univariate {
    /// For a formula that is a condition: its points and stretches, ascending.
    pub fn where_true(&self, region: &Region) -> Result<Vec<Solution<Expr>>> {
        if let Some(condition) = self.pending_formula()
            && let Some(solutions) = estimate::where_true(&condition, &self.variable(), &EVERYWHERE)
        {
            return solutions;
        }
        let Self::Formula(condition, variable) = self.exact()? else {
            return Err(Error::invalid("a spline is no condition"));
        };
        let find = |window: Window, region: &Region| -> Result<_> {
            let truth = ToPiecewise::strict(&variable, region)
                .within(window)
                .truth(&condition)?;
            let stretches = truth.stretches(|truth| *truth == Some(true)).into_iter();
            let solutions = stretches.map(|stretch| Solution::from(stretch).map(Expr::from));
            Ok(solutions.collect())
        };
        let window = ToPiecewise::strict(&variable, region).window_of(&condition)?;
        let exact = condition.exactly(&variable, &EVERYWHERE, || find(window, region));
        match (exact, condition.has_only(&variable)) {
            (Err(error), true) if error.is_lack_of_method() => {
                let range = condition.bounded_range(&variable, &EVERYWHERE);
                let range = range
                    .or_else(|| stated_range(&condition, &variable))
                    .ok_or(error)?;
                find(range.map(Some), &region.with_enclosures())
            }
            (exact, _) => exact,
        }
    }
}

/// The bounds that the plain parts of a conjunction set, as in `0 <= x <= 1 and sin(x) > x/2`.
fn stated_range(condition: &Expr, variable: &Atom) -> Option<[Scalar; 2]> {
    let region = Region::default();
    let line = ToPiecewise::strict(variable, &region);
    let parts = condition.spread(&Head::And).iter();
    let plain = parts
        .filter(|part| line.truth(part).is_ok())
        .cloned()
        .collect();
    let truth = line.truth(&Expr::all(plain)).ok()?;
    let stretches = truth.stretches(|truth| *truth == Some(true));
    Some([
        stretches.first()?.ends()[0]?.clone(),
        stretches.last()?.ends()[1]?.clone(),
    ])
}
