//! Enclosures of a formula at single points, and of the terms that cancel there.

use std::cmp::Ordering;

use itertools::Itertools;

use super::enclosure::{Encloser, HIGHEST_DEGREE};
use super::knots::is_offset;
use super::peak::{greatest_size, least_size};
use crate::algebra::{Atom, Error, Function};
use crate::expr::{Expr, Head};
use crate::number::{Interval, Rational};

/// Cancellation up to this factor, three digits, is not worth a change or a word.
pub const HARMLESS_GROWTH: i64 = 1000;
/// How many gaps between knots are sampled: for a note, and for a rounding.
pub const FEW_GAPS: usize = 3;
pub const MANY_GAPS: usize = 40;

/// Bits for these digits, with room for a cubic to cancel 10^12 times its step away from 0.
pub fn precision_for(digits: u32) -> u64 {
    4 * u64::from(digits) + 200
}

/// The decimal digits that hold this many bits.
pub fn digits_in(bits: i64) -> u32 {
    (bits.max(0) as f64 * std::f64::consts::LOG10_2).ceil() as u32
}

/// Points inside at most `gaps` of the gaps between the knots, or on both sides of a lone knot.
pub fn between(knots: &[Rational], gaps: usize) -> Vec<Rational> {
    let spans = match knots {
        [only] => vec![
            (only - Rational::ONE, only.clone()),
            (only.clone(), only + Rational::ONE),
        ],
        _ => knots.iter().cloned().tuple_windows().collect(),
    };
    let chosen = spans
        .iter()
        .rev()
        .step_by(spans.len().div_ceil(gaps).max(1));
    let fractions = [2, 5, 10].map(|elevenths| Rational::ratio(elevenths, 11));
    chosen
        .cartesian_product(&fractions)
        .map(|((low, high), fraction)| low + (high - low) * fraction)
        .collect()
}

/// Where a polynomial without knots may be small beside its terms, as one through data far from 0 is:
/// near the mean of its roots, near the roots of its derivative of degree 2, and across its roots.
pub fn likely_ranges(polynomial: &Expr, variable: &Atom) -> Vec<[Rational; 2]> {
    central_ranges(polynomial, &Sampler::new(polynomial, variable, 30)).unwrap_or_default()
}

/// For each sum in `expr`, points in the [`likely_ranges`] where its polynomial terms cancel.
pub fn where_sums_cancel(expr: &Expr, variable: &Atom) -> Vec<Vec<Rational>> {
    let sampler = Sampler::new(expr, variable, 30);
    let is_polynomial = |term: &&Expr| {
        Encloser::new(variable, sampler.precision)
            .polynomial(term)
            .is_ok()
    };
    let mut groups = Vec::new();
    expr.walk(&mut |node| {
        if *node.head() == Head::Sum {
            let terms = node.operands().iter().filter(is_polynomial);
            let part = Expr::sum_as_written(terms.cloned().collect());
            let ranges = likely_ranges(&part, variable);
            let points = ranges.iter().map(|range| between(range, 1));
            groups.extend(
                points.filter(|points| sampler.growth(&part, points) > HARMLESS_GROWTH.into()),
            );
        }
        !node.is_constant()
    });
    groups.sort();
    groups.dedup();
    groups
}

