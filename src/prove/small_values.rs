//! Small whole values for bounds and indices, at which a claim can be written out and refuted.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Assumptions;
use crate::algebra::{Atom, Result, Scalar, Substitution};
use crate::expr::Expr;

const SMALL_VALUES: std::ops::RangeInclusive<i64> = 0..=4;
const MOST_INSTANCES: usize = 8;

impl Assumptions {
    /// Whether more is assumed of the symbol than that it is whole.
    pub(super) fn bounds(&self, symbol: &Atom) -> bool {
        let mut relations = self
            .conditions()
            .iter()
            .filter(|own| own.as_whole().is_none());
        relations.any(|condition| condition.depends_on(symbol))
    }

    /// Also that the symbols have these values.
    pub fn at(&self, values: &Substitution) -> Result<Self> {
        let equation =
            |(symbol, value): (&Atom, &Scalar)| Expr::equation(symbol.into(), value.into());
        self.with(&Expr::all(values.iter().map(equation).collect()))
    }

    /// A few sets of whole values for the symbols that the region allows, small ones first.
    pub fn small_values(&self, symbols: &BTreeSet<Atom>) -> Vec<Substitution> {
        const MOST_ON_GRID: usize = 4;
        let Some(region) = self.region.with_whole(symbols.iter().cloned()) else {
            return Vec::new();
        };
        let axes = symbols.iter().take(MOST_ON_GRID).map(|_| SMALL_VALUES);
        let grid = axes.multi_cartesian_product();
        let grid = grid.sorted_by_key(|point| point.iter().sum::<i64>());
        let grid = grid.map(|point| {
            let values = point.into_iter().cycle().map(Scalar::from);
            symbols.iter().cloned().zip(values).collect()
        });
        let mut random = fastrand::Rng::with_seed(7);
        let samples = [1, 2, 4, 8].map(|spread| region.sample(symbols, spread, &mut random));
        let is_allowed = |values: &Substitution| {
            let is_usual = |(symbol, value): (&Atom, &Scalar)| {
                value.is_whole_number() && (!value.looks_negative() || self.bounds(symbol))
            };
            region.pinned(values).is_some() && values.iter().all(is_usual)
        };
        let mut found = Vec::new();
        for values in grid.chain(samples.into_iter().flatten()) {
            if found.len() < MOST_INSTANCES * symbols.len()
                && !found.contains(&values)
                && is_allowed(&values)
            {
                found.push(values);
            }
        }
        found
    }
}
