//! `export`: a value in another notation.

use itertools::Itertools;

use super::Builtin;
use super::curves::as_coordinates;
use super::files::action;
use crate::algebra::Atom;
use crate::expr::{Expr, Guarded, Head, Printable};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::evaluator::Evaluator;
use crate::lang::value::Value;
use crate::lang::value::action::Content;
use crate::lang::value::family::Family;
use crate::print::{Code, Defined, Definition, Format};
use crate::syntax::{Kind, Node};

pub const EXPORT: Builtin = Builtin {
    signature: "export(e, format)",
    arity: 1..=2,
    options: &["file"],
    help: "Prints a value as text, pretty, latex, maple, mathematica, sympy, maxima or json. A named spline, function or family \
        becomes a definition that can be called there. `file` saves it instead, and a named value keeps its name. \
        With c, python or excel, a spline or curve becomes code that needs no library.",
    example: "f(x) = dolya(spline([0, 1, 2], [1, 3, 2]))\nexport(f, maple)\nexport(f(x), mathematica)",
    run: export,
};

fn export(call: &mut Call<'_, '_>) -> Result<Value> {
    let formats = Format::ALL.map(|format| (format.name(), format));
    let format = match call.argument(1) {
        None => Format::Text,
        // As in `c = "maple"`.
        Some(node)
            if node.as_name() == Some("c")
                && let Some(Value::Text(word)) = call.evaluator.lookup("c")
                && let Ok(format) = word.parse() =>
        {
            format
        }
        Some(node) => call.word(node, &formats)?,
    };
    let node = call.arguments[0];
    if format.is_code() {
        let value = call.value(0)?;
        let content = Content::Code(code(call.evaluator, node, &value, format)?);
        return action(call, content, call.option("file"));
    }
    let content = content(call, node, format).map_err(|error| error.at(node.span))?;
    if let Content::Definition(definition, _) = &content
        && format.is_evaluated()
        && varies_an_index(definition)
    {
        let example = if definition.kind == Defined::Family {
            "h[i]"
        } else {
            "f(i)"
        };
        return Err(Error::new(
            "a parameter of this function is an index, which the target cannot vary",
        )
        .help(format!(
            "export a value of it, as in `export({example}, maple)`"
        )));
    }
    action(call, content, call.option("file"))
}

/// The `value` of `node` as numbers, or as a routine that is named after the function in it.
pub fn code(
    evaluator: &mut Evaluator<'_>,
    node: &Node,
    value: &Value,
    format: Format,
) -> Result<Code> {
    let region = evaluator.region();
    let place = |error: Error| error.at(node.span);
    if !value.has_functions() {
        let object = value.to_printable(region)?;
        if object.formulas().into_iter().all(Expr::is_constant) {
            return Code::numbers(&object, format).map_err(|error| place(error.into()));
        }
    }
    let name = routine_name(evaluator, node);
    let coordinates =
        as_coordinates(&evaluator.univariates(value, None).map_err(place)?).map_err(place)?;
    Code::routine(name.as_deref(), &coordinates, format, region)
        .map_err(|error| place(error.into()))
}

/// `S` for `S` and `S(x)`, and `dS` for `S'`.
fn routine_name(evaluator: &Evaluator<'_>, node: &Node) -> Option<String> {
    match &node.kind {
        Kind::Name(name) => evaluator.lookup(name).map(|_| name.clone()),
        Kind::Primes(function, order) => {
            Some("d".repeat(*order) + &routine_name(evaluator, function)?)
        }
        Kind::Call(callee, arguments) if matches!(&arguments[..], [only] if only.value.as_name() == Some("x")) => {
            routine_name(evaluator, callee)
        }
        _ => None,
    }
}

