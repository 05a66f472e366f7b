//! Functions that measure curves and graphs, and give their control points.

use itertools::Itertools;

use super::Builtin;
use super::forms::{Listing, require_form};
use super::roots::list_solutions;
use crate::algebra::Scalar;
use crate::expr::Reason;
use crate::forms::{Control, Controlled};
use crate::geometry::{Figure, Meeting};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::univariates::Univariates;
use crate::lang::eval::variables::is_numbers;
use crate::lang::value::{Collection, Value};
use crate::univariate::Univariate;

pub const TABLE: &[Builtin] = &[
    Builtin {
        signature: "to_bezier(F)",
        arity: 1..=2,
        options: &[],
        help: "For each piece, its Bézier control values, or the control points of a curve.",
        example: "to_bezier(spline([0, 1, 2], [1, 3, 2]))",
        run: |call| {
            let form = controlled(call)?;
            Ok(Value::list(
                form.bezier()?.iter().map(|piece| controls(piece)),
            ))
        },
    },
    Builtin {
        signature: "to_bspline(F)",
        arity: 1..=2,
        options: &[],
        help: "[knots, coefficients, degree] of a function or curve, clamped and with the fewest knots. `bspline` takes it back, \
            and at a jump then has the value from the left.",
        example: "to_bspline(spline([0, 1, 2], [1, 3, 2]))",
        run: |call| {
            let form = controlled(call)?;
            let (knots, coefficients) = call
                .evaluator
                .generally(&Reason::Form, |_, region| form.bspline(region))?;
            let degree = Value::from(&Scalar::from(form.degree));
            Ok(Value::list([
                Value::list(&knots),
                controls(&coefficients),
                degree,
            ]))
        },
    },
    Builtin {
        signature: "length(F[, a, b])",
        arity: 1..=4,
        options: &[],
        help: "The arc length of a curve or of a function's graph, from end to end or from a to b. \
            Without a closed form it prints as integrals, and `decimal` gives its digits.",
        example: "length(bezier([(0, 0), (3, 4)]))\ndecimal(length(sin(x), 0, pi))",
        run: |call| {
            let (figure, range) = figure_and_range(call)?;
            Ok(figure.length(range, call.region())?.into())
        },
    },
    Builtin {
        signature: "area(C[, a, b])",
        arity: 1..=4,
        options: &[],
        help: "The area inside a closed plane curve, positive if it runs anticlockwise. A part that it circles twice counts twice.",
        example: "area(curve([(1, 0), (0, 1), (-1, 0), (0, -1)], ends = periodic))\narea(bezier([(0, 0), (a, 0), (0, b), (0, 0)]))",
        run: |call| {
            let (figure, range) = figure_and_range(call)?;
            if figure.is_graph() {
                let error = Error::new("a closed curve is needed here, and this is a function");
                let help = "the area under a graph is `integrate(F(x), x, a, b)`";
                return Err(error.help(help).at(call.arguments[0].span));
            }
            Ok(figure.area(range, call.region())?.into())
        },
    },
    Builtin {
        signature: "curvature(F)",
        arity: 1..=2,
        options: &[],
        help: "The curvature of a curve or of a function's graph, as a formula. It is positive in a left turn, and has no sign in space.",
        example: "curvature(x^2)\nroots(curvature(bezier([(0, 0), (1, 2), (2, -2), (3, 0)])))",
        run: |call| Ok(figure(call, 0, 1)?.curvature(call.region())?.into()),
    },
    Builtin {
        signature: "nearest(F, point)",
        arity: 2..=3,
        options: &[],
        help: "The parameters of a curve, or the x of a graph, that are nearest to the point: all of them, ascending.",
        example: "nearest(x^2, (0, 1))",
        run: |call| {
            let figure = figure(call, 0, 2)?;
            let point = call.convert(call.arguments[1], |evaluator, point| {
                match point.has_members() {
                    true => evaluator.scalars(&point),
                    false => Err(point.mismatch("a point such as `(1, 2)`")),
                }
            })?;
            let symbols = point
                .iter()
                .flat_map(Scalar::symbols)
                .chain(figure.parameters());
            call.evaluator.await_parameters(&symbols.collect())?;
            Ok(list_solutions(call, figure.nearest(&point)?))
        },
    },
];

fn controls(controls: &[Control]) -> Value {
    Value::list(controls.iter().map(|control| match &control[..] {
        [only] => only.clone().into(),
        point => Value::tuple(point.to_vec()),
    }))
}

