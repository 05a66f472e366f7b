//! Python's rules and SymPy's functions. As in `sympify`, `1/2` is exact and `^` is a power.

use num_bigint::BigInt;

use super::foreign::{Reader, System, forwards, parse_by_grammar, spread, symbol, unsupported};
use super::precedence::{Part, Piece, common_operator};
use super::{Result, trees};
use crate::algebra::Signs;
use crate::number::{Rational, decimal};
use crate::syntax::{Kind, Node, Operator, Span, SyntaxError};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/foreign.pest"]
#[grammar = "../grammar/sympy.pest"]
struct Grammar;

parse_by_grammar!(index => Index);

pub const SYMPY: System = System {
    name: "SymPy",
    parse,
    operator: common_operator,
    number,
    value,
    undefined: &["nan"],
    functions: "Abs:abs abs sqrt exp log ln:log sin cos tan cot sec csc asin acos atan sinh cosh tanh sign Min:min \
        Max:max floor ceiling:ceil factorial binomial Matrix:matrix ImmutableDenseMatrix:matrix \
        MutableDenseMatrix:matrix Interval:interval",
    options: &[
        "evaluate",
        "precision",
        "real",
        "positive",
        "negative",
        "nonnegative",
        "nonpositive",
        "nonzero",
        "integer",
    ],
    counts_from_one: false,
    constant,
    call,
};

fn number(text: &str) -> std::result::Result<Rational, decimal::ParseError> {
    let digits = text.strip_prefix("0x");
    match digits.and_then(|digits| BigInt::parse_bytes(digits.as_bytes(), 16)) {
        Some(value) => Ok(value.into()),
        None => decimal::parse(text),
    }
}

fn value(statement: &Node) -> Option<&Node> {
    match statement.as_call() {
        Some(("=", sides)) => match sides[1].as_call() {
            Some(("Symbol" | "Function" | "IndexedBase", _)) => None,
            _ => value(sides[1]),
        },
        Some(("Lambda", parts)) if parts.len() == 2 => Some(parts[1]),
        _ => Some(statement),
    }
}

fn constant(name: &str, span: Span) -> Result<Node> {
    let ours = match name {
        "pi" => "pi",
        "oo" => "infinity",
        "True" | "true" => "true",
        "False" | "false" => "false",
        "E" => return Ok(trees::euler(span)),
        "I" | "zoo" => return Err(unsupported(span, "complex numbers")),
        "EulerGamma" | "GoldenRatio" | "Catalan" => {
            return Err(unsupported(span, &format!("constant `{name}`")));
        }
        _ => return Ok(symbol(name, span)),
    };
    Ok(trees::name(ours, span))
}

fn relation(name: &str) -> Option<Signs> {
    Some(match name {
        "Eq" | "Equality" => Signs::ZERO,
        "Ne" | "Unequality" => Signs::NON_ZERO,
        "Lt" | "StrictLessThan" => Signs::NEGATIVE,
        "Le" | "LessThan" => Signs::NON_POSITIVE,
        "Gt" | "StrictGreaterThan" => Signs::POSITIVE,
        "Ge" | "GreaterThan" => Signs::NON_NEGATIVE,
        _ => return None,
    })
}

/// `x, 2, y` and `(x, 2), y` as a variable with its order each.
fn orders(arguments: &[&Node]) -> Vec<Vec<Node>> {
    let mut orders: Vec<Vec<Node>> = Vec::new();
    for &argument in arguments {
        match orders
            .last_mut()
            .filter(|_| argument.as_integer().is_some())
        {
            Some(last) => last.push(argument.clone()),
            None => orders.push(spread(argument)),
        }
    }
    orders
}

/// A limit is from the right unless its direction is `'-'`, or `'+-'` for both sides.
fn side(direction: &[&Node]) -> Option<Option<&'static str>> {
    let Some(direction) = direction.first() else {
        return Some(Some("right"));
    };
    let value = direction.as_call().and_then(|call| call.1.last().copied());
    match &value.unwrap_or(direction).kind {
        Kind::Text(text) if text == "+" => Some(Some("right")),
        Kind::Text(text) if text == "-" => Some(Some("left")),
        Kind::Text(text) if text == "+-" => Some(None),
        _ => None,
    }
}

/// `Integer` would cut off a fraction.
fn is_whole(node: &Node) -> bool {
    match &node.kind {
        Kind::Number(value) => value.is_integer(),
        Kind::Negate(inner) | Kind::Group(inner) => is_whole(inner),
        Kind::Power(parts) => is_whole(&parts[0]) && parts[1].as_integer() >= Some(0),
        Kind::Sequence(_, steps) => {
            steps.iter().all(|step| step.operator != Operator::Over)
                && node.children().into_iter().all(is_whole)
        }
        _ => false,
    }
}

