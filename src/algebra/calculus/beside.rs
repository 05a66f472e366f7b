//! Symbolic powers just beside a point: where they have values, and whether they jump there.

use std::cmp::Ordering;

use itertools::Itertools;

use crate::algebra::scalar::powers::{power_of_zero, without_whole_part};
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs};

/// Derivatives tried for the sign of a formula beside one of its zeros.
const ORDERS_FOR_A_SIGN: u32 = 8;

impl Scalar {
    /// The formula just beside `point`, on the side where `variable - point` has the sign `side`.
    /// There a power of zero is a number, and a moving power of a negative base is undefined.
    pub fn beside(
        &self,
        variable: &Atom,
        point: &Self,
        side: Ordering,
        region: &Region,
    ) -> Result<Self> {
        self.with_plain_exponents()?.replace_atoms(&mut |atom| {
            let Some((function, arguments)) = atom.as_call().filter(|_| atom.depends_on(variable))
            else {
                return Ok(None);
            };
            let arguments: Vec<_> = arguments
                .iter()
                .map(|u| u.beside(variable, point, side, region))
                .try_collect()?;
            if let (Function::Power, [base, exponent @ Self::Fraction(_)]) =
                (function, &arguments[..])
            {
                let sign = |value: &Self| value.sign_beside(variable, point, side, region);
                let is_never_whole = exponent.is_constant()
                    || exponent.depends_on(variable) && !exponent.has_steps_in(variable);
                match (sign(base), sign(exponent)) {
                    (Some(Ordering::Less), _) if is_never_whole => {
                        return Err(Error::undefined(
                            "a power of a negative number needs a whole exponent",
                        ));
                    }
                    (Some(Ordering::Equal), Some(exponent)) => {
                        return power_of_zero(exponent).map(Some);
                    }
                    (Some(Ordering::Greater), _)
                        if is_never_whole && exponent.depends_on(variable) =>
                    {
                        return without_whole_part(base, exponent).map(Some);
                    }
                    _ => {}
                }
            }
            function.apply(&arguments).map(Some)
        })
    }

    /// By the first term of the Taylor series that is not zero; `None` if that cannot be told.
    fn sign_beside(
        &self,
        variable: &Atom,
        point: &Self,
        side: Ordering,
        region: &Region,
    ) -> Option<Ordering> {
        if !self.depends_on(variable) {
            return region.signs(self).single();
        }
        if region.vanishes(self) {
            return Some(Ordering::Equal);
        }
        if !self.is_polynomial() {
            let above = Self::from(self.numerator()).sign_beside(variable, point, side, region)?;
            let below =
                Self::from(self.denominator()).sign_beside(variable, point, side, region)?;
            return (Signs::from(above) * below.into()).single();
        }
        let mut derivative = self.clone();
        for order in 0..ORDERS_FOR_A_SIGN {
            let sign = region
                .signs(&derivative.limit(variable, point, region).ok()??)
                .single()?;
            if sign.is_ne() {
                return if order % 2 == 1 {
                    (Signs::from(sign) * side.into()).single()
                } else {
                    Some(sign)
                };
            }
            derivative = derivative.derivative(variable).ok()?;
        }
        None
    }

    /// Whether some term of the Taylor series at `point` is not zero, whatever the other symbols are.
    fn leaves_zero(&self, variable: &Atom, point: &Self, region: &Region) -> Result<bool> {
        let mut derivative = Self::from(self.numerator());
        for _ in 0..ORDERS_FOR_A_SIGN {
            derivative = derivative.derivative(variable)?;
            if !region.test(&derivative.at(variable, point)?, Signs::ZERO)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the powers in the formula bear out a `limit` that was found by substitution.
    pub(super) fn powers_allow_limit(
        &self,
        variable: &Atom,
        point: &Self,
        limit: Option<&Self>,
        region: &Region,
    ) -> Result<bool> {
        let moving = self
            .calls()
            .into_iter()
            .filter(|atom| atom.depends_on(variable));
        for (base, exponent) in moving.filter_map(Atom::as_symbolic_power) {
            let last_base = base.at(variable, point)?;
            let last_exponent = exponent.at(variable, point)?;
            if exponent.depends_on(variable) && region.signs(&last_base) == Signs::NEGATIVE {
                return Ok(false);
            }
            // `0^0` is the limit 1, unless some value of a symbol holds the base at zero.
            if base.depends_on(variable)
                && exponent.depends_on(variable)
                && base.symbols().len() > 1
                && region.test(&last_exponent, Signs::ZERO)?
                && region.test(&last_base, Signs::ZERO)?
                && !base.leaves_zero(variable, point, region)?
            {
                return Ok(false);
            }
            // The exponents at which a base that ends at zero makes the power jump or grow without bound.
            let faulty = match (base.depends_on(variable), exponent.depends_on(variable)) {
                (false, _) => Signs::NON_POSITIVE,
                (true, _) => Signs::NEGATIVE,
            };
            let at_fault = region
                .with(&last_base, Signs::ZERO)
                .and_then(|part| part.with(&last_exponent, faulty));
            let Some(at_fault) = at_fault else { continue };
            // A limit that has no value there needs no case of its own, only the condition.
            let is_pole = |(base, exponent): (&Self, &Self)| {
                at_fault.signs(base) == Signs::ZERO && at_fault.signs(exponent) == Signs::NEGATIVE
            };
            let is_undefined_there = limit.is_some_and(|limit| match at_fault.resolve(limit) {
                Some(limit) => limit
                    .calls()
                    .into_iter()
                    .filter_map(Atom::as_symbolic_power)
                    .any(is_pole),
                None => true,
            });
            let is_faulty = match is_undefined_there {
                true => !region.allows([(last_base, Signs::NON_ZERO), (last_exponent, !faulty)])?,
                false => {
                    region.test(&last_base, Signs::ZERO)? && region.test(&last_exponent, faulty)?
                }
            };
            if is_faulty {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
