//! Whether a line that is not proved is a mistake, or says something new.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::history::{History, Link};
use super::likelihood::{FEWEST_LEAVES, FEWEST_LEAVES_FOR_A_SIGN};
use super::logic::Reach;
use super::prover::{Lines, Prover, Reading};
use super::rounding;
use super::slips::Correction;
use super::text::{Head, leaves};
use crate::algebra::{Atom, Scalar, Signs};
use crate::effort;
use crate::syntax::Node;

/// Relations back that still belong to the same step, and to the same example.
const SAME_STEP: usize = 8;
const SAME_EXAMPLE: usize = 25;
const BUDGET: u64 = 1_000_000;

pub enum Alarm {
    Edit(Correction),
    /// The value that the left side has.
    Value(Scalar, Lines),
    /// The sides differ, with no more to say.
    False,
    /// It differs by no more than rounding.
    Rounded,
}

pub struct Examiner<'a> {
    pub prover: Prover<'a>,
    pub history: &'a History,
    pub link: &'a Link,
    pub reading: &'a Reading,
    pub text: &'a str,
}

/// Whether it is one symbol, one value of a function, or a derivative of one.
pub fn is_single(side: &Node) -> bool {
    let is_derivative = side
        .as_call()
        .is_some_and(|call| call.0 == "diff" && is_single(call.1[0]));
    Head::of(side).is_some() || Head::of_call(side).is_some() || is_derivative
}

