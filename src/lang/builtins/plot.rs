//! `plot`: what its arguments draw.

use itertools::Itertools;

use super::files::action;
use super::{Builtin, MANY, data};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::univariates::Univariates;
use crate::lang::value::action::Content;
use crate::lang::value::{Collection, Value};
use crate::plot::{Item, Plot};
use crate::syntax::Span;

const LONGEST_LABEL: usize = 60;
const PROJECT: &str =
    "project a curve with `plot((C(x)[0], C(x)[1]))`, and give a range with `from = 0, to = 1`";
const NO_RANGE: &str =
    "the two numbers are drawn as constant functions; a range is written `from = 0, to = 1`";

pub const PLOT: Builtin = Builtin {
    signature: "plot(F, G, ...)",
    arity: 1..=MANY,
    options: &["file", "from", "to"],
    help: "Draws functions, plane curves and points (a list of them, or `xs, ys`) in the terminal, or as SVG with `file`. `from` and `to` set the range. \
        The intersections of two functions or curves are marked.",
    example: "plot(spline([0, 1, 2], [1, 3, 2]), 1 + x, file = \"two.svg\")",
    run: plot,
};

fn is_number(value: &Value) -> bool {
    matches!(value, Value::Formula(number) if number.is_constant())
}

fn points(call: &mut Call<'_, '_>, points: &Value) -> Result<Item> {
    let columns = data::coordinates(call.evaluator, points, &[2])?;
    Ok(Item::Points(
        columns[0]
            .iter()
            .cloned()
            .zip(columns[1].iter().cloned())
            .map(Into::into)
            .collect(),
    ))
}

fn plotted(call: &mut Call<'_, '_>, value: &Value) -> Result<Vec<Item>> {
    match value {
        _ if value.columns().is_some() => return Ok(vec![points(call, value)?]),
        Value::Items(Collection::List, items) if items.is_empty() => {
            return Err(Error::new("the list is empty"));
        }
        Value::Items(Collection::List, items)
            if items.iter().all(|item| matches!(item, Value::Items(..))) =>
        {
            return Ok(vec![points(call, value)?]);
        }
        Value::Items(Collection::Tuple, items)
            if items.len() == 2 && items.iter().all(is_number) =>
        {
            return Ok(vec![points(call, &Value::list([value.clone()]))?]);
        }
        _ => {}
    }
    let univariates = call.evaluator.univariates(value, None)?;
    match (&univariates, &univariates.flattened()[..]) {
        (Univariates::Several(Collection::Tuple, _), &[x, y]) => {
            Ok(vec![Item::Curve([x.clone(), y.clone()])])
        }
        (Univariates::Several(Collection::Tuple, _), _) => {
            Err(Error::new("only a plane curve can be drawn").help(PROJECT))
        }
        (_, functions) => Ok(functions
            .iter()
            .map(|&function| Item::Function(function.clone()))
            .collect()),
    }
}

fn label(call: &Call<'_, '_>, span: Span) -> String {
    crate::print::cut_short(&call.evaluator.source.flattened(span), LONGEST_LABEL)
}

/// What the arguments draw, each with its entry in the legend.
fn labelled_items(call: &mut Call<'_, '_>) -> Result<Vec<(String, Item)>> {
    let nodes = call.arguments.clone();
    let values: Vec<_> = nodes
        .iter()
        .map(|node| call.evaluator.function(node))
        .try_collect()?;
    match &values[..] {
        [
            Value::Items(Collection::List, xs),
            Value::Items(Collection::List, ys),
        ] if values.iter().all(|list| list.columns().is_none())
            && !xs.is_empty()
            && xs.iter().chain(ys.iter()).all(is_number) =>
        {
            if xs.len() != ys.len() {
                return Err(Error::new(format!(
                    "there are {} x values but {} y values",
                    xs.len(),
                    ys.len()
                )));
            }
            let pairs = Value::list(
                xs.iter()
                    .zip(ys.iter())
                    .map(|(x, y)| Value::tuple([x.clone(), y.clone()])),
            );
            return Ok(vec![(
                label(call, nodes[0].span.to(nodes[1].span)),
                points(call, &pairs)?,
            )]);
        }
        [_, .., a, b]
            if is_number(a)
                && is_number(b)
                && call.option("from").or(call.option("to")).is_none() =>
        {
            call.note(NO_RANGE)
        }
        _ => {}
    }
    let mut items = Vec::new();
    for (node, value) in nodes.iter().zip(&values) {
        let label = label(call, node.span);
        let found = plotted(call, value).map_err(|error| error.at(node.span))?;
        let is_alone = found.len() == 1;
        let name = |k| {
            if is_alone {
                label.clone()
            } else {
                format!("{label}[{k}]")
            }
        };
        items.extend(
            found
                .into_iter()
                .enumerate()
                .map(|(k, item)| (name(k), item)),
        );
    }
    Ok(items)
}

fn plot(call: &mut Call<'_, '_>) -> Result<Value> {
    let items = labelled_items(call)?;
    let file = call.option("file");
    if let Some(node) = file
        && !call.text(node)?.to_lowercase().ends_with(".svg")
    {
        return Err(Error::new("a plot is saved as SVG")
            .help("end the file's name with `.svg`")
            .at(node.span));
    }
    let [from, to] =
        ["from", "to"].map(|name| call.option(name).map(|node| call.scalar(node)).transpose());
    let plot = Plot::new(items, &[from?, to?], call.region())?;
    if plot.lacks_crossings {
        call.note("intersections are not marked, because they could not be found exactly");
    }
    action(call, Content::Plot(plot), file)
}
