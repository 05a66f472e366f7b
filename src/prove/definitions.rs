//! What the prover knows of the members of families, which are not all free symbols.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::universal::bearing_on;
use super::{Assumptions, Claim, Outcome, induction};
use crate::algebra::{Atom, Error, Result, Scalar, Signs};
use crate::effort;
use crate::expr::{Expr, Guarded};

/// Steps for taking in the members that have values of their own.
const MEMBERS_BUDGET: u64 = 20_000_000;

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
    fn defined_members(&self, _is_wanted: &dyn Fn(&Atom) -> bool) -> Guarded<Vec<Expr>> {
        Vec::new().into()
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
        let mut outcome = induction::decide(part, assumptions, self)?;
        if let Outcome::Proved(scope) = &mut outcome {
            scope
                .conditions
                .extend(self.avoiding_exceptions(part, assumptions));
            return Ok(outcome);
        }
        let mut tied = part.outline().symbols();
        tied.retain(|symbol| self.is_tied_by_rule(symbol));
        // One such member may have any value, but it then fixes the others.
        if tied
            .iter()
            .array_combinations()
            .any(|[a, b]| a.is_in_family_of(b))
        {
            return Ok(Outcome::Undecided(Error::unsupported(
                "its members are tied by a recurrence that has no base case",
            )));
        }
        let (equations, guard) = self.members_bearing_on(part, assumptions).into_parts();
        if equations.is_empty() {
            return Ok(outcome);
        }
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
            scope
                .conditions
                .extend(guard.into_iter().map(|proviso| proviso.condition));
        }
        Ok(outcome)
    }

    /// Conditions that keep the members in a claim from being one whose definition breaks a `for all`.
    fn avoiding_exceptions(&self, part: &Claim, assumptions: &Assumptions) -> Vec<Expr> {
        if assumptions.universals().is_empty() {
            return Vec::new();
        }
        let symbols = part.outline().symbols();
        let equations =
            self.defined_members(&|member| symbols.iter().any(|symbol| may_be(symbol, member)));
        let is_exception = |equation: &&Expr| assumptions.implies(&equation.negated());
        let exceptions = equations
            .ignoring_guard()
            .iter()
            .filter(is_exception)
            .filter_map(|equation| equation.as_equation()?.0.as_symbol());
        let differs = |(symbol, member): (&Atom, &Atom)| {
            let indices = symbol.parts().iter().zip(member.parts());
            Expr::any(
                indices
                    .map(|(a, b)| Expr::from_sign(&(a - b), Signs::NON_ZERO))
                    .collect(),
            )
        };
        let pairs = symbols.iter().cartesian_product(exceptions.collect_vec());
        pairs
            .filter(|(symbol, member)| may_be(symbol, member))
            .map(differs)
            .collect()
    }

    /// The equations of the defined members that a symbol of the claim may be, or is tied to.
    fn members_bearing_on(&self, part: &Claim, assumptions: &Assumptions) -> Guarded<Vec<Expr>> {
        let mut symbols: BTreeSet<Atom> = part.outline().symbols_at_any_depth();
        assumptions.about(&mut symbols);
        let universals = bearing_on(assumptions.universals(), &symbols);

        self.defined_members(&|member| {
            symbols.iter().any(|symbol| may_be(symbol, member))
                || universals.iter().any(|universal| universal.covers(member))
        })
    }
}

/// Whether some values of its indices make the symbol this member.
fn may_be(symbol: &Atom, member: &Atom) -> bool {
    let mut indices = symbol.parts().iter().zip(member.parts());
    symbol.is_in_family_of(member) && indices.all(|(a, b)| a == b || !(a - b).is_constant())
}
