//! The coefficient field: rational numbers, and rational functions of atoms in lowest terms.

use std::collections::BTreeSet;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::real::relations;
use crate::algebra::{Atom, Error, Poly, Result};
use crate::effort::{self, Stop};
use crate::number::integer::product;
use crate::number::{Rational, forward_operators};
use crate::{limits, memory};

/// Numbers have a variant of their own, so numeric data never pays for symbols.
///
/// A scalar built from symbols and algebraic numbers is zero exactly when it is stored as zero.
/// The derived comparisons are structural; [`Scalar::compare`] orders by value.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Number(Rational),
    Fraction(Arc<Fraction>),
}

/// Coprime polynomials, not both numbers; the denominator is primitive.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction {
    pub numerator: Poly,
    pub denominator: Poly,
}

impl Fraction {
    fn new(numerator: Poly, denominator: Poly) -> Self {
        let fraction = Self {
            numerator,
            denominator,
        };
        memory::hold(fraction.bytes());
        fraction
    }

    /// With the allocator's headers. Large coefficients count for themselves.
    fn bytes(&self) -> usize {
        let terms = self.numerator.terms().len() + self.denominator.terms().len();
        size_of::<Self>() + 48 * (terms + 1)
    }
}

impl Drop for Fraction {
    fn drop(&mut self) {
        memory::release(self.bytes());
    }
}

