//! A built spline: knots, pieces on demand, and what happens beyond the ends.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::build::fit::Fitted;
use super::source::{Derived, Interpolant, OnDemand, Source};
use super::{Data, Ends, Problem, Scheme};
use crate::algebra::{Advice, Atom, Error, Region, Result, Scalar, Signs, UniPoly};
use crate::limits;
use crate::number::Rational;
use crate::piecewise::{Cell, Partition, Piece, Pieces, Piecewise, Window, derivative_at, locate};

/// One piece on its own costs about as much as this many in a full sweep.
const SWEEP_ADVANTAGE: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outside {
    Undefined,
    /// The end pieces continue.
    Continued,
    Periodic,
    Zero,
    /// The Taylor polynomial of this degree at each end, of the spline as it was built.
    Taylor(usize),
}

/// How a spline or curve goes on beyond its ends.
///
/// ```
/// use batten::{Extrapolation, Spline};
///
/// let spline = Spline::through([(1, 1), (2, 3), (3, 2), (4, 5)]).build()?;
/// assert_eq!(spline.extrapolated_by(Extrapolation::Constant).at(6)?.to_string(), "5");
/// assert_eq!(spline.extrapolated_by(Extrapolation::Linear).at(6)?.to_string(), "203/15");
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extrapolation {
    /// The end pieces continue; a periodic spline wraps.
    Pieces,
    /// It keeps its end values.
    Constant,
    /// It follows its end tangents.
    Linear,
}

/// Every builder returns this. Piece `i` owns `(x_i, x_(i+1)]`, and the first also owns `x_0`.
#[derive(Clone)]
pub struct Spline {
    built: Arc<Built>,
    /// How often the built spline has been differentiated.
    order: usize,
    pub outside: Outside,
}

struct Built {
    /// `None` if the source has them.
    knots: Option<Vec<Scalar>>,
    degree: usize,
    source: Source,
    pieces: OnceLock<Vec<Piece>>,
    /// How many single pieces have been asked for.
    requests: AtomicUsize,
    symbols: BTreeSet<Atom>,
    is_large: bool,
}

impl Built {
    fn new(source: Source, degree: usize, inputs: &[&[Scalar]]) -> Self {
        let symbols = inputs
            .iter()
            .copied()
            .flatten()
            .flat_map(Scalar::symbols)
            .collect();
        Self {
            knots: None,
            degree,
            source,
            pieces: OnceLock::new(),
            requests: AtomicUsize::new(0),
            symbols,
            is_large: false,
        }
    }
}

impl Spline {
    fn new(built: Built) -> Self {
        Self {
            built: Arc::new(built),
            order: 0,
            outside: Outside::Undefined,
        }
    }

    /// `inputs` hold the symbols that the pieces may contain.
    pub fn from_pieces(
        knots: Vec<Scalar>,
        degree: usize,
        pieces: Vec<Piece>,
        inputs: &[&[Scalar]],
    ) -> Self {
        Self::new(Built {
            knots: Some(knots),
            pieces: pieces.into(),
            ..Built::new(Source::Stored, degree, inputs)
        })
    }

    pub(super) fn interpolating(
        interpolant: Interpolant,
        knots: Option<Vec<Scalar>>,
        is_large: bool,
        inputs: &[&[Scalar]],
    ) -> Self {
        let degree = interpolant.problem.degree;
        Self::new(Built {
            knots,
            is_large,
            ..Built::new(Source::Interpolating(interpolant.into()), degree, inputs)
        })
    }

    /// Hermite's spline on large data, whose pieces are worked out one by one.
    pub(super) fn local(data: Data, scheme: Option<Scheme>, degree: usize) -> Self {
        Self::new(Built {
            is_large: true,
            ..Built::new(Source::Local(data, scheme), degree, &[])
        })
    }

    /// A large spline that is made from others.
    pub fn on_demand(knots: Vec<Scalar>, degree: usize, pieces: impl OnDemand + 'static) -> Self {
        let inner = (1..knots.len() - 1).map(|knot| pieces.continuity_at(knot));
        let derived = Derived {
            continuity: inner.fold(Some(usize::MAX), Option::min),
            pieces: Box::new(pieces),
            knots,
        };
        Self::new(Built {
            is_large: true,
            ..Built::new(Source::Derived(derived), degree, &[])
        })
    }

    pub(super) fn fitting(
        fitted: Fitted,
        knots: Vec<Scalar>,
        degree: usize,
        is_large: bool,
        symbolic: &[Scalar],
    ) -> Self {
        Self::new(Built {
            knots: Some(knots),
            is_large,
            ..Built::new(Source::Fitted(fitted.into()), degree, &[symbolic])
        })
    }

