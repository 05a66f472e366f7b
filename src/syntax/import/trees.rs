//! Building the trees that readers supply. What has no text of its own has an empty span.

use crate::algebra::Signs;
use crate::syntax::{Argument, Kind, Node, Operator, Span, Step};

pub fn name(text: &str, span: Span) -> Node {
    Node::new(Kind::Name(text.to_owned()), span)
}

pub fn applied(callee: Node, arguments: Vec<Node>, span: Span) -> Node {
    let argument = |value| Argument { name: None, value };
    let arguments = arguments.into_iter().map(argument).collect();
    Node::new(Kind::Call(callee.into(), arguments), span)
}

pub fn call(function: &str, arguments: Vec<Node>, span: Span) -> Node {
    applied(name(function, span.opening()), arguments, span)
}

pub fn power(base: Node, exponent: Node, span: Span) -> Node {
    Node::new(Kind::Power([base, exponent].into()), span)
}

pub fn quotient(top: Node, bottom: Node, span: Span) -> Node {
    Node::binary(top, Operator::Over, bottom, span)
}

pub fn relation(left: Node, signs: Signs, right: Node, span: Span) -> Node {
    Node::binary(left, Operator::Relation(signs), right, span)
}

pub fn sequence(first: Node, steps: Vec<Step>) -> Node {
    match steps.last() {
        Some(last) => {
            let span = first.span.to(last.operand.span);
            Node::new(Kind::Sequence(first.into(), steps), span)
        }
        None => first,
    }
}

/// `None` if there are no operands.
pub fn joined(operator: Operator, operands: impl IntoIterator<Item = Node>) -> Option<Node> {
    let mut operands = operands.into_iter();
    let first = operands.next()?;
    let step = |operand: Node| Step {
        operator,
        span: operand.span.opening(),
        operand,
    };
    Some(sequence(first, operands.map(step).collect()))
}

pub fn euler(span: Span) -> Node {
    call("exp", vec![Node::number(1, span.opening())], span)
}

/// `subs(formula, variable = value)`.
pub fn substituted(formula: Node, variable: Node, value: Node, span: Span) -> Node {
    let mut node = call("subs", vec![formula], span);
    if let Kind::Call(_, arguments) = &mut node.kind {
        let name = Some(variable);
        arguments.push(Argument { name, value });
    }
    node
}

pub fn logarithm(argument: Node, base: Node, span: Span) -> Node {
    let log = |value| call("log", vec![value], span.opening());
    quotient(log(argument), log(base), span)
}

/// The real root: `cbrt` takes negative numbers, and a power does not.
pub fn root(radicand: Node, degree: Node, span: Span) -> Node {
    match degree.as_integer() {
        Some(2) => call("sqrt", vec![radicand], span),
        Some(3) => call("cbrt", vec![radicand], span),
        _ => {
            let one = Node::number(1, span.opening());
            power(radicand, quotient(one, degree, span.opening()), span)
        }
    }
}

/// `cot`, `sec` and `csc`, which Batten writes by the other three.
pub fn reciprocal_function(function: &str, argument: Node, span: Span) -> Option<Node> {
    let nowhere = span.opening();
    let inverse = match function {
        "sec" => "cos",
        "csc" => "sin",
        "cot" => {
            let right_angle = quotient(name("pi", nowhere), Node::number(2, nowhere), nowhere);
            let complement = Node::binary(right_angle, Operator::Minus, argument, nowhere);
            return Some(call("tan", vec![complement], span));
        }
        _ => return None,
    };
    let value = call(inverse, vec![argument], nowhere);
    Some(quotient(Node::number(1, nowhere), value, span))
}

/// A copy that has no place in the text, for a part that the text has once and the tree twice.
pub fn unplaced(node: &Node, span: Span) -> Node {
    let mut copy = node.map_children(&mut |child| unplaced(child, span));
    copy.span = span.opening();
    if let Kind::Sequence(_, steps) = &mut copy.kind {
        steps.iter_mut().for_each(|step| step.span = span.opening());
    }
    copy
}
