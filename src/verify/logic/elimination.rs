//! The exact proof: each equation is solved for a symbol that it is linear in, and put into the rest.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::instances::Instance;
use crate::algebra::{Atom, Poly, Scalar};

#[derive(Default, Clone)]
pub struct Proof {
    pub lines: BTreeSet<usize>,
    /// It divides by these, though no line does.
    pub divisors: Vec<Scalar>,
}

pub struct Elimination {
    value: Scalar,
    /// Each is zero.
    equations: Vec<Poly>,
    /// None of these is.
    known: Vec<Scalar>,
    proof: Proof,
}

impl Elimination {
    /// `divisors` are those of the line that is to be proved.
    pub fn new<'a>(
        value: &Scalar,
        divisors: &[Scalar],
        instances: impl Iterator<Item = &'a Instance> + Clone,
    ) -> Self {
        let mut elimination = Self {
            value: value.clone(),
            equations: instances.clone().map(|own| own.poly.clone()).collect(),
            known: instances
                .clone()
                .flat_map(|own| &own.divisors)
                .chain(divisors)
                .cloned()
                .collect(),
            proof: Proof::default(),
        };
        for instance in instances {
            elimination.proof.lines.extend(instance.lines());
            if let Some(cofactor) = &instance.cofactor {
                elimination.divide_by(cofactor);
            }
        }
        elimination
    }

    /// The part of it that is not known to be non-zero.
    fn doubtful_part(&self, divisor: &Poly) -> Scalar {
        let mut rest = divisor.clone();
        for other in self
            .known
            .iter()
            .flat_map(|own| [own.numerator(), own.denominator()])
        {
            let mut common = other;
            while !rest.is_number() && !common.is_number() {
                common = rest.gcd(&common);
                rest = rest.over(&common);
            }
        }
        rest.primitive().into()
    }

    fn divide_by(&mut self, divisor: &Poly) {
        let doubtful = self.doubtful_part(divisor);
        if !doubtful.is_constant() {
            self.known.push(doubtful.clone());
            self.proof.divisors.push(doubtful);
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
        let solved = |own: &Scalar| {
            own.replace_atoms(&mut |atom| Ok((atom == pivot).then(|| solution.clone())))
                .ok()
        };
        self.value = solved(&self.value)?;
        for equation in &mut self.equations {
            *equation = solved(&equation.clone().into())?.numerator();
        }
        for divisor in self
            .known
            .clone()
            .iter()
            .filter(|own| own.atoms().contains(pivot))
        {
            self.known
                .push(solved(divisor).filter(|moved| !moved.is_zero())?);
        }
        Some(())
    }

    /// The value that is left, with a pivot for each equation in turn.
    pub fn by_pivots<'a>(
        mut self,
        pivots: impl Iterator<Item = &'a Atom>,
    ) -> Option<(Scalar, Proof)> {
        for pivot in pivots {
            self.step(0, pivot)?;
        }
        Some((self.value, self.proof))
    }

    /// The same, with the pivot whose coefficient is the least likely to vanish at each step.
    pub fn by_simplest_pivots(
        mut self,
        is_free: impl Fn(&Atom) -> bool,
    ) -> Option<(Scalar, Proof)> {
        while !self.equations.is_empty() {
            // A multiple of an equation needs no division.
            let [top, bottom] = [self.value.numerator(), self.value.denominator()];
            let divides = |own: &Poly| {
                !own.is_number() && top.divide(own).is_some() && bottom.gcd(own).is_number()
            };
            if self.equations.len() == 1 && divides(&self.equations[0]) {
                return Some((Scalar::ZERO, self.proof));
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
        Some((self.value, self.proof))
    }
}
