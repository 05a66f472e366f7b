//! The splines in a formula, and where they let it be defined.

use crate::algebra::{Atom, Result, Scalar, UniPoly};
use crate::expr::{Expr, Head, Meaning};
use crate::piecewise::{Window, order};
use crate::spline::{Affine, Outside, Spline};

/// A spline at an argument that varies.
pub struct Leaf<'a> {
    pub node: &'a Expr,
    pub spline: &'a Spline,
}

impl<'a> Leaf<'a> {
    pub fn of(node: &'a Expr) -> Option<Self> {
        match node.meaning()? {
            Meaning::Spline(spline, _) if !node.is_constant() => Some(Self { node, spline }),
            _ => None,
        }
    }

    /// Its argument, if that is `a x + b` for constants a and b.
    pub fn map(&self, variable: &Atom) -> Option<Affine> {
        let argument = &self.node.operands()[0];
        if argument.as_symbol() == Some(variable) {
            return Some(Affine::IDENTITY);
        }
        let is_plain =
            !argument.is_pending() && !argument.may_be_undefined() && !argument.traits().cases;
        let formula = (is_plain && argument.has_only(variable)).then(|| argument.formula().ok())?;
        let poly = UniPoly::of(&formula?, variable).filter(|poly| poly.degree() == 1)?;
        poly.leading().sign().ok().filter(|sign| sign.is_ne())?;
        Some(Affine {
            scale: poly.leading(),
            shift: poly.coefficient(0),
        })
    }

    /// The values of the variable at the first and the last knot, ascending.
    pub fn extent(&self, variable: &Atom) -> Option<[Scalar; 2]> {
        let ends = [self.spline.first(), self.spline.last()];
        Some(self.map(variable)?.preimage(ends))
    }
}

/// Each of them once.
pub fn leaves(expr: &Expr) -> Vec<Leaf<'_>> {
    let mut leaves: Vec<Leaf<'_>> = Vec::new();
    expr.walk(&mut |node| {
        let is_new = |leaf: &Leaf<'_>| leaves.iter().all(|known| known.node != leaf.node);
        let leaf = Leaf::of(node).filter(is_new);
        leaves.extend(leaf);
        node.is_pending() && !node.is_constant()
    });
    leaves
}

/// Whether all its splines are sure to be continuous.
pub fn has_continuous_splines(expr: &Expr) -> bool {
    leaves(expr).iter().all(|leaf| leaf.spline.is_continuous())
}

/// The least range that holds the knots of all its splines.
pub fn knot_range(expr: &Expr, variable: &Atom) -> Option<[Scalar; 2]> {
    let extents = leaves(expr).into_iter();
    let extents = extents.map(|leaf| Some(leaf.extent(variable)?.map(Some)));
    let [start, end] = extents.reduce(|a, b| Some(hull(a?, b?)))??;
    Some([start?, end?])
}

/// The part that two ranges share.
pub fn common([a, b]: Window, [c, d]: Window) -> Window {
    let start = a.into_iter().chain(c).max_by(order);
    [start, b.into_iter().chain(d).min_by(order)]
}

fn hull([a, b]: Window, [c, d]: Window) -> Window {
    let start = a.zip(c).map(|(a, c)| std::cmp::min_by(a, c, order));
    [start, b.zip(d).map(|(b, d)| std::cmp::max_by(b, d, order))]
}

/// A range outside which the splines leave a formula undefined, or a condition untrue.
pub fn domain(expr: &Expr, variable: &Atom) -> Window {
    let of = |operand: &Expr| domain(operand, variable);
    let operands = expr.operands().iter();
    match (expr.head(), Leaf::of(expr)) {
        _ if !expr.is_pending() || expr.is_constant() => Window::default(),
        (_, Some(leaf)) => {
            let is_bounded = leaf.spline.outside == Outside::Undefined;
            let extent = leaf.extent(variable).filter(|_| is_bounded);
            extent.map_or_else(Window::default, |ends| ends.map(Some))
        }
        (Head::Not, _) => Window::default(),
        (Head::Or, _) => operands.map(of).reduce(hull).unwrap_or_default(),
        (Head::Piecewise, _) => {
            let (branches, otherwise) = expr.branches();
            let values = branches.map(|(_, value)| value).chain(otherwise);
            let values = values.map(of).reduce(hull).unwrap_or_default();
            // Only the first relation is sure to be evaluated.
            match &expr.operands()[0] {
                first if first.links().count() == 1 => common(of(first), values),
                _ => values,
            }
        }
        _ => operands.map(of).fold(Window::default(), common),
    }
}

/// The formula without pending nodes, right at least inside `window`. Only the exact pieces there
/// are worked out.
pub fn exact_on(expr: &Expr, variable: &Atom, window: &Window) -> Result<Expr> {
    let ends = match window {
        [Some(low), Some(high)] if low.is_constant() && high.is_constant() => [low, high],
        _ => return expr.exact(),
    };
    let map = Leaf::of(expr).and_then(|leaf| leaf.map(variable));
    match (expr.meaning(), map) {
        (Some(Meaning::Spline(spline, write)), Some(map)) => {
            let near = spline.near(map.image(ends).each_ref());
            write(&near, &expr.operands()[0])
        }
        _ if leaves(expr).is_empty() => expr.exact(),
        (Some(Meaning::Rewritten(_)), _) => exact_on(&expr.operands()[0], variable, window),
        (Some(_), _) => expr.exact(),
        _ => expr.rebuild(&mut |operand| exact_on(operand, variable, window)),
    }
}
