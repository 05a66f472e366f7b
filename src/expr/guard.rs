//! The conditions under which a value is right.
//!
//! `degree(a*x^2 + x)` is 2 only for `a != 0`. Such a value is stored and passed on together with
//! its [`Guard`], and a substitution reaches both. Whoever shows it or proves something about it
//! must state the conditions that are left.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Atom, Clause, NameKind, Region, Result, Scalar, Signs};
use crate::expr::{Bindings, Expr, Head};

/// Why a value needs a condition.
#[derive(Debug, Clone, PartialEq)]
pub enum Reason {
    /// The closed form of a sum or product needs whole bounds with `high >= low - 1`.
    SumRange,
    /// It is the answer for general values of the symbols. Special ones may have another.
    GeneralValues,
    /// The same for an integral. A claim about one is about its special values too.
    Integral,
    /// The list would be shorter otherwise, but each of its items is right in any case.
    ListLength,
    /// Special values would give a shorter way to write the same function, such as one with fewer
    /// knots. The longer one stays right, so only a claim about the call itself has this condition.
    Form,
    /// An operand would divide by zero, as `sin(a*x)/(a*x)` does at a = 0. The result may be
    /// extended to such values, but no counterexample to a claim about the call lies there.
    Pole,
    /// An operand would have no value on a whole stretch, as `sqrt(a)^2` has none for a < 0.
    Gap,
    /// The formula of a derivative would have no value, though the derivative may exist, as that of
    /// `cbrt(a + x^3)` does at a = x = 0. A claim has this condition once it no longer shows the pole.
    Singular,
    /// It was worked out under an assumption, which a later substitution may break.
    Assumed,
    /// There would be no value at all, as a singular matrix has no inverse.
    Existence,
    /// It has members of this recurrence, which has since been defined anew.
    Superseded(Arc<str>),
}

/// One condition of a value.
#[derive(Debug, Clone, PartialEq)]
pub struct Proviso {
    pub condition: Expr,
    pub reason: Reason,
    /// Whether a note has told the user of it, in an earlier statement.
    pub is_told: bool,
}

impl Proviso {
    /// Whether the value stays usable where this is broken, so that only a claim about the call has it.
    pub fn is_only_for_claims(&self) -> bool {
        matches!(self.reason, Reason::Form | Reason::Pole)
    }

    /// Whether it only concerns where there is a value, or how that is written. No note names such a
    /// condition, and it does not restrict a search or a bound variable.
    pub fn is_tacit(&self) -> bool {
        self.is_only_for_claims() || matches!(self.reason, Reason::Gap | Reason::Singular)
    }

    /// The condition, with the variable of a search as the user's symbol of that name.
    pub fn on_user_symbols(&self) -> Result<Expr> {
        let symbols = self.condition.symbols().into_iter().filter(is_searched);
        let named = |symbol: Atom| (symbol.clone(), (&symbol.of_kind(NameKind::User)).into());
        self.condition.substitute(&symbols.map(named).collect())
    }

    /// Whether it restricts the variable of a search, as in "the roots among the whole n >= 0".
    pub fn restricts_search(&self) -> bool {
        self.condition.symbols().iter().any(is_searched)
    }
}

fn is_searched(symbol: &Atom) -> bool {
    symbol
        .name()
        .is_some_and(|name| name.kind == NameKind::Bound)
}

/// The provisos of one value, all of which must be met.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Guard(Vec<Proviso>);

impl Guard {
    /// The conditions that a computation for general values has needed.
    pub fn of_clauses(clauses: Vec<Clause>, reason: &Reason) -> Self {
        let mut guard = Self::default();
        for clause in clauses.into_iter().sorted_by_key(Vec::len) {
            let relations = clause
                .iter()
                .map(|(value, signs)| Expr::from_sign(value, *signs));
            guard.require(Expr::any(relations.unique().collect()), reason);
        }
        guard
    }

    /// The conditions for the closed form of a sum from `low` to `high`.
    pub fn of_range(low: &Scalar, high: &Scalar) -> Self {
        let mut guard = Self::default();
        for bound in [low, high] {
            guard.require(Expr::from(bound).being_whole(), &Reason::SumRange);
        }
        let count = high - low + Scalar::ONE;
        if count.is_constant() {
            guard.require(Expr::from(&count).being_whole(), &Reason::SumRange);
        }
        guard.require(
            Expr::from_sign(&count, Signs::NON_NEGATIVE),
            &Reason::SumRange,
        );
        guard
    }

    pub fn provisos(&self) -> &[Proviso] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn mentions(&self, symbol: &Atom) -> bool {
        self.0
            .iter()
            .any(|proviso| proviso.condition.mentions(symbol))
    }

    /// A proviso that is false as it stands.
    pub fn broken(&self) -> Option<&Proviso> {
        self.0
            .iter()
            .find(|proviso| *proviso.condition.head() == Head::Truth(false))
    }

