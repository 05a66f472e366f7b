//! Where a spline's exact pieces come from. A large spline works out only those that are asked for.

use std::panic::RefUnwindSafe;
use std::sync::OnceLock;

use itertools::Itertools;

use super::build::fit::Fitted;
use super::build::transfer::Solved;
use super::enclose::{Collocation, EnclosedPiece, Moments};
use super::ends::{Equation, System};
use super::{Data, EndCondition, Ends, Problem, Scheme};
use crate::algebra::{Region, Result, Scalar, UniPoly};
use crate::effort::{self, Stop};
use crate::number::{Ball, Interval};
use crate::piecewise::{Cell, Piece, locate};

/// A local scheme's slope depends on no point that is further away than this.
const REACH: usize = 3;

pub enum Source {
    /// All pieces were given.
    Stored,
    Interpolating(Box<Interpolant>),
    /// Hermite's spline, with the slopes in the data or by a scheme.
    Local(Data, Option<Scheme>),
    Fitted(Box<Fitted>),
    Derived(Derived),
}

/// The pieces of a function that is made from other splines, each when it is asked for.
pub trait OnDemand: Send + Sync + RefUnwindSafe {
    /// In powers of `x - left knot`.
    fn exact(&self, index: usize) -> UniPoly;
    fn ball(&self, index: usize) -> Option<EnclosedPiece<Ball>>;
    fn interval(&self, index: usize, precision: u64) -> Option<EnclosedPiece<Interval>>;
    /// How many derivatives are sure to be continuous at a knot.
    fn continuity_at(&self, knot: usize) -> Option<usize>;
    /// See [`Source::prepare_exact`].
    fn prepare_exact(&self);

    /// The value at a point, if that is known without any work.
    fn stated_at(&self, _point: &Scalar) -> Option<Scalar> {
        None
    }
}

pub struct Derived {
    pub pieces: Box<dyn OnDemand>,
    pub knots: Vec<Scalar>,
    /// The least at any inner knot.
    pub continuity: Option<usize>,
}

impl Derived {
    fn piece(&self, index: usize) -> Piece {
        let origin = self.knots[index].clone();
        Piece::new(origin, self.pieces.exact(index), Scalar::ONE)
    }
}

pub struct Interpolant {
    pub problem: Problem,
    /// For a cubic whose decimals can do without the exact solve.
    pub moments: Option<Moments>,
    /// The same for any other degree or ends.
    pub collocation: Option<Collocation>,
    system: System,
    solved: OnceLock<Solved>,
    /// The one polynomial that the data lie on, if they do and it meets the end conditions.
    polynomial: OnceLock<Option<UniPoly>>,
}

/// For work that was put off because it cannot fail, unless a constant cannot be told from zero.
fn surely<T>(outcome: Result<T>) -> T {
    outcome.unwrap_or_else(|_| effort::stop(Stop::Unsettled))
}

impl Interpolant {
    /// Solves at once unless the spline `is_large` and is sure to exist.
    pub fn new(
        problem: Problem,
        system: System,
        own_knots: Option<&[Scalar]>,
        is_large: bool,
        region: &Region,
    ) -> Result<Self> {
        let is_cubic = is_large && problem.degree == 3;
        let moments = is_cubic
            .then(|| Moments::new(&problem.ends, problem.data.xs.len() - 1))
            .flatten();
        let is_local = moments.is_some() || is_large && problem.degree == 1;
        let knots = own_knots.unwrap_or(&problem.data.xs);
        let collocation = (is_large && !is_local)
            .then(|| Collocation::new(&problem, &system, knots))
            .flatten();
        let solved = match is_local || collocation.is_some() {
            true => OnceLock::new(),
            false => Solved::new(problem.clone(), system.clone(), region)?.into(),
        };
        Ok(Self {
            problem,
            moments,
            collocation,
            system,
            solved,
            polynomial: OnceLock::new(),
        })
    }

    fn solved(&self) -> &Solved {
        effort::kept(&self.solved, || {
            surely(Solved::new(
                self.problem.clone(),
                self.system.clone(),
                &Region::default(),
            ))
        })
    }

