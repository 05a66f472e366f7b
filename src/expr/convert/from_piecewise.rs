//! Piecewise functions written as trees.

use std::ops::Bound;

use itertools::Itertools;

use crate::algebra::{Error, Region, Result, Scalar, Signs, UniPoly};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::piecewise::{Piecewise, Stretch};

impl Expr {
    /// `x` lies between the bounds.
    pub fn in_range(x: &Expr, low: Bound<&Scalar>, high: Bound<&Scalar>) -> Self {
        let end = |bound: Bound<&Scalar>| match bound {
            Bound::Included(end) => Some((Self::from(end), Signs::NON_POSITIVE)),
            Bound::Excluded(end) => Some((Self::from(end), Signs::NEGATIVE)),
            Bound::Unbounded => None,
        };
        match (end(low), end(high)) {
            (Some((low, _)), Some((high, _))) if low == high => Self::equation(x.clone(), low),
            (Some((low, first)), Some((high, second))) => {
                Self::raw(Head::Chain(vec![first, second]), vec![low, x.clone(), high])
            }
            (Some((low, signs)), None) => Self::relation(x.clone(), -signs, low),
            (None, Some((high, signs))) => Self::relation(x.clone(), signs, high),
            (None, None) => true.into(),
        }
    }

    /// A branch for each defined run. If `is_open_ended`, the first and last go on for ever.
    pub fn from_runs<T: Sync>(
        x: &Expr,
        mut runs: Vec<Stretch<'_, Option<T>>>,
        is_open_ended: bool,
        body: impl Fn(&T, [Option<&Scalar>; 2]) -> Result<Expr> + Sync + Send,
    ) -> Result<Self> {
        runs.retain(|run| run.value.is_some());
        let branch = |&(k, run): &(usize, &Stretch<'_, Option<T>>)| {
            let is_endless = [k == 0, k + 1 == runs.len()].map(|is_end| is_open_ended && is_end);
            let low = if is_endless[0] {
                Bound::Unbounded
            } else {
                run.low
            };
            let high = if is_endless[1] {
                Bound::Unbounded
            } else {
                run.high
            };
            let value = run.value.as_ref().map(|value| body(value, run.ends()));
            let value = value.transpose()?;
            Ok(std::iter::once(Self::in_range(x, low, high)).chain(value))
        };
        let numbered = runs.iter().enumerate().collect_vec();
        let branches = effort::map(&numbered, runs.len() > 100, branch);
        let operands = branches
            .into_iter()
            .flatten_ok()
            .collect::<Result<Vec<_>>>()?;
        match &operands[..] {
            [] => Err(Error::undefined("the function is defined nowhere")),
            [condition, value] if *condition.head() == Head::Truth(true) => Ok(value.clone()),
            _ => Ok(Self::raw(Head::Piecewise, operands)),
        }
    }

    /// Any function as a piecewise formula, with polynomials by ascending power.
    pub fn from_piecewise(function: &Piecewise, region: &Region) -> Result<Self> {
        let x = Self::from(&function.variable);
        let runs = function
            .partition
            .runs(|point, span| function.continues_to(point, span, region));
        let is_single = function.partition.breaks().is_empty();
        Self::from_runs(&x, runs, false, |formula, ends| {
            Ok(match (ends, UniPoly::of(formula, &function.variable)) {
                ([Some(low), Some(high)], _) if low == high => {
                    (&formula.at(&function.variable, low)?).into()
                }
                (_, Some(poly)) if !is_single => Self::sum_as_written(Self::powers_of(&x, &poly)),
                _ => formula.into(),
            })
        })
    }
}
