//! Divisors that are zero on a whole stretch, such as `max(x, 0)`. Unlike a pole, the gap that one
//! leaves must survive when it cancels.

use itertools::Itertools;

use super::tree::Traits;
use super::{Expr, Head};
use crate::algebra::{Atom, Function, Region, Result, Scalar, Signs};
use crate::effort;

/// Steps spent on one divisor.
const BUDGET: u64 = 200_000;

impl Expr {
    /// Whether it may be undefined on a whole stretch of values.
    pub fn may_have_gaps(&self) -> bool {
        let traits = self.traits();
        traits.gaps
            || traits.poles
                && (self.as_divisor().is_some_and(Self::may_vanish_on_stretch)
                    || self.operands().iter().any(Self::may_have_gaps))
    }

    /// The base of a negative power.
    fn as_divisor(&self) -> Option<&Self> {
        match (self.head(), self.operands()) {
            (Head::Power, [base, exponent]) if exponent.as_number()?.is_negative() => Some(base),
            _ => None,
        }
    }

    pub fn may_vanish_on_stretch(&self) -> bool {
        if self.is_constant() || self.as_symbol().is_some() {
            return false;
        }
        if !self.traits().cases {
            let is_flat = || {
                self.formula()
                    .is_ok_and(|value| is_flat(&value, &Region::default()))
            };
            return effort::within(BUDGET, is_flat).unwrap_or(self.traits().floor);
        }
        // A case in which a symbol is solved for has no interior.
        let is_flat_in = |region: &Region| {
            Ok(region.solved().is_empty() && is_flat(&self.value_in(region)?, region))
        };
        match effort::within(BUDGET, || Region::default().by_cases(is_flat_in)) {
            Ok(Ok(cases)) => cases.iter().any(|case| case.value == Some(true)),
            _ => true,
        }
    }

    /// The divisors that may vanish on a stretch, outside any piecewise node.
    pub fn flat_divisors(&self) -> Vec<&Self> {
        self.flat_divisors_below(|node| *node.head() != Head::Piecewise)
    }

    fn flat_divisors_below(&self, is_entered: impl Fn(&Self) -> bool) -> Vec<&Self> {
        let mut divisors = Vec::new();
        self.walk(&mut |node| {
            divisors.extend(node.as_divisor());
            node.may_be_undefined() && node.as_binder().is_none() && is_entered(node)
        });
        // A plain polynomial that vanishes on a stretch is zero, which the normal form refuses.
        let may_be_flat = |traits: Traits| traits.cases || traits.floor || traits.gaps;
        let candidates = divisors
            .into_iter()
            .filter(|divisor| may_be_flat(divisor.traits()))
            .unique();
        candidates
            .filter(|divisor| divisor.may_vanish_on_stretch())
            .collect()
    }

    /// Whether a case analysis could lose a gap: it does not show where a floor is zero.
    pub fn has_gaps_from_floor(&self) -> bool {
        self.traits().floor
            && self
                .flat_divisors_below(|_| true)
                .iter()
                .any(|divisor| divisor.traits().floor)
    }

    /// Whether the pieces in `variable` could lose a gap, which lies in the values of other symbols.
    pub fn has_gaps_beside(&self, variable: &Atom) -> bool {
        let mut is_found = false;
        for divisor in self.flat_divisors_below(|_| true) {
            divisor.walk(&mut |node| {
                let can_be_flat = node.traits().cases || node.traits().floor;
                is_found |= can_be_flat && !node.depends_on(variable);
                can_be_flat
            });
        }
        is_found
    }

    /// `rewritten`, which has the normal form `value` of this formula, with the gaps that it lost.
    pub fn lend_gaps(&self, rewritten: Self, value: &Scalar, region: &Region) -> Result<Self> {
        let mut conditions = Vec::new();
        for divisor in self.flat_divisors() {
            let still_divides = value
                .denominator()
                .divide(&divisor.formula()?.numerator())
                .is_some();
            let condition = Self::relation(divisor.clone(), Signs::NON_ZERO, 0.into());
            if !still_divides && !matches!(condition.truth(region), Ok(true)) {
                conditions.push(condition);
            }
        }
        if conditions.is_empty() {
            return Ok(rewritten);
        }
        Ok(Self::raw(
            Head::Piecewise,
            vec![Self::all(conditions), rewritten],
        ))
    }
}

/// Whether a formula without cases may be zero on an open part of the region.
fn is_flat(value: &Scalar, region: &Region) -> bool {
    let has_plateaus = value.calls().into_iter().any(|atom| match atom.as_call() {
        Some((Function::Floor, _)) => true,
        Some((Function::Power, [base, _])) => base.is_zero(),
        // `a + b sqrt(u)` with `a^2 = b^2 u` is zero wherever `a` and `b` have opposite signs.
        Some((Function::Sqrt, [radicand])) => match &value.numerator().coefficients_in(atom)[..] {
            [a, b] => Scalar::from(a.pow(2)) == Scalar::from(b.pow(2)) * radicand,
            _ => false,
        },
        _ => false,
    });
    value.is_identically_zero() || has_plateaus && !region.has_signs(value, Signs::NON_ZERO)
}
