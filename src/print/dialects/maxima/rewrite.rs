//! The same formula, written so that Maxima can evaluate and differentiate it everywhere.

use std::collections::BTreeSet;

use crate::algebra::{Atom, Function, Scalar, Signs};
use crate::expr::{Expr, Head};
use crate::print::adapt::rewritten;
use crate::print::ranges::{Ranges, tested_symbols};

pub fn adapt(expr: &Expr) -> Expr {
    let smooth = rewritten(&expr.in_radicals(), &without_false_poles).with_abs_for_extremes();
    rewritten(&smooth, &with_guarded_branches)
}

/// Maxima's derivative of |u| is u/|u|, which fails at a knot where a spline has a derivative.
/// So `u^(k - 1) |u|` and, for odd k, `|u|^k` become `u^k sign(u)`, and `max(u, 0)^k` becomes `u^k`
/// where `u > 0`.
fn without_false_poles(node: &Expr) -> Option<Expr> {
    let sign = |inner: &Expr| Expr::raw(Head::Call(Function::Sign), vec![inner.clone()]);
    match (node.head(), node.as_power()) {
        (Head::Product, _) => {
            let mut factors = node.operands().to_vec();
            let (size, inner) = factors.iter().enumerate().find_map(|(size, factor)| {
                let argument =
                    (*factor.head() == Head::Call(Function::Abs)).then(|| &factor.operands()[0])?;
                Some((
                    size,
                    factors.iter().position(
                        |other| matches!(other.as_power(), (base, 1..) if base == argument),
                    )?,
                ))
            })?;
            let (base, exponent) = node.operands()[inner].as_power();
            factors[size] = sign(base);
            factors[inner] = base.power_as_written(exponent + 1);
            Some(Expr::raw(Head::Product, factors))
        }
        (Head::Power, (size, exponent @ 3..))
            if *size.head() == Head::Call(Function::Abs) && exponent % 2 == 1 =>
        {
            let inner = &size.operands()[0];
            Some(Expr::raw(
                Head::Product,
                vec![inner.power_as_written(exponent), sign(inner)],
            ))
        }
        (Head::Power, (ramp, exponent @ 2..)) => {
            let signs = match ramp.head() {
                Head::Call(Function::Max) => Signs::POSITIVE,
                Head::Call(Function::Min) => Signs::NEGATIVE,
                _ => return None,
            };
            let (inner, zero) = match ramp.operands() {
                [inner, zero] | [zero, inner] if zero.is_zero() => (inner, zero),
                _ => return None,
            };
            let test = Expr::relation(inner.clone(), signs, zero.clone());
            Some(Expr::raw(
                Head::Piecewise,
                vec![test, inner.power_as_written(exponent), zero.clone()],
            ))
        }
        _ => None,
    }
}

/// Whether this node, or its derivative, has no value for some values of its first operand, which
/// varies with the `tested` symbols.
fn can_fail(node: &Expr, tested: &BTreeSet<Atom>) -> bool {
    use Function::{Acos, Asin, Binomial, Cbrt, Factorial, Log, Sqrt, Tan};
    let is_partial = match node.head() {
        Head::Power => node.operands()[1]
            .as_integer()
            .is_none_or(|exponent| exponent <= 0),
        head => matches!(
            head,
            Head::Call(Sqrt | Cbrt | Log | Acos | Asin | Tan | Factorial | Binomial)
        ),
    };
    is_partial && !node.operands()[0].symbols().is_disjoint(tested)
}

/// Whether testing a condition can be an error, so that it must not be tested out of turn.
pub fn has_partial_conditions(piecewise: &Expr) -> bool {
    let tested = tested_symbols(piecewise);
    let mut found = false;
    for (condition, _) in piecewise.branches().0 {
        condition.walk(&mut |node| {
            found |= can_fail(node, &tested);
            !found && !node.is_constant()
        });
    }
    found
}

/// A sum of indicators evaluates every branch. So where a branch does not apply, each operand in it
/// that could fail is replaced by 1/2, at which every function is smooth.
fn with_guarded_branches(node: &Expr) -> Option<Expr> {
    let may_fail =
        *node.head() == Head::Piecewise && node.operands().iter().any(Expr::may_be_undefined);
    if !may_fail || has_partial_conditions(node) {
        return None;
    }
    let tested = tested_symbols(node);
    let are_exclusive = Ranges::of(node).is_some();
    let mut operands = node.operands().to_vec();
    for (place, branch) in operands.chunks_mut(2).enumerate() {
        let (value, own) = branch.split_last_mut()?;
        let passed = if are_exclusive && !own.is_empty() {
            0
        } else {
            place
        };
        *value = rewritten(value, &|part| {
            can_fail(part, &tested).then(|| {
                let earlier = node
                    .branches()
                    .0
                    .take(passed)
                    .map(|branch| branch.0.negated());
                let applies = Expr::all(earlier.chain(own.iter().cloned()).collect());
                let mut operands = part.operands().to_vec();
                operands[0] = Expr::raw(
                    Head::Piecewise,
                    vec![applies, operands[0].clone(), (&Scalar::ratio(1, 2)).into()],
                );
                Expr::raw(part.head().clone(), operands)
            })
        });
    }
    Some(Expr::raw(Head::Piecewise, operands))
}