impl Scalar {
    pub const ZERO: Scalar = Scalar::Number(Rational::ZERO);
    pub const ONE: Scalar = Scalar::Number(Rational::ONE);

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Rational::ratio(numerator, denominator).into()
    }

    pub fn fraction(numerator: Poly, denominator: Poly) -> Self {
        let common = numerator.gcd(&denominator);
        if common.is_number() {
            return Self::coprime(numerator, denominator);
        }
        Self::coprime(numerator.over(&common), denominator.over(&common))
    }

    fn coprime(numerator: Poly, denominator: Poly) -> Self {
        if denominator.is_zero() {
            effort::stop(Stop::DivisionByZero);
        }
        relations::apply(&numerator, &denominator)
            .unwrap_or_else(|| Self::reduced(numerator, denominator))
    }

    /// From coprime polynomials to which no relation between atoms applies.
    pub fn reduced(mut numerator: Poly, mut denominator: Poly) -> Self {
        let content = denominator.content();
        if !content.is_one() {
            let scale = content.recip();
            (numerator, denominator) = (numerator.scaled(&scale), denominator.scaled(&scale));
        }
        if numerator.is_zero() || numerator.is_number() && denominator.is_number() {
            return numerator.leading().into();
        }
        Self::Fraction(Arc::new(Fraction::new(numerator, denominator)))
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self {
            Self::Number(value) => Some(value),
            Self::Fraction(_) => None,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        let atom = self.atoms().exactly_one().ok()?;
        (*self == atom.into()).then_some(atom)
    }

    pub fn numerator(&self) -> Poly {
        match self {
            Self::Number(value) => value.clone().into(),
            Self::Fraction(fraction) => fraction.numerator.clone(),
        }
    }

    pub fn denominator(&self) -> Poly {
        match self {
            Self::Number(_) => Poly::one(),
            Self::Fraction(fraction) => fraction.denominator.clone(),
        }
    }

    pub fn is_polynomial(&self) -> bool {
        !matches!(self, Self::Fraction(fraction) if !fraction.denominator.is_number())
    }

    /// Whether it is a single term in atoms that obey no relation, as `3 pi x^2` is. A polynomial
    /// that is reduced stays so when it is multiplied by one.
    pub fn is_free_term(&self) -> bool {
        let is_free = |atom: &Atom| atom.as_call().is_none() && atom.as_algebraic().is_none();
        let is_term = |f: &Fraction| f.denominator.is_number() && f.numerator.term_count() == 1;
        !matches!(self, Self::Fraction(f) if !is_term(f)) && self.atoms().all(is_free)
    }

    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Rational::is_zero)
    }

    pub fn is_one(&self) -> bool {
        self.as_number().is_some_and(Rational::is_one)
    }

    pub fn is_whole_number(&self) -> bool {
        self.as_number().is_some_and(Rational::is_integer)
    }

    /// Whether the two are provably the same number or function.
    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a == b,
            _ if self == other => true,
            _ => (self - other).is_settled_zero(),
        }
    }

    /// A quick test that is true for clones, and may be false for other equal values.
    pub fn is_clone_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Fraction(a), Self::Fraction(b)) => Arc::ptr_eq(a, b),
            (Self::Number(a), Self::Number(b)) => a == b,
            _ => false,
        }
    }

    /// The outermost atoms of the numerator, then those of the denominator.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> + Clone {
        let (top, bottom) = match self {
            Self::Number(_) => (&[][..], &[][..]),
            Self::Fraction(fraction) => (fraction.numerator.atoms(), fraction.denominator.atoms()),
        };
        top.iter().chain(bottom)
    }

    /// The calls in it, at any depth outside a sum or product.
    pub fn calls(&self) -> Vec<&Atom> {
        let mut calls = Vec::new();
        for atom in self.atoms() {
            if let Some((_, arguments)) = atom.as_call() {
                calls.push(atom);
                let free = arguments.iter().filter(|_| !atom.is_repeated());
                calls.extend(free.flat_map(Self::calls));
            }
        }
        calls
    }

    /// The rational term of a polynomial; zero for a fraction.
    pub fn constant_term(&self) -> Rational {
        let numerator = self.numerator();
        let last = numerator
            .terms()
            .next_back()
            .filter(|term| self.is_polynomial() && term.0.clone().count() == 0);
        last.map_or(Rational::ZERO, |term| term.1.clone())
    }

    pub fn symbols(&self) -> BTreeSet<Atom> {
        let mut symbols = BTreeSet::new();
        self.atoms()
            .for_each(|atom| atom.collect_symbols(&mut symbols));
        symbols
    }

    pub fn is_constant(&self) -> bool {
        self.atoms().all(Atom::is_constant)
    }

    /// Whether this is a rational or an algebraic number.
    pub fn is_algebraic(&self) -> bool {
        self.atoms().all(|atom| atom.as_algebraic().is_some())
    }

    pub fn depends_on(&self, symbol: &Atom) -> bool {
        self.atoms().any(|atom| atom.depends_on(symbol))
    }

    pub fn mentions(&self, symbol: &Atom) -> bool {
        self.atoms().any(|atom| atom.mentions(symbol))
    }

    /// Whether `symbol` is in the index of a member, such as `u[k + 1]`.
    pub fn has_in_index(&self, symbol: &Atom) -> bool {
        self.atoms().any(|atom| match atom.as_call() {
            Some((_, arguments)) => arguments.iter().any(|part| part.has_in_index(symbol)),
            None => atom.mentions(symbol) && !atom.depends_on(symbol),
        })
    }

    /// The factor of the numerator that does not vary with `variable`.
    pub fn factor_free_of(&self, variable: &Atom) -> Self {
        let numerator = self.numerator();
        numerator
            .factor_without(|atom| atom.depends_on(variable))
            .into()
    }

    /// The length of the longest number in it.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Number(value) => value.bits(),
            Self::Fraction(f) => f
                .numerator
                .coefficients()
                .chain(f.denominator.coefficients())
                .map(Rational::bits)
                .fold(0, u64::max),
        }
    }

    /// Whether the first term is written with a minus sign.
    pub fn looks_negative(&self) -> bool {
        match self {
            Self::Number(value) => value.is_negative(),
            Self::Fraction(fraction) => fraction.numerator.leading().is_negative(),
        }
    }

    pub fn recip(&self) -> Self {
        match self {
            Self::Number(value) => value.recip().into(),
            Self::Fraction(f) => Self::coprime(f.denominator.clone(), f.numerator.clone()),
        }
    }

    /// The reciprocal of a value that comes from the user and so may be zero.
    pub fn checked_recip(&self) -> Result<Self> {
        if self.is_identically_zero() || self.is_constant() && self.sign()?.is_eq() {
            return Err(Error::division_by_zero());
        }
        Ok(self.recip())
    }

    pub fn pow(&self, exponent: u32) -> Self {
        match self {
            Self::Number(value) => value.pow(exponent).into(),
            // Reducing after every product keeps a power of an algebraic number short.
            _ if exponent > 2 && self.is_algebraic() => {
                let half = self.pow(exponent / 2);
                limits::NUMBER_SIZE.enforce_bits(2 * half.bits());
                &half * &half * self.pow(exponent % 2)
            }
            Self::Fraction(f) => {
                Self::coprime(f.numerator.pow(exponent), f.denominator.pow(exponent))
            }
        }
    }

    pub fn checked_pow(&self, exponent: i64) -> Result<Self> {
        if self.as_integer().is_some_and(|base| base.abs() == 1) {
            return Ok(self.pow(exponent.rem_euclid(2) as u32));
        }
        limits::EXPONENT.enforce(exponent.unsigned_abs());
        let base = if exponent < 0 {
            self.checked_recip()?
        } else {
            self.clone()
        };
        Ok(base.pow(exponent.unsigned_abs() as u32))
    }

    /// The largest scalar by which both are multiples with integer polynomials as cofactors.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Self::Number(a), Self::Number(b)) = (self, other) {
            return a.gcd(b).into();
        }
        let a = self.numerator();
        let b = self.denominator();
        let c = other.numerator();
        let d = other.denominator();
        let top = a.gcd(&c).scaled(&a.content().gcd(&c.content()));
        Self::coprime(top, b.over(&b.gcd(&d)) * d)
    }

    /// Integers, or polynomials with integer coefficients, in the same proportion as `values`,
    /// and the factor that gives them.
    pub fn clear_denominators(values: &[Self]) -> (Vec<Self>, Self) {
        let is_whole = |value: &Self| {
            value
                .as_number()
                .is_some_and(|n| n.small_parts().is_some_and(|p| p.1 == 1))
        };
        if values.iter().all(is_whole) {
            return (values.to_vec(), Self::ONE);
        }
        if let Some(numbers) = values
            .iter()
            .map(Self::as_number)
            .collect::<Option<Vec<_>>>()
            && numbers.iter().any(|number| number.small_parts().is_none())
        {
            let (whole, multiple) = Rational::clear_denominators(numbers.into_iter());
            return (
                whole
                    .into_iter()
                    .map(|n| Rational::from(n).into())
                    .collect(),
                Rational::from(multiple).into(),
            );
        }
        let multiple = values
            .iter()
            .fold(Self::ONE, |common, value| common.gcd(value))
            .recip();
        (
            values.iter().map(|value| value * &multiple).collect(),
            multiple,
        )
    }

    /// A positive multiple of `self - other`. Cross-multiplying spares a gcd for each coefficient.
    pub fn scaled_difference(&self, other: &Self) -> Self {
        if !(self.is_polynomial() && other.is_polynomial()) {
            return self - other;
        }
        let [(left, left_scale), (right, right_scale)] =
            [self, other].map(|value| value.numerator().cleared());
        (left.scaled(&right_scale) - right.scaled(&left_scale)).into()
    }

    /// `self / denominator`, putting off the gcd of large numbers.
    pub fn over_lazily(&self, denominator: &Self) -> Self {
        match (self, denominator) {
            (Self::Number(top), Self::Number(bottom)) if bottom.small_parts().is_none() => {
                let (a, b) = top.raw_parts();
                let (c, d) = bottom.raw_parts();
                Rational::new(product(&a, &d), product(&b, &c)).into()
            }
            _ => self / denominator,
        }
    }
}

