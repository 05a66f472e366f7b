//! Rewriting formulas, and small helpers.

use super::{Builtin, MANY};
use crate::algebra::{self, Atom, Region};
use crate::expr::Expr;
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::value::Value;
use crate::prove::Claim;
use crate::syntax::{Kind, Node};

pub const TABLE: &[Builtin] = &[
    Builtin {
        signature: "simplify(e)",
        arity: 1..=1,
        options: &[],
        help: "A rational function in lowest terms; with abs or piecewise, the shortest of its normal forms. It uses the assumptions.",
        example: "simplify((a^3 - b^3)/(a^2 - b^2))\nsimplify(max(x, 0) + min(x, 0))",
        run: |call| rewrite(call, Expr::simplify),
    },
    Builtin {
        signature: "expand(e)",
        arity: 1..=1,
        options: &[],
        help: "Multiplies out products and powers, in each branch of a piecewise function.",
        example: "expand(3(x - 1)(x + 2) + 2x^2)",
        run: |call| rewrite(call, Expr::expand),
    },
    Builtin {
        signature: "factor(e)",
        arity: 1..=1,
        options: &[],
        help: "Factors over the rationals, on a common denominator. In one symbol the factors are irreducible. In several it always finds \
            the content, repeated factors and factors that lack some symbol, and the rest in small cases: while the product of \
            (degree + 1) over the symbols is at most 128.",
        example: "factor(x^4 - 1)\nfactor(a^3/b - b^2)",
        run: |call| rewrite(call, Expr::factor),
    },
    Builtin {
        signature: "collect(e, x)",
        arity: 2..=2,
        options: &[],
        help: "Writes a polynomial by descending powers of x, or of a linear formula such as x - a.",
        example: "collect((x + a)(x + b), x)\ncollect(x^3, x - 1)",
        run: collect,
    },
    Builtin {
        signature: "coeff(e, x, k)",
        arity: 2..=3,
        options: &[],
        help: "The coefficient of x^k in a polynomial in x; k is 1 unless given.",
        example: "coeff((x + a)^3, x, 1)",
        run: |call| {
            let power = call.argument(2).map_or(Ok(1), |node| call.count(node))?;
            in_variable(call, &|expr, variable, region| {
                expr.coefficient(variable, power, region)
            })
        },
    },
    super::subs::SUBS,
    super::decimal::DECIMAL,
    Builtin {
        signature: "linspace(a, b, n)",
        arity: 3..=3,
        options: &[],
        help: "n equally spaced numbers from a to b, both included.",
        example: "linspace(0, pi, 5)",
        run: |call| Ok(Value::list(&super::forms::spaced(call, 0)?)),
    },
    Builtin {
        signature: "len(list)",
        arity: 1..=1,
        options: &[],
        help: "The number of items.",
        example: "len(0..4)",
        run: |call| {
            call.convert(call.arguments[0], |_, list| match &list {
                Value::Items(_, items) if list.has_members() || list.is_matrix() => {
                    Ok((items.len() as i64).into())
                }
                _ => Err(list.not_a_list("a list")),
            })
        },
    },
    Builtin {
        signature: "lhs(equation)",
        arity: 1..=1,
        options: &[],
        help: "The left side of an equation or inequality, or of each in a list.",
        example: "lhs(a == b + 1)",
        run: |call| side(call, 0),
    },
    Builtin {
        signature: "rhs(equation)",
        arity: 1..=1,
        options: &[],
        help: "The right side of an equation or inequality, or of each in a list.",
        example: "rhs(solve([u + v == 3, u - v == 1], [u, v]))",
        run: |call| side(call, 1),
    },
    Builtin {
        signature: "integer(a, b, ...)",
        arity: 1..=MANY,
        options: &[],
        help: "The condition that these, or the items of a list, are whole numbers: floor(a) == a.",
        example: "assume integer(n)\ncheck integer(n*(n + 1)/2)",
        run: |call| {
            let mut conditions = Vec::new();
            for &node in &call.arguments.clone() {
                call.convert(node, |_, value| {
                    for item in value.one_or_members() {
                        conditions.push(item.as_formula()?.being_whole().settled()?);
                    }
                    Ok(())
                })?;
            }
            Ok(Expr::all(conditions).into())
        },
    },
    Builtin {
        signature: "equivalent(equation, equation)",
        arity: 2..=2,
        options: &[],
        help: "The claim, for `check`, that one equation is the other times a factor that is never zero where both are defined.",
        example: "check equivalent(a/h == b/h, 6a == 6b)",
        run: |call| {
            let mut equation = |k| {
                call.convert(call.arguments[k], |_, value| match value {
                    Value::Condition(equation) if equation.as_equation().is_some() => Ok(equation),
                    _ => Err(Error::new("an equation with one `==` is needed here")),
                })
            };
            Ok(Value::Claim(Claim::Equivalent([
                equation(0)?,
                equation(1)?,
            ])))
        },
    },
];

