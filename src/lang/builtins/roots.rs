//! Functions that solve equations and find extremes.

use std::cmp::Ordering;
use std::ops::Bound;

use itertools::Itertools;

use super::{Builtin, curves};
use crate::algebra::{self, Atom, NameKind, UniPoly};
use crate::expr::{Approach, Expr};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::scope::Local;
use crate::lang::eval::univariates::Univariates;
use crate::lang::value::{Collection, Value};
use crate::piecewise::{Side, Solution, Window};
use crate::print::brief_formula;
use crate::prove::{Coverage, Sweep};
use crate::syntax::Kind;
use crate::univariate::{EVERYWHERE, Place, Univariate};

const SHOWN_DIGITS: u32 = 6;
const RANGE_FIRST: &str = "the range comes before the variable, as in `roots(F, 0, 1, x)`";

pub const TABLE: &[Builtin] = &[
    Builtin {
        signature: "roots(F[, a, b])",
        arity: 1..=4,
        options: &[],
        help: "Every real zero once, ascending: a rational, a square-root expression or root(p, k). A stretch of zeros is one interval(a, b). \
            On a bounded range, from a to b or the domain of a spline, F may be any elementary function.",
        example: "roots((x^2 - 2)(x^3 - x - 1))\nroots(abs(x) - x)\ndecimal(roots(cos(x) - x, 0, 1), 30)",
        run: roots,
    },
    super::solve::SOLVE,
    Builtin {
        signature: "intersect(F, G)",
        arity: 1..=3,
        options: &[],
        help: "The points (x, y) at which F and G agree, over their common domain. A stretch on which they coincide is one interval(a, b). \
            If one is a plane curve, each meeting is (s, t, (x, y)) with the parameters of both, and a shared arc is a pair of intervals. \
            A curve alone gives its own crossings.",
        example: "intersect(spline([0, 1, 2], [0, 1, 0]), spline([0, 2], [1, 1]))\nintersect(bezier([(0, 0), (1, 2), (2, 0)]), 3/4)",
        run: |call| {
            let count = call.arguments.len().min(2);
            let operands: Vec<_> = (0..count).map(|k| call.univariates(k, 2)).try_collect()?;
            let [Univariates::One(first), Univariates::One(second)] = &operands[..] else {
                return curves::meetings(call, &operands);
            };
            call.note_different_variables([first, second]);
            let region = call.region();
            list_places(call, first, |first| Ok(first.intersect(second, region)?))
        },
    },
    Builtin {
        signature: "multiplicity(F, r)",
        arity: 2..=3,
        options: &[],
        help: "The order of the zero at r: 0 if it is none, the lower order at a knot whose sides differ, infinity inside a stretch of zeros.",
        example: "multiplicity((3x - 1)^2 (x - 5), 1/3)",
        run: |call| {
            let point = call.scalar(call.arguments[1])?;
            call.evaluator.await_parameters(&point.symbols())?;
            let region = call.region();
            call.settled_univariates(2)?.map(&mut |univariate| {
                let searched = univariate.variable().of_kind(NameKind::Bound);
                call.evaluator.discharge(&Sweep {
                    variable: &searched,
                    ends: &[Approach::Point((&point).into(), None)],
                    coverage: Coverage::AlmostAll,
                })?;
                let order = univariate.multiplicity(&point, region)?;
                Ok(
                    order.map_or(Value::Infinity { is_negative: false }, |order| {
                        i64::from(order).into()
                    }),
                )
            })
        },
    },
    Builtin {
        signature: "extrema(F[, a, b])",
        arity: 1..=4,
        options: &[],
        help: "The interior local maxima and minima as (x, y), kinks included. A flat top or bottom is one interval(a, b).",
        example: "extrema(x^3 - 3x)",
        run: extrema,
    },
    Builtin {
        signature: "inflections(F)",
        arity: 1..=2,
        options: &[],
        help: "The interior points (x, y) with a tangent at which the convexity changes. A straight stretch across which it does is one interval(a, b).",
        example: "inflections(x^3 - 3x^2)",
        run: inflections,
    },
    Builtin {
        signature: "minimum(F[, a, b])",
        arity: 1..=4,
        options: &[],
        help: "The least value over the domain, or from a to b. It is an error if there is none.",
        example: "minimum(spline([0, 1, 2], [1, 3, 2]))",
        run: |call| extreme_value(call, Ordering::Less),
    },
    Builtin {
        signature: "maximum(F[, a, b])",
        arity: 1..=4,
        options: &[],
        help: "The greatest value over the domain, or from a to b. It is an error if there is none.",
        example: "maximum(spline([0, 1, 2], [1, 3, 2]))\ndecimal(maximum(x*cos(x), 0, 2))",
        run: |call| extreme_value(call, Ordering::Greater),
    },
    Builtin {
        signature: "root(p, k)",
        arity: 2..=2,
        options: &["repeated"],
        help: "The k-th distinct real root of a polynomial, counted upward from 1. It is an exact number like any other. \
            With `repeated = true` a double root counts twice, as in Mathematica and SymPy.",
        example: "r = root(x^3 - x - 1, 1)\nr^3\ndecimal(r, 30)",
        run: root,
    },
    Builtin {
        signature: "radicals(e)",
        arity: 1..=1,
        options: &[],
        help: "Writes roots of cubics by Cardano's formula with real cube roots, or by cos and acos when all three are real.",
        example: "radicals(roots(x^3 - x - 1))\nradicals(root(x^3 - 3x + 1, 3))",
        run: |call| {
            let value = call.written(0)?.map(&|expr| Ok(expr.in_radicals()))?;
            if value
                .to_printable(call.region())?
                .formulas()
                .into_iter()
                .any(Expr::has_roots)
            {
                call.note("roots of degree 4 and above stay as root(p, k)");
            }
            Ok(value)
        },
    },
    Builtin {
        signature: "interval(a, b)",
        arity: 2..=2,
        options: &[],
        help: "A stretch of solutions; an end may be infinity or -infinity. Index 0 and 1 give its ends.",
        example: "check roots(abs(x) - x) == [interval(0, infinity)]",
        run: |call| Value::interval(vec![call.value(0)?, call.value(1)?]),
    },
];

