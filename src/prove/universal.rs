//! `assume ... for all i`: its instances, and whether a counterexample can obey all the others too.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::values::{bindings, truth_at};
use super::{Assumptions, search};
use crate::algebra::{Atom, Error, Pattern, Region, Result, Scalar, Signs, Substitution};
use crate::effort;
use crate::expr::{Expr, Head};

/// Steps for proving that one choice of whole families obeys the assumptions.
const MODEL_BUDGET: u64 = 1_000_000;
/// Indices that a counterexample leaves open are set this far apart.
const INDEX_SPACING: i64 = 100;
/// Beyond its ends a bounded line moves by less than its slope over this.
const FLATTENING: i64 = 1000;

/// A condition that holds for all values of some indices.
#[derive(Clone, PartialEq)]
pub struct Universal {
    pub condition: Expr,
    pub pattern: Pattern,
}

impl Universal {
    pub fn new(indices: Vec<Atom>, condition: Expr) -> Result<Self> {
        let pattern = Pattern::new(indices, condition.symbols());
        if let Some(index) = pattern.stray_index() {
            let message = "`for all` is for the members of a family, and no index in this condition is {} plus a fixed offset";
            return Err(Error::invalid(message).with([&index.into()]));
        }
        Ok(Self { condition, pattern })
    }

    /// Its symbols that do not run with the indices.
    pub fn parameters(&self) -> BTreeSet<Atom> {
        let Pattern { indices, members } = &self.pattern;
        let mut symbols = self.condition.symbols();
        symbols.retain(|symbol| !indices.contains(symbol) && !members.contains(symbol));
        symbols
    }

    /// Whether the symbol is in one of its families. A function and its derivatives count as one.
    pub fn covers(&self, symbol: &Atom) -> bool {
        let function = |atom: &Atom| atom.as_applied().map(|value| value.name.to_owned());
        let is_related = |member: &Atom| {
            member.is_in_family_of(symbol)
                || function(member).is_some_and(|name| Some(name) == function(symbol))
        };
        self.pattern.members.iter().any(is_related)
    }

    pub fn speaks_of(&self, symbol: &Atom) -> bool {
        self.covers(symbol)
            || !self.pattern.indices.contains(symbol) && self.condition.mentions(symbol)
    }

    /// The condition at the indices that bear on `met`.
    pub fn instances(&self, met: &BTreeSet<Atom>) -> Vec<Expr> {
        let mut places = self.pattern.places(met);
        // `0 < h[i] < c` says something of c, though no member is met.
        if places.is_empty() && !self.parameters().is_disjoint(met) {
            let indices = self.pattern.indices.iter();
            places.push(indices.map(|index| (index.clone(), Scalar::ONE)).collect());
        }
        // `x[i] == i h` shows its slope only at two members.
        if self.varies() {
            let next = |(index, value): (Atom, Scalar)| (index, value + Scalar::ONE);
            let following = places.clone().into_iter();
            places.extend(following.map(|place| place.into_iter().map(next).collect()));
        }
        let instance = |place| self.condition.substitute(&bindings(place));
        places.iter().flat_map(instance).collect()
    }

    /// The conditions on the indices under which its instances at `met` say something.
    pub fn needs_at(&self, met: &BTreeSet<Atom>) -> Vec<Expr> {
        let Pattern { indices, members } = &self.pattern;
        let mut needs = self.condition.domain_conditions(&Region::default());
        needs.retain(|need| {
            indices.iter().any(|index| need.depends_on(index))
                && !members.iter().any(|member| need.depends_on(member))
        });
        let picking = indices
            .iter()
            .filter(|index| !self.pattern.reaches_every_member(index));
        needs.extend(picking.map(|index| Expr::from(index).being_whole()));
        let at_places = |need: &Expr| {
            let places = self.pattern.places(met).into_iter();
            places
                .flat_map(|place| need.substitute(&bindings(&place)))
                .collect_vec()
        };
        needs.iter().flat_map(at_places).collect()
    }

    /// Whether an index occurs in it as a number too.
    fn varies(&self) -> bool {
        let mut indices = self.pattern.indices.iter();
        indices.any(|index| self.condition.depends_on(index))
    }

    /// Whether some values of the members may leave it undefined, as with `sqrt(h[i])`.
    fn has_partial_members(&self) -> bool {
        let mut found = false;
        self.condition.walk(&mut |node| {
            let mut members = self.pattern.members.iter();
            found |= matches!(node.head(), Head::Power | Head::Call(_) | Head::Piecewise)
                && node.may_be_undefined()
                && members.any(|member| node.depends_on(member));
            !found
        });
        found
    }