fn central_ranges(polynomial: &Expr, sampler: &Sampler<'_>) -> Option<Vec<[Rational; 2]>> {
    let polynomial = Encloser::new(sampler.variable, sampler.precision)
        .polynomial(polynomial)
        .ok()?;
    let [.., second, leading] = &polynomial.0[..] else {
        return None;
    };
    let degree = polynomial.0.len() as i64 - 1;
    let over_leading = |term: &Interval, factor: Rational| {
        Some(term.mul(&leading.recip()?).mul(&sampler.enclose(&factor)))
    };
    let mean = over_leading(second, Rational::ratio(-1, degree))?;
    // Any line is small near its root, so only a distant root is a sign of distant data.
    if degree == 1 && least_size(&mean) < Rational::from(HARMLESS_GROWTH) {
        return None;
    }
    let mut ranges = Vec::new();
    let mut centers = vec![mean.clone()];
    let mut step = Rational::ONE;
    // About the mean, that derivative vanishes at s^2 = -2 c[n - 2] / (n (n - 1) c[n]).
    if let [.., third, _, _] = &polynomial.about(&mean)[..] {
        let square = over_leading(third, Rational::ratio(-2, degree * (degree - 1)))?;
        let spread = absolute(&square).root(2);
        if square.sign() == Some(Ordering::Greater) && degree > 2 {
            centers.extend([mean.add(&spread), mean.add(&spread.neg())]);
            // The variance of the roots is (n - 1) s^2.
            let reach = square
                .mul(&sampler.enclose(&(2 * (degree - 1)).into()))
                .root(2)
                .high();
            ranges.push([mean.low() - &reach, mean.low() + &reach]);
        }
        if square.sign().is_some_and(Ordering::is_ne) {
            step = step.min(spread.high());
        }
    }
    let range = |center: &Interval| {
        let step = doubling_distance(&polynomial.about(center))
            .into_iter()
            .fold(step.clone(), Rational::min);
        [center.low() - &step, center.low() + &step]
    };
    ranges.extend(centers.iter().map(range));
    Some(ranges)
}

/// How far from the center of a Taylor polynomial its square term is as large as its constant.
fn doubling_distance(taylor: &[Interval]) -> Option<Rational> {
    let [constant, _, square, ..] = taylor else {
        return None;
    };
    let ratio = constant.mul(&square.recip()?);
    ratio
        .sign()?
        .is_ne()
        .then(|| absolute(&ratio).root(2).high())
}

fn absolute(range: &Interval) -> Interval {
    match range.sign() {
        Some(Ordering::Less) => range.neg(),
        Some(_) => range.clone(),
        None => range.hull(&range.neg()),
    }
}

/// A value, and what it would be if no terms cancelled.
struct Sample {
    value: Interval,
    size: Interval,
}

impl From<Interval> for Sample {
    fn from(value: Interval) -> Self {
        Self {
            size: absolute(&value),
            value,
        }
    }
}

pub struct Sampler<'a> {
    variable: &'a Atom,
    precision: u64,
    /// Whether `c*(x - knot)` is computed as `c*x - c*knot`.
    pub distributes: bool,
}

impl<'a> Sampler<'a> {
    /// For `expr` and formulas like it. Each power past a cubic's can cancel 64 more bits.
    pub fn new(expr: &Expr, variable: &'a Atom, digits: u32) -> Self {
        let mut degree = 3;
        expr.walk(&mut |node| {
            degree = degree.max(node.as_power().1.unsigned_abs().min(HIGHEST_DEGREE as u64));
            !node.is_constant()
        });
        Self {
            variable,
            precision: precision_for(digits) + 64 * (degree - 3),
            distributes: false,
        }
    }

    fn enclose(&self, value: &Rational) -> Interval {
        Interval::around(value, self.precision)
    }

    pub fn value(&self, expr: &Expr, point: &Rational) -> Option<Interval> {
        Some(self.sample(expr, &self.enclose(point))?.value)
    }

    /// How many times the largest terms exceed the largest value; 0 if no point has one.
    pub fn growth(&self, expr: &Expr, points: &[Rational]) -> Rational {
        let samples = points
            .iter()
            .filter_map(|point| self.sample(expr, &self.enclose(point)))
            .collect_vec();
        let terms = samples
            .iter()
            .map(|sample| greatest_size(&sample.size))
            .max();
        let value = samples
            .iter()
            .map(|sample| least_size(&sample.value))
            .max()
            .filter(|value| !value.is_zero());
        terms
            .zip(value)
            .map_or(Rational::ZERO, |(terms, value)| terms / value)
    }

