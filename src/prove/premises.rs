//! The assumptions that bear on one claim, which a counterexample must meet.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::indices::{Ties, are_consistent};
use super::universal::{Universal, bearing_on, can_be_extended};
use super::values::truth_at;
use crate::algebra::{Atom, Region, Substitution};
use crate::expr::Expr;

#[derive(Default)]
pub struct Premises {
    conditions: Vec<Expr>,
    whole: Vec<Expr>,
    universals: Vec<Universal>,
}

impl Premises {
    /// Those of the conditions and whole formulas that bear on `symbols`, to which theirs are added.
    pub fn about<'a>(
        symbols: &mut BTreeSet<Atom>,
        stated: impl Iterator<Item = &'a Expr>,
        universals: &[Universal],
    ) -> Self {
        let all = stated
            .map(|premise| (premise, premise.symbols()))
            .collect_vec();
        let met = all.iter().flat_map(|(_, own)| own).chain(&*symbols);
        let ties = Ties::among(&met.cloned().collect());
        let mut rest = all
            .into_iter()
            .map(|(premise, own)| (premise, ties.completed(own)))
            .collect_vec();
        *symbols = ties.completed(std::mem::take(symbols));
        let mut relevant = Self {
            universals: universals.to_vec(),
            ..Self::default()
        };
        let next = |rest: &[(&Expr, BTreeSet<Atom>)], symbols: &BTreeSet<Atom>| {
            let linked = rest.iter().position(|(_, own)| ties.link(own, symbols));
            linked.or_else(|| {
                // `x[i + 1] == 2x[i]` ties `x[0]` to `x[100]`, though no instance has both.
                let mut chains = bearing_on(universals, symbols);
                chains.retain(|all| all.pattern.members.len() > 1);
                let is_chained = |symbol: &Atom| chains.iter().any(|all| all.covers(symbol));
                rest.iter().position(|(_, own)| own.iter().any(is_chained))
            })
        };
        while let Some(place) = next(&rest, symbols) {
            let (premise, own) = rest.remove(place);
            symbols.extend(own);
            let list = if premise.is_condition() {
                &mut relevant.conditions
            } else {
                &mut relevant.whole
            };
            list.push(premise.clone());
        }
        relevant
    }

    pub fn conditions(&self) -> &[Expr] {
        &self.conditions
    }

    /// The conditions that some part of `region` might break. A part can forget what is whole.
    pub fn beyond(&self, region: &Region) -> Vec<Expr> {
        let is_kept = |condition: &&Expr| {
            condition.may_be_undefined()
                || condition.traits().floor
                || !matches!(condition.truth(region), Ok(true))
        };
        self.conditions.iter().filter(is_kept).cloned().collect()
    }

    /// True only if the values provably meet them all.
    pub fn are_met(&self, values: &Substitution) -> bool {
        self.are_met_locally(values) && self.extend_to_families(values)
    }

    /// The costly half of [`are_met`](Self::are_met).
    pub fn extend_to_families(&self, values: &Substitution) -> bool {
        self.universals.is_empty() || can_be_extended(&self.universals, values)
    }

    /// Of the members that have values.
    pub fn are_met_locally(&self, values: &Substitution) -> bool {
        let is_whole = |formula: &Expr| truth_at(&formula.being_whole(), values) == Some(true);
        are_consistent(values)
            && self.whole.iter().all(is_whole)
            && self
                .conditions
                .iter()
                .all(|condition| truth_at(condition, values) == Some(true))
    }
}
