//! The enclosure of any precision: two binary floats, always rounded outward.

mod as_enclosure;
mod bounds;
mod elementary;

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::integer::{self, product};
use super::{Enclosure, Rational};
use crate::limits;

/// A smaller end would be too long as a fraction.
const LEAST_MAGNITUDE: i64 = -(1 << 23);
/// Sums of two exponents must fit.
const LARGEST_EXPONENT: u64 = 1 << 60;

/// The reals from `low * 2^exponent` to `high * 2^exponent`.
#[derive(Debug, Clone)]
pub struct Interval {
    pub(super) low: BigInt,
    pub(super) high: BigInt,
    pub(super) exponent: i64,
    /// How many bits of the larger end each operation keeps.
    precision: u64,
}

impl Interval {
    pub(super) fn new(low: BigInt, high: BigInt, exponent: i64, precision: u64) -> Self {
        let whole = Self {
            low,
            high,
            exponent,
            precision,
        };
        match whole.bits().checked_sub(precision) {
            Some(excess @ 1..) => whole.rescaled(exponent + excess as i64),
            _ => whole,
        }
    }

    pub fn integer(value: &BigInt, precision: u64) -> Self {
        match value.bits().checked_sub(precision) {
            Some(excess @ 1..) => {
                let low = value >> excess;
                Self {
                    high: &low + 1,
                    low,
                    exponent: excess as i64,
                    precision,
                }
            }
            _ => Self {
                low: value.clone(),
                high: value.clone(),
                exponent: 0,
                precision,
            },
        }
    }

    pub fn around(value: &Rational, precision: u64) -> Self {
        let (numerator, denominator) = value.raw_parts();
        let top = Self::integer(&numerator, precision);
        if denominator.is_one() {
            return top;
        }
        top.mul(&Self::integer(&denominator, precision).recip_of_positive())
    }