    /// Whether it ties members of this family to each other, or to their indices.
    pub fn chains(&self, member: &Atom) -> bool {
        let count = self.pattern.count_of(member);
        count > 1 || count == 1 && self.varies()
    }
}

/// The universals that speak of `symbols`, or of the families and parameters of another that does.
pub fn bearing_on<'a, 's>(
    universals: &'a [Universal],
    symbols: impl IntoIterator<Item = &'s Atom>,
) -> Vec<&'a Universal> {
    if universals.is_empty() {
        return Vec::new();
    }
    let mut met: BTreeSet<_> = symbols.into_iter().cloned().collect();
    loop {
        let is_met = |all: &&Universal| met.iter().any(|symbol| all.speaks_of(symbol));
        let found = universals.iter().filter(is_met).collect_vec();
        let known = met.len();
        for all in &found {
            met.extend(all.pattern.members.iter().cloned());
            met.extend(all.parameters());
        }
        if met.len() == known {
            return found;
        }
    }
}

/// The members of one family that have values, by their indices.
type Table = BTreeMap<Vec<Scalar>, Scalar>;

/// The table, and `rest` at every other index.
fn stepped(table: &Table, at: &[Scalar], rest: &Scalar) -> Expr {
    let mut operands = Vec::new();
    for (indices, value) in table.iter().filter(|entry| entry.1 != rest) {
        let equations = at.iter().zip(indices);
        let equations = equations.map(|(index, own)| Expr::equation(index.into(), own.into()));
        operands.extend([Expr::all(equations.collect()), value.into()]);
    }
    operands.push(rest.into());
    cases(operands)
}

/// The broken line through the table. At both ends it runs on straight, or else flattens out.
fn joined(table: &Table, at: &Scalar, is_bounded: bool) -> Option<Expr> {
    let points = table.iter().map(|(indices, value)| (&indices[0], value));
    let points = points.collect_vec();
    let slopes = points.iter().tuple_windows();
    let slopes = slopes.map(|(a, b)| (b.1 - a.1) / (b.0 - a.0)).collect_vec();
    // A distance d from the end counts as d/(1 + |d|), scaled down.
    let tail = |(end, value): (&Scalar, &Scalar), slope: &Scalar, side: i64| {
        let run = at - end;
        let damping = match is_bounded {
            true => (Scalar::ONE + &run * Scalar::from(side)) * Scalar::from(FLATTENING),
            false => Scalar::ONE,
        };
        value + slope * run / damping
    };
    let left = tail(*points.first()?, slopes.first()?, -1);
    let right = tail(*points.last()?, slopes.last()?, 1);
    let inner = points.iter().zip(&slopes);
    let inner = inner.map(|((start, value), slope)| *value + slope * (at - *start));
    let mut operands = Vec::new();
    for (piece, (end, _)) in std::iter::once(left).chain(inner).zip(&points) {
        let is_before = Expr::relation(at.into(), Signs::NEGATIVE, (*end).into());
        operands.extend([is_before, (&piece).into()]);
    }
    operands.push((&right).into());
    Some(cases(operands))
}

fn cases(mut operands: Vec<Expr>) -> Expr {
    match operands.len() {
        1 => operands.swap_remove(0),
        _ => Expr::raw(Head::Piecewise, operands),
    }
}

/// What the members without values are taken to be.
#[derive(Clone, Copy, PartialEq)]
enum Filling {
    /// Like the first that has one.
    Repeated,
    /// The same, but a family whose members are tied to each other is a broken line.
    Lines,
    /// As `Lines`, but its ends flatten out, so that it can be monotone and bounded.
    BoundedLines,
    Ones,
}

/// Whole families that take the values of a counterexample.
struct Model<'a> {
    universals: &'a [&'a Universal],
    /// With numbers for all symbols in the indices.
    values: &'a Substitution,
    filling: Filling,
}