/// One function, or the coordinates of a curve.
pub fn as_coordinates(univariates: &Univariates) -> Result<Vec<Univariate>> {
    let all = univariates.flattened().into_iter().cloned().collect_vec();
    match univariates {
        Univariates::One(_) => Ok(all),
        Univariates::Several(Collection::Tuple, parts) if parts.len() == all.len() => Ok(all),
        Univariates::Several(..) => Err(Error::new("a function or a curve is needed here, and this is a list")
            .help("make a curve of points with `curve` or `bezier`, or of formulas with round brackets: `(t, t^2)`")),
    }
}

fn coordinates(call: &mut Call<'_, '_>, index: usize, named: usize) -> Result<Vec<Univariate>> {
    let univariates = call.univariates(index, named)?;
    as_coordinates(&univariates).map_err(|error| error.at(call.arguments[index].span))
}

fn as_figure(call: &Call<'_, '_>, index: usize, univariates: &Univariates) -> Result<Figure> {
    let valid_part = |whole: Univariate| Ok(call.evaluator.restricted(&whole)?.unwrap_or(whole));
    let figure = as_coordinates(univariates)
        .and_then(|own| own.into_iter().map(valid_part).collect::<Result<Vec<_>>>())
        .and_then(|own| Ok(Figure::new(&own)?));
    figure.map_err(|error| error.at(call.arguments[index].span))
}

fn figure(call: &mut Call<'_, '_>, index: usize, named: usize) -> Result<Figure> {
    let univariates = call.univariates(index, named)?;
    as_figure(call, index, &univariates)
}

/// Whether someone who asks for its `length` means `len`.
fn is_countable(value: &Value) -> bool {
    matches!(value, Value::Items(Collection::List, _)) || value.has_members() && is_numbers(value)
}

fn figure_and_range(call: &mut Call<'_, '_>) -> Result<(Figure, Option<[Scalar; 2]>)> {
    match call.arguments[..] {
        [only] => {
            let value = call.evaluator.function(only)?;
            if call.builtin.name() == "length" && is_countable(&value) {
                let error = Error::new(format!(
                    "`length` measures a curve, and this is {}",
                    value.kind()
                ));
                return Err(error.help("did you mean `len`?").at(only.span));
            }
            let univariates = call.univariates_of(&value, 0, None)?;
            Ok((as_figure(call, 0, &univariates)?, None))
        }
        [_, low, high, ..] => {
            let figure = figure(call, 0, 3)?;
            let range = [call.scalar(low)?, call.scalar(high)?];
            let symbols = range
                .iter()
                .flat_map(Scalar::symbols)
                .chain(figure.parameters());
            call.evaluator.await_parameters(&symbols.collect())?;
            Ok((figure, Some(range)))
        }
        _ => Ok((figure(call, 0, 1)?, None)),
    }
}

/// `intersect` of a curve with itself, or with another curve or a graph.
pub fn meetings(call: &mut Call<'_, '_>, operands: &[Univariates]) -> Result<Value> {
    let mut figures = Vec::new();
    for (index, operand) in operands.iter().enumerate() {
        let figure = as_figure(call, index, operand)?;
        call.evaluator.await_parameters(&figure.parameters())?;
        figures.push(figure);
    }
    let meetings = match &figures[..] {
        [first, second] => first.meetings(second, call.region())?,
        [only] if !only.is_graph() => only.crossings(call.region())?,
        _ => {
            let error = Error::new("only a curve can cross itself");
            return Err(error.help("give a second function: `intersect(F, G)`"));
        }
    };
    let interval = |ends: [_; 2]| Value::stretch(ends.map(Value::from), [false; 2]);
    Ok(Value::list(meetings.into_iter().map(
        |meeting| match meeting {
            Meeting::Point {
                parameters: [s, t],
                point,
            } => Value::tuple([s.into(), t.into(), Value::tuple(point)]),
            Meeting::Arc(ranges) => Value::tuple(ranges.map(interval)),
        },
    )))
}

fn controlled(call: &mut Call<'_, '_>) -> Result<Controlled> {
    let coordinates = coordinates(call, 0, 1)?;
    for coordinate in &coordinates {
        require_form(call, coordinate, Listing::Coefficients);
    }
    Ok(Univariate::controlled(&coordinates, call.region())?)
}