/// `interval(a, b)`. Its open ends are added to `open`.
fn stretch(ends: [Bound<Expr>; 2], open: &mut Vec<Expr>) -> Value {
    let is_open = ends.each_ref().map(|end| matches!(end, Bound::Excluded(_)));
    let [low, high] = ends;
    let mut value = |end: Bound<Expr>, is_negative| match end {
        Bound::Included(end) => end.into(),
        Bound::Excluded(end) => {
            open.push(end.clone());
            end.into()
        }
        Bound::Unbounded => Value::Infinity { is_negative },
    };
    Value::stretch([value(low, true), value(high, false)], is_open)
}

fn listed<T>(
    call: &mut Call<'_, '_>,
    found: Vec<T>,
    item: impl Fn(T, &mut Vec<Expr>) -> Value,
) -> Value {
    let mut open = Vec::new();
    let list = Value::list(found.into_iter().map(|found| item(found, &mut open)));
    if !open.is_empty() {
        // The exact value of a pending end would be long in coming, and too long to read.
        let shown = |end: &Expr| match end.is_pending() {
            true => brief_formula(&end.to_decimal(SHOWN_DIGITS).unwrap_or_else(|_| end.clone())),
            false => brief_formula(end),
        };
        let ends = open.iter().dedup().take(10).map(shown).join(", ");
        call.note(format!(
            "these ends of intervals do not themselves belong to the answer: {ends}"
        ));
    }
    list
}

pub fn list_solutions(call: &mut Call<'_, '_>, solutions: Vec<Solution<Expr>>) -> Value {
    listed(call, solutions, |solution, open| match solution {
        Solution::Point(x) => x.into(),
        Solution::Stretch(low, high) => stretch([low, high], open),
    })
}

/// The places that `find` gives for `function`, as far as its formula is valid.
fn list_places(
    call: &mut Call<'_, '_>,
    function: &Univariate,
    find: impl Fn(&Univariate) -> Result<Vec<Place>>,
) -> Result<Value> {
    let variable = function.variable();
    let mut places = find(function)?;
    if places
        .iter()
        .any(|place| matches!(place, Place::Stretch(..)))
        && let Some(part) = call.evaluator.restricted(function)?
    {
        places = find(&part)?;
    }
    places.retain(|place| match place {
        Place::Point { x, .. } => call.evaluator.admits(&[(&variable, x.clone())]),
        Place::Stretch(..) => true,
    });
    Ok(listed(call, places, |place, open| match place {
        Place::Point { x, y } => Value::tuple([x, y]),
        Place::Stretch(low, high) => stretch([low, high], open),
    }))
}

