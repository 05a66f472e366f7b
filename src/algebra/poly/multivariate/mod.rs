//! Sparse polynomials in any number of atoms, with rational coefficients.

mod arithmetic;

use std::borrow::Cow;
use std::collections::BTreeMap;

use itertools::Itertools;
use smallvec::SmallVec;

use super::monomial::{Monomial, divide, pack, paired, unpack};
use crate::algebra::Atom;
use crate::number::Rational;
use crate::{effort, limits};

type Term = (Monomial, Rational);

/// The derived order is structural.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Poly {
    /// Ascending, and each one occurs in some term.
    atoms: SmallVec<Atom, 2>,
    /// By descending monomial, with non-zero coefficients.
    terms: Vec<Term>,
}

/// The powers of atoms in one term.
#[derive(Clone)]
pub struct Powers<'a> {
    atoms: &'a [Atom],
    packed: std::slice::Iter<'a, u32>,
}

impl Powers<'_> {
    /// With each atom given by its position in [`Poly::atoms`].
    pub fn by_position(&self) -> impl Iterator<Item = (usize, u32)> {
        self.packed.clone().map(|&power| unpack(power))
    }
}

impl<'a> Iterator for Powers<'a> {
    type Item = (&'a Atom, u32);
    fn next(&mut self) -> Option<Self::Item> {
        let (position, exponent) = unpack(*self.packed.next()?);
        Some((&self.atoms[position], exponent))
    }
}

impl Poly {
    /// From sorted terms, dropping the atoms that none of them uses.
    fn trimmed(atoms: &[Atom], mut terms: Vec<Term>) -> Self {
        limits::TERMS.enforce(terms.len());
        effort::spend(terms.len());
        let powers = terms
            .iter()
            .flat_map(|term| &term.0)
            .map(|&power| unpack(power).0);
        let used: SmallVec<usize, 16> = if atoms.len() <= 64 {
            let mask = powers.fold(0u64, |mask, position| mask | 1 << position);
            (0..atoms.len())
                .filter(|position| mask >> position & 1 == 1)
                .collect()
        } else {
            powers.sorted_unstable().dedup().collect()
        };
        if used.len() < atoms.len() {
            for power in terms.iter_mut().flat_map(|term| &mut term.0) {
                let (position, exponent) = unpack(*power);
                *power = pack(used.partition_point(|&p| p < position), exponent);
            }
        }
        Self {
            atoms: used
                .iter()
                .map(|&position| atoms[position].clone())
                .collect(),
            terms,
        }
    }

    pub fn one() -> Self {
        Rational::ONE.into()
    }

    /// `coefficient` times the powers, which come by ascending atom.
    pub fn term<'a>(
        powers: impl IntoIterator<Item = (&'a Atom, u32)>,
        coefficient: Rational,
    ) -> Self {
        if coefficient.is_zero() {
            return Self::default();
        }
        let powers = powers.into_iter().filter(|power| power.1 > 0).enumerate();
        let (atoms, monomial) = powers
            .map(|(k, (atom, exponent))| (atom.clone(), pack(k, exponent)))
            .unzip();
        Self {
            atoms,
            terms: vec![(monomial, coefficient)],
        }
    }

    /// The polynomial in one atom with these coefficients, by ascending power.
    pub fn univariate(atom: &Atom, coefficients: impl IntoIterator<Item = Rational>) -> Self {
        let monomial = |k| {
            if k == 0 {
                Monomial::new()
            } else {
                SmallVec::from([pack(0, k)])
            }
        };
        let terms = coefficients
            .into_iter()
            .zip(0..)
            .filter(|(c, _)| !c.is_zero());
        let mut terms = terms.map(|(c, k)| (monomial(k), c)).collect_vec();
        terms.reverse();
        Self::trimmed(std::slice::from_ref(atom), terms)
    }

    pub fn from_coefficients(atom: &Atom, coefficients: Vec<Poly>) -> Self {
        let terms = coefficients
            .into_iter()
            .zip(0..)
            .filter(|(c, _)| !c.is_zero());
        terms
            .map(|(c, k)| c * Self::term([(atom, k)], Rational::ONE))
            .sum()
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    /// In descending lexicographic order.
    pub fn terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Powers<'_>, &Rational)> + ExactSizeIterator + Clone {
        self.terms.iter().map(|(monomial, c)| {
            (
                Powers {
                    atoms: &self.atoms,
                    packed: monomial.iter(),
                },
                c,
            )
        })
    }

    pub fn coefficients(&self) -> impl Iterator<Item = &Rational> + Clone {
        self.terms.iter().map(|term| &term.1)
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_number(&self) -> bool {
        self.atoms.is_empty()
    }

    /// The coefficient of the first term; the value, for a number.
    pub fn leading(&self) -> Rational {
        self.terms
            .first()
            .map_or(Rational::ZERO, |term| term.1.clone())
    }

    /// The highest exponent of each atom.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.atoms.len()];
        for (position, exponent) in self
            .terms
            .iter()
            .flat_map(|term| &term.0)
            .map(|&p| unpack(p))
        {
            degrees[position] = degrees[position].max(exponent);
        }
        degrees
    }

