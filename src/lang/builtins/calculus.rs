//! Derivatives, integrals and limits.

use std::collections::BTreeSet;

use super::Builtin;
use super::forms::SIDES;
use crate::algebra::{self, Atom, Region, Scalar};
use crate::expr::{Approach, Expr, Printable};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::evaluator::Evaluator;
use crate::lang::eval::variables::{Bound, Variable};
use crate::lang::value::Value;
use crate::piecewise::Side;
use crate::prove::{Coverage, Sweep};
use crate::syntax::{Kind, Node};
use crate::univariate::{
    pending_antiderivative, pending_derivative, pending_integral, pending_limit, pending_series,
};

pub const TABLE: &[Builtin] = &[
    Builtin {
        signature: "diff(e, x[, n])",
        arity: 2..=3,
        options: &[],
        help: "The n-th derivative. It is undefined where the one-sided derivatives differ or the function jumps. A prime does the same: S''(1).",
        example: "diff(abs(x)^3, x, 2)\ndiff(abs(x - 1), x)",
        run: |call| {
            let order = call.argument(2).map_or(Ok(1), |node| call.count(node))?;
            transform(call, &|expr, variable, region| {
                pending_derivative(expr, variable, order, region)
            })
        },
    },
    Builtin {
        signature: "integrate(e, x[, a, b])",
        arity: 2..=4,
        options: &[],
        help: "A continuous antiderivative, or the integral from a to b, which may be infinite. It takes piecewise polynomials, their \
            products with exp, sin and cos, rational functions with linear and quadratic factors, and the roots, logarithms \
            and substitutions of a first course. Between two numbers it takes any elementary function.",
        example: "integrate(abs(x), x)\nintegrate(abs(x^2 - 2), x, 0, 2)\nintegrate(x/(x^2 + 2x + 2), x)",
        run: |call| match call.arguments[2..] {
            [] => transform(call, &pending_antiderivative),
            [from, to] => definite_integral(call, from, to),
            _ => Err(Error::new("an integral needs both bounds or none")
                .help("write `integrate(e, x, a, b)`")),
        },
    },
    Builtin {
        signature: "limit(e, x, a[, side])",
        arity: 3..=4,
        options: &[],
        help: "The limit at a, which may be infinity. The side is left or right; without it the two must agree.",
        example: "limit(abs(x)/x, x, 0, left)\nlimit(sin(x)/x, x, 0)\nlimit((1 + 1/x)^x, x, infinity)",
        run: limit,
    },
    Builtin {
        signature: "series(e, x, a, n)",
        arity: 4..=4,
        options: &[],
        help: "The Taylor polynomial of degree n about x = a. A removable singularity there does no harm.",
        example: "series(sin(x)/x, x, 0, 4)\nseries(log(x), x, 1, 2)",
        run: |call| {
            let center = call.pointwise(|call| call.scalar(call.arguments[2]))?;
            let degree = call.count(call.arguments[3])?;
            transform_near(call, Some(&center), &|expr, variable, region| {
                if center.depends_on(variable) {
                    return Err(
                        algebra::Error::invalid("the center {} has the variable in it")
                            .with([&center]),
                    );
                }
                pending_series(expr, variable, &center, degree, region)
            })
        },
    },
    Builtin {
        signature: "function()",
        arity: 0..=0,
        options: &[],
        help: "As the whole right side of a definition: an unspecified smooth function of one variable. \
            `P[k] = function()` gives a family of them.",
        example: "f = function()\ndiff(f(x)^2, x)\nseries(f(a + h), h, 0, 2)",
        run: |_| {
            Err(Error::new("an unspecified function needs a name").help("write `f = function()`"))
        },
    },
    super::sum::SUM,
    super::sum::PRODUCT,
];

pub type Operation<'f> = &'f dyn Fn(&Expr, &Atom, &Region) -> algebra::Result<Expr>;

/// Applies `f` to the first argument, through lists and to both sides of an equation, in the
/// variable that the second names. Several variables give a list.
fn transform(call: &mut Call<'_, '_>, f: Operation<'_>) -> Result<Value> {
    transform_near(call, None, f)
}

/// The same for an `f` that looks only beside a `center`, if there is one.
fn transform_near(
    call: &mut Call<'_, '_>,
    center: Option<&Scalar>,
    f: Operation<'_>,
) -> Result<Value> {
    let (names, is_list) = match &call.arguments[1].kind {
        Kind::List(names) if !names.is_empty() => (names.iter().collect(), true),
        _ => (vec![call.arguments[1]], false),
    };
    call.varying(&names, |call, operand, variables| {
        let is_list = is_list || variables[0].members.is_some();
        let region = call.region();
        let span = call.arguments[0].span;
        let mut results = Vec::new();
        for symbol in variables.iter().flat_map(Variable::symbols) {
            let written = call
                .evaluator
                .written_in(&operand, symbol)
                .map_err(|error| error.at(span))?;
            if let Some(center) = center {
                let ends = &[Approach::Point(center.into(), None)];
                call.evaluator.discharge(&Sweep {
                    variable: symbol,
                    ends,
                    coverage: Coverage::AlmostAll,
                })?;
            }
            let work = |evaluator: &mut Evaluator<'_>, region: &Region| {
                let operands = std::slice::from_ref(&written);
                evaluator.lifted(operands, &|operands| Ok(f(&operands[0], symbol, region)?))
            };
            results.push(match call.builtin.name() {
                "diff" => call.evaluator.regular_derivative(&written, symbol, work)?,
                _ => work(call.evaluator, region)?,
            });
        }
        Ok(if is_list {
            Value::list(results)
        } else {
            results.swap_remove(0)
        })
    })
}

