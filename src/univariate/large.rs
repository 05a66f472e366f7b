//! The ways into the methods for large splines, each with the exact method behind it.

use std::sync::Arc;

use itertools::Itertools;

use super::{EVERYWHERE, Univariate};
use crate::algebra::{Atom, Region, Result, Scalar};
use crate::estimate::{self, Center, Joints};
use crate::expr::{Approach, Exactly, Expr, Head, Meaning, Printable};
use crate::forms::Form;
use crate::piecewise::{Side, Window};
use crate::spline::Spline;

/// The `estimated` tree, which is written as `exactly` gives it.
fn rewritten(estimated: Expr, exactly: Exactly) -> Expr {
    Expr::pending(Meaning::Rewritten(exactly), Some(estimated))
}

/// An assumption may choose a piece, which a pending node cannot do.
fn is_free(argument: &Expr, region: &Region) -> bool {
    !argument.symbols().iter().any(|own| region.speaks_of(own))
}

pub(super) fn write_exactly(spline: &Spline, argument: &Expr) -> Result<Expr> {
    Univariate::Spline(spline.clone()).at(argument, &Region::default())
}

/// As an integral is written: neighbouring pieces with one formula are one.
fn write_merged(spline: &Spline, argument: &Expr) -> Result<Expr> {
    if argument.is_constant() {
        return write_exactly(spline, argument);
    }
    let x = Atom::x();
    let pieces = Univariate::Formula(write_exactly(spline, &(&x).into())?, x.clone());
    let region = Region::default();
    let merged = pieces.function(&region)?.simplified(&region);
    Expr::from_piecewise(&merged, &region)?.at(&x, argument)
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
                Expr::pending_spline(self.large_spline()?, (&Atom::x()).into(), write_exactly).ok()
            }
            Self::Formula(expr, _) => expr.is_pending().then(|| expr.clone()),
        }
    }

    /// The same without pending nodes.
    pub fn exact(&self) -> Result<Self> {
        self.exact_on(&EVERYWHERE)
    }

    /// The same, right at least inside `window`.
    pub fn exact_on(&self, window: &Window) -> Result<Self> {
        Ok(match self {
            Self::Formula(expr, variable) => Self::Formula(
                estimate::exact_on(expr, variable, window)?,
                variable.clone(),
            ),
            Self::Spline(_) => self.clone(),
        })
    }

    /// How its pieces join, if it is a polynomial in large splines.
    pub fn joints(&self) -> Option<Joints> {
        Joints::new(&self.pending_formula()?, &self.variable())
    }

    /// Each piece of a large spline in powers of x, with pending coefficients.
    pub(super) fn pending_formulas(&self) -> Option<Vec<Expr>> {
        let spline = self.large_spline()?;
        let x = Expr::from(&Atom::x());
        let formula = |index: usize| {
            let estimated = estimate::formula_of_piece(spline, index, &x);
            let (spline, x) = (spline.clone(), x.clone());
            let exactly = move || {
                let piece = spline.built_piece(index).derivative(spline.order());
                Ok(Form::Powers.piece(&piece, [None, None], &x))
            };
            rewritten(estimated, Arc::new(exactly))
        };
        Some((0..spline.piece_count()).map(formula).collect())
    }

    /// As [`at`](Self::at), but the value of a large spline stays pending.
    pub fn pending_at(&self, argument: &Expr, region: &Region) -> Result<Expr> {
        let Some(spline) = self.large_spline() else {
            return match self {
                Self::Spline(_) => self.at(&argument.exact()?, region),
                Self::Formula(..) => self.at(argument, region),
            };
        };
        if is_free(argument, region) && !argument.traits().binders {
            return Expr::pending_spline(spline, argument.clone(), write_exactly);
        }
        self.at(&argument.exact()?, region)
    }

    /// As [`write`](Self::write), but the coefficients about the knots of a large spline stay pending.
    pub fn pending_form(&self, form: Form, region: &Region) -> Result<Expr> {
        let spline = self
            .large_spline()
            .filter(|_| form == Form::Taylor(Side::Left));
        let x = Expr::from(&Atom::x());
        let Some(tree) = spline
            .and_then(|own| estimate::piecewise_form(own, Center::LeftKnot, &x, write_exactly))
        else {
            return self.exact()?.write(form, region);
        };
        let function = self.clone();
        let exactly = move || function.write(form, &Region::default());
        Ok(rewritten(tree, Arc::new(exactly)))
    }
}