    /// Whether it passes near its data, and not through them.
    pub fn is_fitted(&self) -> bool {
        matches!(self.source(), Source::Fitted(_))
    }

    pub fn source(&self) -> &Source {
        &self.built.source
    }

    /// Whether its data are numbers, and its exact pieces cost much more than enclosures of them.
    pub fn is_large(&self) -> bool {
        self.built.is_large
    }

    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.built, &other.built)
            && self.order == other.order
            && self.outside == other.outside
    }

    /// How often the built spline has been differentiated.
    pub fn order(&self) -> usize {
        self.order
    }

    /// True only if it is sure to be, by the way that it was built.
    pub fn is_continuous(&self) -> bool {
        let breaks_at_ends = matches!(self.outside, Outside::Taylor(degree) if self.order > degree);
        let continuity = self.source().continuity();
        !breaks_at_ends && continuity.is_some_and(|highest| self.order <= highest)
    }

    /// How many derivatives are sure to be continuous at a knot. `None` if even it may not be.
    pub fn continuity_at(&self, knot: usize) -> Option<usize> {
        let built = self.source().continuity_at(knot);
        let is_end = knot == 0 || knot == self.piece_count();
        match self.outside {
            Outside::Taylor(degree) if is_end => built.min(Some(degree)),
            _ => built,
        }?
        .checked_sub(self.order)
    }

    pub fn is_continuous_at(&self, knot: usize) -> bool {
        self.continuity_at(knot).is_some()
    }

    pub fn shares_knots_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.built, &other.built)
    }

    /// Whether its value at a knot, that of the piece on the left, may not be the limit from the
    /// right. A derivative has no value at such a knot.
    pub fn may_jump(&self) -> bool {
        self.order == 0 && !self.is_continuous()
    }

    pub fn knots(&self) -> &[Scalar] {
        match (&self.built.knots, self.source()) {
            (Some(knots), _) | (_, Source::Derived(Derived { knots, .. })) => knots,
            (None, source) => source.data().map_or(&[], |data| &data.xs),
        }
    }

    pub fn first(&self) -> &Scalar {
        &self.knots()[0]
    }

    pub fn last(&self) -> &Scalar {
        &self.knots()[self.piece_count()]
    }

    pub fn piece_count(&self) -> usize {
        self.knots().len() - 1
    }

    /// The symbols in the data.
    pub fn symbols(&self) -> &BTreeSet<Atom> {
        &self.built.symbols
    }

    /// An error if the data use the symbol that is to be the spline's variable.
    pub fn require_free(&self, variable: &Atom) -> Result<()> {
        if self.symbols().contains(variable) {
            let message = "the spline's data contain {}, which is its variable: use another symbol in the data";
            return Err(Error::invalid(message).with([&variable.into()]));
        }
        Ok(())
    }

    /// The problem that this spline solves, if it was built by interpolation.
    pub fn problem(&self) -> Option<&Problem> {
        self.source().problem().filter(|_| self.order == 0)
    }

    pub fn derivative(&self, order: usize) -> Self {
        Self {
            order: self.order + order,
            ..self.clone()
        }
    }

    /// The degree that the spline was built with, which its pieces need not reach.
    pub fn built_degree(&self) -> usize {
        self.built.degree.saturating_sub(self.order)
    }

    pub fn is_derivative(&self) -> bool {
        self.order > 0
    }

    pub fn has_periodic_ends(&self) -> bool {
        let problem = self.source().problem();
        problem.is_some_and(|problem| problem.ends == Ends::Periodic)
    }

    pub fn extrapolated_by(&self, rule: Extrapolation) -> Self {
        let outside = match rule {
            Extrapolation::Pieces if self.has_periodic_ends() => Outside::Periodic,
            Extrapolation::Pieces => Outside::Continued,
            Extrapolation::Constant => Outside::Taylor(self.order),
            Extrapolation::Linear => Outside::Taylor(self.order + 1),
        };
        Self {
            outside,
            ..self.clone()
        }
    }

    /// If it goes on by a constant or a tangent: the splines whose values at an end are the
    /// coefficients of that, by ascending power of the distance from the end.
    pub fn tail(&self) -> Option<Vec<Self>> {
        let Outside::Taylor(degree) = self.outside else {
            return None;
        };
        let count = (degree + 1).saturating_sub(self.order);
        Some((0..count).map(|k| self.bounded().derivative(k)).collect())
    }

    /// The same spline, undefined beyond its ends.
    pub fn bounded(&self) -> Self {
        Self {
            outside: Outside::Undefined,
            ..self.clone()
        }
    }

    fn all_pieces(&self) -> &[Piece] {
        // The solve takes all cores, so it cannot wait inside `get_or_init`.
        self.source().prepare_exact();
        self.built
            .pieces
            .get_or_init(|| self.source().all_pieces(self.piece_count()))
    }

    /// A piece of the spline as it was built, before any derivative.
    pub fn built_piece(&self, index: usize) -> Piece {
        if self.built.pieces.get().is_none() {
            let requests = self.built.requests.fetch_add(1, Ordering::Relaxed) + 1;
            let wants_many = requests * SWEEP_ADVANTAGE > self.piece_count();
            if let Some(piece) = self.source().piece(index, wants_many) {
                return piece;
            }
        }
        self.all_pieces()[index].clone()
    }

    /// Of this power of `x - left knot` in one piece.
    pub fn coefficient(&self, index: usize, power: usize) -> Scalar {
        let piece = self.built_piece(index).derivative(self.order);
        piece.about(&self.knots()[index]).coefficient(power)
    }

    /// Which piece gives the values on a cell of the knots' partition, with a periodic spline
    /// wrapped once.
    pub(super) fn piece_on(&self, cell: Cell) -> Option<Piece> {
        let count = self.piece_count();
        match (cell, self.outside) {
            // A lone B-spline of degree 0 is half-open, so that neighbours add up to 1 at their common knot.
            (Cell::Point(knot), Outside::Zero) if self.built.degree == 0 && knot == count => {
                Some(Piece::zero())
            }
            (Cell::Point(knot), _) => Some(self.built_piece(knot.saturating_sub(1))),
            (Cell::Span(span), _) if (1..=count).contains(&span) => {
                Some(self.built_piece(span - 1))
            }
            (_, Outside::Undefined | Outside::Periodic) => None,
            (_, Outside::Zero) => Some(Piece::zero()),
            (Cell::Span(span), Outside::Continued) => Some(self.built_piece(span.min(count - 1))),
            (Cell::Span(span), Outside::Taylor(degree)) => {
                let end = &self.knots()[span.min(count)];
                let taylor = self.built_piece(span.min(count - 1)).about(end);
                let kept = (0..=degree).map(|k| taylor.coefficient(k)).collect();
                Some(Piece::new(end.clone(), UniPoly::new(kept), Scalar::ONE))
            }
        }
    }

    pub fn period(&self) -> Scalar {
        self.last() - self.first()
    }

    /// How many whole periods `point` lies beyond the first knot.
    fn turns(&self, point: &Scalar) -> Result<Scalar> {
        let ratio = (point - self.first()) / self.period();
        Ok(Rational::from(ratio.floor()?).into())
    }

    fn value_on(&self, cell: Cell, point: &Scalar, region: &Region) -> Result<Scalar> {
        if cell.is_point() && self.order > 0 {
            let sides = cell.neighbours().map(|span| self.piece_on(span));
            let sides = match sides {
                [None, _] | [_, None] if self.outside == Outside::Periodic => {
                    let ends = [(self.piece_count() - 1, self.last()), (0, self.first())];
                    ends.map(|(index, end)| {
                        Some(Piece::new(
                            point.clone(),
                            self.built_piece(index).about(end),
                            Scalar::ONE,
                        ))
                    })
                }
                sides => sides,
            };
            return derivative_at(
                sides.each_ref().map(Option::as_ref),
                point,
                self.order,
                region,
            );
        }
        let outside = || {
            let message = "{} is outside the spline's domain [{}, {}]";
            Error::undefined(message)
                .with([point, self.first(), self.last()])
                .advising(Advice::Extrapolate)
        };
        Ok(self
            .piece_on(cell)
            .ok_or_else(outside)?
            .derivative(self.order)
            .value(point))
    }

    /// The point itself, or the one in the first period that has the same value.
    pub fn wrapped(&self, point: &Scalar) -> Result<Scalar> {
        match self.outside {
            Outside::Periodic => Ok(point - self.turns(point)? * self.period()),
            _ => Ok(point.clone()),
        }
    }

    /// The value, if the data or an end condition state it.
    pub fn stated_value(&self, point: &Scalar) -> Option<Scalar> {
        let point = self.wrapped(point).ok()?;
        let at_knot = match locate(self.knots(), &point, &Region::default()).ok()? {
            Cell::Point(knot) if self.is_continuous_at(knot) => {
                self.source().stated(knot, self.order)
            }
            _ => None,
        };
        at_knot.or_else(|| self.source().stated_at(&point).filter(|_| self.order == 0))
    }

    pub fn value(&self, point: &Scalar, region: &Region) -> Result<Scalar> {
        let point = self.wrapped(point)?;
        let cell = self.locate(&point, region)?;
        self.value_on(cell, &point, region)
    }

    /// The cell of a point. Where a piece is right at its ends too, the value rests only on the
    /// point's lying in the closed span.
    fn locate(&self, point: &Scalar, region: &Region) -> Result<Cell> {
        let knots = self.knots();
        let is_right_at = |span: Cell, knot: usize| {
            let value = |cell| self.value_on(cell, &knots[knot], region);
            self.is_continuous()
                || matches!([span, Cell::Point(knot)].map(value), [Ok(a), Ok(b)] if a.equals(&b))
        };
        if !point.is_constant()
            && let span @ Cell::Span(next) = locate(knots, point, &region.unnoted())?
            && (1..knots.len()).contains(&next)
            && is_right_at(span, next - 1)
            && is_right_at(span, next)
            && region.has_signs(&(point - &knots[next - 1]), Signs::NON_NEGATIVE)
            && region.has_signs(&(&knots[next] - point), Signs::NON_NEGATIVE)
        {
            return Ok(span);
        }
        locate(knots, point, region)
    }

    /// The whole spline, but only one period of a periodic one.
    pub fn pieces(&self, region: &Region) -> Result<Pieces> {
        self.all_pieces();
        let built = Partition::new(self.knots().to_vec(), |cell| self.piece_on(cell));
        if self.order == 0 {
            return Ok(Pieces(built));
        }
        let Pieces(derived) = Pieces(built).differentiated(self.order)?;
        let with_holes = derived.refine(|cell, piece| {
            let is_defined = |point| {
                Error::if_defined(self.value_on(cell, point, region)).map(|value| value.is_some())
            };
            let is_defined = derived.point(cell).map_or(Ok(true), is_defined)?;
            Ok(Partition::whole(piece.clone().filter(|_| is_defined)))
        });
        with_holes.map(Pieces)
    }

    /// The spline as a function, right at least inside `window`. Where that has no end, a
    /// periodic spline is given over at least one whole period.
    pub fn to_piecewise(
        &self,
        variable: &Atom,
        window: &Window,
        region: &Region,
    ) -> Result<Piecewise> {
        self.require_free(variable)?;
        let near = match window {
            [Some(low), Some(high)] if low.is_constant() && high.is_constant() => {
                self.near([low, high])
            }
            _ => self.clone(),
        };
        let mut function = near.pieces(region)?.to_piecewise(variable)?;
        if self
            .symbols()
            .iter()
            .any(|symbol| region.solved().contains_key(symbol))
        {
            function = function.map(|formula| region.resolve_beside(formula, variable))?;
        }
        if self.outside != Outside::Periodic {
            return Ok(function);
        }
        let turns = |end: &Option<Scalar>| -> Result<Option<i64>> {
            let Some(end) = end else { return Ok(None) };
            let whole = self.turns(end)?.as_integer();
            Ok(Some(whole.unwrap_or_else(|| limits::POINTS.exceed())))
        };
        // On a side without an end, it reaches past both the first period and the other end.
        let [low, high] = [turns(&window[0])?, turns(&window[1])?];
        let from = low.unwrap_or(high.unwrap_or(0).min(0)) - 1;
        let to = high.unwrap_or(low.unwrap_or(0).max(0)) + 1;
        limits::POINTS.enforce(to.abs_diff(from).saturating_mul(self.piece_count() as u64));
        let mut breaks = Vec::new();
        let mut cells = vec![None];
        for turn in from..=to {
            let offset = self.period() * Scalar::from(turn);
            let moved = function
                .map(|formula| formula.at(variable, &(Scalar::from(variable) - &offset)))?;
            let skipped = usize::from(turn > from);
            breaks.extend(self.knots().iter().skip(skipped).map(|knot| knot + &offset));
            cells.extend(
                moved
                    .partition
                    .values()
                    .iter()
                    .skip(1 + skipped)
                    .dropping_back(1)
                    .cloned(),
            );
        }
        let mut values = cells.into_iter();
        Ok(function.with(Partition::new(breaks, |_| values.next().flatten())))
    }
}