impl Model<'_> {
    /// `None` unless the indices are whole, and equal ones have equal values.
    fn table(&self, member: &Atom) -> Option<Table> {
        let mut table = Table::new();
        for (symbol, value) in self.values {
            if !symbol.is_in_family_of(member) {
                continue;
            }
            let indices = symbol.as_member()?.1.iter().map(|index| {
                let index = index.substitute(self.values).ok()?;
                index.is_whole_number().then_some(index)
            });
            let earlier = table.insert(indices.collect::<Option<_>>()?, value.clone());
            if earlier.is_some_and(|earlier| earlier != *value) {
                return None;
            }
        }
        Some(table)
    }

    /// The condition as a claim about its indices alone.
    fn claim(&self, universal: &Universal) -> Option<Expr> {
        let mut fixed = self.values.clone();
        fixed.retain(|symbol, _| {
            !universal.pattern.indices.contains(symbol)
                && !universal.pattern.members.contains(symbol)
        });
        let mut formulas = bindings(&fixed);
        // Inside an index, a member may run with the indices, so only plain symbols are replaced.
        fixed.retain(|symbol, _| symbol.as_member().is_none());
        for member in &universal.pattern.members {
            let table = self.table(member)?;
            let indices = member.as_member()?.1.iter();
            let indices: Vec<_> = indices.map(|i| i.substitute(&fixed)).try_collect().ok()?;
            let is_chained = self.universals.iter().any(|all| all.chains(member));
            let formula = match (self.filling, &indices[..]) {
                (Filling::Lines, [index]) if is_chained => joined(&table, index, false)?,
                (Filling::BoundedLines, [index]) if is_chained => joined(&table, index, true)?,
                (Filling::Ones, _) => stepped(&table, &indices, &Scalar::ONE),
                _ => stepped(&table, &indices, table.values().next()?),
            };
            formulas.insert(member.clone(), formula);
        }
        universal.condition.substitute(&formulas).ok()
    }

    /// Whether the claim is false at an index near those that have values: a cheap screen.
    fn breaks_nearby(&self, claim: &Expr, pattern: &Pattern) -> bool {
        let numbered = |symbol: &Atom| {
            let moved = symbol
                .as_member()?
                .1
                .iter()
                .map(|i| i.substitute(self.values));
            Some(Atom::named(
                symbol.name()?.clone(),
                moved.try_collect().ok()?,
            ))
        };
        let places = pattern.places(&self.values.keys().filter_map(numbered).collect());
        let mut truths = places.iter().map(|place| truth_at(claim, place));
        truths.contains(&Some(false))
    }

    fn obeys(&self, universal: &Universal) -> bool {
        let indices = universal.pattern.indices.iter().map(Expr::from);
        let whole = Assumptions::default().with_whole(&indices.collect_vec());
        let proves = match universal.has_partial_members() {
            true => search::proves_everywhere,
            false => search::proves,
        };
        self.claim(universal).is_some_and(|claim| {
            !self.breaks_nearby(&claim, &universal.pattern)
                && matches!(proves(&claim, &whole), Ok(true))
        })
    }
}

/// The values, with each of a few choices for the symbols that occur only in indices.
fn with_open_indices(values: &Substitution) -> Vec<Substitution> {
    let indices = values.keys().filter_map(Atom::as_member).flat_map(|m| m.1);
    let mut open: BTreeSet<_> = indices.flat_map(Scalar::symbols).collect();
    open.retain(|symbol| !values.contains_key(symbol));
    let ascending = open.iter().collect_vec();
    let descending = open.iter().rev().collect_vec();
    let choices = [ascending, descending].into_iter().dedup();
    let completed = |(order, sign): (Vec<&Atom>, i64)| {
        let numbers = (1..).map(|k: i64| Scalar::from(sign * k * INDEX_SPACING));
        let mut values = values.clone();
        values.extend(order.into_iter().cloned().zip(numbers));
        values
    };
    let choices = choices.cartesian_product([1, -1]);
    choices.map(completed).dedup().collect()
}

/// True only with proof: the members that have no value can be given such that all `universals`
/// hold. The instances alone do not show it: they do not tie `x[0]` to `x[n]`.
pub fn can_be_extended(universals: &[Universal], values: &Substitution) -> bool {
    let completions = with_open_indices(values);
    let universals = bearing_on(universals, completions.iter().flat_map(Substitution::keys));
    // What holds of a function everywhere binds its derivatives too, which no model here shows.
    let mut members = universals.iter().flat_map(|all| &all.pattern.members);
    if members.any(|member| member.as_applied().is_some()) {
        return false;
    }
    let fillings = [
        Filling::Repeated,
        Filling::Lines,
        Filling::BoundedLines,
        Filling::Ones,
    ];
    let mut choices = completions.iter().cartesian_product(fillings);
    universals.is_empty()
        || choices.any(|(values, filling)| {
            let model = Model {
                universals: &universals,
                values,
                filling,
            };
            let obeys_all = || universals.iter().all(|universal| model.obeys(universal));
            effort::within(MODEL_BUDGET, obeys_all) == Ok(true)
        })
}
