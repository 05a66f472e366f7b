//! A relation's place in the text, and what is remembered of the earlier ones.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::logic::Mark;
use super::prover::{parts, with_sides};
use super::text::leaves;
use crate::number::Rational;
use crate::syntax::Node;

/// One relation between numbers, and how it stands in the text.
#[derive(Clone)]
pub struct Link {
    pub relation: Node,
    pub mark: Mark,
    /// Whether another reading of the text could make it true.
    pub is_doubtful: bool,
    pub is_approximate: bool,
    /// Whether it is one of several in a row.
    pub is_chained: bool,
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
    pub mark: Mark,
    /// Of the last line that was proved from it, or its own.
    pub last_use: Mark,
    pub roughness: Rational,
}

#[derive(Default)]
pub struct History {
    /// By their numbers.
    pub relations: Vec<Earlier>,
    shapes: HashSet<String>,
    /// For each name, the formula that has it first.
    pub introductions: HashMap<String, usize>,
}

/// The same for relations whose sides have the same numbers and symbols.
fn likeness(left: &Node, right: &Node) -> String {
    [left, right]
        .map(|side| leaves(side).into_iter().map(Node::shape).sorted().join(" "))
        .join("=")
}

impl History {
    pub fn remember(&mut self, link: &Link) {
        let [left, right] = link.sides();
        self.shapes
            .extend([likeness(left, right), likeness(right, left)]);
        for name in link.relation.names() {
            self.introductions
                .entry(name.to_owned())
                .or_insert(link.mark.formula);
        }
    }

    /// Whether an earlier relation is like this one.
    pub fn has(&self, relation: &Node) -> bool {
        let [left, right] = parts(relation).0;
        self.shapes.contains(&likeness(left, right))
    }
}