    fn sample(&self, expr: &Expr, x: &Interval) -> Option<Sample> {
        let operands = || {
            expr.operands()
                .iter()
                .map(|operand| self.sample(operand, x))
                .collect::<Option<Vec<_>>>()
        };
        let values = || {
            Some(
                operands()?
                    .into_iter()
                    .map(|operand| operand.value)
                    .collect_vec(),
            )
        };
        let fold = |rule: fn(&Interval, &Interval) -> Interval| {
            let join = |a: Sample, b: Sample| Sample {
                value: rule(&a.value, &b.value),
                size: rule(&a.size, &b.size),
            };
            operands()?.into_iter().reduce(join)
        };
        match (expr.head(), expr.operands()) {
            _ if expr.is_constant() => Some(expr.enclosed(self.precision)?.into()),
            (Head::Atom(_), _) => Some(x.clone().into()),
            // The difference of two close floats is exact.
            (Head::Sum, _) if is_offset(expr, self.variable) => {
                Some(fold(Interval::add)?.value.into())
            }
            (Head::Sum, _) => fold(Interval::add),
            (Head::Product, [factor, sum])
                if self.distributes && factor.is_constant() && *sum.head() == Head::Sum =>
            {
                let terms = sum
                    .operands()
                    .iter()
                    .map(|term| Expr::raw(Head::Product, vec![factor.clone(), term.clone()]));
                self.sample(&Expr::raw(Head::Sum, terms.collect()), x)
            }
            (Head::Product, _) => fold(Interval::mul),
            (Head::Power, [base, exponent]) => match exponent.as_integer() {
                Some(whole) => whole_power(self.sample(base, x)?, whole),
                None => Some(Function::Power.enclose(&values()?)?.into()),
            },
            (Head::Piecewise, _) => self.sample(self.branch(expr, x)?, x),
            (Head::Call(Function::Abs), [inner]) => {
                let inner = self.sample(inner, x)?;
                Some(Sample {
                    value: absolute(&inner.value),
                    ..inner
                })
            }
            (Head::Call(function), _) => self.call(*function, values()?).map(Sample::from),
            _ => None,
        }
    }

    fn call(&self, function: Function, arguments: Vec<Interval>) -> Option<Interval> {
        let first = &arguments[0];
        match function {
            Function::Sign => Some(self.enclose(&(first.sign()? as i64).into())),
            Function::Floor => {
                let level = first.low().floor();
                (level == first.high().floor()).then(|| Interval::integer(&level, self.precision))
            }
            Function::Max => arguments.into_iter().max_by_key(Interval::high),
            Function::Min => arguments.into_iter().min_by_key(Interval::low),
            Function::Sqrt if first.sign()?.is_lt() => None,
            _ => function.enclose(&arguments),
        }
    }

    fn branch<'e>(&self, piecewise: &'e Expr, x: &Interval) -> Option<&'e Expr> {
        let order = |left: &Expr, right: &Expr| {
            self.sample(left, x)?
                .value
                .compare(&self.sample(right, x)?.value)
        };
        let (branches, otherwise) = piecewise.branches();
        for (condition, value) in branches {
            let truth = condition.truth_by(&mut |left, signs, right| {
                let order = order(left, right)
                    .ok_or_else(|| Error::unsupported("the point is too near a knot"))?;
                Ok(signs.contains(order))
            });
            if truth.ok()? {
                return Some(value);
            }
        }
        otherwise
    }
}

fn whole_power(base: Sample, exponent: i64) -> Option<Sample> {
    let times = exponent.unsigned_abs().try_into().ok()?;
    let power = Sample {
        value: base.value.pow(times),
        size: base.size.pow(times),
    };
    if exponent < 0 {
        Some(power.value.recip()?.into())
    } else {
        Some(power)
    }
}
