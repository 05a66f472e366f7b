//! Length, area and curvature.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::{Figure, arc_length};
use crate::algebra::{Atom, Error, Function, Poly, Region, Result, Scalar, UniPoly};
use crate::effort;
use crate::expr::{Expr, Meaning, Numbers};
use crate::number::{Ball, Interval};
use crate::piecewise::Piecewise;
use crate::spline::{Outside, Segment, Spline};
use crate::univariate::{EVERYWHERE, pending_integral};

/// Up to these bits, quadrature is quicker than a search for a closed form.
const QUICK_PRECISION: u64 = 256;
const CLOSED_FORM_BUDGET: u64 = 20_000_000;

/// The length of polynomial pieces, whose digits do not wait for its formula.
struct Length {
    figure: Figure,
    range: [Scalar; 2],
    segments: Vec<Segment>,
    ball: OnceLock<Option<Ball>>,
    closed_form: OnceLock<Option<Expr>>,
}

impl Length {
    /// If a short search finds one. Where a straight curve stops, many digits would take long without it.
    fn closed_form(&self) -> Option<&Expr> {
        let find = || {
            let exact = effort::within(CLOSED_FORM_BUDGET, || self.exact(0))
                .ok()?
                .ok()?;
            let is_closed = !exact.formula().ok()?.has_proved();
            is_closed.then_some(exact)
        };
        effort::kept(&self.closed_form, find).as_ref()
    }
}

impl Numbers for Length {
    fn ball(&self, _: usize) -> Option<Ball> {
        *effort::kept(&self.ball, || {
            arc_length::enclose(&self.segments, Ball::PRECISION)
        })
    }

    fn interval(&self, _: usize, precision: u64) -> Option<Interval> {
        let closed = (precision > QUICK_PRECISION)
            .then(|| self.closed_form())
            .flatten();
        match closed {
            Some(length) => length.estimate(precision),
            None => arc_length::enclose(&self.segments, precision),
        }
    }

    fn exact(&self, _: usize) -> Result<Expr> {
        self.figure.exact_length(&self.range, &Region::default())
    }
}

fn square_root(value: Scalar) -> Result<Scalar> {
    Function::Sqrt.apply(&[value])
}

/// `(outside, inside)` with `square = outside^2 inside`.
fn split_square(square: &Scalar) -> (Scalar, Scalar) {
    let factors = square.numerator().factor().factors.into_iter();
    let outside = factors.fold(Poly::one(), |all, (factor, k)| all * factor.pow(k / 2));
    let outside = Scalar::from(outside);
    let inside = square / outside.pow(2);
    (outside, inside)
}

/// An antiderivative of `p sqrt(q)` at a point, for a positive `q = a t^2 + b t + c`. It is
/// `A sqrt(q) + k log(q' + 2 sqrt(a q))/sqrt(a)`, where `A' q + A q'/2 + k = p q`.
fn parabolic_antiderivative(p: &UniPoly, q: &UniPoly, point: &Scalar) -> Result<Scalar> {
    let [c, b, a] = [0, 1, 2].map(|power| q.coefficient(power));
    let half_slope = q.derivative().scaled(&Scalar::ratio(1, 2));
    let mut rest = p * q;
    let mut algebraic = UniPoly::default();
    while rest.degree() > 0 {
        let mut monomial = vec![Scalar::ZERO; rest.degree()];
        monomial[rest.degree() - 1] = rest.leading() / (&a * Scalar::from(rest.degree()));
        let term = UniPoly::new(monomial);
        rest = rest - term.derivative() * q - &term * &half_slope;
        algebraic = algebraic + term;
    }
    let argument = half_slope.value(point) + square_root(&a * q.value(point))?;
    // This constant factor makes the logarithm zero at the vertex.
    let scale = square_root(&a * c - b.pow(2) * Scalar::ratio(1, 4))?;
    let logarithm = Function::Log.apply(&[argument / scale])?;
    let first = algebraic.value(point) * square_root(q.value(point))?;
    Ok(first + rest.coefficient(0) * logarithm / square_root(a)?)
}

