//! The quick enclosure, in machine floats: a midpoint of about 106 bits, and a proven radius.
//!
//! Each operation adds to the radius a bound on its own rounding errors, taken from the floats
//! that it rounded. Overflow gives an infinity or NaN, about which nothing is ever known.

mod elementary;
mod shortest;

use std::cmp::Ordering;
use std::sync::LazyLock;

use num_traits::ToPrimitive;

use super::decimal::Decimal;
use super::{Enclosure, Interval, Rational};

/// A rounded result is within this share of itself from the exact one, unless it underflows.
const UNIT: f64 = f64::EPSILON / 2.0;
/// Covers the roundings in the few operations that give a radius.
const SLACK: f64 = 1.0 + 32.0 * UNIT;
/// Covers whatever underflows in one product.
const TINY: f64 = 1e-290;
/// The powers of ten that rounding can scale by.
const LARGEST_TEN: usize = 250;
/// Whole numbers of this many digits fit an `i64`.
const MOST_DIGITS: u32 = 18;

/// The reals within `radius` of `high + low`, where `low` is below the last bit of `high`.
#[derive(Debug, Clone, Copy)]
pub struct Ball {
    high: f64,
    low: f64,
    radius: f64,
}

/// Knuth: the rounded sum and its exact error.
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// Veltkamp: two halves of 26 bits.
#[inline]
fn split(a: f64) -> (f64, f64) {
    let scaled = 134_217_729.0 * a;
    let high = scaled - (scaled - a);
    (high, a - high)
}

/// Dekker: the rounded product and its exact error.
#[inline]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    let (a_high, a_low) = split(a);
    let (b_high, b_low) = split(b);
    (
        product,
        ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low,
    )
}

/// For an exponent within the range of normal floats.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl Ball {
    pub const PRECISION: u64 = 128;
    const ZERO: Self = Self::exactly(0.0);
    const UNKNOWN: Self = Self::exactly(f64::NAN);

    const fn exactly(value: f64) -> Self {
        Self {
            high: value,
            low: 0.0,
            radius: 0.0,
        }
    }

    #[inline]
    fn new(high: f64, low: f64, radius: f64) -> Self {
        let (high, low) = two_sum(high, low);
        Self {
            high,
            low,
            radius: radius * SLACK,
        }
    }

    #[inline]
    fn integer(value: i128) -> Self {
        if let Ok(word) = i64::try_from(value) {
            // Each half is a float exactly.
            return Self::new((word >> 32 << 32) as f64, (word & 0xFFFF_FFFF) as f64, 0.0);
        }
        // So is each third.
        const THIRD: i128 = 1 << 42;
        let top = (value >> 84) as i64 as f64 * (THIRD * THIRD) as f64;
        let middle = ((value >> 42) & (THIRD - 1)) as i64 as f64 * THIRD as f64;
        let bottom = (value & (THIRD - 1)) as i64 as f64;
        let (upper, first_error) = two_sum(top, middle);
        let (high, second_error) = two_sum(upper, bottom);
        let low = first_error + second_error;
        Self::new(high, low, UNIT * low.abs())
    }

    /// For a positive denominator. As [`over`](Enclosure::over), but nothing is wide or underflows.
    #[inline]
    fn ratio(numerator: i128, denominator: i128) -> Self {
        let top = Self::integer(numerator);
        if denominator == 1 {
            return top;
        }
        let bottom = Self::integer(denominator);
        let per_bottom = bottom.high.recip();
        let rough = top.high * per_bottom;
        let (product, error) = two_product(rough, bottom.high);
        // The first difference is exact, since the two are within a factor of 2.
        let of_highs = (top.high - product) - error;
        let cross = rough * bottom.low;
        let of_lows = top.low - cross;
        let rest = of_highs + of_lows;
        let fine = rest * per_bottom;
        let rounding = UNIT * (of_highs.abs() + cross.abs() + of_lows.abs() + rest.abs());
        let carried = top.radius + rough.abs() * bottom.radius;
        // `fine` has two roundings, and ignores the low part of the divisor.
        let radius = (rounding + carried) * per_bottom + 3.0 * UNIT * fine.abs();
        Self::new(rough, fine, radius)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.high == 0.0 && self.radius == 0.0
    }

    /// How far a member can be from `high`.
    #[inline]
    fn spread(&self) -> f64 {
        (self.low.abs() + self.radius) * SLACK
    }

    /// A float that no member exceeds.
    pub fn upper(&self) -> f64 {
        let bound = (self.high + self.spread()).next_up();
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// A float that no member is below.
    pub fn lower(&self) -> f64 {
        -self.negated().upper()
    }

    #[inline]
    fn power_of_ten(exponent: i64) -> Option<Self> {
        static POWERS: LazyLock<Vec<[Ball; 2]>> = LazyLock::new(|| {
            let powers = std::iter::successors(Some(Ball::exactly(1.0)), |power| {
                Some(power.times(&Ball::exactly(10.0)))
            });
            powers
                .take(LARGEST_TEN)
                .map(|power| [power, power.inverse().unwrap_or(Ball::UNKNOWN)])
                .collect()
        });
        Some(POWERS.get(usize::try_from(exponent.unsigned_abs()).ok()?)?[usize::from(exponent < 0)])
    }

    /// The rounding that all members share, if none of them is that decimal itself.
    pub fn round(&self, digits: u32) -> Option<Decimal> {
        let sign = self
            .known_sign()
            .filter(|sign| sign.is_ne() && digits <= MOST_DIGITS)?;
        let exponent = self.high.abs().log10().floor() as i64 + 1 - i64::from(digits);
        let scaled = self.size().times(&Self::power_of_ten(-exponent)?);
        let coarse = scaled.high.round();
        let nearest = coarse as i64 + ((scaled.high - coarse) + scaled.low).round() as i64;
        let rest = scaled.minus(&Self::integer(nearest.into()));
        let is_settled =
            rest.known_sign().is_some_and(Ordering::is_ne) && rest.size().upper() < 0.5;
        // Just below a power of ten the digits are finer, so that case is left to others.
        let has_all_digits = nearest > 10i64.pow(digits - 1) && nearest < 10i64.pow(digits);
        (is_settled && has_all_digits).then(|| Decimal::rounded(nearest * sign as i64, exponent))
    }
}

