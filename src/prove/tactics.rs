//! Choosing the tactic for each part of a claim.

use super::{Assumptions, Claim, Failure, Outcome, Scope, elimination};
use super::{equivalent, large, search, smooth, sums};
use crate::algebra::{Error, Result};
use crate::effort::{self, Stop};

impl Claim {
    /// The outcome when every symbol is an unknown of its own. It is an error if the claim is about
    /// nothing, since its sides are never defined together.
    pub(super) fn decide(&self, assumptions: &Assumptions) -> Result<Outcome> {
        self.decide_by(|part| part.decide_part(assumptions))
    }

    /// The outcome for the whole, from those that `decide` gives for its parts.
    pub(super) fn decide_by(
        &self,
        mut decide: impl FnMut(&Self) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let parts = self.parts();
        let mut scope = Scope::default();
        let mut doubt = None;
        for (index, part) in parts.iter().enumerate() {
            match decide(part)? {
                Outcome::Proved(of_part) => scope = scope.and(of_part),
                Outcome::Undecided(reason) => doubt = doubt.or(Some(reason)),
                Outcome::Fails(failure) => {
                    let part = (index, parts.len());
                    return Ok(Outcome::Fails(Box::new(Failure { part, ..*failure })));
                }
            }
        }
        Ok(doubt.map_or(Outcome::Proved(scope), Outcome::Undecided))
    }

    fn decide_part(&self, assumptions: &Assumptions) -> Result<Outcome> {
        let (outcome, limit) = effort::catch_with_limit(|| match self {
            _ if sums::applies(self, assumptions) => sums::decide(self, assumptions),
            Self::Condition(condition) if condition.is_pending() => {
                large::decide(condition, assumptions)
                    .unwrap_or_else(|| search::decide(&condition.exact()?, assumptions))
            }
            Self::Condition(condition) => {
                search::decide(condition, assumptions).map(|outcome| match outcome {
                    Outcome::Undecided(_) => {
                        elimination::prove(condition, assumptions).unwrap_or(outcome)
                    }
                    outcome => outcome,
                })
            }
            Self::Smooth(univariate, order) => {
                let local = assumptions.around(|| univariate.parameters())?;
                smooth::decide(univariate, *order, &local)
            }
            Self::Equivalent(equations) => equivalent::decide(equations, assumptions),
            Self::All(_) => self.decide(assumptions),
        });
        match outcome {
            Ok(Ok(Outcome::Undecided(mut reason))) => {
                reason
                    .template
                    .extend(limit.map(|limit| format!("; one method went {limit}")));
                Ok(Outcome::Undecided(reason))
            }
            Ok(verdict) if sums::applies(self, assumptions) => verdict,
            Ok(verdict) => verdict.map(|outcome| sums::unless_summed(outcome, assumptions)),
            Err(Stop::DivisionByZero) => Ok(Outcome::Undecided(Error::unsupported(
                "a divisor vanishes in some case",
            ))),
            Err(reason @ Stop::Unsettled) => {
                Ok(Outcome::Undecided(Error::unsupported(reason.to_string())))
            }
            Err(reason) => effort::stop(reason),
        }
    }
}