fn approach(call: &mut Call<'_, '_>, node: &Node, side: Option<Side>) -> Result<Approach> {
    call.convert(node, |evaluator, point| match point {
        Value::Infinity { is_negative } => Ok(Approach::Infinity(if is_negative {
            Side::Left
        } else {
            Side::Right
        })),
        _ => {
            evaluator.require_domain(&point, &Atom::auxiliary());
            Ok(Approach::Point(point.as_formula()?.clone(), side))
        }
    })
}

/// A bound was written outside the variable's scope.
fn inside(approach: Approach, bound: &Bound<'_>) -> Result<Approach> {
    Ok(match approach {
        Approach::Point(point, side) => {
            Approach::Point(point.substitute(&bound.renaming.inward)?, side)
        }
        infinity => infinity,
    })
}

/// The first argument, whose variable runs to `ends`.
fn operand_up_to(call: &mut Call<'_, '_>, bound: &Bound<'_>, ends: &[Approach]) -> Result<Value> {
    let operand = call.bound_operand(bound)?;
    call.evaluator.discharge(&Sweep {
        variable: &bound.symbol,
        ends,
        coverage: Coverage::AlmostAll,
    })?;
    Ok(operand)
}

fn definite_integral(call: &mut Call<'_, '_>, from: &Node, to: &Node) -> Result<Value> {
    let from = call.pointwise(|call| approach(call, from, None))?;
    let to = call.pointwise(|call| approach(call, to, None))?;
    call.binding(true, |call, bound| {
        let ends = [inside(from, bound)?, inside(to, bound)?];
        let integrand = operand_up_to(call, bound, &ends)?;
        let region = call.region();
        let is_audited = call.evaluator.is_audited;
        call.evaluator.lifted(&[integrand], &|operands| {
            let integrand = &operands[0];
            let area = match integral(integrand, &bound.symbol, &ends, region) {
                // With numbers for the parameters, it needs no closed form.
                Err(error) if error.is_lack_of_method() => {
                    let symbols = free_symbols(integrand, &bound.symbol, &ends);
                    return Err(Error::from(error).awaiting(symbols));
                }
                area => area?,
            };
            if let [Approach::Point(from, _), Approach::Point(to, _)] = &ends
                && is_audited
                && integrand.rules_out_integral(&bound.symbol, [from, to], &area)
            {
                let message = "the closed form that was found is withheld: \
                    it lies outside an enclosure of the integral";
                return Err(algebra::Error::unsupported(message).into());
            }
            Ok(area)
        })
    })
}

fn free_symbols(integrand: &Expr, variable: &Atom, ends: &[Approach; 2]) -> BTreeSet<Atom> {
    let mut symbols = integrand.symbols();
    symbols.remove(variable);
    for end in ends {
        if let Approach::Point(point, _) = end {
            symbols.extend(point.symbols());
        }
    }
    symbols
}

fn integral(
    expr: &Expr,
    variable: &Atom,
    ends: &[Approach; 2],
    region: &Region,
) -> algebra::Result<Expr> {
    let tail = |point: &Expr, end: &Side| {
        expr.exact()?
            .integral_to_infinity(variable, &point.exact()?, *end, region)
    };
    match ends {
        [Approach::Point(from, _), Approach::Point(to, _)] => {
            pending_integral(expr, variable, [from, to], region)
        }
        [Approach::Point(from, _), Approach::Infinity(end)] => tail(from, end),
        [Approach::Infinity(end), Approach::Point(to, _)] => Ok(-tail(to, end)?),
        [Approach::Infinity(start), Approach::Infinity(end)] => {
            (tail(&0.into(), end)? - tail(&0.into(), start)?).simplify(region)
        }
    }
}

fn limit(call: &mut Call<'_, '_>) -> Result<Value> {
    let side = call
        .argument(3)
        .map(|node| call.word(node, SIDES))
        .transpose()?;
    let approach = approach(call, call.arguments[2], side)?;
    fn through(value: &Value, f: &dyn Fn(&Expr) -> algebra::Result<Printable>) -> Result<Value> {
        if value.has_items() {
            return value.map_items(|item| through(item, f));
        }
        Ok(match f(value.as_formula()?)? {
            Printable::Formula(limit) => limit.into(),
            other => Value::Infinity {
                is_negative: matches!(other, Printable::Infinity { is_negative: true }),
            },
        })
    }
    call.binding(true, |call, bound| {
        let approach = inside(approach, bound)?;
        let operand = operand_up_to(call, bound, std::slice::from_ref(&approach))?;
        through(&operand, &|expr| {
            pending_limit(expr, &bound.symbol, &approach, call.region())
        })
    })
}
