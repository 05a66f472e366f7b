//! A formula in large splines and their variable, cell by cell between their knots.

use std::ops::Range;

use itertools::Itertools;

use super::breaks::Breaks;
use super::leaves::{Leaf, common, domain, leaves};
use crate::algebra::{Atom, Error, Region, Result, Scalar, UniPoly};
use crate::effort;
use crate::expr::{Expr, Head, Meaning};
use crate::piecewise::{Piece, Window, order};
use crate::spline::Spline;

/// The cells that one thread takes at a time.
const CHUNK: usize = 4096;
/// The same for a formula that is no polynomial.
const COSTLY_CHUNK: usize = 32;
/// Binomial coefficients are exact floats up to this degree.
const HIGHEST_DEGREE: u64 = 40;

pub struct Scan {
    pub expr: Expr,
    pub variable: Atom,
    /// The nodes of the formula that are splines.
    pub nodes: Vec<Expr>,
    /// Each of those as a spline in the variable, and then any others whose knots are breaks.
    splines: Vec<Spline>,
    pub breaks: Breaks,
    /// A bound, if it is a polynomial in the variable and the splines.
    pub degree: Option<usize>,
    is_continuous: bool,
}

/// A bound, if it is a polynomial in the variable and in splines.
pub fn degree(expr: &Expr) -> Option<u64> {
    let mut operands = expr.operands().iter().map(degree);
    match (expr.head(), expr.meaning(), expr.as_power()) {
        _ if expr.is_constant() => Some(0),
        (Head::Atom(_), ..) => Some(1),
        (Head::Sum, ..) => operands.try_fold(0, |highest, next| Some(next?.max(highest))),
        (Head::Product, ..) => operands.sum(),
        (Head::Power, _, (base, exponent @ 2..)) => degree(base)?.checked_mul(exponent as u64),
        (_, Some(Meaning::Spline(spline, _)), _) => Some(spline.built_degree() as u64),
        (_, Some(Meaning::Rewritten(_)), _) => operands.next()?,
        _ => None,
    }
    .filter(|degree| *degree <= HIGHEST_DEGREE)
}

impl Scan {
    /// Over the part of the domain inside `window`. `None` unless that is a bounded interval, and
    /// the formula has a spline, each at `a x + b`, and no other symbol.
    pub fn new(expr: &Expr, variable: &Atom, window: &Window) -> Option<Self> {
        let [start, end] = common(domain(expr, variable), window.clone());
        Self::between(expr, variable, [start?, end?], &[]).filter(|scan| !scan.nodes.is_empty())
    }

