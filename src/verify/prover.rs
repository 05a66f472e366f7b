//! Whether one relation between numbers is proved, by itself or from the premises.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::logic::{Premises, Reach, Sample, Translator, antiderivatives, gather};
use super::text::{Head, Usage};
use crate::algebra::{Atom, Scalar, Signs};
use crate::effort;
use crate::expr::{Expr, Guard, Guarded, fewest};
use crate::lang::Error;
use crate::prove::{Assumptions, Claim, Derivation, Deriver, Gate, Proof, Verdict};
use crate::syntax::{Kind, Node, Operator};

/// Steps for one try of the general prover, and for one try of the premises.
const PROVER_BUDGET: u64 = 300_000;
const DERIVATION_BUDGET: u64 = 1_500_000;
/// More inequalities than these are assumed together only if they are found to imply the line.
const FEW_CONDITIONS: usize = 4;

/// The lines that a proof cites, by their numbers.
pub type Lines = BTreeSet<usize>;

/// That a relation is proved, and from what.
#[derive(Clone)]
pub struct Grounds {
    pub lines: Lines,
    /// One for a relation between numbers, and one for each entry of a matrix.
    proofs: Vec<Proof>,
    /// Whether a side has a root, a logarithm or the like, and so is not defined everywhere.
    pub has_gaps: bool,
}

impl Grounds {
    pub fn of_all(all: Vec<Self>) -> Self {
        Self {
            lines: all.iter().flat_map(|part| &part.lines).copied().collect(),
            has_gaps: all.iter().any(|part| part.has_gaps),
            proofs: all.into_iter().flat_map(|part| part.proofs).collect(),
        }
    }

    pub fn proofs(&self) -> &[Proof] {
        &self.proofs
    }

    /// Those without which the relation may be false.
    pub fn conditions(&self) -> Vec<Expr> {
        fewest(self.proofs.iter().flat_map(Proof::conditions).cloned())
    }
}

/// A relation with the document's definitions put in.
pub struct Reading {
    pub sides: [Expr; 2],
    pub signs: Signs,
    /// Left less right, unless a side has cases.
    pub gap: Option<Scalar>,
    /// The definitions that were put in.
    pub lines: Lines,
    pub guard: Guard,
}

#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub premises: &'a Premises,
    pub usage: &'a Usage,
    /// Whether what it reads and proves is held against special numbers. A search for an edit does without.
    pub is_audited: bool,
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

