//! A rational function as a polynomial plus fractions with one factor in each denominator.

use crate::algebra::{Atom, Scalar, UniPoly};

/// `numerator / base^power`, where the base is monic and of higher degree than the numerator.
pub struct PartialFraction {
    pub numerator: UniPoly,
    pub base: UniPoly,
    pub power: u32,
}

impl Scalar {
    /// `None` unless it is rational in `variable`, with factors below of at most `highest_degree`.
    pub fn partial_fractions(
        &self,
        variable: &Atom,
        highest_degree: usize,
    ) -> Option<(UniPoly, Vec<PartialFraction>)> {
        let mut above = UniPoly::of(&self.numerator().into(), variable)?;
        let mut below = UniPoly::of(&self.denominator().into(), variable)?;
        let mut bases = Vec::new();
        for (factor, order) in self.denominator().factor().factors {
            let base = UniPoly::of(&factor.into(), variable)?;
            match base.degree() {
                0 => {}
                degree if degree > highest_degree => return None,
                _ => bases.push((base.scaled(&base.leading().recip()), order)),
            }
        }
        let mut fractions = Vec::new();
        for (base, order) in bases {
            below = (0..order).fold(below, |rest, _| rest.divided(&base).0);
            let inverse = below.inverse_modulo(&base)?;
            for power in (1..=order).rev() {
                // above/(base^k below) = numerator/base^k + next/(base^(k - 1) below)
                let numerator = (above.divided(&base).1 * &inverse).divided(&base).1;
                above = (above - &numerator * &below).divided(&base).0;
                fractions.push(PartialFraction {
                    numerator,
                    base: base.clone(),
                    power,
                });
            }
        }
        Some((above.divided(&below).0, fractions))
    }
}
