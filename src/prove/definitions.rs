//! What the prover knows of the members of families, which are not all free symbols.

use std::borrow::Cow;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::universal::bearing_on;
use super::values::truth_at;
use super::{Assumptions, Claim, Outcome, induction};
use crate::algebra::{Atom, Error, Pattern, Result, Scalar};
use crate::effort;
use crate::expr::{Expr, Guard, Guarded, Reason};

/// Steps for taking in the members that have values of their own.
const MEMBERS_BUDGET: u64 = 20_000_000;

/// How often a counterexample that breaks a definition is sought anew.
const MOST_ROUNDS: usize = 4;

/// One general step of a recurrence.
pub struct Step {
    pub value: Expr,
    /// The cases to which the step does not apply, such as the base cases.
    pub exceptions: Vec<Expr>,
}

/// The definitions that are in force. The defaults are those of a claim that stands alone.
pub trait Definitions {
    /// Whether the symbol is a member of a recurrence, left as a symbol since its index is one.
    fn is_open_member(&self, _symbol: &Atom) -> bool {
        false
    }

    /// Whether it is a member of a family whose rule names the family, but has no base case to stop at.
    fn is_tied_by_rule(&self, _symbol: &Atom) -> bool {
        false
    }

    /// The indices or arguments that must be numbers for such a member to unfold.
    fn counters(&self, _member: &Atom) -> Vec<Scalar> {
        Vec::new()
    }

    /// The formula with the value of each member that unfolds.
    fn unfolded(&self, expr: &Expr) -> Result<Expr> {
        Ok(expr.clone())
    }

    /// What the rule of its recurrence says of a member.
    fn step(&self, _member: &Atom) -> Result<Step> {
        Err(Error::invalid("this is no member of a recurrence"))
    }

    /// Whether a member in `expr` varies with `symbol` through its rule.
    fn hides(&self, _expr: &Expr, _symbol: &Atom) -> bool {
        false
    }

    /// An equation such as `h[0] == 0` for each wanted member that has a value but no rule.
    fn defined_members(&self, _is_wanted: &dyn Fn(&Atom, &Expr) -> bool) -> Guarded<Vec<Expr>> {
        Vec::new().into()
    }

    /// The value that a definition or a rule now gives to a symbol.
    fn later_value(&self, _symbol: &Atom) -> Option<Expr> {
        None
    }
}

/// Nothing is defined.
impl Definitions for () {}

