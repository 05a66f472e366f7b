//! The single slips of the pen that could have spoilt a formula.

use std::rc::Rc;

use itertools::Itertools;

use super::change::{Change, Factor, Operation};
use super::{Kind, Node, Operator, Span, Step};
use crate::effort;

/// More would make the edits of a long claim too many to try.
const MOST_SYMBOLS: usize = 24;
const MOST_SIGNS_FOR_PAIRS: usize = 24;

/// Likelier slips come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    Sign,
    Number,
    Index,
    Symbol,
    Operator,
    Omission,
    /// The same wrong sign in two places.
    TwoSigns,
}

#[derive(Clone)]
pub struct Edit<'a> {
    pub slip: Slip,
    pub changes: Vec<Change<'a>>,
}

impl Edit<'_> {
    /// A copy of the tree that the edit was found in, with the edit made.
    pub fn applied(&self, node: &Node) -> Node {
        effort::spend(4);
        let copy = node.map_children(&mut |child| self.applied(child));
        let own = self
            .changes
            .iter()
            .filter(|change| std::ptr::eq(change.target, node));
        own.fold(copy, |copy, change| change.made_in(copy))
    }
}

struct Collector<'a> {
    source: &'a str,
    families: &'a [String],
    /// The symbols in the text, and the indices.
    symbols: Vec<Rc<Factor>>,
    indices: Vec<Rc<Factor>>,
    /// What may have been left out of a term.
    factors: Vec<Rc<Factor>>,
    edits: Vec<Edit<'a>>,
}

/// Names from around an expression, which may be missing from it.
#[derive(Default)]
pub struct Nearby {
    pub symbols: Vec<String>,
    pub families: Vec<String>,
    pub indices: Vec<String>,
}

/// Every edit of the expression, likeliest first.
pub fn of<'a>(node: &'a Node, source: &'a str, nearby: &'a Nearby) -> Vec<Edit<'a>> {
    let mut symbols = Vec::new();
    let mut indices = Vec::new();
    gather(node, &mut symbols, &mut indices);
    let distinct = |nodes: Vec<&Node>| {
        let nodes = nodes
            .into_iter()
            .filter(|node| !node.span.is_empty())
            .unique_by(|node| node.shape())
            .take(MOST_SYMBOLS);
        nodes
            .map(|node| Rc::new(Factor::Written(node.clone())))
            .collect_vec()
    };
    let names = nearby.symbols.iter().take(MOST_SYMBOLS);
    let names = names.map(|name| Rc::new(Factor::Name(name.clone())));
    let symbols = distinct(symbols).into_iter().chain(names);
    let symbols = symbols
        .unique_by(|symbol| symbol.node(node.span).shape())
        .collect_vec();
    let indices = distinct(indices);
    let numbers = [2, 3, 4, 6].map(|value| Rc::new(Factor::Number(value)));
    let members = indices
        .iter()
        .cartesian_product(nearby.families.iter().unique());
    let members =
        members.map(|(index, family)| Factor::Member(family.clone(), index.node(node.span)));
    let factors = numbers
        .into_iter()
        .chain(symbols.clone())
        .chain(members.map(Rc::new));
    let factors = factors.unique_by(|factor| factor.node(node.span).shape());
    let lacking = nearby.indices.iter().take(MOST_SYMBOLS);
    let lacking = lacking.map(|name| Rc::new(Factor::Name(name.clone())));
    let mut collector = Collector {
        source,
        families: &nearby.families,
        factors: factors.take(2 * MOST_SYMBOLS).collect(),
        symbols,
        indices: indices.iter().cloned().chain(lacking).collect(),
        edits: Vec::new(),
    };
    collector.visit(node, true);
    let mut edits = collector.edits;
    edits.extend(two_signs(&edits));
    // In an identity, the right side is the likelier to be wrong.
    edits.sort_by_key(|edit| (edit.slip, std::cmp::Reverse(edit.changes[0].span.start)));
    edits
}

fn two_signs<'a>(edits: &[Edit<'a>]) -> Vec<Edit<'a>> {
    let signs = edits.iter().filter(|edit| edit.slip == Slip::Sign);
    let signs = signs.filter_map(|edit| match edit.changes[0].operation {
        Operation::Operator(_, operator) => Some((operator, &edit.changes[0])),
        _ => None,
    });
    let signs = signs.sorted_by_key(|sign| sign.1.span.start).collect_vec();
    if signs.len() > MOST_SIGNS_FOR_PAIRS {
        return Vec::new();
    }
    let pairs = signs
        .iter()
        .array_combinations()
        .filter(|[a, b]| a.0 == b.0);
    let edit = |[a, b]: [&(_, &Change<'a>); 2]| Edit {
        slip: Slip::TwoSigns,
        changes: vec![a.1.clone(), b.1.clone()],
    };
    pairs.map(edit).collect()
}

