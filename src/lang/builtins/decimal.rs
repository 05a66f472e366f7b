//! `decimal`: rounded numbers and formulas.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;

use super::Builtin;
use crate::expr::Expr;
use crate::forms::{Digits, Domain};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::value::{Collection, Value};
use crate::limits;
use crate::spline::Spline;
use crate::syntax::{Kind, Node};

const DEFAULT_DIGITS: usize = 15;

pub const DECIMAL: Builtin = Builtin {
    signature: "decimal(e[, digits])",
    arity: 1..=2,
    options: &[],
    help: "Rounds correctly, ties to even, to 15 significant digits unless given; through lists and a formula's coefficients. \
        A formula keeps its knots, and gets more digits if it needs them to stay the same function.",
    example: "decimal([2/3, sqrt(2), pi], 20)",
    run: decimal,
};

fn decimal(call: &mut Call<'_, '_>) -> Result<Value> {
    let digits = call
        .argument(1)
        .map_or(Ok(DEFAULT_DIGITS), |node| call.count(node))?;
    limits::DIGITS.enforce(digits);
    if digits == 0 {
        return Err(Error::new("a decimal has at least 1 digit").at(call.arguments[1].span));
    }
    let digits = digits as u32;
    let node = call.arguments[0];
    let value = call.value(0)?;
    if let Value::Worked(worked) = &value {
        return Ok(Value::Worked(worked.rounded(digits)?.into()));
    }
    let spline = source(call, &value);
    let stable = call
        .evaluator
        .for_floats(node, &value)
        .map_err(|error| error.at(node.span))?;
    let written = match stable.has_functions() {
        true => call
            .evaluator
            .written(&stable)
            .map_err(|error| error.at(node.span))?,
        false => stable,
    };

    let needed = Mutex::new(Digits::Significant(digits));
    let round = |value: &Value, domain: Option<Domain>| {
        value.map(&|expr: &Expr| {
            let rounded = expr
                .with_pending_pieces()?
                .rounded(digits, domain.as_ref())?;
            let mut needed = needed.lock().unwrap_or_else(PoisonError::into_inner);
            *needed = rounded.coefficients.max(*needed);
            Ok(rounded.formula)
        })
    };
    let lists_pieces =
        matches!(&node.kind, Kind::Call(callee, _) if callee.as_name() == Some("pieces"));
    let rounded = match (&spline, &written) {
        (Some(spline), Value::Items(Collection::List, pieces))
            if lists_pieces && pieces.len() == spline.piece_count() =>
        {
            let spans = spline.knots().iter().cloned().tuple_windows();
            let pieces = pieces
                .iter()
                .zip(spans)
                .map(|(piece, (low, high))| round(piece, Some([low, high])));
            Value::items(Collection::List, pieces.try_collect()?)
        }
        // A piece is meant for its own span, and which that is has been lost.
        _ if mentions_pieces(node) => round(&written, None)?,
        _ => round(
            &written,
            spline.map(|spline| [spline.first().clone(), spline.last().clone()]),
        )?,
    };

    match needed.into_inner().unwrap_or_else(PoisonError::into_inner) {
        Digits::Significant(needed) if needed == digits => {}
        Digits::Significant(needed) => call.note(format!(
            "the terms of this form cancel, so its coefficients have {needed} digits, not {digits}; \
            `taylor` writes a spline in a form that needs fewer"
        )),
        Digits::Exact => {
            call.note("the terms cancel to nothing, so they stay exact; `simplify` or `taylor` adds them up")
        }
    }
    Ok(rounded)
}

fn mentions_pieces(node: &Node) -> bool {
    let mut found = false;
    node.walk(&mut |part| found |= part.as_name() == Some("pieces"));
    found
}

/// The spline whose domain the argument is meant for: its value, or the one that it names.
fn source(call: &Call<'_, '_>, value: &Value) -> Option<Spline> {
    let mut values = vec![value];
    call.arguments[0].walk(&mut |node| {
        values.extend(node.as_name().and_then(|name| call.evaluator.lookup(name)))
    });
    let splines = values.into_iter().flat_map(Value::splines).collect_vec();
    let first = *splines.first()?;
    let is_numeric = first.first().is_constant() && first.last().is_constant();
    let has_same_ends =
        |other: &&Spline| other.first() == first.first() && other.last() == first.last();
    (is_numeric && splines.iter().all(has_same_ends)).then(|| first.clone())
}
