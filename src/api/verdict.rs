//! Deciding claims.

use super::error::{Result, unguarded};
use super::formula::variable;
use super::{Error, Formula, IntoFormula};
use crate::expr::{Expr, Guard, Guarded};
use crate::print;
use crate::prove::{self, Assumptions, Claim, Gate};
use crate::univariate::Univariate;

/// What became of a claim.
///
/// ```
/// use batten::{Formula, Verdict};
///
/// let claim: Formula = "abs(h) == h".parse()?;
/// let Verdict::Fails { counterexample, .. } = claim.check()? else { panic!("h can be negative") };
/// assert_eq!(claim.subs_all(counterexample)?.simplify()?.to_string(), "false");
/// assert!(claim.check_assuming(["h > 0"])?.holds());
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved for all real values that meet the assumptions and `condition`, and at which both sides are defined.
    #[non_exhaustive]
    Holds {
        /// The conditions that the proof needs, and the common domain of the sides if theirs differ
        /// and it has a short description. `None` if there is nothing to say.
        condition: Option<Formula>,
        /// The same, taking for granted that bounds and indices are whole: `n >= 0` for a sum up to n.
        domain: Option<Formula>,

        /// Whether there is no condition and the sides are proved to be defined at all values that
        /// meet the assumptions. Otherwise the claim holds where it is defined.
        is_everywhere: bool,
    },
    /// False.
    #[non_exhaustive]
    Fails {
        /// Each symbol with an exact value. For a claim of smoothness, the variable's is the kink.
        counterexample: Vec<(Formula, Formula)>,
    },
    /// Neither proved nor refuted.
    #[non_exhaustive]
    Undecided {
        /// For people to read.
        reason: String,
    },
}

impl Verdict {
    /// Whether the claim is proved.
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds { .. })
    }

    pub(super) fn of(claim: &Claim, verdict: prove::Verdict) -> Self {
        match verdict {
            prove::Verdict::Holds(proof) => Self::Holds {
                condition: proof.condition().map(Formula::new),
                domain: proof.condition_on_whole_indices(claim).map(Formula::new),
                is_everywhere: proof.is_everywhere(),
            },
            prove::Verdict::Fails(mut failure) => {
                if let (prove::Evidence::Kink(kink), Some(Claim::Smooth(function, _))) =
                    (&failure.evidence, claim.parts().get(failure.part.0))
                {
                    failure
                        .values
                        .insert(function.variable(), kink.point.clone());
                }
                let values = failure
                    .values
                    .iter()
                    .map(|(symbol, value)| (Formula::new(symbol.into()), Formula::of(value)));
                Self::Fails {
                    counterexample: values.collect(),
                }
            }
            prove::Verdict::Undecided(reason) => Self::Undecided {
                reason: reason.render(print::brief_scalar),
            },
        }
    }
}

fn decide(claim: Claim, guard: &Guard, assumed: &[Formula]) -> Result<Verdict> {
    let conditions = assumed.iter().map(condition).collect::<Result<Vec<_>>>()?;
    unguarded(|_| {
        let mut assumptions = Assumptions::default();
        for (condition, formula) in conditions.iter().zip(assumed) {
            assumptions = assumptions.with(condition)?.resting_on(
                &assumptions,
                &[],
                std::slice::from_ref(condition),
                formula.guard.clone(),
            );
        }
        let claim = Guarded::new(claim, guard.clone());
        Ok(Verdict::of(
            claim.ignoring_guard(),
            Gate::default().decide(&claim, &assumptions)?,
        ))
    })
}

fn condition(formula: &Formula) -> Result<Expr> {
    match formula.expr.is_condition() {
        true => Ok(formula.expr.clone()),
        false => Err(Error::invalid(format!(
            "a condition is needed here, and this is {formula:?}"
        ))),
    }
}

impl Formula {
    /// Decides a condition for all real values of its symbols.
    ///
    /// # Errors
    /// If this is no condition, or is defined nowhere.
    pub fn check(&self) -> Result<Verdict> {
        decide(Claim::Condition(condition(self)?), &self.guard, &[])
    }

    /// Decides a condition for the values that meet the assumptions.
    ///
    /// # Errors
    /// As for [`check`](Self::check), and if the assumptions are seen to contradict each other.
    pub fn check_assuming(
        &self,
        assumptions: impl IntoIterator<Item = impl IntoFormula>,
    ) -> Result<Verdict> {
        let assumed = assumptions
            .into_iter()
            .map(IntoFormula::into_formula)
            .collect::<Result<Vec<_>>>()?;
        decide(Claim::Condition(condition(self)?), &self.guard, &assumed)
    }

    /// Decides, by differentiating, whether it has this many continuous derivatives in `symbol`.
    ///
    /// # Errors
    /// If `symbol` is none, or this is a condition.
    pub fn check_smooth(&self, symbol: impl IntoFormula, order: usize) -> Result<Verdict> {
        let function = Univariate::Formula(self.quantity()?.clone(), variable(symbol)?);
        decide(Claim::Smooth(function, order), &self.guard, &[])
    }
}
