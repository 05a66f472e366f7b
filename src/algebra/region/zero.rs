//! The question "is this zero?", which has three answers: yes, no, and "it depends on the symbols".
//!
//! Whoever divides, takes a degree, or picks a pivot or a leading term asks [`Region::is_zero`].
//! Where the answer depends on the symbols, the region decides what happens:
//!
//! - A region [for general values](Region::for_general_values) takes the value to be non-zero, and
//!   gives that condition back with the result.
//! - Any other returns an open question, on which the caller splits into cases or refuses.
//!
//! So no method can assume in silence that a value is not zero.

use std::sync::{Arc, Mutex, PoisonError};

use crate::algebra::{Poly, Region, Result, Scalar, Signs};
use crate::effort;

/// Steps spent on splitting a condition into one for each factor.
const FACTORING_BUDGET: u64 = 200_000;

/// The condition that at least one of the values has one of the signs beside it.
pub type Clause = Vec<(Scalar, Signs)>;

/// Whether a value has certain signs, at the points of a region.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Always,
    Never,
    Depends,
}

/// What a region for general values keeps beside its constraints.
#[derive(Debug, Clone, Default)]
pub(super) struct General {
    /// The conditions that the result needs so far. The cases of a region share this list.
    needed: Arc<Mutex<Vec<Clause>>>,
    /// The clause that is true outside this case. Nothing that is needed here is needed there.
    pub(super) elsewhere: Clause,
    /// The divisors of the operand. Where one is zero there is no problem to solve.
    divisors: Vec<Poly>,
}

impl General {
    fn add(&self, clauses: impl IntoIterator<Item = Clause>) {
        let mut needed = self.needed.lock().unwrap_or_else(PoisonError::into_inner);
        needed.extend(clauses);
    }

