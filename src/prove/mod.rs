//! Deciding claims. `Holds` rests on normal forms and complete case analysis. `Fails` rests on
//! values at which the claim, exactly as it was given, has been evaluated and found false.

mod assumptions;
mod bounded;
mod equivalent;
mod gaps;
mod indices;
mod large;
mod premises;
mod search;
mod small_values;
mod smooth;
mod sums;
mod telescope;
mod termwise;
mod universal;
mod values;

pub use assumptions::Assumptions;
pub use values::bindings;

use self::values::{may_be_true_at, truth_at};
use crate::algebra::{Atom, Error, Result, Substitution};
use crate::effort::{self, Stop};
use crate::expr::{Expr, Head};
use crate::piecewise::Kink;
use crate::univariate::Univariate;

#[derive(Clone)]
pub enum Claim {
    Condition(Expr),
    Smooth(Univariate, usize),
    /// Two equations are the same up to a factor that is never zero.
    Equivalent([Expr; 2]),
    All(Vec<Claim>),
}

pub enum Verdict {
    /// With the common domain, where the sides' domains differ.
    Holds(Domain),
    Fails(Box<Failure>),
    Undecided(Error),
}

#[derive(Clone, Default)]
pub enum Domain {
    #[default]
    Shared,
    Where(Expr),
    /// The domains differ, in a way that has no short description.
    WhereDefined,
}

pub struct Failure {
    /// Which part of a chain or conjunction fails, from 0, and how many there are.
    pub part: (usize, usize),
    pub values: Substitution,
    pub evidence: Evidence,
}

pub enum Evidence {
    /// The condition that is false at the values.
    Condition(Expr),
    Kink(Kink),
    /// The two equations, and the factor between them that is zero or infinite at the values.
    Factor([Expr; 2], Expr),
}

impl Verdict {
    /// A condition on the bounds of a sum makes `Holds` less than a proof of the claim.
    pub fn proves(&self, claim: &Claim) -> bool {
        match self {
            Self::Holds(Domain::Where(_)) => {
                let parts = claim.parts();
                let mut formulas = parts.iter().flat_map(Claim::formulas);
                !formulas.any(|expr| expr.traits().binders)
            }
            _ => matches!(self, Self::Holds(_)),
        }
    }

    fn fails(values: Substitution, evidence: Evidence) -> Self {
        Self::Fails(Box::new(Failure {
            part: (0, 1),
            values,
            evidence,
        }))
    }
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

    /// Of a condition or an equivalence.
    pub fn formulas(&self) -> &[Expr] {
        match self {
            Self::Condition(condition) => std::slice::from_ref(condition),
            Self::Equivalent(equations) => equations,
            Self::Smooth(..) | Self::All(_) => &[],
        }
    }

    /// Whether the symbol is free in it, in an index too.
    pub fn mentions(&self, symbol: &Atom) -> bool {
        match self {
            Self::All(claims) => claims.iter().any(|claim| claim.mentions(symbol)),
            Self::Smooth(function, _) => {
                function.parameters().iter().any(|own| own.mentions(symbol))
            }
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

    /// An error if the claim is about nothing: its sides are never defined together.
    pub fn decide(&self, assumptions: &Assumptions) -> Result<Verdict> {
        let has_sums = (self.parts().iter()).any(|part| sums::applies(part, assumptions));
        self.decide_by(has_sums, |part| part.decide_part(assumptions))
    }

    /// The verdict on the whole, from those that `decide` gives on its parts. If the claim
    /// `has_counts`, a part may be false outside its domain, so no condition is left unsaid.
    pub fn decide_by(
        &self,
        has_counts: bool,
        mut decide: impl FnMut(&Self) -> Result<Verdict>,
    ) -> Result<Verdict> {
        let parts = self.parts();
        let mut domains = Vec::new();
        let mut doubt = None;
        for (index, part) in parts.iter().enumerate() {
            match decide(part)? {
                Verdict::Holds(domain) => domains.push(domain),
                Verdict::Undecided(reason) => doubt = doubt.or(Some(reason)),
                Verdict::Fails(failure) => {
                    return Ok(Verdict::Fails(Box::new(Failure {
                        part: (index, parts.len()),
                        ..*failure
                    })));
                }
            }
        }
        let domain = domains
            .into_iter()
            .fold(Domain::Shared, |all, next| match (all, next) {
                (Domain::Shared, domain) | (domain, Domain::Shared) => domain,
                (Domain::Where(a), Domain::Where(b)) if a == b => Domain::Where(a),
                (Domain::Where(a), Domain::Where(b)) if has_counts => {
                    Domain::Where(Expr::all(vec![a, b]))
                }
                (Domain::Where(a), _) | (_, Domain::Where(a)) if has_counts => Domain::Where(a),
                _ => Domain::WhereDefined,
            });
        Ok(doubt.map_or(Verdict::Holds(domain), Verdict::Undecided))
    }

    fn decide_part(&self, assumptions: &Assumptions) -> Result<Verdict> {
        let (outcome, limit) = effort::catch_with_limit(|| match self {
            _ if sums::applies(self, assumptions) => sums::decide(self, assumptions),
            Self::Condition(condition) if condition.is_pending() => {
                large::decide(condition, assumptions)
                    .unwrap_or_else(|| search::decide(&condition.exact()?, assumptions))
            }
            Self::Condition(condition) => search::decide(condition, assumptions),
            Self::Smooth(univariate, order) => {
                let local = assumptions.around(|| univariate.parameters())?;
                smooth::decide(univariate, *order, &local)
            }
            Self::Equivalent(equations) => equivalent::decide(equations, assumptions),
            Self::All(_) => self.decide(assumptions),
        });
        match outcome {
            Ok(Ok(Verdict::Undecided(mut reason))) => {
                reason
                    .template
                    .extend(limit.map(|limit| format!("; one method went {limit}")));
                Ok(Verdict::Undecided(reason))
            }
            Ok(verdict) => verdict,
            Err(Stop::DivisionByZero) => Ok(Verdict::Undecided(Error::unsupported(
                "a divisor vanishes in some case",
            ))),
            Err(reason @ Stop::Unsettled) => {
                Ok(Verdict::Undecided(Error::unsupported(reason.to_string())))
            }
            Err(reason) => effort::stop(reason),
        }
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
