//! Making a line a premise, in place of those that it contradicts.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::history::Link;
use super::logic::{Equation, Function, Premises, Reach, Translator, unknown_constant};
use super::prover::{Grounds, Prover, Reading, parts};
use super::text::{Head, Usage, leaves, plain_names};
use crate::algebra::{Atom, Signs};
use crate::expr::{Expr, Reason};
use crate::lang::Error;

/// Of contradictions that one line clears away.
const MOST_ROUNDS: usize = 8;
/// Relations between two that give the same letter, and yet hold together.
const SAME_SYSTEM: usize = 3;

/// What became of a line.
pub enum Effect {
    Definition,
    /// With the lines that it replaces.
    Premise(BTreeSet<usize>),
    /// A value of a variable, which holds only for the moment.
    Passing,
    /// It looks like a step, but is neither proved nor found false.
    Unchecked,
}

/// The function that the line defines, if it reads `f(x) = …` and is no equation for x.
pub fn definition(link: &Link, prover: Prover<'_>) -> Option<Function> {
    let ([left, right], Signs::ZERO) = parts(&link.relation) else {
        return None;
    };
    let (head, parameters) = Head::of_heading(left)?;
    let mut translator = Translator::of_line(&link.relation, prover.premises, prover.usage);
    let heading = translator.written(left).ok()?.as_symbol()?.clone();
    let guarded = translator
        .with_new_guard(|translator| {
            // A range between knots only names the piece, as the formula's indices do.
            let is_domain = |domain: &Expr| {
                domain
                    .symbols()
                    .iter()
                    .all(|symbol| symbol.parts().is_empty())
                    && domain.mentions(&Atom::symbol(parameters[0]))
            };
            let domain = link
                .domain
                .as_ref()
                .and_then(|domain| translator.written(domain).ok());
            if let Some(domain) = domain.filter(is_domain) {
                translator.guard.require(domain, &Reason::Assumed);
            }
            translator.written(right)
        })
        .ok()?;
    let body = guarded.ignoring_guard();
    let is_own = |symbol: &Atom| {
        symbol
            .as_applied()
            .is_some_and(|value| value.name == head.name)
    };
    let mut callees = body
        .symbols()
        .into_iter()
        .filter_map(|symbol| Some(translator.definition(symbol.as_applied()?)?.0));
    let recurs = body.symbols().iter().any(is_own)
        || callees.any(|callee| callee.body.symbols().iter().any(is_own));
    let is_known = translator.definition(heading.as_applied()?).is_some();
    let varies = |parameter: &&str| {
        let is_abbreviation = |name: &&str| prover.usage.abbreviates(name, parameter);
        body.mentions(&Atom::symbol(parameter)) || right.names().iter().any(is_abbreviation)
    };
    // `f(x) = g(x)` asks where they meet, unless it gives a known function a new name.
    let has_formula = |symbol: &Atom| {
        symbol
            .as_applied()
            .and_then(|value| translator.definition(value))
            .is_some()
    };
    let is_meeting = Head::of_heading(right).is_some()
        && (is_known || !body.as_symbol().is_some_and(has_formula));
    // `S_i''(x) = 2c_i` is a constant function, but `E(Y) = p` and `T(h) = 2.71` are single values.
    let is_constant = (head.primes > 0 || !head.indices.is_empty())
        && matches!(parameters[..], ["x" | "t"])
        && !is_known
        && !body.is_zero();
    let is_formula = parameters.iter().any(varies) || is_constant;
    (is_formula && !recurs && !is_meeting)
        .then(|| Function::new(link.mark, heading, guarded.clone(), prover.usage))
}

/// The lines to give up so that no contradiction is left: values before formulas.
fn contradicted(reading: &Reading, prover: Prover<'_>) -> Option<BTreeSet<usize>> {
    let gap = reading.gap.as_ref()?;
    let by_values = prover
        .premises
        .substituted(gap, true)
        .filter(|found| found.rest().is_constant());
    let derivation = by_values.or_else(|| {
        prover
            .derivers(reading, &BTreeSet::new(), &[Reach::Far])
            .find_map(|(_, mut deriver)| deriver.settled(gap, &[]))
    })?;
    let equations = || prover.premises.cited(derivation.lines());
    let rank = |own: &Equation| (!own.is_value(), !own.running.is_empty());
    let first = equations()
        .map(rank)
        .min()
        .filter(|_| !derivation.rest().is_identically_zero())?;
    let chosen = equations().filter(|own| rank(own) == first).collect_vec();
    // The rows of a system go together.
    let is_with = |other: &Equation| {
        chosen.iter().any(|own| {
            own.mark.id == other.mark.id
                || !own.is_value() && own.mark.formula == other.mark.formula
        })
    };
    let lines = prover.premises.equations.iter().filter(|own| is_with(own));
    Some(lines.map(|own| own.mark.id).collect())
}

