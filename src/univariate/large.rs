//! The ways into the methods for large splines, each with the exact method behind it.

use std::sync::Arc;

use super::Univariate;
use crate::algebra::{Atom, Region, Result};
use crate::estimate;
use crate::expr::{Exactly, Expr, Meaning};
use crate::forms::Form;
use crate::piecewise::Side;
use crate::spline::{Outside, Spline};

pub(super) fn write_exactly(spline: &Spline, argument: &Expr) -> Result<Expr> {
    Univariate::Spline(spline.clone()).at(argument, &Region::default())
}

impl Univariate {
    pub(super) fn large_spline(&self) -> Option<&Spline> {
        match self {
            Self::Spline(spline) if spline.is_large() => Some(spline),
            _ => None,
        }
    }

    /// Its formula, if that has large splines that need not be written out.
    pub fn pending_formula(&self) -> Option<Expr> {
        match self {
            Self::Spline(_) => {
                let spline = self
                    .large_spline()
                    .filter(|spline| spline.outside != Outside::Periodic)?;
                Expr::pending_spline(spline, (&Atom::x()).into(), write_exactly).ok()
            }
            Self::Formula(expr, _) => expr.is_pending().then(|| expr.clone()),
        }
    }

    /// The same without pending nodes.
    pub fn exact(&self) -> Result<Self> {
        Ok(match self {
            Self::Formula(expr, variable) => Self::Formula(expr.exact()?, variable.clone()),
            Self::Spline(_) => self.clone(),
        })
    }

    /// As [`at`](Self::at), but the value of a large spline stays pending.
    pub fn pending_at(&self, argument: &Expr, region: &Region) -> Result<Expr> {
        let Some(spline) = self.large_spline() else {
            return match self {
                Self::Spline(_) => self.at(&argument.exact()?, region),
                Self::Formula(..) => self.at(argument, region),
            };
        };
        // An assumption may choose a piece, and a periodic spline is written with `floor`.
        let is_free =
            |symbol: &Atom| !region.speaks_of(symbol) && spline.outside != Outside::Periodic;
        if argument.is_constant() || argument.as_symbol().is_some_and(is_free) {
            return Expr::pending_spline(spline, argument.clone(), write_exactly);
        }
        self.at(&argument.exact()?, region)
    }

    /// As [`write`](Self::write), but the coefficients about the knots of a large spline stay pending.
    pub fn pending_form(&self, form: Form, region: &Region) -> Result<Expr> {
        let spline = self
            .large_spline()
            .filter(|_| form == Form::Taylor(Side::Left));
        let Some(tree) =
            spline.and_then(|spline| estimate::taylor_form(spline, &(&Atom::x()).into()))
        else {
            return self.exact()?.write(form, region);
        };
        let function = self.clone();
        let exactly = move || function.write(form, &Region::default());
        Ok(Expr::pending(
            Meaning::Rewritten(Arc::new(exactly)),
            Some(tree?),
        ))
    }
}

/// The derivative of this order. That of a formula in large splines stays pending if it is continuous.
pub fn pending_derivative(
    expr: &Expr,
    variable: &Atom,
    order: usize,
    region: &Region,
) -> Result<Expr> {
    let degrees = expr.pending_splines().into_iter().map(Spline::built_degree);
    let is_small = !expr.is_pending() || order > degrees.max().unwrap_or(0);
    let by_rules = (!is_small).then(|| {
        (0..order).try_fold(expr.clone(), |expr, _| {
            estimate::derivative(&expr, variable)
        })
    });
    let is_continuous = |derivative: &Expr| {
        !derivative.is_constant()
            && derivative
                .pending_splines()
                .iter()
                .all(|spline| spline.is_continuous())
    };
    let Some(derivative) = by_rules.flatten().filter(is_continuous) else {
        return expr.exact()?.derivative(variable, order, region);
    };
    let expr = expr.clone();
    let variable = variable.clone();
    let region = region.clone();
    let exactly = move || expr.exact()?.derivative(&variable, order, &region);
    Ok(Expr::pending(
        Meaning::Rewritten(Arc::new(exactly)),
        Some(derivative),
    ))
}

/// The integral between two points. That of a formula in large splines stays pending.
pub fn pending_integral(
    expr: &Expr,
    variable: &Atom,
    [from, to]: [&Expr; 2],
    region: &Region,
) -> Result<Expr> {
    let exactly: Exactly = {
        let [expr, from, to] = [expr, from, to].map(Expr::clone);
        let variable = variable.clone();
        let region = region.clone();
        Arc::new(move || {
            expr.exact()?
                .integral(&variable, &from.exact()?, &to.exact()?, &region)
        })
    };
    let estimated = || {
        estimate::integral(expr, variable, [from, to])
            .or_else(|| estimate::elementary_integral(expr, variable, [from, to], exactly.clone()))
    };
    let pending = expr.is_pending().then(estimated).flatten();
    pending.map_or_else(|| exactly(), Ok)
}
