//! Deriving an equation from instances of the premises: a model finds the few that are needed,
//! and exact elimination is the proof.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::elimination::{Elimination, Proof};
use super::instances::{Instance, Reach, gather};
use super::model::{Image, Model, PRIME, Symbol, Term};
use super::premises::{Premises, family};
use crate::algebra::{Atom, Poly, Scalar};
use crate::effort;
use crate::syntax::edits::Nearby;
use crate::verify::text::Usage;

/// More would be no step that a reader can take.
const MOST_EQUATIONS: usize = 24;
const MOST_SUBSTITUTIONS: usize = 8;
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
    instances: Vec<Instance>,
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
    pub fn new(
        about: &BTreeSet<Atom>,
        fixed: BTreeSet<Atom>,
        reach: Reach,
        premises: &Premises,
        usage: &Usage,
    ) -> Self {
        let mut deriver = Self {
            instances: Vec::new(),
            images: Vec::new(),
            numbers: BTreeMap::new(),
            atoms: Vec::new(),
            symbols: Vec::new(),
            families: BTreeMap::new(),
            about: about.clone(),
            fixed,
            model: Model::solving(&[], &[], &[], 1),
        };
        for instance in gather(about, reach, premises, usage) {
            if let Some(image) = deriver.image(&instance) {
                deriver.images.push(image);
                deriver.instances.push(instance);
            }
        }
        deriver.model = deriver.model_of(&(0..deriver.images.len()).collect_vec(), 1);
        deriver
    }

    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The plain symbols and the families in the line and in the premises that bear on it.
    pub fn names(&self) -> Nearby {
        let atoms = self
            .about
            .iter()
            .chain(&self.atoms)
            .filter(|atom| atom.as_applied().is_none());
        let letters = atoms
            .filter_map(family)
            .filter(|own| own.0.chars().all(char::is_alphabetic));
        let with = |count| {
            letters
                .clone()
                .filter(|own| own.1.len() == count)
                .map(|own| own.0.to_owned())
                .unique()
                .collect()
        };
        let indices = letters
            .clone()
            .flat_map(|own| own.1)
            .filter_map(Scalar::as_atom)
            .filter_map(family);
        let indices = indices.map(|own| own.0.to_owned()).unique().collect();
        Nearby {
            symbols: with(0),
            families: with(1),
            indices,
        }
    }

    fn model_of(&self, chosen: &[usize], seed: u64) -> Model {
        Model::solving(&self.images, chosen, &self.symbols, seed)
    }

    fn number(&mut self, atom: &Atom) -> usize {
        if let Some(&number) = self.numbers.get(atom) {
            return number;
        }
        let count = self.families.len();
        let name = family(atom).map_or("", |own| own.0);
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

    fn image(&mut self, instance: &Instance) -> Option<Image> {
        let terms = self.terms(&instance.poly)?;
        let subject = instance
            .subject
            .as_ref()
            .map(|subject| self.number(subject));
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
            .map(|own| own.2)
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

    /// A least set of the instances that passes.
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
                self.instances[*place]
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
    ) -> Option<(Scalar, Proof)> {
        let order = self.model_of(chosen, 1).order;
        let start = || {
            Elimination::new(
                value,
                divisors,
                order.iter().map(|step| &self.instances[step.0]),
            )
        };
        let is_free = |atom: &Atom| {
            self.numbers
                .get(atom)
                .is_some_and(|&number| !self.symbols[number].is_fixed)
        };
        let carefully = || start().by_simplest_pivots(is_free);
        let as_planned = || start().by_pivots(order.iter().map(|step| &self.atoms[step.1]));
        let attempt = |work: &dyn Fn() -> Option<(Scalar, Proof)>| {
            effort::within(ELIMINATION_BUDGET, work)
                .ok()?
                .filter(|found| is_done(&found.0))
        };
        match attempt(&carefully) {
            Some(found) if found.1.divisors.is_empty() => Some(found),
            first => first
                .into_iter()
                .chain(attempt(&as_planned))
                .min_by_key(|found| found.1.divisors.len()),
        }
    }

    /// Premises that say too much together, as two end conditions do, prove anything after a
    /// division by something long, or by a factor of a premise.
    fn is_plausible(&self, proof: &Proof) -> bool {
        let is_stated = |divisor: &Poly| {
            self.instances
                .iter()
                .filter_map(|own| own.cofactor.as_ref())
                .any(|own| own.divide(divisor).is_some())
        };
        let is_simple = |divisor: &Poly| {
            let is_factor =
                |own: &Instance| divisor.term_count() > 1 && own.poly.divide(divisor).is_some();
            divisor.term_count() <= MOST_TERMS_OF_A_DIVISOR && !self.instances.iter().any(is_factor)
        };
        let divisors = proof
            .divisors
            .iter()
            .map(Scalar::numerator)
            .filter(|own| !is_stated(own))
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
    pub fn proof(&mut self, gap: &Scalar, divisors: &[Scalar]) -> Option<Proof> {
        if let Some(proof) = self.as_multiple(gap) {
            return Some(proof);
        }
        self.residue(gap).filter(|residue| *residue == 0)?;
        let mut by = |order| {
            let chosen = self.support(order, |own, chosen| {
                own.in_model(gap, Some(&own.model_of(chosen, 1))) == Some(0)
            })?;
            let (_, proof) =
                self.eliminated(gap, divisors, &chosen, Scalar::is_identically_zero)?;
            self.is_plausible(&proof).then_some(proof)
        };
        let length = |proof: &Proof| (proof.divisors.len(), proof.lines.len());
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
    fn as_multiple(&self, gap: &Scalar) -> Option<Proof> {
        let top = gap.numerator();
        let divides = |own: &&Instance| {
            own.cofactor.is_none()
                && own
                    .poly
                    .atoms()
                    .iter()
                    .all(|atom| top.atoms().contains(atom))
                && top.divide(&own.poly).is_some()
        };
        let found = self.instances.iter().take(RECENT).find(divides)?;
        // The premise must not make the line's own divisor vanish.
        gap.denominator()
            .gcd(&found.poly)
            .is_number()
            .then(|| Proof {
                lines: found.lines().collect(),
                divisors: Vec::new(),
            })
    }

    /// Whether a recent premise is beyond the model.
    pub fn has_unsolved(&self) -> bool {
        let mut recent = self.images.iter().take(RECENT);
        recent.any(|image| image.pivots.is_empty())
    }

    /// The value in the fixed symbols alone, if the premises settle it.
    pub fn settled(&mut self, value: &Scalar, divisors: &[Scalar]) -> Option<(Scalar, Proof)> {
        let chosen = self.support(Preference::Newest, |own, chosen| {
            let [first, second] =
                [1, 2].map(|seed| own.in_model(value, Some(&own.model_of(chosen, seed))));
            first.is_some() && first == second
        })?;
        self.eliminated(value, divisors, &chosen, |rest| {
            rest.symbols().is_subset(&self.fixed)
        })
    }
}

impl Premises {
    /// With explicit values put in, inside roots and arguments too, until the value vanishes or
    /// none is left.
    pub fn substituted(&self, value: &Scalar, only_numbers: bool) -> Option<(Scalar, Proof)> {
        let mut value = value.clone();
        let mut proof = Proof::default();
        let mut seen = BTreeSet::new();
        for _ in 0..MOST_SUBSTITUTIONS {
            let symbols = value
                .symbols()
                .into_iter()
                .filter(|symbol| !seen.contains(symbol));
            let found = symbols.filter_map(|symbol| Some((self.value_of(&symbol)?, symbol)));
            let found = found
                .filter(|((_, value), _)| !only_numbers || value.is_constant())
                .collect_vec();
            if found.is_empty() {
                break;
            }
            // The newest first, so that no more is cited than is needed.
            for ((equation, own), symbol) in found
                .into_iter()
                .sorted_by_key(|found| std::cmp::Reverse(found.0.0.mark.id))
            {
                if value.is_identically_zero() {
                    return Some((Scalar::ZERO, proof));
                }
                value = value.at(&symbol, &own).ok()?;
                proof.lines.insert(equation.mark.id);
                seen.insert(symbol);
            }
        }
        Some((value, proof))
    }
}
