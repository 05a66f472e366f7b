//! The syntax tree. Sums and products are flat, so its depth follows only the nesting of the text.

use crate::algebra::Signs;
use crate::number::Rational;

/// Byte offsets into the source.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The least span that has both.
    pub fn to(self, other: Span) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The empty span at its start.
    pub fn opening(self) -> Self {
        Self::new(self.start, self.start)
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The text in it; nothing if it belongs to another source.
    pub fn of(self, source: &str) -> &str {
        source
            .get(self.start..self.end.max(self.start))
            .unwrap_or_default()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Directive {
    Check,
    Refute,
    Assume,
}

#[derive(Debug, Clone)]
pub enum Statement {
    Show(Node),
    Define {
        target: Node,
        value: Node,
    },
    /// Several conditions are one list. The last part has the names after `for all`.
    Claim(Directive, Node, Vec<Node>),
}

#[derive(Debug, Clone)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Relation(Signs),
    Range,
    Plus,
    Minus,
    Times,
    Over,
    /// An implicit product.
    Beside,
    Power,
}

/// An operator and its right operand.
#[derive(Debug, Clone)]
pub struct Step {
    pub operator: Operator,
    pub span: Span,
    pub operand: Node,
}

#[derive(Debug, Clone)]
pub struct Argument {
    /// The left side of `name = value`.
    pub name: Option<Node>,
    pub value: Node,
}

#[derive(Debug, Clone)]
pub enum Kind {
    Number(Rational),
    Name(String),
    Text(String),
    Negate(Box<Node>),
    Not(Box<Node>),
    Abs(Box<Node>),
    Group(Box<Node>),
    Power(Box<[Node; 2]>),
    /// Operators of one precedence, from left to right; there is at least one.
    Sequence(Box<Node>, Vec<Step>),
    Tuple(Vec<Node>),
    List(Vec<Node>),
    Call(Box<Node>, Vec<Argument>),
    Index(Box<Node>, Vec<Node>),
    Primes(Box<Node>, usize),
}

impl Node {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span }
    }

    pub fn number(value: i64, span: Span) -> Self {
        Self::new(Kind::Number(value.into()), span)
    }

    /// The operator has no place in the text.
    pub fn binary(left: Self, operator: Operator, operand: Self, span: Span) -> Self {
        let step = Step {
            operator,
            span: span.opening(),
            operand,
        };
        Self::new(Kind::Sequence(left.into(), vec![step]), span)
    }

    pub fn as_name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        match &self.kind {
            Kind::Number(value) => value.to_i64(),
            Kind::Negate(inner) => inner.as_integer()?.checked_neg(),
            _ => None,
        }
    }

    /// The name of the function that is called, and its arguments.
    pub fn as_call(&self) -> Option<(&str, Vec<&Node>)> {
        let Kind::Call(callee, arguments) = &self.kind else {
            return None;
        };
        let values = arguments.iter().map(|argument| &argument.value);
        Some((callee.as_name()?, values.collect()))
    }

    /// The two operands of a single such operator.
    pub fn as_pair(&self, operator: Operator) -> Option<[&Node; 2]> {
        match &self.kind {
            Kind::Sequence(first, steps) if steps.len() == 1 && steps[0].operator == operator => {
                Some([first, &steps[0].operand])
            }
            _ => None,
        }
    }

    /// Those of a list or a tuple.
    pub fn items(&self) -> Option<&[Node]> {
        match &self.kind {
            Kind::List(items) | Kind::Tuple(items) => Some(items),
            _ => None,
        }
    }

    pub fn ungrouped(&self) -> &Node {
        match &self.kind {
            Kind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }

    pub fn is_relation(&self) -> bool {
        matches!(&self.kind, Kind::Sequence(_, steps) if matches!(steps[0].operator, Operator::Relation(_)))
    }

    pub fn children(&self) -> Vec<&Node> {
        match &self.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Text(_) => Vec::new(),
            Kind::Negate(inner)
            | Kind::Not(inner)
            | Kind::Abs(inner)
            | Kind::Group(inner)
            | Kind::Primes(inner, _) => {
                vec![inner]
            }
            Kind::Power(parts) => parts.iter().collect(),
            Kind::Sequence(first, steps) => std::iter::once(&**first)
                .chain(steps.iter().map(|step| &step.operand))
                .collect(),
            Kind::Tuple(items) | Kind::List(items) => items.iter().collect(),
            Kind::Call(callee, arguments) => {
                let parts = arguments
                    .iter()
                    .flat_map(|argument| argument.name.iter().chain([&argument.value]));
                std::iter::once(&**callee).chain(parts).collect()
            }
            Kind::Index(base, indices) => std::iter::once(&**base).chain(indices).collect(),
        }
    }

    /// A copy with `f` of each child.
    pub fn map_children(&self, f: &mut impl FnMut(&Node) -> Node) -> Node {
        let mut all = |nodes: &[Node]| nodes.iter().map(&mut *f).collect::<Vec<_>>();
        let kind = match &self.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Text(_) => self.kind.clone(),
            Kind::Tuple(items) => Kind::Tuple(all(items)),
            Kind::List(items) => Kind::List(all(items)),
            Kind::Index(base, indices) => {
                let indices = all(indices);
                Kind::Index(f(base).into(), indices)
            }
            Kind::Negate(inner) => Kind::Negate(f(inner).into()),
            Kind::Not(inner) => Kind::Not(f(inner).into()),
            Kind::Abs(inner) => Kind::Abs(f(inner).into()),
            Kind::Group(inner) => Kind::Group(f(inner).into()),
            Kind::Primes(inner, order) => Kind::Primes(f(inner).into(), *order),
            Kind::Power(parts) => Kind::Power([f(&parts[0]), f(&parts[1])].into()),
            Kind::Sequence(first, steps) => {
                let first = f(first).into();
                let step = |step: &Step| Step {
                    operand: f(&step.operand),
                    ..*step
                };
                Kind::Sequence(first, steps.iter().map(step).collect())
            }
            Kind::Call(callee, arguments) => {
                let callee = f(callee).into();
                let argument = |argument: &Argument| Argument {
                    name: argument.name.clone(),
                    value: f(&argument.value),
                };
                Kind::Call(callee, arguments.iter().map(argument).collect())
            }
        };
        Node::new(kind, self.span)
    }

    /// The same for trees that differ only in their places and spacing.
    pub fn shape(&self) -> String {
        let own = match &self.kind {
            Kind::Number(value) => value.to_string(),
            Kind::Name(name) => name.clone(),
            Kind::Text(text) => format!("{text:?}"),
            Kind::Primes(_, order) => "'".repeat(*order),
            Kind::Sequence(_, steps) => {
                let operators = steps.iter().map(|step| format!("{:?}", step.operator));
                operators.collect()
            }
            Kind::Call(_, arguments) => {
                let marks = arguments
                    .iter()
                    .map(|own| if own.name.is_some() { '=' } else { '_' });
                format!("call {}", marks.collect::<String>())
            }
            other => format!("{:?}", std::mem::discriminant(other)),
        };
        let children = self.children().into_iter().map(Node::shape);
        format!("{own}({})", children.collect::<Vec<_>>().join(","))
    }

    /// Every name in it, as often as it occurs.
    pub fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.walk(&mut |node| names.extend(node.as_name()));
        names
    }

    /// The names that stand before a square bracket, as often as they do.
    pub fn indexed_names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.walk(&mut |node| {
            if let Kind::Index(base, _) = &node.kind {
                names.extend(base.as_name());
            }
        });
        names
    }

    /// Visits this node and all below it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.children()
            .into_iter()
            .for_each(|child| child.walk(visit));
    }
}
