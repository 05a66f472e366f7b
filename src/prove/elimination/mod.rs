//! Deriving an equation from others by elimination.
//!
//! A random solution modulo a prime finds the few premises that are needed. Solving each of them
//! exactly for one symbol, and putting that into the rest, is the proof.

mod deriver;
mod exact;
mod model;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

pub use deriver::Deriver;
pub use model::PRIME;

use super::{Assumptions, Outcome};
use crate::algebra::{Atom, Poly, Scalar, Signs};
use crate::effort;
use crate::expr::Expr;

/// Rounds of putting explicit values in.
const MOST_SUBSTITUTIONS: usize = 8;
/// Steps for deriving a claim from the assumed equations.
const BUDGET: u64 = 1_500_000;

/// The equation `poly = 0`.
pub struct Premise {
    /// The caller's number for it.
    pub line: usize,
    /// The numbers of the other lines that it needs.
    pub definitions: Vec<usize>,
    pub poly: Poly,
    /// The symbol that it gives explicitly.
    pub subject: Option<Atom>,
    /// What it divides by, and so says not to be zero.
    pub divisors: Vec<Scalar>,
    /// A factor that was left out of `poly`, which must then not be zero.
    pub cofactor: Option<Poly>,
}

impl Premise {
    /// The lines that a proof by it cites.
    fn lines(&self) -> impl Iterator<Item = usize> {
        self.definitions.iter().copied().chain([self.line])
    }
}

/// That some value equals `rest` wherever the cited premises are true and no divisor is zero.
#[derive(Clone)]
pub struct Derivation {
    rest: Scalar,
    lines: BTreeSet<usize>,
    /// It divides by these, though no premise does.
    divisors: Vec<Scalar>,
}

impl Derivation {
    /// The value itself, by no premise.
    pub fn of(value: &Scalar) -> Self {
        Self {
            rest: value.clone(),
            lines: BTreeSet::new(),
            divisors: Vec::new(),
        }
    }

    pub fn rest(&self) -> &Scalar {
        &self.rest
    }

    pub fn lines(&self) -> &BTreeSet<usize> {
        &self.lines
    }

    /// That each divisor is not zero.
    pub fn conditions(&self) -> Vec<Expr> {
        let non_zero = |divisor| Expr::relation(Expr::factored(divisor), Signs::NON_ZERO, 0.into());
        self.divisors.iter().map(non_zero).collect()
    }

    /// This derivation and then the `next`, which starts from its rest.
    pub fn then(mut self, next: Self) -> Self {
        self.lines.extend(next.lines);
        self.divisors.extend(next.divisors);
        Self {
            rest: next.rest,
            ..self
        }
    }

    /// With explicit values put in, inside roots and arguments too, until nothing is left or no
    /// symbol has one. `value_of` gives a symbol's value with the number of its line.
    pub fn substituted(
        mut self,
        value_of: impl Fn(&Atom) -> Option<(usize, Scalar)>,
    ) -> Option<Self> {
        let mut seen = BTreeSet::new();
        for _ in 0..MOST_SUBSTITUTIONS {
            let symbols = self
                .rest
                .symbols()
                .into_iter()
                .filter(|symbol| !seen.contains(symbol));
            let found = symbols
                .filter_map(|symbol| Some((value_of(&symbol)?, symbol)))
                .collect_vec();
            if found.is_empty() {
                break;
            }
            // The newest come first, so that no more is cited than is needed.
            for ((line, value), symbol) in found
                .into_iter()
                .sorted_by_key(|((line, _), _)| Reverse(*line))
            {
                if self.rest.is_identically_zero() {
                    return Some(Self {
                        rest: Scalar::ZERO,
                        ..self
                    });
                }
                self.rest = self.rest.at(&symbol, &value).ok()?;
                self.lines.insert(line);
                seen.insert(symbol);
            }
        }
        Some(self)
    }
}

/// A proof of an equation from the equations among the assumptions, if elimination finds one.
pub(super) fn prove(claim: &Expr, assumptions: &Assumptions) -> Option<Outcome> {
    let divisors = |expr: &Expr| expr.divisors().into_iter().map(Scalar::from).collect_vec();
    let gap = |expr: &Expr| {
        let (gap, signs) = expr.as_relation().ok()??;
        (signs == Signs::ZERO && expr.as_whole().is_none()).then_some(gap)
    };
    let derive = || {
        let goal = gap(claim)?;
        let local = assumptions.around(|| claim.symbols()).ok()?;
        let assumed = local.about(&mut claim.symbols());
        let premises = assumed
            .conditions()
            .iter()
            .enumerate()
            .filter_map(|(line, equation)| {
                Some(Premise {
                    line,
                    definitions: Vec::new(),
                    poly: gap(equation)?.numerator(),
                    subject: equation.operands()[0].as_symbol().cloned(),
                    divisors: divisors(equation),
                    cofactor: None,
                })
            });
        let premises = Some(premises.collect_vec()).filter(|premises| !premises.is_empty())?;
        let derivation = Deriver::new(&claim.symbols(), BTreeSet::new(), premises)
            .proof(&goal, &divisors(claim))?;
        // Nothing is proved by dividing by what the assumptions make zero.
        let conditions = assumptions.lacking(derivation.conditions());
        assumptions.with(&Expr::all(conditions.clone())).ok()?;
        Some(Outcome::proved_for(conditions))
    };
    effort::within(BUDGET, derive).ok()?
}
