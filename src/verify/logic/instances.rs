//! The premises that bear on a line, each at the indices that the line has.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;

use super::premise::{Equation, family, matching, name_and_indices};
use super::premises::Premises;
use super::translate::Translator;
use crate::algebra::{Atom, Poly, Scalar, Substitution};
use crate::effort;
use crate::expr::Expr;
use crate::prove::{Deriver, Premise};
use crate::syntax::edits::Nearby;
use crate::verify::text::Usage;

const RECENT: usize = 4;
/// How many premises may lie between a line and one that bears on it.
const ROUNDS: usize = 5;
const MOST_INSTANCES: usize = 120;
const MOST_OF_ONE: usize = 8;
const FACTORING_BUDGET: u64 = 100_000;

/// A step usually rests on the lines just before it, and many premises together may say too much.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Nothing,
    /// The lines that bring a symbol in, as `h_i = x_{i+1} - x_i` does.
    Definitions,
    /// The last few lines, and those that give a symbol explicitly.
    Near,
    /// The last few lines alone, since older ones may belong to another case.
    Recent,
    Far,
}

impl Reach {
    pub const ALL: [Self; 5] = [
        Self::Nothing,
        Self::Definitions,
        Self::Near,
        Self::Recent,
        Self::Far,
    ];
}

/// The values of the running indices that turn one of the `patterns` into one of the `targets`.
fn alignments(
    equation: &Equation,
    patterns: &[Atom],
    targets: &BTreeSet<Atom>,
) -> Vec<Substitution> {
    let mut found = Vec::new();
    for (pattern, target) in patterns.iter().cartesian_product(targets) {
        if let Some(((name, own), (other, wanted))) =
            name_and_indices(pattern).zip(name_and_indices(target))
            && name == other
        {
            effort::spend(20);
            found.extend(
                matching(own, wanted, &equation.running).filter(|values| !values.is_empty()),
            );
        }
    }
    // Those that most symbols agree on come first.
    let counted = found.into_iter().sorted().dedup_with_count();
    counted
        .sorted_by_key(|own| std::cmp::Reverse(own.0))
        .map(|own| own.1)
        .take(MOST_OF_ONE)
        .collect()
}

/// Whether its total degree is at most 1.
pub fn is_affine(poly: &Poly) -> bool {
    let mut degrees = poly
        .terms()
        .map(|term| term.0.map(|power| power.1).sum::<u32>());
    degrees.all(|degree| degree <= 1)
}

/// Factors that have more than one term, shortest first. A factor is found if it lacks a symbol.
pub fn long_factors(poly: &Poly) -> Vec<Poly> {
    if is_affine(poly) || !poly.atoms().iter().all(Atom::is_symbol) {
        return Vec::new();
    }
    let split = || {
        let mut open = vec![poly.over(&poly.monomial_content())];
        let mut factors = Vec::new();
        while let Some(part) = open.pop() {
            match part
                .atoms()
                .iter()
                .map(|atom| part.content_in(atom))
                .find(|content| !content.is_number())
            {
                Some(content) => open.extend([part.over(&content), content]),
                None => factors.push(part.primitive()),
            }
        }
        factors
    };
    let factors = effort::within(FACTORING_BUDGET, split)
        .unwrap_or_default()
        .into_iter();
    factors
        .filter(|factor| factor.term_count() > 1)
        .sorted_by_key(Poly::term_count)
        .collect()
}

/// `(h - x_1 + x_0)(…) = 0` with a longer second factor says what the prose took `h` for.
pub fn telling_factor(gap: &Scalar) -> Option<Poly> {
    let mut factors = long_factors(&gap.numerator()).into_iter();
    let shortest = factors.next().filter(|factor| factor.atoms().len() > 1)?;
    factors
        .any(|other| other.term_count() > shortest.term_count())
        .then_some(shortest)
}

