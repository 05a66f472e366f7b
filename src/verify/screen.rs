//! Trying the edits of a line at a random solution of the premises, modulo a prime.

use std::collections::{HashMap, HashSet};

use super::logic::Translator;
use super::prover::{Prover, parts};
use crate::effort;
use crate::prove::{Deriver, PRIME};
use crate::syntax::edits::Edit;
use crate::syntax::{Kind, Node, Operator};

const P: u64 = PRIME.0;

fn address(node: &Node) -> usize {
    std::ptr::from_ref(node) as usize
}

/// The values of a tree's parts in a model, so that an edit costs only its path to the root.
pub struct Screen<'a> {
    translator: Translator<'a>,
    pub deriver: Deriver,
    parents: HashMap<usize, usize>,
    by_address: HashMap<usize, Option<u64>>,
    by_shape: HashMap<String, Option<u64>>,
}

impl<'a> Screen<'a> {
    pub fn new(relation: &Node, prover: Prover<'a>, deriver: Deriver) -> Self {
        let mut parents = HashMap::new();
        relation.walk(&mut |node| {
            for child in node.children() {
                parents.insert(address(child), address(node));
            }
        });
        Self {
            translator: Translator::of_line(relation, prover.premises, prover.usage),
            deriver,
            parents,
            by_address: HashMap::new(),
            by_shape: HashMap::new(),
        }
    }

    fn combined(
        &mut self,
        node: &Node,
        part: &mut dyn FnMut(&mut Self, &Node) -> Option<u64>,
    ) -> Option<u64> {
        effort::spend(2);
        let inverse = |value: u64| (value != 0).then(|| PRIME.inverse(value));
        match &node.kind {
            Kind::Number(value) => PRIME.of_rational(value),
            Kind::Group(inner) => part(self, inner),
            Kind::Negate(inner) => Some((P - part(self, inner)?) % P),
            Kind::Power(parts) if let Some(exponent) = parts[1].ungrouped().as_integer() => {
                let power = PRIME.pow(part(self, &parts[0])?, exponent.unsigned_abs());
                if exponent < 0 {
                    inverse(power)
                } else {
                    Some(power)
                }
            }
            Kind::Sequence(first, steps) => {
                steps.iter().try_fold(part(self, first)?, |value, step| {
                    let operand = part(self, &step.operand)?;
                    match step.operator {
                        Operator::Plus => Some((value + operand) % P),
                        Operator::Minus | Operator::Relation(_) => Some((value + P - operand) % P),
                        Operator::Times => Some(value * operand % P),
                        Operator::Over => Some(value * inverse(operand)? % P),
                        _ => None,
                    }
                })
            }
            _ => {
                let shape = node.shape();
                effort::spend(shape.len() / 4);
                if let Some(known) = self.by_shape.get(&shape) {
                    return *known;
                }
                let value = effort::attempt(|| self.translator.scalar(node).ok())
                    .ok()
                    .flatten();
                let residue = value.and_then(|value| self.deriver.residue(&value));
                self.by_shape.insert(shape, residue);
                residue
            }
        }
    }

    fn fresh(&mut self, node: &Node) -> Option<u64> {
        self.combined(node, &mut Self::fresh)
    }

    fn original(&mut self, node: &Node) -> Option<u64> {
        if let Some(known) = self.by_address.get(&address(node)) {
            return *known;
        }
        let residue = self.combined(node, &mut Self::original);
        self.by_address.insert(address(node), residue);
        residue
    }

    fn edited(&mut self, node: &Node, edit: &Edit<'_>, path: &HashSet<usize>) -> Option<u64> {
        let is_target = edit
            .changes
            .iter()
            .any(|change| std::ptr::eq(change.target, node));
        match &node.kind {
            _ if !path.contains(&address(node)) => self.original(node),
            Kind::Group(_) | Kind::Negate(_) | Kind::Sequence(..) if !is_target => {
                self.combined(node, &mut |own, part| own.edited(part, edit, path))
            }
            _ => self.fresh(&edit.applied(node)),
        }
    }

    pub fn passes(&mut self, relation: &Node, edit: &Edit<'_>) -> bool {
        let ancestors = |target| {
            std::iter::successors(Some(address(target)), |own| self.parents.get(own).copied())
        };
        let path = edit
            .changes
            .iter()
            .flat_map(|change| ancestors(change.target))
            .collect();
        self.edited(relation, edit, &path) == Some(0)
    }

    /// How many brackets, terms and sides vanish.
    pub fn zeros(&mut self, relation: &Node) -> usize {
        fn count(screen: &mut Screen<'_>, node: &Node) -> usize {
            let is_arithmetic = matches!(
                node.kind,
                Kind::Group(_) | Kind::Negate(_) | Kind::Power(_) | Kind::Sequence(..)
            );
            let parts = node.children().into_iter().filter(|_| is_arithmetic);
            parts
                .map(|part| usize::from(screen.fresh(part) == Some(0)) + count(screen, part))
                .sum()
        }
        let sides = parts(relation).0;
        let has_zero_side = sides.iter().any(|side| side.as_integer() == Some(0));
        let with_side = |side: &&Node| {
            usize::from(!has_zero_side && self.fresh(side) == Some(0)) + count(self, side)
        };
        sides.iter().map(with_side).sum()
    }
}
