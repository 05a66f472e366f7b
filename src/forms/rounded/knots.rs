//! Finding the knots that are written in a formula.

use itertools::Itertools;

use super::samples::digits_in;
use crate::algebra::{Atom, Function, Scalar};
use crate::expr::{Expr, Head};
use crate::number::Rational;

/// Whether a term is a constant times `floor`.
fn is_step(term: &Expr) -> bool {
    matches!(&term.split_constants().1[..], [factor] if *factor.head() == Head::Call(Function::Floor))
}

/// The constant that multiplies the variable, if the term is no more than that.
fn slope(term: &Expr, variable: &Atom) -> Option<Expr> {
    let (constants, others) = term.split_constants();
    matches!(&others[..], [factor] if factor.as_symbol() == Some(variable))
        .then(|| Expr::product_as_written(constants))
}

/// Whether this is `x - knot` or `knot - x`. In a periodic spline, `x - P floor(…)` stands for x.
pub fn is_offset(expr: &Expr, variable: &Atom) -> bool {
    if *expr.head() != Head::Sum {
        return false;
    }
    let varying = expr
        .operands()
        .iter()
        .filter(|term| !term.is_constant())
        .take(3)
        .collect_vec();
    match varying[..] {
        [term] => {
            slope(term, variable).is_some_and(|slope| matches!(slope.as_integer(), Some(1 | -1)))
        }
        [term, step] => slope(term, variable).is_some() && is_step(step),
        _ => false,
    }
}

/// Where an offset is zero.
fn center(offset: &Expr, variable: &Atom) -> Option<Scalar> {
    let constants = offset.operands().iter().filter(|term| term.is_constant());
    let constant: Scalar = constants
        .map(|term| term.formula().ok())
        .sum::<Option<_>>()?;
    let slope = offset
        .operands()
        .iter()
        .find_map(|term| slope(term, variable))?;
    Some(-constant * slope.formula().ok()?.checked_recip().ok()?)
}

/// Rationals at or next to the knots in conditions and offsets, ascending.
pub fn written(expr: &Expr, variable: &Atom) -> Vec<Rational> {
    let mut knots = Vec::new();
    let is_subject = |side: &Expr| side.as_symbol() == Some(variable) || side.traits().floor;
    expr.walk(&mut |node| {
        if is_offset(node, variable) {
            knots.extend(
                center(node, variable).filter(|_| node.operands().iter().any(Expr::is_constant)),
            );
            return false;
        }
        if node.is_condition() && node.operands().iter().any(is_subject) {
            let ends = node.operands().iter().filter(|side| side.is_constant());
            knots.extend(ends.filter_map(|end| end.formula().ok()));
        }
        !node.is_constant()
    });
    knots
        .iter()
        .dedup()
        .filter_map(|knot| knot.approximate().ok())
        .sorted()
        .dedup()
        .collect()
}

/// About how many leading digits two neighbouring knots can have in common.
pub fn shared_digits(expr: &Expr, variable: &Atom) -> u32 {
    let knots = written(expr, variable);
    let shared_bits = |(low, high): (&Rational, &Rational)| {
        high.abs().max(low.abs()).magnitude() - (high - low).magnitude()
    };
    let bits = knots
        .iter()
        .tuple_windows()
        .map(shared_bits)
        .max()
        .unwrap_or(0);
    digits_in(bits)
}