impl Expr {
    /// With each large spline written out in powers of its argument, with pending coefficients.
    pub fn with_pending_pieces(&self) -> Result<Self> {
        match (self.meaning(), self.operands()) {
            _ if !self.is_pending() || self.is_constant() => Ok(self.clone()),
            (Some(Meaning::Spline(spline, _)), [argument]) if !argument.is_pending() => {
                let node = self.clone();
                let tree = estimate::piecewise_form(spline, Center::Zero, argument, write_exactly);
                let written = tree.map(|tree| rewritten(tree, Arc::new(move || node.exact())));
                Ok(written.unwrap_or_else(|| self.clone()))
            }
            (Some(_), _) => Ok(self.clone()),
            (None, _) => self.rebuild(&mut Self::with_pending_pieces),
        }
    }
}

/// Whether a derivative by the rules has a value wherever the exact one has. A kink in one spline
/// might be smoothed by another term or factor, and so might the corner of a root.
fn is_complete(derivative: &Expr) -> bool {
    let leaves = estimate::leaves(derivative);
    let has_corner = |node: &Expr| !node.is_constant() && estimate::is_root(node);
    let terms = derivative.spread(&Head::Sum).iter();
    let terms = terms.filter(|term| term.is_pending() && !term.is_constant());
    let is_multiple = match (terms.exactly_one(), &leaves[..]) {
        (Ok(term), [leaf]) => {
            let (coefficient, factors) = term.split_coefficient();
            !coefficient.is_zero() && factors == std::slice::from_ref(leaf.node)
        }
        _ => false,
    };
    !derivative.is_constant()
        && !derivative.contains(&has_corner)
        && (is_multiple || estimate::has_continuous_splines(derivative))
}

/// The derivative of this order. That of a formula in large splines stays pending if it can.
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
    let Some(derivative) = by_rules.flatten().filter(is_complete) else {
        return expr.exact()?.derivative(variable, order, region);
    };
    let expr = expr.clone();
    let variable = variable.clone();
    let region = region.clone();
    let exactly = move || expr.exact()?.derivative(&variable, order, &region);
    Ok(rewritten(derivative, Arc::new(exactly)))
}

/// The antiderivative that is 0 where the domain starts, or any if there is no start.
pub fn pending_antiderivative(expr: &Expr, variable: &Atom, region: &Region) -> Result<Expr> {
    let x = Expr::from(variable);
    let has_start = estimate::domain(expr, variable)[0].is_some();
    let running = (has_start && is_free(&x, region))
        .then(|| estimate::running_integral(expr, variable, None))
        .flatten();
    let (expr, variable, region) = (expr.clone(), variable.clone(), region.clone());
    let exactly = move || expr.exact()?.antiderivative(&variable, &region);
    match running {
        Some(running) => {
            let estimated = Expr::pending_spline(&running, x, write_merged)?;
            Ok(rewritten(estimated, Arc::new(exactly)))
        }
        None => exactly(),
    }
}

