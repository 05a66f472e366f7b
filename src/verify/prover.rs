//! Whether one relation between numbers is proved, by itself or from the premises.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::logic::{Deriver, Premises, Proof, Reach, Translator, antiderivatives};
use super::text::{Head, Usage};
use crate::algebra::{Atom, Scalar, Signs};
use crate::effort;
use crate::expr::{Bindings, Expr};
use crate::lang::Error;
use crate::number::Rational;
use crate::prove::{Assumptions, Claim};
use crate::syntax::{Kind, Node, Operator};

/// Steps for one try of the general prover, and for one try of the premises.
const PROVER_BUDGET: u64 = 300_000;
const DERIVATION_BUDGET: u64 = 1_500_000;

/// What a proof rests on.
#[derive(Default, Clone)]
pub struct Grounds {
    pub lines: BTreeSet<usize>,
    pub conditions: Vec<Expr>,
    /// Whether a side has a root, a logarithm or the like, and so is not defined everywhere.
    pub has_gaps: bool,
}

impl Grounds {
    pub fn of_all(all: Vec<Self>) -> Self {
        let mut whole = Self::default();
        for own in all {
            whole.lines.extend(own.lines);
            whole.conditions.extend(own.conditions);
            whole.has_gaps |= own.has_gaps;
        }
        whole
    }
}

/// A relation with the document's definitions put in.
pub struct Reading {
    pub sides: [Expr; 2],
    pub signs: Signs,
    /// Left less right, unless a side has cases.
    pub gap: Option<Scalar>,
    pub grounds: Grounds,
}

#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub premises: &'a Premises,
    pub usage: &'a Usage,
}

/// The sides and the signs of a relation with two sides.
pub fn parts(relation: &Node) -> ([&Node; 2], Signs) {
    match &relation.kind {
        Kind::Sequence(left, steps) if let Operator::Relation(signs) = steps[0].operator => {
            ([left, &steps[0].operand], signs)
        }
        _ => unreachable!("a link is a relation"),
    }
}

pub fn with_sides(relation: &Node, [left, right]: [Node; 2]) -> Node {
    let mut sides = [left, right].into_iter();
    relation.map_children(&mut |old| sides.next().unwrap_or_else(|| old.clone()))
}

impl Reading {
    pub fn divisors(&self) -> Vec<Scalar> {
        self.sides
            .iter()
            .flat_map(Expr::divisors)
            .map(Scalar::from)
            .collect()
    }

    pub fn symbols(&self) -> BTreeSet<Atom> {
        self.sides.iter().flat_map(Expr::symbols).collect()
    }

    fn condition(&self) -> Expr {
        Expr::relation(self.sides[0].clone(), self.signs, self.sides[1].clone())
    }

    pub fn on(&self, proof: Proof) -> Grounds {
        let non_zero =
            |divisor: &Scalar| Expr::relation(Expr::factored(divisor), Signs::NON_ZERO, 0.into());
        let mut grounds = self.grounds.clone();
        grounds.lines.extend(proof.lines);
        grounds
            .conditions
            .extend(proof.divisors.iter().map(non_zero));
        grounds
    }

    pub fn has_sums(&self) -> bool {
        self.sides.iter().any(|side| side.traits().binders)
    }

    /// Whether an indefinite integral is left, which no derivative has undone.
    pub fn has_antiderivatives(&self) -> bool {
        self.sides
            .iter()
            .any(|side| !antiderivatives(side).is_empty())
    }

    /// False only if the sides differ there; `None` if they have no value.
    pub fn agrees_at_a_point(&self) -> Option<bool> {
        let mut gap = &self.sides[0] - &self.sides[1];
        let mut random = fastrand::Rng::with_seed(1);
        // The bounds of sums get their values first, and then the members that this brings out.
        for is_first in [true, false] {
            let symbols = gap
                .symbols()
                .into_iter()
                .filter(|symbol| !is_first || gap.has_in_index(symbol));
            let value = |random: &mut fastrand::Rng| match is_first {
                true => Expr::from(random.i64(3..6)),
                false => Rational::ratio(random.i64(10..90), 97).into(),
            };
            let values: Bindings = symbols.map(|symbol| (symbol, value(&mut random))).collect();
            gap = gap.substitute(&values).ok()?;
        }
        Some(gap.enclosed(64)?.sign().is_none_or(|sign| sign.is_eq()))
    }