impl Enclosure for Ball {
    #[inline]
    fn float(value: f64, _: u64) -> Self {
        Self::exactly(value)
    }

    #[inline]
    fn rational(value: &Rational, _: u64) -> Self {
        match value.small_parts() {
            Some((numerator, denominator)) => Self::ratio(numerator.into(), denominator.into()),
            None => Self::of_interval(Interval::around(value, Self::PRECISION)),
        }
    }

    #[inline]
    fn difference(left: &Rational, right: &Rational, precision: u64) -> Self {
        match (left.small_parts(), right.small_parts()) {
            (Some((a, b)), Some((c, d))) if b == d => {
                Self::ratio(i128::from(a) - i128::from(c), b.into())
            }
            (Some((a, b)), Some((c, d))) => {
                let [a, b, c, d] = [a, b, c, d].map(i128::from);
                Self::ratio(a * d - c * b, b * d)
            }
            _ => Self::rational(&(left - right), precision),
        }
    }

    fn of_interval(interval: Interval) -> Self {
        let Interval {
            low,
            high,
            exponent,
            ..
        } = Interval::new(interval.low, interval.high, interval.exponent, 120);
        let [low, high] = [low, high].map(|end| end.to_i128().map_or(Self::UNKNOWN, Self::integer));
        let whole = low.joined(&high);
        match exponent {
            _ if whole.is_zero() => whole,
            -1020..=800 => whole.times(&Self::exactly(power_of_two(exponent))),
            // Below 2^(121 - 1020).
            ..-1020 => Self {
                radius: 1e-270,
                ..Self::ZERO
            },
            _ => Self::UNKNOWN,
        }
    }

