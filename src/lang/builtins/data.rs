//! The points that a builder is given: as two lists, as a list of points, or by sampling.

use itertools::Itertools;

use super::tables;
use crate::algebra::{Atom, Scalar};
use crate::lang::diagnostic::Severity;
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::evaluator::Evaluator;
use crate::lang::value::Value;
use crate::number::Rational;
use crate::spline::Data;
use crate::syntax::Node;
use crate::{effort, print, table};

/// From here on, columns are worth copying side by side.
const MANY_POINTS: usize = 100_000;

/// The coordinates of a list of points, each as a list. A point has one of `sizes` coordinates.
pub fn coordinates(
    evaluator: &mut Evaluator<'_>,
    value: &Value,
    sizes: &[usize],
) -> Result<Vec<Vec<Scalar>>> {
    if let Some(columns) = value
        .columns()
        .filter(|columns| sizes.contains(&columns.len()))
    {
        let scalars = |column: &Vec<Rational>| column.iter().cloned().map(Scalar::from).collect();
        return Ok(effort::map(
            columns,
            columns[0].len() > MANY_POINTS,
            scalars,
        ));
    }
    let points = value
        .members()
        .ok_or_else(|| value.not_a_list("a list of points"))?;
    let size = points
        .first()
        .and_then(Value::members)
        .map(<[_]>::len)
        .filter(|size| sizes.contains(size))
        .unwrap_or(sizes[0]);
    let mut columns = vec![Vec::with_capacity(points.len()); size];
    for (index, point) in points.iter().enumerate() {
        let Some(point) = point.members().filter(|point| point.len() == size) else {
            let other_way = if sizes.len() == 1 {
                ", or two lists, one of x and one of y"
            } else {
                ""
            };
            return Err(Error::new(format!(
                "item {index} is not a point with {size} coordinates"
            ))
            .help(format!("give points as `[(0, 1), (1, 3)]`{other_way}")));
        };
        for (column, coordinate) in columns.iter_mut().zip(point) {
            column.push(evaluator.scalar(coordinate)?);
        }
    }
    Ok(columns)
}

/// The value of an argument that may be sampled, with a formula in x as a function of x.
pub fn sampled_function(call: &mut Call<'_, '_>, node: &Node) -> Result<Value> {
    let function = call.evaluator.with_new_guard(|evaluator| {
        let value = evaluator.function(node)?;
        let is_in_x = matches!(&value, Value::Formula(expr) if expr.depends_on(&Atom::x()));
        Ok(if is_in_x {
            evaluator.function_of(Atom::x(), &value)
        } else {
            value
        })
    })?;
    Ok(function.open(&mut call.evaluator.guard))
}

/// A list, or the values at `xs` of a function or of a formula in x.
fn values(call: &mut Call<'_, '_>, node: &Node, xs: &[Scalar]) -> Result<Vec<Scalar>> {
    let value = sampled_function(call, node)?;
    let evaluator = &mut *call.evaluator;
    let sampled = match &value {
        _ if value.is_callable() => xs
            .iter()
            .map(|x| evaluator.apply(&value, vec![x.into()]))
            .collect::<Result<Vec<_>>>()
            .map(Value::list),
        Value::Formula(_) => Err(value.not_a_list("a list of values or a function")),
        _ => Ok(value),
    };
    sampled
        .and_then(|list| evaluator.scalars(&list))
        .map_err(|error| error.at(node.span))
}

/// Whether it is a list of points, and not of numbers.
pub fn has_points(value: &Value) -> bool {
    value.columns().is_some()
        || value
            .members()
            .and_then(<[_]>::first)
            .is_some_and(Value::has_members)
}

/// The x and the further columns from all the arguments, as they were given.
pub fn columns(call: &mut Call<'_, '_>) -> Result<(Vec<Scalar>, Vec<Vec<Scalar>>)> {
    let arguments = call.arguments.clone();
    let mut columns = call.convert(arguments[0], |evaluator, first| {
        if has_points(&first) || arguments.len() == 1 {
            coordinates(evaluator, &first, &[2])
        } else {
            Ok(vec![evaluator.scalars(&first)?])
        }
    })?;
    let xs = columns.remove(0);
    for node in &arguments[1..] {
        columns.push(values(call, node, &xs)?);
    }
    Ok((xs, columns))
}

/// The data from all the arguments. Those after the x and the y are lists of derivatives.
pub fn points(call: &mut Call<'_, '_>) -> Result<Data> {
    let (xs, columns) = columns(call)?;
    let (data, repeated) = Data::sorted(xs, columns, call.region())?.map_err(|clash| {
        Error::from(clash.error(tables::cite(call, call.arguments[0], clash.items))).help(
            "a path that turns back is a `curve(points)`; repeated readings need a least-squares fit: `fit(points, knots = [...])`",
        )
    })?;
    warn_of_repeats(call, &repeated);
    Ok(data)
}

/// Data with values and no derivatives.
pub fn plain_points(call: &mut Call<'_, '_>) -> Result<Data> {
    Some(points(call)?)
        .filter(|data| data.columns.len() == 1)
        .ok_or_else(|| second_argument("ends = periodic"))
}

pub fn second_argument(option: &str) -> Error {
    Error::new("after a list of points there is no place for a second argument").help(format!(
        "options are written with their names, as in `{option}`"
    ))
}

pub fn checked(
    call: &mut Call<'_, '_>,
    xs: Vec<Scalar>,
    columns: Vec<Vec<Scalar>>,
) -> Result<Data> {
    let (data, repeated) = Data::new(xs, columns, call.region())?;
    warn_of_repeats(call, &repeated);
    Ok(data)
}

fn warn_of_repeats(call: &mut Call<'_, '_>, repeated: &[Scalar]) {
    let count = match repeated.len() {
        0 => return,
        1 => "a repeated point is".to_owned(),
        count => format!("{count} repeated points are"),
    };
    let as_typed = |x: &Scalar| {
        x.as_number()
            .map_or_else(|| print::brief_scalar(x), table::spelled)
    };
    let places = repeated.iter().dedup().take(10).map(as_typed).join(", ");
    call.evaluator.note(
        Severity::Warning,
        call.span,
        format!("{count} dropped, at x = {places}"),
    );
}

/// For the data of a polynomial in x.
pub fn refuse_x<'v>(mut values: impl Iterator<Item = &'v Scalar>) -> Result<()> {
    if values.any(|value| value.depends_on(&Atom::x())) {
        return Err(
            Error::new("the data contain x, which is the polynomial's variable")
                .help("use another symbol in the data"),
        );
    }
    Ok(())
}
