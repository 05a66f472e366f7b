//! The same value, written with only what a target can load, evaluate and differentiate.

use std::convert::Infallible;

use itertools::Itertools;

use super::dialect::Dialect;
use crate::expr::{Expr, Printable};

pub fn adapted(object: &Printable, dialect: &Dialect) -> Printable {
    let Ok(adapted) = object.try_map(&|expr| Ok::<_, Infallible>((dialect.adapt)(expr)));
    adapted
}

/// Applies `rule` from the leaves up to each node that has a symbol in it.
pub fn rewritten(expr: &Expr, rule: &dyn Fn(&Expr) -> Option<Expr>) -> Expr {
    if expr.is_constant() || expr.operands().is_empty() {
        return expr.clone();
    }
    let operands = expr
        .operands()
        .iter()
        .map(|operand| rewritten(operand, rule))
        .collect_vec();
    let node = if operands == expr.operands() {
        expr.clone()
    } else {
        Expr::raw(expr.head().clone(), operands)
    };
    rule(&node).unwrap_or(node)
}