/// The integral of `|p| sqrt(q)` for a quadratic q, as parabolas and cubics with a cusp have it.
/// `None` unless everything is rational, and q has no real zero.
fn parabolic_length(p: &UniPoly, q: &UniPoly, [from, to]: [&Scalar; 2]) -> Option<Result<Scalar>> {
    let is_rational = |value: &Scalar| value.as_number().is_some();
    let mut given = p
        .coefficients()
        .iter()
        .chain(q.coefficients())
        .chain([from, to]);
    if q.degree() != 2 || !given.all(is_rational) {
        return None;
    }
    let [c, b, a] = [0, 1, 2].map(|power| q.coefficient(power));
    let discriminant = b.pow(2) - Scalar::from(4i64) * a * c;
    if !discriminant.as_number()?.is_negative() {
        return None;
    }
    let turns = p
        .roots_between(Some(from), Some(to), &Region::default())
        .ok()?;
    let inner = turns.iter().map(|turn| &turn.value);
    let breaks = std::iter::once(from).chain(inner).chain([to]).collect_vec();
    let part = |(start, end): (&&Scalar, &&Scalar)| {
        let signed = parabolic_antiderivative(p, q, end)? - parabolic_antiderivative(p, q, start)?;
        Function::Abs.apply(&[signed])
    };
    let are_rational = breaks.iter().all(|place| is_rational(place));
    are_rational.then(|| breaks.iter().tuple_windows().map(part).sum())
}

/// The length of one piece with these coordinates.
fn piece_length(
    formulas: &[Scalar],
    variable: &Atom,
    ends: [&Scalar; 2],
    region: &Region,
) -> Result<Scalar> {
    if ends[0] == ends[1] {
        return Ok(Scalar::ZERO);
    }
    let squares = formulas
        .iter()
        .map(|formula| Ok(formula.derivative(variable)?.pow(2)));
    let (outside, inside) = split_square(&squares.sum::<Result<Scalar>>()?.without_identities());
    let polys = UniPoly::of(&outside, variable).zip(UniPoly::of(&inside, variable));
    if let Some(closed) = polys.and_then(|(p, q)| parabolic_length(&p, &q, ends)) {
        return closed;
    }
    let speed = Expr::product(&[
        Expr::call(Function::Abs, vec![(&outside).into()])?,
        Expr::call(Function::Sqrt, vec![(&inside).into()])?,
    ]);
    let integral = speed.integral(variable, &ends[0].into(), &ends[1].into(), region)?;
    integral.formula().or_else(|_| integral.value_in(region))
}

/// The numerator of the curvature, squared in space, and the squared speed.
fn curvature_parts<T: Clone>(
    velocity: &[T],
    acceleration: &[T],
    [add, subtract, multiply]: [fn(&T, &T) -> T; 3],
) -> Option<[T; 2]> {
    let turn = |i: usize, j: usize| {
        let forward = multiply(&velocity[i], &acceleration[j]);
        subtract(&forward, &multiply(&velocity[j], &acceleration[i]))
    };
    let squared = |vector: &[T]| {
        vector
            .iter()
            .map(|part| multiply(part, part))
            .reduce(|a, b| add(&a, &b))
    };
    let numerator = match velocity.len() {
        2 => turn(0, 1),
        _ => squared(&[turn(0, 1), turn(1, 2), turn(2, 0)])?,
    };
    Some([numerator, squared(velocity)?])
}

impl Figure {
    fn range_or_extent(&self, range: Option<[Scalar; 2]>, region: &Region) -> Result<[Scalar; 2]> {
        let [from, to] = range.map_or_else(|| self.extent(region), Ok)?;
        if let Some(end) = [&from, &to]
            .into_iter()
            .find(|end| end.depends_on(&self.variable))
        {
            return Err(Error::invalid("the end {} depends on the variable").with([end]));
        }
        if region.compare(&from, &to)?.is_gt() {
            return Err(Error::invalid("the range from {} to {} runs backwards").with([&from, &to]));
        }
        Ok([from, to])
    }

    /// The arc length over a range of the parameter, or from end to end. A jump adds nothing.
    pub fn length(&self, range: Option<[Scalar; 2]>, region: &Region) -> Result<Expr> {
        let range = self.range_or_extent(range, region)?;
        let is_numeric = self.parameters().is_empty() && range.iter().all(Scalar::is_constant);
        let segments = is_numeric.then(|| self.segments(&range.clone().map(Some), region).ok());
        let segments = segments.flatten().unwrap_or_default();
        // They cover the range if each begins where the one before it ends.
        let ends = segments.iter().filter_map(Segment::ends).flatten();
        let ends = std::iter::once(&range[0]).chain(ends).chain([&range[1]]);
        if segments.is_empty() || !ends.tuples().all(|(end, start)| end == start) {
            return self.exact_length(&range, region);
        }
        let length = Length {
            figure: self.clone(),
            range,
            segments,
            ball: OnceLock::new(),
            closed_form: OnceLock::new(),
        };
        Ok(Expr::pending(Meaning::Number(Arc::new(length), 0), None))
    }

