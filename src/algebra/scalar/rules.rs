//! The rules of logarithms, powers and roots, each under its conditions.
//!
//! Logarithms and roots are taken factor by factor, and `b^e` becomes `exp(e log(b))`. The addition
//! theorems then see what is left.

use std::cmp::Ordering;

use itertools::Itertools;

use super::identities::{log_by_primes, terms};
use super::powers::power_of_zero;
use crate::algebra::{Atom, AtomKind, Function, Poly, Region, Result, Scalar, Signs};
use crate::number::Rational;

/// `exp(log(u)/k)` becomes a root up to this order.
const HIGHEST_ROOT: i64 = 12;
const LONGEST_SHIFT: i64 = 12;

/// The content, and each factor with its exponent, which is negative in the denominator.
fn factors(value: &Scalar) -> (Rational, Vec<(Scalar, i64)>) {
    let above = value.numerator().factor();
    let below = value.denominator().factor();
    let signed = |factors: Vec<(Poly, u32)>, sign: i64| {
        let factors = factors.into_iter();
        factors.map(move |(factor, k)| (factor.into(), sign * i64::from(k)))
    };
    let all = signed(above.factors, 1).chain(signed(below.factors, -1));
    (above.content / below.content, all.collect())
}

/// The radicand and the exponent of an even root or a fractional power.
fn as_root(value: &Scalar) -> Option<(&Scalar, Scalar)> {
    let (function, arguments) = match value.as_atom()?.kind() {
        AtomKind::Call(function, arguments)
        | AtomKind::Algebraic {
            spelling: Some((function, arguments)),
            ..
        } => (*function, &arguments[..]),
        _ => return None,
    };
    match (function, arguments) {
        (Function::Sqrt, [radicand]) => Some((radicand, Scalar::ratio(1, 2))),
        (Function::Power, [base, exponent @ Scalar::Number(_)]) => Some((base, exponent.clone())),
        _ => None,
    }
}

fn argument_of(value: &Scalar, function: Function) -> Option<&Scalar> {
    value.as_atom()?.argument_of(function)
}

fn power(base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
    Function::Power.apply(&[base.clone(), exponent.clone()])
}

struct Rules<'a> {
    region: &'a Region,
    /// Whether the formula is known to have a value. A sign that matters is then asked for;
    /// otherwise a rule is used only where it keeps the domain.
    is_defined: bool,
}