    pub fn symbols(&self) -> BTreeSet<Atom> {
        self.0
            .iter()
            .flat_map(|proviso| proviso.condition.symbols())
            .collect()
    }

    /// Adds a condition, unless it is true as it stands.
    pub fn require(&mut self, condition: Expr, reason: &Reason) {
        let condition = tidied(condition);
        if *condition.head() != Head::Truth(true) {
            self.extend([Proviso {
                condition,
                reason: reason.clone(),
                is_told: false,
            }]);
        }
    }

    /// Takes out the provisos that pass the test.
    pub fn take(&mut self, mut test: impl FnMut(&Proviso) -> bool) -> Self {
        Self(self.0.extract_if(.., |proviso| test(proviso)).collect())
    }

    /// The guard of the value after this substitution, or else the proviso that it breaks.
    pub fn substitute(&self, bindings: &Bindings) -> std::result::Result<Self, Proviso> {
        let mut guard = Self::default();
        for proviso in &self.0 {
            match proviso
                .condition
                .substitute(bindings)
                .and_then(Expr::settled)
            {
                Ok(same) if same == proviso.condition => guard.extend([proviso.clone()]),
                Ok(moved) if *tidied(moved.clone()).head() != Head::Truth(false) => {
                    guard.require(moved, &proviso.reason)
                }
                _ if proviso.is_only_for_claims() => {}
                // The condition of `sqrt(1/a)` has a pole, which may be filled like any other.
                Err(_) if proviso.reason == Reason::Gap => {}
                _ => return Err(proviso.clone()),
            }
        }
        Ok(guard)
    }

    /// The guard of a part that is not used where one of the `exemptions` is true, such as a branch.
    /// A bound stays whole even there, since a prover can use that only as a plain fact.
    pub fn except_where(self, exemptions: &[Expr]) -> Self {
        let mut guard = Self::default();
        for proviso in self {
            if exemptions.is_empty() || proviso.condition.as_whole().is_some() {
                guard.extend([proviso]);
            } else {
                let condition = Expr::any(
                    exemptions
                        .iter()
                        .cloned()
                        .chain([proviso.condition])
                        .unique()
                        .collect(),
                );
                guard.extend([Proviso {
                    condition: without_false_alternatives(condition),
                    ..proviso
                }]);
            }
        }
        guard
    }

    /// The same conditions, which no note need repeat.
    pub fn told(mut self) -> Self {
        self.0.iter_mut().for_each(|proviso| proviso.is_told = true);
        self
    }
}

/// A condition in a standard form, so that equal ones are seen to be equal: `n >= -1` for
/// `n + 1 >= 0`, and "n is whole" for "n + 1 is whole".
fn tidied(condition: Expr) -> Expr {
    let standard = || -> Result<Expr> {
        if let Some(formula) = condition.as_whole() {
            let symbol = formula.formula()?.whole_symbol();
            return symbol
                .map_or(condition.clone(), |symbol| {
                    Expr::from(&symbol).being_whole()
                })
                .settled();
        }
        match condition.as_relation()? {
            Some((gap, signs)) if !condition.may_be_undefined() => {
                Expr::from_sign(&gap, signs).settled()
            }
            _ => condition.clone().settled(),
        }
    };
    without_false_alternatives(standard().unwrap_or(condition))
}

/// A disjunction without its parts that are false as they stand.
fn without_false_alternatives(condition: Expr) -> Expr {
    let is_false =
        |way: &Expr| way.is_constant() && matches!(way.truth(&Region::default()), Ok(false));
    match condition.head() {
        Head::Or => Expr::any(
            condition
                .operands()
                .iter()
                .filter(|way| !is_false(way))
                .cloned()
                .collect(),
        ),
        _ => condition,
    }
}

impl Expr {
    /// `left - right` and its signs, if this is one relation without cases.
    pub fn as_relation(&self) -> Result<Option<(Scalar, Signs)>> {
        let link = self
            .links()
            .exactly_one()
            .ok()
            .filter(|_| !self.traits().cases);
        link.map(|(left, signs, right)| Ok((left.formula()? - right.formula()?, signs)))
            .transpose()
    }
}