/// The integral of a polynomial in large splines, if a bound varies or is itself pending.
fn running_integral(expr: &Expr, variable: &Atom, bounds: [&Expr; 2]) -> Option<Expr> {
    let fixed = |bound: &Expr| -> Option<Scalar> {
        (bound.is_constant() && !bound.is_pending()).then(|| bound.formula().ok())?
    };
    let origin = bounds.map(fixed).into_iter().flatten().at_most_one().ok()?;
    let running = estimate::running_integral(expr, variable, origin.as_ref())?;
    let [from, to] = bounds.map(|end| Expr::pending_spline(&running, end.clone(), write_merged));
    Some(to.ok()? - from.ok()?)
}

/// The integral of any formula in large splines from a constant to a bound that varies, or back.
fn deferred_integral(
    expr: &Expr,
    variable: &Atom,
    bounds: [&Expr; 2],
    region: &Region,
) -> Option<Expr> {
    let side = (0..2)
        .filter(|&side| !bounds[side].is_constant())
        .exactly_one()
        .ok()?;
    if !expr.has_only(variable) || !is_free(bounds[side], region) {
        return None;
    }
    let (expr, variable, fixed) = (expr.clone(), variable.clone(), bounds[1 - side].clone());
    let up_to = move |bound: &Expr| {
        let mut bounds = [&fixed; 2];
        bounds[side] = bound;
        let integrand = if bound.is_constant() {
            expr.clone()
        } else {
            expr.exact()?
        };
        pending_integral(&integrand, &variable, bounds, &Region::default())
    };
    Some(Expr::pending(
        Meaning::Deferred(Arc::new(up_to)),
        Some(bounds[side].clone()),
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
    let running = || {
        let are_free = is_free(from, region) && is_free(to, region);
        let area = are_free.then(|| running_integral(expr, variable, [from, to]))??;
        Some(rewritten(area, exactly.clone()))
    };
    let estimated = || {
        running()
            .or_else(|| deferred_integral(expr, variable, [from, to], region))
            .or_else(|| estimate::integral(expr, variable, [from, to]))
            .or_else(|| estimate::elementary_integral(expr, variable, [from, to], exactly.clone()))
    };
    let pending = expr.is_pending().then(estimated).flatten();
    pending.map_or_else(|| exactly(), Ok)
}

/// As [`Expr::limit`]. That of a continuous polynomial in large splines stays pending.
pub fn pending_limit(
    expr: &Expr,
    variable: &Atom,
    approach: &Approach,
    region: &Region,
) -> Result<Printable> {
    let point = match approach {
        Approach::Point(point, _) if expr.is_pending() => point.formula().ok(),
        _ => None,
    };
    let value_at = |point| {
        estimate::taylor_coefficients(expr, variable, point)
            .into_iter()
            .next()
    };
    if let Some(value) = point.as_ref().and_then(value_at) {
        return Ok(Printable::Formula(value));
    }
    let approach = match approach {
        Approach::Point(point, side) => Approach::Point(point.exact()?, *side),
        Approach::Infinity(side) => Approach::Infinity(*side),
    };
    estimate::exact_on(expr, variable, &[point.clone(), point])?.limit(variable, &approach, region)
}

/// As [`Expr::series`]. The coefficients of a polynomial in large splines stay pending.
pub fn pending_series(
    expr: &Expr,
    variable: &Atom,
    center: &Scalar,
    degree: usize,
    region: &Region,
) -> Result<Expr> {
    let terms = expr
        .is_pending()
        .then(|| estimate::taylor_coefficients(expr, variable, center));
    let distance = Expr::from(variable).less(center);
    let (expr, variable, center, region) = (
        expr.clone(),
        variable.clone(),
        center.clone(),
        region.clone(),
    );
    let exactly = move || {
        let window = [Some(center.clone()), Some(center.clone())];
        estimate::exact_on(&expr, &variable, &window)?.series(&variable, &center, degree, &region)
    };
    let Some(terms) = terms.filter(|terms| terms.len() > degree) else {
        return exactly();
    };
    let polynomial = estimate::in_powers(terms.into_iter().take(degree + 1), &distance);
    Ok(rewritten(polynomial, Arc::new(exactly)))
}