fn rewrite(
    call: &mut Call<'_, '_>,
    rule: fn(&Expr, &Region) -> algebra::Result<Expr>,
) -> Result<Value> {
    let region = call.region();
    let operand = call.written(0)?;
    call.evaluator.require_gaps_kept(&operand, |_| true);
    let rewritten = operand.map(&|expr| Ok(rule(expr, region)?))?;
    super::sum::with_closed_forms(call, &rewritten)
}

fn collect(call: &mut Call<'_, '_>) -> Result<Value> {
    let base = call.arguments[1];
    if !matches!(base.kind, Kind::Sequence(..) | Kind::Group(_)) {
        return in_variable(call, &|expr, variable, region| {
            expr.collect(variable, &variable.into(), region)
        });
    }
    // The variable is x if that is there, and else the first name.
    let mut names = Vec::new();
    plain_names(base, &mut names);
    let name = names
        .iter()
        .find(|name| name.as_name() == Some("x"))
        .or(names.first());
    let name = *name.ok_or_else(|| {
        Error::new("a variable, or a formula such as `x - a`, is needed here").at(base.span)
    })?;
    call.varying(&[name], |call, operand, variables| {
        let variable = &variables[0].symbol;
        let region = call.region();
        let base = call.operand(1, &[name])?;
        let base = base.as_formula()?;
        let written = call.evaluator.written_in(&operand, variable)?;
        written.map(&|expr| Ok(expr.collect(variable, base, region)?))
    })
}

/// The names that are neither indexed nor called, nor in such brackets.
fn plain_names<'n>(node: &'n Node, names: &mut Vec<&'n Node>) {
    match node.kind {
        Kind::Name(_) => names.push(node),
        Kind::Index(..) | Kind::Call(..) => {}
        _ => node
            .children()
            .into_iter()
            .for_each(|child| plain_names(child, names)),
    }
}

fn in_variable(
    call: &mut Call<'_, '_>,
    rule: &(dyn Fn(&Expr, &Atom, &Region) -> algebra::Result<Expr> + Sync),
) -> Result<Value> {
    call.varying(&[call.arguments[1]], |call, operand, variables| {
        let variable = &variables[0].symbol;
        let region = call.region();
        let written = call
            .evaluator
            .written_in(&operand, variable)
            .map_err(|error| error.at(call.arguments[0].span))?;
        written.map(&|expr| Ok(rule(expr, variable, region)?))
    })
}

fn side(call: &mut Call<'_, '_>, which: usize) -> Result<Value> {
    call.convert(call.arguments[0], |_, value| {
        value.map(&|relation| match relation.links().count() {
            1 => Ok(relation.operands()[which].clone()),
            _ => Err(
                Error::new("an equation or inequality with two sides is needed here")
                    .awaiting(relation.symbols()),
            ),
        })
    })
}