/// The range that follows the function, and the place of the argument that may name the variable.
fn range(call: &mut Call<'_, '_>) -> Result<(Window, usize)> {
    let [_, low, high, ..] = call.arguments[..] else {
        return Ok((EVERYWHERE, 1));
    };
    if call
        .argument(3)
        .is_some_and(|last| matches!(last.kind, Kind::Number(_)))
    {
        return Err(Error::new("the name of a variable is needed last").help(RANGE_FIRST));
    }
    let mut end = |node, is_low| {
        call.convert(node, |evaluator, value| match value {
            Value::Infinity { is_negative } if is_negative == is_low => Ok(None),
            _ => evaluator.scalar(&value).map(Some),
        })
    };
    let window = [end(low, true)?, end(high, false)?];
    Ok((window, 3))
}

/// Refuses a range that varies with the function or runs backwards.
fn require_fixed(call: &mut Call<'_, '_>, window: &Window, function: &Univariate) -> Result<()> {
    let variable = function.variable();
    let name = brief_formula(&(&variable).into());
    let varies = window.iter().flatten().any(|end| end.depends_on(&variable));
    // In `M(t) = maximum(S(t), 0, t)`, a value of t would make the function a constant.
    let is_captured = varies && call.arguments[0].names().iter().any(|own| *own == name);
    for end in window.iter().flatten().filter(|_| !is_captured) {
        call.evaluator.await_parameters(&end.symbols())?;
    }
    if varies {
        let message = format!("an end of the range depends on the variable {name}");
        return Err(Error::new(message).help(RANGE_FIRST));
    }
    if let [Some(low), Some(high)] = window
        && call.region().compare(low, high)?.is_gt()
    {
        return Err(Error::new("this range runs backwards").help("give the lower end first"));
    }
    Ok(())
}

/// What has no closed form may still have a value once the parameters are numbers.
fn refusal(error: algebra::Error, function: &Univariate) -> Error {
    if error.is_lack_of_method() {
        return Error::from(error).awaiting(function.parameters());
    }
    error.into()
}

/// Runs `find` on each function of the first argument, with the range.
fn on_range(
    call: &mut Call<'_, '_>,
    find: impl Fn(&mut Call<'_, '_>, &Univariate, &Window) -> Result<Value>,
) -> Result<Value> {
    let (window, named) = range(call)?;
    call.univariates(0, named)?.map(&mut |function| {
        require_fixed(call, &window, function)?;
        // An extreme depends on all the values in the range, so the formula must be valid at all.
        let end = |side: Side| {
            window[side as usize]
                .as_ref()
                .map_or(Approach::Infinity(side), |end| {
                    Approach::Point(end.into(), None)
                })
        };
        let validity = call.evaluator.discharge(&Sweep {
            variable: &function.variable().of_kind(NameKind::Bound),
            ends: &[Side::Left, Side::Right].map(end),
            coverage: Coverage::Real,
        });
        let Err(proviso) = validity else {
            return find(call, function, &window);
        };
        // Without a range, the values at which the formula is valid are its domain.
        // It is read between whole values too.
        let part = call.evaluator.restricted(function)?;
        call.evaluator
            .guard
            .take(|proviso| proviso.restricts_search() && proviso.condition.as_whole().is_some());
        find(
            call,
            &part.filter(|_| window == EVERYWHERE).ok_or(proviso)?,
            &window,
        )
    })
}

fn extrema(call: &mut Call<'_, '_>) -> Result<Value> {
    on_range(call, |call, function, window| {
        let region = call.region();
        list_places(call, function, |function| {
            let places = function.extrema(window, region);
            places.map_err(|error| refusal(error, function))
        })
    })
}

fn inflections(call: &mut Call<'_, '_>) -> Result<Value> {
    let functions = call.univariates(0, 1)?;
    if matches!(functions, Univariates::Several(Collection::Tuple, _)) {
        call.note("these belong to each coordinate alone; the curve itself inflects among `roots(curvature(C))`");
    }
    let region = call.region();
    functions.map(&mut |function| {
        list_places(call, function, |function| Ok(function.inflections(region)?))
    })
}

fn extreme_value(call: &mut Call<'_, '_>, goal: Ordering) -> Result<Value> {
    on_range(call, |call, function, window| {
        let value = function.extreme_value(goal, window, call.region());
        Ok(value.map_err(|error| refusal(error, function))?.into())
    })
}

fn roots(call: &mut Call<'_, '_>) -> Result<Value> {
    let (window, named) = range(call)?;
    let Some(name) = call.argument(named) else {
        return zeros_in_own_variable(call, &window);
    };
    call.varying(&[name], |call, value, variables| {
        zeros(call, &value, Some(&variables[0].symbol), &window)
    })
}