impl From<Rational> for Scalar {
    fn from(value: Rational) -> Self {
        Self::Number(value)
    }
}

impl From<i64> for Scalar {
    fn from(value: i64) -> Self {
        Self::Number(value.into())
    }
}

impl From<usize> for Scalar {
    fn from(value: usize) -> Self {
        Self::from(value as i64)
    }
}

impl From<Poly> for Scalar {
    fn from(poly: Poly) -> Self {
        if poly.is_number() {
            poly.leading().into()
        } else {
            Self::coprime(poly, Poly::one())
        }
    }
}

impl From<&Atom> for Scalar {
    fn from(atom: &Atom) -> Self {
        Self::reduced(atom.into(), Poly::one())
    }
}

impl Scalar {
    fn combine(&self, other: &Self, rule: fn(&Poly, &Poly) -> Poly) -> Self {
        let mut numbers = [None, None];
        let [left, right] = &mut numbers;
        let f = self.view(left);
        let g = other.view(right);
        let a = &f.numerator;
        let b = &f.denominator;
        let c = &g.numerator;
        let d = &g.denominator;
        if b == d {
            return Self::fraction(rule(a, c), b.clone());
        }
        // Only a factor common to the two denominators can cancel (Henrici).
        let common = b.gcd(d);
        let b = b.over(&common);
        let d = d.over(&common);
        let top = rule(&(a * &d), &(c * &b));
        let cancelled = top.gcd(&common);
        Self::coprime(top.over(&cancelled), b * d * common.over(&cancelled))
    }

