//! Derivatives of polynomials in large splines.

use crate::algebra::Atom;
use crate::expr::{Expr, Head, Meaning};

/// By the usual rules, piece by piece: at a knot it is undefined unless each spline's derivative
/// exists. `None` if the formula is no polynomial in the variable and in splines at it.
pub fn derivative(expr: &Expr, variable: &Atom) -> Option<Expr> {
    let operands = expr.operands();
    let of = |operand: &Expr| derivative(operand, variable);
    match (expr.head(), expr.meaning(), expr.as_power()) {
        _ if !expr.is_pending() && !expr.depends_on(variable) || expr.is_constant() => {
            Some(0.into())
        }
        (Head::Atom(atom), ..) if atom == variable => Some(1.into()),
        (Head::Sum, ..) => Some(Expr::sum(
            &operands.iter().map(of).collect::<Option<Vec<_>>>()?,
        )),
        (Head::Product, ..) => {
            let mut terms = Vec::new();
            for (place, factor) in operands
                .iter()
                .enumerate()
                .filter(|(_, factor)| !factor.is_constant())
            {
                let mut factors = operands.to_vec();
                factors[place] = of(factor)?;
                terms.push(Expr::product(&factors));
            }
            Some(Expr::sum(&terms))
        }
        (Head::Power, _, (base, exponent @ 2..)) => Some(Expr::product(&[
            exponent.into(),
            base.pow(&(exponent - 1).into()).ok()?,
            of(base)?,
        ])),
        (_, Some(Meaning::Spline(spline, write)), _)
            if operands[0].as_symbol() == Some(variable) =>
        {
            Expr::pending_spline(&spline.derivative(1), operands[0].clone(), *write).ok()
        }
        (_, Some(Meaning::Rewritten(_)), _) => of(&operands[0]),
        _ => None,
    }
}
