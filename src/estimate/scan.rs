//! A formula in large splines and their variable, cell by cell between their knots.

use std::ops::Range;

use itertools::Itertools;
use smallvec::SmallVec;

use super::breaks::Breaks;
use crate::algebra::{Atom, Function, Region, Result, Scalar};
use crate::effort;
use crate::expr::{Estimate, Expr, Head, Meaning};
use crate::number::EnclosedPoly;
use crate::piecewise::{Window, order};
use crate::spline::{EnclosedPiece, Outside, Spline, constant, difference};

/// The cells that one thread takes at a time.
const CHUNK: usize = 4096;
/// The same for a formula that is no polynomial.
const COSTLY_CHUNK: usize = 32;
/// Binomial coefficients are exact floats up to this degree.
const HIGHEST_DEGREE: u64 = 40;

pub struct Scan {
    pub expr: Expr,
    pub variable: Atom,
    splines: Vec<Spline>,
    pub breaks: Breaks,
    chunk: usize,
}

/// The formula with its constants enclosed.
pub enum Term<E> {
    Constant(E),
    Variable,
    Spline(usize),
    Sum(Vec<Term<E>>),
    Product(Vec<Term<E>>),
    Power(Box<Term<E>>, i64),
    Call(Function, Vec<Term<E>>),
}

/// Each spline on one cell, as a polynomial in `t = (x - start)/width`.
pub struct Operands<E> {
    pub width: E,
    pub splines: SmallVec<EnclosedPoly<E>, 2>,
}

/// A scan in one arithmetic.
pub struct Pass<'a, E> {
    scan: &'a Scan,
    pub term: Term<E>,
    pub precision: u64,
}

/// The degree, if it is a polynomial in the variable and in splines at the variable.
fn degree(expr: &Expr, variable: &Atom) -> Option<u64> {
    let mut operands = expr
        .operands()
        .iter()
        .map(|operand| degree(operand, variable));
    match (expr.head(), expr.meaning(), expr.as_power()) {
        _ if expr.is_constant() => Some(0),
        (Head::Atom(symbol), ..) => (symbol == variable).then_some(1),
        (Head::Sum, ..) => operands.try_fold(0, |highest, next| Some(next?.max(highest))),
        (Head::Product, ..) => operands.sum(),
        (Head::Power, _, (base, exponent @ 2..)) => {
            degree(base, variable)?.checked_mul(exponent as u64)
        }
        (_, Some(Meaning::Spline(spline, _)), _)
            if expr.operands()[0].as_symbol() == Some(variable) =>
        {
            Some(spline.built_degree().max(1) as u64)
        }
        (_, Some(Meaning::Rewritten(_)), _) => operands.next()?,
        _ => None,
    }
    .filter(|degree| *degree <= HIGHEST_DEGREE)
}

/// The splines that vary with the variable.
pub fn varying(expr: &Expr) -> Vec<Spline> {
    let mut splines: Vec<Spline> = Vec::new();
    expr.walk(&mut |node| {
        if let Some(Meaning::Spline(spline, _)) = node.meaning().filter(|_| !node.is_constant())
            && !splines.iter().any(|known| known.is_clone_of(spline))
        {
            splines.push(spline.clone());
        }
        node.is_pending() && !node.is_constant()
    });
    splines
}

/// Where all the splines in it are defined; an end is `None` if they all go on for ever.
pub fn domain(expr: &Expr) -> Window {
    let splines = varying(expr);
    let bounded = || {
        splines
            .iter()
            .filter(|spline| spline.outside == Outside::Undefined)
    };
    let start = bounded().map(Spline::first).max_by(|a, b| order(a, b));
    let end = bounded().map(Spline::last).min_by(|a, b| order(a, b));
    [start.cloned(), end.cloned()]
}

impl Scan {
    /// Of a polynomial, over the part of the domain inside `window`, if that is a bounded interval.
    pub fn new(expr: &Expr, variable: &Atom, window: &Window) -> Option<Self> {
        degree(expr, variable)?;
        let scan = Self::of_any(expr, variable, window)?;
        Some(Self {
            chunk: CHUNK,
            ..scan
        })
    }

