//! Piecewise functions whose conditions are ranges of one expression, as those of a spline are.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use itertools::Itertools;

use crate::algebra::{Atom, Signs};
use crate::expr::Expr;

#[derive(Clone, Copy)]
struct End<'e> {
    at: &'e Expr,
    is_closed: bool,
}

/// The values of `subject` between two ends. A missing end is infinite.
struct Range<'e> {
    subject: &'e Expr,
    low: Option<End<'e>>,
    high: Option<End<'e>>,
}

impl<'e> Range<'e> {
    fn of(condition: &'e Expr) -> Option<Self> {
        let end = |at, signs: Signs| End {
            at,
            is_closed: signs.contains(Ordering::Equal),
        };
        let rises = |signs| signs == Signs::NEGATIVE || signs == Signs::NON_POSITIVE;
        match condition.links().collect_vec()[..] {
            [(low, first, subject), (_, second, high)] if rises(first) && rises(second) => {
                Some(Self {
                    subject,
                    low: Some(end(low, first)),
                    high: Some(end(high, second)),
                })
            }
            [(left, signs, right)] if signs != Signs::NON_ZERO => {
                let (subject, signs, at) = if left.is_constant() {
                    (right, -signs, left)
                } else {
                    (left, signs, right)
                };
                let unless = |side| (!signs.contains(side)).then(|| end(at, signs));
                Some(Self {
                    subject,
                    low: unless(Ordering::Less),
                    high: unless(Ordering::Greater),
                })
            }
            _ => None,
        }
    }

    fn all_of(piecewise: &'e Expr) -> Option<Vec<Self>> {
        let ranges: Vec<_> = piecewise
            .branches()
            .0
            .map(|branch| Self::of(branch.0))
            .collect::<Option<_>>()?;
        ranges
            .iter()
            .map(|range| range.subject)
            .all_equal()
            .then_some(ranges)
    }
}

/// The order of two ends that are numbers.
fn compare(first: End<'_>, second: End<'_>) -> Option<Ordering> {
    match (first.at, second.at) {
        (a, b) if !a.is_constant() || !b.is_constant() => None,
        (a, b) => (a.formula().ok()? - b.formula().ok()?).sign().ok(),
    }
}

/// The symbols that decide which branch applies. Symbolic knots are not among them.
pub fn tested_symbols(piecewise: &Expr) -> BTreeSet<Atom> {
    match Range::all_of(piecewise).as_deref() {
        Some(
            [first, _, ..]
            | [
                first @ Range {
                    low: Some(_),
                    high: Some(_),
                    ..
                },
            ],
        ) => first.subject.symbols(),
        _ => piecewise
            .branches()
            .0
            .flat_map(|branch| branch.0.symbols())
            .collect(),
    }
}

/// One range for each branch: ascending, and without a common point.
pub struct Ranges<'e>(Vec<Range<'e>>);

impl<'e> Ranges<'e> {
    pub fn of(piecewise: &'e Expr) -> Option<Self> {
        let ranges = Range::all_of(piecewise)?;
        let is_ordered = |range: &Range<'_>| match range.low.zip(range.high) {
            Some((low, high)) => compare(low, high)
                .is_some_and(|o| o.is_lt() || o.is_eq() && low.is_closed && high.is_closed),
            None => true,
        };
        let are_apart = |(before, after): (&Range<'_>, &Range<'_>)| {
            before.high.zip(after.low).is_some_and(|(high, low)| {
                compare(high, low)
                    .is_some_and(|o| o.is_lt() || o.is_eq() && !(high.is_closed && low.is_closed))
            })
        };
        (ranges.iter().all(is_ordered) && ranges.iter().tuple_windows().all(are_apart))
            .then_some(Self(ranges))
    }

    fn relation(&self, signs: Signs, end: End<'_>) -> Expr {
        Expr::relation(self.0[0].subject.clone(), signs, end.at.clone())
    }

    fn up_to(&self, high: End<'_>) -> Expr {
        self.relation(
            if high.is_closed {
                Signs::NON_POSITIVE
            } else {
                Signs::NEGATIVE
            },
            high,
        )
    }

    fn below(&self, low: End<'_>) -> Expr {
        self.relation(
            if low.is_closed {
                Signs::NEGATIVE
            } else {
                Signs::NON_POSITIVE
            },
            low,
        )
    }

    /// For each range but the last, the condition of not lying past it.
    pub fn upper_tests(&self) -> impl Iterator<Item = Expr> {
        self.0
            .iter()
            .dropping_back(1)
            .filter_map(|range| Some(self.up_to(range.high?)))
    }

    /// A condition for each point or stretch that no range covers.
    pub fn gaps(&self) -> Vec<Expr> {
        let before = self
            .0
            .first()
            .and_then(|range| range.low)
            .map(|low| self.below(low));
        let after = self
            .0
            .last()
            .and_then(|range| range.high)
            .map(|high| self.up_to(high).negated());
        let between = self.0.iter().tuple_windows().filter_map(|(before, after)| {
            let (high, low) = before.high.zip(after.low)?;
            if compare(high, low)?.is_eq() {
                return (!high.is_closed && !low.is_closed)
                    .then(|| self.relation(Signs::ZERO, low));
            }
            Some(Expr::all(vec![self.up_to(high).negated(), self.below(low)]))
        });
        before.into_iter().chain(between).chain(after).collect()
    }
}
