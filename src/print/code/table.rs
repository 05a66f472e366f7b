//! A piecewise polynomial in floats.

use std::ops::Bound::{Excluded, Included, Unbounded};

use itertools::Itertools;

use crate::algebra::{Error, Region, Result, Scalar};
use crate::effort;
use crate::expr::Expr;
use crate::number::{Ball, Enclosure, Interval};
use crate::piecewise::Pieces;
use crate::spline::{Outside, Spline};
use crate::univariate::Univariate;

/// A float x belongs to the last piece whose knot is below it, or else to the first.
pub struct Table {
    pub knots: Vec<f64>,
    /// For each piece, a float at or near its knot.
    pub origins: Vec<f64>,
    /// For each piece, by ascending power of `x - origin`; all are equally long. They are about
    /// that very float, so that the rounding of a knot costs nothing.
    pub rows: Vec<Vec<f64>>,
    /// The least and the greatest x that has a value.
    pub domain: [Option<f64>; 2],
    /// The period with which the domain repeats, if it does.
    pub period: Option<f64>,
}

/// A piece with exact coefficients, by ascending power of `x - origin`.
struct Exact {
    knot: f64,
    origin: Scalar,
    coefficients: Vec<Expr>,
}

/// The float that is nearest to a constant.
pub fn nearest(value: &Expr) -> Result<f64> {
    let by_enclosures = || {
        let ball = value.estimate::<Ball>(Ball::PRECISION);
        let by_ball = ball.and_then(|ball| ball.nearest_float());
        by_ball.or_else(|| value.settle(Interval::nearest_float))
    };
    let float = match value.is_pending().then(by_enclosures).flatten() {
        Some(float) => float,
        None => value.formula()?.nearest_float()?,
    };
    match float.is_finite() {
        true => Ok(float),
        false => Err(Error::invalid(
            "a number here is too large for a float, which ends at 1.8e308",
        )),
    }
}

fn float(value: &Scalar) -> Result<f64> {
    nearest(&value.into())
}

impl Exact {
    fn rounded(&self, origin: f64, count: usize) -> Result<Vec<f64>> {
        let shift = Scalar::from(Interval::float(origin, 64).low()) - &self.origin;
        let coefficient =
            |k: usize| nearest(&Expr::shifted_coefficient(&self.coefficients, &shift, k));
        (0..count).map(coefficient).collect()
    }
}

type Parts = (Vec<Exact>, [Option<f64>; 2]);

/// Of a large continuous spline, without its exact solve.
fn enclosed_pieces(spline: &Spline, region: &Region) -> Result<Parts> {
    let piece = |(origin, coefficients): (&Scalar, Vec<Expr>)| -> Result<Exact> {
        Ok(Exact {
            knot: float(origin)?,
            origin: origin.clone(),
            coefficients,
        })
    };
    let rows = Univariate::Spline(spline.bounded()).coefficients(region)?;
    let mut pieces: Vec<_> = spline.knots().iter().zip(rows).map(piece).try_collect()?;
    if let Some(tail) = spline.tail() {
        let beyond = |end: &Scalar| {
            let value =
                |own: &Spline| Univariate::Spline(own.clone()).pending_at(&end.into(), region);
            piece((end, tail.iter().map(value).try_collect()?))
        };
        pieces.insert(0, beyond(spline.first())?);
        pieces.push(beyond(spline.last())?);
    }
    let is_bounded = matches!(spline.outside, Outside::Undefined | Outside::Periodic);
    let ends = [float(spline.first())?, float(spline.last())?];
    Ok((pieces, ends.map(|end| is_bounded.then_some(end))))
}

/// A piece that owns its left end begins one float earlier. A lone point without a value, such as
/// a kink in a derivative, gets that of the piece to its left.
fn exact_pieces(function: &Pieces, region: &Region) -> Result<Parts> {
    let mut runs = function.runs(region);
    runs.retain(|run| run.value.is_some());
    let mut pieces: Vec<Exact> = Vec::new();
    let mut reached = None;
    for run in &runs {
        let Some(piece) = run.value else { continue };
        let [start, end] = run.ends();
        if let (Some(reached), Some(start)) = (reached, start)
            && reached != start
        {
            let message = "code needs a domain without gaps, and this has one from {} to {}";
            return Err(Error::invalid(message).with([reached, start]));
        }
        let origin = start.or(end).unwrap_or(&Scalar::ZERO);
        let is_early = matches!(run.low, Included(_)) && !pieces.is_empty();
        let knot = float(origin)?;
        pieces.push(Exact {
            knot: if is_early { knot.next_down() } else { knot },
            origin: origin.clone(),
            coefficients: piece
                .about(origin)
                .coefficients()
                .iter()
                .map(Expr::from)
                .collect(),
        });
        reached = end;
    }
    let (Some(first), Some(last)) = (runs.first(), runs.last()) else {
        return Err(Error::undefined("the function is defined nowhere"));
    };
    let limit = |bound, inward: fn(f64) -> f64| match bound {
        Included(end) => float(end).map(Some),
        Excluded(end) => float(end).map(inward).map(Some),
        Unbounded => Ok(None),
    };
    Ok((
        pieces,
        [
            limit(first.low, f64::next_up)?,
            limit(last.high, f64::next_down)?,
        ],
    ))
}