    pub fn degree_in(&self, atom: &Atom) -> u32 {
        self.atoms
            .binary_search(atom)
            .map_or(0, |position| self.degrees()[position])
    }

    /// By ascending power of `atom`.
    pub fn coefficients_in(&self, atom: &Atom) -> Vec<Poly> {
        let Ok(position) = self.atoms.binary_search(atom) else {
            return vec![self.clone()];
        };
        let mut groups = vec![Vec::new(); self.degree_in(atom) as usize + 1];
        for (monomial, coefficient) in &self.terms {
            let mut monomial = monomial.clone();
            let place = monomial
                .iter()
                .position(|&power| unpack(power).0 == position);
            let exponent = place.map_or(0, |place| unpack(monomial.remove(place)).1);
            groups[exponent as usize].push((monomial, coefficient.clone()));
        }
        groups
            .into_iter()
            .map(|terms| Self::trimmed(&self.atoms, terms))
            .collect()
    }

    /// Each monomial in the `chosen` atoms, descending, with its coefficient in the other atoms.
    pub fn group_by(&self, chosen: impl Fn(&Atom) -> bool) -> Vec<(Poly, Poly)> {
        let chosen = self.atoms.iter().map(chosen).collect_vec();
        let mut groups = BTreeMap::<Monomial, Vec<Term>>::new();
        for (monomial, coefficient) in &self.terms {
            let (key, rest) = monomial
                .iter()
                .copied()
                .partition(|&power| chosen[unpack(power).0]);
            groups
                .entry(key)
                .or_default()
                .push((rest, coefficient.clone()));
        }
        let part = |terms| Self::trimmed(&self.atoms, terms);
        groups
            .into_iter()
            .rev()
            .map(|(key, terms)| (part(vec![(key, Rational::ONE)]), part(terms)))
            .collect()
    }

    /// The same monomials with other non-zero coefficients, in order.
    pub fn with_coefficients(&self, coefficients: impl IntoIterator<Item = Rational>) -> Self {
        effort::spend(self.terms.len());
        let terms = self
            .terms
            .iter()
            .zip(coefficients)
            .map(|(term, c)| (term.0.clone(), c));
        Self {
            atoms: self.atoms.clone(),
            terms: terms.collect(),
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        self.with_coefficients(self.coefficients().map(|c| c * factor))
    }

    /// A multiple with integer coefficients, and the positive integer that gives it.
    pub fn cleared(&self) -> (Self, Rational) {
        let (whole, multiple) = Rational::clear_denominators(self.coefficients());
        (
            self.with_coefficients(whole.into_iter().map(Rational::from)),
            multiple.into(),
        )
    }

    /// The number, signed like the first term, that leaves coprime integer coefficients.
    pub fn content(&self) -> Rational {
        let content = self
            .coefficients()
            .fold(Rational::ZERO, |common, c| common.gcd(c));
        if self.leading().is_negative() {
            -content
        } else {
            content
        }
    }

    pub fn primitive(&self) -> Self {
        if self.is_zero() {
            Self::default()
        } else {
            self.scaled(&self.content().recip())
        }
    }

    /// The largest monomial that divides every term.
    pub fn monomial_content(&self) -> Self {
        let common = self
            .terms
            .iter()
            .map(|term| Cow::Borrowed(&term.0))
            .reduce(|a, b| {
                Cow::Owned(
                    paired(&a, &b)
                        .filter_map(|pair| pair.both().map(|(p, q)| p.min(q)))
                        .collect(),
                )
            });
        Self::trimmed(
            &self.atoms,
            vec![(common.unwrap_or_default().into_owned(), Rational::ONE)],
        )
    }

    /// The partial derivative, taking all atoms as independent.
    pub fn derivative(&self, atom: &Atom) -> Self {
        let Ok(position) = self.atoms.binary_search(atom) else {
            return Self::default();
        };
        let unit = SmallVec::from([pack(position, 1)]);
        let terms = self.terms.iter().filter_map(|(monomial, coefficient)| {
            let exponent = monomial
                .iter()
                .map(|&p| unpack(p))
                .find(|power| power.0 == position)?
                .1;
            Some((
                divide(monomial, &unit)?,
                coefficient * Rational::from(i64::from(exponent)),
            ))
        });
        Self::trimmed(&self.atoms, terms.collect())
    }
}

impl From<Rational> for Poly {
    fn from(value: Rational) -> Self {
        Self::term([], value)
    }
}

impl From<&Atom> for Poly {
    fn from(atom: &Atom) -> Self {
        Self::term([(atom, 1)], Rational::ONE)
    }
}
