//! Rounding a formula so that it stays the same function.
//!
//! With d digits the error is at most 10^(2 - d) times the largest value. A candidate is rounded
//! and measured against the exact formula; knots and coefficients get more digits until it fits.

mod collect;
mod enclosure;
mod gauge;
pub mod knots;
mod peak;
mod plan;
pub mod samples;

pub use plan::Digits;

use self::gauge::{Fit, Gauge};
use self::plan::Plan;
use crate::algebra::{Atom, Result, Scalar};
use crate::expr::Expr;

/// How often the digits are raised before the numbers are left exact.
const MOST_ATTEMPTS: u32 = 5;

/// Of the digits that are asked for, this many may be lost.
const SLACK_DIGITS: u32 = 2;

/// The first and last knots of the spline that a formula was written from.
pub type Domain = [Scalar; 2];

pub struct Rounded {
    pub formula: Expr,
    /// What the coefficients needed, which is at least what was asked for.
    pub coefficients: Digits,
}

impl Expr {
    /// Rounds the constants, but not exponents and indices, to at least `digits` significant digits.
    pub fn rounded(&self, digits: u32, domain: Option<&Domain>) -> Result<Rounded> {
        let asked = Digits::Significant(digits);
        if self.is_constant() && !self.is_condition() {
            return Ok(Rounded {
                formula: self.to_decimal(digits)?,
                coefficients: asked,
            });
        }
        let exact = self
            .with_only_pending_constants()?
            .with_collected_constants();
        let only_symbol = exact.only_symbol();
        let variable = only_symbol.clone().unwrap_or_else(Atom::x);
        let plan = Plan::new(&variable, asked, asked);
        let plain = Rounded {
            formula: plan.round(&exact)?,
            coefficients: asked,
        };
        if exact.is_condition()
            && only_symbol.is_some()
            && !samples::where_sums_cancel(&exact, &variable).is_empty()
        {
            return exact.rounded_side_by_side(digits, domain);
        }
        if exact.is_condition() || !plain.formula.is_rounded() {
            return Ok(plain);
        }
        let shared_digits = if plan.has_moved_knots() {
            knots::shared_digits(&exact, &variable)
        } else {
            0
        };
        if only_symbol.is_none() {
            // No error can be measured, but knots far from 0 must still be told apart.
            if shared_digits <= SLACK_DIGITS {
                return Ok(plain);
            }
            let formula = Plan::new(
                &variable,
                asked,
                Digits::Significant(digits + shared_digits),
            )
            .round(&exact)?;
            return Ok(Rounded { formula, ..plain });
        }
        let mut gauge = Gauge::new(&exact, &variable, digits, domain);
        let fit = gauge.measure(&plain.formula);
        if fit == Fit::Within {
            return Ok(plain);
        }
        let mut search = Search {
            exact: &exact,
            variable: &variable,
            gauge,
        };
        if !plan.has_moved_knots() {
            return search.coefficients(digits + fit.missing_digits());
        }
        let with_exact_knots = search.coefficients(digits)?;
        search.knots(with_exact_knots, digits + shared_digits)
    }

    /// A condition, with each side rounded as a formula.
    fn rounded_side_by_side(&self, digits: u32, domain: Option<&Domain>) -> Result<Rounded> {
        let mut coefficients = Digits::Significant(digits);
        let formula = self.rebuild(&mut |side| {
            let rounded = side.rounded(digits, domain)?;
            coefficients = coefficients.max(rounded.coefficients);
            Ok(rounded.formula)
        })?;
        Ok(Rounded {
            formula,
            coefficients,
        })
    }
}

struct Search<'a> {
    exact: &'a Expr,
    variable: &'a Atom,
    gauge: Gauge<'a>,
}

impl Search<'_> {
    fn candidate(&self, coefficients: Digits, knots: Digits) -> Result<Rounded> {
        let formula = Plan::new(self.variable, coefficients, knots).round(self.exact)?;
        Ok(Rounded {
            formula,
            coefficients,
        })
    }

    /// The first candidate that fits, with the varied digits rising from `digits`.
    fn first_fit(
        &mut self,
        mut digits: u32,
        vary: impl Fn(Digits) -> [Digits; 2],
    ) -> Result<Option<Rounded>> {
        for _ in 0..MOST_ATTEMPTS {
            let [coefficients, knots] = vary(Digits::Significant(digits));
            let candidate = self.candidate(coefficients, knots)?;
            match self.gauge.measure(&candidate.formula) {
                Fit::Within => return Ok(Some(candidate)),
                fit => digits += fit.missing_digits(),
            }
        }
        Ok(None)
    }

    /// Rounds only the coefficients. No digits do for terms that cancel to nothing.
    fn coefficients(&mut self, digits: u32) -> Result<Rounded> {
        let found = self.first_fit(digits, |digits| [digits, Digits::Exact])?;
        found.map_or_else(|| self.candidate(Digits::Exact, Digits::Exact), Ok)
    }

    /// Rounds the knots too. No digits do for a knot at which the function jumps.
    fn knots(&mut self, with_exact_knots: Rounded, digits: u32) -> Result<Rounded> {
        let coefficients = with_exact_knots.coefficients;
        Ok(self
            .first_fit(digits, |digits| [coefficients, digits])?
            .unwrap_or(with_exact_knots))
    }
}