/// Of each piece. One that goes on for ever has that of the widest.
fn widths(knots: &[f64], end: Option<f64>) -> Vec<f64> {
    let ends = knots.iter().chain(&end);
    let mut widths = ends.tuple_windows().map(|(a, b)| b - a).collect_vec();
    let widest = widths.iter().copied().fold(0.0, f64::max);
    widths.resize(knots.len(), 0.0);
    widths
        .iter()
        .map(|own| if *own > 0.0 { *own } else { widest })
        .collect()
}

impl Table {
    /// `origin` chooses that of a piece from its knot and its width.
    pub fn new(
        function: &Univariate,
        origin: fn(f64, f64) -> f64,
        region: &Region,
    ) -> Result<Self> {
        if let Some(symbol) = function.parameters().first() {
            return Err(
                Error::invalid("code needs numbers, and {} has no value").with([&symbol.into()])
            );
        }
        let period = function.period();
        let (pieces, domain) = match (function, &period) {
            (Univariate::Spline(spline), _) if spline.is_large() && spline.is_continuous() => {
                enclosed_pieces(spline, region)?
            }
            (Univariate::Spline(spline), _) => exact_pieces(&spline.pieces(region)?, region)?,
            (_, None) => exact_pieces(&Pieces::of(&function.exact()?.function(region)?)?, region)?,
            (_, Some((start, period))) => {
                let window = [Some(start.clone()), Some(start + period)];
                let once = function
                    .function_on(&window, region)?
                    .restricted(&window, region)?;
                exact_pieces(&Pieces::of(&once)?, region)?
            }
        };
        let count = pieces
            .iter()
            .map(|piece| piece.coefficients.len())
            .fold(1, usize::max);
        let knots = pieces.iter().map(|piece| piece.knot).collect_vec();
        let origins = knots
            .iter()
            .zip(widths(&knots, domain[1]))
            .map(|(knot, width)| origin(*knot, width))
            .collect_vec();
        let placed = pieces.iter().zip(&origins).collect_vec();
        let rows = effort::map(&placed, placed.len() > 100, |(piece, origin)| {
            piece.rounded(**origin, count)
        });
        let table = Self {
            knots,
            origins,
            rows: rows.into_iter().try_collect()?,
            domain,
            period: period.map(|(_, period)| float(&period)).transpose()?,
        };
        table.require_faithful(&pieces)?;
        Ok(table)
    }

    /// Refuses what floats are too coarse for.
    fn require_faithful(&self, pieces: &[Exact]) -> Result<()> {
        for (left, right) in pieces.iter().tuple_windows() {
            if left.knot >= right.knot && left.origin != right.origin {
                let message =
                    "floats cannot tell the knots {} and {} apart: count x from a nearer origin";
                return Err(Error::invalid(message).with([&left.origin, &right.origin]));
            }
        }
        // A coefficient that underflows is off by up to the least float, times its power of the width.
        let widest = widths(&self.knots, self.domain[1])
            .into_iter()
            .fold(1.0, f64::max);
        let lost = f64::MIN_POSITIVE * widest.powi(self.degree() as i32);
        let largest = self
            .rows
            .iter()
            .flatten()
            .fold(0.0, |most, term| term.abs().max(most));
        let mut exact = pieces.iter().flat_map(|piece| &piece.coefficients);
        if lost > largest && !exact.all(|term| term.sign().is_ok_and(|sign| sign.is_eq())) {
            return Err(Error::invalid(
                "the coefficients are too small for floats: choose other units",
            ));
        }
        Ok(())
    }

    pub fn degree(&self) -> usize {
        self.rows[0].len() - 1
    }
}