fn content(call: &mut Call<'_, '_>, node: &Node, format: Format) -> Result<Content> {
    let is_bound = node
        .as_name()
        .is_some_and(|name| call.evaluator.lookup(name).is_some());
    if let Some(name) = node.as_name().filter(|_| !is_bound)
        && let Some(family) = call.evaluator.environment.families.get(name)
    {
        return Ok(Content::Definition(
            family_definition(name, family)?,
            format,
        ));
    }
    let value = call.value(0)?;
    let shown = if format.is_evaluated() {
        call.evaluator.for_floats(node, &value)?
    } else {
        value.clone()
    };
    let body = shown.to_printable(call.region())?;
    let (name, order) = match &node.kind {
        Kind::Primes(function, order) => (function.as_name(), *order),
        _ => (node.as_name(), 0),
    };
    // Nothing could refer to a nameless value in a file.
    let is_saved = is_bound && format.is_evaluated() && call.option("file").is_some();
    let (kind, parameters) = match &value {
        Value::Function(callable) => (Defined::Function, callable.parameters.clone()),
        Value::Spline(_) | Value::Curve(_) => (Defined::Function, vec![Atom::x()]),
        Value::Worked(_) => return Ok(Content::Value(body, format)),
        _ if is_saved => (Defined::Value, Vec::new()),
        _ => return Ok(Content::Value(body, format)),
    };
    let Some(name) = name else {
        return Ok(Content::Value(body, format));
    };
    let source = format!("{name}{}", "'".repeat(order));
    let name = derivative_name(call, name, order);
    Ok(Content::Definition(
        Definition {
            kind,
            source,
            name,
            parameters,
            body,
        },
        format,
    ))
}

/// `dS` for `S'`, or `dSx` if the user has a `dS`, whose own derivatives would clash as well.
fn derivative_name(call: &mut Call<'_, '_>, function: &str, order: usize) -> String {
    let derived = |stem: &str, order: usize| format!("{}{stem}", "d".repeat(order));
    let mut stem = function.to_owned();
    let is_taken = |stem: &str| {
        let lowest = usize::from(stem == function);
        (lowest..=order).any(|order| call.evaluator.lookup(&derived(stem, order)).is_some())
    };
    while is_taken(&stem) {
        stem.push('x');
    }
    let name = derived(&stem, order);
    if stem != function {
        call.note(format!(
            "{function}{} is exported as {name}, to keep it apart from your own names",
            "'".repeat(order)
        ));
    }
    name
}

/// A function of the indices: the single members as cases, and then the rule.
fn family_definition(name: &str, family: &Family) -> Result<Definition> {
    let help = |error: Error| {
        error.help(format!(
            "export a list of its members, as in `[{name}[1], {name}[2]]`"
        ))
    };
    let has_only_cases = family.rule.is_none() && family.members.is_empty();
    if family.is_recurrence() || has_only_cases || !family.cases.is_empty() && family.has_schemes()
    {
        let message = "this family has no one formula: it is defined by a recurrence or by cases";
        return Err(help(Error::new(message)));
    }
    let rule = family
        .rule
        .as_ref()
        .map(|rule| rule.callable.formula())
        .transpose()
        .map_err(help)?;
    let values = family
        .members
        .values()
        .map(Guarded::ignoring_guard)
        .chain(rule.map(|rule| rule.1));
    let values: Vec<Expr> = values
        .map(|value| value.as_formula().cloned().map_err(help))
        .try_collect()?;
    let parameters = match rule {
        Some((parameters, _)) => parameters.to_vec(),
        None => {
            let indices = family.members.keys().flatten().map(Expr::from);
            let used = values.iter().cloned().chain(indices).collect_vec();
            let names = ["i", "j", "k"]
                .map(String::from)
                .into_iter()
                .chain((1..).map(|k| format!("i{k}")));
            let free = names
                .map(|name| Atom::symbol(&name))
                .filter(|index| !used.iter().any(|expr| expr.mentions(index)));
            free.take(family.members.keys().next().map_or(1, Vec::len))
                .collect()
        }
    };
    if family
        .members
        .keys()
        .any(|key| key.len() != parameters.len())
    {
        return Err(help(Error::new(
            "the members of this family have different numbers of indices",
        )));
    }
    let conditions = family.members.keys().map(|key| {
        let equations = parameters
            .iter()
            .zip(key)
            .map(|(parameter, index)| Expr::equation(parameter.into(), index.into()));
        Expr::all(equations.collect())
    });
    let body = match &values[..] {
        [rule] if family.members.is_empty() => rule.clone(),
        _ => Expr::raw(Head::Piecewise, conditions.interleave(values).collect()),
    };
    let name = name.to_owned();
    Ok(Definition {
        kind: Defined::Family,
        source: name.clone(),
        name,
        parameters,
        body: Printable::Formula(body),
    })
}

fn varies_an_index(definition: &Definition) -> bool {
    let formulas = definition.body.formulas();
    definition.parameters.iter().any(|parameter| {
        formulas
            .iter()
            .any(|formula| formula.has_in_index(parameter))
    })
}
