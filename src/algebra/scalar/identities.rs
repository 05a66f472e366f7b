//! Proving that an elementary expression vanishes, by the addition theorems.
//!
//! Every angle and exponent is written in multiples of a few units, after which only
//! `sin^2 + cos^2 = 1` relates the atoms. This finds many identities, and never a false one.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::functions::{SMALL_PRIMES, take_powers};
use crate::algebra::{Atom, Function, Poly, Region, Result, Scalar};
use crate::effort;
use crate::number::Rational;

const BUDGET: u64 = 2_000_000;

/// For each monomial in the arguments, the largest rational that divides all its coefficients.
#[derive(Default)]
struct Units(BTreeMap<Scalar, Rational>);

/// Each term as its monomial over the denominator, and its coefficient.
pub fn terms(argument: &Scalar) -> Vec<(Scalar, Rational)> {
    let numerator = argument.numerator();
    let denominator = argument.denominator();
    let monomial =
        |powers| Scalar::fraction(Poly::term(powers, Rational::ONE), denominator.clone());
    numerator
        .terms()
        .map(|(powers, c)| (monomial(powers), c.clone()))
        .collect()
}

impl Units {
    fn of<'a>(arguments: impl Iterator<Item = &'a Scalar>) -> Self {
        let mut units = Self::default();
        for (monomial, coefficient) in arguments.flat_map(terms) {
            let unit = units.0.entry(monomial).or_insert(Rational::ZERO);
            *unit = unit.gcd(&coefficient);
        }
        units
    }

    /// The argument as whole multiples of units.
    fn split(&self, argument: &Scalar) -> impl Iterator<Item = (Scalar, i64)> {
        terms(argument).into_iter().map(|(monomial, coefficient)| {
            let unit = &self.0[&monomial];
            match (&coefficient / unit)
                .to_i64()
                .filter(|count| count.abs() <= 1000)
            {
                Some(count) => (monomial * Scalar::from(unit.clone()), count),
                None => (monomial * Scalar::from(coefficient), 1),
            }
        })
    }

    fn cos_and_sin(&self, angle: &Scalar) -> Result<(Scalar, Scalar)> {
        let mut sum = (Scalar::ONE, Scalar::ZERO);
        for (unit, count) in self.split(angle) {
            let step = [unit * Scalar::from(count.signum())];
            let cos = Function::Cos.apply(&step)?;
            let sin = Function::Sin.apply(&step)?;
            for _ in 0..count.abs() {
                sum = (&sum.0 * &cos - &sum.1 * &sin, &sum.1 * &cos + &sum.0 * &sin);
            }
        }
        Ok(sum)
    }
}

pub fn log_by_primes(value: &Rational) -> Result<Scalar> {
    let log = |mut whole| -> Result<Scalar> {
        let mut sum = Scalar::ZERO;
        effort::spend(SMALL_PRIMES.len());
        for &prime in SMALL_PRIMES.iter() {
            let count = i64::from(take_powers(&mut whole, prime));
            if count > 0 {
                sum = sum + Scalar::from(count) * Function::Log.atom(&[(prime as i64).into()]);
            }
        }
        Ok(sum + Function::Log.apply(&[Rational::from(whole).into()])?)
    };
    let (numerator, denominator) = value.parts();
    Ok(log(numerator)? - log(denominator)?)
}

/// Replaces `sin^2` by `1 - cos^2`.
fn without_squared_sines(poly: Poly) -> Poly {
    let sines = poly
        .atoms()
        .iter()
        .filter_map(|atom| Some((atom, atom.argument_of(Function::Sin)?)));
    sines.fold(poly.clone(), |poly, (sine, angle)| {
        let square = Poly::one()
            - Function::Cos
                .atom(std::slice::from_ref(angle))
                .numerator()
                .pow(2);
        let terms = poly.coefficients_in(sine).into_iter().zip(0..);
        terms
            .map(|(c, k)| c * square.pow(k / 2) * Poly::from(sine).pow(k % 2))
            .sum()
    })
}

