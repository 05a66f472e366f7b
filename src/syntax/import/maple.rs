//! Maple's rules and functions.

use itertools::Itertools;

use super::foreign::{Reader, System, forwards, parse_by_grammar, spread, symbol, unsupported};
use super::precedence::{Part, Piece, common_operator};
use super::{Result, trees};
use crate::algebra::Signs;
use crate::number::decimal;
use crate::syntax::{Kind, Node, Operator, Span};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/foreign.pest"]
#[grammar = "../grammar/maple.pest"]
struct Grammar;

parse_by_grammar!(index => Index);

const EQUALS: Operator = Operator::Relation(Signs::ZERO);

pub const MAPLE: System = System {
    name: "Maple",
    parse,
    operator: |text| common_operator(if text == "=" { "==" } else { text }),
    number: decimal::parse,
    value: |statement| Some(right_side(statement)),
    undefined: &["undefined"],
    functions: "abs sqrt exp ln:log log sin cos tan cot sec csc arcsin:asin arccos:acos arctan:atan sinh cosh \
        tanh signum:sign min max floor ceil round factorial !:factorial binomial Matrix:matrix Vector:matrix \
        RealRange:interval",
    options: &[],
    counts_from_one: true,
    constant,
    call,
};

fn right_side(statement: &Node) -> &Node {
    match statement.as_call() {
        Some((":=" | "->", sides)) => right_side(sides[1]),
        _ => statement,
    }
}

fn constant(name: &str, span: Span) -> Result<Node> {
    match name {
        "Pi" => Ok(trees::name("pi", span)),
        "infinity" | "true" | "false" => Ok(trees::name(name, span)),
        "I" => Err(unsupported(span, "complex numbers")),
        "gamma" | "Catalan" => Err(unsupported(span, &format!("constant `{name}`"))),
        _ => Ok(symbol(name.trim_end_matches('~'), span)),
    }
}

/// `x`, `x = a` or `x = a .. b` as its parts.
fn range(node: &Node) -> Vec<Node> {
    let Some([variable, values]) = node.as_pair(EQUALS) else {
        return vec![node.clone()];
    };
    let bounds = values.as_pair(Operator::Range);
    let bounds = bounds.map_or(vec![values], Vec::from);
    [variable].into_iter().chain(bounds).cloned().collect()
}

/// `D(f)` or `(D@@n)(f)`: the function and the order.
fn as_derivative(callee: &Node) -> Option<(&Node, Node)> {
    let Kind::Call(operator, arguments) = &callee.kind else {
        return None;
    };
    let function = &arguments.iter().exactly_one().ok()?.value;
    match operator.ungrouped().as_call() {
        Some(("@@", parts)) if parts[0].as_name() == Some("D") => {
            Some((function, parts[1].clone()))
        }
        _ if operator.as_name() == Some("D") => Some((function, Node::number(1, callee.span))),
        _ => None,
    }
}

fn call(
    reader: &Reader<'_>,
    callee: &Node,
    arguments: &[&Node],
    span: Span,
) -> Result<Option<Node>> {
    if let Some((function, order)) = as_derivative(callee) {
        return reader
            .derivative(function, &order, arguments, span)
            .map(Some);
    }
    if let (Kind::Index(function, base), [argument]) = (&callee.kind, arguments)
        && let (Some("log"), [base]) = (function.as_name(), &base[..])
    {
        let logarithm = trees::logarithm(reader.node(argument)?, reader.node(base)?, span);
        return Ok(Some(logarithm));
    }
    let is_zero = |node: &Node| node.as_integer() == Some(0);
    Ok(Some(
        match (callee.as_name().unwrap_or_default(), arguments) {
            ("piecewise", _) => {
                let (cases, last) = arguments.as_chunks();
                let zero = Node::number(0, span.opening());
                reader.piecewise(cases, last.first().unwrap_or(&&zero), span)?
            }
            ("signum", [order, value, at_zero]) if is_zero(order) && is_zero(at_zero) => {
                reader.ours("sign", &[value], span)?
            }
            ("surd", [radicand, degree]) if matches!(degree.as_integer(), Some(2 | 3)) => {
                trees::root(reader.node(radicand)?, (*degree).clone(), span)
            }
            ("Heaviside", [value]) => {
                // It is undefined at 0.
                let value = reader.node(value)?;
                let number = |value| Node::number(value, span.opening());
                let has = |signs| trees::relation(value.clone(), signs, number(0), span.opening());
                let cases = [
                    has(Signs::NEGATIVE),
                    number(0),
                    has(Signs::POSITIVE),
                    number(1),
                ];
                trees::call("piecewise", cases.into(), span)
            }
            ("add", [term, over]) => reader.over_each("sum", term, [range(over)], span)?,
            ("mul", [term, over]) => reader.over_each("product", term, [range(over)], span)?,
            ("sum" | "Sum", [term, over]) => {
                reader.over_each("sum", term, [forwards(range(over))?], span)?
            }
            ("product" | "Product", [term, over]) => {
                reader.over_each("product", term, [forwards(range(over))?], span)?
            }
            // A flat list is a row, and ours would be a column.
            ("Matrix", [row])
                if let Some([first, ..]) = row.items()
                    && first.items().is_none() =>
            {
                let rows = Node::new(Kind::List(vec![(*row).clone()]), row.span);
                reader.ours("matrix", &[&rows], span)?
            }
            ("int" | "Int", [term, over]) => {
                reader.over_each("integrate", term, [range(over)], span)?
            }
            ("limit" | "Limit", [term, at, side @ ..]) => {
                let side = side.iter().copied().cloned();
                let place = range(at).into_iter().chain(side).collect();
                reader.over_each("limit", term, [place], span)?
            }
            ("diff" | "Diff", [term, variables @ ..]) if !variables.is_empty() => {
                let variables = variables.iter().flat_map(|own| spread(own));
                let variables = variables.map(|variable| vec![variable]);
                reader.over_each("diff", term, variables, span)?
            }
            ("RootOf", [polynomial, selector @ ..]) => {
                let bounds = selector.iter().exactly_one().ok();
                let bounds = bounds.and_then(|selector| selector.as_pair(Operator::Range));
                let [low, high] = bounds.ok_or_else(|| {
                    unsupported(span, "complex roots")
                        .help("select a real one, as in `RootOf(p, 1 .. 2)`")
                })?;
                let roots = reader.ours("roots", &[polynomial, low, high], span)?;
                let first = vec![Node::number(0, span.opening())];
                Node::new(Kind::Index(roots.into(), first), span)
            }
            _ => return Ok(None),
        },
    ))
}