    /// Whether the normal form alone may miss that it is true.
    fn needs_prover(&self) -> bool {
        let is_special = |side: &Expr| {
            let traits = side.traits();
            traits.cases || traits.gaps || traits.binders || traits.floor
        };
        self.signs != Signs::ZERO || self.sides.iter().any(is_special)
    }
}

impl<'a> Prover<'a> {
    pub fn new(premises: &'a Premises, usage: &'a Usage) -> Self {
        Self { premises, usage }
    }

    pub fn read(&self, relation: &Node) -> Result<Reading, Error> {
        let (sides, signs) = parts(relation);
        let mut translator = Translator::of_line(relation, self.premises, self.usage);
        let [left, right] = sides.map(|side| {
            let written = translator.number(side)?;
            translator
                .expanded(&written)
                .map_err(|error| error.at(side.span))
        });
        let sides = [left?, right?];
        let gap = match sides.iter().any(|side| side.traits().piecewise) {
            true => None,
            false => Some(sides[0].formula()? - sides[1].formula()?),
        };
        let grounds = Grounds {
            lines: translator.cited,
            conditions: translator.conditions.into_iter().unique().collect(),
            has_gaps: sides.iter().any(|side| side.traits().gaps),
        };
        Ok(Reading {
            sides,
            signs,
            gap,
            grounds,
        })
    }

    pub fn deriver(&self, reading: &Reading, fixed: BTreeSet<Atom>, reach: Reach) -> Deriver {
        Deriver::new(&reading.symbols(), fixed, reach, self.premises, self.usage)
    }

    /// Without any premise but the definitions that are in it.
    pub fn by_itself(&self, reading: &Reading) -> Option<Grounds> {
        let is_true = match &reading.gap {
            Some(gap) if gap.is_identically_zero() => {
                reading.signs.contains(std::cmp::Ordering::Equal)
            }
            Some(gap) if gap.is_constant() => {
                gap.sign().is_ok_and(|sign| reading.signs.contains(sign))
            }
            _ if reading.has_sums()
                && reading.signs == Signs::ZERO
                && tried(|| reading.agrees_at_a_point()) == Some(false) =>
            {
                false
            }
            _ => {
                reading.needs_prover()
                    && is_proved(&reading.condition(), &reading.grounds.conditions)
            }
        };
        is_true.then(|| reading.grounds.clone())
    }

    fn by_equations(&self, reading: &Reading, reach: Reach) -> Option<Grounds> {
        let gap = reading
            .gap
            .as_ref()
            .filter(|gap| reading.signs == Signs::ZERO && !gap.is_constant())?;
        let proof = self
            .deriver(reading, BTreeSet::new(), reach)
            .proof(gap, &reading.divisors())?;
        Some(reading.on(proof))
    }

    /// From the last few lines and from explicit values.
    pub fn prove_nearby(&self, reading: &Reading) -> Option<Grounds> {
        self.by_itself(reading)
            .or_else(|| tried(|| self.by_equations(reading, Reach::Near)))
            .or_else(|| tried(|| self.by_substitution(reading)))
    }

    pub fn prove(&self, relation: &Node, reading: &Reading) -> Option<Grounds> {
        self.prove_nearby(reading)
            .or_else(|| tried(|| self.on_another_piece(relation, reading)))
            .or_else(|| tried(|| self.by_equations(reading, Reach::Far)))
            .or_else(|| tried(|| self.with_irrational_values(reading)))
            .or_else(|| tried(|| self.by_inequalities(reading)))
    }

