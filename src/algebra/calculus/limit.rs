//! Limits of single formulas by substitution and l'Hôpital's rule, and where that is safe.

use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs};

/// How often l'Hôpital's rule is applied before a limit is given up.
const HOPITAL_ROUNDS: usize = 12;

impl Scalar {
    /// The limit at a finite point, from a side on which the formula is defined.
    /// `None` means that the magnitude grows without bound.
    pub fn limit(&self, variable: &Atom, point: &Self, region: &Region) -> Result<Option<Self>> {
        let limit = self.limit_by_substitution(variable, point, region)?;
        if !self.powers_allow_limit(variable, point, limit.as_ref(), region)? {
            return Err(self.unknown_limit(point));
        }
        Ok(limit)
    }

    pub(super) fn unknown_limit(&self, point: &Self) -> Error {
        Error::unsupported("cannot find the limit of {} at {}").with([self, point])
    }

    /// By substitution and l'Hôpital's rule, which need every call to be continuous at the point.
    fn limit_by_substitution(
        &self,
        variable: &Atom,
        point: &Self,
        region: &Region,
    ) -> Result<Option<Self>> {
        let unknown = || self.unknown_limit(point);
        if self.has_steps_in(variable) || self.has_singular_call(variable, point, region)? {
            return Err(unknown());
        }
        let at = |value: &Self| Error::if_defined(value.at(variable, point))?.ok_or_else(unknown);
        if self.is_polynomial() {
            return at(self).map(Some);
        }
        let mut top = Self::from(self.numerator());
        let mut bottom = Self::from(self.denominator());
        // A factor that is free of the variable is the same at all points, and so is left out.
        let vanishes = |whole: &Self, value: &Self| {
            if value.is_constant() || !whole.depends_on(variable) {
                return Ok(value.is_constant() && value.sign()?.is_eq());
            }
            region.test(&(value / whole.factor_free_of(variable)), Signs::ZERO)
        };
        for round in 0..HOPITAL_ROUNDS {
            let above = at(&top)?;
            let below = at(&bottom)?;
            // A derivative lowers exponents, and `0*0^(a - 1)` is no limit for a < 1.
            for (derivative, value) in [(&top, &above), (&bottom, &below)] {
                if round > 0
                    && !derivative.powers_allow_limit(variable, point, Some(value), region)?
                {
                    return Err(unknown());
                }
            }
            if !vanishes(&bottom, &below)? {
                return Ok(Some(above / below));
            }
            if !vanishes(&top, &above)? {
                let is_zero = region.is_zero(&top.factor_free_of(variable))?;
                return Ok(is_zero.then_some(Self::ZERO));
            }
            (top, bottom) = (top.derivative(variable)?, bottom.derivative(variable)?);
            if !(top.is_polynomial() && bottom.is_polynomial()) {
                let ratio = &top / &bottom;
                (top, bottom) = (ratio.numerator().into(), ratio.denominator().into());
                // The rule goes in circles on roots, but a power without them shows 0 or infinity.
                let is_call = |atom: &Atom| atom.as_call().is_some();
                let is_one_product = ratio.numerator().group_by(is_call).len() == 1;
                let power = is_one_product.then(|| ratio.pow(6));
                if let Some(power) = power.filter(|power| !power.atoms().any(is_call)) {
                    let limit = power.limit(variable, point, region)?;
                    if limit.as_ref().is_none_or(Self::is_zero) {
                        return Ok(limit);
                    }
                }
            }
        }
        Err(unknown())
    }

    /// Whether some call has no value at `point`: for a divisor in its argument that is zero there,
    /// for a logarithm of zero, or for a pole of `tan`.
    fn has_singular_call(&self, variable: &Atom, point: &Self, region: &Region) -> Result<bool> {
        for (function, arguments) in self.calls().into_iter().filter_map(Atom::as_call) {
            let divisors = arguments
                .iter()
                .map(|argument| argument.denominator().into());
            let critical = match function {
                Function::Log => Some(arguments[0].clone()),
                Function::Tan => Some(Function::Cos.apply(arguments)?),
                _ => None,
            };
            for value in divisors
                .chain(critical)
                .filter(|value| value.depends_on(variable))
            {
                match Error::if_defined(value.at(variable, point))? {
                    Some(there) if !region.is_zero(&there)? => {}
                    _ => return Ok(true),
                }
            }
        }
        Ok(false)
    }

    /// Whether the formula is certainly a power series around `point`.
    pub fn is_analytic_at(&self, variable: &Atom, point: &Self) -> bool {
        let is_non_zero = |value: &Self| {
            value
                .at(variable, point)
                .is_ok_and(|v| !v.is_identically_zero())
        };
        let mut calls = self
            .atoms()
            .filter(|atom| atom.depends_on(variable))
            .filter_map(Atom::as_call);
        is_non_zero(&self.denominator().into())
            && !self.has_rough_values_in(variable)
            && calls.all(|(function, inner)| {
                inner.iter().all(|u| u.is_analytic_at(variable, point))
                    && match function {
                        Function::Exp | Function::Sin | Function::Cos | Function::Atan => true,
                        Function::Sqrt | Function::Cbrt | Function::Power | Function::Log => {
                            is_non_zero(&inner[0])
                        }
                        Function::Acos => is_non_zero(&(inner[0].pow(2) - Self::ONE)),
                        Function::Tan => Function::Cos
                            .apply(inner)
                            .is_ok_and(|cosine| is_non_zero(&cosine)),
                        _ => false,
                    }
            })
    }

    /// Whether a function that needs a whole argument acts on `variable`.
    pub fn is_discrete_in(&self, variable: &Atom) -> bool {
        let is_discrete = |atom: &Atom| {
            matches!(
                atom.as_call(),
                Some((Function::Factorial | Function::Binomial, _))
            )
        };
        self.calls()
            .into_iter()
            .any(|atom| is_discrete(atom) && atom.depends_on(variable))
    }

    /// The denominator, and those inside the calls on `variable`.
    pub fn divisors(&self, variable: &Atom) -> Vec<Self> {
        let calls = self
            .calls()
            .into_iter()
            .filter(|atom| atom.depends_on(variable))
            .filter_map(Atom::as_call);
        let fractions = calls
            .flat_map(|call| call.1)
            .chain([self])
            .filter(|value| !value.is_polynomial());
        fractions
            .map(|fraction| fraction.denominator().into())
            .collect()
    }

    /// Whether a function such as floor or abs, which is not analytic, acts on `variable`.
    pub fn has_steps_in(&self, variable: &Atom) -> bool {
        let calls = self
            .atoms()
            .filter(|atom| atom.depends_on(variable))
            .filter_map(Atom::as_call);
        self.has_rough_values_in(variable)
            || calls.into_iter().any(|(function, inner)| {
                !function.is_elementary() || inner.iter().any(|u| u.has_steps_in(variable))
            })
    }

    /// Whether it has the value of a function without a formula, which may not be smooth in `variable`.
    fn has_rough_values_in(&self, variable: &Atom) -> bool {
        let mut values = self.atoms().filter(|atom| atom.depends_on(variable));
        values.any(|atom| {
            atom.as_applied()
                .is_some_and(|value| value.may_be_singular())
        })
    }
}
