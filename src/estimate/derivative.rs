//! Derivatives of formulas in large splines.

use crate::algebra::{Atom, Function, Signs};
use crate::expr::{Expr, Head, Meaning};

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
