//! The numbers at which an answer for general values is likeliest to be wrong.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Assumptions;
use super::indices::are_consistent;
use crate::algebra::{Atom, Scalar, Signs, Substitution};

/// How many of the symbols are in turn the only one that is zero.
const MOST_SINGLE_ZEROS: usize = 3;

/// Gives a number to the symbol at each place in the order.
#[derive(Clone, Copy)]
enum Pattern {
    /// The same fraction to all.
    Equal(i64, i64),
    /// 2, 3, 4 and so on, but 0 at this place.
    Distinct(Option<usize>),
}

impl Pattern {
    fn number(self, place: usize) -> Scalar {
        match self {
            Self::Equal(numerator, denominator) => Scalar::ratio(numerator, denominator),
            Self::Distinct(zero) if zero == Some(place) => Scalar::ZERO,
            Self::Distinct(_) => (place + 2).into(),
        }
    }
}

impl Assumptions {
    /// Sets of values for the symbols and for those that are tied to them: all zero, all different,
    /// all 1, -1 or a half, and one of them zero. A symbol that cannot have its number gets a small
    /// one that it can. They meet the conditions and the instances of each `for all` among them, but
    /// may not extend to whole families.
    pub fn special_values(
        &self,
        mut symbols: BTreeSet<Atom>,
    ) -> impl Iterator<Item = Substitution> {
        let premises = self.about(&mut symbols);
        let region = self.base.around(symbols.clone());
        let mut relations = region.relations();
        relations.retain(|(value, _)| value.symbols().is_subset(&symbols));
        let stated = self.base.without_laws();
        let (tied, free): (BTreeSet<_>, BTreeSet<_>) = symbols
            .iter()
            .cloned()
            .partition(|symbol| self.speak_of(symbol));
        let usual = region
            .sample(&tied, 2, &mut fastrand::Rng::with_seed(7))
            .unwrap_or_default();

        let first = [
            Pattern::Equal(0, 1),
            Pattern::Distinct(None),
            Pattern::Equal(1, 1),
            Pattern::Equal(-1, 1),
            Pattern::Equal(1, 2),
        ];
        let zeros = match symbols.len() {
            0 | 1 => 0..0,
            count => 0..count.min(MOST_SINGLE_ZEROS),
        };
        let patterns = first
            .into_iter()
            .chain(zeros.map(|place| Pattern::Distinct(Some(place))));
        let values = patterns.filter_map(move |pattern| {
            let numbers = (0..).map(|place| pattern.number(place));
            let special: Substitution = symbols.iter().cloned().zip(numbers).collect();
            if tied.is_empty() {
                return are_consistent(&special).then_some(special);
            }
            let is_allowed = |symbol: &Atom, number: &Scalar| {
                let alone = Substitution::from([(symbol.clone(), number.clone())]);
                !breaks_any(&relations, &alone)
                    && Signs::ZERO.is_within(stated.signs(&(Scalar::from(symbol) - number)))
            };
            let with_usual = |keeps: &dyn Fn(&Atom, &Scalar) -> bool| {
                let is_kept = |(symbol, number): &(Atom, Scalar)| {
                    free.contains(symbol) || keeps(symbol, number)
                };
                let mut values = usual.clone();
                values.extend(special.clone().into_iter().filter(is_kept));
                let is_met = !breaks_any(&relations, &values) && premises.are_met_locally(&values);
                is_met.then_some(values)
            };
            // All the numbers are tried, then those that each symbol allows by itself, then only the free ones'.
            with_usual(&|_, _| true)
                .or_else(|| with_usual(&is_allowed))
                .or_else(|| with_usual(&|_, _| false))
        });
        values.dedup()
    }
}

/// Whether the values make one of the relations a false one between numbers.
fn breaks_any(relations: &[(Scalar, Signs)], values: &Substitution) -> bool {
    relations.iter().any(|(value, signs)| {
        let there = value.substitute(values).ok();
        let number = there.as_ref().and_then(Scalar::as_number);
        number.is_some_and(|number| !signs.contains(number.sign()))
    })
}