    fn to_interval(&self) -> Option<Interval> {
        let exactly = |value: f64| {
            value
                .is_finite()
                .then(|| Interval::float(value, Self::PRECISION))
        };
        let radius = exactly(self.radius)?;
        Some(
            exactly(self.high)?
                .add(&exactly(self.low)?)
                .add(&radius.hull(&radius.neg())),
        )
    }

    fn to_ball(&self) -> Ball {
        *self
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        let lows = self.low + other.low;
        let tail = error + lows;
        // A sum that underflows is exact, so the bound on its error may underflow too.
        Self::new(
            sum,
            tail,
            self.radius + other.radius + UNIT * (lows.abs() + tail.abs()),
        )
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let (product, error) = two_product(self.high, other.high);
        let cross = [self.high * other.low, self.low * other.high];
        let crosses = cross[0] + cross[1];
        let tail = error + crosses;
        let rounding = UNIT * (cross[0].abs() + cross[1].abs() + crosses.abs() + tail.abs());
        let dropped = (self.low * other.low).abs();
        let carried =
            self.high.abs() * other.radius + (other.high.abs() + other.radius) * self.radius;
        Self::new(product, tail, rounding + dropped + carried + TINY)
    }

    #[inline]
    fn negated(&self) -> Self {
        Self {
            high: -self.high,
            low: -self.low,
            ..*self
        }
    }

    fn inverse(&self) -> Option<Self> {
        Self::exactly(1.0).over(self)
    }

    /// With `r = a - q b`, `a/b = q + r/b`, and one float is enough for the last term.
    #[inline]
    fn over(&self, divisor: &Self) -> Option<Self> {
        let least = divisor.high.abs() - divisor.spread();
        if !(least.is_finite() && least > TINY) {
            return None;
        }
        if self.is_zero() {
            return Some(Self::ZERO);
        }
        let rough = self.high / divisor.high;
        let rest = self.minus(&divisor.times(&Self::exactly(rough)));
        let fine = rest.high / divisor.high;
        // |r/b - r0/b0| <= (|r - r0| + |r0/b0| |b - b0|)/|b|
        let carried = rest.spread() / least + fine.abs() * (divisor.spread() / least);
        Some(Self::new(rough, fine, carried + UNIT * fine.abs() + TINY))
    }

    /// With `x = q^2 (1 + e)` and `|e| <= 1`, `sqrt(x)/q` is within `e^2/2` of `1 + e/2`.
    fn root(&self, degree: u32) -> Self {
        let square_root = || {
            let rough = Self::exactly(self.high.sqrt());
            let square = rough.times(&rough);
            let excess = self.minus(&square).over(&square)?;
            let size = excess.both_ways().radius;
            let mut series = Self::exactly(1.0).plus(&excess.times(&Self::exactly(0.5)));
            series.radius = (series.radius + 0.5 * size * size) * SLACK;
            (size <= 1.0).then(|| rough.times(&series))
        };
        let quick = (degree == 2).then(square_root).flatten();
        quick
            .or_else(|| self.through(|range| Some(range.root(degree))))
            .unwrap_or(Self::UNKNOWN)
    }

    fn joined(&self, other: &Self) -> Self {
        let gap = other.minus(&self.middle());
        // `max` would drop a NaN.
        let reach = (gap.high.abs() + gap.spread()) * SLACK;
        Self {
            radius: if reach <= self.radius || self.radius.is_nan() {
                self.radius
            } else {
                reach
            },
            ..*self
        }
    }

    fn both_ways(&self) -> Self {
        Self {
            radius: (self.high.abs() + self.spread()) * SLACK,
            ..Self::ZERO
        }
    }

    fn bound(&self) -> Self {
        Self::exactly(self.both_ways().radius)
    }

    fn sin_and_cos(&self) -> Option<[Self; 2]> {
        let precise = || Some(self.to_interval()?.sin_and_cos()?.map(Self::of_interval));
        self.quick_sin_and_cos().or_else(precise)
    }

    fn exponential(&self) -> Option<Self> {
        self.quick_exp()
            .or_else(|| self.through(Interval::bounded_exp))
    }

    fn logarithm(&self) -> Option<Self> {
        self.quick_log().or_else(|| self.through(Interval::log))
    }

