//! `sum` and `product`: term by term, in closed form, or as they stand.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;

use super::Builtin;
use crate::algebra::Function;
use crate::expr::{Approach, Binder, Bindings, Expr, Guard, Indices, Reason};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::scope::Local;
use crate::lang::eval::variables::Bound;
use crate::lang::value::Value;
use crate::piecewise::Side;
use crate::print;
use crate::prove::{Coverage, Sweep};

pub const SUM: Builtin = Builtin {
    signature: "sum(e, k, a, b)",
    arity: 1..=4,
    options: &[],
    help: "The sum for k from a to b, which may be symbolic, or infinity. Polynomial, geometric and telescoping sums get a \
        closed form, which is valid for whole bounds with b >= a - 1; others stay sums. `sum(list)` adds the items.",
    example: "sum(binomial(7, 2k), k, 0, 3)\nsum(k^2, k, 1, n)\nsum(1/2^k, k, 0, infinity)\nsum(h[i]^2, i, 1, n)",
    run: |call| repeat(call, Function::Sum),
};

pub const PRODUCT: Builtin = Builtin {
    signature: "product(e, k, a, b)",
    arity: 1..=4,
    options: &[],
    help: "The product for k from a to b. With symbolic bounds, powers, factorials and telescoping products get a \
        closed form, and others stay products. `product(list)` multiplies the items.",
    example: "product(x - k, k, 0, 2)\nproduct(1 + 1/k, k, 1, n)",
    run: |call| repeat(call, Function::Product),
};

fn repeat(call: &mut Call<'_, '_>, function: Function) -> Result<Value> {
    match call.arguments[..] {
        [list] => {
            let terms = call.convert(list, |_, value| {
                let members = value.members().map(<[_]>::to_vec);
                members.ok_or_else(|| value.not_a_list("a list"))
            })?;
            total(call, function, &terms)
        }
        [_, index, _, _] if index.as_name().is_none() => {
            Err(Error::new("the name of the index is needed here").at(index.span))
        }
        [_, _, _, _] => over_range(call, function),
        _ => {
            let name = function.name();
            let message = format!("`{name}` takes a list, or a term, an index and two bounds");
            Err(Error::new(message).help(format!("write `{name}(e, k, a, b)`")))
        }
    }
}

fn total(call: &mut Call<'_, '_>, function: Function, terms: &[Value]) -> Result<Value> {
    match function {
        Function::Sum => call.evaluator.lifted(terms, &|terms| Ok(Expr::sum(terms))),
        _ => call.evaluator.multiply(terms),
    }
}

fn over_range(call: &mut Call<'_, '_>, function: Function) -> Result<Value> {
    let low = call.pointwise(|call| call.value(2))?;
    let high = call.pointwise(|call| call.value(3))?;
    if function == Function::Sum && matches!(high, Value::Infinity { is_negative: false }) {
        return to_infinity(call, &low);
    }
    let error = match call.evaluator.range(&low, &high) {
        Ok(range) => {
            return call.binding(false, |call, bound| {
                let terms: Vec<_> = range.map(|k| term(call, bound, &k.into())).try_collect()?;
                let total = total(call, function, &terms)?;
                call.evaluator.refuse_hidden(&total, &bound.symbol)?;
                Ok(total)
            });
        }
        Err(error) if error.awaited.is_empty() => return Err(error),
        Err(error) => error,
    };
    call.evaluator.await_parameters(&error.awaited)?;
    let bounds = [symbolic_bound(call, &low)?, symbolic_bound(call, &high)?];
    call.binding(false, |call, bound| general(call, function, bound, &bounds))
        .map_err(|refusal| refusal.awaiting(error.awaited.clone()))
}

fn symbolic_bound(call: &mut Call<'_, '_>, value: &Value) -> Result<Expr> {
    let bound = Expr::from(&call.evaluator.scalar(value)?);
    if bound.is_constant() {
        call.evaluator.integer(value)?;
    }
    Ok(bound)
}

