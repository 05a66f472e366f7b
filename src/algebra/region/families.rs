//! Relations that hold for every member of a family, stated afresh for the members that are met.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algebra::{Atom, AtomKind, Clause, Name, Region, Scalar, Signs, Substitution, UniPoly};
use crate::number::Rational;

/// The members between two that are met are brought in, up to this distance.
const LONGEST_GAP: i64 = 24;
const MOST_PLACES: usize = 400;
/// An instance of one law brings in members for the others, this many times over.
const MOST_ROUNDS: usize = 3;

impl Atom {
    /// The name of the family and the indices, if this is an indexed symbol.
    pub fn as_member(&self) -> Option<(&Name, &[Scalar])> {
        match self.kind() {
            AtomKind::Symbol { name, indices } if !indices.is_empty() => Some((name, indices)),
            _ => None,
        }
    }

    /// The same for a member of a family that a script can name, such as `h[i]`.
    pub fn as_user_member(&self) -> Option<(&str, &[Scalar])> {
        let (name, indices) = self.as_member()?;
        Some((name.as_user()?, indices))
    }

    pub fn is_in_family_of(&self, other: &Self) -> bool {
        let both = self.as_member().zip(other.as_member());
        both.is_some_and(|(a, b)| a.0 == b.0 && a.1.len() == b.1.len())
    }

    /// The clause under which two members of one family are not the same.
    pub fn differing_from(&self, other: &Self) -> Clause {
        let indices = self.parts().iter().zip(other.parts());
        indices.map(|(a, b)| (a - b, Signs::NON_ZERO)).collect()
    }

    /// Whether it is a member of one of the families with these letters, or a value of one.
    pub fn is_in_any_of(&self, families: &BTreeSet<String>) -> bool {
        self.as_member()
            .is_some_and(|(name, _)| families.contains(&*name.text))
    }
}

/// The running indices of a statement, and the members in which they occur.
#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    pub indices: Vec<Atom>,
    pub members: Vec<Atom>,
}

impl Pattern {
    /// Of a statement with these symbols.
    pub fn new(indices: Vec<Atom>, symbols: BTreeSet<Atom>) -> Self {
        let marker = Scalar::from(&Atom::auxiliary());
        let marked = indices.iter().map(|index| (index.clone(), marker.clone()));
        let marked = marked.collect();
        let runs = |symbol: &Atom| {
            symbol.as_member().is_some() && !matches!(symbol.substitute(&marked), Ok(None))
        };
        let members = symbols.into_iter().filter(runs).collect();
        Self { indices, members }
    }

    /// How often the statement has a member of this family.
    pub fn count_of(&self, member: &Atom) -> usize {
        let members = self.members.iter();
        members.filter(|own| own.is_in_family_of(member)).count()
    }

    /// The instances of some statements at `met`, and at the members that those bring in.
    pub fn instantiate<S, I>(
        statements: &[S],
        mut met: BTreeSet<Atom>,
        pattern: impl Fn(&S) -> &Self,
        instances: impl Fn(&S, &BTreeSet<Atom>) -> Vec<I>,
        symbols: impl Fn(&I) -> BTreeSet<Atom>,
    ) -> Vec<I> {
        let mut found = Vec::new();
        let mut pending = statements.iter().collect_vec();
        for _ in 0..statements.len().min(MOST_ROUNDS) {
            found.extend(pending.iter().flat_map(|own| instances(own, &met)));
            // A chain would only grow at its ends.
            pending.retain(|own| met.iter().all(|symbol| pattern(own).count_of(symbol) < 2));
            met.extend(found.iter().flat_map(&symbols));
        }
        found
    }

    /// Each index of the form `step i + offset`: its member, its position, the step and the offset.
    fn slots<'a>(&'a self, index: &Atom) -> Vec<(&'a Atom, usize, Scalar, Scalar)> {
        let mut slots = Vec::new();
        for member in &self.members {
            let written = member.as_member().map_or(&[][..], |parts| parts.1);
            for (position, formula) in written.iter().enumerate() {
                let Some(line) = UniPoly::of(formula, index).filter(|line| line.degree() == 1)
                else {
                    continue;
                };
                let offset = line.coefficient(0);
                let is_alone = !self.indices.iter().any(|other| offset.depends_on(other));
                if is_alone && line.leading().is_whole_number() {
                    slots.push((member, position, line.leading(), offset));
                }
            }
        }
        slots
    }

    /// Whether the statement is about all members, as one with `x[i]` and `x[i + 1]` is. One that
    /// picks some, by `x[2i]` or `x[i + 1/2]`, is about whole values of the index alone.
    pub fn reaches_every_member(&self, index: &Atom) -> bool {
        let slots = self.slots(index);
        slots
            .iter()
            .all(|(_, _, step, offset)| step.pow(2).is_one() && offset.constant_term().is_integer())
    }

    /// An index whose value cannot be read off any member.
    pub fn stray_index(&self) -> Option<&Atom> {
        self.indices
            .iter()
            .find(|index| self.slots(index).is_empty())
    }

    /// The values of `index` at which the statement speaks of a member in `met`.
    fn values_of(&self, index: &Atom, met: &BTreeSet<Atom>) -> Vec<Scalar> {
        let slots = self.slots(index);
        let is_about_all = self.reaches_every_member(index);
        let mut values = BTreeSet::new();
        for (member, position, step, offset) in &slots {
            let relatives = met.iter().filter(|other| other.is_in_family_of(member));
            for (_, indices) in relatives.filter_map(Atom::as_member) {
                let value = (&indices[*position] - offset) / step;
                // `x[2i]` says nothing of `x[1]`, nor of `x[j]`, and nor does `x[i + 1/2]`.
                let is_whole = value.is_polynomial()
                    && value.numerator().coefficients().all(Rational::is_integer);
                if is_whole || is_about_all {
                    values.insert(value);
                }
            }
        }
        if slots.iter().map(|slot| &slot.3).all_equal() {
            return values.into_iter().collect();
        }
        with_gaps_filled(values)
    }

    /// The values of the indices at which the statement bears on the symbols in `met`.
    pub fn places(&self, met: &BTreeSet<Atom>) -> Vec<Substitution> {
        let choices = self.indices.iter().map(|index| self.values_of(index, met));
        choices
            .multi_cartesian_product()
            .take(MOST_PLACES)
            .map(|values| self.indices.iter().cloned().zip(values).collect())
            .collect()
    }
}

