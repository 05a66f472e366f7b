//! Polynomials in one unnamed variable, with scalar coefficients.

use std::ops::{Add, Mul, Neg, Sub};

use itertools::Itertools;

use crate::algebra::{Atom, Poly, Scalar};
use crate::effort;
use crate::number::forward_operators;

/// Coefficients by ascending power, with no zero at the top.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct UniPoly(Vec<Scalar>);

impl UniPoly {
    pub fn new(mut coefficients: Vec<Scalar>) -> Self {
        while coefficients.last().is_some_and(Scalar::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn constant(value: Scalar) -> Self {
        Self::new(vec![value])
    }

    /// `None` if `value` is not a polynomial in `variable`.
    pub fn of(value: &Scalar, variable: &Atom) -> Option<Self> {
        let Scalar::Fraction(fraction) = value else {
            return Some(Self::new(vec![value.clone()]));
        };
        let top = &fraction.numerator;
        let bottom = &fraction.denominator;
        let others = top
            .atoms()
            .iter()
            .filter(|atom| *atom != variable)
            .chain(bottom.atoms());
        if others.into_iter().any(|atom| atom.depends_on(variable)) {
            return None;
        }
        let coefficient = |c: Poly| {
            if bottom.is_number() {
                c.into()
            } else {
                Scalar::fraction(c, bottom.clone())
            }
        };
        Some(Self::new(
            top.coefficients_in(variable)
                .into_iter()
                .map(coefficient)
                .collect(),
        ))
    }

    /// Unlike [`of`](Self::of), this takes all other atoms for coefficients.
    pub fn by_powers_of(poly: &Poly, atom: &Atom) -> Self {
        let coefficients = poly.coefficients_in(atom).into_iter();
        Self::new(coefficients.map(Scalar::from).collect())
    }

    pub fn coefficients(&self) -> &[Scalar] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> Scalar {
        self.0.get(power).cloned().unwrap_or(Scalar::ZERO)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Zero for every constant.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> Scalar {
        self.coefficient(self.degree())
    }

    pub fn value(&self, point: &Scalar) -> Scalar {
        effort::spend(self.0.len());
        self.0
            .iter()
            .rev()
            .fold(Scalar::ZERO, |sum, c| sum * point + c)
    }

    /// The value at `variable`, as a polynomial in it.
    pub fn in_variable(&self, variable: &Atom) -> Scalar {
        match self
            .0
            .iter()
            .map(|c| c.as_number().cloned())
            .collect::<Option<Vec<_>>>()
        {
            Some(numbers) => Poly::univariate(variable, numbers).into(),
            None => self.value(&variable.into()),
        }
    }

    pub fn derivative(&self) -> Self {
        Self(
            self.0
                .iter()
                .enumerate()
                .skip(1)
                .map(|(k, c)| c * Scalar::from(k))
                .collect(),
        )
    }

    /// The antiderivative that vanishes at zero.
    pub fn antiderivative(&self) -> Self {
        let raised = self
            .0
            .iter()
            .enumerate()
            .map(|(k, c)| c / Scalar::from(k + 1));
        Self::new(std::iter::once(Scalar::ZERO).chain(raised).collect())
    }

    /// `p(t + offset)`: the Taylor coefficients at `offset`.
    pub fn shifted(&self, offset: &Scalar) -> Self {
        if offset.is_zero() {
            return self.clone();
        }
        let mut coefficients = self.0.clone();
        for start in 0..self.degree() {
            effort::spend(self.0.len());
            for k in (start..self.degree()).rev() {
                coefficients[k] = &coefficients[k] + &coefficients[k + 1] * offset;
            }
        }
        Self(coefficients)
    }

    pub fn scaled(&self, factor: &Scalar) -> Self {
        Self::new(self.0.iter().map(|c| c * factor).collect())
    }

    /// `p(-t)`.
    pub fn mirrored(&self) -> Self {
        Self(
            self.0
                .iter()
                .enumerate()
                .map(|(k, c)| if k % 2 == 0 { c.clone() } else { -c })
                .collect(),
        )
    }

    /// The order of the zero at `point`, for a polynomial that is not zero.
    pub fn multiplicity(&self, point: &Scalar) -> u32 {
        let derivatives = std::iter::successors(Some(self.clone()), |p| Some(p.derivative()));
        derivatives
            .take(self.degree())
            .take_while(|p| p.value(point).is_settled_zero())
            .count() as u32
    }

    /// The quotient and the remainder, for a divisor that is not zero.
    pub fn divided(&self, divisor: &Self) -> (Self, Self) {
        let mut rest = self.coefficients().to_vec();
        let degree = divisor.degree();
        let mut quotient = vec![Scalar::ZERO; rest.len().saturating_sub(degree)];
        for power in (0..quotient.len()).rev() {
            effort::spend(degree + 1);
            quotient[power] = &rest[power + degree] / divisor.leading();
            for (slot, c) in rest[power..].iter_mut().zip(divisor.coefficients()) {
                *slot = &*slot - &quotient[power] * c;
            }
        }
        rest.truncate(degree);
        (Self::new(quotient), Self::new(rest))
    }

    /// By Euclid's algorithm; `None` if the two have a common factor.
    pub fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        // Each remainder is its multiplier times `self`, modulo the modulus.
        let mut earlier = (modulus.clone(), Self::default());
        let mut later = (self.divided(modulus).1, Self::constant(Scalar::ONE));
        while later.0.degree() > 0 {
            let (quotient, remainder) = earlier.0.divided(&later.0);
            let multiplier = &earlier.1 - quotient * &later.1;
            earlier = std::mem::replace(&mut later, (remainder, multiplier));
        }
        let unit = later.0.leading().checked_recip().ok()?;
        Some(later.1.scaled(&unit))
    }

    fn combine(&self, other: &Self, rule: fn(&Scalar, &Scalar) -> Scalar) -> Self {
        let pairs = self
            .0
            .iter()
            .zip_longest(&other.0)
            .map(|pair| pair.or(&Scalar::ZERO, &Scalar::ZERO));
        Self::new(pairs.map(|(a, b)| rule(a, b)).collect())
    }
}

impl Add for &UniPoly {
    type Output = UniPoly;
    fn add(self, other: Self) -> UniPoly {
        self.combine(other, |a, b| a + b)
    }
}

impl Sub for &UniPoly {
    type Output = UniPoly;
    fn sub(self, other: Self) -> UniPoly {
        self.combine(other, |a, b| a - b)
    }
}

impl Mul for &UniPoly {
    type Output = UniPoly;
    fn mul(self, other: Self) -> UniPoly {
        effort::spend(self.0.len() * other.0.len());
        let mut result = vec![Scalar::ZERO; self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            for (slot, b) in result[i..].iter_mut().zip(&other.0) {
                *slot = (&*slot).add(a * b);
            }
        }
        UniPoly::new(result)
    }
}

impl Neg for &UniPoly {
    type Output = UniPoly;
    fn neg(self) -> UniPoly {
        UniPoly(self.0.iter().map(Neg::neg).collect())
    }
}

forward_operators!(UniPoly: Add add, Sub sub, Mul mul);
