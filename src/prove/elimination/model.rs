//! A random solution, modulo a prime, of polynomial equations that are linear in enough of their
//! symbols. It only screens: what vanishes there probably follows, and the order in which the
//! equations were solved is the plan for an exact proof.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::effort;
use crate::number::modular::Prime;

pub const PRIME: Prime = Prime::LARGE;
const P: u64 = PRIME.0;

/// A coefficient, and powers of numbered symbols.
pub type Term = (u64, Vec<(usize, u32)>);

pub struct Image {
    pub terms: Vec<Term>,
    /// The symbols that it can be solved for, best first.
    pub pivots: Vec<usize>,
    pub symbols: BTreeSet<usize>,
    /// The symbol that it defines.
    pub subject: Option<usize>,
}

/// What is known of a numbered symbol.
#[derive(Clone, Copy)]
pub struct Symbol {
    /// The same for the members of one family.
    pub family: usize,
    /// Whether it has the same value in every model.
    pub is_fixed: bool,
}

pub struct Model {
    seed: u64,
    values: BTreeMap<usize, u64>,
    /// Each equation that was used, with the symbol that it gave.
    pub order: Vec<(usize, usize)>,
}

struct Solver<'a> {
    model: Model,
    images: &'a [Image],
    symbols: &'a [Symbol],
    /// Whether defined symbols, such as λ = h/(h + k), are rather coefficients than unknowns.
    spares_subjects: bool,
}

impl Model {
    /// Of the `chosen` equations, where they agree; otherwise the earlier ones count.
    pub fn solving(images: &[Image], chosen: &[usize], symbols: &[Symbol], seed: u64) -> Self {
        let attempt = |spares_subjects| {
            let model = Self {
                seed,
                values: BTreeMap::new(),
                order: Vec::new(),
            };
            let mut solver = Solver {
                model,
                images,
                symbols,
                spares_subjects,
            };
            solver.solve(chosen.to_vec());
            let is_broken =
                |place: &&usize| solver.model.of_terms(&images[**place].terms, symbols) != 0;
            (chosen.iter().filter(is_broken).count(), solver.model)
        };
        match attempt(true) {
            (0, model) => model,
            first => std::cmp::min_by_key(first, attempt(false), |attempted| attempted.0).1,
        }
    }

    fn of_symbol(&self, symbol: usize, symbols: &[Symbol]) -> u64 {
        let seed = if symbols[symbol].is_fixed {
            0
        } else {
            self.seed
        };
        let random = || fastrand::Rng::with_seed(seed << 32 | symbol as u64).u64(2..P);
        self.values.get(&symbol).copied().unwrap_or_else(random)
    }

    fn of_powers<'t>(
        &self,
        coefficient: u64,
        powers: impl Iterator<Item = &'t (usize, u32)>,
        symbols: &[Symbol],
    ) -> u64 {
        powers.fold(coefficient, |product, &(symbol, exponent)| {
            product * PRIME.pow(self.of_symbol(symbol, symbols), exponent.into()) % P
        })
    }

    pub fn of_terms(&self, terms: &[Term], symbols: &[Symbol]) -> u64 {
        effort::spend(terms.len());
        let values = terms
            .iter()
            .map(|(coefficient, powers)| self.of_powers(*coefficient, powers.iter(), symbols));
        values.fold(0, |sum, value| (sum + value) % P)
    }
}

/// Coefficients by unknown; that of `None` is the constant term.
type Row = BTreeMap<Option<usize>, u64>;

