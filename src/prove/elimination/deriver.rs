//! Choosing the premises that an equation needs, by a random solution of them all.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::exact::Elimination;
use super::model::{Image, Model, PRIME, Symbol, Term};
use super::{Derivation, Premise};
use crate::algebra::{Atom, Poly, Scalar};
use crate::effort;

/// More would be no step that a reader can take.
const MOST_EQUATIONS: usize = 24;
/// How many of the newest premises an equation may be a multiple of.
const RECENT: usize = 3;

/// A proof from no more lines is not worth shortening.
const FEW_LINES: usize = 4;
const MOST_DIVISORS: usize = 2;
const MOST_TERMS_OF_A_DIVISOR: usize = 4;
const ELIMINATION_BUDGET: u64 = 500_000;

/// Which premises a proof rather cites.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Preference {
    Newest,
    Oldest,
    /// Those with the fewest symbols that the line lacks.
    Closest,
}

pub struct Deriver {
    premises: Vec<Premise>,
    images: Vec<Image>,
    numbers: BTreeMap<Atom, usize>,
    atoms: Vec<Atom>,
    symbols: Vec<Symbol>,
    families: BTreeMap<String, usize>,
    /// Those of the line.
    about: BTreeSet<Atom>,
    /// Symbols that are never solved for.
    fixed: BTreeSet<Atom>,
    model: Model,
}

impl Deriver {
    /// For a line with the symbols `about`, from premises of which the newest come first.
    pub fn new(about: &BTreeSet<Atom>, fixed: BTreeSet<Atom>, premises: Vec<Premise>) -> Self {
        let mut deriver = Self {
            premises: Vec::new(),
            images: Vec::new(),
            numbers: BTreeMap::new(),
            atoms: Vec::new(),
            symbols: Vec::new(),
            families: BTreeMap::new(),
            about: about.clone(),
            fixed,
            model: Model::solving(&[], &[], &[], 1),
        };
        for premise in premises {
            if let Some(image) = deriver.image(&premise) {
                deriver.images.push(image);
                deriver.premises.push(premise);
            }
        }
        deriver.model = deriver.model_of(&(0..deriver.images.len()).collect_vec(), 1);
        deriver
    }

    pub fn premises(&self) -> &[Premise] {
        &self.premises
    }

