//! Powers whose exponent is no rational number.
//!
//! `b^e` has a value if `b > 0`, if `b = 0` and `e >= 0`, or if `b < 0` and `e` is whole. So
//! `b^(e + 1)` is `b b^e` only where `b^e` has a value, which at `b = 0` it may lack. No rewrite
//! here takes a value away.

use std::cmp::Ordering;

use itertools::Itertools;

use super::substitution::evaluate;
use crate::algebra::{Atom, Error, Function, Poly, Region, Result, Scalar, Signs, Substitution};
use crate::number::Rational;

impl Atom {
    /// The base and the exponent, if this is such a power.
    pub fn as_symbolic_power(&self) -> Option<(&Scalar, &Scalar)> {
        match self.as_call()? {
            (Function::Power, [base, exponent]) if exponent.as_number().is_none() => {
                Some((base, exponent))
            }
            _ => None,
        }
    }
}

pub fn symbolic_power(base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
    if base.is_constant() && exponent.is_constant() {
        match base.sign()? {
            Ordering::Greater => {}
            Ordering::Equal if exponent.sign()?.is_gt() => return Ok(Scalar::ZERO),
            _ => {
                return Err(
                    Error::undefined("{} to the power {} is undefined").with([base, exponent])
                );
            }
        }
    }
    if let Some(inner) = base
        .as_atom()
        .and_then(|atom| atom.argument_of(Function::Exp))
    {
        return Function::Exp.apply(&[inner * exponent]);
    }
    if base.is_one() {
        return Ok(Scalar::ONE);
    }
    if base.is_constant() && base.sign().is_ok_and(Ordering::is_ne) {
        return without_whole_part(base, exponent);
    }
    Ok(Function::Power.atom(&[base.clone(), exponent.clone()]))
}

fn whole_part(exponent: &Scalar) -> i64 {
    Rational::from(exponent.constant_term().floor())
        .to_i64()
        .unwrap_or(0)
}

/// `b^(e + k) = b^k b^e`, for a base that is not zero.
pub fn without_whole_part(base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
    let whole = whole_part(exponent);
    let rest = Function::Power.atom(&[base.clone(), exponent - Scalar::from(whole)]);
    Ok(base.checked_pow(whole)? * rest)
}

/// The fraction with `b^(e + k)` written as `b^k b^e`, where `k > 0` and `b^e` occurs too.
pub fn by_lowest_power(numerator: &Poly, denominator: &Poly) -> Option<Scalar> {
    let atoms = numerator.atoms().iter().chain(denominator.atoms());
    let powers = atoms
        .filter_map(|atom| Some((atom, atom.as_symbolic_power()?)))
        .collect_vec();
    for (higher, (base, exponent)) in &powers {
        for (lower, (_, lower_exponent)) in powers
            .iter()
            .filter(|other| other.0 != *higher && other.1.0 == *base)
        {
            let steps = (*exponent - *lower_exponent)
                .as_integer()
                .filter(|&steps| steps > 0);
            let Some(factor) = steps.and_then(|steps| base.checked_pow(steps).ok()) else {
                continue;
            };
            let change = Substitution::from([((*higher).clone(), factor * Scalar::from(*lower))]);
            return Some(evaluate(numerator, &change) / evaluate(denominator, &change));
        }
    }
    None
}

impl Region {
    /// `base^exponent`, using what is known about a base that might be zero.
    pub fn power(&self, base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
        let power = Function::Power.apply(&[base.clone(), exponent.clone()])?;
        let Some((base, exponent)) = power.as_atom().and_then(Atom::as_symbolic_power) else {
            return Ok(power);
        };
        if self.has_signs(base, Signs::ZERO) {
            power_of_zero(self.sign(exponent)?)
        } else if self.has_signs(base, Signs::NON_ZERO) {
            without_whole_part(base, exponent)
        } else {
            Ok(power)
        }
    }

    /// What must be settled before the powers in `value` are: a base that may be zero, or the
    /// exponent of one that is.
    pub fn open_part_of_power<'a>(&self, value: &'a Scalar) -> Option<&'a Scalar> {
        let is_open = |part: &Scalar| {
            !part.is_constant()
                && !self.has_signs(part, Signs::NON_ZERO)
                && !self.has_signs(part, Signs::ZERO)
        };
        value
            .calls()
            .into_iter()
            .filter_map(Atom::as_symbolic_power)
            .find_map(|(base, exponent)| {
                let part = if self.has_signs(base, Signs::ZERO) {
                    exponent
                } else {
                    base
                };
                is_open(part).then_some(part)
            })
    }
}

pub fn power_of_zero(exponent: Ordering) -> Result<Scalar> {
    match exponent {
        Ordering::Greater => Ok(Scalar::ZERO),
        Ordering::Equal => Ok(Scalar::ONE),
        Ordering::Less => Err(Error::division_by_zero()),
    }
}

impl Scalar {
    /// Writes `x x^(n - 1)` and `x^(n + 1)/x` as `x^n`, which has a value wherever they have.
    pub fn with_plain_exponents(&self) -> Result<Self> {
        let mut value = self.clone();
        for atom in self.atoms() {
            let Some((base, exponent)) = atom.as_symbolic_power() else {
                continue;
            };
            let whole = whole_part(exponent);
            if whole == 0 || base.is_constant() {
                continue;
            }
            // Inside a call the power stays, since no factor there cancels the new divisor.
            let change = Substitution::from([(atom.clone(), without_whole_part(base, exponent)?)]);
            let plain =
                evaluate(&value.numerator(), &change) / evaluate(&value.denominator(), &change);
            let adds_no_pole = whole < 0 && plain.denominator() == value.denominator();
            let base_is_a_divisor = !base.numerator().is_number()
                && value.denominator().divide(&base.numerator()).is_some();
            if adds_no_pole || whole > 0 && base_is_a_divisor {
                value = plain;
            }
        }
        Ok(value)
    }
}
