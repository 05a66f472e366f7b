//! Putting a claim before the prover's gate, with its text and the definitions in force.

use std::collections::BTreeSet;

use super::audit::Replays;
use super::evaluator::Evaluator;
use crate::algebra::{self, Atom, Substitution};
use crate::expr::Guarded;
use crate::lang::error::{Error, Result};
use crate::prove::{Assumptions, Claim, Gate, Statement, Verdict};
use crate::syntax::Node;

/// A claim as it was decided.
pub struct Decision {
    pub claim: Guarded<Claim>,
    pub verdict: Verdict,
}

/// The text of a claim, with the evaluator that has worked it out once.
struct Typed<'t, 'a> {
    evaluator: &'t Evaluator<'a>,
    node: &'t Node,
    replays: Replays,
}

impl Statement for Typed<'_, '_> {
    fn evaluate(
        &self,
        assumptions: &Assumptions,
        numbers: &Substitution,
    ) -> algebra::Result<Guarded<Claim>> {
        let claim = self
            .evaluator
            .again(assumptions, numbers, &self.replays)
            .guarded_claim(self.node);
        claim.map_err(Error::into_cause)
    }

    fn parameters(&self) -> BTreeSet<Atom> {
        self.evaluator.parameters_of(self.node)
    }
}

impl Evaluator<'_> {
    /// The claim that a whole statement makes, with its conditions.
    pub fn guarded_claim(&mut self, node: &Node) -> Result<Guarded<Claim>> {
        self.is_claim = true;
        self.with_new_guard(|evaluator| {
            let claim = evaluator.claim(node)?;
            evaluator
                .require_possible()
                .map_err(|error| error.at(node.span))?;
            Ok(claim)
        })
    }

    pub fn decide(&mut self, node: &Node) -> Result<Decision> {
        self.defers = true;
        let claim = self.guarded_claim(node)?;
        let gate = Gate {
            definitions: self,
            statement: Some(&Typed {
                evaluator: self,
                node,
                replays: Replays::default(),
            }),
            is_audited: self.is_audited,
        };
        let verdict = gate.decide(&claim, self.assumptions);
        let verdict = verdict.map_err(|error| Error::from(error).at(node.span))?;
        Ok(Decision { claim, verdict })
    }
}
