//! A scanned formula in one arithmetic: its polynomial on a cell, or its Taylor series there.

use smallvec::SmallVec;

use super::line::Part;
use super::scan::Scan;
use crate::algebra::Function;
use crate::algebra::certify::Series;
use crate::expr::{Estimate, Expr, Head, Meaning};
use crate::number::{EnclosedPoly, Enclosure};
use crate::spline::{EnclosedPiece, constant, difference};

/// The formula with its constants enclosed.
pub enum Term<E> {
    Constant(E),
    /// One of the [`Operands`].
    Operand(usize),
    Sum(Vec<Term<E>>),
    Product(Vec<Term<E>>),
    Power(Box<Term<E>>, i64),
    Call(Function, Vec<Term<E>>),
}

/// Each spline on a range, and last the variable, as polynomials in `t = (x - start)/width`.
pub struct Operands<E> {
    pub width: E,
    pub polys: SmallVec<EnclosedPoly<E>, 2>,
}

pub struct Pass<'a, E> {
    pub scan: &'a Scan,
    pub term: Term<E>,
    pub precision: u64,
    has_variable: bool,
}

impl Scan {
    /// `None` unless the formula is elementary.
    pub fn pass<E: Estimate>(&self, precision: u64) -> Option<Pass<'_, E>> {
        let mut has_variable = false;
        self.expr.walk(&mut |node| {
            has_variable |= node.as_symbol().is_some();
            !self.nodes.contains(node)
        });
        Some(Pass {
            scan: self,
            term: self.term(&self.expr, precision)?,
            precision,
            has_variable,
        })
    }

    fn term<E: Estimate>(&self, expr: &Expr, precision: u64) -> Option<Term<E>> {
        let operands = || {
            let operands = expr.operands().iter();
            let terms = operands.map(|operand| self.term(operand, precision));
            terms.collect::<Option<Vec<_>>>()
        };
        Some(match (expr.head(), expr.meaning(), expr.as_power()) {
            _ if expr.is_constant() => Term::Constant(expr.estimate(precision)?),
            _ if expr.as_symbol() == Some(&self.variable) => Term::Operand(self.nodes.len()),
            (Head::Sum, ..) | (_, Some(Meaning::Rewritten(_)), _) => Term::Sum(operands()?),
            (Head::Product, ..) => Term::Product(operands()?),
            (Head::Power, _, (base, exponent @ (..0 | 2..))) => {
                Term::Power(self.term(base, precision)?.into(), exponent)
            }
            (Head::Power, ..) if let Some(halves) = in_halves(&expr.operands()[1]) => {
                let base = self.term(&expr.operands()[0], precision)?;
                Term::Power(Term::Call(Function::Sqrt, vec![base]).into(), halves)
            }
            (Head::Power, ..) => Term::Call(Function::Power, operands()?),
            (Head::Call(function), ..) if function.is_elementary() => {
                Term::Call(*function, operands()?)
            }
            _ => Term::Operand(self.nodes.iter().position(|node| node == expr)?),
        })
    }
}

impl<E: Estimate> Pass<'_, E> {
    pub fn float(&self, value: f64) -> E {
        E::float(value, self.precision)
    }

    pub fn start(&self, cell: usize) -> Option<E> {
        constant(&self.scan.breaks[cell], self.precision)
    }

    /// The function on a cell, if it is a polynomial.
    pub fn piece(&self, cell: usize) -> Option<EnclosedPiece<E>> {
        let operands = self.operands(cell)?;
        let poly = self.poly(&operands)?;
        let width = operands.width;
        Some(EnclosedPiece { width, poly })
    }

    #[inline]
    pub fn poly(&self, operands: &Operands<E>) -> Option<EnclosedPoly<E>> {
        self.scan
            .degree
            .and_then(|_| self.term.poly(&operands.polys))
    }

    #[inline]
    pub fn operands(&self, cell: usize) -> Option<Operands<E>> {
        let start = &self.scan.breaks[cell];
        let end = &self.scan.breaks[cell + 1];
        let mut width = None;
        let mut polys = SmallVec::new();
        for (spline, index) in self.scan.pieces_on(cell) {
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
            let [offset, share] = [&offset, &own].map(|length| length.times(&per_width));
            polys.push(piece.poly.stretched(&offset, &share));
            width = Some(own);
        }
        let width = width.or_else(|| difference(end, start, self.precision))?;
        if self.has_variable {
            polys.push(EnclosedPoly([self.start(cell)?, width.clone()].into()));
        }
        Some(Operands { width, polys })
    }

    pub fn operands_on(&self, part: &Part) -> Option<Operands<E>> {
        let Operands { width, polys } = self.operands(part.cell)?;
        if part.ends.iter().all(Option::is_none) {
            return Some(Operands { width, polys });
        }
        let share = |end: usize| match &part.ends[end] {
            None => Some(self.float(end as f64)),
            Some(place) => {
                let place: E = place.estimate(self.precision)?;
                place.minus(&self.start(part.cell)?).over(&width)
            }
        };
        let start = share(0)?;
        let length = share(1)?.minus(&start);
        let on_part = |poly: EnclosedPoly<E>| poly.stretched(&start, &length);
        Some(Operands {
            width: width.times(&length),
            polys: polys.into_iter().map(on_part).collect(),
        })
    }
}