    fn take(&self) -> Vec<Clause> {
        std::mem::take(&mut self.needed.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn need(&self, clause: Clause) {
        self.add([[self.elsewhere.clone(), clause].concat()]);
    }
}

impl Region {
    /// Whether `value` has one of the `wanted` signs. A constant whose sign cannot be found is an error.
    pub fn answer(&self, value: &Scalar, wanted: Signs) -> Result<Answer> {
        let signs = match value.is_constant() {
            true => value.sign()?.into(),
            false if self.vanishes(value) => Signs::ZERO,
            false => self.find_signs(value),
        };
        let (answer, used) = match signs {
            signs if signs.is_within(wanted) => (Answer::Always, wanted),
            signs if signs.is_within(!wanted) => (Answer::Never, !wanted),
            _ => (Answer::Depends, Signs::ANY),
        };
        self.note_sign(value, used);
        Ok(answer)
    }

    /// True if `value` is zero throughout the region, and false if it is nowhere zero or is taken
    /// not to be.
    pub fn is_zero(&self, value: &Scalar) -> Result<bool> {
        self.are_zero([value.clone()])
    }

    /// The same for several values, of which one that is not zero is enough for `false`.
    pub fn are_zero(&self, values: impl IntoIterator<Item = Scalar>) -> Result<bool> {
        let literals = values.into_iter().map(|value| (value, Signs::NON_ZERO));
        Ok(!self.allows(literals)?)
    }

    /// False if the clause is false throughout the region, and true if it is true or is taken to be.
    pub fn allows(&self, clause: impl IntoIterator<Item = (Scalar, Signs)>) -> Result<bool> {
        let mut open = Clause::new();
        for (value, signs) in clause {
            match self.answer(&value, signs)? {
                Answer::Always => return Ok(true),
                Answer::Never => {}
                Answer::Depends => open.push((value, signs)),
            }
        }
        match (&open[..], &self.general) {
            ([], _) => return Ok(false),
            ([(value, signs), ..], None) => return Err(self.ask(value, *signs)),
            ([(value, Signs::NON_ZERO)], Some(general)) => self.need_factors(general, value),
            (_, Some(general)) => general.need(open),
        }
        Ok(true)
    }

    /// Gives the result for general values this condition, unless it is met in any case. Nothing
    /// that is assumed is used, so the condition stays right when the assumptions are left.
    pub fn presume(&self, mut clause: Clause) {
        let signs = |value: &Scalar| Self::default().signs(value);
        clause.retain(|(value, wanted)| !signs(value).is_within(!*wanted));
        let is_met = |(value, wanted): &(Scalar, Signs)| signs(value).is_within(*wanted);
        if let Some(general) = self.general.as_ref().filter(|_| !clause.iter().any(is_met)) {
            general.need(clause);
        }
    }

    /// A product is not zero where none of its factors is.
    fn need_factors(&self, general: &General, value: &Scalar) {
        let product = value.numerator().without_factors_of(&general.divisors);
        let factors = effort::within(FACTORING_BUDGET, || product.factor().factors);
        for (factor, _) in factors.unwrap_or_else(|_| vec![(product.primitive(), 1)]) {
            let factor = Scalar::from(factor);
            if !self.has_signs(&factor, Signs::NON_ZERO) {
                general.need(vec![(factor, Signs::NON_ZERO)]);
            }
        }
    }

    /// Says that the result of a case analysis is not valid in this case.
    pub fn exclude_case(&self) {
        if let Some(general) = &self.general {
            general.need(Clause::new());
        }
    }

    /// What `work` gives for general values of the symbols, and the conditions for that to be right.
    pub fn for_general_values<T>(&self, work: impl FnOnce(&Self) -> T) -> (T, Vec<Clause>) {
        let general = General::default();
        let result = work(&self.with_general(general.clone()));
        (result, general.take())
    }

    /// The region for work on an operand with these divisors, which need not be said to be non-zero.
    pub fn dividing_by(&self, divisors: impl FnOnce() -> Vec<Poly>) -> Self {
        let mut region = self.clone();
        if let Some(general) = &mut region.general {
            general.divisors.extend(divisors());
        }
        region
    }

    /// Runs `work`, and forgets the conditions that it needed unless it settles the question: by a
    /// result, or by finding that there is none.
    pub fn tentatively<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let Some(general) = &self.general else {
            return work(self);
        };
        let trial = General {
            needed: Arc::default(),
            ..general.clone()
        };
        let outcome = work(&self.with_general(trial.clone()));
        if outcome
            .as_ref()
            .err()
            .is_none_or(|error| error.is_undefined())
        {
            general.add(trial.take());
        }
        outcome
    }

    fn with_general(&self, general: General) -> Self {
        Self {
            general: Some(general),
            ..self.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Atom, Error, Function};

    fn symbol(name: &str) -> Scalar {
        (&Atom::symbol(name)).into()
    }

    #[test]
    fn there_are_three_answers() {
        let a = symbol("a");
        let answer = |signs| {
            let region = Region::default().with(&a, signs).unwrap();
            region.answer(&a, Signs::ZERO).unwrap()
        };
        assert_eq!(answer(Signs::ZERO), Answer::Always);
        assert_eq!(answer(Signs::POSITIVE), Answer::Never);
        assert_eq!(answer(Signs::NON_NEGATIVE), Answer::Depends);
    }

    #[test]
    fn a_whole_multiple_of_pi_has_the_sine_zero() {
        let angle = symbol("n") * Scalar::from(&Atom::pi());
        let sine = Function::Sin.apply(&[angle]).unwrap();
        let whole = Region::default().with_whole([Atom::symbol("n")]).unwrap();
        assert!(whole.is_zero(&sine).unwrap());
        assert!(Region::default().is_zero(&sine).unwrap_err().is_open());
    }

    #[test]
    fn general_values_need_each_factor_that_can_vanish() {
        let [a, b] = ["a", "b"].map(symbol);
        let product = &a * &b * (a.pow(2) + Scalar::ONE);
        let (is_zero, needed) = Region::default().for_general_values(|region| {
            region.dividing_by(|| vec![b.numerator()]).is_zero(&product)
        });
        assert!(!is_zero.unwrap());
        assert_eq!(needed, [vec![(a, Signs::NON_ZERO)]]);
    }

    #[test]
    fn what_one_case_needs_is_not_needed_in_the_other() {
        let [a, b] = ["a", "b"].map(symbol);
        let (_, needed) = Region::default().for_general_values(|region| {
            region.by_cases(|case| Ok(case.test(&a, Signs::POSITIVE)? && case.is_zero(&b)?))
        });
        assert_eq!(
            needed,
            [vec![(a, Signs::NON_POSITIVE), (b, Signs::NON_ZERO)]]
        );
    }

    #[test]
    fn an_abandoned_method_leaves_no_condition() {
        let (_, needed) = Region::default().for_general_values(|region| {
            region.tentatively(|trial| {
                trial.is_zero(&symbol("a"))?;
                Err::<(), _>(Error::unsupported("no method"))
            })
        });
        assert!(needed.is_empty());
    }
}
