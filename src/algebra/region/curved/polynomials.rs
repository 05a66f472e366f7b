//! Relations between scalars as polynomial systems, with a new unknown for each call.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::system::System;
use super::{Finding, Relation};
use crate::algebra::real::relations::radical_order;
use crate::algebra::region::whole::is_alternating;
use crate::algebra::{Atom, Function, Poly, Result, Scalar, Signs, Substitution};
use crate::number::Rational;

/// A transcendental constant is an unknown that lies within two such parts of a unit.
const CONSTANT_PARTS: i64 = 1_000_000;

#[derive(Default)]
struct Translation {
    unknowns: BTreeMap<Atom, Atom>,
    ranges: BTreeMap<Atom, Signs>,
    constraints: Vec<(Poly, Signs)>,
}

impl Translation {
    /// Algebraic numbers stay as they are.
    fn scalar(&mut self, value: &Scalar) -> Result<Scalar> {
        value.replace_atoms(&mut |atom| match atom.as_algebraic() {
            Some(_) => Ok(None),
            None => Ok(Some((&self.unknown(atom)?).into())),
        })
    }

    fn require(&mut self, value: Scalar, signs: Signs) {
        let below = value.denominator();
        let above = value.numerator();
        let is_signed = signs != Signs::ZERO && signs != Signs::NON_ZERO;
        let poly = if is_signed { above * &below } else { above };
        self.constraints.push((below, Signs::NON_ZERO));
        self.constraints.push((poly, signs));
    }

    fn unknown(&mut self, atom: &Atom) -> Result<Atom> {
        if let Some(unknown) = self.unknowns.get(atom) {
            return Ok(unknown.clone());
        }
        let unknown = Atom::fresh(&format!("u{}", self.unknowns.len()));
        self.unknowns.insert(atom.clone(), unknown.clone());
        self.describe(atom, &unknown)?;
        Ok(unknown)
    }

    /// The range of an atom, and the equation that it obeys.
    fn describe(&mut self, atom: &Atom, unknown: &Atom) -> Result<()> {
        let value = Scalar::from(unknown);
        let parts = Scalar::from(CONSTANT_PARTS);
        if atom.is_constant()
            && let Ok(floor) = (Scalar::from(atom) * &parts).floor()
        {
            let error = &value * parts - Scalar::from(Rational::from(floor));
            self.require(Scalar::ONE + &error, Signs::POSITIVE);
            self.require(Scalar::ONE - error, Signs::POSITIVE);
        }
        let Some((function, arguments)) = atom.as_call() else {
            return Ok(());
        };
        match (function, radical_order(atom)) {
            (Function::Exp | Function::Factorial, _) => {
                self.ranges.insert(unknown.clone(), Signs::POSITIVE);
            }
            (Function::Sqrt | Function::Cbrt | Function::Power, Some(order)) => {
                let radicand = self.scalar(&arguments[0])?;
                self.require(value.pow(order) - radicand, Signs::ZERO);
                if function != Function::Cbrt {
                    self.ranges.insert(unknown.clone(), Signs::NON_NEGATIVE);
                }
            }
            (Function::Power, _) if is_alternating(atom) => {
                self.require(value.pow(2) - Scalar::ONE, Signs::ZERO);
            }
            (Function::Sin | Function::Cos, _) => {
                let other = match function {
                    Function::Sin => Function::Cos.atom(arguments),
                    _ => Function::Sin.atom(arguments),
                };
                let rest = Scalar::ONE - value.pow(2);
                match other.as_atom().and_then(|other| self.unknowns.get(other)) {
                    Some(other) => self.require(rest - Scalar::from(other).pow(2), Signs::ZERO),
                    None => self.require(rest, Signs::NON_NEGATIVE),
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Systems with no unknown in common, beginning with that of the newest constraint.
    fn systems(mut self) -> Vec<System> {
        let unknowns = |poly: &Poly| Scalar::from(poly.clone()).symbols();
        let mut systems = Vec::new();
        while let Some(newest) = self.constraints.pop() {
            let mut own: BTreeSet<_> = unknowns(&newest.0);
            let mut system = System::over(self.ranges.clone()).with(newest.0, newest.1);
            while let Some(place) = self
                .constraints
                .iter()
                .position(|(poly, _)| poly.atoms().iter().any(|atom| own.contains(atom)))
            {
                let (poly, signs) = self.constraints.remove(place);
                own.extend(unknowns(&poly));
                system = system.with(poly, signs);
            }
            systems.push(system);
        }
        systems
    }
}

/// A point has the values of the symbols; those of the calls may well disagree with them.
pub fn solve(relations: &[Relation]) -> Result<Finding<Substitution>> {
    let values = relations.iter().map(|relation| relation.0.clone());
    let values = Scalar::by_addition_theorems(&values.collect_vec())?;
    let mut translation = Translation::default();
    for (value, (_, signs)) in values.iter().zip(relations) {
        let value = translation.scalar(value)?;
        translation.require(value, *signs);
    }
    let unknowns = translation.unknowns.clone();
    let mut point = Some(Substitution::new());
    for system in translation.systems() {
        let own = system.unknowns();
        match system.solve() {
            Finding::Empty => return Ok(Finding::Empty),
            Finding::Unknown => point = None,
            Finding::Point(mut values) => {
                values.retain(|unknown, _| own.contains(unknown));
                point.iter_mut().for_each(|point| point.append(&mut values));
            }
        }
    }
    Ok(point.map_or(Finding::Unknown, |point| {
        let symbols = unknowns.into_iter().filter(|(atom, _)| atom.is_symbol());
        let value = |(symbol, unknown)| Some((symbol, point.get(&unknown)?.clone()));
        Finding::Point(symbols.filter_map(value).collect())
    }))
}
