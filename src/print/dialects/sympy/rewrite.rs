//! The same formula, written so that SymPy can load it in time and differentiate it.

use itertools::Itertools;

use crate::algebra::{Function, Scalar, Signs};
use crate::expr::{Expr, Head};
use crate::print::adapt::rewritten;
use crate::print::ranges::Ranges;

/// SymPy takes time 2^n to merge n equal branches with two-sided conditions.
const MOST_TWO_SIDED_BRANCHES: usize = 6;

pub fn adapt(expr: &Expr) -> Expr {
    rewritten(expr, &|node| {
        with_one_sided_tests(node).or_else(|| by_sign_of_argument(node))
    })
}

/// One test of the domain, and inside it a test of the upper end for each piece.
fn with_one_sided_tests(node: &Expr) -> Option<Expr> {
    if *node.head() != Head::Piecewise || node.operands().len() / 2 <= MOST_TWO_SIDED_BRANCHES {
        return None;
    }
    let ranges = Ranges::of(node)?;
    let (branches, otherwise) = node.branches();
    let mut values = branches.map(|branch| branch.1.clone()).collect_vec();
    let last = values.pop();
    let pieces = Expr::raw(
        Head::Piecewise,
        ranges
            .upper_tests()
            .interleave(values)
            .chain(last)
            .collect(),
    );
    let domain = ranges.gaps().iter().map(Expr::negated).collect_vec();
    if domain.is_empty() {
        return Some(pieces);
    }
    Some(Expr::raw(
        Head::Piecewise,
        [Expr::all(domain), pieces]
            .into_iter()
            .chain(otherwise.cloned())
            .collect(),
    ))
}

/// SymPy differentiates `sign(u)`, and so the real cube root, only if it knows u to be real everywhere.
fn by_sign_of_argument(node: &Expr) -> Option<Expr> {
    let (Head::Call(function @ (Function::Sign | Function::Cbrt)), [inner]) =
        (node.head(), node.operands())
    else {
        return None;
    };
    let when = |signs| Expr::relation(inner.clone(), signs, 0.into());
    let root = |base: Expr| Expr::raw(Head::Power, vec![base, (&Scalar::ratio(1, 3)).into()]);
    let branches = || match function {
        Function::Sign => vec![
            when(Signs::NEGATIVE),
            (-1).into(),
            when(Signs::POSITIVE),
            1.into(),
            0.into(),
        ],
        _ => vec![when(Signs::NEGATIVE), -root(-inner), root(inner.clone())],
    };
    inner
        .may_be_undefined()
        .then(|| Expr::raw(Head::Piecewise, branches()))
}