impl Solver<'_> {
    fn is_open(&self, symbol: usize) -> bool {
        !self.symbols[symbol].is_fixed && !self.model.values.contains_key(&symbol)
    }

    /// The equation as a linear one in the unknowns. Its other symbols keep their values from here on.
    fn row(&mut self, place: usize, is_unknown: impl Fn(usize) -> bool) -> Row {
        let image = &self.images[place];
        for &symbol in image.symbols.iter().filter(|&&symbol| !is_unknown(symbol)) {
            let value = self.model.of_symbol(symbol, self.symbols);
            self.model.values.insert(symbol, value);
        }
        effort::spend(image.terms.len());
        let mut row = Row::new();
        for (coefficient, powers) in &image.terms {
            let unknown = powers
                .iter()
                .map(|power| power.0)
                .find(|&symbol| is_unknown(symbol));
            let others = powers.iter().filter(|power| Some(power.0) != unknown);
            let entry = row.entry(unknown).or_default();
            *entry = (*entry + self.model.of_powers(*coefficient, others, self.symbols)) % P;
        }
        row.retain(|_, value| *value != 0);
        row
    }

    /// Gaussian elimination; an equation that contradicts those before it is left out.
    fn eliminate(&mut self, equations: &[usize], unknowns: &BTreeSet<usize>) {
        let mut solved: Vec<(usize, Row)> = Vec::new();
        for &place in equations {
            let mut row = self.row(place, |symbol| unknowns.contains(&symbol));
            for (pivot, earlier) in &solved {
                let Some(factor) = row.get(&Some(*pivot)).copied() else {
                    continue;
                };
                effort::spend(earlier.len());
                for (unknown, value) in earlier {
                    let entry = row.entry(*unknown).or_default();
                    *entry = (*entry + (P - factor) * value) % P;
                }
                row.retain(|_, value| *value != 0);
            }
            let mut best = self.images[place].pivots.iter().copied();
            let best = best.find(|pivot| row.contains_key(&Some(*pivot)));
            if let Some(pivot) = best.or_else(|| row.keys().find_map(|unknown| *unknown)) {
                let scale = PRIME.inverse(row[&Some(pivot)]);
                row.values_mut()
                    .for_each(|value| *value = *value * scale % P);
                solved.push((pivot, row));
                self.model.order.push((place, pivot));
            }
        }
        for (pivot, row) in solved.into_iter().rev() {
            let mut rest = 0;
            for (unknown, coefficient) in row.into_iter().filter(|entry| entry.0 != Some(pivot)) {
                let value =
                    unknown.map_or(1, |unknown| self.model.of_symbol(unknown, self.symbols));
                self.model
                    .values
                    .extend(unknown.map(|unknown| (unknown, value)));
                rest = (rest + coefficient * value) % P;
            }
            self.model.values.insert(pivot, (P - rest) % P);
        }
    }

    /// Symbols that no equation multiplies by each other.
    fn unknowns(&self, equations: &[usize]) -> BTreeSet<usize> {
        let images = || equations.iter().map(|&place| &self.images[place]);
        let mut neighbours: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        let mut crowd: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for (_, powers) in images().flat_map(|image| &image.terms) {
            effort::spend(powers.len());
            let open = || powers.iter().filter(|power| self.is_open(power.0));
            for &(symbol, exponent) in open() {
                let others = open()
                    .map(|power| power.0)
                    .filter(|&other| other != symbol || exponent > 1);
                neighbours.entry(symbol).or_default().extend(others.clone());
                let families = crowd.entry(self.symbols[symbol].family).or_default();
                families.extend(others.map(|other| self.symbols[other].family));
            }
        }
        let is_coefficient = |image: &&Image| {
            image
                .symbols
                .iter()
                .map(|&place| self.symbols[place].family)
                .unique()
                .count()
                <= 2
        };
        let spared = images()
            .filter(is_coefficient)
            .filter(|_| self.spares_subjects);
        let spared: BTreeSet<_> = spared.filter_map(|image| image.subject).collect();
        let rank = |symbol: &usize| {
            (
                spared.contains(symbol),
                crowd[&self.symbols[*symbol].family].len(),
            )
        };
        let mut unknowns = BTreeSet::new();
        for symbol in neighbours.keys().copied().sorted_by_key(rank) {
            if !neighbours[&symbol].contains(&symbol) && neighbours[&symbol].is_disjoint(&unknowns)
            {
                unknowns.insert(symbol);
            }
        }
        unknowns
    }

    fn solve(&mut self, mut equations: Vec<usize>) {
        // An equation with one open symbol gives it at once.
        while let Some((at, pivot)) = equations.iter().enumerate().find_map(|(at, &place)| {
            let image = &self.images[place];
            let only = image
                .symbols
                .iter()
                .filter(|&&symbol| self.is_open(symbol))
                .exactly_one()
                .ok()?;
            image.pivots.contains(only).then_some((at, *only))
        }) {
            effort::spend(equations.len());
            self.eliminate(&[equations.remove(at)], &[pivot].into());
        }

        // One that has a symbol to itself is solved for it after all the others.
        let mut counts = equations
            .iter()
            .flat_map(|&place| &self.images[place].symbols)
            .copied()
            .counts();
        let mut last = Vec::new();
        while let Some((at, pivot)) = equations.iter().enumerate().find_map(|(at, &place)| {
            let mut pivots = self.images[place].pivots.iter();
            Some((
                at,
                *pivots.find(|&&pivot| counts[&pivot] == 1 && self.is_open(pivot))?,
            ))
        }) {
            effort::spend(equations.len());
            let place = equations.remove(at);
            for symbol in &self.images[place].symbols {
                counts.entry(*symbol).and_modify(|count| *count -= 1);
            }
            last.push((place, pivot));
        }

        // The rest are linear in the unknowns, with coefficients that the others settle first.
        let unknowns = self.unknowns(&equations);
        let has_unknown = |place: &usize| !self.images[*place].symbols.is_disjoint(&unknowns);
        let (linear, others): (Vec<_>, Vec<_>) = equations.into_iter().partition(has_unknown);
        if !linear.is_empty() {
            self.solve(others);
            self.eliminate(&linear, &unknowns);
        }
        for (place, pivot) in last.into_iter().rev() {
            self.eliminate(&[place], &[pivot].into());
        }
    }
}
