//! Where a condition on large splines is true, and where a function of them turns.

use std::cmp::Ordering;
use std::ops::Bound;

use super::branches::{Branches, outcome};
use super::derivative::derivative;
use super::leaves::has_continuous_splines;
use crate::algebra::{Atom, Function, Result};
use crate::expr::{Expr, Head};
use crate::piecewise::{Solution, Window};

type Solutions = Option<Result<Vec<Solution<Expr>>>>;

/// Its points and stretches inside the window, ascending.
pub fn where_true(condition: &Expr, variable: &Atom, window: &Window) -> Solutions {
    let branches = Branches::new(condition, variable, window, |own| Some(own.clone()));
    outcome(branches.map(|branches| {
        let truth = branches.formulas.get_index_of(&Expr::from(true));
        let line = branches.line.map(|own| own.is_some() && own == truth);
        line.solutions(&branches.scan, branches.endless)
    }))
}

/// Every zero inside the window once, ascending.
pub fn zeros(expr: &Expr, variable: &Atom, window: &Window) -> Solutions {
    where_true(&Expr::equation(expr.clone(), 0.into()), variable, window)
}

/// Whether it has a switch at which it may jump.
pub fn has_steps(expr: &Expr) -> bool {
    let is_step = |node: &Expr| matches!(node.head(), Head::Piecewise | Head::Call(Function::Sign));
    expr.contains(&is_step)
}

/// The interior points and flat stretches across which the slope of a continuous function changes
/// its sign.
pub fn extrema(expr: &Expr, variable: &Atom, window: &Window) -> Solutions {
    if !has_continuous_splines(expr) || has_steps(expr) {
        return None;
    }
    let slope_sign =
        |branch: &Expr| Expr::call(Function::Sign, vec![derivative(branch, variable)?]).ok();
    let branches = match outcome(Branches::new(expr, variable, window, slope_sign))? {
        Ok(branches) => branches,
        Err(error) => return Some(Err(error)),
    };
    // Without poles, a slope that is missing at a point belongs to a kink.
    let is_log = |node: &Expr| node.argument_of(Function::Log).is_some();
    let has_poles =
        (expr.traits().poles || expr.contains(&is_log)) && branches.line.values().contains(&None);
    let mut turns = Vec::new();
    // The last span that rises or falls: its sign and its end.
    let mut last = None;
    for ([start, end], branch) in branches.line.spans() {
        let sign = branches.formulas[branch.filter(|_| !has_poles)?]
            .sign()
            .ok()?;
        if sign.is_eq() {
            continue;
        }
        if let Some((before, from)) = last.replace((sign, end))
            && before == Ordering::reverse(sign)
        {
            let [low, high] = [from, start].map(|point| point.place(&branches.scan));
            turns.push(match std::ptr::eq(from, start) {
                true => Solution::Point(low),
                false => Solution::Stretch(Bound::Included(low), Bound::Included(high)),
            });
        }
    }
    Some(Ok(turns))
}