    fn by_substitution(&self, reading: &Reading) -> Option<Grounds> {
        let (rest, proof) = self.premises.substituted(reading.gap.as_ref()?, false)?;
        let rest = rest.without_identities();
        let is_true =
            rest.is_constant() && rest.sign().is_ok_and(|sign| reading.signs.contains(sign));
        is_true.then(|| reading.on(proof))
    }

    /// A model knows nothing of √3, so such values are put in first.
    fn with_irrational_values(&self, reading: &Reading) -> Option<Grounds> {
        let is_irrational = |symbol: &Atom| {
            self.premises
                .value_of(symbol)
                .is_some_and(|found| found.1.is_constant() && found.1.as_number().is_none())
        };
        let gap = reading
            .gap
            .as_ref()
            .filter(|gap| gap.symbols().iter().any(is_irrational))?;
        let (rest, proof) = self.premises.substituted(gap, true)?;
        let simpler = Reading {
            sides: [(&rest).into(), 0.into()],
            signs: reading.signs,
            gap: Some(rest),
            grounds: reading.on(proof),
        };
        self.by_equations(&simpler, Reach::Far)
    }

    /// `S(x)` was defined on the piece i, and the line is about the piece before or after.
    pub fn on_another_piece(&self, relation: &Node, reading: &Reading) -> Option<Grounds> {
        let ([left, _], Signs::ZERO) = parts(relation) else {
            return None;
        };
        Head::of_heading(left)?;
        let mut translator = Translator::of_line(relation, self.premises, self.usage);
        let written = translator.written(left).ok()?;
        let (definition, _) = translator.definition(written.as_symbol()?.as_applied()?)?;
        let [index] = &definition.loose[..] else {
            return None;
        };
        let [left, right] = [
            reading.sides[0].formula().ok()?,
            reading.sides[1].formula().ok()?,
        ];
        let fits = |step: i64| {
            let shifted = left.at(index, &(Scalar::from(index) + Scalar::from(step)));
            shifted.is_ok_and(|shifted| shifted.equals(&right))
        };
        (fits(1) || fits(-1)).then(|| reading.grounds.clone())
    }

    fn by_inequalities(&self, reading: &Reading) -> Option<Grounds> {
        let mut symbols = reading.symbols();
        let may_help =
            reading.needs_prover() && (!reading.has_sums() || reading.signs != Signs::ZERO);
        let mut chosen = Vec::new();
        let mut assumed = Assumptions::default();
        for (mark, condition) in self.premises.inequalities.iter().rev().filter(|_| may_help) {
            // One that contradicts a newer one has been replaced.
            if !condition.symbols().is_disjoint(&symbols)
                && let Ok(more) = assumed.with(condition)
            {
                assumed = more;
                symbols.extend(condition.symbols());
                chosen.push((mark.id, condition.clone()));
            }
        }
        let is_enough = |chosen: &[(usize, Expr)]| {
            let conditions = chosen
                .iter()
                .map(|own| &own.1)
                .chain(&reading.grounds.conditions);
            !chosen.is_empty()
                && is_proved(&reading.condition(), &conditions.cloned().collect_vec())
        };
        if !is_enough(&chosen) {
            return None;
        }
        let count = (1..chosen.len())
            .find(|&count| is_enough(&chosen[..count]))
            .unwrap_or(chosen.len());
        let lines = chosen[..count].iter().map(|own| own.0).collect();
        Some(reading.on(Proof {
            lines,
            divisors: Vec::new(),
        }))
    }
}

fn tried<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    effort::within(DERIVATION_BUDGET, work).ok()?
}

fn is_proved(condition: &Expr, conditions: &[Expr]) -> bool {
    let claim = Claim::Condition(condition.clone());
    let decide = || {
        let assumptions = conditions
            .iter()
            .try_fold(Assumptions::default(), |all, own| all.with(own))?;
        claim.decide(&assumptions)
    };
    matches!(effort::within(PROVER_BUDGET, decide), Ok(Ok(verdict)) if verdict.proves(&claim))
}
