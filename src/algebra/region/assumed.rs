//! Which of a region's constraints a result rests on.
//!
//! Under `0 < a < 1` the value of a spline at a is its first piece. That formula is stored and may
//! later be given a = 3/2, so the signs that were looked up on the way must go with it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::sign_rules::is_linear;
use crate::algebra::{Atom, Function, NameKind, Region, Scalar, Signs};

/// A longer value that is not linear is no condition to show, or to test at each substitution.
const MOST_TERMS: usize = 6;

type Relation = (Scalar, Signs);

/// Values, each with the signs that it is taken to have.
type Relations = BTreeMap<Scalar, Signs>;

#[derive(Debug, Default)]
struct Record {
    /// The signs that were looked up, by the relations that define the case in which that was done.
    cases: BTreeMap<Vec<Relation>, Relations>,
    /// Those of the defining relations that come from a law.
    instances: BTreeSet<Relation>,
}

/// The record that a region shares with its cases.
#[derive(Debug, Clone, Default)]
pub(super) struct Lookups(Arc<Mutex<Record>>);

impl Lookups {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn insert(relations: &mut Relations, (value, signs): Relation) {
    let known = relations.entry(value).or_insert(signs);
    *known = *known & signs;
}

impl Region {
    /// What `work` gives, and relations that are true here and imply all that it used of the region.
    pub fn with_relations_used<T>(&self, work: impl FnOnce(&Self) -> T) -> (T, Vec<Relation>) {
        let outer = self.unnoted();
        if outer.is_everything() {
            return (work(self), Vec::new());
        }
        let lookups = Lookups::default();
        let result = work(&Self {
            lookups: Some(lookups.clone()),
            ..self.clone()
        });
        let Record {
            cases,
            instances: mut assumed,
        } = std::mem::take(&mut *lookups.record());
        assumed.extend(outer.relations());
        let mut used = Relations::new();
        let mut symbols = BTreeSet::new();
        for (mut case, looked_up) in cases {
            // The work may have split the region, and what a case says by itself is no assumption.
            case.retain(|relation| !assumed.contains(relation));
            let unassumed = outer.case_alone(&case);
            for (value, signs) in looked_up {
                if unassumed.has_signs(&value, signs) {
                    continue;
                }
                if is_plain_condition(&value) && outer.has_signs(&value, signs) {
                    insert(&mut used, (value, signs));
                } else {
                    symbols.extend(linked(value.symbols(), &case));
                }
            }
        }
        for relation in outer.relations_about(symbols) {
            insert(&mut used, relation);
        }
        (result, used.into_iter().collect())
    }

    /// What the relations of a case say without this region. The equation a = b restates the
    /// constraint a > 0 as b > 0, which is still not the case's own.
    fn case_alone(&self, case: &[Relation]) -> Self {
        let narrow = |part: Self, (value, signs): &Relation| part.with(value, *signs);
        let mut equations = case.iter().filter(|relation| relation.1 == Signs::ZERO);
        let restated = equations.try_fold(self.clone(), narrow).unwrap_or_default();
        let is_own = |relation: &&Relation| {
            relation.1 == Signs::ZERO || !restated.constraints.contains(relation)
        };
        let mut own = case.iter().filter(is_own);
        own.try_fold(Self::default(), narrow).unwrap_or_default()
    }

    /// `local`, which is this region with instances in place of its laws, noting lookups as this does.
    pub(super) fn with_instances_noted(&self, mut local: Self) -> Self {
        if let Some(lookups) = &self.lookups {
            let earlier = self.relations();
            let instances = local
                .relations()
                .into_iter()
                .filter(|new| !earlier.contains(new));
            lookups.record().instances.extend(instances);
            local.lookups = Some(lookups.clone());
        }
        local
    }

    /// The same region, for lookups that no result rests on.
    pub fn unnoted(&self) -> Self {
        Self {
            lookups: None,
            ..self.clone()
        }
    }

    /// The constraints and the solved equations.
    pub fn relations(&self) -> Vec<Relation> {
        let solved = self.solved.iter();
        let equations = solved.map(|(symbol, value)| (Scalar::from(symbol) - value, Signs::ZERO));
        self.constraints.iter().cloned().chain(equations).collect()
    }

    /// All that the region says of these symbols, directly or through others.
    fn relations_about(&self, symbols: BTreeSet<Atom>) -> Vec<Relation> {
        if symbols.is_empty() {
            return Vec::new();
        }
        let mut relations = self.around(symbols.clone()).relations();
        let symbols = linked(symbols, &relations);
        relations.retain(|(value, _)| !value.symbols().is_disjoint(&symbols));
        let whole = self.whole.intersection(&symbols);
        relations.extend(whole.filter_map(being_whole));
        relations
    }

    pub(super) fn note_sign(&self, value: &Scalar, signs: Signs) {
        if let Some(lookups) = &self.lookups
            && signs != Signs::ANY
            && !value.is_constant()
        {
            let case = self.relations();
            insert(
                lookups.record().cases.entry(case).or_default(),
                (value.clone(), signs),
            );
        }
    }

    /// Notes the equations and the whole symbols by which `value` has been rewritten.
    pub(super) fn note_rewriting(&self, value: &Scalar) {
        for symbol in self.lookups.iter().flat_map(|_| value.symbols()) {
            if let Some((_, indices)) = symbol.as_member() {
                let is_solved = |index: &&Scalar| self.solved.keys().any(|own| index.mentions(own));
                indices
                    .iter()
                    .filter(is_solved)
                    .for_each(|index| self.note_rewriting(index));
            }
            if let Some(solution) = self.solved.get(&symbol) {
                self.note_sign(&(Scalar::from(&symbol) - solution), Signs::ZERO);
            } else if let Some((value, signs)) = self.whole.get(&symbol).and_then(being_whole) {
                self.note_sign(&value, signs);
            }
        }
    }
}

/// Whether the sign of `value` can serve as a condition. A fresh symbol stands for a variable
/// that the result no longer has, as in the search for the roots of `exp(x) + a`.
fn is_plain_condition(value: &Scalar) -> bool {
    let is_fresh = |symbol: &Atom| {
        symbol
            .name()
            .is_some_and(|name| name.kind == NameKind::Fresh)
    };
    let above = value.numerator();
    (above.term_count() <= MOST_TERMS || is_linear(&above)) && !value.symbols().iter().any(is_fresh)
}

fn being_whole(symbol: &Atom) -> Option<Relation> {
    let floor = Function::Floor.apply(&[symbol.into()]).ok()?;
    Some((floor - Scalar::from(symbol), Signs::ZERO))
}

/// The symbols, and those that a chain of the relations ties to them.
fn linked(mut symbols: BTreeSet<Atom>, relations: &[Relation]) -> BTreeSet<Atom> {
    let mut groups: Vec<_> = relations.iter().map(|(value, _)| value.symbols()).collect();
    while let Some(place) = groups.iter().position(|group| !group.is_disjoint(&symbols)) {
        symbols.extend(groups.swap_remove(place));
    }
    symbols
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