    /// The scalar as a fraction; `room` holds the one made for a number.
    fn view<'a>(&'a self, room: &'a mut Option<Fraction>) -> &'a Fraction {
        match self {
            Self::Fraction(fraction) => fraction,
            Self::Number(_) => room.insert(Fraction::new(self.numerator(), Poly::one())),
        }
    }
}

impl Add for &Scalar {
    type Output = Scalar;
    fn add(self, other: Self) -> Scalar {
        match (self, other) {
            (Scalar::Number(a), Scalar::Number(b)) => Scalar::Number(a + b),
            (zero, value) | (value, zero) if zero.is_zero() => value.clone(),
            _ => self.combine(other, |a, b| a + b),
        }
    }
}

impl Sub for &Scalar {
    type Output = Scalar;
    fn sub(self, other: Self) -> Scalar {
        match (self, other) {
            (Scalar::Number(a), Scalar::Number(b)) => Scalar::Number(a - b),
            _ if other.is_zero() => self.clone(),
            _ => self.combine(other, |a, b| a - b),
        }
    }
}

impl Mul for &Scalar {
    type Output = Scalar;
    fn mul(self, other: Self) -> Scalar {
        match (self, other) {
            (Scalar::Number(a), Scalar::Number(b)) => Scalar::Number(a * b),
            (one, value) | (value, one) if one.is_one() => value.clone(),
            (Scalar::Number(factor), Scalar::Fraction(f))
            | (Scalar::Fraction(f), Scalar::Number(factor)) => {
                Scalar::reduced(f.numerator.scaled(factor), f.denominator.clone())
            }
            (Scalar::Fraction(f), Scalar::Fraction(g)) => {
                let a = &f.numerator;
                let b = &f.denominator;
                let c = &g.numerator;
                let d = &g.denominator;
                if b.is_number() && d.is_number() {
                    return match self.is_free_term() || other.is_free_term() {
                        true => Scalar::reduced(a * c, Poly::one()),
                        false => Scalar::from(a * c),
                    };
                }
                let ad = a.gcd(d);
                let cb = c.gcd(b);
                Scalar::coprime(a.over(&ad) * c.over(&cb), b.over(&cb) * d.over(&ad))
            }
        }
    }
}

impl Div for &Scalar {
    type Output = Scalar;
    fn div(self, other: Self) -> Scalar {
        self.mul(&other.recip())
    }
}

impl Neg for &Scalar {
    type Output = Scalar;
    fn neg(self) -> Scalar {
        match self {
            Scalar::Number(value) => Scalar::Number(-value),
            Scalar::Fraction(f) => Scalar::reduced(-&f.numerator, f.denominator.clone()),
        }
    }
}

forward_operators!(Scalar: Add add, Sub sub, Mul mul, Div div);

impl std::iter::Sum for Scalar {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        effort::reduce_balanced(terms.collect(), |a, b| a + b).unwrap_or(Self::ZERO)
    }
}

impl std::iter::Product for Scalar {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        effort::reduce_balanced(factors.collect(), |a, b| a * b).unwrap_or(Self::ONE)
    }
}
