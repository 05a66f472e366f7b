//! Divided differences, and Newton's form of the interpolating polynomial.

use itertools::Itertools;

use super::{Builtin, data};
use crate::algebra::{Atom, Scalar};
use crate::expr::Expr;
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::value::Value;
use crate::spline::{derivative_orders, newton_coefficients};

pub const DIVIDED_DIFFERENCES: Builtin = Builtin {
    signature: "divided_differences(xs, ys)",
    arity: 1..=2,
    options: &[],
    help: "f[x0], f[x0, x1], and so on, with the points in the order given. A repeated x takes the next derivative as its y.",
    example: "divided_differences([0, 1, 2, 4], [1, 3, 2, 5])\ndivided_differences([0, 0, 0], exp)",
    run: |call| Ok(Value::list(&differences(call)?.1)),
};

pub const NEWTON: Builtin = Builtin {
    signature: "newton(xs, ys)",
    arity: 1..=2,
    options: &[],
    help: "The interpolating polynomial in Newton's form. A repeated x takes the next derivative as its y.",
    example: "newton([0, 1, 2], [1, 3, 2])\nnewton([0, 0, 1], [1, 0, 3])(2)",
    run: |call| {
        let (xs, coefficients) = differences(call)?;
        data::refuse_x(xs.iter().chain(&coefficients))?;
        let x = Expr::from(&Atom::x());
        let factors = xs.iter().map(|node| x.less(node)).collect_vec();
        let term = |(k, c)| Expr::term(c, [Expr::product(&factors[..k])]);
        Ok(Expr::sum_as_written(coefficients.iter().enumerate().map(term).collect()).into())
    },
};

/// The nodes, and the coefficients of Newton's form.
fn differences(call: &mut Call<'_, '_>) -> Result<(Vec<Scalar>, Vec<Scalar>)> {
    let (xs, ys) = match call.arguments[..] {
        [xs, ys] => {
            let xs = call.scalars(xs)?;
            let given = data::sampled_function(call, ys)?;
            let ys = values(call, &given, &xs).map_err(|error| error.at(ys.span))?;
            (xs, ys)
        }
        _ => call.convert(call.arguments[0], |evaluator, points| {
            let columns = data::coordinates(evaluator, &points, &[2])?.into_iter();
            let not_points = || Error::new("a list of points is needed here");
            columns.collect_tuple().ok_or_else(not_points)
        })?,
    };
    let coefficients = newton_coefficients(&xs, &ys, call.region())?;
    Ok((xs, coefficients))
}

/// A list, or the values and derivatives at `xs` of a function.
fn values(call: &mut Call<'_, '_>, function: &Value, xs: &[Scalar]) -> Result<Vec<Scalar>> {
    if !function.is_callable() {
        return call.evaluator.scalars(function);
    }
    let orders = derivative_orders(xs, call.region())?;
    let value = |(x, order): (&Scalar, usize)| {
        let derivative = match order {
            0 => function.clone(),
            _ => call.evaluator.differentiate(function, order)?,
        };
        let value = call.evaluator.apply(&derivative, vec![x.into()])?;
        call.evaluator.scalar(&value)
    };
    xs.iter().zip(orders).map(value).collect()
}