    /// Data on one polynomial need no solve, however many there are.
    pub fn polynomial(&self) -> Option<&UniPoly> {
        let Problem { data, degree, .. } = &self.problem;
        let find = || {
            let first = data.part(0..data.xs.len().min(degree + 1));
            let mut values = first.xs.iter().chain(first.ys());
            let is_rational = values.all(|value| value.as_number().is_some());
            let poly = is_rational.then(|| first.lagrange())?;
            let derivative = |order: usize, site: usize| {
                let derivative = (0..order).fold(poly.clone(), |poly, _| poly.derivative());
                derivative.value(&data.xs[site])
            };
            let meets = |equation: &Equation| match equation {
                Equation::NoKnot(_) => true,
                Equation::Derivative { site, order, value } => derivative(*order, *site) == *value,
                Equation::Periodic(order) => {
                    derivative(*order, 0) == derivative(*order, data.xs.len() - 1)
                }
            };
            let lies_on = |(x, y): (&Scalar, &Scalar)| poly.value(x) == *y;
            let is_spline = self.system.equations.iter().all(meets)
                && data.xs.iter().zip(data.ys()).all(lies_on);
            is_spline.then_some(poly)
        };
        let is_unique = self.moments.is_some() || self.collocation.is_some();
        is_unique.then(|| self.polynomial.get_or_init(find).as_ref())?
    }

    /// Whether a cubic's data and ends mirror about a knot. It is unique, so it then does too.
    fn is_even_about(&self, knot: usize) -> bool {
        let Problem { data, ends, .. } = &self.problem;
        if self.moments.is_none() || 2 * knot + 1 != data.xs.len() {
            return false;
        }
        let are_mirrored = match ends {
            Ends::Periodic => true,
            Ends::Separate([left, right]) => match (&left[..], &right[..]) {
                ([EndCondition::Derivative(order, value)], [other]) if order % 2 == 1 => {
                    *other == EndCondition::Derivative(*order, -value)
                }
                _ => left == right,
            },
        };
        let x = |index: usize| data.xs[index].as_number();
        let is_pair = |offset: usize| {
            let before = x(knot)? - x(knot - offset)?;
            let after = x(knot + offset)? - x(knot)?;
            Some(before == after && data.ys()[knot - offset] == data.ys()[knot + offset])
        };
        are_mirrored && (1..=knot).all(|offset| is_pair(offset) == Some(true))
    }

    /// A piece that needs only its neighbourhood.
    fn local_piece(&self, index: usize) -> Option<Piece> {
        let data = &self.problem.data;
        let poly = match self.problem.degree {
            1 if self.solved.get().is_none() => UniPoly::new(
                [
                    vec![data.ys()[index].clone()],
                    data.part(index..index + 2).chords(),
                ]
                .concat(),
            ),
            _ => self.polynomial()?.shifted(&data.xs[index]),
        };
        Some(Piece::new(data.xs[index].clone(), poly, Scalar::ONE))
    }
}

impl Source {
    pub fn problem(&self) -> Option<&Problem> {
        match self {
            Self::Interpolating(interpolant) => Some(&interpolant.problem),
            _ => None,
        }
    }

    pub fn data(&self) -> Option<&Data> {
        match self {
            Self::Local(data, _) => Some(data),
            _ => Some(&self.problem()?.data),
        }
    }

    /// One piece. `None` if all of them should be worked out, since `wants_many` and they fit.
    pub fn piece(&self, index: usize, wants_many: bool) -> Option<Piece> {
        match self {
            Self::Stored => None,
            Self::Derived(derived) => Some(derived.piece(index)),
            Self::Fitted(fitted) => (!wants_many).then(|| fitted.piece(index)),
            Self::Interpolating(interpolant) => interpolant.local_piece(index).or_else(|| {
                let solved = interpolant.solved();
                (!wants_many || !solved.fits_in_memory()).then(|| solved.piece(index))
            }),
            Self::Local(data, scheme) => {
                let start = index.saturating_sub(REACH);
                let near = data.part(start..data.xs.len().min(index + 2 + REACH));
                Some(
                    surely(near.with_slopes(*scheme, &Region::default()))
                        .hermite_piece(index - start),
                )
            }
        }
    }