    /// The same for any formula. Only an elementary one has a [`pass`](Self::pass).
    pub fn of_any(expr: &Expr, variable: &Atom, window: &Window) -> Option<Self> {
        let splines = Some(varying(expr)).filter(|splines| !splines.is_empty())?;
        let [start, end] = domain(expr);
        let start = start.iter().chain(&window[0]).max_by(|a, b| order(a, b))?;
        let end = end.iter().chain(&window[1]).min_by(|a, b| order(a, b))?;
        let covers = |spline: &Spline| {
            spline.outside == Outside::Continued
                || order(spline.first(), start).is_le() && order(end, spline.last()).is_le()
        };
        if order(start, end).is_ge() || !splines.iter().all(covers) {
            return None;
        }
        let breaks = Breaks::new(&splines, [start.clone(), end.clone()]);
        splines
            .iter()
            .for_each(|spline| spline.source().prepare_enclosures());
        Some(Self {
            expr: expr.clone(),
            variable: variable.clone(),
            splines,
            breaks,
            chunk: COSTLY_CHUNK,
        })
    }

    pub fn cell_count(&self) -> usize {
        self.breaks.cell_count()
    }

    /// The piece on a cell of the spline at this place.
    fn piece_index(&self, place: usize, cell: usize) -> usize {
        let passed = self.breaks.knots_passed(place, cell);
        passed.clamp(1, self.splines[place].piece_count()) - 1
    }

    pub fn is_continuous(&self) -> bool {
        self.splines.iter().all(Spline::is_continuous)
    }

    /// Whether the value at the start of a cell may differ from the limit from inside it.
    pub fn may_jump(&self) -> bool {
        self.splines.iter().any(Spline::may_jump)
    }

    /// The results of `work` on consecutive runs of cells, on all cores.
    pub fn in_chunks<T: Send>(&self, work: impl Fn(Range<usize>) -> T + Sync + Send) -> Vec<T> {
        let starts = (0..self.cell_count()).step_by(self.chunk).collect_vec();
        effort::map(&starts, true, |&start| {
            effort::spend(self.chunk.min(self.cell_count()));
            work(start..self.cell_count().min(start + self.chunk))
        })
    }

    pub fn pass<E: Estimate>(&self, precision: u64) -> Option<Pass<'_, E>> {
        Some(Pass {
            scan: self,
            term: self.term(&self.expr, precision)?,
            precision,
        })
    }

    fn term<E: Estimate>(&self, expr: &Expr, precision: u64) -> Option<Term<E>> {
        let operands = || {
            expr.operands()
                .iter()
                .map(|operand| self.term(operand, precision))
                .collect::<Option<Vec<_>>>()
        };
        let is_variable = |expr: &Expr| expr.as_symbol() == Some(&self.variable);
        Some(match (expr.head(), expr.meaning(), expr.as_power()) {
            _ if expr.is_constant() => Term::Constant(expr.estimate(precision)?),
            _ if is_variable(expr) => Term::Variable,
            (Head::Sum, ..) | (_, Some(Meaning::Rewritten(_)), _) => Term::Sum(operands()?),
            (Head::Product, ..) => Term::Product(operands()?),
            (Head::Power, _, (base, exponent @ (..0 | 2..))) => {
                Term::Power(self.term(base, precision)?.into(), exponent)
            }
            (Head::Power, ..) => Term::Call(Function::Power, operands()?),
            (Head::Call(function), ..) if function.is_elementary() => {
                Term::Call(*function, operands()?)
            }
            (_, Some(Meaning::Spline(spline, _)), _) if is_variable(&expr.operands()[0]) => {
                let is_same = |own: &Spline| own.is_clone_of(spline);
                Term::Spline(self.splines.iter().position(is_same)?)
            }
            _ => return None,
        })
    }

    /// Solves each spline exactly, before several threads ask for its pieces.
    pub fn prepare_exact(&self) {
        self.splines
            .iter()
            .for_each(|spline| spline.source().prepare_exact());
    }

    /// The exact formula on a cell. It touches only that piece of each spline.
    pub fn formula(&self, cell: usize) -> Result<Scalar> {
        self.on_cell(&self.expr, cell)?.formula()
    }

    fn on_cell(&self, expr: &Expr, cell: usize) -> Result<Expr> {
        match expr.meaning() {
            _ if expr.is_constant() || !expr.is_pending() => expr.exact(),
            Some(Meaning::Spline(spline, _)) => {
                let place = self
                    .splines
                    .iter()
                    .position(|own| own.is_clone_of(spline))
                    .unwrap_or(0);
                let piece = spline
                    .built_piece(self.piece_index(place, cell))
                    .derivative(spline.order());
                Ok((&piece.formula(&self.variable)).into())
            }
            Some(_) => self.on_cell(&expr.operands()[0], cell),
            None => {
                let operands = expr
                    .operands()
                    .iter()
                    .map(|operand| self.on_cell(operand, cell));
                Ok(Expr::raw(expr.head().clone(), operands.try_collect()?))
            }
        }
    }

    /// The exact zeros strictly inside a cell, ascending; `None` if it is zero throughout.
    pub fn exact_zeros(&self, cell: usize) -> Result<Option<Vec<Scalar>>> {
        let formula = self.formula(cell)?;
        let bounds = [Some(&self.breaks[cell]), Some(&self.breaks[cell + 1])];
        let zeros = || formula.zeros_between(&self.variable, bounds, &Region::default());
        (!formula.is_identically_zero()).then(zeros).transpose()
    }

    pub fn value_at(&self, point: &Expr) -> Result<Expr> {
        self.expr
            .substitute(&[(self.variable.clone(), point.clone())].into())
    }
}