    /// The same without the need of a spline. The knots of the `others` are breaks too.
    pub fn between(
        expr: &Expr,
        variable: &Atom,
        ends: [Scalar; 2],
        others: &[Spline],
    ) -> Option<Self> {
        let is_comparable = |end: &Scalar| end.is_constant() && !end.has_proved();
        let has_other_symbol = expr.symbols().iter().any(|symbol| symbol != variable);
        if has_other_symbol || !ends.iter().all(is_comparable) || order(&ends[0], &ends[1]).is_ge()
        {
            return None;
        }
        let leaves = leaves(expr);
        let view = |leaf: &Leaf<'_>| {
            // At a jump the value is that of the piece on the left.
            let map = leaf.map(variable)?;
            let keeps_sides = !leaf.spline.may_jump() || !map.is_reversing();
            keeps_sides.then(|| leaf.spline.view(&map, ends.each_ref()))?
        };
        let mut splines: Vec<_> = leaves.iter().map(view).collect::<Option<_>>()?;
        for spline in &splines {
            spline.source().prepare_enclosures();
        }
        for other in others {
            let is_known = splines.iter().any(|own| own.shares_knots_with(other));
            splines.extend((!is_known).then(|| other.clone()));
        }
        Some(Self {
            expr: expr.clone(),
            variable: variable.clone(),
            nodes: leaves.iter().map(|leaf| leaf.node.clone()).collect(),
            breaks: Breaks::new(&splines, ends),
            splines,
            degree: degree(expr).map(|degree| degree as usize),
            is_continuous: leaves.iter().all(|leaf| leaf.spline.is_continuous()),
        })
    }

    /// Another formula on the same cells, made from the same splines or their derivatives.
    pub fn of(&self, expr: &Expr) -> Option<Self> {
        Self::between(expr, &self.variable, self.ends(), &self.splines)
    }

    pub fn ends(&self) -> [Scalar; 2] {
        [0, self.cell_count()].map(|place| self.breaks[place].clone())
    }

    pub fn cell_count(&self) -> usize {
        self.breaks.cell_count()
    }

    /// Each spline of the formula, and the index of its piece on a cell.
    #[inline]
    pub fn pieces_on(&self, cell: usize) -> impl Iterator<Item = (&Spline, usize)> {
        let splines = self.splines[..self.nodes.len()].iter().enumerate();
        splines.map(move |(place, spline)| {
            let passed = self.breaks.knots_passed(place, cell);
            (spline, passed.clamp(1, spline.piece_count()) - 1)
        })
    }

    /// Whether all its splines are sure to be.
    pub fn is_continuous(&self) -> bool {
        self.is_continuous
    }

    /// How many derivatives of all its splines are sure to be continuous at a break.
    pub fn continuity_at(&self, place: usize) -> Option<usize> {
        let point = &self.breaks[place];
        let of_spline = |(spline, piece): (&Spline, usize)| {
            let is_here = |&knot: &usize| order(&spline.knots()[knot], point).is_eq();
            match [piece, piece + 1].into_iter().find(is_here) {
                Some(knot) => spline.continuity_at(knot),
                None => Some(usize::MAX),
            }
        };
        let cell = place.min(self.cell_count() - 1);
        let orders = self.pieces_on(cell).map(of_spline);
        orders.fold(Some(usize::MAX), Option::min)
    }

    #[inline]
    pub fn is_continuous_at(&self, place: usize) -> bool {
        self.is_continuous || self.continuity_at(place).is_some()
    }

    /// Whether the value at the start of a cell may differ from the limit from inside it.
    pub fn may_jump(&self) -> bool {
        let mut leaves = self.nodes.iter().filter_map(Leaf::of);
        leaves.any(|leaf| leaf.spline.may_jump())
    }

    /// The results of `work` on consecutive runs of these cells, on all cores.
    pub fn in_chunks<T: Send>(
        &self,
        cells: Range<usize>,
        work: impl Fn(Range<usize>) -> T + Sync + Send,
    ) -> Vec<T> {
        let chunk = self.degree.map_or(COSTLY_CHUNK, |_| CHUNK);
        let starts = cells.clone().step_by(chunk).collect_vec();
        effort::map(&starts, true, |&start| {
            effort::spend(chunk.min(cells.len()));
            work(start..cells.end.min(start + chunk))
        })
    }

    pub fn cells(&self) -> Range<usize> {
        0..self.cell_count()
    }

    /// Solves each spline exactly, before several threads ask for its pieces.
    pub fn prepare_exact(&self) {
        for spline in &self.splines[..self.nodes.len()] {
            spline.source().prepare_exact();
        }
    }

    /// The exact formula on a cell. It touches only that piece of each spline.
    pub fn formula(&self, cell: usize) -> Result<Scalar> {
        self.on_cell(&self.expr, cell)?.formula()
    }

    /// The same for a polynomial, over one denominator, which spares every large gcd.
    pub fn exact_piece(&self, cell: usize) -> Result<Piece> {
        self.piece_of(&self.expr, cell)
    }

    fn piece_of(&self, expr: &Expr, cell: usize) -> Result<Piece> {
        let mut pieces = self.nodes.iter().zip(self.pieces_on(cell));
        let fold = |operands: Vec<&Expr>, join: fn(&Piece, &Piece) -> Piece| {
            let rest = operands[1..].iter().map(|own| self.piece_of(own, cell));
            rest.fold(self.piece_of(operands[0], cell), |all, next| {
                Ok(join(&all?, &next?))
            })
        };
        match (expr.head(), expr.as_power()) {
            _ if expr.is_constant() || !expr.is_pending() => {
                let poly = UniPoly::of(&expr.formula()?, &self.variable);
                let poly =
                    poly.ok_or_else(|| Error::unsupported("this needs polynomial pieces"))?;
                Ok(Piece::new(Scalar::ZERO, poly, Scalar::ONE))
            }
            _ if let Some((_, (spline, index))) = pieces.find(|(node, _)| *node == expr) => {
                Ok(spline.built_piece(index).derivative(spline.order()))
            }
            (Head::Power, (base, exponent)) => fold(vec![base; exponent as usize], Piece::times),
            (Head::Product, _) => fold(expr.operands().iter().collect(), Piece::times),
            _ => fold(expr.operands().iter().collect(), Piece::plus),
        }
    }

    pub fn on_cell(&self, expr: &Expr, cell: usize) -> Result<Expr> {
        let mut pieces = self.nodes.iter().zip(self.pieces_on(cell));
        match expr.meaning() {
            _ if expr.is_constant() || !expr.is_pending() => expr.exact(),
            _ if let Some((_, (spline, index))) = pieces.find(|(node, _)| *node == expr) => {
                let piece = spline.built_piece(index).derivative(spline.order());
                Ok((&piece.formula(&self.variable)).into())
            }
            Some(Meaning::Rewritten(_)) => self.on_cell(&expr.operands()[0], cell),
            Some(_) => expr.exact(),
            None => {
                let operands = expr.operands().iter();
                let operands = operands.map(|operand| self.on_cell(operand, cell));
                Ok(Expr::raw(expr.head().clone(), operands.try_collect()?))
            }
        }
    }

    /// The exact zeros strictly inside a cell, ascending; `None` if it is zero throughout.
    pub fn exact_zeros(&self, formula: &Scalar, cell: usize) -> Result<Option<Vec<Scalar>>> {
        let bounds = [Some(&self.breaks[cell]), Some(&self.breaks[cell + 1])];
        let within = |region: &Region| formula.zeros_between(&self.variable, bounds, region);
        let zeros = || match within(&Region::default()) {
            Err(error) if error.is_lack_of_method() => within(&Region::default().with_enclosures()),
            zeros => zeros,
        };
        (!formula.is_identically_zero()).then(zeros).transpose()
    }

    pub fn value_at(&self, point: &Expr) -> Result<Expr> {
        self.expr
            .substitute(&[(self.variable.clone(), point.clone())].into())
    }
}