impl<E: Estimate> Term<E> {
    fn poly(&self, operands: &[EnclosedPoly<E>]) -> Option<EnclosedPoly<E>> {
        let of = |term: &Self| term.poly(operands);
        match self {
            Self::Constant(value) => Some(EnclosedPoly::constant(value.clone())),
            Self::Operand(place) => Some(operands[*place].clone()),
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

    /// At most so many Taylor coefficients, from those of the operands. `None` unless that proves
    /// it analytic.
    pub fn series(&self, operands: &[Series<E>], terms: usize) -> Option<Series<E>> {
        self.combined(operands, terms, &|term| term.series(operands, terms))
    }

    /// Holds all its values, if each root in it is of a number that is not negative.
    pub fn range(&self, operands: &[Series<E>]) -> Option<Series<E>> {
        let analytic = self.combined(operands, 1, &|term| term.range(operands));
        let Self::Call(function @ (Function::Sqrt | Function::Power), arguments) = self else {
            return analytic;
        };
        analytic.or_else(|| {
            let base = arguments[0].range(operands)?.value().bound();
            let top = match (function, arguments.get(1)) {
                (Function::Sqrt, _) => base.root(2),
                (_, Some(Self::Constant(power))) if power.known_sign()?.is_gt() => {
                    base.logarithm()?.times(power).exponential()?
                }
                _ => return None,
            };
            Some(Series(vec![top.both_ways()]))
        })
    }

    /// The series of this node, from what `of` gives for those below it.
    fn combined(
        &self,
        operands: &[Series<E>],
        terms: usize,
        of: &dyn Fn(&Self) -> Option<Series<E>>,
    ) -> Option<Series<E>> {
        match self {
            Self::Constant(value) => Some(Series(vec![value.clone()])),
            Self::Operand(place) => {
                let own = operands[*place].0.iter();
                Some(Series(own.take(terms).cloned().collect()))
            }
            Self::Sum(parts) => parts
                .iter()
                .map(of)
                .reduce(|sum, part| Some(sum?.add(&part?)))?,
            Self::Product(factors) => factors
                .iter()
                .map(of)
                .reduce(|product, factor| Some(product?.mul(&factor?, terms)))?,
            Self::Power(base, exponent) => power(&of(base)?, *exponent, terms),
            Self::Call(function, arguments) => {
                let inner = of(&arguments[0])?;
                match function {
                    Function::Sqrt => inner.root(2, terms),
                    Function::Cbrt => inner.root(3, terms),
                    Function::Exp => inner.exp(terms),
                    Function::Log => inner.log(terms),
                    Function::Power => inner.log(terms)?.mul(&of(&arguments[1])?, terms).exp(terms),
                    Function::Sin => inner.sin_and_cos(terms).map(|[sine, _]| sine),
                    Function::Cos => inner.sin_and_cos(terms).map(|[_, cosine]| cosine),
                    Function::Tan => {
                        let [sine, cosine] = inner.sin_and_cos(terms)?;
                        sine.over(&cosine, terms)
                    }
                    Function::Acos => inner.acos(terms),
                    Function::Asin => inner.asin(terms),
                    Function::Atan => inner.atan(terms),
                    Function::Sinh => inner.sinh_and_cosh(terms).map(|[sinh, _]| sinh),
                    Function::Cosh => inner.sinh_and_cosh(terms).map(|[_, cosh]| cosh),
                    Function::Tanh => {
                        let [sinh, cosh] = inner.sinh_and_cosh(terms)?;
                        sinh.over(&cosh, terms)
                    }
                    _ => None,
                }
            }
        }
    }
}

/// The k of an exponent k/2 that is not whole.
fn in_halves(exponent: &Expr) -> Option<i64> {
    let (numerator, denominator) = exponent.as_number()?.small_parts()?;
    (denominator == 2).then_some(numerator)
}

/// By repeated squaring, for an exponent that is not zero.
fn power<E: Enclosure>(base: &Series<E>, exponent: i64, terms: usize) -> Option<Series<E>> {
    let mut power = base.clone();
    for bit in (0..exponent.unsigned_abs().ilog2()).rev() {
        power = power.mul(&power, terms);
        if exponent.unsigned_abs() >> bit & 1 == 1 {
            power = power.mul(base, terms);
        }
    }
    match exponent {
        ..0 => Series(vec![base.value().whole(1)]).over(&power, terms),
        _ => Some(power),
    }
}
