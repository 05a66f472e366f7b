//! The Wolfram Language's rules and functions.

use super::foreign::{Reader, System, parse_by_grammar, spread, symbol, unsupported};
use super::precedence::{Part, Piece, common_operator};
use super::{Result, trees};
use crate::algebra::Signs;
use crate::number::{Rational, decimal};
use crate::print::greek_letters;
use crate::syntax::{Kind, Node, Operator, Span, Step};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/foreign.pest"]
#[grammar = "../grammar/wolfram.pest"]
struct Grammar;

parse_by_grammar!();

/// `a[i + 1]` is a member of a family, and `f[x]` a value of a function.
const INDICES: &str = "ijklmnpqr";

pub const WOLFRAM: System = System {
    name: "Mathematica",
    parse,
    operator: common_operator,
    number,
    value: |statement| match statement.as_call() {
        Some((":=" | "=", sides)) => Some(sides[1]),
        _ => Some(statement),
    },
    undefined: &["Indeterminate", "Undefined"],
    functions: "Abs:abs RealAbs:abs Sign:sign RealSign:sign Sqrt:sqrt CubeRoot:cbrt Exp:exp Log:log Sin:sin Cos:cos \
        Tan:tan Cot:cot Sec:sec Csc:csc ArcSin:asin ArcCos:acos ArcTan:atan Sinh:sinh Cosh:cosh Tanh:tanh Min:min \
        Max:max Floor:floor Ceiling:ceil Factorial:factorial !:factorial Binomial:binomial Det:det",
    options: &[],
    counts_from_one: true,
    constant,
    call,
};

/// ``1.5`20*^3`` is 1500: the precision changes no digit.
fn number(text: &str) -> std::result::Result<Rational, decimal::ParseError> {
    let (mantissa, exponent) = text.split_once("*^").unwrap_or((text, "0"));
    let digits = mantissa.split('`').next().unwrap_or_default();
    decimal::parse(&format!("{digits}e{exponent}"))
}

fn constant(name: &str, span: Span) -> Result<Node> {
    let ours = match name {
        "Pi" | "π" | "\\[Pi]" => "pi",
        "Infinity" | "\\[Infinity]" => "infinity",
        "True" => "true",
        "False" => "false",
        "#" | "#1" => "_Z",
        "E" => return Ok(trees::euler(span)),
        "I" | "ComplexInfinity" => return Err(unsupported(span, "complex numbers")),
        "Degree" | "EulerGamma" | "GoldenRatio" | "Catalan" => {
            return Err(unsupported(span, &format!("constant `{name}`")));
        }
        _ if name.ends_with('_') => return Err(unsupported(span, "patterns")),
        _ if name.contains('\\') => {
            let spelled = greek_letters().fold(name.to_owned(), |name, (letter, word)| {
                let capital = if letter.is_uppercase() { "Capital" } else { "" };
                let code = format!("\\[{capital}{}{}]", word[..1].to_uppercase(), &word[1..]);
                name.replace(&code, &letter.to_string())
            });
            return match spelled.contains('\\') {
                true => Err(unsupported(span, &format!("letter `{name}`"))),
                false => Ok(symbol(&spelled, span)),
            };
        }
        _ => return Ok(symbol(name, span)),
    };
    Ok(trees::name(ours, span))
}

fn relation(name: &str) -> Option<Operator> {
    Some(Operator::Relation(match name {
        "Less" => Signs::NEGATIVE,
        "LessEqual" => Signs::NON_POSITIVE,
        "Equal" => Signs::ZERO,
        "GreaterEqual" => Signs::NON_NEGATIVE,
        "Greater" => Signs::POSITIVE,
        _ => return None,
    }))
}

/// `Inequality[0, Less, x, LessEqual, 1]`.
fn inequality(reader: &Reader<'_>, parts: &[&Node]) -> Result<Option<Node>> {
    let Some((first, (links, []))) = parts
        .split_first()
        .map(|(first, rest)| (first, rest.as_chunks()))
    else {
        return Ok(None);
    };
    let mut steps = Vec::new();
    for [sign, operand] in links {
        let Some(operator) = sign.as_name().and_then(relation) else {
            return Ok(None);
        };
        steps.push(Step {
            operator,
            span: sign.span,
            operand: reader.node(operand)?,
        });
    }
    Ok(Some(trees::sequence(reader.node(first)?, steps)))
}

/// `f''` or `Derivative[2][f]`: the function and the order.
fn as_derivative(callee: &Node) -> Option<(&Node, Node)> {
    let mut function = callee;
    let mut primes = 0;
    while let Some(("'", inner)) = function.as_call() {
        function = inner[0];
        primes += 1;
    }
    if primes > 0 {
        return Some((function, Node::number(primes, callee.span)));
    }
    let Kind::Call(operator, arguments) = &callee.kind else {
        return None;
    };
    match (operator.as_call()?, &arguments[..]) {
        (("Derivative", order), [function]) if order.len() == 1 => {
            Some((&function.value, order[0].clone()))
        }
        _ => None,
    }
}

