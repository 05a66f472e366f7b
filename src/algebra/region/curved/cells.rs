//! A point in every open cell of a cylindrical decomposition, which decides strict constraints.
//!
//! Where no leading coefficient, discriminant or resultant is zero, the real roots in one unknown
//! keep their number and order. So those polynomials cut the space of the other unknowns.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Finding;
use super::system::System;
use crate::algebra::real::relations::norm;
use crate::algebra::real::roots::arrange;
use crate::algebra::{Atom, Poly, Region, Result, Scalar, Signs, Substitution, UniPoly, linear};
use crate::number::Rational;

/// An equation in several unknowns is widened to a strip of one such part on each side.
const STRIP_PARTS: i64 = 1000;
const LARGEST_RESULTANT: u32 = 24;

/// An unknown, and the polynomials whose roots cut its line once the later ones have values.
type Level = (Atom, Vec<Poly>);

/// `None` if Sylvester's matrix is too large.
fn resultant(first: &Poly, second: &Poly, unknown: &Atom) -> Option<Poly> {
    let size = first.degree_in(unknown) + second.degree_in(unknown);
    (size <= LARGEST_RESULTANT).then(|| linear::resultant(first, second, unknown))
}

/// Adds a polynomial without repeated factors to such ones, keeping them all coprime.
fn add_coprime(basis: &mut Vec<Poly>, mut poly: Poly) {
    for old in std::mem::take(basis) {
        let common = old.gcd(&poly);
        poly = poly.over(&common);
        basis.extend([old.over(&common), common]);
    }
    basis.push(poly);
    basis.retain(|poly| !poly.is_number());
}

impl System {
    /// The factors that can be zero within the ranges; `None` if a polynomial is zero throughout.
    fn extend_basis(&self, basis: &mut Vec<Poly>, poly: &Poly) -> Option<()> {
        let can_vanish = |poly: &Poly| !self.termwise_signs(poly).is_within(Signs::NON_ZERO);
        if can_vanish(poly) {
            let factors = (!poly.is_zero()).then(|| poly.factor().factors)?;
            for (factor, _) in factors.into_iter().filter(|factor| can_vanish(&factor.0)) {
                add_coprime(basis, factor);
            }
        }
        Some(())
    }

    fn levels(&self) -> Option<Vec<Level>> {
        let mut unknowns = self.unknowns();
        let mut basis = Vec::new();
        for constraint in &self.constraints {
            self.extend_basis(&mut basis, &norm(&constraint.poly, unknowns.first()?))?;
        }
        let mut levels = Vec::new();
        while let Some(unknown) = unknowns
            .iter()
            .cloned()
            .max_by_key(|unknown| Reverse(basis.iter().map(|p| p.degree_in(unknown)).sum::<u32>()))
        {
            unknowns.remove(&unknown);
            let own: Vec<_> = basis
                .extract_if(.., |poly| poly.atoms().contains(&unknown))
                .collect();
            for (place, poly) in own.iter().enumerate() {
                // The first of these is the leading coefficient times the discriminant.
                let derivative = poly.derivative(&unknown);
                let others = std::iter::once(&derivative).chain(&own[..place]);
                // That of two polynomials in this unknown alone is a number.
                let has_others = |poly: &Poly| poly.atoms().iter().any(|atom| *atom != unknown);
                for other in others.filter(|other| has_others(poly) || has_others(other)) {
                    self.extend_basis(&mut basis, &resultant(poly, other, &unknown)?)?;
                }
                // Here a root enters the range.
                if self.range(&unknown) == Signs::POSITIVE && has_others(poly) {
                    self.extend_basis(&mut basis, &poly.coefficients_in(&unknown)[0])?;
                }
            }
            levels.push((unknown, own));
        }
        Some(levels)
    }

    /// A number between each two roots. On a line, the roots too.
    fn samples(&self, (unknown, polys): &Level, values: &Substitution) -> Result<Vec<Scalar>> {
        let region = Region::default();
        let zero = Scalar::ZERO;
        let low = (self.range(unknown) == Signs::POSITIVE).then_some(&zero);
        let mut roots = Vec::new();
        for poly in polys {
            let there = Scalar::from(poly.clone()).substitute(values)?;
            if let Some(there) = UniPoly::of(&there, unknown) {
                roots.extend(there.roots_between(low, None, &region)?);
            }
        }
        let roots = arrange(roots, low, None, &region)?.into_iter();
        let roots = roots.map(|root| root.value).collect_vec();
        let ends = std::iter::once(low).chain(roots.iter().map(Some));
        let mut samples = Vec::new();
        for (low, high) in ends.chain([None]).tuple_windows() {
            samples.push(Scalar::rational_between(low, high)?.into());
        }
        if !self.constraints.iter().all(|own| own.is_strict()) {
            samples.extend(roots);
        }
        Ok(samples)
    }

    /// Values for the unknowns of these levels that meet the constraints, beside the given ones.
    fn lift(&self, levels: &[Level], values: Substitution) -> Result<Option<Substitution>> {
        for constraint in &self.constraints {
            let there = Scalar::from(constraint.poly.clone()).substitute(&values)?;
            if self.termwise_signs(&there.numerator()) & constraint.signs == Signs::NONE {
                return Ok(None);
            }
        }
        let Some((level, rest)) = levels.split_last() else {
            return Ok(Some(values));
        };
        for sample in self.samples(level, &values)? {
            let mut values = values.clone();
            values.insert(level.0.clone(), sample);
            if let Some(point) = self.lift(rest, values)? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// An open set that holds all points of the system.
    fn widened(&self) -> Self {
        let margin = Poly::from(Rational::ratio(1, STRIP_PARTS));
        let mut wide = self.clone();
        wide.constraints.retain(|own| own.is_strict());
        for weak in self.constraints.iter().filter(|own| !own.is_strict()) {
            let (poly, signs) = weak.upward();
            wide = wide.with(&margin + &poly, Signs::POSITIVE);
            if signs == Signs::ZERO {
                wide = wide.with(&margin - poly, Signs::POSITIVE);
            }
        }
        wide
    }

    /// For unknowns that are free or positive.
    pub fn search_cells(&self) -> Finding<Substitution> {
        if self.unknowns().len() > 1 && !self.constraints.iter().all(|own| own.is_strict()) {
            return match self.widened().search_cells() {
                Finding::Empty => Finding::Empty,
                _ => Finding::Unknown,
            };
        }
        let found = self
            .levels()
            .map(|all| self.lift(&all, Substitution::new()));
        match found {
            Some(Ok(Some(values))) => self.point(values),
            Some(Ok(None)) => Finding::Empty,
            _ => Finding::Unknown,
        }
    }
}
