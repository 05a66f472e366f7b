//! `solve`: which kind of problem its arguments state.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::roots::{list_solutions, zeros, zeros_in_own_variable};
use super::systems::solve_system;
use super::{Builtin, matrices};
use crate::algebra::Atom;
use crate::expr::Expr;
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::variables::{Variable, as_symbols};
use crate::lang::value::Value;
use crate::print::brief_formula;
use crate::syntax::Kind;
use crate::univariate::{EVERYWHERE, Univariate};

pub const SOLVE: Builtin = Builtin {
    signature: "solve(equation, x)",
    arity: 1..=2,
    options: &[],
    help: "Every real solution of an equation or an inequality, as `roots` gives them. With a list of unknowns, the solution \
        of a linear system: a free unknown equals itself, and an inconsistent system gives []. A polynomial system gives the \
        list of its solutions, ascending. Among the equations `smooth(F, k)` stands for its joins, and an inequality \
        chooses solutions. `solve(A, b)` takes a matrix.",
    example: "solve(abs(x - 1) == 2, x)\nsolve(x^2 > 2, x)\nsolve([u + v == a, u - v == b], [u, v])\n\
        solve([u*v == 2, u + v == 3], [u, v])\nsolve(smooth(piecewise(x < 1, x^2, a*x + b), 1), [a, b])",
    run: solve,
};

/// The condition in one unknown that a value states, if that is more than equations.
fn as_inequality(value: &Value) -> Option<Expr> {
    let parts = value.one_or_members().iter();
    let conditions: Vec<_> = parts
        .map(|part| part.as_condition().cloned())
        .collect::<Option<_>>()?;
    let are_equations = conditions.iter().all(|own| own.as_equation().is_some());
    (!are_equations).then(|| Expr::all(conditions))
}

fn where_true(call: &mut Call<'_, '_>, condition: Univariate) -> Result<Value> {
    call.evaluator.await_parameters(&condition.parameters())?;
    call.evaluator.search_along(&condition.variable())?;
    let condition = match condition {
        Univariate::Formula(condition, variable) => {
            let mut parts = call.evaluator.range_of(&variable)?;
            parts.push(condition);
            Univariate::Formula(Expr::all(parts), variable)
        }
        spline => spline,
    };
    let solutions = condition.where_true(call.region())?;
    Ok(list_solutions(call, solutions))
}

fn solve(call: &mut Call<'_, '_>) -> Result<Value> {
    let Some(node) = call.argument(1) else {
        let value = call.evaluator.function(call.arguments[0])?;
        return match as_inequality(&value) {
            Some(condition) => where_true(call, Univariate::of(condition)?),
            None => zeros_in_own_variable(call, &EVERYWHERE),
        };
    };
    // No relation is written in a matrix, so nothing else is evaluated twice.
    let mut has_relation = false;
    call.arguments[0].walk(&mut |part| has_relation |= part.is_relation());
    if !has_relation && let Ok(matrix) = call.value(0) {
        if matrix.is_matrix() {
            return matrices::solve(call, &matrix);
        }
        let is_row = |row: &Value| {
            row.members().is_some_and(|row| {
                row.iter()
                    .all(|c| c.as_formula().is_ok_and(Expr::is_constant))
            })
        };
        if matrix
            .members()
            .is_some_and(|rows| !rows.is_empty() && rows.iter().all(is_row))
        {
            return Err(Error::new("a list of rows is not a matrix")
                .help("write `solve(matrix(rows), b)`")
                .at(call.arguments[0].span));
        }
    }
    let (names, is_list) = match &node.kind {
        Kind::List(names) | Kind::Tuple(names) => (names.iter().collect(), true),
        Kind::Name(_) => (vec![node], false),
        // The unknowns can be computed, as in `M[0..3]`.
        _ => match as_symbols(&call.value(1)?) {
            Some(unknowns) => {
                let equations = call.value(0)?;
                for unknown in &unknowns {
                    call.take_variable(&equations, unknown)?;
                }
                return system(call, &equations, &unknowns);
            }
            None => (vec![node], false),
        },
    };
    call.varying(&names, |call, given, variables| {
        if !is_list && variables[0].members.is_none() {
            let variable = &variables[0].symbol;
            if let Some(condition) = as_inequality(&given) {
                return where_true(call, Univariate::Formula(condition, variable.clone()));
            }
            if given.members().is_none() && !matches!(given, Value::Claim(_)) {
                return zeros(call, &given, Some(variable), &EVERYWHERE);
            }
        }
        let unknowns = variables.iter().flat_map(Variable::symbols).cloned();
        system(call, &given, &unknowns.collect_vec())
    })
}

fn system(call: &mut Call<'_, '_>, equations: &Value, unknowns: &[Atom]) -> Result<Value> {
    let mut seen = BTreeSet::new();
    if let Some(repeated) = unknowns.iter().find(|own| !seen.insert(*own)) {
        let message = format!(
            "the unknown {} is named twice",
            brief_formula(&repeated.into())
        );
        return Err(Error::new(message).at(call.arguments[1].span));
    }
    // A bare parameter stands for the equations, or the matrix, that a later call will bring.
    if let Some(symbol) = equations.as_formula().ok().and_then(Expr::as_symbol) {
        call.evaluator
            .await_parameters(&[symbol.clone()].into())
            .map_err(Error::wanting_list)?;
    }
    solve_system(call, equations, unknowns)
}
