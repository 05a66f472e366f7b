//! One change to a syntax tree, and how it reads in the text.

use std::rc::Rc;

use super::{Kind, Node, Operator, Span};
use crate::print::latex_parts;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Script,
    Latex,
}

/// What is put in, or in the place of something else.
pub enum Factor {
    Number(i64),
    /// A part of the same text.
    Written(Node),
    /// The same with a whole number added.
    Shifted(Node, i64),
    /// A symbol that the text lacks.
    Name(String),
    /// A family, and an index from the text.
    Member(String, Node),
}

#[derive(Clone)]
pub enum Operation {
    Negate,
    Unnegate,
    /// Another operator for the step at this place of a sequence.
    Operator(usize, Operator),
    /// Leaves out the step at this place.
    Drop(usize),
    Replace(Rc<Factor>),
    Times(Rc<Factor>),
    Over(Rc<Factor>),
    Raise(i64),
}

#[derive(Clone)]
pub struct Change<'a> {
    pub target: &'a Node,
    /// The text that it replaces.
    pub span: Span,
    pub operation: Operation,
}

/// The reader of LaTeX makes one name of `\Delta x`.
fn latex_name(name: &str) -> String {
    match name.strip_prefix('Δ').filter(|rest| !rest.is_empty()) {
        Some(rest) => format!("\\Delta {}", latex_parts(rest).0),
        None => latex_parts(name).0,
    }
}

impl Factor {
    /// Its new parts are placed at `span`.
    pub fn node(&self, span: Span) -> Node {
        match self {
            Self::Number(value) => Node::number(*value, span),
            Self::Written(node) | Self::Shifted(node, 0) => node.clone(),
            Self::Shifted(base, offset) => {
                let operator = if *offset < 0 {
                    Operator::Minus
                } else {
                    Operator::Plus
                };
                Node::binary(
                    base.clone(),
                    operator,
                    Node::number(offset.abs(), span),
                    span,
                )
            }
            Self::Name(name) => Node::new(Kind::Name(name.clone()), span),
            Self::Member(family, index) => {
                let family = Node::new(Kind::Name(family.clone()), span);
                Node::new(Kind::Index(family.into(), vec![index.clone()]), span)
            }
        }
    }

    pub fn text(&self, source: &str, spelling: Spelling) -> String {
        match (self, spelling) {
            (Self::Number(value), _) => value.to_string(),
            (Self::Written(node) | Self::Shifted(node, 0), _) => node.span.of(source).to_owned(),
            (Self::Shifted(base, offset), Spelling::Latex) => {
                format!("{}{offset:+}", base.span.of(source))
            }
            (Self::Shifted(base, offset), Spelling::Script) => {
                let sign = if *offset < 0 { '-' } else { '+' };
                format!("{} {sign} {}", base.span.of(source), offset.abs())
            }
            (Self::Name(name), Spelling::Latex) => latex_name(name),
            (Self::Name(name), Spelling::Script) => name.clone(),
            (Self::Member(family, index), Spelling::Latex) => {
                format!("{}_{{{}}}", latex_name(family), index.span.of(source))
            }
            (Self::Member(family, index), Spelling::Script) => {
                format!("{family}[{}]", index.span.of(source))
            }
        }
    }
}

impl Change<'_> {
    /// For a copy of the target.
    pub fn made_in(&self, mut node: Node) -> Node {
        let span = node.span;
        match (&self.operation, &mut node.kind) {
            (Operation::Negate, _) => Node::new(Kind::Negate(node.into()), span),
            (Operation::Unnegate, Kind::Negate(inner)) => {
                Node::new(Kind::Group(inner.clone()), span)
            }
            (Operation::Operator(place, operator), Kind::Sequence(_, steps)) => {
                steps[*place].operator = *operator;
                node
            }
            (Operation::Drop(_), Kind::Sequence(first, steps)) if steps.len() == 1 => {
                (**first).clone()
            }
            (Operation::Drop(place), Kind::Sequence(_, steps)) => {
                steps.remove(*place);
                node
            }
            (Operation::Replace(other), _) => other.node(span),
            (Operation::Times(factor), _) => {
                Node::binary(factor.node(span), Operator::Times, node, span)
            }
            (Operation::Over(factor), _) => {
                Node::binary(node, Operator::Over, factor.node(span), span)
            }
            (Operation::Raise(exponent), _) => Node::new(
                Kind::Power([node, Node::number(*exponent, span)].into()),
                span,
            ),
            _ => node,
        }
    }

    /// What to write in place of its span.
    pub fn replacement(&self, source: &str, spelling: Spelling) -> String {
        let new = self.new_text(source, spelling);
        // In `x^2`, `h_j` and `\frac12` there is room for one character.
        let before = &source[..self.span.start];
        let is_cramped = before.trim_end().ends_with(['^', '_'])
            || before
                .trim_end_matches(|c: char| c.is_ascii_digit())
                .ends_with("frac");
        let is_coefficient = source[self.span.end..]
            .trim_start()
            .starts_with(|c: char| c.is_alphabetic() || c == '(');
        match spelling {
            Spelling::Latex if is_cramped && new.chars().count() > 1 => format!("{{{new}}}"),
            Spelling::Latex if new == "1" && is_coefficient && !is_cramped => String::new(),
            _ => new,
        }
    }

    fn new_text(&self, source: &str, spelling: Spelling) -> String {
        let old = self.span.of(source);
        let is_latex = spelling == Spelling::Latex;
        let text = |factor: &Factor| factor.text(source, spelling);
        match &self.operation {
            Operation::Operator(_, Operator::Times) if is_latex => "\\cdot ".to_owned(),
            Operation::Times(factor) if is_latex => {
                let needs_dot = old.starts_with(|c: char| c.is_ascii_digit() || c == '-')
                    || old.starts_with("\\frac");
                format!(
                    "{} {}{old}",
                    text(factor),
                    if needs_dot { "\\cdot " } else { "" }
                )
            }
            Operation::Over(factor) if is_latex => format!("\\frac{{{old}}}{{{}}}", text(factor)),
            Operation::Negate => format!("-{old}"),
            Operation::Unnegate | Operation::Operator(_, Operator::Plus) => "+".to_owned(),
            Operation::Operator(_, Operator::Minus) => "-".to_owned(),
            Operation::Operator(_, Operator::Over) => "/".to_owned(),
            Operation::Operator(..) => "*".to_owned(),
            Operation::Drop(place) => self.target.children()[*place].span.of(source).to_owned(),
            Operation::Replace(other) => {
                let is_raised = matches!(self.target.kind, Kind::Number(_)) && !old.is_ascii();
                format!("{}{}", if is_raised { "^" } else { "" }, text(other))
            }
            Operation::Times(factor) => format!("{}*{old}", text(factor)),
            Operation::Over(factor) => format!("{old}/{}", text(factor)),
            Operation::Raise(exponent) => format!("{old}^{exponent}"),
        }
    }
}