impl Examiner<'_> {
    pub fn sides(&self) -> [&Node; 2] {
        self.link.sides()
    }

    fn is_within(&self, line: usize, distance: usize) -> bool {
        let mark = self.link.mark;
        self.history.relations[line].mark.section == mark.section && mark.id - line <= distance
    }

    /// Whether it rests only on the formulas of functions that are still in use. A bare `f(1) = 3` in
    /// a new section may be about another f.
    fn is_about_current_functions(&self, lines: &Lines) -> bool {
        let mark = self.link.mark;
        let is_function = |line: &usize| {
            self.prover
                .premises
                .functions
                .iter()
                .any(|own| own.mark.id == *line)
        };
        let is_current = |line: &usize| {
            let used = self.history.relations[*line].last_use;
            match used.section == mark.section {
                true => mark.id - used.id <= SAME_EXAMPLE,
                false => mark.id - used.id <= SAME_STEP && !is_single(self.sides()[0]),
            }
        };
        lines.iter().all(is_function) && lines.iter().any(is_current)
    }

    /// Whether the numbers that it rests on belong to this example.
    fn is_near(&self, lines: &Lines) -> bool {
        if self.is_about_current_functions(lines) {
            return true;
        }
        let equations = self.prover.premises.cited(lines);
        let mut pins = equations.filter(|own| own.is_particular() && !own.mark.is_declared);
        lines
            .last()
            .is_some_and(|&newest| self.is_within(newest, SAME_STEP))
            && pins.all(|pin| self.is_within(pin.mark.id, SAME_EXAMPLE))
    }

    fn may_be_rounded(&self, gap: &Scalar, value: &Scalar, lines: &Lines) -> bool {
        let units = self
            .sides()
            .map(|side| rounding::last_place(side, self.text, false));
        let computed = self
            .sides()
            .into_iter()
            .zip(&units)
            .filter(|side| side.1.is_none());
        let own = computed.map(|side| rounding::roughness(side.0, self.text));
        let earlier = lines
            .iter()
            .map(|&line| self.history.relations[line].roughness.clone());
        let roughness = own.chain(earlier).max().unwrap_or_else(|| 0.into());
        rounding::may_be_rounded(gap, value, units.iter().flatten().max().cloned(), roughness)
    }

    /// The symbols that this formula brings in as free parameters, as α in `(α, 6 - 2α, α)`.
    fn parameters(&self) -> BTreeSet<Atom> {
        let is_fresh =
            |name: &&str| self.history.introductions.get(*name) == Some(&self.link.mark.formula);
        let names = leaves(self.sides()[1])
            .into_iter()
            .filter_map(Node::as_name);
        names.filter(is_fresh).map(Atom::symbol).collect()
    }

    /// The left side less the right one, if the premises settle it.
    pub fn settled_gap(&self, fixed: BTreeSet<Atom>) -> Option<(Scalar, Lines)> {
        let reading = self.reading;
        let gap = reading.gap.as_ref()?;
        if gap.is_constant() {
            return Some((gap.clone(), reading.lines.clone()));
        }
        let by_pins = || {
            self.prover
                .premises
                .substituted(gap, true)
                .filter(|derivation| derivation.rest().is_constant())
        };
        let by_model = |reach| {
            self.prover
                .deriver(reading, fixed.clone(), reach)
                .settled(gap, &reading.divisors())
        };
        let settle = || {
            by_pins()
                .or_else(|| by_model(Reach::Near))
                .or_else(|| by_model(Reach::Far))
        };
        let derivation = effort::within(BUDGET, settle).ok()??;
        // A divisor that no line has may be what vanishes.
        let lines = &reading.lines | derivation.lines();
        derivation
            .conditions()
            .is_empty()
            .then(|| (derivation.rest().clone(), lines))
    }

    pub fn alarm(&self) -> Option<Alarm> {
        if self.reading.signs != Signs::ZERO {
            let is_false = self
                .reading
                .gap
                .as_ref()
                .is_some_and(|gap| gap.is_constant() && gap.sign().is_ok());
            let is_arithmetic = self.reading.sides.iter().all(|side| side.is_constant());
            return (is_false && is_arithmetic && self.reading.lines.is_empty())
                .then_some(Alarm::False);
        }
        match self.settled_gap(BTreeSet::new()) {
            Some((gap, lines)) => self.contradiction(&gap, lines),
            None => self
                .edit(&|_| true)
                .or_else(|| self.other_formula())
                .or_else(|| self.broken_link()),
        }
    }

    /// The sides differ by a number.
    fn contradiction(&self, gap: &Scalar, lines: Lines) -> Option<Alarm> {
        gap.sign().ok().filter(|sign| sign.is_ne())?;
        let [left, right] = self.sides();
        let right_value = self.reading.sides[1].formula().ok()?;
        let value = &right_value + gap;
        let pinned = self
            .prover
            .premises
            .substituted(&value, true)
            .map(|derivation| derivation.rest().clone());
        if self.may_be_rounded(
            gap,
            &pinned.filter(Scalar::is_constant).unwrap_or(Scalar::ZERO),
            &lines,
        ) {
            return Some(Alarm::Rounded);
        }
        let is_result = right_value.is_constant()
            && (leaves(right).len() <= 2 || self.link.relation.names().is_empty());
        if lines.is_empty() {
            // `x = x + 1` is an assignment.
            if is_single(left) && left.as_call().is_none_or(|call| call.0 != "diff") {
                return None;
            }
            let edit = (!value.is_constant())
                .then(|| self.edit(&|_| true))
                .flatten();
            return Some(edit.unwrap_or(Alarm::Value(value, lines)));
        }
        // A second value for the same letter starts a new example.
        let subject = self.reading.sides[0].as_symbol();
        let is_restated = subject
            .and_then(|own| self.prover.premises.value_of(own))
            .is_some_and(|found| found.1.is_constant());
        let is_redefinition =
            Head::of_heading(left).is_some_and(|own| own.0.primes == 0) && !is_result;
        // A variable takes many values, so only the line just before can settle it.
        let is_loose = left
            .as_name()
            .is_some_and(|name| self.prover.usage.varies(name))
            && lines.iter().any(|&line| !self.is_within(line, 1));
        let is_step = self.link.is_chained
            || self.link.is_conclusion
            || is_single(left)
            || self.is_about_current_functions(&lines);
        let is_identity = self.reading.gap.as_ref().is_some_and(Scalar::is_constant) && !is_result;
        if is_identity {
            return self.edit(&|_| true);
        }
        if is_restated || is_redefinition || is_loose || !is_step || !self.is_near(&lines) {
            return self.edit(&|lines| lines.is_empty() || !self.rests_on_numbers(lines));
        }
        let by_value = || {
            right_value
                .is_constant()
                .then(|| Alarm::Value(value.clone(), lines.clone()))
        };
        let by_edit = || self.edit(&|lines| lines.is_empty() || self.is_near(lines));
        match is_result {
            true => by_value().or_else(by_edit),
            false => by_edit().or_else(by_value),
        }
    }

    /// Whether a line in it gives numbers to its symbols, so that any edit has a fair chance.
    fn rests_on_numbers(&self, lines: &Lines) -> bool {
        let mut equations = self.prover.premises.cited(lines);
        self.reading.sides.iter().all(|side| side.is_constant())
            || equations.any(|own| {
                own.is_particular() && !own.gap.constant_term().is_zero() || own.is_pin()
            })
    }

    /// `f'(x) = …` or `m = …α…`, where the earlier lines give another formula in the same letters.
    fn other_formula(&self) -> Option<Alarm> {
        let [left, right] = self.sides();
        let right_value = self.reading.sides[1].formula().ok()?;
        let is_derivative = match Head::of_heading(left) {
            Some((head, _)) => head.primes > 0,
            None => is_single(left) && left.as_call().is_some_and(|call| call.0 == "diff"),
        };
        if is_derivative && leaves(right).len() >= FEWEST_LEAVES {
            let value = self.reading.sides[0].formula().ok()?;
            let is_alike = value.symbols() == right_value.symbols()
                && self.is_refuted()
                && self.is_unconstrained();
            let lines = self.reading.lines.clone();
            return (is_alike && self.is_near(&lines)).then_some(Alarm::Value(value, lines));
        }
        let parameters = self.parameters();
        if !is_single(left) || parameters.is_empty() || right_value.symbols() != parameters {
            return None;
        }
        let (gap, lines) = self.settled_gap(parameters)?;
        let is_earlier =
            |line: &usize| self.history.relations[*line].mark.formula != self.link.mark.formula;
        let is_step = lines.iter().any(is_earlier) && self.is_near(&lines);
        (is_step && !gap.is_zero()).then(|| Alarm::Value(right_value + gap, lines))
    }

    /// Whether the sides are known to be different functions.
    fn is_refuted(&self) -> bool {
        let is_plain = |atom: &Atom| {
            atom.is_symbol()
                && atom.as_applied().is_none()
                && !["i", "j"].map(Atom::symbol).contains(atom)
        };
        self.reading
            .gap
            .as_ref()
            .is_some_and(|gap| gap.atoms().all(is_plain))
    }

    /// Whether no premise ties its symbols, beyond giving others by them.
    fn is_unconstrained(&self) -> bool {
        let symbols = self.reading.symbols();
        let deriver = self
            .prover
            .deriver(self.reading, BTreeSet::new(), Reach::Far);
        deriver.premises().iter().all(|own| {
            self.history.relations[own.line].mark.chain == self.link.mark.chain
                || own
                    .subject
                    .as_ref()
                    .is_some_and(|subject| !symbols.contains(subject))
        })
    }

    /// A link of a chain that rewrites a formula into another one in the same letters.
    fn broken_link(&self) -> Option<Alarm> {
        let is_long = self
            .sides()
            .iter()
            .all(|side| leaves(side).len() >= FEWEST_LEAVES_FOR_A_SIGN && !is_single(side));
        let is_rewriting = self.link.is_chained
            && is_long
            && self
                .reading
                .sides
                .iter()
                .map(|side| side.symbols())
                .all_equal();
        let is_false = is_rewriting
            && self.reading.lines.is_empty()
            && self.is_refuted()
            && self.is_unconstrained();
        is_false.then_some(Alarm::False)
    }
}
