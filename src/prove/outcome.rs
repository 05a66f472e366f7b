//! What a tactic makes of a claim.

use crate::algebra::{Error, Substitution};
use crate::expr::{Expr, Head, fewest};
use crate::piecewise::Kink;

pub(super) enum Outcome {
    Proved(Scope),
    Fails(Box<Failure>),
    Undecided(Error),
}

/// The values for which a claim has been proved.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// Where one of these is not met, the claim may be false.
    pub conditions: Vec<Expr>,
    pub domain: Domain,
}

/// Where both sides of a claim are defined. Elsewhere the claim says nothing, and so is not false.
#[derive(Clone, Default)]
pub enum Domain {
    /// The sides have one domain.
    #[default]
    Shared,
    /// Their domains differ, and this is the common part.
    Where(Expr),
    /// Their domains differ, in a way that has no short description.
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

impl Outcome {
    /// A proof that needs no condition.
    pub fn proved(domain: Domain) -> Self {
        Self::Proved(Scope {
            conditions: Vec::new(),
            domain,
        })
    }

    /// A proof for the values that meet these conditions.
    pub fn proved_for(conditions: Vec<Expr>) -> Self {
        Self::Proved(Scope {
            conditions,
            domain: Domain::Shared,
        })
    }

    pub fn fails(values: Substitution, evidence: Evidence) -> Self {
        Self::Fails(Box::new(Failure {
            part: (0, 1),
            values,
            evidence,
        }))
    }

    /// Whether it is a proof that needs no condition.
    pub fn is_proof(&self) -> bool {
        matches!(self, Self::Proved(scope) if scope.conditions.is_empty())
    }
}

impl Scope {
    /// The conditions, and the common domain of sides that differ.
    pub fn stated(&self) -> Vec<Expr> {
        match &self.domain {
            Domain::Where(domain) if self.conditions.is_empty() => vec![domain.clone()],
            Domain::Where(domain) => fewest([&self.conditions, domain.spread(&Head::And)].concat()),
            _ => self.conditions.clone(),
        }
    }

    /// The values for which two claims are both proved.
    pub fn and(mut self, other: Self) -> Self {
        self.conditions.extend(other.conditions);
        self.domain = match (self.domain, other.domain) {
            (Domain::Shared, domain) | (domain, Domain::Shared) => domain,
            (Domain::Where(first), Domain::Where(second)) if first == second => {
                Domain::Where(first)
            }
            _ => Domain::WhereDefined,
        };
        self
    }
}
