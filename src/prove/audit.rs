//! A net under the gate: the statement is run again with special numbers for its symbols.
//!
//! With numbers, no step has to assume that something is not zero, so this second run shares few
//! faults with the first. It proves nothing. It only keeps a verdict from being shown when the two
//! runs disagree.

use std::collections::BTreeSet;

use super::values::placed_bindings;
use super::{Assumptions, Claim, Failure, Gate, Outcome, search};
use crate::algebra::{Atom, Error, Region, Substitution};
use crate::effort;
use crate::expr::{Expr, Guarded};
use crate::limits;

impl Gate<'_> {
    /// The outcome, unless the statement disagrees with it at some numbers.
    pub(super) fn audited(
        &self,
        outcome: Outcome,
        claim: &Guarded<Claim>,
        assumptions: &Assumptions,
    ) -> Outcome {
        let audit = || match &outcome {
            Outcome::Proved(scope) => self.against_proof(claim, &scope.stated(), assumptions),
            Outcome::Fails(failure) => self.against_failure(claim, failure, assumptions),
            Outcome::Undecided(_) => None,
        };
        let objection = effort::within(limits::AUDIT_STEPS, || effort::roughly(audit));
        objection.ok().flatten().unwrap_or(outcome)
    }

    /// The claim with the values of the `parameters` put in first; `None` if it then has no value.
    fn replayed(
        &self,
        claim: &Guarded<Claim>,
        parameters: &BTreeSet<Atom>,
        values: &Substitution,
        assumptions: &Assumptions,
    ) -> Option<Guarded<Claim>> {
        let mut numbers = values.clone();
        numbers.retain(|symbol, _| parameters.contains(symbol));
        match self.statement.filter(|_| !numbers.is_empty()) {
            Some(statement) => statement.evaluate(assumptions, &numbers).ok(),
            None => Some(claim.clone()),
        }
    }

    fn parameters(&self) -> BTreeSet<Atom> {
        self.statement
            .map(|statement| statement.parameters())
            .unwrap_or_default()
    }

    /// A counterexample among the special values that meet the `conditions` of the proof.
    fn against_proof(
        &self,
        claim: &Guarded<Claim>,
        conditions: &[Expr],
        assumptions: &Assumptions,
    ) -> Option<Outcome> {
        let mut symbols = claim.ignoring_guard().outline().symbols();
        let parameters = self.parameters();
        symbols.extend(parameters.iter().cloned());
        symbols.retain(|symbol| !self.definitions.is_open_member(symbol));
        if symbols.is_empty() || claim.ignoring_guard().outline().is_pending() {
            return None;
        }
        let valid = assumptions.with(&Expr::all(conditions.to_vec())).ok()?;
        valid.special_values(symbols).find_map(|values| {
            let replayed = self.replayed(claim, &parameters, &values, assumptions)?;
            if truth_at(&replayed, &values) != Truth::Doubtful {
                return None;
            }
            let there = valid.at_admitted(&values).ok()?;
            let outcome = self.under_guard(&replayed, &there, 0);
            let Ok(Outcome::Fails(mut failure)) = outcome else {
                return None;
            };
            failure.values.extend(values);
            failure.values = self.witness(&failure.values, BTreeSet::new(), &valid)?;
            Some(Outcome::Fails(failure))
        })
    }

    /// `Undecided`, if the statement is true at the counterexample.
    fn against_failure(
        &self,
        claim: &Guarded<Claim>,
        failure: &Failure,
        assumptions: &Assumptions,
    ) -> Option<Outcome> {
        let replayed = self.replayed(claim, &self.parameters(), &failure.values, assumptions)?;
        let is_true = truth_at(&replayed, &failure.values) == Truth::True;
        let reason = "values that seemed to refute it do not when they are put in first";
        is_true.then(|| Outcome::Undecided(Error::unsupported(reason)))
    }
}

#[derive(PartialEq)]
enum Truth {
    True,
    /// It is not false there, but is undefined or may break its guard.
    Silent,
    /// It is false, or only the assumptions can tell.
    Doubtful,
}

/// What can be said of a claim at these values without the assumptions.
fn truth_at(claim: &Guarded<Claim>, values: &Substitution) -> Truth {
    let bindings = placed_bindings(values);
    let mut truth = match claim.guard().substitute(&bindings) {
        Ok(left) if left.is_empty() => Truth::True,
        Ok(_) => Truth::Silent,
        Err(_) => return Truth::Silent,
    };
    let is_true = |condition: &Expr| condition.substitute(&bindings)?.truth(&Region::default());
    for part in claim.ignoring_guard().parts() {
        let there = match &part {
            // Numbers for the bounds of a sum bring in members, which an identity does not need assumptions on.
            Claim::Condition(condition) => {
                condition
                    .substitute(&bindings)
                    .and_then(|there| match there.is_constant() {
                        true => there.truth(&Region::default()),
                        false => search::proves(&there, &Assumptions::default()),
                    })
            }
            // At one point, the factor between two equations is zero or infinite if just one is true.
            Claim::Equivalent([first, second]) => {
                is_true(first).and_then(|first| Ok(first == is_true(second)?))
            }
            _ => return Truth::Doubtful,
        };
        match there {
            Ok(true) => {}
            Err(error) if error.is_undefined() => truth = Truth::Silent,
            _ => return Truth::Doubtful,
        }
    }
    truth
}
