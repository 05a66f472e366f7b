//! The line that a check prints.

use itertools::Itertools;

use crate::algebra::{Atom, Scalar, Substitution};
use crate::expr::{Expr, Head};
use crate::print::{brief_formula, brief_scalar};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    Fails,
    Undecided,
}

impl Outcome {
    pub fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Undecided => "undecided",
        }
    }
}

/// The outcome of a check.
pub struct Report {
    pub verdict: Outcome,
    pub claim: String,
    pub remark: Option<String>,
    /// Of a claim that holds, the condition for that; `None` if it needs none.
    pub condition: Option<Expr>,
    /// Whether the claim is true, and its sides are defined, at all values that meet the assumptions.
    pub is_everywhere: bool,
}

/// Conditions in words, as in `whole n >= 0 and a != 0`.
pub fn conditions(conditions: &[Expr]) -> String {
    let mut whole = conditions.iter().filter_map(Expr::as_whole).collect_vec();
    let mut others = Vec::new();
    for condition in conditions
        .iter()
        .filter(|condition| condition.as_whole().is_none())
    {
        let subject = condition.links().next().map(|(left, ..)| left);
        let text = brief_formula(condition);
        others.push(
            match whole.iter().position(|formula| Some(*formula) == subject) {
                Some(place) => {
                    whole.remove(place);
                    format!("whole {text}")
                }
                None if *condition.head() == Head::Or && conditions.len() > 1 => {
                    format!("({text})")
                }
                None => text,
            },
        );
    }
    let whole = whole
        .into_iter()
        .map(|formula| format!("whole {}", brief_formula(formula)));
    whole.chain(others).join(" and ")
}

/// Values of symbols, as in `a = 1, b = 2`.
pub fn assignments(values: &Substitution) -> String {
    let assignment = |(symbol, value): (&Atom, &Scalar)| {
        format!(
            "{} = {}",
            brief_formula(&symbol.into()),
            brief_scalar(value)
        )
    };
    values.iter().map(assignment).join(", ")
}