    /// The smallest interval that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        let (a, b) = self.aligned(other);
        Self::new(
            a.low.min(b.low),
            a.high.max(b.high),
            a.exponent,
            self.precision,
        )
    }

    pub fn with_precision(&self, precision: u64) -> Self {
        Self::new(
            self.low.clone(),
            self.high.clone(),
            self.exponent,
            precision,
        )
    }

    pub fn precision(&self) -> u64 {
        self.precision
    }

    /// The order of the members of two intervals that do not overlap.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        self.sub(other).sign()
    }

    pub fn low(&self) -> Rational {
        self.end(&self.low)
    }

    pub fn high(&self) -> Rational {
        self.end(&self.high)
    }

    fn end(&self, mantissa: &BigInt) -> Rational {
        if mantissa.is_zero() {
            return Rational::ZERO;
        }
        if self.magnitude() < LEAST_MAGNITUDE {
            limits::NUMBER_SIZE.exceed();
        }
        Rational::dyadic(mantissa.clone(), self.exponent)
    }

    /// The sign that all members share.
    pub fn sign(&self) -> Option<Ordering> {
        Some(integer::sign(&self.low)).filter(|sign| *sign == integer::sign(&self.high))
    }

    /// An `e` with `|member| < 2^e` for all members.
    pub fn magnitude(&self) -> i64 {
        self.bits() as i64 + self.exponent
    }

    fn bits(&self) -> u64 {
        self.low.bits().max(self.high.bits())
    }

    fn is_zero(&self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    fn rescaled(&self, exponent: i64) -> Self {
        let shift = exponent.abs_diff(self.exponent);
        let (low, high) = if self.is_zero() {
            (BigInt::zero(), BigInt::zero())
        } else if exponent <= self.exponent {
            (&self.low << shift, &self.high << shift)
        } else {
            (&self.low >> shift, -(-&self.high >> shift))
        };
        Self {
            low,
            high,
            exponent,
            precision: self.precision,
        }
    }

    /// Both on one exponent, dropping only bits far below the larger operand.
    fn aligned(&self, other: &Self) -> (Self, Self) {
        let sizes = [self, other]
            .into_iter()
            .filter(|operand| !operand.is_zero());
        let top = sizes.map(Self::magnitude).max().unwrap_or(0);
        let exponent = self
            .exponent
            .min(other.exponent)
            .max(top - self.precision as i64 - 2);
        (self.rescaled(exponent), other.rescaled(exponent))
    }

    pub fn add(&self, other: &Self) -> Self {
        let (a, b) = self.aligned(other);
        Self::new(a.low + b.low, a.high + b.high, a.exponent, self.precision)
    }

    pub fn neg(&self) -> Self {
        Self {
            low: -&self.high,
            high: -&self.low,
            ..*self
        }
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub fn times_power_of_two(&self, exponent: i64) -> Self {
        Self {
            exponent: self.exponent + exponent,
            ..self.clone()
        }
    }

    /// For a positive `divisor`.
    pub fn over_whole(&self, divisor: usize) -> Self {
        let shift = self.precision;
        let (low, high) = (
            (&self.low << shift) / divisor,
            (&self.high << shift) / divisor,
        );
        let slack = i32::from(!(self.low.is_zero() && self.high.is_zero()));
        Self::new(
            low - slack,
            high + slack,
            self.exponent - shift as i64,
            self.precision,
        )
    }

    pub fn mul(&self, other: &Self) -> Self {
        let (low, high) = self.ends_of_product(other);
        let exponent = self.exponent + other.exponent;
        if exponent.unsigned_abs() > LARGEST_EXPONENT {
            limits::NUMBER_SIZE.exceed();
        }
        Self::new(low, high, exponent, self.precision)
    }

    fn ends_of_product(&self, other: &Self) -> (BigInt, BigInt) {
        let a = &self.low;
        let b = &self.high;
        let c = &other.low;
        let d = &other.high;
        if !c.is_negative() {
            let low = product(a, if a.is_negative() { d } else { c });
            (low, product(b, if b.is_negative() { c } else { d }))
        } else if d.is_negative() {
            let low = product(b, if b.is_negative() { d } else { c });
            (low, product(a, if a.is_negative() { c } else { d }))
        } else {
            (
                product(a, d).min(product(b, c)),
                product(a, c).max(product(b, d)),
            )
        }
    }

    /// The sum of the products of the pairs, in one pass.
    pub fn dot<'a>(
        pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone,
        precision: u64,
    ) -> Self {
        let pairs = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero());
        let top = pairs
            .clone()
            .map(|(a, b)| a.magnitude() + b.magnitude())
            .max();
        let exponent = top.map_or(0, |top| top - precision as i64 - 8);
        let mut low = BigInt::zero();
        let mut negated_high = BigInt::zero();
        for (a, b) in pairs {
            let shift = a.exponent + b.exponent - exponent;
            let floor = |end: BigInt| {
                if shift < 0 {
                    end >> -shift
                } else {
                    end << shift
                }
            };
            let (least, most) = a.ends_of_product(b);
            low += floor(least);
            negated_high += floor(-most);
        }
        Self::new(low, -negated_high, exponent, precision)
    }

    pub fn pow(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::integer(&BigInt::one(), self.precision),
            _ => self.power(exponent.into()),
        }
    }

    /// `None` if the interval holds zero.
    pub fn recip(&self) -> Option<Self> {
        match self.sign()? {
            Ordering::Greater => Some(self.recip_of_positive()),
            Ordering::Less => Some(self.neg().recip_of_positive().neg()),
            Ordering::Equal => None,
        }
    }

    fn recip_of_positive(&self) -> Self {
        let shift = self.precision + self.bits();
        let one = BigInt::one() << shift;
        let low = one.div_floor(&self.high);
        let high = one.div_ceil(&self.low);
        Self::new(low, high, -self.exponent - shift as i64, self.precision)
    }

    /// The real root of this degree. Negative members are ignored when the degree is even.
    pub fn root(&self, degree: u32) -> Self {
        let n = i64::from(degree);
        let wide = self.rescaled((self.exponent.div_euclid(n) - self.precision as i64) * n);
        let toward_zero = |end: &BigInt| integer::root(end, degree) * end.signum();
        let low = match wide.low.is_negative() {
            true if degree.is_multiple_of(2) => BigInt::zero(),
            true => toward_zero(&wide.low) - 1,
            false => toward_zero(&wide.low),
        };
        Self::new(
            low,
            toward_zero(&wide.high) + 1,
            wide.exponent / n,
            self.precision,
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn rationals() -> impl Strategy<Value = Rational> {
        (-9999..9999i64, 1..9999i64, -80..80i64)
            .prop_map(|(n, d, e)| Rational::ratio(n, d) * Rational::dyadic(1.into(), e))
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn every_operation_encloses_the_exact_result(a in rationals(), b in rationals(), bits in 4..70u64) {
            let holds = |range: Interval, value: Rational| range.low() <= value && value <= range.high();
            let p = Interval::around(&a, bits);
            let q = Interval::around(&b, bits);
            prop_assert!(holds(p.add(&q), &a + &b));
            prop_assert!(holds(p.mul(&q), &a * &b));
            prop_assert!(holds(p.hull(&q), b.clone()));
            let pairs = [(&p, &q), (&q, &q)].into_iter();
            prop_assert!(holds(Interval::dot(pairs, bits), &a * &b + &b * &b));
            prop_assert!(holds(p.mul(&p.hull(&q)), &a * &b));
            prop_assert!(holds(p.over_whole(7), &a * &Rational::ratio(1, 7)));
            prop_assert!(holds(p.max(&q), a.clone().max(b.clone())));
            prop_assert!(holds(p.meet(&p.hull(&q)), a.clone()));
            prop_assert!(holds(p.pow(3).root(3), a.clone()));
            prop_assert!(holds(p.pow(2).root(2), a.abs()));
            if let Some(inverse) = p.add(&q).recip() {
                prop_assert!(holds(inverse, (&a + &b).recip()));
            }
        }
    }
}
