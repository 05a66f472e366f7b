//! The other things that a line may mean. It raises an alarm only if it is false in each.

use super::text::Head;
use crate::syntax::import::trees;
use crate::syntax::{Kind, Node, Operator};

/// The line with `replacement` of each node that has one; `None` if none has.
fn replaced(relation: &Node, replacement: &dyn Fn(&Node) -> Option<Node>) -> Option<Node> {
    fn copy(node: &Node, replacement: &dyn Fn(&Node) -> Option<Node>) -> Node {
        let node = node.map_children(&mut |child| copy(child, replacement));
        replacement(&node).unwrap_or(node)
    }
    let mut is_changed = false;
    relation.walk(&mut |node| is_changed |= replacement(node).is_some());
    is_changed.then(|| copy(relation, replacement))
}

/// `\log` and `\lg` to this base. They are read as natural and as decimal.
fn with_base(node: &Node, base: &Node, text: &str) -> Option<Node> {
    let written = node.span.of(text);
    let is_open = written.starts_with("\\lg")
        || written.starts_with("\\log") && !written["\\log".len()..].trim_start().starts_with('_');
    let call = node
        .as_pair(Operator::Over)
        .map_or(node, |quotient| quotient[0]);
    let (_, arguments) = call.as_call().filter(|call| is_open && call.0 == "log")?;
    let is_whole = std::ptr::eq(call, node) || call.span.is_empty();
    let argument = (*arguments.first().filter(|_| is_whole)?).clone();
    Some(trees::logarithm(
        argument,
        base.clone(),
        node.span.opening(),
    ))
}

/// `\sin 30` in degrees.
fn in_degrees(node: &Node) -> Option<Node> {
    let (function @ ("sin" | "cos" | "tan"), arguments) = node.as_call()? else {
        return None;
    };
    let nowhere = node.span.opening();
    let angle = (*arguments.first().filter(|angle| angle.names().is_empty())?).clone();
    let degree = trees::quotient(
        trees::name("pi", nowhere),
        Node::number(180, nowhere),
        nowhere,
    );
    let angle = Node::binary(angle, Operator::Times, degree, nowhere);
    Some(trees::call(function, vec![angle], node.span))
}

/// `\arctan 1` in degrees.
fn as_degrees(node: &Node) -> Option<Node> {
    node.as_call()
        .filter(|call| ["asin", "acos", "atan"].contains(&call.0))?;
    let nowhere = node.span.opening();
    let radian = trees::quotient(
        Node::number(180, nowhere),
        trees::name("pi", nowhere),
        nowhere,
    );
    Some(Node::binary(
        node.clone(),
        Operator::Times,
        radian,
        node.span,
    ))
}

/// `\sum_{i=1}^n 2i - 1` with all the terms under the sign.
fn with_terms_inside(node: &Node) -> Option<Node> {
    let Kind::Sequence(first, steps) = &node.kind else {
        return None;
    };
    let (_, arguments) = first.as_call().filter(|call| call.0 == "sum")?;
    let is_sum = matches!(steps[0].operator, Operator::Plus | Operator::Minus);
    let is_plain = steps
        .iter()
        .all(|step| !step.operand.names().contains(&"sum"));
    let mut arguments: Vec<_> = arguments.into_iter().cloned().collect();
    arguments[0] = trees::sequence(arguments[0].clone(), steps.clone());
    (is_sum && is_plain).then(|| trees::call("sum", arguments, node.span))
}

/// `a / 2 \times 10^3` with the power of ten in the divisor.
fn with_scientific_divisor(node: &Node) -> Option<Node> {
    let Kind::Sequence(first, steps) = &node.kind else {
        return None;
    };
    let place = steps.array_windows().position(|[divisor, scale]| {
        let is_scale =
            matches!(&scale.operand.kind, Kind::Power(parts) if parts[0].as_integer() == Some(10));
        divisor.operator == Operator::Over && scale.operator == Operator::Times && is_scale
    })?;
    let mut steps = steps.clone();
    steps[place + 1].operator = Operator::Over;
    Some(trees::sequence((**first).clone(), steps))
}

/// `14^\circ` as a number with a unit.
fn without_degree_sign(node: &Node) -> Option<Node> {
    let [number, degree] = node.as_pair(Operator::Times)?;
    let is_degree =
        degree.span.is_empty() && degree.as_pair(Operator::Over)?[1].as_integer() == Some(180);
    is_degree.then(|| number.clone())
}

/// `\log (1 + x)^n` with the power inside.
fn with_power_inside(node: &Node) -> Option<Node> {
    let Kind::Power(parts) = &node.kind else {
        return None;
    };
    let [base, exponent] = &**parts;
    let (function, arguments) = base.as_call().filter(|_| Head::of_call(base).is_none())?;
    let is_after = exponent.span.start >= base.span.end && arguments.len() == 1;
    let power = trees::power((*arguments.first()?).clone(), exponent.clone(), node.span);
    is_after.then(|| trees::call(function, vec![power], node.span))
}

/// `I` as the unit matrix.
fn as_unit(node: &Node) -> Option<Node> {
    (node.as_name()? == "I").then(|| Node::number(1, node.span))
}

pub fn other_readings(relation: &Node, text: &str) -> Vec<Node> {
    let nowhere = relation.span.opening();
    let bases = [
        Node::number(2, nowhere),
        Node::number(10, nowhere),
        trees::euler(nowhere),
    ];
    let by_base = |base| replaced(relation, &|node| with_base(node, base, text));
    let rereadings = [
        in_degrees,
        as_degrees,
        without_degree_sign,
        with_power_inside,
        with_scientific_divisor,
        with_terms_inside,
        as_unit,
    ];
    let others = bases.iter().map(by_base).chain(
        rereadings
            .iter()
            .map(|rereading| replaced(relation, rereading)),
    );
    others.flatten().collect()
}

/// Whether the side is written like `0.1(6)`.
pub fn may_repeat_digits(side: &Node, text: &str) -> bool {
    let written = side.span.of(text).chars();
    let marks: String = written
        .filter(|c| !c.is_ascii_digit() && !"-{}".contains(*c))
        .collect();
    matches!(marks.as_str(), ".()" | ",()")
}
