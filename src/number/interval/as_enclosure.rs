//! An interval as an [`Enclosure`].

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Float;

use crate::number::{Ball, Enclosure, Interval, Rational};

/// Below 2 to this power, which is half the least float, a number rounds to zero.
const UNDERFLOW: i64 = -1075;

impl Enclosure for Interval {
    fn float(value: f64, precision: u64) -> Self {
        let (mantissa, exponent, sign) = value.integer_decode();
        let whole = BigInt::from(mantissa) * sign;
        let exponent = if mantissa == 0 { 0 } else { exponent.into() };
        Self::new(whole.clone(), whole, exponent, precision)
    }

    fn rational(value: &Rational, precision: u64) -> Self {
        Self::around(value, precision)
    }

    fn difference(left: &Rational, right: &Rational, precision: u64) -> Self {
        Self::around(&(left - right), precision)
    }

    fn of_interval(interval: Interval) -> Self {
        interval
    }

    fn to_interval(&self) -> Option<Interval> {
        Some(self.clone())
    }

    fn to_ball(&self) -> Ball {
        Ball::of_interval(self.clone())
    }

    fn plus(&self, other: &Self) -> Self {
        self.add(other)
    }

    fn times(&self, other: &Self) -> Self {
        self.mul(other)
    }

    fn negated(&self) -> Self {
        self.neg()
    }

    fn inverse(&self) -> Option<Self> {
        self.recip()
    }

    fn joined(&self, other: &Self) -> Self {
        self.hull(other)
    }

    fn middle(&self) -> Self {
        let middle: BigInt = (&self.low + &self.high) >> 1;
        Self {
            low: middle.clone(),
            high: middle,
            ..*self
        }
    }

    fn known_sign(&self) -> Option<Ordering> {
        self.sign()
    }

    fn precision(&self) -> u64 {
        self.precision
    }

    fn root(&self, degree: u32) -> Self {
        Self::root(self, degree)
    }

    fn bound(&self) -> Self {
        Self::size(self)
    }

    fn sin_and_cos(&self) -> Option<[Self; 2]> {
        let clipped = |wave: Self| match wave.is_below(0) {
            true => wave,
            false => wave.meet(&wave.whole(1).either_sign()),
        };
        Some([self.sin()?, self.cos()?].map(clipped))
    }

    fn exponential(&self) -> Option<Self> {
        self.bounded_exp()
    }

    fn logarithm(&self) -> Option<Self> {
        self.log()
    }

    fn whole(&self, value: i64) -> Self {
        Self::whole(self, value)
    }

    fn over_whole(&self, divisor: usize) -> Self {
        Self::over_whole(self, divisor)
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone, precision: u64) -> Self {
        Self::dot(pairs, precision)
    }

    fn scale(&self) -> i64 {
        if self.sign() == Some(Ordering::Equal) {
            i64::MIN / 2
        } else {
            self.magnitude()
        }
    }

    fn guess(&self, scale: i64) -> f64 {
        Self {
            exponent: self.exponent - scale,
            ..self.middle()
        }
        .to_ball()
        .guess(0)
    }

    fn nearest_float(&self) -> Option<f64> {
        if self.magnitude() <= UNDERFLOW {
            return Some(0.0);
        }
        let [low, high] = [self.low(), self.high()].map(|end| end.nearest_float());
        (low == high).then_some(low)
    }
}
