//! Indexed symbols in counterexamples: equal indices have equal values.
//!
//! A symbol that occurs only inside rational indices needs no value, since almost any keeps
//! different indices apart. The others are *pinned*, and can make two indices equal.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algebra::{Atom, Name, Result, Scalar, Substitution};

/// The indices of the symbol, and those of the symbols in them.
fn all_indices(symbol: &Atom) -> Vec<Scalar> {
    let own = symbol.parts();
    let nested = own
        .iter()
        .flat_map(Scalar::symbols)
        .flat_map(|inner| all_indices(&inner));
    nested.chain(own.iter().cloned()).collect()
}

/// What ties symbols together besides being the same.
pub struct Ties {
    pinned: BTreeSet<Atom>,
    /// The names of the families with a pinned symbol in some index.
    families: BTreeSet<Name>,
}

impl Ties {
    /// From all the symbols of a claim and its assumptions.
    pub fn among(symbols: &BTreeSet<Atom>) -> Self {
        let is_plain =
            |atom: &Atom| atom.is_constant() || atom.is_symbol() && atom.parts().is_empty();
        let mut pinned = BTreeSet::new();
        for index in symbols.iter().flat_map(all_indices) {
            let is_rational = index.atoms().all(is_plain);
            pinned.extend(
                index
                    .symbols()
                    .into_iter()
                    .filter(|symbol| !is_rational || symbols.contains(symbol)),
            );
        }
        let mut ties = Self {
            pinned,
            families: BTreeSet::new(),
        };
        let members = symbols
            .iter()
            .chain(&ties.pinned)
            .filter(|symbol| !ties.pinned_in(symbol).is_empty());
        ties.families = members
            .filter_map(|symbol| symbol.name().cloned())
            .collect();
        ties
    }

    fn pinned_in(&self, symbol: &Atom) -> Vec<Atom> {
        all_indices(symbol)
            .iter()
            .flat_map(Scalar::symbols)
            .filter(|inner| self.pinned.contains(inner))
            .collect()
    }

    /// The symbols with the pinned ones in their indices.
    pub fn completed(&self, mut symbols: BTreeSet<Atom>) -> BTreeSet<Atom> {
        if !self.pinned.is_empty() {
            symbols.extend(
                symbols
                    .iter()
                    .flat_map(|symbol| self.pinned_in(symbol))
                    .collect_vec(),
            );
        }
        symbols
    }

    /// Whether values for one completed set can restrict those for the other.
    pub fn link(&self, first: &BTreeSet<Atom>, second: &BTreeSet<Atom>) -> bool {
        let has_member = |symbols: &BTreeSet<Atom>, family: &Name| {
            let mut members = symbols.iter().filter_map(Atom::as_member);
            members.any(|(name, _)| name == family)
        };
        !first.is_disjoint(second)
            || self
                .families
                .iter()
                .any(|family| has_member(first, family) && has_member(second, family))
    }
}

/// Whether symbols whose indices come out equal have the same value.
pub fn are_consistent(values: &Substitution) -> bool {
    let mut members = BTreeMap::new();
    values.iter().all(|(symbol, value)| {
        let indices: Result<Vec<_>> = symbol
            .parts()
            .iter()
            .map(|index| index.substitute(values))
            .collect();
        indices.is_ok_and(|indices| {
            members
                .entry((symbol.name(), indices))
                .or_insert(value)
                .equals(value)
        })
    })
}

/// The indices that these values turn into numbers, if one of them is not whole.
pub fn to_make_whole(values: &Substitution) -> Option<Vec<Scalar>> {
    let is_given = |index: &Scalar| {
        !index.is_constant() && index.symbols().iter().all(|s| values.contains_key(s))
    };
    let indices = values
        .keys()
        .flat_map(all_indices)
        .filter(is_given)
        .collect_vec();
    let is_whole = |index: &Scalar| {
        index
            .substitute(values)
            .is_ok_and(|value| value.is_whole_number())
    };
    (!indices.iter().all(is_whole)).then_some(indices)
}