/// `left - right` for an equation; any other value as it is.
pub fn as_difference(value: &Value) -> Result<Value> {
    match value {
        Value::Condition(condition) => match condition.as_equation() {
            Some((left, right)) => Ok(Expr::sum_as_written(vec![left.clone(), -right]).into()),
            None => Err(Error::new("an equation with one `==` is needed here")
                .help("`solve` finds where an inequality is true, and `check` decides one")),
        },
        _ => Ok(value.clone()),
    }
}

pub fn zeros_in_own_variable(call: &mut Call<'_, '_>, window: &Window) -> Result<Value> {
    let value = call.evaluator.function(call.arguments[0])?;
    zeros(call, &value, None, window)
}

pub fn zeros(
    call: &mut Call<'_, '_>,
    value: &Value,
    variable: Option<&Atom>,
    window: &Window,
) -> Result<Value> {
    let node = call.arguments[0];
    let region = call.region();
    let value = as_difference(value).map_err(|error| error.at(node.span))?;
    let is_whole_line = window.iter().all(Option::is_none);
    let functions = call.univariates_of(&value, 0, variable)?;
    functions.map(&mut |univariate| {
        require_fixed(call, window, univariate)?;
        let mut solutions = match (
            region.tentatively(|region| univariate.zeros(window, region)),
            univariate,
        ) {
            (Err(error), Univariate::Formula(expr, variable))
                if error.needs_values() && is_whole_line =>
            {
                call.evaluator.await_parameters(&univariate.parameters())?;
                let is_ordered = call.evaluator.is_claim;
                let roots = expr
                    .general_roots(variable, is_ordered, region)
                    .ok_or(error)??;
                if roots.len() > 1 && !is_ordered {
                    call.note(
                        "these solutions are in no particular order; `assume` can settle that",
                    );
                }
                roots
                    .iter()
                    .map(|root| Solution::Point(root.into()))
                    .collect()
            }
            (solutions, _) => solutions.map_err(|error| refusal(error, univariate))?,
        };
        if solutions
            .iter()
            .any(|solution| matches!(solution, Solution::Stretch(..)))
            && let Some(part) = call.evaluator.restricted(univariate)?
        {
            solutions = part.zeros(window, region)?;
        }
        if !call.evaluator.guard.is_empty() {
            let variable = univariate.variable();
            solutions.retain(|solution| match solution {
                Solution::Point(root) => call.evaluator.admits(&[(&variable, root.clone())]),
                Solution::Stretch(..) => true,
            });
        }
        Ok(list_solutions(call, solutions))
    })
}

fn root(call: &mut Call<'_, '_>) -> Result<Value> {
    // The polynomial is in a variable of its own, even if the user has defined that name.
    let is_literal = call.arguments[0].names().iter().all(|name| *name == "x")
        && call.arguments[0].as_name().is_none();
    let locals = is_literal
        .then(|| Local::variable("x"))
        .into_iter()
        .collect();
    let node = call.arguments[0];
    let region = call.region();
    let value = call
        .evaluator
        .with_locals(locals, |evaluator| evaluator.value(node))?;
    let poly =
        call.evaluator.scalar(&value).ok().and_then(|value| {
            UniPoly::of(&value, &value.symbols().into_iter().exactly_one().ok()?)
        });
    let poly = poly.ok_or_else(|| {
        let symbols = value.as_formula().map(Expr::symbols).unwrap_or_default();
        Error::new("a polynomial in one symbol is needed here")
            .help("the n-th root of a number is `a^(1/n)`")
            .awaiting(symbols)
            .at(node.span)
    })?;
    for symbol in value.symbols() {
        call.evaluator.search_along(&symbol)?;
    }
    let index = call.count(call.arguments[1])?;
    let is_repeated = match call.option("repeated") {
        Some(option) => call.evaluator.condition(option)?.truth(region)?,
        None => false,
    };
    let mut distinct = poly.roots_between(None, None, region)?;
    for variable in value.symbols() {
        distinct.retain(|root| call.evaluator.admits(&[(&variable, (&root.value).into())]));
    }
    let counted = distinct.iter().flat_map(|root| {
        let times = if is_repeated { root.multiplicity } else { 1 };
        std::iter::repeat_n(root, times as usize)
    });
    let roots = counted.collect_vec();
    index
        .checked_sub(1)
        .and_then(|k| roots.get(k))
        .map(|root| (&root.value).into())
        .ok_or_else(|| {
            Error::new(format!(
                "there is no root number {index}: the polynomial has {} real roots, counted from 1",
                roots.len()
            ))
            .at(call.arguments[1].span)
        })
}
