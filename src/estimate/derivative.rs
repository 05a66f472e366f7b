//! Derivatives of formulas in large splines.

use super::leaves::{Leaf, domain, leaves};
use super::scan::degree;
use crate::algebra::{Atom, Function, Scalar, Signs};
use crate::expr::{Expr, Head, Meaning};
use crate::piecewise::order;

/// By the usual rules, piece by piece: it is undefined wherever a spline or a root in it has no
/// derivative. `None` if the formula has cases, or a function for which there is no rule here.
pub fn derivative(expr: &Expr, variable: &Atom) -> Option<Expr> {
    let operands = expr.operands();
    let of = |operand: &Expr| derivative(operand, variable);
    match (expr.head(), expr.meaning()) {
        _ if !expr.is_pending() && !expr.depends_on(variable) || expr.is_constant() => {
            Some(0.into())
        }
        (Head::Atom(atom), _) if atom == variable => Some(1.into()),
        (Head::Sum, _) => Some(Expr::sum(
            &operands.iter().map(of).collect::<Option<Vec<_>>>()?,
        )),
        (Head::Product, _) => {
            let varying = (0..operands.len()).filter(|&place| !operands[place].is_constant());
            let term = |place: usize| {
                let mut factors = operands.to_vec();
                factors[place] = of(&operands[place])?;
                Some(Expr::product(&factors))
            };
            Some(Expr::sum(&varying.map(term).collect::<Option<Vec<_>>>()?))
        }
        (_, Some(Meaning::Rewritten(_))) => of(&operands[0]),
        _ => Some(outer_derivative(expr)? * of(&operands[0])?),
    }
}

/// Of a function of one operand, with respect to that.
fn outer_derivative(expr: &Expr) -> Option<Expr> {
    let inner = expr.operands().first()?;
    let call = |function| Expr::call(function, vec![inner.clone()]).ok();
    let power = |exponent: &Expr| Some(exponent * inner.pow(&(exponent - Expr::from(1))).ok()?);
    match (expr.head(), expr.meaning()) {
        (_, Some(Meaning::Spline(spline, write))) => {
            Expr::pending_spline(&spline.derivative(1), inner.clone(), *write).ok()
        }
        (Head::Power, _) => power(
            expr.operands()
                .get(1)
                .filter(|own| own.as_number().is_some())?,
        ),
        (Head::Call(Function::Sqrt), _) => Expr::from(1).over(&(Expr::from(2) * expr)).ok(),
        (Head::Call(Function::Exp), _) => Some(expr.clone()),
        (Head::Call(Function::Sin), _) => call(Function::Cos),
        (Head::Call(Function::Cos), _) => Some(-call(Function::Sin)?),
        (Head::Call(Function::Log), _) => {
            let is_positive = Expr::relation(inner.clone(), Signs::POSITIVE, 0.into());
            let reciprocal = Expr::from(1).over(inner).ok()?;
            Some(Expr::raw(Head::Piecewise, vec![is_positive, reciprocal]))
        }
        _ => None,
    }
}

/// Of a polynomial in large splines about a point strictly inside its domain, by ascending power.
/// They end where a spline's own derivative is not sure to be continuous there.
pub fn taylor_coefficients(expr: &Expr, variable: &Atom, point: &Scalar) -> Vec<Expr> {
    let [start, end] = domain(expr, variable);
    let is_inside = point.is_constant()
        && start.is_none_or(|start| order(&start, point).is_lt())
        && end.is_none_or(|end| order(point, &end).is_lt());
    let Some(highest) = degree(expr).filter(|_| is_inside && expr.has_only(variable)) else {
        return Vec::new();
    };
    let is_smooth = |leaf: &Leaf<'_>| {
        let argument = leaf.map(variable).map(|map| map.scale * point + map.shift);
        argument.is_some_and(|argument| leaf.spline.piece_at(&argument).is_some())
    };
    let derivatives = std::iter::successors(Some(expr.clone()), |own| derivative(own, variable));
    let mut factorial = Scalar::ONE;
    let coefficient = |(derivative, order): (Expr, u64)| {
        factorial = &factorial * Scalar::from(order.max(1) as usize);
        leaves(&derivative).iter().all(is_smooth).then_some(())?;
        let value = derivative.at(variable, &point.into()).ok()?;
        Some(value * Expr::from(&factorial.recip()))
    };
    derivatives
        .zip(0..=highest)
        .map_while(coefficient)
        .collect()
}
