//! Symbols that take only whole values, and the sharper bounds and simpler formulas that follow.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::algebra::{Atom, Function, Poly, Region, Result, Scalar, Signs};
use crate::number::Rational;

/// Values at which a polynomial with fractions among its coefficients may be tried.
const LARGEST_GRID: u64 = 1000;

impl Region {
    /// The part where these symbols are whole; `None` if that is provably empty.
    pub fn with_whole(&self, symbols: impl IntoIterator<Item = Atom>) -> Option<Self> {
        let whole: BTreeSet<_> = self.whole.iter().cloned().chain(symbols).collect();
        let mut region = Self {
            whole,
            laws: self.laws.clone(),
            general: self.general.clone(),
            ..Self::default()
        };
        for (symbol, value) in &self.solved {
            region = region.with(&(Scalar::from(symbol) - value), Signs::ZERO)?;
        }
        for (value, signs) in &self.constraints {
            region = region.with(value, *signs)?;
        }
        Some(region)
    }

    /// The same relation with a whole bound that is attained: `2 n < 1` is `n <= 0`.
    /// `None` if it has no sharper form.
    pub fn tightened(&self, value: &Scalar, signs: Signs) -> Option<(Scalar, Signs)> {
        if self.whole.is_empty() || !value.is_polynomial() {
            return None;
        }
        let groups = value
            .numerator()
            .group_by(|atom| !atom.is_constant())
            .into_iter();
        let moving: Poly = groups
            .filter(|group| !group.0.is_number())
            .map(|(monomial, c)| monomial * c)
            .sum();
        if moving.is_zero() || !moving.atoms().iter().all(|atom| self.whole.contains(atom)) {
            return None;
        }
        // value = scale (form - bound), where the form has whole coefficients and the scale is positive.
        let scale = Scalar::from(moving.content().abs());
        let form = Scalar::from(moving) / &scale;
        let bound = &form - value / &scale;
        let floor = Scalar::from(Rational::from(bound.floor().ok()?));
        let is_whole = bound.compare(&floor).ok()?.is_eq();
        let gap = form - floor;
        match signs {
            Signs::POSITIVE => Some((gap - Scalar::ONE, Signs::NON_NEGATIVE)),
            Signs::NEGATIVE if is_whole => Some((gap + Scalar::ONE, Signs::NON_POSITIVE)),
            _ if is_whole => None,
            Signs::NON_NEGATIVE => Some((gap - Scalar::ONE, Signs::NON_NEGATIVE)),
            Signs::NEGATIVE | Signs::NON_POSITIVE => Some((gap, Signs::NON_POSITIVE)),
            Signs::ZERO => Some((gap, Signs::NONE)),
            _ => None,
        }
    }

    fn is_whole_atom(&self, atom: &Atom) -> bool {
        match atom.as_call() {
            Some((Function::Floor | Function::Factorial | Function::Sign, _)) => true,
            Some((Function::Abs | Function::Min | Function::Max, arguments)) => {
                arguments.iter().all(|argument| self.is_whole(argument))
            }
            Some((Function::Power, [base, exponent])) => {
                is_alternating(atom)
                    || self.is_whole(base)
                        && self.is_whole(exponent)
                        && self.has_signs(exponent, Signs::NON_NEGATIVE)
            }
            _ => self.whole.contains(atom),
        }
    }

    /// True only with proof.
    pub fn is_whole(&self, value: &Scalar) -> bool {
        value.is_polynomial()
            && value.atoms().all(|atom| self.is_whole_atom(atom))
            && takes_whole_values(&value.numerator())
    }

    /// The terms of `poly` that are whole by themselves, but for a number.
    fn whole_terms(&self, poly: &Poly) -> Poly {
        let terms = poly
            .terms()
            .map(|(powers, c)| Poly::term(powers, c.clone()));
        terms
            .filter(|term| !term.is_number() && self.is_whole(&term.clone().into()))
            .sum()
    }

    /// `(-1)^exponent` for a whole exponent, by the parity of its terms.
    fn alternating(&self, exponent: &Poly) -> Scalar {
        let is_even = |poly: &Poly| takes_whole_values(&poly.scaled(&Rational::ratio(1, 2)));
        let power = |exponent: Poly| match exponent.is_number() {
            true => -Scalar::ONE,
            false => Function::Power.atom(&[-Scalar::ONE, exponent.into()]),
        };
        if !exponent.coefficients().all(Rational::is_integer) {
            return match is_even(exponent) {
                true => Scalar::ONE,
                false => power(exponent.clone()),
            };
        }
        // n^k is as even or odd as n.
        let odd = exponent.terms().filter(|term| term.1.floor().bit(0));
        odd.map(|(powers, _)| power(Poly::term(powers.map(|p| (p.0, 1)), Rational::ONE)))
            .product()
    }