impl dyn Definitions + '_ {
    /// The members of recurrences that are still symbols in a formula, also under a sum.
    pub fn open_members(&self, expr: &Expr) -> Vec<Atom> {
        let symbols = expr.symbols_at_any_depth().into_iter();
        symbols
            .filter(|symbol| self.is_open_member(symbol))
            .collect()
    }

    /// The outcome for one part of a claim, which obeys the definitions.
    pub(super) fn decide(&self, part: &Claim, assumptions: &Assumptions) -> Result<Outcome> {
        let mut extended = Cow::Borrowed(assumptions);
        let mut later = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let mut outcome = self.with_defined_members(part, &extended)?;
            let known = later.len();
            for (indices, equation) in self.broken_definitions(&outcome, part, assumptions) {
                // One that contradicts the assumptions is about another symbol of that name.
                if let Ok(narrower) = extended.with_all(indices, &equation)
                    && !later.contains(&equation)
                {
                    extended = Cow::Owned(narrower);
                    later.push(equation);
                }
            }
            if later.len() == known {
                if let Outcome::Proved(scope) = &mut outcome {
                    scope.conditions.extend(later);
                }
                return Ok(outcome);
            }
        }
        Ok(Outcome::Undecided(Error::unsupported(
            "the values that refute it break a definition that was made later",
        )))
    }

    /// The outcome where the members that have values of their own have those.
    fn with_defined_members(&self, part: &Claim, assumptions: &Assumptions) -> Result<Outcome> {
        let mut outcome = induction::decide(part, assumptions, self)?;
        if let Outcome::Proved(scope) = &mut outcome {
            scope
                .conditions
                .extend(self.avoiding_exceptions(part, assumptions));
            return Ok(outcome);
        }
        if self.has_tied_members(part, assumptions) {
            return Ok(Outcome::Undecided(Error::unsupported(
                "its members are tied by a recurrence that has no base case",
            )));
        }
        let (equations, mut guard) = self.members_bearing_on(part, assumptions).into_parts();
        if equations.is_empty() {
            return Ok(outcome);
        }
        let defining = Claim::Condition(Expr::all(equations.clone()));
        guard.extend(assumptions.guard_about(&defining.into(), self));
        // An assumption for all members does not reach one that is defined to be otherwise.
        let include = |all: Assumptions, equation| all.with(equation).unwrap_or(all);
        let valid = assumptions.with_met(&guard)?.into_owned();
        let included = || equations.iter().fold(valid, include);
        let Ok(extended) = effort::within(MEMBERS_BUDGET, included) else {
            return Ok(Outcome::Undecided(Error::unsupported(
                "too many members have values of their own",
            )));
        };
        let mut outcome = induction::decide(part, &extended, self)?;
        if let Outcome::Proved(scope) = &mut outcome {
            let gaps = equations
                .iter()
                .flat_map(|own| own.gap_conditions(|_| true));
            scope.conditions.extend(gaps);
            scope
                .conditions
                .extend(guard.into_iter().map(|proviso| proviso.condition));
        }
        Ok(outcome)
    }

    /// Whether the claim has a member of a recurrence without a base case, and it or the assumptions
    /// have another. One such member may have any value, but it then fixes the others.
    fn has_tied_members(&self, part: &Claim, assumptions: &Assumptions) -> bool {
        let outline = part.outline();
        let mut tied = outline.symbols_at_any_depth();
        assumptions.about(&mut tied);
        tied.retain(|symbol| self.is_tied_by_rule(symbol));
        let assumed = assumptions
            .conditions()
            .iter()
            .flat_map(Expr::symbols_at_any_depth);
        let others = assumed.chain(tied.clone()).collect_vec();
        tied.iter().any(|member| {
            member.is_in_any_of(&outline.bound_families())
                || assumptions
                    .universals()
                    .iter()
                    .any(|all| all.covers(member))
                || others
                    .iter()
                    .any(|other| other != member && other.is_in_family_of(member))
        })
    }

    /// The definitions that a counterexample breaks, of symbols that were free when an earlier formula
    /// or assumption was written, as b was in `assume a > b; b = 1`.
    /// Each is an equation for all values of the indices beside it.
    fn broken_definitions<'a>(
        &self,
        outcome: &Outcome,
        part: &Claim,
        assumptions: &'a Assumptions,
    ) -> Vec<(&'a [Atom], Expr)> {
        let Outcome::Fails(failure) = outcome else {
            return Vec::new();
        };
        let stated = assumptions.conditions().iter().flat_map(Expr::symbols);
        let single = failure
            .values
            .keys()
            .cloned()
            .chain(stated)
            .sorted()
            .dedup();
        let running = assumptions.universals().iter().flat_map(|all| {
            let Pattern { indices, members } = &all.pattern;
            members.iter().map(|member| (&indices[..], member.clone()))
        });
        let has_value = |symbol: &Atom| {
            let mut given = failure.values.keys();
            given.any(|own| own == symbol || own.is_in_family_of(symbol))
        };
        let broken = |(indices, symbol): (&'a [Atom], Atom)| {
            // A plain symbol in the claim itself has stayed free.
            if symbol.as_member().is_none() && part.mentions(&symbol) {
                return None;
            }
            let value = self.later_value(&symbol)?;
            let is_tied =
                failure.values.contains_key(&symbol) || value.symbols().iter().any(has_value);
            let equation = Expr::equation((&symbol).into(), value);
            let is_broken = is_tied && truth_at(&equation, &failure.values) != Some(true);
            is_broken.then_some((indices, equation))
        };
        let single = single.map(|symbol| (&[][..], symbol));
        single.chain(running).filter_map(broken).collect()
    }

    /// Conditions that keep the members in a claim from being one whose definition breaks a `for all`.
    fn avoiding_exceptions(&self, part: &Claim, assumptions: &Assumptions) -> Vec<Expr> {
        if assumptions.universals().is_empty() {
            return Vec::new();
        }
        let outline = part.outline();
        let mut symbols = outline.symbols();
        assumptions.about(&mut symbols);
        let namesakes = |member: &Atom| {
            let free = symbols.iter().filter(|symbol| may_be(symbol, member));
            let bound = outline.bound_namesakes(member).unwrap_or_default();
            let free = free.map(|symbol| symbol.differing_from(member));
            free.chain(bound.into_iter().map(|namesake| namesake.1))
                .collect_vec()
        };
        let equations = self.defined_members(&|member, _| !namesakes(member).is_empty());
        let is_exception = |equation: &&Expr| assumptions.implies(&equation.negated());
        let exceptions = equations
            .ignoring_guard()
            .iter()
            .filter(is_exception)
            .filter_map(|equation| equation.as_equation()?.0.as_symbol());
        let clauses = exceptions.flat_map(namesakes).collect();
        let guard = Guard::of_clauses(clauses, &Reason::GeneralValues);
        guard.into_iter().map(|proviso| proviso.condition).collect()
    }

    /// The equations of the defined members that a symbol of the claim may be, or is tied to.
    fn members_bearing_on(&self, part: &Claim, assumptions: &Assumptions) -> Guarded<Vec<Expr>> {
        let mut symbols: BTreeSet<Atom> = part.outline().symbols_at_any_depth();
        assumptions.about(&mut symbols);
        // After `x[0] = a`, what is assumed of `x[0]` is about a.
        let is_assumed = |member: &Atom, value: &Expr| {
            assumptions.speak_of(member) && symbols.iter().any(|symbol| value.mentions(symbol))
        };
        let assumed = self.defined_members(&is_assumed).into_parts().0;
        symbols.extend(assumed.iter().flat_map(Expr::symbols));
        loop {
            let universals = bearing_on(assumptions.universals(), &symbols);
            let equations = self.defined_members(&|member, _| {
                symbols.iter().any(|symbol| may_be(symbol, member))
                    || universals.iter().any(|universal| universal.covers(member))
            });
            // The value of one member may name others.
            let known = symbols.len();
            symbols.extend(equations.ignoring_guard().iter().flat_map(Expr::symbols));
            if symbols.len() == known {
                return equations;
            }
        }
    }
}

/// Whether some values of its indices make the symbol this member.
fn may_be(symbol: &Atom, member: &Atom) -> bool {
    let mut indices = symbol.parts().iter().zip(member.parts());
    symbol.is_in_family_of(member) && indices.all(|(a, b)| a == b || !(a - b).is_constant())
}