/// The same conjunction with fewer conditions. Two relations on one value become one, and of two on
/// values that differ by a number, the weaker is dropped.
pub fn fewest(conditions: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
    let relation = |condition: &Expr| {
        condition
            .as_relation()
            .ok()
            .flatten()
            .filter(|_| condition.as_whole().is_none())
    };
    let implies = |(strong, has): &(Scalar, Signs), (weak, needs): &(Scalar, Signs)| {
        let gap = weak - strong;
        gap.as_number().is_some() && (*has + Region::default().signs(&gap)).is_within(*needs)
    };
    let mut kept: Vec<(Expr, Option<(Scalar, Signs)>)> = Vec::new();
    for condition in conditions.into_iter().unique() {
        let Some(mut new) = relation(&condition) else {
            kept.push((condition, None));
            continue;
        };
        let earlier = || kept.iter().filter_map(|entry| entry.1.as_ref());
        if earlier().any(|old| implies(old, &new)) {
            continue;
        }
        let same = earlier().find(|old| old.0 == new.0).map(|old| old.1);
        new.1 = same.map_or(new.1, |signs| signs & new.1);
        kept.retain(|entry| !entry.1.as_ref().is_some_and(|old| implies(&new, old)));
        let condition = match same {
            None => condition,
            Some(_) if new.1 == Signs::NONE => false.into(),
            Some(_) => Expr::from_sign(&new.0, new.1),
        };
        kept.push((condition, Some(new)));
    }
    // A disjunction is weaker than a condition whose every alternative implies one of its own.
    let entails = |strong: &Expr, weak: &Expr| {
        let follows = |from: &Expr, to: &Expr| {
            from == to
                || relation(from)
                    .zip(relation(to))
                    .is_some_and(|(from, to)| implies(&from, &to) || is_same_inequation(&from, &to))
        };
        let mut alternatives = strong.spread(&Head::Or).iter();
        *weak.head() == Head::Or
            && alternatives.all(|from| weak.operands().iter().any(|to| follows(from, to)))
    };
    let mut strongest: Vec<Expr> = Vec::new();
    for (condition, _) in kept {
        if !strongest.iter().any(|old| entails(old, &condition)) {
            strongest.retain(|old| !entails(&condition, old));
            strongest.push(condition);
        }
    }
    strongest
}

/// Whether both say that one value is not zero, as `a != 0` and `2a != 0` do.
fn is_same_inequation(first: &(Scalar, Signs), second: &(Scalar, Signs)) -> bool {
    let [first, second] =
        [first, second].map(|(value, signs)| (value.numerator().primitive(), *signs));
    first == second && first.1 == Signs::NON_ZERO
}

impl Extend<Proviso> for Guard {
    fn extend<I: IntoIterator<Item = Proviso>>(&mut self, provisos: I) {
        for new in provisos {
            let is_same =
                |old: &Proviso| old.condition == new.condition && old.reason == new.reason;
            if !self.0.iter().any(is_same) {
                self.0.push(new);
            }
        }
    }
}

impl IntoIterator for Guard {
    type Item = Proviso;
    type IntoIter = std::vec::IntoIter<Proviso>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// A value with the conditions under which it is right.
#[derive(Debug, Clone)]
pub struct Guarded<T> {
    value: T,
    guard: Guard,
}

impl<T> Guarded<T> {
    pub fn new(value: T, guard: Guard) -> Self {
        Self { value, guard }
    }

    pub fn guard(&self) -> &Guard {
        &self.guard
    }

    /// For a question that the conditions do not bear on, such as what kind of value it is.
    pub fn ignoring_guard(&self) -> &T {
        &self.value
    }

    /// The value, for a result that takes its conditions over into `guard`.
    pub fn open(self, guard: &mut Guard) -> T {
        guard.extend(self.guard);
        self.value
    }

    pub fn into_parts(self) -> (T, Guard) {
        (self.value, self.guard)
    }

    pub fn guard_mut(&mut self) -> &mut Guard {
        &mut self.guard
    }
}

/// A value that needs no condition.
impl<T> From<T> for Guarded<T> {
    fn from(value: T) -> Self {
        Self::new(value, Guard::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::print;

    fn n() -> Atom {
        Atom::symbol("n")
    }

    fn shown(guard: Guard) -> String {
        print::conditions(&fewest(guard.into_iter().map(|proviso| proviso.condition)))
    }

    #[test]
    fn a_substitution_moves_meets_or_breaks_a_guard() {
        let guard = Guard::of_range(&Scalar::ONE, &(&n()).into());
        let at = |value: Expr| guard.substitute(&Bindings::from([(n(), value)]));
        let m = Expr::from(&Atom::symbol("m"));
        assert_eq!(shown(at(m + Expr::from(2)).unwrap()), "whole m >= -2");
        assert!(at(3.into()).unwrap().is_empty());
        assert!(at((-1).into()).is_err());
        assert!(at((&Scalar::ratio(1, 2)).into()).is_err());
    }

    #[test]
    fn the_strongest_of_parallel_conditions_is_kept() {
        let mut guard = Guard::default();
        for low in [1i64, 3, 2] {
            guard.extend(Guard::of_range(&low.into(), &(&n()).into()));
        }
        assert_eq!(shown(guard), "whole n >= 2");
        let sides = [Signs::NON_POSITIVE, Signs::NON_NEGATIVE];
        let clauses = sides.map(|signs| vec![(Scalar::from(&n()), signs)]);
        assert_eq!(
            shown(Guard::of_clauses(clauses.into(), &Reason::GeneralValues)),
            "n == 0"
        );
    }
}
