//! Matrices, and the linear system of a spline.

use itertools::Itertools;

use super::Builtin;
use super::forms::method;
use crate::algebra::{Matrix, linear};
use crate::expr::{Expr, Reason};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::value::Value;

pub const TABLE: &[Builtin] = &[
    Builtin {
        signature: "matrix(rows)",
        arity: 1..=1,
        options: &[],
        help: "A matrix, from a list of rows; a list of numbers gives one column. `*` is the matrix product, with a list as a \
            vector, and `^` a whole power, so `A^-1` is the inverse. `A[i, j]` is an entry, and `solve(A, b)` solves a system.",
        example: "A = matrix([[2, 1], [1, 3]])\nA^-1\nA*[1, 2]\nsolve(A, [4, 7])",
        run: |call| call.convert(call.arguments[0], |_, rows| rows.to_matrix()),
    },
    Builtin {
        signature: "identity(n)",
        arity: 1..=1,
        options: &[],
        help: "The unit matrix of size n.",
        example: "det(matrix([[2, 1], [1, 2]]) - t*identity(2))",
        run: |call| match call.count(call.arguments[0])? {
            0 => Err(Error::new("a matrix has at least one entry")),
            size => Ok((&Matrix::identity(size)).into()),
        },
    },
    Builtin {
        signature: "transpose(A)",
        arity: 1..=1,
        options: &[],
        help: "The rows as columns. A list of rows stays a list.",
        example: "transpose(matrix([[1, 2, 3], [4, 5, 6]]))",
        run: |call| call.convert(call.arguments[0], |_, value| transposed(&value)),
    },
    Builtin {
        signature: "inverse(A)",
        arity: 1..=1,
        options: &[],
        help: "The same as `A^-1`. A list of rows is taken as a matrix.",
        example: "inverse([[2, 1], [5, 3]])",
        run: |call| {
            call.convert(call.arguments[0], |evaluator, rows| {
                evaluator.matrix_power(&rows.to_matrix()?, &Expr::from(-1).into())
            })
        },
    },
    Builtin {
        signature: "det(A)",
        arity: 1..=1,
        options: &[],
        help: "The determinant of a square matrix, or of a list of rows.",
        example: "det([[a, b], [c, d]])",
        run: |call| {
            call.convert(call.arguments[0], |evaluator, matrix| {
                let rows = matrix
                    .rows()
                    .ok_or_else(|| matrix.not_a_list("a list of rows"))?;
                let rows: Vec<_> = rows
                    .iter()
                    .map(|row| evaluator.scalars(row))
                    .try_collect()?;
                match rows.iter().position(|row| row.len() != rows.len()) {
                    Some(k) => Err(Error::new(format!(
                        "the matrix is not square: it has {} rows, and row {k} has {} items",
                        rows.len(),
                        rows[k].len()
                    ))),
                    None => Ok((&linear::determinant(&rows)).into()),
                }
            })
        },
    },
    Builtin {
        signature: "system(S)",
        arity: 1..=1,
        options: &["by"],
        help: "[A, b], the linear system of a cubic spline as `steps` states it, with the end rows first and last. \
            Its solution is the moments, or with `by = slopes` the slopes.",
        example: "[A, b] = system(spline([0, 1, 3], [1, 3, 2]))\nA\nsolve(A, b)",
        run: |call| {
            let method = method(call)?;
            call.convert(call.arguments[0], |_, value| match value {
                Value::Spline(spline) => {
                    let (matrix, right) = method.system(&spline)?;
                    Ok(Value::list([(&matrix).into(), Value::list(&right)]))
                }
                _ => Err(value.mismatch("a spline")),
            })
        },
    },
];

fn transposed(value: &Value) -> Result<Value> {
    let matrix = value.to_matrix()?;
    let rows = matrix.rows().unwrap_or_default();
    let width = rows[0].members().map_or(0, <[_]>::len);
    let column = |j| Value::list(rows.iter().map(|row| row.item(j).clone()));
    let columns = Value::list((0..width).map(column));
    match value.members().is_some_and(|rows| rows[0].has_members()) {
        true => Ok(columns),
        false => columns.to_matrix(),
    }
}

/// `solve(A, b)`: a list for a list b, and a matrix for a matrix.
pub fn solve(call: &mut Call<'_, '_>, matrix: &Value) -> Result<Value> {
    let given = call.value(1)?;
    let left = call.evaluator.matrix(matrix)?;
    let right = call.evaluator.matrix(&given);
    let right = right.map_err(|error| error.at(call.arguments[1].span))?;
    // A system with more equations than unknowns may keep its one solution where a pivot is zero.
    let (equations, unknowns) = left.shape();
    let reason = if equations == unknowns {
        Reason::Existence
    } else {
        Reason::GeneralValues
    };
    let solution = call
        .evaluator
        .generally(&reason, |_, region| left.solve(&right, region));
    let solution = solution.map_err(|error| {
        Error::from(error)
            .help("for all the solutions, name the unknowns: `solve(A*[u, v] == b, [u, v])`")
    })?;
    Ok(
        match given.members().is_some_and(|items| !items[0].has_members()) {
            true => Value::list(solution.0.iter().flatten()),
            false => (&solution).into(),
        },
    )
}