impl Rules<'_> {
    fn apply(&self, value: &Scalar) -> Result<Scalar> {
        value.replace_atoms(&mut |atom| {
            // The term of a sum need not have a value, for the sum may be empty.
            let Some((function, arguments)) = atom.as_call().filter(|_| !atom.is_repeated()) else {
                return Ok(None);
            };
            let arguments: Vec<_> = arguments.iter().map(|u| self.apply(u)).try_collect()?;
            Ok(Some(match (function, &arguments[..]) {
                (Function::Log, [u]) => self.log(u)?,
                (Function::Exp, [u]) => self.exp(u)?,
                (Function::Abs, [u]) => self.abs(u)?,
                (Function::Sqrt, [u]) => self.root(u, &Scalar::ratio(1, 2))?,
                (Function::Cbrt, [u]) => self.cube_root(u)?,
                (Function::Power, [u, exponent]) => self.power(u, exponent)?,
                (Function::Factorial, [u]) => self.factorial(u)?,
                _ => function.apply(&arguments)?,
            }))
        })
    }

    /// Whether a value that must have one of `signs`, for the formula to have a value, has.
    fn is_in_domain(&self, value: &Scalar, signs: Signs) -> bool {
        self.is_defined || self.region.has_signs(value, signs)
    }

    fn abs(&self, value: &Scalar) -> Result<Scalar> {
        match self.region.is_upward(value) {
            Ok(true) => Ok(value.clone()),
            Ok(false) => Ok(-value),
            Err(error) if self.is_defined => Err(error),
            Err(_) => Function::Abs.apply(std::slice::from_ref(value)),
        }
    }

    /// `log(c f^k ...) = log|c| + k log|f| + ...`
    fn log(&self, value: &Scalar) -> Result<Scalar> {
        if value.is_zero() || !self.is_in_domain(value, Signs::NON_NEGATIVE) {
            return Function::Log.apply(std::slice::from_ref(value));
        }
        let (content, factors) = factors(value);
        let mut sum = log_by_primes(&content.abs())?;
        for (factor, k) in factors {
            let log = if let Some((radicand, exponent)) = as_root(&factor) {
                self.log(radicand)? * exponent
            } else if let Some(radicand) = argument_of(&factor, Function::Cbrt) {
                self.log(&self.abs(radicand)?)? * Scalar::ratio(1, 3)
            } else {
                Function::Log.apply(&[self.abs(&factor)?])?
            };
            sum = sum + log * Scalar::from(k);
        }
        Ok(sum)
    }

    /// `exp(c log(u) + rest) = u^c exp(rest)` for a rational c.
    fn exp(&self, exponent: &Scalar) -> Result<Scalar> {
        let mut rest = exponent.clone();
        let mut product = Scalar::ONE;
        for (monomial, c) in terms(exponent) {
            let is_short = c.parts().1 <= HIGHEST_ROOT.into();
            if let Some(base) = argument_of(&monomial, Function::Log)
                && is_short
                && self.is_in_domain(base, Signs::POSITIVE)
            {
                let c = Scalar::from(c);
                product = product * power(base, &c)?;
                rest = rest - &monomial * c;
            }
        }
        Ok(product * Function::Exp.apply(&[rest])?)
    }

    fn power(&self, base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
        match exponent.as_number() {
            Some(number) if number.is_integer() => return power(base, exponent),
            Some(_) => return self.root(base, exponent),
            None => {}
        }
        match self.region.sign(base) {
            Ok(Ordering::Greater) => self.exp(&(exponent * self.log(base)?)),
            Ok(Ordering::Less) => {
                let sign = power(&-Scalar::ONE, exponent)?;
                let size = self.exp(&(exponent * self.log(&-base)?))?;
                Ok(self.region.by_whole_numbers(&sign)? * size)
            }
            Ok(Ordering::Equal) if self.is_defined => power_of_zero(self.region.sign(exponent)?),
            Err(error) if self.is_defined => Err(error),
            _ => power(base, exponent),
        }
    }

    /// `(c f^k ...)^e = |c|^e |f|^(k e) ...` for a fraction e.
    fn root(&self, radicand: &Scalar, exponent: &Scalar) -> Result<Scalar> {
        if radicand.is_zero() {
            return power(radicand, exponent);
        }
        let (content, factors) = factors(radicand);
        let has_one_sign = |(factor, k): &(Scalar, i64)| {
            let sides = [Signs::NON_NEGATIVE, Signs::NON_POSITIVE];
            k % 2 == 0
                || sides
                    .iter()
                    .any(|side| self.region.has_signs(factor, *side))
        };
        let is_whole_domain = self.is_defined
            || self.is_in_domain(radicand, Signs::NON_NEGATIVE) && factors.iter().all(has_one_sign);
        let mut outside = power(&content.abs().into(), exponent)?;
        let mut inside = Scalar::from(content.sign() as i64);
        for (factor, k) in factors {
            // Where a factor is zero, the root has a value whatever the sign of the others.
            let is_upward = || k % 2 == 0 || self.region.has_signs(&factor, Signs::NON_NEGATIVE);
            let signs = match is_whole_domain && is_upward() {
                true => Signs::POSITIVE,
                false => self.region.signs(&factor),
            };
            let sign = signs.single().filter(|s| s.is_ne());
            if is_whole_domain || sign.is_some() {
                outside = outside * self.size_to(&factor, &(exponent * Scalar::from(k)))?;
                inside =
                    inside * Scalar::from(sign.map_or(1, |sign| sign as i64)).checked_pow(k)?;
            } else {
                inside = inside * factor.checked_pow(k)?;
            }
        }
        if is_whole_domain {
            return Ok(outside);
        }
        Ok(outside * power(&inside, exponent)?)
    }

    /// `|factor|^exponent`
    fn size_to(&self, factor: &Scalar, exponent: &Scalar) -> Result<Scalar> {
        if let Some(inner) = argument_of(factor, Function::Exp) {
            return self.exp(&(inner * exponent));
        }
        match as_root(factor).filter(|_| !exponent.is_whole_number()) {
            Some((radicand, inner)) => power(radicand, &(inner * exponent)),
            None if exponent.as_integer().is_some_and(|k| k % 2 == 0) => power(factor, exponent),
            None => power(&self.abs(factor)?, exponent),
        }
    }

    /// `(n + k)! = n! (n + 1) ... (n + k)`, and likewise for a negative k.
    fn factorial(&self, value: &Scalar) -> Result<Scalar> {
        let shift = value.constant_term().to_i64();
        let shift = shift.filter(|k| k.abs() <= LONGEST_SHIFT).unwrap_or(0);
        let start = value - Scalar::from(shift);
        let lowest = if shift < 0 { value } else { &start };
        let is_valid = match self.region.test(lowest, Signs::NON_NEGATIVE) {
            Err(error) if self.is_defined => return Err(error),
            answer => answer.unwrap_or(false),
        };
        if !is_valid {
            return Function::Factorial.apply(std::slice::from_ref(value));
        }
        let steps = (1..=shift.abs()).map(|k| lowest + Scalar::from(k));
        let ratio = steps.product::<Scalar>().checked_pow(shift.signum())?;
        Ok(Function::Factorial.apply(&[start])? * ratio)
    }

    /// The real cube root keeps products, whatever their signs.
    fn cube_root(&self, radicand: &Scalar) -> Result<Scalar> {
        let (content, factors) = factors(radicand);
        let mut product = Function::Cbrt.apply(&[content.into()])?;
        for (factor, k) in factors {
            let root = match self.region.has_signs(&factor, Signs::NON_NEGATIVE) {
                true => self.size_to(&factor, &Scalar::ratio(1, 3))?,
                false => Function::Cbrt.apply(&[factor])?,
            };
            product = product * root.checked_pow(k)?;
        }
        Ok(product)
    }
}

