//! The exact proof: each equation is solved for a symbol that it is linear in, and put into the rest.

use itertools::Itertools;

use super::{Derivation, Premise};
use crate::algebra::{Atom, Poly, Scalar};

pub struct Elimination {
    /// What is left of the value so far.
    derivation: Derivation,
    /// Each is zero.
    equations: Vec<Poly>,
    /// None of these is.
    known: Vec<Scalar>,
}

impl Elimination {
    /// `divisors` are those of the line that is to be proved.
    pub fn new<'a>(
        value: &Scalar,
        divisors: &[Scalar],
        premises: impl Iterator<Item = &'a Premise> + Clone,
    ) -> Self {
        let mut elimination = Self {
            derivation: Derivation::of(value),
            equations: premises
                .clone()
                .map(|premise| premise.poly.clone())
                .collect(),
            known: premises
                .clone()
                .flat_map(|premise| &premise.divisors)
                .chain(divisors)
                .cloned()
                .collect(),
        };
        for premise in premises {
            elimination.derivation.lines.extend(premise.lines());
            if let Some(cofactor) = &premise.cofactor {
                elimination.divide_by(cofactor);
            }
        }
        elimination
    }

    /// The part of it that is not known to be non-zero.
    fn doubtful_part(&self, divisor: &Poly) -> Scalar {
        let known = self
            .known
            .iter()
            .flat_map(|value| [value.numerator(), value.denominator()]);
        divisor
            .clone()
            .without_factors_of(&known.collect_vec())
            .primitive()
            .into()
    }

    fn divide_by(&mut self, divisor: &Poly) {
        let doubtful = self.doubtful_part(divisor);
        if !doubtful.is_constant() {
            self.known.push(doubtful.clone());
            self.derivation.divisors.push(doubtful);
        }
    }

    /// `None` if the equation is not linear in the pivot, or a divisor turns out to be zero.
    fn step(&mut self, place: usize, pivot: &Atom) -> Option<()> {
        // a·pivot + b = 0.
        let [b, a] =
            <[Poly; 2]>::try_from(self.equations.remove(place).coefficients_in(pivot)).ok()?;
        let slope = Scalar::from(a.clone());
        if slope.is_identically_zero() {
            return None;
        }
        self.divide_by(&a);
        let solution = -Scalar::from(b) / slope;
        let solved = |value: &Scalar| {
            value
                .replace_atoms(&mut |atom| Ok((atom == pivot).then(|| solution.clone())))
                .ok()
        };
        self.derivation.rest = solved(&self.derivation.rest)?;
        for equation in &mut self.equations {
            *equation = solved(&equation.clone().into())?.numerator();
        }
        for divisor in self
            .known
            .clone()
            .iter()
            .filter(|equation| equation.atoms().contains(pivot))
        {
            self.known
                .push(solved(divisor).filter(|moved| !moved.is_zero())?);
        }
        Some(())
    }

    /// The value that is left, with a pivot for each equation in turn.
    pub fn by_pivots<'a>(mut self, pivots: impl Iterator<Item = &'a Atom>) -> Option<Derivation> {
        for pivot in pivots {
            self.step(0, pivot)?;
        }
        Some(self.derivation)
    }

    /// The same, with the pivot whose coefficient is the least likely to vanish at each step.
    pub fn by_simplest_pivots(mut self, is_free: impl Fn(&Atom) -> bool) -> Option<Derivation> {
        while !self.equations.is_empty() {
            // A multiple of an equation needs no division.
            let [top, bottom] = [
                self.derivation.rest.numerator(),
                self.derivation.rest.denominator(),
            ];
            let divides = |divisor: &Poly| {
                !divisor.is_number()
                    && top.divide(divisor).is_some()
                    && bottom.gcd(divisor).is_number()
            };
            if self.equations.len() == 1 && divides(&self.equations[0]) {
                return Some(Derivation {
                    rest: Scalar::ZERO,
                    ..self.derivation
                });
            }
            let choices = self
                .equations
                .iter()
                .enumerate()
                .flat_map(|(place, equation)| {
                    let linear = equation
                        .atoms()
                        .iter()
                        .filter(|atom| is_free(atom) && equation.degree_in(atom) == 1);
                    linear.map(move |atom| {
                        (place, atom, equation.coefficients_in(atom).swap_remove(1))
                    })
                });
            let cost = |(_, _, slope): &(usize, &Atom, Poly)| {
                let doubtful = self.doubtful_part(slope).numerator();
                (
                    doubtful.atoms().len(),
                    doubtful.term_count(),
                    slope.atoms().len(),
                )
            };
            let (place, pivot) = choices
                .min_by_key(cost)
                .map(|best| (best.0, best.1.clone()))?;
            self.step(place, &pivot)?;
        }
        Some(self.derivation)
    }
}