    /// The value of a call whose arguments have whole parts.
    fn call_by_whole_numbers(&self, function: Function, arguments: &[Scalar]) -> Result<Scalar> {
        use Function::{Cos, Floor, Power, Sin, Tan};
        match (function, arguments) {
            (Floor, [value]) if self.is_whole(value) => Ok(value.clone()),
            (Floor, [value]) if value.is_polynomial() => {
                let whole = Scalar::from(self.whole_terms(&value.numerator()));
                Ok(Floor.apply(&[value - &whole])? + whole)
            }
            (Sin | Cos | Tan, [angle]) if angle.is_polynomial() => {
                let by_pi = angle.numerator().coefficients_in(&Atom::pi());
                let turns = by_pi.get(1).map(|turns| self.whole_terms(turns));
                let turns = turns.unwrap_or_default();
                let rest = angle - Scalar::from(&turns * Poly::from(&Atom::pi()));
                let value = function.apply(&[rest])?;
                Ok(match function {
                    Tan => value,
                    _ => value * self.alternating(&turns),
                })
            }
            (Power, [base, exponent]) if (-base).is_one() && self.is_whole(exponent) => {
                Ok(self.alternating(&exponent.numerator()))
            }
            _ => function.apply(arguments),
        }
    }

    fn has_whole_part(&self, call: &Atom) -> bool {
        let arguments = call.as_call().map_or(&[][..], |call| call.1);
        arguments.iter().flat_map(Scalar::atoms).any(|atom| {
            self.whole.contains(atom)
                || atom.argument_of(Function::Floor).is_some()
                || self.has_whole_part(atom)
        })
    }

    /// With `floor(n)`, `sin(n pi)`, `(-1)^(2n)` and the like worked out.
    pub fn by_whole_numbers(&self, value: &Scalar) -> Result<Scalar> {
        let value = value.replace_atoms(&mut |atom| {
            let Some((function, arguments)) = atom.as_call().filter(|_| self.has_whole_part(atom))
            else {
                return Ok(None);
            };
            let arguments = arguments.iter().map(|u| self.by_whole_numbers(u));
            let arguments: Vec<_> = arguments.try_collect()?;
            let call = self.call_by_whole_numbers(function, &arguments)?;
            Ok((call.as_atom() != Some(atom)).then_some(call))
        })?;
        if !value.atoms().any(is_alternating) {
            return Ok(value);
        }
        let below = without_squared_signs(&value.denominator()).checked_recip()?;
        Ok(without_squared_signs(&value.numerator()) * below)
    }
}

/// Whether this is a power of -1, and so is 1 or -1 wherever it has a value.
pub fn is_alternating(atom: &Atom) -> bool {
    atom.as_symbolic_power()
        .is_some_and(|(base, _)| (-base).is_one())
}

fn without_squared_signs(poly: &Poly) -> Scalar {
    let lowered = |(atom, k)| (atom, if is_alternating(atom) { k % 2 } else { k });
    let terms = poly.terms();
    let terms = terms.map(|(powers, c)| Poly::term(powers.map(lowered), c.clone()));
    terms.sum::<Poly>().into()
}

/// At whole values of its atoms. One of degree d does so if it does at 0, 1, ..., d.
fn takes_whole_values(poly: &Poly) -> bool {
    if poly.coefficients().all(Rational::is_integer) {
        return true;
    }
    let degrees = poly.degrees().into_iter();
    let grid = degrees.fold(1, |grid: u64, d| grid.saturating_mul(u64::from(d) + 1));
    let Some(atom) = poly.atoms().first().filter(|_| grid <= LARGEST_GRID) else {
        return false;
    };
    let coefficients = poly.coefficients_in(atom);
    (0..coefficients.len() as i64).all(|point| {
        let horner = |sum: Poly, c: &Poly| sum.scaled(&point.into()) + c;
        takes_whole_values(&coefficients.iter().rev().fold(Poly::default(), horner))
    })
}

impl Scalar {
    /// The symbol that is whole exactly when this is: `n` for `n + 1` or `3 - n`.
    pub fn whole_symbol(&self) -> Option<Atom> {
        let symbol = self
            .atoms()
            .exactly_one()
            .ok()
            .filter(|atom| atom.is_symbol())?;
        let offsets = [self - Self::from(symbol), self + Self::from(symbol)];
        offsets
            .iter()
            .any(Self::is_whole_number)
            .then(|| symbol.clone())
    }
}