fn instance(
    equation: &Rc<Equation>,
    values: &Substitution,
    premises: &Premises,
    usage: &Usage,
) -> Option<Premise> {
    let mut gap = equation.gap.substitute(values).ok()?;
    let mut definitions = equation.definitions.clone();
    // The members of a family of functions may have formulas of their own.
    if !values.is_empty() && gap.atoms().any(|atom| atom.as_applied().is_some()) {
        let mut translator = Translator::new(premises, usage);
        gap = translator
            .expanded(&Expr::from(&gap))
            .ok()?
            .formula()
            .ok()?;
        definitions.extend(translator.cited);
    }
    let subject = equation
        .explicit
        .as_ref()
        .and_then(|explicit| Scalar::from(&explicit.0).substitute(values).ok());
    let whole = gap.numerator();
    let factor = equation
        .factor
        .as_ref()
        .and_then(|factor| Scalar::from(factor.clone()).substitute(values).ok());
    let factor = factor
        .map(|factor| factor.numerator())
        .filter(|factor| !factor.is_number());
    let (poly, cofactor) = match factor.and_then(|factor| Some((whole.divide(&factor)?, factor))) {
        Some((rest, factor)) => (factor, Some(rest)),
        None => (whole, None),
    };
    Some(Premise {
        line: equation.mark.id,
        poly,
        subject: subject.and_then(|subject| subject.as_atom().cloned()),
        divisors: equation
            .divisors
            .iter()
            .filter_map(|divisor| divisor.substitute(values).ok())
            .collect(),
        cofactor,
        definitions,
    })
}

/// Newest first.
pub fn gather(
    symbols: &BTreeSet<Atom>,
    reach: Reach,
    premises: &Premises,
    usage: &Usage,
) -> Vec<Premise> {
    let equations =
        premises
            .equations
            .iter()
            .rev()
            .enumerate()
            .filter(|(age, equation)| match reach {
                Reach::Nothing => false,
                Reach::Definitions => {
                    equation.is_given() && equation.explicit.is_some() && !equation.is_recurrence()
                }
                Reach::Recent => *age < RECENT,
                Reach::Near => *age < RECENT || equation.explicit.is_some(),
                // Taking a sum at other indices is costly, and seldom what a later step does.
                Reach::Far => {
                    *age < RECENT
                        || equation.explicit.is_some()
                        || !equation.gap.atoms().any(Atom::is_repeated)
                }
            });
    let equations = equations.map(|(age, equation)| {
        (
            age,
            equation,
            equation.symbols.iter().cloned().collect_vec(),
        )
    });
    let equations = equations.collect_vec();
    let mut wanted = symbols.clone();
    // A general premise is taken at the indices of these.
    let mut anchors = symbols.clone();
    let mut taken = BTreeSet::new();
    let mut instances = Vec::new();
    for _ in 0..ROUNDS {
        let count = instances.len();
        for (age, equation, own) in &equations {
            effort::spend(own.len());
            let subject = equation
                .explicit
                .iter()
                .map(|explicit| explicit.0.clone())
                .collect_vec();
            let has_sums = equation.gap.atoms().any(Atom::is_repeated);
            let is_any_symbol_enough =
                *age < RECENT && reach != Reach::Definitions || reach == Reach::Far && !has_sums;
            let links = if is_any_symbol_enough { own } else { &subject };
            let mut choices = Vec::new();
            if equation.running.is_empty() {
                let is_wanted = links.iter().any(|symbol| wanted.contains(symbol));
                choices.extend(is_wanted.then(Substitution::new));
            } else {
                choices.extend(alignments(equation, links, &anchors));
                let is_recurrence = equation.is_recurrence();
                let is_counted_down = |atom: &&Atom| {
                    !is_recurrence
                        || name_and_indices(atom).is_some_and(|own| {
                            own.1
                                .first()
                                .is_some_and(|index| index.as_integer() > Some(0))
                        })
                };
                choices.extend(alignments(
                    equation,
                    &subject,
                    &wanted.iter().filter(is_counted_down).cloned().collect(),
                ));
            }
            for values in choices {
                if instances.len() < MOST_INSTANCES
                    && taken.insert((*age, values.clone()))
                    && let Some(found) = instance(equation, &values, premises, usage)
                        .filter(|found| !found.poly.is_number())
                {
                    let symbols = Scalar::from(found.poly.clone()).symbols();
                    if *age < RECENT && equation.running.is_empty() {
                        anchors.extend(symbols.iter().cloned());
                    }
                    wanted.extend(symbols);
                    instances.push((*age, found));
                }
            }
        }
        if instances.len() == count {
            break;
        }
    }
    instances.sort_by_key(|found| found.0);
    instances.into_iter().map(|found| found.1).collect()
}

/// The plain symbols and the families in the line and in the premises that bear on it.
pub fn names(deriver: &Deriver) -> Nearby {
    let atoms = deriver.atoms().filter(|atom| atom.as_applied().is_none());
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