    fn middle(&self) -> Self {
        Self {
            radius: 0.0,
            ..*self
        }
    }

    #[inline]
    fn known_sign(&self) -> Option<Ordering> {
        if self.is_zero() {
            return Some(Ordering::Equal);
        }
        (self.high.is_finite() && self.high.abs() > self.spread())
            .then(|| self.high.total_cmp(&0.0))
    }

    fn precision(&self) -> u64 {
        Self::PRECISION
    }

    fn scale(&self) -> i64 {
        if self.is_zero() {
            return i64::MIN / 2;
        }
        let biased_exponent = (self.both_ways().radius.to_bits() >> 52) & 0x7FF;
        biased_exponent as i64 - 1022
    }

    fn guess(&self, scale: i64) -> f64 {
        self.high * power_of_two(-scale.clamp(-1000, 1000))
    }

    #[inline]
    fn nearest_float(&self) -> Option<f64> {
        // The gap toward zero is the narrower one.
        let size = self.high.abs();
        let gap = size - size.next_down();
        // Adding zero drops the sign of a zero.
        (size.is_finite() && 2.0 * self.spread() < gap).then_some(self.high + 0.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn rationals() -> impl Strategy<Value = Rational> {
        let exponents = prop_oneof![Just(0), Just(0), -60..60i64, -1100..1100i64];
        (any::<i64>(), 1..i64::MAX, 0..63u32, exponents).prop_map(|(n, d, shift, exponent)| {
            Rational::ratio(n >> shift, (d >> shift).max(1)) * Rational::dyadic(1.into(), exponent)
        })
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn every_operation_encloses_the_exact_result(a in rationals(), b in rationals(), digits in 1..20u32) {
            // Wide enough to add the three floats of a ball exactly.
            let holds = |ball: Ball, value: Rational| {
                let parts = [ball.high, ball.low, ball.radius];
                let exact = |k: usize| Interval::float(parts[k], 64).low();
                !parts.iter().all(|part| part.is_finite()) || (exact(0) + exact(1) - value).abs() <= exact(2)
            };
            let p = Ball::rational(&a, 0);
            let q = Ball::rational(&b, 0);
            prop_assert!(holds(p, a.clone()));
            prop_assert!(holds(p.plus(&q), &a + &b));
            prop_assert!(holds(p.times(&q).minus(&p), &a * &b - &a));
            prop_assert!(holds(Ball::difference(&a, &b, 0), &a - &b));
            prop_assert!(holds(p.joined(&q), b.clone()));
            if let Some(inverse) = p.plus(&q).inverse() {
                prop_assert!(holds(inverse, (&a + &b).recip()));
            }
            // A wide ball stands for either of its ends.
            let wide = q.joined(&q.times(&Ball::exactly(1.75)));
            let far = &b * Rational::ratio(7, 4);
            if let Some(quotient) = p.over(&wide) {
                prop_assert!(holds(quotient, &a / &b) && holds(quotient, &a / &far));
            }
            prop_assert!(holds(p.times(&p).root(2), a.abs()));
            prop_assert!(holds(q.times(&q).joined(&wide.times(&q)).root(2), b.abs() * Rational::ratio(5, 4)));
            prop_assert!(p.known_sign().is_none_or(|sign| sign == a.sign()));
            prop_assert!(p.times(&q).nearest_float().is_none_or(|float| float == (&a * &b).nearest_float()));
            prop_assert!(p.round(digits).is_none_or(|decimal| decimal == Decimal::round(&a, digits)));
        }
    }

    #[test]
    fn a_ball_is_narrow_enough_to_round() {
        let third = Ball::rational(&Rational::ratio(1, 3), 0);
        assert!(third.radius < 1e-30);
        assert_eq!(third.round(18).unwrap().to_string(), "0.333333333333333333");
        assert_eq!(
            Ball::rational(&Rational::ratio(1, 8), 0).round(2),
            None,
            "a tie"
        );
        assert_eq!(
            Ball::rational(&Rational::ratio(3, 10), 0).round(5),
            None,
            "exactly a decimal"
        );
    }
}