impl Scalar {
    /// The values, with their angles and exponents in the same units.
    pub fn by_addition_theorems(values: &[Self]) -> Result<Vec<Self>> {
        use Function::{Cos, Exp, Sin, Tan};
        let arguments = |functions: &'static [Function]| {
            values
                .iter()
                .flat_map(Self::atoms)
                .filter_map(Atom::as_call)
                .filter(|call| functions.contains(&call.0))
                .map(|call| &call.1[0])
        };
        let angles = Units::of(arguments(&[Sin, Cos, Tan]));
        let exponents = Units::of(arguments(&[Exp]));
        let expanded = |value: &Self| value.in_units(&angles, &exponents);
        values.iter().map(expanded).collect()
    }

    fn in_units(&self, angles: &Units, exponents: &Units) -> Result<Self> {
        use Function::{Cos, Exp, Log, Sin, Tan};
        let expanded = self.replace_atoms(&mut |atom| {
            Ok(Some(match atom.as_call() {
                Some((Cos, [angle])) => angles.cos_and_sin(angle)?.0,
                Some((Sin, [angle])) => angles.cos_and_sin(angle)?.1,
                Some((Tan, [angle])) => angles.cos_and_sin(angle).map(|(cos, sin)| sin / cos)?,
                Some((Exp, [exponent])) => {
                    let factors = exponents
                        .split(exponent)
                        .map(|(unit, count)| Exp.apply(&[unit])?.checked_pow(count));
                    factors.product::<Result<Self>>()?
                }
                Some((Log, [Self::Number(value)])) => log_by_primes(value)?,
                _ => return Ok(None),
            }))
        })?;
        Ok(Self::fraction(
            without_squared_sines(expanded.numerator()),
            without_squared_sines(expanded.denominator()),
        ))
    }

    /// With one atom for the calls of a function at an algebraic number, however that is written.
    fn with_equal_calls_merged(&self) -> Result<Self> {
        let mut known: Vec<Atom> = Vec::new();
        self.replace_atoms(&mut |atom| {
            let Some((function, [argument])) = atom.as_call() else {
                return Ok(None);
            };
            if !argument.is_algebraic() || argument.as_number().is_some() {
                return Ok(None);
            }
            let order = |other: &Atom| {
                let by_value = || other.parts()[0].compare(argument).ok();
                let by_function = other.as_call()?.0.cmp(&function);
                Some(by_function)
                    .filter(|order| order.is_ne())
                    .or_else(by_value)
            };
            match known.binary_search_by(|other| order(other).unwrap_or(Ordering::Less)) {
                Ok(place) => return Ok(Some((&known[place]).into())),
                Err(place) => known.insert(place, atom.clone()),
            }
            Ok(None)
        })
    }

    /// An equal scalar without elementary functions, if the identities give one; else itself.
    pub fn without_identities(&self) -> Self {
        if self.is_constant() && self.is_multiple_of_residual() {
            return Self::ZERO;
        }
        let calls = |value: &Self| {
            value
                .atoms()
                .filter(|atom| atom.as_call().is_some())
                .count()
        };
        // All relations between the sines and cosines of multiples of pi are applied already.
        let is_reduced = |atom: &Atom| atom.as_call().is_none() || atom.turns().is_some();
        if calls(self) < 2 || self.atoms().all(is_reduced) {
            return self.clone();
        }
        let expand = || {
            let merged = self.with_equal_calls_merged().ok()?;
            Self::by_addition_theorems(&[merged]).ok()?.pop()
        };
        let expanded = effort::within(BUDGET, expand).ok().flatten();
        expanded
            .filter(|value| calls(value) == 0)
            .unwrap_or_else(|| self.clone())
    }

    /// True only with proof.
    pub fn is_identically_zero(&self) -> bool {
        if self
            .atoms()
            .all(|atom| atom.as_call().is_none() && !atom.has_proved())
        {
            return self.is_zero();
        }
        let has_sign = |bits| {
            self.enclose(bits)
                .is_some_and(|range| range.sign().is_some())
        };
        let is_apart_from_zero =
            self.is_constant() && (has_sign(64) || !self.has_proved() && has_sign(256));
        !is_apart_from_zero
            && (self.is_zero_by_radicals()
                || self.without_identities().is_zero()
                || self.is_zero_by_rules())
    }

    /// For callers that take `false` to mean not zero. A constant that is neither proved zero nor
    /// seen apart from it, as `atan(1/2) + atan(1/3) - pi/4`, stops the work.
    pub fn is_settled_zero(&self) -> bool {
        let is_doubtful = |atom: &Atom| atom.as_call().is_some() || atom.has_proved();
        if !self.is_constant() || !self.atoms().any(is_doubtful) {
            return self.is_identically_zero();
        }
        let sign = self
            .sign()
            .unwrap_or_else(|_| effort::stop(effort::Stop::Unsettled));
        sign.is_eq()
    }

    /// Equal peaks have equal radicals, so merging these mostly spares finding their polynomials.
    fn is_zero_by_radicals(&self) -> bool {
        let is_zero = || {
            let merged = Self::from(self.numerator()).with_equal_calls_merged();
            let value = merged.and_then(|value| value.with_algebraic_radicals());
            value.is_ok_and(|value| value.is_zero())
        };
        self.atoms().any(Atom::is_put_off) && effort::within(BUDGET, is_zero) == Ok(true)
    }

    /// Only of a constant: for symbols the rules depend on the region.
    fn is_zero_by_rules(&self) -> bool {
        let is_zero = || {
            let value = Region::default().by_known_rules(self);
            value.is_ok_and(|value| value.without_identities().is_zero())
        };
        self.is_constant() && !self.has_proved() && effort::within(BUDGET, is_zero) == Ok(true)
    }
}
