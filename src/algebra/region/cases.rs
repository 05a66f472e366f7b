//! Questions about signs, and the split of a region into cases where it leaves one open.

use std::cmp::Ordering;

use super::sign_rules::real_factors;
use crate::algebra::{Error, ErrorKind, Region, Result, Scalar, Signs};
use crate::effort::{self, Stop};
use crate::limits;

const UNMETERED_CASES: u64 = 60;

/// "Does `value` have one of these signs?", which a region could not answer.
#[derive(Debug, Clone)]
pub struct Question {
    pub value: Scalar,
    wanted: Signs,
}

impl Question {
    /// The answers, each of which is a convex set of signs.
    fn answers(&self) -> Vec<Signs> {
        match self.wanted {
            Signs::ZERO | Signs::NON_ZERO => Signs::ANY.members().map(Signs::from).collect(),
            wanted => vec![wanted, !wanted],
        }
    }
}

/// One outcome of [`Region::by_cases`].
pub struct Case<T> {
    /// The signs that set this case apart from the others.
    pub answers: Vec<(Scalar, Signs)>,
    pub region: Region,
    /// `None` where the result is undefined.
    pub value: Option<T>,
}

impl Region {
    /// Whether `value` has one of the `wanted` signs throughout, or nowhere.
    pub fn test(&self, value: &Scalar, wanted: Signs) -> Result<bool> {
        if value.is_constant() {
            return Ok(wanted.contains(value.sign()?));
        }
        let has_them = match self.find_signs(value) {
            Signs::NONE => return Err(Error::division_by_zero()),
            signs if signs.is_within(wanted) => true,
            signs if signs.is_within(!wanted) => false,
            _ => return Err(self.ask(value, wanted)),
        };
        self.note_sign(value, if has_them { wanted } else { !wanted });
        Ok(has_them)
    }

    /// Whether `left - right` has one of the `wanted` signs.
    pub fn relates(&self, left: &Scalar, wanted: Signs, right: &Scalar) -> Result<bool> {
        if left.is_constant() && right.is_constant() {
            return Ok(wanted.contains(left.compare(right)?));
        }
        self.test(&(left - right), wanted)
    }

    pub fn sign(&self, value: &Scalar) -> Result<Ordering> {
        if value.is_constant() {
            return value.sign();
        }
        let sign = self.find_signs(value).single();
        sign.inspect(|&sign| self.note_sign(value, sign.into()))
            .ok_or_else(|| self.ask(value, Signs::ZERO))
    }

    pub fn compare(&self, left: &Scalar, right: &Scalar) -> Result<Ordering> {
        if left.is_constant() && right.is_constant() {
            left.compare(right)
        } else {
            self.sign(&(left - right))
        }
    }

    /// True if `value >= 0` throughout, false if `value <= 0` throughout.
    pub fn is_upward(&self, value: &Scalar) -> Result<bool> {
        Ok(!self.has_signs(value, Signs::NON_POSITIVE) && self.test(value, Signs::NON_NEGATIVE)?)
    }

    /// The question to split on: about a linear factor of `value`, where there is one.
    pub(super) fn ask(&self, value: &Scalar, wanted: Signs) -> Error {
        let Some(value) = self.resolve(value) else {
            return Error::division_by_zero();
        };
        if value.is_constant() {
            return Error::unsupported("cannot settle the sign of {}").with([&value]);
        }
        if let Some(part) = self.open_part_of_power(&value) {
            return self.ask(part, Signs::ZERO);
        }
        let above = value.numerator();
        let below = value.denominator();
        let parts = match real_factors(&above) {
            _ if !below.is_number() => vec![below, above],
            Some((_, factors)) => factors.into_iter().map(|factor| factor.0).collect(),
            None => Vec::new(),
        };
        match parts
            .into_iter()
            .find(|part| self.poly_signs(part).single().is_none())
        {
            Some(part) => self.ask(&part.into(), Signs::ZERO),
            None => Error::open(Question { value, wanted }),
        }
    }

    /// The non-empty parts in which the question has an answer.
    pub fn split(&self, question: &Question) -> Vec<(Signs, Self)> {
        let part = |signs: Signs| {
            let mut part = self.with(&question.value, signs)?;
            if let Some(general) = &mut part.general {
                general.elsewhere.push((question.value.clone(), !signs));
            }
            Some((signs, part))
        };
        question.answers().into_iter().filter_map(part).collect()
    }

    /// Runs `work` on parts of the region, splitting until it meets no open question.
    pub fn by_cases<T>(&self, mut work: impl FnMut(&Self) -> Result<T>) -> Result<Vec<Case<T>>> {
        let mut pending = vec![(Vec::new(), self.clone())];
        let mut cases = Vec::new();
        let mut visit = |count: u64| -> Result<bool> {
            for _ in 0..count {
                let Some((answers, region)) = pending.pop() else {
                    break;
                };
                match region.tentatively(&mut work) {
                    Err(Error {
                        kind: ErrorKind::Open(question),
                        ..
                    }) => {
                        for (signs, part) in region.split(&question).into_iter().rev() {
                            pending.push((
                                [answers.clone(), vec![(question.value.clone(), signs)]].concat(),
                                part,
                            ));
                        }
                    }
                    outcome => cases.push(Case {
                        answers,
                        value: Error::if_defined(outcome)?,
                        region,
                    }),
                }
            }
            Ok(pending.is_empty())
        };
        // A few cases may each be as large as they like; many must be small.
        if !visit(UNMETERED_CASES)? {
            match effort::within(limits::CASE_WORK.most, || {
                visit(limits::CASES.most - UNMETERED_CASES)
            }) {
                Ok(Ok(true)) => {}
                Ok(Ok(false)) => limits::CASES.exceed(),
                Ok(Err(error)) => return Err(error),
                Err(Stop::OutOfBudget) => limits::CASE_WORK.exceed(),
                Err(reason) => effort::stop(reason),
            }
        }
        Ok(cases)
    }
}