/// With `i` and `i + 3` come `i + 1` and `i + 2`.
fn with_gaps_filled(values: BTreeSet<Scalar>) -> Vec<Scalar> {
    let mut classes = BTreeMap::<Scalar, BTreeSet<Scalar>>::new();
    for value in values {
        let shift = Scalar::from(Rational::from(value.constant_term().floor()));
        classes.entry(value - &shift).or_default().insert(shift);
    }
    let mut filled = Vec::new();
    for (base, shifts) in classes {
        filled.extend(shifts.iter().map(|shift| &base + shift));
        for (low, high) in shifts.iter().tuple_windows() {
            let gap = (high - low).as_integer().filter(|&gap| gap <= LONGEST_GAP);
            filled.extend((1..gap.unwrap_or(0)).map(|k| &base + low + Scalar::from(k)));
        }
    }
    filled
}

/// `value` has one of `signs`, for all values of the pattern's indices.
#[derive(Debug, Clone)]
pub struct Law {
    pub pattern: Pattern,
    pub value: Scalar,
    pub signs: Signs,
}

impl Law {
    pub fn speaks_of(&self, symbol: &Atom) -> bool {
        let Pattern { indices, members } = &self.pattern;
        members.iter().any(|member| member.is_in_family_of(symbol))
            || !indices.contains(symbol) && self.value.depends_on(symbol)
    }

    fn instances(&self, met: &BTreeSet<Atom>) -> Vec<(Scalar, Signs)> {
        let places = self.pattern.places(met);
        let values = places.iter().flat_map(|place| self.value.substitute(place));
        values.map(|value| (value, self.signs)).collect()
    }

    /// A member, and the signs of `x[i + 1] - x[i]`, if the law says that a family is monotone.
    fn as_monotone(&self) -> Option<(&Atom, Signs)> {
        let ([first, second], [index]) = (&self.pattern.members[..], &self.pattern.indices[..])
        else {
            return None;
        };
        let ((_, [from]), (_, [to])) = (first.as_member()?, second.as_member()?) else {
            return None;
        };
        let step = to - from;
        let is_next = step.pow(2).is_one() && (from - Scalar::from(index)).is_whole_number();
        let rise = (Scalar::from(second) - Scalar::from(first)) * step;
        let is_step = is_next && first.is_in_family_of(second) && self.signs != Signs::NON_ZERO;
        let scale = is_step.then(|| &self.value / rise)?;
        Some((first, self.signs * scale.as_number()?.sign().into()))
    }
}

impl Region {
    /// The order of those members of monotone families that no short chain of instances joins.
    pub fn distant_orders(&self, laws: &[Law], met: &BTreeSet<Atom>) -> Vec<(Scalar, Signs)> {
        let mut orders = Vec::new();
        for (member, rise) in laws.iter().filter_map(Law::as_monotone) {
            let relatives = met.iter().filter(|other| other.is_in_family_of(member));
            let indexed = relatives.filter_map(|other| Some((other, &other.as_member()?.1[0])));
            for [(first, from), (second, to)] in indexed.array_combinations() {
                let distance = to - from;
                let is_near = distance
                    .as_integer()
                    .is_some_and(|steps| steps.abs() <= LONGEST_GAP);
                if !is_near && self.is_whole(&distance) {
                    let gap = Scalar::from(second) - Scalar::from(first);
                    orders.push((gap, rise * self.signs(&distance)));
                }
            }
        }
        orders.retain(|order| order.1 != Signs::ANY);
        orders
    }

    pub fn without_laws(&self) -> Self {
        Self {
            laws: Vec::new(),
            ..self.clone()
        }
    }

    /// A region without laws, which has their instances at `symbols` and at its own.
    pub fn around(&self, mut symbols: BTreeSet<Atom>) -> Self {
        let own = self.constraints.iter().map(|constraint| &constraint.0);
        symbols.extend(own.chain(self.solved.values()).flat_map(Scalar::symbols));
        symbols.extend(self.solved.keys().cloned());
        let plain = self.unnoted().without_laws();
        let mut relations = plain.distant_orders(&self.laws, &symbols);
        relations.extend(Pattern::instantiate(
            &self.laws,
            symbols,
            |law| &law.pattern,
            Law::instances,
            |relation| relation.0.symbols(),
        ));
        let mut seen = Vec::new();
        let mut region = plain.clone();
        for relation in &relations {
            if seen.contains(&relation) {
                continue;
            }
            seen.push(relation);
            match region.with(&relation.0, relation.1) {
                Some(part) => region = part,
                // Nothing may follow from a contradiction.
                None => return self.without_laws(),
            }
        }
        self.with_instances_noted(region)
    }
}