fn piecewise(
    reader: &Reader<'_>,
    cases: &Node,
    otherwise: &[&Node],
    span: Span,
) -> Result<Option<Node>> {
    let pairs = cases.items().and_then(|cases| {
        let pairs = cases.iter().map(|case| match case.items()? {
            [value, condition] => Some([condition, value]),
            _ => None,
        });
        pairs.collect::<Option<Vec<_>>>()
    });
    let zero = Node::number(0, span.opening());
    let otherwise = otherwise.first().copied().unwrap_or(&zero);
    pairs
        .map(|pairs| reader.piecewise(&pairs, otherwise, span))
        .transpose()
}

fn is_member(reader: &Reader<'_>, callee: &Node, indices: &[&Node]) -> bool {
    let is_family = |name: &str| {
        let is_built_in = name.len() > 1 && name.starts_with(|c: char| c.is_ascii_uppercase());
        name.starts_with(|c: char| c.is_alphabetic() || c == '\\') && !is_built_in
    };
    let mut names = indices.iter().flat_map(|index| index.names());
    callee.as_name().is_some_and(is_family)
        && !indices.is_empty()
        && !reader.is_function(callee)
        && names.all(|name| name.len() == 1 && INDICES.contains(name))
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
    let number = |value| Node::number(value, span.opening());
    // The first range is the outermost.
    let over = |function, term, ranges: &[&Node]| {
        let ranges = ranges.iter().rev().map(|range| spread(range));
        reader.over_each(function, term, ranges, span)
    };
    let name = callee.as_name().unwrap_or_default();
    Ok(Some(match (name, arguments) {
        ("Plus", _) => reader.joined(Operator::Plus, arguments, span)?,
        ("Times", _) => reader.joined(Operator::Times, arguments, span)?,
        ("Rational", [_, _]) => reader.joined(Operator::Over, arguments, span)?,
        (_, [_, _, ..]) if let Some(operator) = relation(name) => {
            reader.joined(operator, arguments, span)?
        }
        ("Inequality", _) => return inequality(reader, arguments),
        ("Power", [base, exponent]) => {
            trees::power(reader.node(base)?, reader.node(exponent)?, span)
        }
        ("Log", [base, argument]) => {
            trees::logarithm(reader.node(argument)?, reader.node(base)?, span)
        }
        ("Surd", [radicand, degree]) if matches!(degree.as_integer(), Some(2 | 3)) => {
            trees::root(reader.node(radicand)?, (*degree).clone(), span)
        }
        ("Ramp", [value]) => reader.ours("max", &[value, &number(0)], span)?,
        ("UnitStep", [value]) => {
            let is_on = trees::relation((*value).clone(), Signs::NON_NEGATIVE, number(0), span);
            reader.piecewise(&[[&is_on, &number(1)]], &number(0), span)?
        }
        ("Boole", [condition]) => reader.piecewise(&[[condition, &number(1)]], &number(0), span)?,
        ("If", [condition, value, otherwise]) => {
            reader.piecewise(&[[condition, value]], otherwise, span)?
        }
        ("Piecewise", [cases, otherwise @ ..]) if otherwise.len() < 2 => {
            return piecewise(reader, cases, otherwise, span);
        }
        ("Sum", [term, ranges @ ..]) if !ranges.is_empty() => over("sum", term, ranges)?,
        ("Product", [term, ranges @ ..]) if !ranges.is_empty() => over("product", term, ranges)?,
        ("Integrate", [term, ranges @ ..]) if !ranges.is_empty() => {
            over("integrate", term, ranges)?
        }
        ("D", [term, ranges @ ..]) if !ranges.is_empty() => over("diff", term, ranges)?,
        ("Limit", [term, at]) if let Some(("->", place)) = at.as_call() => {
            reader.ours("limit", &[term, place[0], place[1]], span)?
        }
        ("Interval", [ends]) if let Some([low, high]) = ends.items() => {
            reader.ours("interval", &[low, high], span)?
        }
        ("Root", [function, place, ..]) if let Some(("&", body)) = function.as_call() => {
            reader.root(body[0], place, span)?
        }
        ("Subscript", [family, indices @ ..]) if !indices.is_empty() => {
            member(reader, family, indices, span)?
        }
        _ if is_member(reader, callee, arguments) => member(reader, callee, arguments, span)?,
        _ => return Ok(None),
    }))
}

fn member(reader: &Reader<'_>, family: &Node, indices: &[&Node], span: Span) -> Result<Node> {
    let indices = reader.nodes(indices.iter().copied())?;
    Ok(Node::new(
        Kind::Index(reader.node(family)?.into(), indices),
        span,
    ))
}
