//! Enclosures of constant trees, at rising precision.

use std::cmp::Ordering;

use super::pending::{Meaning, Numbers};
use super::{Expr, Head};
use crate::algebra::{Function, Result, Scalar};
use crate::number::decimal::Decimal;
use crate::number::{Ball, Enclosure, Interval, Rational};
use crate::spline::{Spline, Tier};

/// The bits that are tried after a ball, beyond those that the answer needs. What is still open
/// then is almost surely a tie, which only the exact value settles.
pub const SPARE_BITS: [u64; 2] = [192, 960];

/// An enclosure that pending nodes can give.
pub trait Estimate: Tier {
    fn number(numbers: &dyn Numbers, index: usize, precision: u64) -> Option<Self>;

    fn value(spline: &Spline, point: &Scalar, precision: u64) -> Option<Self> {
        spline.enclosed_value(point, precision)
    }
}

impl Estimate for Ball {
    fn number(numbers: &dyn Numbers, index: usize, _: u64) -> Option<Self> {
        numbers.ball(index)
    }
}

impl Estimate for Interval {
    fn number(numbers: &dyn Numbers, index: usize, precision: u64) -> Option<Self> {
        numbers.interval(index, precision)
    }

    fn value(spline: &Spline, point: &Scalar, precision: u64) -> Option<Self> {
        spline
            .value_beside_chord(point, precision)
            .or_else(|| spline.enclosed_value(point, precision))
    }
}

/// `None` unless the arguments are sure to lie in the function's domain.
fn call<E: Enclosure>(function: Function, arguments: Vec<E>) -> Option<E> {
    let goal = if function == Function::Max {
        Ordering::Greater
    } else {
        Ordering::Less
    };
    match function {
        Function::Abs => Some(arguments[0].size()),
        Function::Min | Function::Max => arguments
            .into_iter()
            .reduce(|best, next| best.extreme(&next, goal)),
        Function::Sqrt if arguments[0].known_sign() != Some(Ordering::Greater) => None,
        _ => {
            let ranges: Vec<_> = arguments
                .iter()
                .map(E::to_interval)
                .collect::<Option<_>>()?;
            function.enclose(&ranges).map(E::of_interval)
        }
    }
}

impl Expr {
    /// Of a constant. `None` if it may be undefined, or this precision is too low.
    pub fn estimate<E: Estimate>(&self, precision: u64) -> Option<E> {
        let mut operands = self
            .operands()
            .iter()
            .map(|operand| operand.estimate::<E>(precision));
        match self.head() {
            Head::Number(number) => Some(E::rational(number, precision)),
            _ if !self.is_pending() => self.enclosed(precision).map(E::of_interval),
            Head::Sum => operands.reduce(|sum, term| Some(sum?.plus(&term?)))?,
            Head::Product => operands.reduce(|product, factor| Some(product?.times(&factor?)))?,
            Head::Power
                if let Some(exponent) =
                    self.operands()[1].as_integer().filter(|whole| *whole != 0) =>
            {
                let power = operands.next()??.power(exponent.unsigned_abs());
                if exponent < 0 {
                    power.inverse()
                } else {
                    Some(power)
                }
            }
            Head::Power => call(Function::Power, operands.collect::<Option<_>>()?),
            Head::Call(function) => call(*function, operands.collect::<Option<_>>()?),
            Head::Pending(pending) => match (pending.meaning(), self.operands()) {
                (Meaning::Number(numbers, index), _) => E::number(&**numbers, *index, precision),
                (Meaning::Spline(spline, _), [point]) if !point.is_pending() => {
                    E::value(spline, &point.formula().ok()?, precision)
                }
                (Meaning::Spline(spline, _), _) => {
                    spline.enclosed_value_near(&operands.next()??, precision)
                }
                (Meaning::Rewritten(_), _) => operands.next()?,
                (Meaning::Deferred(_), _) => None,
            },
            _ => None,
        }
    }

    /// An interval that holds a constant.
    pub fn enclosed(&self, precision: u64) -> Option<Interval> {
        if self.is_pending() {
            return self
                .estimate(precision)
                .or_else(|| self.exact().ok()?.enclosed(precision));
        }
        self.enclose(precision)
            .or_else(|| self.formula().ok()?.enclose(precision))
    }

    /// The rounding of a constant, if interval arithmetic on the tree as it stands settles it. That
    /// spares finding the defining polynomials of nested radicals.
    pub(super) fn quick_decimal(&self, digits: u32) -> Option<Decimal> {
        let precisions = [1, 4, 16, 64]
            .into_iter()
            .filter(|_| self.cache().get().is_none() && !self.operands().is_empty());
        precisions
            .filter_map(|factor| self.enclose(factor * 64 + 4 * u64::from(digits)))
            .find_map(|range| Decimal::round_inside(&range, digits))
    }