fn gather<'a>(node: &'a Node, symbols: &mut Vec<&'a Node>, indices: &mut Vec<&'a Node>) {
    match &node.kind {
        Kind::Name(_) => symbols.push(node),
        Kind::Index(_, own) => {
            symbols.push(node);
            indices.extend(own);
        }
        Kind::Call(_, arguments) => {
            for argument in arguments {
                gather(&argument.value, symbols, indices);
            }
        }
        _ => {
            for child in node.children() {
                gather(child, symbols, indices);
            }
        }
    }
}

impl<'a> Collector<'a> {
    fn add(&mut self, slip: Slip, target: &'a Node, span: Span, operation: Operation) {
        // What an importer has supplied has no place in the text.
        if !span.is_empty() {
            let changes = vec![Change {
                target,
                span,
                operation,
            }];
            self.edits.push(Edit { slip, changes });
        }
    }

    fn replace(&mut self, slip: Slip, node: &'a Node, others: &[Rc<Factor>]) {
        let own = node.shape();
        for other in others
            .iter()
            .filter(|other| other.node(node.span).shape() != own)
        {
            self.add(slip, node, node.span, Operation::Replace(other.clone()));
        }
    }

    /// A missing sign or factor.
    fn term(&mut self, node: &'a Node, is_first: bool) {
        if is_first && !node.span.of(self.source).starts_with(['-', '−']) {
            self.add(Slip::Sign, node, node.span, Operation::Negate);
        }
        for factor in self.factors.clone() {
            self.add(
                Slip::Omission,
                node,
                node.span,
                Operation::Times(factor.clone()),
            );
            self.add(Slip::Omission, node, node.span, Operation::Over(factor));
        }
    }

    fn missing_exponent(&mut self, node: &'a Node) {
        for exponent in [2, 3] {
            self.add(Slip::Omission, node, node.span, Operation::Raise(exponent));
        }
    }

    fn number(&mut self, node: &'a Node) {
        let Some(value) = node.as_integer() else {
            return;
        };
        let near = [
            Some(1),
            value.checked_sub(1),
            value.checked_add(1),
            value.checked_mul(2),
            (value % 2 == 0).then_some(value / 2),
        ];
        let others = near
            .into_iter()
            .flatten()
            .chain(2..10)
            .chain([12, 24])
            .chain(mistyped(value));
        let others = others.filter(|&other| other >= 0).unique();
        let others = others.map(|other| Rc::new(Factor::Number(other)));
        self.replace(Slip::Number, node, &others.collect_vec());
    }

    fn index(&mut self, index: &'a Node) {
        let mut others = Vec::new();
        match &index.kind {
            Kind::Number(_) => self.number(index),
            _ => {
                let (base, offset) = as_shifted(index);
                let shifted = |step: i64| Rc::new(Factor::Shifted(base.clone(), offset + step));
                others.extend([1, -1, 2, -2].map(shifted));
            }
        }
        let is_number = |node: &Node| matches!(node.kind, Kind::Number(_));
        let written = self.indices.iter().cloned();
        others.extend(
            written.filter(|other| !(is_number(index) && is_number(&other.node(index.span)))),
        );
        let others = others
            .into_iter()
            .unique_by(|other| other.node(index.span).shape());
        self.replace(Slip::Index, index, &others.collect_vec());
    }

    fn sequence(&mut self, node: &'a Node, steps: &'a [Step]) {
        let is_sum = matches!(steps[0].operator, Operator::Plus | Operator::Minus);
        let operands = node.children();
        for (place, &operand) in operands.iter().enumerate() {
            if is_sum {
                self.term(operand, place == 0);
            }
            self.visit(operand, !is_term(node) && !is_sum);
        }
        for (place, step) in steps.iter().enumerate() {
            let opposite = match step.operator {
                Operator::Plus => Some((Slip::Sign, Operator::Minus)),
                Operator::Minus => Some((Slip::Sign, Operator::Plus)),
                Operator::Times => Some((Slip::Operator, Operator::Over)),
                Operator::Over => Some((Slip::Operator, Operator::Times)),
                _ => None,
            };
            if let Some((slip, operator)) = opposite {
                self.add(slip, node, step.span, Operation::Operator(place, operator));
            }
            // The bar of `\frac` cannot be taken out alone.
            let is_fraction = step.operator == Operator::Over && step.span.is_empty();
            if is_term(node) && !is_fraction && !step.operand.span.is_empty() {
                let span = operands[place].span.to(step.operand.span);
                self.add(Slip::Omission, node, span, Operation::Drop(place));
            }
        }
    }