/// A proof for only some single values, as of a limit that exists only at t = 0, shows nothing.
fn is_general(proof: &Proof) -> bool {
    let is_equation =
        |condition: &Expr| condition.as_equation().is_some() && condition.as_whole().is_none();
    !proof.stated().iter().any(is_equation)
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

    pub fn relation(&self) -> Expr {
        let [left, right] = self.sides.clone();
        Expr::relation(left, self.signs, right)
    }

    fn claim(&self) -> Guarded<Claim> {
        Guarded::new(Claim::Condition(self.relation()), self.guard.clone())
    }

    pub fn grounds(&self, proof: Proof, premises: &Lines) -> Grounds {
        Grounds {
            lines: &self.lines | premises,
            proofs: vec![proof],
            has_gaps: self.sides.iter().any(|side| side.traits().gaps),
        }
    }

    /// The proof by a derivation that starts at the gap, if what is left of that makes the relation true.
    pub fn on(&self, derivation: &Derivation) -> Option<Grounds> {
        // No enclosure shows that two integrals are equal, however long it is narrowed.
        let rest = derivation.rest();
        if self.signs == Signs::ZERO && rest.has_proved() && !rest.is_identically_zero() {
            return None;
        }
        let proof = Gate::default().conclude(&self.claim(), self.signs, derivation)?;
        let is_telling = is_general(&proof) && self.is_about_something();
        is_telling.then(|| self.grounds(proof, derivation.lines()))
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

    /// Whether it is true at the sample; `None` if it has no value there.
    fn truth_at(&self, sample: &Sample<'_>) -> Option<bool> {
        let mut provisos = self.guard.provisos().iter();
        let is_valid = provisos.all(|proviso| sample.meets(&proviso.condition));
        let order = sample
            .compare(self.sides.each_ref(), 0.0)
            .filter(|_| is_valid)?;
        // Floats cannot tell a small difference from none.
        Some(order.is_eq() || self.signs.contains(order))
    }

    /// Whether some sample that meets the conditions seems to refute it, so that no proof is tried.
    fn seems_false(&self, conditions: &[Expr]) -> bool {
        let is_met =
            |sample: &Sample<'_>| conditions.iter().all(|condition| sample.meets(condition));
        Sample::all(None).any(|sample| self.truth_at(&sample) == Some(false) && is_met(&sample))
    }

    /// Whether the sides of an equation are proved to differ at some sample.
    pub fn is_refuted(&self) -> bool {
        let gap = &self.sides[0] - &self.sides[1];
        let differs =
            |sample: Sample<'_>| Some(sample.put_into(&gap)?.enclosed(64)?.sign()?.is_ne());
        let mut samples = Sample::all(None).filter(|sample| self.truth_at(sample) == Some(false));
        samples.next().and_then(differs) == Some(true)
    }

    /// Whether its sides are known to have values together somewhere.
    fn is_about_something(&self) -> bool {
        let has_gaps = self.sides.iter().any(|side| side.traits().gaps);
        !has_gaps || Sample::all(None).any(|sample| self.truth_at(&sample).is_some())
    }

    /// Whether the normal form alone may miss that it is true.
    fn needs_prover(&self) -> bool {
        let has_cases = |side: &Expr| side.traits().cases || side.traits().gaps;
        let has_calls = self.gap.as_ref().is_none_or(|gap| !gap.calls().is_empty());
        self.signs != Signs::ZERO || has_calls || self.sides.iter().any(has_cases)
    }
}

impl<'a> Prover<'a> {
    pub fn new(premises: &'a Premises, usage: &'a Usage) -> Self {
        Self {
            premises,
            usage,
            is_audited: false,
        }
    }

    pub fn read(&self, relation: &Node) -> Result<Reading, Error> {
        let (sides, signs) = parts(relation);
        let mut translator = Translator::of_line(relation, self.premises, self.usage);
        translator.is_audited = self.is_audited;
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
        Ok(Reading {
            sides,
            signs,
            gap,
            lines: translator.cited,
            guard: translator.guard,
        })
    }

    pub fn may_be_complex(&self, reading: &Reading) -> bool {
        let has_unit = |side: &Expr| side.depends_on(&Atom::symbol("i"));
        self.usage.has_imaginary_unit() && reading.sides.iter().any(has_unit)
    }

    /// One for each reach in turn, unless that gathers the same premises as the one before.
    pub fn derivers(
        &self,
        reading: &Reading,
        fixed: &BTreeSet<Atom>,
        reaches: &[Reach],
    ) -> impl Iterator<Item = (Reach, Deriver)> {
        let symbols = reading.symbols();
        let mut last = None;
        reaches.iter().filter_map(move |&reach| {
            tried(|| {
                let premises = gather(&symbols, reach, self.premises, self.usage);
                let equations = premises.iter().map(|premise| premise.poly.clone());
                let equations = equations.collect::<Vec<_>>();
                let is_new = last.replace(equations.clone()) != Some(equations);
                is_new.then(|| (reach, Deriver::new(&symbols, fixed.clone(), premises)))
            })
        })
    }

    /// The gate's proof of a claim, within a budget.
    pub fn proof(&self, claim: &Guarded<Claim>, assumptions: &Assumptions) -> Option<Proof> {
        let gate = Gate {
            is_audited: self.is_audited,
            ..Gate::default()
        };
        match effort::within(PROVER_BUDGET, || gate.decide(claim, assumptions)) {
            Ok(Ok(Verdict::Holds(proof))) => Some(proof).filter(is_general),
            _ => None,
        }
    }

    /// Without any premise but the definitions that are in it.
    pub fn by_itself(&self, reading: &Reading) -> Option<Grounds> {
        let is_identity = reading.gap.as_ref().is_some_and(Scalar::is_zero);
        if !is_identity && reading.seems_false(&[]) {
            return None;
        }
        let by_normal_form = reading
            .gap
            .as_ref()
            .and_then(|gap| reading.on(&Derivation::of(gap)));
        let is_settled = reading.gap.as_ref().is_some_and(Scalar::is_constant);
        // Even of an identity, only the whole prover finds where its sides are defined.
        let is_worth_trying = match is_identity {
            true => reading.sides.iter().any(Expr::may_be_undefined),
            false => !is_settled && reading.needs_prover(),
        };
        let proof = is_worth_trying.then(|| self.proof(&reading.claim(), &Assumptions::default()));
        proof
            .flatten()
            .map(|proof| reading.grounds(proof, &Lines::new()))
            .or(by_normal_form)
    }

    /// A derivation of zero from the gap of an equation.
    fn derivation(&self, reading: &Reading, reaches: &[Reach]) -> Option<Derivation> {
        let gap = reading
            .gap
            .as_ref()
            .filter(|gap| reading.signs == Signs::ZERO && !gap.is_constant())?;
        let from = |reach, mut deriver: Deriver| {
            let derivation = deriver.proof(gap, &reading.divisors())?;
            let left = reading.sides[0].formula().ok()?;
            // Lines of two problems may leave only the solution 0, at which any slip is true.
            let by_cited_lines = || {
                let symbols = reading.symbols();
                let mut cited = gather(&symbols, reach, self.premises, self.usage);
                cited.retain(|premise| derivation.lines().contains(&premise.line));
                Deriver::new(&symbols, BTreeSet::new(), cited).residue(&left)
            };
            let vanishes = !reading.sides.iter().any(Expr::is_constant)
                && deriver.residue(&left) == Some(0)
                && by_cited_lines() == Some(0);
            (!vanishes).then_some(derivation)
        };
        self.derivers(reading, &BTreeSet::new(), reaches)
            .find_map(|(reach, deriver)| tried(|| from(reach, deriver)))
    }

    fn by_equations(&self, reading: &Reading, reaches: &[Reach]) -> Option<Grounds> {
        let derivation = self.derivation(reading, reaches)?;
        tried(|| reading.on(&derivation))
    }

    /// From the last few lines and from explicit values.
    pub fn prove_nearby(&self, reading: &Reading) -> Option<Grounds> {
        self.by_itself(reading)
            .or_else(|| self.by_equations(reading, &[Reach::Near]))
            .or_else(|| tried(|| self.by_substitution(reading)))
    }

    pub fn prove(&self, reading: &Reading) -> Option<Grounds> {
        self.prove_nearby(reading)
            .or_else(|| self.by_equations(reading, &[Reach::Recent, Reach::Far]))
            .or_else(|| tried(|| self.with_irrational_values(reading)))
            .or_else(|| tried(|| self.by_inequalities(reading)))
    }

    fn by_substitution(&self, reading: &Reading) -> Option<Grounds> {
        reading.on(&self.premises.substituted(reading.gap.as_ref()?, false)?)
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
        let substituted = self.premises.substituted(gap, true)?;
        let simpler = Reading {
            sides: [substituted.rest().into(), 0.into()],
            signs: reading.signs,
            gap: Some(substituted.rest().clone()),
            lines: Lines::new(),
            guard: Guard::default(),
        };
        reading.on(&substituted.then(self.derivation(&simpler, &[Reach::Far])?))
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
        [1i64, -1].into_iter().find_map(|step| {
            let shifted = left
                .at(index, &(Scalar::from(index) + Scalar::from(step)))
                .ok()?;
            reading.on(&Derivation::of(&(shifted - &right)))
        })
    }

    fn by_inequalities(&self, reading: &Reading) -> Option<Grounds> {
        let mut symbols = reading.symbols();
        let may_help =
            reading.needs_prover() && (!reading.has_sums() || reading.signs != Signs::ZERO);
        let mut related = Vec::new();
        for (mark, condition) in self.premises.inequalities.iter().rev().filter(|_| may_help) {
            if !condition.symbols().is_disjoint(&symbols) {
                symbols.extend(condition.symbols());
                related.push((mark.id, condition.clone()));
            }
        }
        let conditions = related.iter().map(|(_, condition)| condition.clone());
        let conditions = conditions.collect::<Vec<_>>();
        if related.is_empty() || reading.seems_false(&conditions) {
            return None;
        }
        // It costs far more to show that many conditions agree than that they imply the line.
        let is_implied = LazyCell::new(|| {
            let implication = Expr::any(vec![Expr::all(conditions).negated(), reading.relation()]);
            let claim = Guarded::new(Claim::Condition(implication), reading.guard.clone());
            self.proof(&claim, &Assumptions::default()).is_some()
        });
        let mut assumed = Assumptions::default();
        let mut lines = Lines::new();
        related.iter().find_map(|(line, condition)| {
            (lines.len() < FEW_CONDITIONS || *is_implied).then_some(())?;
            // One that contradicts a newer one has been replaced.
            assumed = assumed.with(condition).ok()?;
            lines.insert(*line);
            let may_hold = !reading.seems_false(assumed.conditions());
            let proof = may_hold.then(|| self.proof(&reading.claim(), &assumed))??;
            Some(reading.grounds(proof, &lines))
        })
    }
}

fn tried<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    effort::within(DERIVATION_BUDGET, work).ok()?
}
