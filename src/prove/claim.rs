//! What can be claimed.

use super::values::{may_be_true_at, truth_at};
use super::{Assumptions, equivalent};
use crate::algebra::{Atom, Substitution};
use crate::expr::{Expr, Head};
use crate::univariate::Univariate;

#[derive(Clone)]
pub enum Claim {
    Condition(Expr),
    Smooth(Univariate, usize),
    /// Two equations are the same up to a factor that is never zero.
    Equivalent([Expr; 2]),
    All(Vec<Claim>),
}

impl Claim {
    /// The links of a chain and the members of a conjunction, each a claim of its own.
    pub fn parts(&self) -> Vec<Claim> {
        match self {
            Self::All(claims) => claims.iter().flat_map(Self::parts).collect(),
            Self::Condition(all) if *all.head() == Head::And => all
                .operands()
                .iter()
                .flat_map(|part| Self::Condition(part.clone()).parts())
                .collect(),
            Self::Condition(chain) if chain.links().count() > 1 => chain
                .links()
                .map(|(left, signs, right)| {
                    Self::Condition(Expr::relation(left.clone(), signs, right.clone()))
                })
                .collect(),
            _ => vec![self.clone()],
        }
    }

    /// The condition, or the two equations of an equivalence. Any other claim has none.
    pub fn formulas(&self) -> &[Expr] {
        match self {
            Self::Condition(condition) => std::slice::from_ref(condition),
            Self::Equivalent(equations) => equations,
            Self::Smooth(..) | Self::All(_) => &[],
        }
    }

    /// A formula that has the claim's symbols, for whoever asks which those are.
    pub fn outline(&self) -> Expr {
        match self {
            Self::Smooth(function, _) => {
                Expr::all(function.parameters().iter().map(Expr::from).collect())
            }
            Self::All(claims) => Expr::all(claims.iter().map(Self::outline).collect()),
            _ => Expr::all(self.formulas().to_vec()),
        }
    }

    /// Whether the symbol is free in it, in an index too.
    pub fn mentions(&self, symbol: &Atom) -> bool {
        match self {
            Self::All(claims) => claims.iter().any(|claim| claim.mentions(symbol)),
            Self::Smooth(function, _) => function
                .parameters()
                .iter()
                .any(|parameter| parameter.mentions(symbol)),
            _ => self.formulas().iter().any(|expr| expr.mentions(symbol)),
        }
    }

    /// The same claim about what `f` makes of its [`formulas`](Self::formulas).
    pub fn try_map<E>(
        &self,
        f: &mut impl FnMut(&Expr) -> std::result::Result<Expr, E>,
    ) -> std::result::Result<Self, E> {
        Ok(match self {
            Self::Condition(condition) => Self::Condition(f(condition)?),
            Self::Equivalent([first, second]) => Self::Equivalent([f(first)?, f(second)?]),
            Self::Smooth(..) | Self::All(_) => self.clone(),
        })
    }

    /// The variable of the functions that the claim is about, if it is about functions.
    pub fn variable(&self) -> Option<Atom> {
        match self {
            Self::Condition(condition) => {
                Some(Atom::x()).filter(|x| condition.traits().piecewise && condition.depends_on(x))
            }
            Self::Smooth(univariate, _) => Some(univariate.variable()),
            Self::Equivalent(_) => None,
            Self::All(claims) => claims.iter().find_map(Self::variable),
        }
    }

    /// Whether the two are the same identity, tree for tree.
    pub fn is_written_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Condition(a), Self::Condition(b)) => a == b,
            (Self::Equivalent(a), Self::Equivalent(b)) => a == b,
            _ => false,
        }
    }

    /// False if the claim is false or undefined at these values: a cheap screen.
    pub fn survives(&self, values: &Substitution, assumptions: &Assumptions) -> bool {
        match self {
            Self::Condition(condition) => may_be_true_at(condition, values, assumptions),
            Self::Equivalent(equations) => {
                let [first, second] = equations
                    .each_ref()
                    .map(|equation| truth_at(equation, values));
                first
                    .zip(second)
                    .is_none_or(|(first, second)| first == second)
                    && equivalent::may_hold(equations, assumptions)
            }
            Self::Smooth(..) => true,
            Self::All(claims) => claims
                .iter()
                .all(|claim| claim.survives(values, assumptions)),
        }
    }
}