    fn exact_length(&self, range: &[Scalar; 2], region: &Region) -> Result<Expr> {
        let formulas = self.formulas(&range.clone().map(Some), region)?;
        let length = |(span, own): (_, &Option<Vec<Scalar>>)| {
            let ends = formulas.ends(span);
            let [from, to] = [0, 1].map(|side| ends[side].unwrap_or(&range[side]));
            let Some(own) = own else {
                return Err(
                    Error::undefined("there is no curve between the parameters {} and {}")
                        .with([from, to]),
                );
            };
            piece_length(own, &self.variable, [from, to], region)
        };
        Ok((&formulas.spans().map(length).sum::<Result<Scalar>>()?).into())
    }

    /// The integral of `x dy` round a closed plane curve: positive if that runs anticlockwise.
    pub fn area(&self, range: Option<[Scalar; 2]>, region: &Region) -> Result<Expr> {
        self.require_plane()?;
        let [from, to] = self.range_or_extent(range, region)?;
        if !self.returns([&from, &to], region)? {
            let message =
                "only a closed curve has an area, and this one is at different points at {} and {}";
            return Err(Error::invalid(message).with([&from, &to]));
        }
        let splines = self.splines();
        if !splines
            .as_ref()
            .is_some_and(|own| own.iter().all(|spline| spline.is_continuous()))
        {
            // With its ends, at which it may jump too.
            let around = [Some(&from - Scalar::ONE), Some(&to + Scalar::ONE)];
            self.require_unbroken(&self.formulas(&around, region)?, region)?;
        }
        // No assumption speaks of this symbol, so none can choose a piece.
        let variable = splines.map_or_else(|| self.variable.clone(), |_| Atom::fresh("t"));
        let x = self.coordinates[0].pending_at(&(&variable).into(), region)?;
        let dy = self.derivative(region)?.coordinates[1].pending_at(&(&variable).into(), region)?;
        let ends = [&from, &to].map(Expr::from);
        pending_integral(&Expr::product(&[x, dy]), &variable, ends.each_ref(), region)
    }

    /// As a formula in the variable. In the plane it is positive where the figure turns left.
    pub fn curvature(&self, region: &Region) -> Result<Expr> {
        let velocity = self.derivative(region)?;
        let acceleration = velocity.derivative(region)?;
        let is_large = |spline: &&Spline| spline.is_large() && spline.outside != Outside::Periodic;
        if !self.splines().is_some_and(|own| own.iter().all(is_large)) {
            return velocity.curvature_by_pieces(&acceleration, region);
        }
        let x = Expr::from(&self.variable);
        let free = Region::default();
        let operations: [fn(&Expr, &Expr) -> Expr; 3] = [|a, b| a + b, |a, b| a - b, |a, b| a * b];
        let parts = curvature_parts(
            &velocity.at(&x, &free)?,
            &acceleration.at(&x, &free)?,
            operations,
        );
        let formula = self.quotient(parts.unwrap_or([0.into(), 0.into()]))?;
        let exactly = move || velocity.curvature_by_pieces(&acceleration, &Region::default());
        Ok(Expr::pending(
            Meaning::Rewritten(Arc::new(exactly)),
            Some(formula),
        ))
    }

    fn quotient(&self, [mut numerator, square]: [Expr; 2]) -> Result<Expr> {
        if self.coordinates.len() > 2 {
            numerator = Expr::call(Function::Sqrt, vec![numerator])?;
        }
        numerator.over(&square.pow(&(&Scalar::ratio(3, 2)).into())?)
    }

    /// Of the figure whose velocity this is. Where that stands still there is no curvature.
    fn curvature_by_pieces(&self, acceleration: &Self, region: &Region) -> Result<Expr> {
        if self.repeats() {
            return Err(Error::invalid(
                "the curvature of a periodic function repeats for ever: take one period of it",
            ));
        }
        let both = Self {
            coordinates: [&self.coordinates[..], &acceleration.coordinates].concat(),
            ..self.clone()
        };
        let operations: [fn(&Scalar, &Scalar) -> Scalar; 3] =
            [|a, b| a + b, |a, b| a - b, |a, b| a * b];
        let parts = both.formulas(&EVERYWHERE, region)?.map(|own| {
            let (velocity, acceleration) = own.as_ref()?.split_at(self.coordinates.len());
            let parts = curvature_parts(velocity, acceleration, operations)?;
            Some(parts.map(|part| part.without_identities())).filter(|parts| !parts[1].is_zero())
        });
        let functions = [0, 1].map(|k| Piecewise {
            variable: self.variable.clone(),
            partition: parts.map(|own| own.as_ref().map(|own| own[k].clone())),
        });
        let runs = parts.runs(|point, span| {
            functions
                .iter()
                .all(|own| own.continues_to(point, span, region))
        });
        let formula = |own: &[Scalar; 2], _: [Option<&Scalar>; 2]| {
            self.quotient(own.each_ref().map(Expr::from))
        };
        Expr::from_runs(&(&self.variable).into(), runs, false, formula)
    }
}