/// The index may also stand free in a formula that was defined earlier.
fn term(call: &mut Call<'_, '_>, bound: &Bound<'_>, k: &Expr) -> Result<Value> {
    let locals = bound
        .name
        .map(|name| Local::argument(name, k.clone().into()));
    let node = call.arguments[0];
    let value = call
        .evaluator
        .with_locals(locals.into_iter().collect(), |evaluator| {
            evaluator.guarded(node)
        })?;
    if !value.ignoring_guard().mentions(&bound.symbol) {
        call.explain_constant(value.ignoring_guard(), bound);
    }
    let bindings = Bindings::from([(bound.symbol.clone(), k.clone())]);
    call.evaluator
        .substituting(&bindings, |evaluator| evaluator.open(&value))
}

/// The term with the index free.
fn general_term(call: &mut Call<'_, '_>, bound: &Bound<'_>) -> Result<Value> {
    let value = term(call, bound, &(&bound.symbol).into()).map_err(|error| {
        let message = format!("this sum needs whole numbers as bounds: {}", error.message);
        match error.awaited.contains(&bound.symbol) {
            true => error.saying(message),
            false => error,
        }
    })?;
    call.take_variable(&value, &bound.symbol)?;
    value.exact()
}

fn general(
    call: &mut Call<'_, '_>,
    function: Function,
    bound: &Bound<'_>,
    bounds: &[Expr; 2],
) -> Result<Value> {
    let bounds = [
        bounds[0].substitute(&bound.renaming.inward)?,
        bounds[1].substitute(&bound.renaming.inward)?,
    ];

    let terms = general_term(call, bound)?;
    if terms.has_functions() || terms.is_matrix() && function == Function::Product {
        let message = format!(
            "with {} as its term, this needs whole numbers as bounds",
            terms.kind()
        );
        return Err(Error::new(message));
    }
    let ends = bounds.clone().map(|end| Approach::Point(end, None));
    require_valid_terms(call, bound, &ends)?;
    let sums = call.evaluator.lifted(&[terms], &|term| {
        let binder = Binder {
            function,
            term: &term[0],
            index: &bound.symbol,
            low: &bounds[0],
            high: &bounds[1],
        };
        Ok(binder.to_expr()?)
    })?;
    with_closed_forms(call, &sums)
}

fn to_infinity(call: &mut Call<'_, '_>, low: &Value) -> Result<Value> {
    let low = symbolic_bound(call, low)?;
    call.binding(false, |call, bound| {
        let low = low.substitute(&bound.renaming.inward)?.formula()?;

        let terms = general_term(call, bound)?;
        let ends = [
            Approach::Point((&low).into(), None),
            Approach::Infinity(Side::Right),
        ];
        require_valid_terms(call, bound, &ends)?;
        let region = call.region();
        let guard = &mut call.evaluator.guard;
        guard.require(Expr::from(&low).being_whole(), &Reason::SumRange);
        let indices = Indices {
            index: &bound.symbol,
            low: &low,
            high: None,
        };
        for term in terms.formulas() {
            guard.extend(indices.defining(term, region));
        }
        let sums = call
            .evaluator
            .lifted(std::slice::from_ref(&terms), &|term| {
                Ok(term[0].infinite_sum(&bound.symbol, &low, region)?)
            })?;
        call.evaluator.with_new_members_defined(&sums, &terms)
    })
}

/// Refuses a general term that may not be valid at some index in the range.
fn require_valid_terms(
    call: &mut Call<'_, '_>,
    bound: &Bound<'_>,
    ends: &[Approach],
) -> Result<()> {
    let sweep = Sweep {
        variable: &bound.symbol,
        ends,
        coverage: Coverage::Whole,
    };
    call.evaluator.discharge(&sweep).map_err(|proviso| {
        let condition = print::conditions(std::slice::from_ref(&proviso.condition));
        Error::from(proviso).saying(format!("this sum needs whole numbers as bounds: a formula in its term is valid only for {condition}"))
    })
}

/// The value with each outermost sum and product in closed form, if it has one.
pub fn with_closed_forms(call: &mut Call<'_, '_>, value: &Value) -> Result<Value> {
    let closed = call.evaluator.under_assumptions(|evaluator, region| {
        let needed = Mutex::new(Guard::default());
        let closed = value.map(&|expr| {
            let closed = expr.with_closed_forms(region)?;
            Ok(closed.open(&mut needed.lock().unwrap_or_else(PoisonError::into_inner)))
        });
        evaluator
            .guard
            .extend(needed.into_inner().unwrap_or_else(PoisonError::into_inner));
        closed
    })?;
    call.evaluator.with_new_members_defined(&closed, value)
}
