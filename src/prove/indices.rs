//! Indexed symbols in counterexamples: equal indices have equal values.
//!
//! A symbol that occurs only inside rational indices needs no value, since almost any keeps
//! different indices apart. The others are *decisive*: they can make two indices equal.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algebra::{Atom, Name, Scalar, Substitution};

/// The indices of the symbol, and those of the symbols in them.
fn all_indices(symbol: &Atom) -> Vec<Scalar> {
    let indices = symbol.parts();
    let nested = indices
        .iter()
        .flat_map(Scalar::symbols)
        .flat_map(|inner| all_indices(&inner));
    nested.chain(indices.iter().cloned()).collect()
}

/// What ties symbols together besides being the same.
pub struct Ties {
    decisive: BTreeSet<Atom>,
    /// The names of the families with a decisive symbol in some index.
    families: BTreeSet<Name>,
}

impl Ties {
    /// From all the symbols of a claim and its assumptions.
    pub fn among(symbols: &BTreeSet<Atom>) -> Self {
        let is_plain =
            |atom: &Atom| atom.is_constant() || atom.is_symbol() && atom.parts().is_empty();
        let mut decisive = BTreeSet::new();
        for index in symbols.iter().flat_map(all_indices) {
            let is_rational = index.atoms().all(is_plain);
            decisive.extend(
                index
                    .symbols()
                    .into_iter()
                    .filter(|symbol| !is_rational || symbols.contains(symbol)),
            );
        }
        let mut ties = Self {
            decisive,
            families: BTreeSet::new(),
        };
        let members = symbols
            .iter()
            .chain(&ties.decisive)
            .filter(|symbol| !ties.decisive_in(symbol).is_empty());
        ties.families = members
            .filter_map(|symbol| symbol.name().cloned())
            .collect();
        ties
    }

    fn decisive_in(&self, symbol: &Atom) -> Vec<Atom> {
        all_indices(symbol)
            .iter()
            .flat_map(Scalar::symbols)
            .filter(|inner| self.decisive.contains(inner))
            .collect()
    }

    /// The symbols with the decisive ones in their indices.
    pub fn completed(&self, mut symbols: BTreeSet<Atom>) -> BTreeSet<Atom> {
        if !self.decisive.is_empty() {
            symbols.extend(
                symbols
                    .iter()
                    .flat_map(|symbol| self.decisive_in(symbol))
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

pub fn are_consistent(values: &Substitution) -> bool {
    let mut members = BTreeMap::new();
    let agree = values.iter().all(|(symbol, value)| {
        let indices = symbol.parts().iter().map(|index| index.substitute(values));
        indices.try_collect().is_ok_and(|indices: Vec<_>| {
            members
                .entry((symbol.name(), indices))
                .or_insert(value)
                .equals(value)
        })
    });
    // Indices with calls or roots in them can be equal without looking so, as log(6) and log(2) + log(3) are.
    let has_call = |index: &Scalar| {
        index
            .atoms()
            .any(|atom| atom.as_call().is_some() || atom.as_algebraic().is_some())
    };
    let is_apart = |(first, second): (&Scalar, &Scalar)| match first - second {
        gap if gap.is_constant() => gap.sign().is_ok_and(Ordering::is_ne),
        gap => !gap.is_identically_zero(),
    };
    let doubtful = members
        .iter()
        .filter(|((_, indices), _)| indices.iter().any(has_call));
    agree
        && doubtful.cartesian_product(&members).all(
            |(((name, indices), value), ((other, at), given))| {
                name != other
                    || indices.len() != at.len()
                    || value.equals(given)
                    || indices.iter().zip(at).any(is_apart)
            },
        )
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
