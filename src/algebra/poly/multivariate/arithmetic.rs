//! Sums, products, exact quotients and powers of polynomials.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;

use super::{Poly, Term};
use crate::algebra::Atom;
use crate::algebra::poly::monomial::{Monomial, divide, multiply, pack, unpack};
use crate::number::{Rational, forward_operators};
use crate::{effort, limits};

impl Poly {
    /// The terms of both, renumbered over the union of their atoms.
    fn aligned<'a>(&'a self, other: &'a Self) -> (Cow<'a, [Atom]>, [Cow<'a, [Term]>; 2]) {
        if self.atoms == other.atoms || other.is_number() || self.is_number() {
            let atoms = if self.is_number() {
                &other.atoms
            } else {
                &self.atoms
            };
            return (
                atoms[..].into(),
                [self.terms[..].into(), other.terms[..].into()],
            );
        }
        let mut atoms = Vec::new();
        let mut places = [Vec::new(), Vec::new()];
        for pair in self
            .atoms
            .iter()
            .merge_join_by(&other.atoms, |a, b| a.cmp(b))
        {
            places[0].extend(pair.has_left().then_some(atoms.len()));
            places[1].extend(pair.has_right().then_some(atoms.len()));
            atoms.push(pair.reduce(|a, _| a).clone());
        }
        limits::TERMS.enforce(atoms.len());
        let renumber = |poly: &'a Self, places: &[usize]| -> Cow<'a, [Term]> {
            if places.last() == Some(&(places.len() - 1)) {
                return poly.terms[..].into();
            }
            let place = |&power: &u32| pack(places[unpack(power).0], unpack(power).1);
            poly.terms
                .iter()
                .map(|(m, c)| (m.iter().map(place).collect(), c.clone()))
                .collect()
        };
        (
            atoms.into(),
            [renumber(self, &places[0]), renumber(other, &places[1])],
        )
    }

    fn combine(&self, other: &Self, rule: fn(&Rational, &Rational) -> Rational) -> Self {
        let (atoms, [left, right]) = self.aligned(other);
        let terms = left
            .iter()
            .merge_join_by(right.iter(), |a, b| b.0.cmp(&a.0))
            .filter_map(|pair| match pair {
                EitherOrBoth::Left(term) => Some(term.clone()),
                EitherOrBoth::Right((monomial, c)) => {
                    Some((monomial.clone(), rule(&Rational::ZERO, c)))
                }
                EitherOrBoth::Both((monomial, a), (_, b)) => Some(rule(a, b))
                    .filter(|c| !c.is_zero())
                    .map(|c| (monomial.clone(), c)),
            });
        Self::trimmed(&atoms, terms.collect())
    }

