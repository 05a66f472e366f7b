//! Rational functions, by partial fractions.

use super::{Found, Integrator, half};
use crate::algebra::scalar::partial_fractions::PartialFraction;
use crate::algebra::{Function, Result, Scalar};

impl Integrator<'_> {
    pub(super) fn of_rational(&self, f: &Scalar) -> Found {
        let Some((polynomial, fractions)) = f.partial_fractions(self.variable, 2) else {
            return Ok(None);
        };
        let mut sum = polynomial.antiderivative().in_variable(self.variable);
        for fraction in fractions.iter().filter(|part| !part.numerator.is_zero()) {
            sum = sum + self.of_fraction(fraction)?;
        }
        Ok(Some(sum))
    }

    fn of_fraction(&self, fraction: &PartialFraction) -> Result<Scalar> {
        let base = fraction.base.in_variable(self.variable);
        // The integral of base'/base^power.
        let logarithmic = || match fraction.power {
            1 => self.log_of_size(&base),
            power => Ok(base.pow(power - 1).recip() / Scalar::from(1 - i64::from(power))),
        };
        if fraction.base.degree() == 1 {
            return Ok(fraction.numerator.leading() * logarithmic()?);
        }
        // With u = x - center, the base is u^2 + d and the numerator a u + b.
        let center = -fraction.base.coefficient(1) * half();
        let u = Scalar::from(self.variable) - &center;
        let d = fraction.base.value(&center);
        let a = fraction.numerator.coefficient(1);
        let b = fraction.numerator.value(&center);
        let odd_part = match a.is_zero() {
            true => Scalar::ZERO,
            false => a * half() * logarithmic()?,
        };
        if b.is_zero() {
            return Ok(odd_part);
        }
        let sign = self.region.sign(&d)?;
        // Factoring does not see a square such as (x + sqrt(2))^2.
        if sign.is_eq() {
            let exponent = 1 - 2 * i64::from(fraction.power);
            return Ok(odd_part + b * u.checked_pow(exponent)? / Scalar::from(exponent));
        }
        let mut even_part = if sign.is_gt() {
            let r = self.root(&d)?;
            Function::Atan.apply(&[&u / &r])? / r
        } else {
            let r = self.root(&-&d)?;
            (self.log_of_size(&(&u - &r))? - self.log_of_size(&(&u + &r))?) * half() / r
        };
        // I(k + 1) = (u/base^k + (2k - 1) I(k))/(2 k d)
        for k in 1..fraction.power {
            let twice = Scalar::from(2 * i64::from(k));
            even_part = (&u / base.pow(k) + (&twice - Scalar::ONE) * even_part) / (twice * &d);
        }
        Ok(odd_part + b * even_part)
    }
}