/// The lines that gave this letter a meaning before, unless they belong to the same system.
fn redefined(subject: &Atom, value: &Expr, link: &Link, premises: &Premises) -> Vec<usize> {
    let is_value_of_it = |symbol: &Atom| {
        symbol
            .as_applied()
            .is_some_and(|value| value.function() == *subject)
    };
    let is_about_it = |own: &Equation| {
        own.explicit
            .as_ref()
            .is_some_and(|explicit| explicit.0 == *subject)
            || own.symbols.iter().any(is_value_of_it)
    };
    let is_old = |own: &Equation| {
        own.mark.topic != link.mark.topic || own.mark.id + SAME_SYSTEM < link.mark.id
    };
    // `u = x` and `u = x^3` are two trials, and no proof that x is 0 or 1.
    let is_another_trial = |equation: &Equation| {
        let Some(earlier) = equation.value_of(subject).map(|earlier| earlier.symbols()) else {
            return false;
        };
        let later = value.symbols();
        let are_alike = earlier.is_subset(&later) || later.is_subset(&earlier);
        equation.mark.formula != link.mark.formula
            && !earlier.is_empty()
            && (are_alike && !later.is_empty() || value.as_symbol().is_some())
    };
    let old = premises
        .equations
        .iter()
        .filter(|own| own.is_given() && is_about_it(own) && (is_old(own) || is_another_trial(own)));
    old.map(|own| own.mark.id).collect()
}

/// Whether it has two values of one function in the same variable, as `f(-x) = f(x)` has. That is
/// said of the function, and is no condition on x.
fn is_functional_equation(link: &Link, usage: &Usage) -> bool {
    let values = leaves(&link.relation)
        .into_iter()
        .unique_by(|leaf| leaf.shape());
    let mut uses = values
        .filter_map(Head::of_call)
        .flat_map(|(head, arguments)| {
            let names = arguments.into_iter().flat_map(plain_names).unique();
            let variables = names.filter(|name| usage.is_variable(name));
            variables.map(move |variable| (head.name, head.primes, variable))
        });
    !uses.all_unique()
}

impl Premises {
    /// `grounds` is its proof, if it has one.
    pub fn record(
        &mut self,
        link: &Link,
        grounds: Option<&Grounds>,
        usage: &Usage,
    ) -> Result<Effect, Error> {
        // What rests on an inequality ends with it, which a later case may do at any time.
        let is_inequality = |line: &usize| self.inequalities.iter().any(|own| own.0.id == *line);
        if grounds.is_some_and(|grounds| grounds.lines.iter().any(is_inequality)) {
            return Ok(Effect::Passing);
        }
        let prover = Prover::new(self, usage);
        let reading = prover.read(&link.relation)?;
        // Indefinite integrals are numbered line by line, so another line would mistake them.
        if reading.has_antiderivatives() {
            return Err(unknown_constant());
        }
        let ([left, right], signs) = parts(&link.relation);
        if let Some(function) = definition(link, prover) {
            if prover.on_another_piece(&link.relation, &reading).is_none() {
                self.add_function(function, usage);
            }
            return Ok(Effect::Definition);
        }
        // `T(t) = T(0) e^{kt}` is about a new T, which has no formula yet.
        if let Some((head, parameters)) = Head::of_heading(left)
            && grounds.is_none()
            && !reading.lines.is_empty()
            && Head::of_call(right).is_none()
            && [head.name, parameters[0]]
                .iter()
                .all(|name| right.names().contains(name))
        {
            self.forget(head.name, head.indices.len(), head.primes);
            return Ok(Effect::Passing);
        }
        if grounds.is_none() && signs == Signs::ZERO && !reading.lines.is_empty() {
            let solution = self.old_solution(link, &reading);
            if !solution.is_empty() {
                self.retire(solution.clone());
                self.record(link, None, usage)?;
                return Ok(Effect::Premise(solution));
            }
            if is_functional_equation(link, usage) {
                return Ok(Effect::Unchecked);
            }
        }
        if signs != Signs::ZERO {
            self.add_inequality(link.mark, reading.relation());
            return Ok(Effect::Premise(BTreeSet::new()));
        }
        let is_change_of_variable = || {
            plain_names(right)
                .iter()
                .any(|name| usage.is_variable(name))
        };
        if left.as_name().is_some_and(|name| usage.varies(name)) && !is_change_of_variable() {
            return Ok(Effect::Passing);
        }
        if reading.gap.as_ref().is_none_or(|gap| gap.is_constant()) {
            // It contradicts the formulas of its functions, so they are others now.
            let is_other = grounds.is_none() && reading.gap.is_some();
            let replaced = reading
                .lines
                .into_iter()
                .filter(|_| is_other)
                .collect::<BTreeSet<_>>();
            self.retire(replaced.clone());
            if !replaced.is_empty() {
                self.record(link, grounds, usage)?;
            }
            return Ok(Effect::Premise(replaced));
        }
        let mut replaced = BTreeSet::new();
        if grounds.is_none() {
            if let Some(subject) = reading.sides[0].as_symbol() {
                replaced.extend(redefined(subject, &reading.sides[1], link, self));
                self.retire(replaced.clone());
            }
            for _ in 0..MOST_ROUNDS {
                let Some(lines) = contradicted(&reading, Prover::new(self, usage)) else {
                    break;
                };
                self.retire(lines.clone());
                replaced.extend(lines);
            }
        }
        let sources = grounds.map_or(Vec::new(), |grounds| {
            grounds.lines.iter().copied().collect()
        });
        let mut equation = Equation::new(link.mark, &reading.sides, sources, usage)?;
        // What follows from a line about one index is about that index.
        let is_special = |own: &std::rc::Rc<Equation>| {
            equation.sources.contains(&own.mark.id)
                && equation
                    .running
                    .iter()
                    .any(|index| own.gap.mentions(index) && !own.running.contains(index))
        };
        if self.equations.iter().any(is_special) && equation.explicit.is_none() {
            equation.running.clear();
        }
        self.add_equation(equation);
        Ok(Effect::Premise(replaced))
    }
}
