//! A relation's place in the text, and what is remembered of the earlier ones.

use itertools::Itertools;

use super::logic::Mark;
use super::prover::{parts, with_sides};
use super::text::leaves;
use crate::number::Rational;
use crate::syntax::Node;

/// Why the text may mean something else than what is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// A unit, a modulus or a choice of signs could make a false line true.
    Meaning,
    /// Dots at the end of a row were taken only to continue it.
    Dots,
    /// A comment asks for no alarm.
    Silenced,
}

/// One relation between numbers, and how it stands in the text.
#[derive(Clone)]
pub struct Link {
    pub relation: Node,
    pub mark: Mark,
    /// The range of a letter that is printed after its chain.
    pub domain: Option<Node>,
    pub doubt: Option<Doubt>,
    pub is_approximate: bool,
    pub is_display: bool,
    /// Whether it is one of several in a row.
    pub is_chained: bool,
    /// Whether its chain has an integral, so that `+ C` stands for any constant.
    pub is_antiderivative: bool,
    /// Whether an arrow leads to it.
    pub is_conclusion: bool,
    /// For each side, whether the link on its other side is proved.
    pub is_borne_out: [bool; 2],
}

impl Link {
    pub fn sides(&self) -> [&Node; 2] {
        parts(&self.relation).0
    }

    pub fn with_sides(&self, sides: [Node; 2]) -> Self {
        Self {
            relation: with_sides(&self.relation, sides),
            ..self.clone()
        }
    }
}

/// What is kept of each earlier relation.
pub struct Earlier {
    /// Of the last line that was proved from it, or its own.
    pub last_use: Mark,
    /// The relative error of its roughest decimal.
    pub roughness: Rational,
    pub likeness: String,
    /// Whether an alarm has given another value by it since its last use.
    pub is_contradicted: bool,
}

/// The same for relations whose sides have the same symbols, and the same numbers other than 1.
pub fn likeness(relation: &Node) -> String {
    let of_side = |side| {
        leaves(side)
            .into_iter()
            .filter(|leaf| leaf.as_integer() != Some(1))
            .map(Node::shape)
            .sorted()
            .join(" ")
    };
    parts(relation).0.map(of_side).iter().sorted().join("=")
}