impl<E: Estimate> Pass<'_, E> {
    pub fn scan(&self) -> &Scan {
        self.scan
    }

    pub fn start(&self, cell: usize) -> Option<E> {
        constant(&self.scan.breaks[cell], self.precision)
    }

    /// The function on a cell, if it is a polynomial.
    pub fn piece(&self, cell: usize) -> Option<EnclosedPiece<E>> {
        let Operands { width, splines } = self.operands(cell)?;
        let variable = || self.variable(cell, &width);
        let poly = self.term.poly(&splines, &variable)?;
        Some(EnclosedPiece { width, poly })
    }

    pub fn variable(&self, cell: usize, width: &E) -> Option<EnclosedPoly<E>> {
        Some(EnclosedPoly(SmallVec::from([
            self.start(cell)?,
            width.clone(),
        ])))
    }

    #[inline]
    pub fn operands(&self, cell: usize) -> Option<Operands<E>> {
        let start = &self.scan.breaks[cell];
        let end = &self.scan.breaks[cell + 1];
        let mut width = None;
        let mut polys = SmallVec::new();
        for (place, spline) in self.scan.splines.iter().enumerate() {
            let index = self.scan.piece_index(place, cell);
            let piece = spline.enclosed_piece::<E>(index, self.precision)?;
            let knots = &spline.knots()[index..index + 2];
            if knots[0] == *start && knots[1] == *end {
                width = Some(piece.width);
                polys.push(piece.poly);
                continue;
            }
            let own: E = difference(end, start, self.precision)?;
            let offset: E = difference(start, &knots[0], self.precision)?;
            let per_width = piece.width.inverse()?;
            polys.push(
                piece
                    .poly
                    .stretched(&offset.times(&per_width), &own.times(&per_width)),
            );
            width = Some(own);
        }
        Some(Operands {
            width: width?,
            splines: polys,
        })
    }
}

impl<E: Estimate> Term<E> {
    fn poly(
        &self,
        splines: &[EnclosedPoly<E>],
        variable: &dyn Fn() -> Option<EnclosedPoly<E>>,
    ) -> Option<EnclosedPoly<E>> {
        let of = |term: &Self| term.poly(splines, variable);
        match self {
            Self::Constant(value) => Some(EnclosedPoly::constant(value.clone())),
            Self::Variable => variable(),
            Self::Spline(place) => Some(splines[*place].clone()),
            Self::Sum(terms) => {
                let mut sum = of(&terms[0])?;
                for term in &terms[1..] {
                    match term {
                        Self::Constant(value) => sum.0[0] = sum.0[0].plus(value),
                        _ => sum = sum.plus(&of(term)?),
                    }
                }
                Some(sum)
            }
            Self::Product(factors) => factors
                .iter()
                .map(of)
                .reduce(|product, factor| Some(product?.times(&factor?)))?,
            Self::Power(base, exponent @ 2..) => {
                let base = of(base)?;
                Some((1..*exponent).fold(base.clone(), |power, _| power.times(&base)))
            }
            Self::Power(..) | Self::Call(..) => None,
        }
    }
}