    /// Those of the line, and those of the premises.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> + Clone {
        self.about.iter().chain(&self.atoms)
    }

    fn model_of(&self, chosen: &[usize], seed: u64) -> Model {
        Model::solving(&self.images, chosen, &self.symbols, seed)
    }

    fn number(&mut self, atom: &Atom) -> usize {
        if let Some(&number) = self.numbers.get(atom) {
            return number;
        }
        let count = self.families.len();
        let name = atom.name().map_or("", |name| &name.text);
        let is_fixed = atom.is_constant() || Scalar::from(atom).symbols().is_subset(&self.fixed);
        let family = *self.families.entry(name.to_owned()).or_insert(count);
        self.symbols.push(Symbol { family, is_fixed });
        self.atoms.push(atom.clone());
        self.numbers.insert(atom.clone(), self.atoms.len() - 1);
        self.atoms.len() - 1
    }

    fn terms(&mut self, poly: &Poly) -> Option<Vec<Term>> {
        let numbers = poly
            .atoms()
            .iter()
            .map(|atom| self.number(atom))
            .collect_vec();
        let terms = poly.terms().map(|(powers, coefficient)| {
            let powers = powers
                .by_position()
                .map(|(place, exponent)| (numbers[place], exponent));
            Some((PRIME.of_rational(coefficient)?, powers.collect()))
        });
        terms.collect()
    }

    fn image(&mut self, premise: &Premise) -> Option<Image> {
        let terms = self.terms(&premise.poly)?;
        let subject = premise.subject.as_ref().map(|subject| self.number(subject));
        let symbols: BTreeSet<_> = terms
            .iter()
            .flat_map(|term| &term.1)
            .map(|power| power.0)
            .collect();
        // A simple coefficient is the least likely to be zero.
        let cost = |&symbol: &usize| {
            let with = terms
                .iter()
                .filter(|term| term.1.iter().any(|power| power.0 == symbol))
                .collect_vec();
            let is_linear = with.iter().all(|term| term.1.contains(&(symbol, 1)));
            let is_factor = with.len() == terms.len() && symbols.len() > 1;
            let size = with.iter().map(|term| term.1.len()).sum::<usize>();
            (is_linear && !is_factor && !self.symbols[symbol].is_fixed).then_some((
                Some(symbol) != subject,
                size,
                symbol,
            ))
        };
        let pivots = symbols
            .iter()
            .filter_map(cost)
            .sorted()
            .map(|entry| entry.2)
            .collect();
        Some(Image {
            terms,
            pivots,
            symbols,
            subject,
        })
    }

    fn in_model(&mut self, value: &Scalar, model: Option<&Model>) -> Option<u64> {
        let top = self.terms(&value.numerator())?;
        let bottom = self.terms(&value.denominator())?;
        let model = model.unwrap_or(&self.model);
        let top = model.of_terms(&top, &self.symbols);
        match model.of_terms(&bottom, &self.symbols) {
            0 => None,
            1 => Some(top),
            bottom => Some(top * PRIME.inverse(bottom) % PRIME.0),
        }
    }

    /// Its value at a random solution of the premises; `None` at a pole.
    pub fn residue(&mut self, value: &Scalar) -> Option<u64> {
        self.in_model(value, None)
    }

    /// A least set of the premises that passes.
    fn support(
        &mut self,
        order: Preference,
        mut passes: impl FnMut(&mut Self, &[usize]) -> bool,
    ) -> Option<Vec<usize>> {
        let mut chosen = self
            .model
            .order
            .iter()
            .map(|step| step.0)
            .sorted()
            .collect_vec();
        if order != Preference::Newest || !passes(self, &chosen) {
            chosen = (0..self.images.len()).collect();
            let strangers = |place: &usize| {
                self.premises[*place]
                    .poly
                    .atoms()
                    .iter()
                    .filter(|atom| !self.about.contains(atom))
                    .count()
            };
            match order {
                Preference::Newest => {}
                Preference::Oldest => chosen.reverse(),
                Preference::Closest => chosen.sort_by_key(strangers),
            }
            if !passes(self, &chosen) {
                return None;
            }
        }
        let mut size = chosen.len().div_ceil(2);
        while size > 0 {
            let mut end = chosen.len();
            while end > 0 {
                let start = end.saturating_sub(size);
                let fewer = [&chosen[..start], &chosen[end..]].concat();
                if passes(self, &fewer) {
                    chosen = fewer;
                }
                end = start;
            }
            size /= 2;
        }
        (chosen.len() <= MOST_EQUATIONS).then_some(chosen)
    }

    /// What is left of `value` after the chosen equations, if `is_done` takes it. Pivots that
    /// cannot vanish are tried first, and then those of the model.
    fn eliminated(
        &self,
        value: &Scalar,
        divisors: &[Scalar],
        chosen: &[usize],
        is_done: impl Fn(&Scalar) -> bool,
    ) -> Option<Derivation> {
        let order = self.model_of(chosen, 1).order;
        let start = || {
            Elimination::new(
                value,
                divisors,
                order.iter().map(|step| &self.premises[step.0]),
            )
        };
        let is_free = |atom: &Atom| {
            self.numbers
                .get(atom)
                .is_some_and(|&number| !self.symbols[number].is_fixed)
        };
        let carefully = || start().by_simplest_pivots(is_free);
        let as_planned = || start().by_pivots(order.iter().map(|step| &self.atoms[step.1]));
        let attempt = |work: &dyn Fn() -> Option<Derivation>| {
            effort::within(ELIMINATION_BUDGET, work)
                .ok()?
                .filter(|found| is_done(&found.rest))
        };
        match attempt(&carefully) {
            Some(found) if found.divisors.is_empty() => Some(found),
            first => first
                .into_iter()
                .chain(attempt(&as_planned))
                .min_by_key(|found| found.divisors.len()),
        }
    }

    /// Premises that say too much together, as two end conditions do, prove anything after a
    /// division by something long, or by a factor of a premise.
    fn is_plausible(&self, proof: &Derivation) -> bool {
        let is_stated = |divisor: &Poly| {
            self.premises
                .iter()
                .filter_map(|premise| premise.cofactor.as_ref())
                .any(|cofactor| cofactor.divide(divisor).is_some())
        };
        let is_simple = |divisor: &Poly| {
            let is_factor = |premise: &Premise| {
                divisor.term_count() > 1 && premise.poly.divide(divisor).is_some()
            };
            divisor.term_count() <= MOST_TERMS_OF_A_DIVISOR && !self.premises.iter().any(is_factor)
        };
        let divisors = proof
            .divisors
            .iter()
            .map(Scalar::numerator)
            .filter(|divisor| !is_stated(divisor))
            .collect_vec();
        // `binomial(m, m) - 1` is no unknown, but 0.
        let is_open = |divisor: &Poly| {
            divisor.term_count() == 1
                || divisor
                    .atoms()
                    .iter()
                    .all(|atom| atom.is_symbol() || atom.is_constant())
        };
        divisors.len() <= MOST_DIVISORS
            && divisors.iter().all(is_open)
            && divisors.iter().all(is_simple)
    }

    /// A proof that `gap` is 0, if the model suggests one.
    pub fn proof(&mut self, gap: &Scalar, divisors: &[Scalar]) -> Option<Derivation> {
        if let Some(proof) = self.as_multiple(gap) {
            return Some(proof);
        }
        self.residue(gap).filter(|residue| *residue == 0)?;
        let mut by = |order| {
            let chosen = self.support(order, |deriver, chosen| {
                deriver.in_model(gap, Some(&deriver.model_of(chosen, 1))) == Some(0)
            })?;
            let proof = self.eliminated(gap, divisors, &chosen, Scalar::is_identically_zero)?;
            self.is_plausible(&proof).then_some(proof)
        };
        let length = |proof: &Derivation| (proof.divisors.len(), proof.lines.len());
        let mut best = None;
        for order in [Preference::Newest, Preference::Closest, Preference::Oldest] {
            best = best.into_iter().chain(by(order)).min_by_key(length);
            if best
                .as_ref()
                .is_some_and(|proof| length(proof) <= (0, FEW_LINES))
            {
                break;
            }
        }
        best
    }

    /// Of a recent premise, which need not be linear in anything.
    fn as_multiple(&self, gap: &Scalar) -> Option<Derivation> {
        let top = gap.numerator();
        let divides = |premise: &&Premise| {
            premise.cofactor.is_none()
                && premise
                    .poly
                    .atoms()
                    .iter()
                    .all(|atom| top.atoms().contains(atom))
                && top.divide(&premise.poly).is_some()
        };
        let found = self.premises.iter().take(RECENT).find(divides)?;
        // The premise must not make the line's own divisor vanish.
        gap.denominator()
            .gcd(&found.poly)
            .is_number()
            .then(|| Derivation {
                rest: Scalar::ZERO,
                lines: found.lines().collect(),
                divisors: Vec::new(),
            })
    }

    /// Whether a recent premise in the line's own symbols is beyond the model.
    pub fn has_unsolved(&self) -> bool {
        let is_own = |atom: &Atom| self.about.contains(atom);
        let mut recent = self.images.iter().zip(&self.premises).take(RECENT);
        recent.any(|(image, premise)| {
            image.pivots.is_empty() && premise.poly.atoms().iter().all(is_own)
        })
    }

    /// The value in the fixed symbols alone, if the premises settle it.
    pub fn settled(&mut self, value: &Scalar, divisors: &[Scalar]) -> Option<Derivation> {
        let chosen = self.support(Preference::Newest, |deriver, chosen| {
            let [first, second] =
                [1, 2].map(|seed| deriver.in_model(value, Some(&deriver.model_of(chosen, seed))));
            first.is_some() && first == second
        })?;
        self.eliminated(value, divisors, &chosen, |rest| {
            rest.symbols().is_subset(&self.fixed)
        })
    }
}