    /// The quotient, if `divisor` divides this polynomial.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_number() {
            return Some(self.scaled(&divisor.leading().recip()));
        }
        let (atoms, [terms, divisor]) = self.aligned(divisor);
        let (lead, scale) = &divisor[0];
        let tail = &divisor[1..];
        let scale = scale.recip();
        if let Some(last) = terms.last() {
            divide(&last.0, &divisor[divisor.len() - 1].0)?;
        }
        let mut rest: BTreeMap<_, _> = terms.iter().rev().cloned().collect();
        let mut quotient = Vec::new();
        while let Some((monomial, coefficient)) = rest.pop_last() {
            if coefficient.is_zero() {
                continue;
            }
            let monomial = divide(&monomial, lead)?;
            let coefficient = coefficient * &scale;
            effort::spend(2 * tail.len());
            for (m, c) in tail {
                let slot = rest.entry(multiply(&monomial, m)).or_insert(Rational::ZERO);
                *slot = &*slot - c * &coefficient;
            }
            quotient.push((monomial, coefficient));
            limits::TERMS.enforce(quotient.len());
        }
        Some(Self::trimmed(&atoms, quotient))
    }

    /// The quotient by a known factor.
    pub fn over(&self, factor: &Self) -> Self {
        self.divide(factor).expect("the divisor is a factor")
    }

    pub fn pow(&self, exponent: u32) -> Self {
        self.enforce_size_of_power(exponent);
        match (&self.terms[..], exponent) {
            (_, 0) => Self::one(),
            ([], _) | (_, 1) => self.clone(),
            ([(monomial, c)], _) => {
                let raise = |&power: &u32| pack(unpack(power).0, unpack(power).1 * exponent);
                let terms = vec![(monomial.iter().map(raise).collect(), c.pow(exponent))];
                Self {
                    atoms: self.atoms.clone(),
                    terms,
                }
            }
            (_, 2) => self * self,
            ([first, rest @ ..], _) => {
                // (first + rest)^n by the binomial theorem, which multiplies only by short factors.
                let [first, rest] = [std::slice::from_ref(first), rest]
                    .map(|t| Self::trimmed(&self.atoms, t.to_vec()));
                let mut parts = Vec::new();
                let mut running = Self::one();
                let mut products = 0;
                for k in 0..=exponent {
                    parts.push(&running * first.pow(exponent - k));
                    if k < exponent {
                        products += running.terms.len() * (rest.terms.len() + 8);
                        limits::TERM_PRODUCTS.enforce(products);
                        running = running
                            * rest.scaled(&Rational::ratio((exponent - k).into(), (k + 1).into()));
                    }
                }
                parts.into_iter().sum()
            }
        }
    }

    /// Refuses at once a power whose expansion is bound to be too long.
    fn enforce_size_of_power(&self, exponent: u32) {
        let n = f64::from(exponent);
        let mut by_degrees = 1.0;
        for degree in self.degrees() {
            limits::DEGREE.enforce(u64::from(degree) * u64::from(exponent));
            by_degrees *= f64::from(degree) * n + 1.0;
        }
        let by_terms: f64 = (1..self.terms.len())
            .map(|k| (n + k as f64) / k as f64)
            .product();
        limits::TERMS.enforce(by_terms.min(by_degrees) as u64);
        let bits = self.coefficients().map(Rational::bits).max().unwrap_or(0) as f64;
        let term_bits = n * (bits - 1.0 + (self.terms.len() as f64).log2());
        limits::EXPANSION_SIZE.enforce_bits((term_bits * by_terms.min(by_degrees)) as u64);
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: Self) -> Poly {
        self.combine(other, |a, b| a + b)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: Self) -> Poly {
        self.combine(other, |a, b| a - b)
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.with_coefficients(self.coefficients().map(Neg::neg))
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: Self) -> Poly {
        match (
            self.is_number(),
            other.is_number(),
            self.terms.len().cmp(&other.terms.len()),
        ) {
            (_, true, _) => return self.scaled(&other.leading()),
            (true, ..) | (.., Ordering::Less) => return other.mul(self),
            _ => {}
        }
        // A product of long coefficients counts as several.
        let bits = |poly: &Poly| poly.coefficients().map(Rational::bits).max().unwrap_or(0);
        let weight = if other.terms.len() > 64 {
            1 + (bits(self) + bits(other)) / 256
        } else {
            1
        };
        limits::TERM_PRODUCTS.enforce(self.terms.len() as u64 * other.terms.len() as u64 * weight);
        let (atoms, [long, short]) = self.aligned(other);
        if let [(monomial, factor)] = &short[..] {
            return Poly::trimmed(
                &atoms,
                long.iter()
                    .map(|(m, c)| (multiply(m, monomial), c * factor))
                    .collect(),
            );
        }
        let mut sums = FxHashMap::<Monomial, Rational>::default();
        for (monomial, factor) in short.iter() {
            effort::spend(long.len());
            limits::TERMS.enforce(sums.len());
            for (m, c) in long.iter() {
                let slot = sums.entry(multiply(m, monomial)).or_insert(Rational::ZERO);
                *slot = (&*slot).add(c * factor);
            }
        }
        let terms = sums.into_iter().filter(|term| !term.1.is_zero());
        Poly::trimmed(
            &atoms,
            terms.sorted_unstable_by(|a, b| b.0.cmp(&a.0)).collect(),
        )
    }
}

forward_operators!(Poly: Add add, Sub sub, Mul mul);

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        effort::reduce_balanced(terms.collect(), |a, b| a + b).unwrap_or_default()
    }
}
