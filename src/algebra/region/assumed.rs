//! Which of a region's constraints a result rests on.
//!
//! Under `0 < a < 1` the value of a spline at a is its first piece. That formula is stored and may
//! later be given a = 3/2, so the signs that were looked up on the way must go with it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::sign_rules::is_linear;
use crate::algebra::{Function, Poly, Region, Scalar, Signs};

/// The sign of a longer value that is not linear follows from those of short ones, such as the steps between knots.
const MOST_TERMS: usize = 6;

/// Each value whose sign was looked up, with the signs that the work then took it to have.
#[derive(Debug, Clone, Default)]
pub(super) struct Lookups(Arc<Mutex<BTreeMap<Scalar, Signs>>>);

impl Region {
    /// What `work` gives, and the relations that it used which are true here but not everywhere.
    pub fn with_relations_used<T>(
        &self,
        work: impl FnOnce(&Self) -> T,
    ) -> (T, Vec<(Scalar, Signs)>) {
        if self.is_everything() {
            return (work(self), Vec::new());
        }
        let lookups = Lookups::default();
        let result = work(&Self {
            lookups: Some(lookups.clone()),
            ..self.clone()
        });
        let used = std::mem::take(&mut *lookups.0.lock().unwrap_or_else(PoisonError::into_inner));
        // The work may have split the region, and what is true in one case is no assumption.
        let is_assumed = |(value, signs): &(Scalar, Signs)| {
            self.signs(value).is_within(*signs) && !Self::default().signs(value).is_within(*signs)
        };
        (result, used.into_iter().filter(is_assumed).collect())
    }

    pub(super) fn note_sign(&self, value: &Scalar, signs: Signs) {
        let Some(lookups) = &self.lookups else {
            return;
        };
        let is_short = |poly: Poly| poly.term_count() <= MOST_TERMS || is_linear(&poly);
        if signs != Signs::ANY && !value.is_constant() && is_short(value.numerator()) {
            let mut used = lookups.0.lock().unwrap_or_else(PoisonError::into_inner);
            let known = used.entry(value.clone()).or_insert(signs);
            *known = *known & signs;
        }
    }

    /// Notes the equations and the whole symbols by which `value` has been rewritten.
    pub(super) fn note_rewriting(&self, value: &Scalar) {
        for symbol in self.lookups.iter().flat_map(|_| value.symbols()) {
            let unknown = Scalar::from(&symbol);
            if let Some(solution) = self.solved.get(&symbol) {
                self.note_sign(&(unknown - solution), Signs::ZERO);
            } else if self.whole.contains(&symbol)
                && let Ok(floor) = Function::Floor.apply(std::slice::from_ref(&unknown))
            {
                self.note_sign(&(floor - unknown), Signs::ZERO);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Atom;

    #[test]
    fn only_what_was_asked_is_noted() {
        let a = Scalar::from(&Atom::symbol("a"));
        let region = Region::default().with(&a, Signs::POSITIVE).unwrap();
        let (_, used) = region.with_relations_used(|region| {
            assert!(!region.is_zero(&a).unwrap());
            assert!(region.test(&a.pow(2), Signs::NON_NEGATIVE).unwrap());
        });
        assert_eq!(used, [(a, Signs::NON_ZERO)]);
    }
}