    fn enclose(&self, precision: u64) -> Option<Interval> {
        if self.operands().is_empty() {
            return self.formula().ok()?.enclose(precision);
        }
        let operands: Vec<_> = self
            .operands()
            .iter()
            .map(|operand| operand.enclose(precision))
            .collect::<Option<_>>()?;
        match (self.head(), self.as_power().1) {
            (Head::Sum, _) => operands.into_iter().reduce(|sum, term| sum.add(&term)),
            (Head::Product, _) => operands
                .into_iter()
                .reduce(|product, factor| product.mul(&factor)),
            (Head::Power, exponent @ 2..) => Some(operands[0].pow(exponent.try_into().ok()?)),
            (Head::Call(function), _) => function.enclose(&operands),
            _ => None,
        }
    }

    fn intervals(&self, needed_bits: u64) -> impl Iterator<Item = Interval> {
        SPARE_BITS
            .into_iter()
            .filter_map(move |spare| self.estimate::<Interval>(needed_bits + spare))
    }

    /// The first answer that `answer` gives as the enclosure of a constant narrows.
    pub fn settle<T>(&self, answer: impl Fn(&Interval) -> Option<T>) -> Option<T> {
        let ball = self
            .estimate::<Ball>(Ball::PRECISION)
            .and_then(|ball| ball.to_interval());
        ball.and_then(|range| answer(&range))
            .or_else(|| self.intervals(64).find_map(|range| answer(&range)))
    }

    /// Of a constant, from enclosures if they can tell.
    pub fn sign(&self) -> Result<Ordering> {
        if self.is_pending() {
            let by_ball = self
                .estimate::<Ball>(Ball::PRECISION)
                .and_then(|ball| ball.known_sign());
            if let Some(sign) =
                by_ball.or_else(|| self.intervals(64).find_map(|range| range.sign()))
            {
                return Ok(sign);
            }
        }
        self.formula()?.sign()
    }

    /// `None` if it takes the exact value: that may be the decimal itself, or a tie.
    pub(super) fn pending_decimal(&self, digits: u32) -> Option<Decimal> {
        let by_range = |range: Interval| match range.sign()? {
            Ordering::Equal => Some(Decimal::round(&Rational::ZERO, digits)),
            _ => Decimal::round_inside(&range, digits),
        };
        let bits = u64::from(digits) * 10 / 3;
        let ball = (bits < Ball::PRECISION * 3 / 4)
            .then(|| self.estimate::<Ball>(Ball::PRECISION))
            .flatten();
        let by_ball =
            ball.and_then(|ball| ball.round(digits).or_else(|| by_range(ball.to_interval()?)));
        let mut narrowest = None;
        let mut ranges = self.intervals(bits.next_multiple_of(64));
        by_ball
            .or_else(|| ranges.find_map(|range| by_range(narrowest.insert(range).clone())))
            .or_else(|| self.decimal_beside_tie(&narrowest?, digits))
    }

    /// For a narrow range that holds a decimal, or a place halfway between two. On each side of
    /// that, all members round alike.
    fn decimal_beside_tie(&self, range: &Interval, digits: u32) -> Option<Decimal> {
        let Some(Meaning::Number(numbers, index)) = self.meaning() else {
            return None;
        };
        let [low, high] = [range.low(), range.high()];
        let tie = Decimal::round_between(&low, &high, digits + 1)?.value();
        match (low < tie && tie < high).then(|| numbers.compare(*index, &tie))?? {
            Ordering::Less => Some(Decimal::round(&low, digits)),
            Ordering::Equal => Some(Decimal::round(&tie, digits)),
            Ordering::Greater => Some(Decimal::round(&high, digits)),
        }
    }

    /// What [`settled`](Self::settled) does for a constant that is pending: it stays so if it is sure
    /// to have a value.
    pub(super) fn settled_pending(self) -> Result<Self> {
        let settled = match (self.head(), self.operands()) {
            (Head::Sum | Head::Product | Head::Pending(_), _) => return Ok(self),
            (Head::Call(Function::Abs | Function::Min | Function::Max), _) => return Ok(self),
            (Head::Call(Function::Sign), [inner]) => Some(Self::from(inner.sign()? as i64)),
            (Head::Call(Function::Floor), [inner]) => inner.settle(|range| {
                let floor = range.low().floor();
                (floor == range.high().floor()).then(|| Rational::from(floor).into())
            }),
            _ => self.settle(|_| Some(self.clone())),
        };
        settled.map_or_else(|| self.exact(), Ok)
    }
}
