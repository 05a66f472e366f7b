//! The letters in a formula, each with its indices, primes and arguments.

use std::collections::BTreeSet;

use crate::syntax::{Kind, Node};

/// A name, and how many indices it has: `g` and `g_i` are unrelated.
pub type Letter = (String, usize);

/// `f(a) = …` and `f(x^*) = …` give a value at a point, and define no function.
fn is_point(name: &str) -> bool {
    ["a", "b", "c", "d"].contains(&name) || name.ends_with("_star")
}

/// A name with its indices and primes.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub name: &'a str,
    pub indices: &'a [Node],
    pub primes: usize,
}

impl<'a> Head<'a> {
    pub fn of(node: &'a Node) -> Option<Self> {
        match &node.kind {
            Kind::Name(name) => Some(Self {
                name,
                indices: &[],
                primes: 0,
            }),
            Kind::Index(base, indices) => Some(Self {
                indices,
                ..Self::of(base)?
            }),
            Kind::Primes(inner, primes) => Some(Self {
                primes: *primes,
                ..Self::of(inner)?
            }),
            _ => None,
        }
    }

    /// Of a call of one of the author's functions. A built-in's name has no place in the text.
    pub fn of_call(node: &'a Node) -> Option<(Self, Vec<&'a Node>)> {
        let Kind::Call(callee, arguments) = &node.kind else {
            return None;
        };
        let head = Self::of(callee).filter(|head| {
            head.primes > 0 || !head.indices.is_empty() || !is_built_in(head.name)
        })?;
        Some((
            head,
            arguments.iter().map(|argument| &argument.value).collect(),
        ))
    }

    /// Of a letter, or of a call of one.
    pub fn of_any(node: &'a Node) -> Option<Self> {
        Self::of(node).or_else(|| Some(Self::of_call(node)?.0))
    }

    /// Of `f(x)` or `Q(x, a)`: the head and the names of its parameters.
    pub fn of_heading(node: &'a Node) -> Option<(Self, Vec<&'a str>)> {
        let (head, arguments) = Self::of_call(node)?;
        let names: Vec<_> = arguments
            .into_iter()
            .map(Node::as_name)
            .collect::<Option<_>>()?;
        let are_distinct = names.iter().collect::<BTreeSet<_>>().len() == names.len();
        let first = names.first()?;
        (are_distinct && (names.len() > 1 || !is_point(first)) && *first != "pi")
            .then_some((head, names))
    }

    pub(super) fn letter(self) -> Letter {
        (self.name.to_owned(), self.indices.len())
    }
}

pub fn is_calculus(name: &str) -> bool {
    ["diff", "integrate", "limit", "product", "sum"].contains(&name)
}

fn is_built_in(name: &str) -> bool {
    const OTHERS: &str = "subs piecewise matrix det transpose root interval from_left from_right";
    crate::lang::builtins::LIBRARY.is_elementary(name)
        || is_calculus(name)
        || OTHERS.split(' ').any(|other| other == name)
}

/// `A^T`, but not `(1 + r)^T`.
pub fn is_transposition([base, exponent]: &[Node; 2]) -> bool {
    let mut has_number = false;
    if base.ungrouped().as_call().is_none() {
        base.walk(&mut |node| has_number |= matches!(node.kind, Kind::Number(_)));
    }
    exponent.as_name() == Some("T")
        && (!has_number || Head::of(base).is_some() || base.items().is_some())
}

/// The names that have no indices and are not called.
pub fn plain_names(node: &Node) -> Vec<String> {
    match &node.kind {
        Kind::Name(name) => vec![name.clone()],
        Kind::Index(..) => Vec::new(),
        Kind::Call(..) => node.children()[1..]
            .iter()
            .copied()
            .flat_map(plain_names)
            .collect(),
        _ => node.children().into_iter().flat_map(plain_names).collect(),
    }
}

/// Its numbers and symbols. An index or an argument belongs to its symbol.
pub fn leaves(node: &Node) -> Vec<&Node> {
    match &node.kind {
        _ if Head::of_any(node).is_some() => vec![node],
        Kind::Number(_) => vec![node],
        Kind::Call(..) => node.children()[1..]
            .iter()
            .copied()
            .flat_map(leaves)
            .collect(),
        _ => node.children().into_iter().flat_map(leaves).collect(),
    }
}