    /// `is_whole` is true for a side of a relation, an argument or the inside of a bracket.
    fn visit(&mut self, node: &'a Node, is_whole: bool) {
        if is_whole && is_term(node) && !matches!(node.kind, Kind::List(_) | Kind::Tuple(_)) {
            self.term(node, true);
        }
        match &node.kind {
            Kind::Number(_) => self.number(node),
            Kind::Name(_) | Kind::Index(..) => {
                if let Kind::Index(_, indices) = &node.kind {
                    indices.iter().for_each(|index| self.index(index));
                }
                let mut others = self.symbols.clone();
                if let Kind::Index(_, indices) = &node.kind
                    && let [index] = &indices[..]
                    && !index.span.is_empty()
                {
                    let families = self.families.iter().unique().take(MOST_SYMBOLS);
                    others.extend(
                        families
                            .map(|family| Rc::new(Factor::Member(family.clone(), index.clone()))),
                    );
                }
                let others = others
                    .into_iter()
                    .unique_by(|other| other.node(node.span).shape());
                self.replace(Slip::Symbol, node, &others.collect_vec());
                self.missing_exponent(node);
            }
            Kind::Negate(inner) => {
                let sign = Span::new(node.span.start, inner.span.start);
                self.add(Slip::Sign, node, sign, Operation::Unnegate);
                self.visit(inner, false);
            }
            Kind::Sequence(_, steps) => self.sequence(node, steps),
            Kind::Call(callee, arguments) => match (callee.as_name(), &arguments[..]) {
                // Any edit that empties the range would do.
                (Some("sum" | "product"), [term, _, bounds @ ..]) => {
                    self.visit(&term.value, true);
                    bounds.iter().for_each(|bound| self.index(&bound.value));
                }
                _ => arguments
                    .iter()
                    .for_each(|argument| self.visit(&argument.value, true)),
            },
            Kind::Power(parts) => {
                parts.iter().for_each(|part| self.visit(part, false));
                if as_shifted(&parts[1]).1 != 0 {
                    self.index(&parts[1]);
                }
                // The base has its exponent already.
                self.edits.retain(|edit| {
                    let change = &edit.changes[0];
                    !(matches!(change.operation, Operation::Raise(_))
                        && std::ptr::eq(change.target, &parts[0]))
                });
            }
            Kind::Group(inner) | Kind::Abs(inner) => {
                self.missing_exponent(node);
                self.visit(inner, true);
            }
            _ => node
                .children()
                .into_iter()
                .for_each(|child| self.visit(child, true)),
        }
    }
}

/// The numbers of two to four digits that have one digit other than `value`, or two swapped.
fn mistyped(value: i64) -> Vec<i64> {
    let digits = value.to_string().into_bytes();
    let mut others = Vec::new();
    for place in (0..digits.len()).filter(|_| (10..10_000).contains(&value)) {
        let mut swapped = digits.clone();
        swapped.swap(place, place.saturating_sub(1));
        let replaced =
            (b'0'..=b'9').map(|digit| [&digits[..place], &[digit], &digits[place + 1..]].concat());
        others.extend(replaced.chain([swapped]));
    }
    let number = |digits: &Vec<u8>| str::from_utf8(digits).ok()?.parse().ok();
    others.iter().filter_map(number).collect()
}

fn is_term(node: &Node) -> bool {
    use Operator::{And, Minus, Or, Plus, Relation};
    !matches!(&node.kind, Kind::Sequence(_, steps) if matches!(steps[0].operator, Plus | Minus | Relation(_) | And | Or))
}

/// `i` and -1, for `i - 1`.
fn as_shifted(index: &Node) -> (&Node, i64) {
    if let Kind::Sequence(base, steps) = &index.kind
        && let [step] = &steps[..]
        && let Kind::Number(offset) = &step.operand.kind
        && let Some(offset) = offset.to_i64().filter(|offset| offset.abs() < 1000)
    {
        match step.operator {
            Operator::Plus => return (base, offset),
            Operator::Minus => return (base, -offset),
            _ => {}
        }
    }
    (index, 0)
}