fn quoted(function: &str, text: &str, span: Span) -> Result<Node> {
    let is_name = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    match (function, decimal::parse(text)) {
        ("Symbol", _) if is_name => Ok(symbol(text, span)),
        ("Symbol", _) => Err(unsupported(span, "symbols with such names")),
        (_, Ok(value)) => Ok(Node::new(Kind::Number(value), span)),
        (_, Err(error)) => Err(SyntaxError::new(span, error.to_string())),
    }
}

fn call(
    reader: &Reader<'_>,
    callee: &Node,
    arguments: &[&Node],
    span: Span,
) -> Result<Option<Node>> {
    let mut name = callee.as_name().unwrap_or_default();
    let mut arguments = arguments.to_vec();
    // `e.diff(x)` is `diff(e, x)`.
    if let Some((method @ (".diff" | ".subs"), receiver)) = callee.as_call() {
        name = &method[1..];
        arguments.insert(0, receiver[0]);
    }
    let arguments = &arguments[..];
    let number = |value| Node::number(value, span.opening());
    let repeated = |function, term, ranges: &[&Node]| {
        let ranges = ranges.iter().map(|range| forwards(spread(range)));
        reader.over_each(function, term, ranges.collect::<Result<Vec<_>>>()?, span)
    };
    Ok(Some(match (name, arguments) {
        ("Add", _) => reader.joined(Operator::Plus, arguments, span)?,
        ("Mul", _) => reader.joined(Operator::Times, arguments, span)?,
        ("Rational", [_, _]) => reader.joined(Operator::Over, arguments, span)?,
        (_, [_, _]) if let Some(signs) = relation(name) => {
            reader.joined(Operator::Relation(signs), arguments, span)?
        }
        ("Pow", [base, exponent]) => trees::power(reader.node(base)?, reader.node(exponent)?, span),
        ("Symbol" | "Float" | "Rational", [first, ..]) if let Kind::Text(text) = &first.kind => {
            quoted(name, text, span)?
        }
        ("Integer", [value]) if is_whole(value) => reader.node(value)?,
        ("Rational" | "Float" | "S", [value]) if value.names().is_empty() => reader.node(value)?,
        ("Tuple", _) => Node::new(Kind::List(reader.nodes(arguments.iter().copied())?), span),
        ("log", [argument, base]) => {
            trees::logarithm(reader.node(argument)?, reader.node(base)?, span)
        }
        ("real_root", [radicand, degree]) if matches!(degree.as_integer(), Some(2 | 3)) => {
            trees::root(reader.node(radicand)?, (*degree).clone(), span)
        }
        ("Heaviside", [value]) => {
            // It is 1/2 at 0.
            let sign = reader.ours("sign", &[value], span.opening())?;
            let sum = Node::binary(sign, Operator::Plus, number(1), span);
            trees::quotient(sum, number(2), span)
        }
        ("Piecewise", _) => {
            let cases = arguments
                .iter()
                .map(|case| match (case.items(), case.as_call()) {
                    (Some([value, condition]), _) => Some([condition, value]),
                    (_, Some(("ExprCondPair", pair))) if pair.len() == 2 => {
                        Some([pair[1], pair[0]])
                    }
                    _ => None,
                });
            let Some(cases) = cases.collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            reader.piecewise(&cases, &trees::name("nan", span), span)?
        }
        ("Sum" | "summation", [term, ranges @ ..]) if !ranges.is_empty() => {
            repeated("sum", term, ranges)?
        }
        ("Product" | "product", [term, ranges @ ..]) if !ranges.is_empty() => {
            repeated("product", term, ranges)?
        }
        ("Integral" | "integrate", [term, ranges @ ..]) if !ranges.is_empty() => {
            let ranges = ranges.iter().map(|range| spread(range));
            reader.over_each("integrate", term, ranges, span)?
        }
        ("Derivative" | "diff", [term, variables @ ..]) if !variables.is_empty() => {
            reader.over_each("diff", term, orders(variables), span)?
        }
        ("Limit" | "limit", [term, variable, point, direction @ ..])
            if let Some(side) = side(direction) =>
        {
            let side = side
                .filter(|_| !point.names().contains(&"oo"))
                .map(|side| trees::name(side, span.opening()));
            let place = [variable, point]
                .into_iter()
                .copied()
                .cloned()
                .chain(side)
                .collect();
            reader.over_each("limit", term, [place], span)?
        }
        ("Subs" | "subs", [formula, variable, value]) => {
            let variable = reader.node(variable)?;
            trees::substituted(reader.node(formula)?, variable, reader.node(value)?, span)
        }
        ("CRootOf" | "ComplexRootOf" | "rootof", [polynomial, place]) => {
            let from_one = Node::binary((*place).clone(), Operator::Plus, number(1), place.span);
            reader.root(polynomial, &from_one, span)?
        }
        _ => return Ok(None),
    }))
}