    pub fn all_pieces(&self, count: usize) -> Vec<Piece> {
        match self {
            Self::Stored => Vec::new(),
            Self::Derived(derived) => (0..count).map(|index| derived.piece(index)).collect(),
            Self::Fitted(fitted) => (0..count).map(|index| fitted.piece(index)).collect(),
            Self::Interpolating(interpolant) => {
                let local = (0..count)
                    .map(|index| interpolant.local_piece(index))
                    .collect::<Option<_>>();
                local.unwrap_or_else(|| interpolant.solved().all_pieces())
            }
            Self::Local(data, scheme) => {
                let data = surely(data.clone().with_slopes(*scheme, &Region::default()));
                (0..count)
                    .map(|index| data.hermite_piece(index))
                    .collect_vec()
            }
        }
    }

    /// Does what several threads would otherwise each begin, before they ask for exact pieces.
    pub fn prepare_exact(&self) {
        match self {
            Self::Interpolating(interpolant) if interpolant.local_piece(0).is_none() => {
                interpolant.solved();
            }
            Self::Derived(derived) => derived.pieces.prepare_exact(),
            _ => {}
        }
    }

    /// The same for enclosures.
    pub fn prepare_enclosures(&self) {
        if let Self::Interpolating(interpolant) = self
            && let Some(moments) = &interpolant.moments
        {
            moments.bound(&interpolant.problem.data);
        }
    }

    /// How many derivatives are sure to be continuous.
    pub fn continuity(&self) -> Option<usize> {
        match self {
            Self::Stored => None,
            Self::Fitted(fitted) => fitted.continuity,
            Self::Derived(derived) => derived.continuity,
            Self::Interpolating(interpolant) => Some(interpolant.problem.degree - 1),
            Self::Local(data, scheme) => Some(data.columns.len() - usize::from(scheme.is_none())),
        }
    }

    /// The same at one knot.
    pub fn continuity_at(&self, knot: usize) -> Option<usize> {
        match self {
            Self::Derived(derived) => derived.pieces.continuity_at(knot),
            Self::Interpolating(own)
                if knot > 0 && !own.system.has_knots_between && !own.system.has_knot(knot) =>
            {
                Some(usize::MAX)
            }
            _ => self.continuity(),
        }
    }

    /// The value at a point that need not be a knot, where the data or a definition state it.
    pub fn stated_at(&self, point: &Scalar) -> Option<Scalar> {
        match self {
            Self::Derived(derived) => derived.pieces.stated_at(point),
            Self::Interpolating(own) if own.system.has_knots_between => {
                let data = &own.problem.data;
                match locate(&data.xs, point, &Region::default()).ok()? {
                    Cell::Point(site) => Some(data.ys()[site].clone()),
                    Cell::Span(_) => None,
                }
            }
            _ => None,
        }
    }

    /// The derivative of this order at a knot, where the data, their symmetry or an end condition
    /// state it.
    pub fn stated(&self, knot: usize, order: usize) -> Option<Scalar> {
        let (data, equations) = match self {
            Self::Stored | Self::Derived(_) => return None,
            Self::Fitted(fitted) => return fitted.stated(knot, order),
            Self::Interpolating(own) if own.system.has_knots_between => return None,
            Self::Interpolating(own) if order == 1 && own.is_even_about(knot) => {
                return Some(Scalar::ZERO);
            }
            Self::Interpolating(own) => (&own.problem.data, &own.system.equations[..]),
            Self::Local(data, _) => (data, &[][..]),
        };
        if let Some(column) = data.columns.get(order) {
            return Some(column[knot].clone());
        }
        equations.iter().find_map(|equation| match equation {
            Equation::Derivative {
                site,
                order: own,
                value,
            } if (*site, *own) == (knot, order) => Some(value.clone()),
            _ => None,
        })
    }
}