/// The sum of the exponents in a product of exponentials.
fn total_exponent(monomial: &Poly) -> Scalar {
    let powers = monomial.atoms().iter().zip(monomial.degrees());
    let exponent = |(atom, k): (&Atom, u32)| {
        Some(atom.argument_of(Function::Exp)? * Scalar::from(i64::from(k)))
    };
    powers.filter_map(exponent).sum()
}

impl Region {
    /// For a value that is known to be defined. It may ask for a sign.
    pub fn by_rules(&self, value: &Scalar) -> Result<Scalar> {
        let rules = Rules {
            region: self,
            is_defined: true,
        };
        rules.apply(value)
    }

    /// By the rules whose conditions are met throughout the region.
    pub fn by_known_rules(&self, value: &Scalar) -> Result<Scalar> {
        let rules = Rules {
            region: self,
            is_defined: false,
        };
        rules.apply(value)
    }

    /// With one exponential in each term, and `exp(c log(u))` as `u^c` again.
    pub fn with_powers_gathered(&self, value: &Scalar) -> Result<Scalar> {
        if value.calls().is_empty() {
            return Ok(value.clone());
        }
        let value = value.replace_atoms(&mut |atom| match atom.as_call() {
            Some((function, arguments)) if function != Function::Exp && !function.is_repeated() => {
                let arguments = arguments.iter().map(|u| self.with_powers_gathered(u));
                function
                    .apply(&arguments.collect::<Result<Vec<_>>>()?)
                    .map(Some)
            }
            _ => Ok(None),
        })?;
        let common = total_exponent(&value.denominator().monomial_content());
        let gathered = |poly: Poly| {
            let groups = poly.group_by(|atom| atom.argument_of(Function::Exp).is_some());
            let terms = groups.into_iter().map(|(monomial, rest)| {
                Ok(self.exp_as_powers(total_exponent(&monomial) - &common)? * Scalar::from(rest))
            });
            terms.sum::<Result<Scalar>>()
        };
        Ok(gathered(value.numerator())? * gathered(value.denominator())?.checked_recip()?)
    }

    fn exp_as_powers(&self, mut exponent: Scalar) -> Result<Scalar> {
        let mut product = Scalar::ONE;
        for log in exponent.numerator().atoms() {
            if let Some(base) = log.argument_of(Function::Log)
                && let [_, c] = &exponent.numerator().coefficients_in(log)[..]
                && self.signs(base) == Signs::POSITIVE
            {
                let c = Scalar::fraction(c.clone(), exponent.denominator());
                product = product * power(base, &self.with_powers_gathered(&c)?)?;
                exponent = exponent - c * Scalar::from(log);
            }
        }
        Ok(product * Function::Exp.apply(&[self.with_powers_gathered(&exponent)?])?)
    }
}
