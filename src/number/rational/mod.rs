//! Rational numbers that are cheap when small and are reduced only on demand when large.
//!
//! The coefficients of a spline share one huge denominator, up to small factors. A sum of two of
//! them needs only the gcd of the denominators, which Euclid's algorithm finds in a few steps; the
//! expensive gcd with the numerator is put off until the number is shown.

mod operators;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::integer::{self, gcd, product, quotient};
use crate::effort::{self, Stop};
use crate::{limits, memory};

/// A gcd with an operand up to this size is cheap enough to take at once.
const CHEAP_BITS: u64 = 384;

#[derive(Clone)]
pub struct Rational(Repr);

/// Denominators are positive. A value in lowest terms that fits `Small` is always `Small`.
#[derive(Clone)]
enum Repr {
    Small(i64, i64),
    Lowest(Arc<Large>),
    Unreduced(Arc<Large>),
}
use Repr::{Lowest, Small, Unreduced};

/// A fraction that counts toward the limit on memory while it lives.
struct Large(BigRational);

impl Large {
    /// The headers of it and of its two lists of digits.
    const OVERHEAD: usize = 144;

    fn bytes(&self) -> usize {
        let words = self.numer().iter_u64_digits().len() + self.denom().iter_u64_digits().len();
        Self::OVERHEAD + 8 * words
    }
}

impl Deref for Large {
    type Target = BigRational;

    fn deref(&self) -> &BigRational {
        &self.0
    }
}

impl Drop for Large {
    fn drop(&mut self) {
        memory::release(self.bytes());
    }
}

impl Rational {
    pub const ZERO: Rational = Rational(Small(0, 1));
    pub const ONE: Rational = Rational(Small(1, 1));

    /// `numerator / denominator`; a large fraction is left unreduced.
    pub fn new(numerator: BigInt, denominator: BigInt) -> Self {
        if denominator.is_zero() {
            effort::stop(Stop::DivisionByZero);
        }
        if denominator.is_negative() {
            return Self::new(-numerator, -denominator);
        }
        if numerator.bits().min(denominator.bits()) <= CHEAP_BITS {
            return Self::reduce(&numerator, &denominator);
        }
        Self(Unreduced(Self::large(numerator, denominator)))
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::from(numerator) / Self::from(denominator)
    }

    /// `mantissa * 2^exponent`.
    pub fn dyadic(mantissa: BigInt, exponent: i64) -> Self {
        let Some(twos) = mantissa.trailing_zeros() else {
            return Self::ZERO;
        };
        let odd = mantissa >> twos;
        let exponent = exponent + twos as i64;
        limits::WORKING_SIZE.enforce_bits(exponent.unsigned_abs());
        if exponent >= 0 {
            Self::from(odd << exponent)
        } else {
            Self::coprime(odd, BigInt::one() << -exponent)
        }
    }

    fn large(numerator: BigInt, denominator: BigInt) -> Arc<Large> {
        let bits = numerator.bits().max(denominator.bits());
        limits::WORKING_SIZE.enforce_bits(bits);
        effort::spend(4 + bits as usize / 1024);
        let large = Large(BigRational::new_raw(numerator, denominator));
        memory::hold(large.bytes());
        Arc::new(large)
    }

    fn coprime(numerator: BigInt, denominator: BigInt) -> Self {
        match (numerator.to_i64(), denominator.to_i64()) {
            (Some(0), _) => Self::ZERO,
            (Some(n), Some(d)) if n != i64::MIN => Self(Small(n, d)),
            _ => Self(Lowest(Self::large(numerator, denominator))),
        }
    }

    fn reduce(numerator: &BigInt, denominator: &BigInt) -> Self {
        let common = gcd(numerator, denominator);
        Self::coprime(quotient(numerator, &common), quotient(denominator, &common))
    }

    pub(super) fn coprime_words(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(0), _) => Self::ZERO,
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Small(n, d)),
            _ => Self::coprime(numerator.into(), denominator.into()),
        }
    }

    /// The same number in lowest terms.
    pub fn reduced(&self) -> Self {
        match &self.0 {
            Unreduced(value) => Self::reduce(value.numer(), value.denom()),
            _ => self.clone(),
        }
    }

    /// Some numerator and positive denominator of this number, not always coprime.
    pub fn raw_parts(&self) -> (Cow<'_, BigInt>, Cow<'_, BigInt>) {
        match &self.0 {
            Small(n, d) => (Cow::Owned((*n).into()), Cow::Owned((*d).into())),
            Lowest(value) | Unreduced(value) => {
                (Cow::Borrowed(value.numer()), Cow::Borrowed(value.denom()))
            }
        }
    }

    /// Numerator and positive denominator in lowest terms.
    pub fn parts(&self) -> (BigInt, BigInt) {
        let lowest = self.reduced();
        let (numerator, denominator) = lowest.raw_parts();
        (numerator.into_owned(), denominator.into_owned())
    }

    /// The parts, if they are stored as machine words.
    #[inline]
    pub fn small_parts(&self) -> Option<(i64, i64)> {
        match self.0 {
            Small(n, d) => Some((n, d)),
            _ => None,
        }
    }

    /// The length of the longer of numerator and denominator, as stored.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(n, d) => u64::from(64 - n.abs().max(*d).leading_zeros()),
            Lowest(value) | Unreduced(value) => value.numer().bits().max(value.denom().bits()),
        }
    }

    /// An integer within 1 of log2 of the magnitude of a non-zero number.
    pub fn magnitude(&self) -> i64 {
        let (n, d) = self.raw_parts();
        n.bits() as i64 - d.bits() as i64
    }

    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Small(n, _) => n.cmp(&0),
            Lowest(value) | Unreduced(value) => integer::sign(value.numer()),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        match &self.0 {
            Small(n, d) => n == d,
            Lowest(_) => false,
            Unreduced(value) => value.numer() == value.denom(),
        }
    }

    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, d) => *d == 1,
            Lowest(value) => value.denom().is_one(),
            Unreduced(value) => (value.numer() % value.denom()).is_zero(),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(n, 1) => Some(n),
            Unreduced(_) if self.is_integer() => self.floor().to_i64(),
            _ => None,
        }
    }

    /// A nearby float, for drawing.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(n, d) => *n as f64 / *d as f64,
            Lowest(value) | Unreduced(value) => value.0.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// Ties go to even; past the largest float it is an infinity.
    pub fn nearest_float(&self) -> f64 {
        let (numerator, denominator) = self.raw_parts();
        let ratio = BigRational::new_raw(numerator.into_owned(), denominator.into_owned());
        ratio.to_f64().unwrap_or(f64::NAN)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    pub fn floor(&self) -> BigInt {
        let (n, d) = self.raw_parts();
        n.div_floor(&d)
    }

    pub fn recip(&self) -> Self {
        let flip = |v: &BigRational| Self::large(v.denom() * v.numer().signum(), v.numer().abs());
        match &self.0 {
            Small(0, _) => effort::stop(Stop::DivisionByZero),
            Small(n, d) => Self(Small(d * n.signum(), n.abs())),
            Lowest(value) => Self(Lowest(flip(value))),
            Unreduced(value) => Self(Unreduced(flip(value))),
        }
    }

    pub fn pow(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::ONE,
            1 => self.clone(),
            2..=4 if self.small_parts().is_some() => self * self.pow(exponent - 1),
            _ => {
                let (n, d) = self.parts();
                limits::NUMBER_SIZE
                    .enforce_bits((n.bits().max(d.bits()) - 1) * u64::from(exponent));
                Self::coprime(integer::power(&n, exponent), integer::power(&d, exponent))
            }
        }
    }

    /// The largest number of which both are integer multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let multiple = i128::from(b / b.gcd(d)) * i128::from(*d);
            return Self::coprime_words(a.gcd(c).into(), multiple);
        }
        let left = self.reduced();
        let right = other.reduced();
        let (a, b) = left.raw_parts();
        let (c, d) = right.raw_parts();
        Self::coprime(gcd(&a, &c), product(&quotient(&b, &gcd(&b, &d)), &d))
    }

    /// Integers in the same proportion as `values`, and the positive factor that gives them.
    pub fn clear_denominators<'a>(
        values: impl Iterator<Item = &'a Rational> + Clone,
    ) -> (Vec<BigInt>, BigInt) {
        let multiple = values.clone().fold(BigInt::one(), |multiple, value| {
            let (_, d) = value.raw_parts();
            product(&quotient(&d, &gcd(&multiple, &d)), &multiple)
        });
        let scale = |value: &Rational| {
            let (n, d) = value.raw_parts();
            product(&n, &quotient(&multiple, &d))
        };
        (values.map(scale).collect(), multiple)
    }

    /// The number with the least denominator strictly between `low < high`.
    pub fn simplest_between(low: &Self, high: &Self) -> Self {
        if low.is_negative() {
            return if high.sign().is_gt() {
                Self::ZERO
            } else {
                -Self::simplest_between(&-high, &-low)
            };
        }
        // The continued fractions of the two ends agree up to a last term.
        let mut low = low.reduced();
        let mut high = high.reduced();
        let mut terms = Vec::new();
        let last = loop {
            let whole = Self::from(low.floor());
            let next = &whole + Self::ONE;
            if next < high {
                break next;
            }
            let rest = &low - &whole;
            let inverse = (&high - &whole).recip();
            terms.push(whole);
            if rest.is_zero() {
                break Self::from(inverse.floor() + 1);
            }
            (low, high) = (inverse, rest.recip());
        };
        terms
            .into_iter()
            .rev()
            .fold(last, |tail, term| term + tail.recip())
    }

    pub(super) fn is_unreduced(&self) -> bool {
        matches!(self.0, Unreduced(_))
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self::coprime_words(value.into(), 1)
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        Self::coprime(value, BigInt::one())
    }
}

impl From<&BigRational> for Rational {
    fn from(value: &BigRational) -> Self {
        Self::new(value.numer().clone(), value.denom().clone())
    }
}

impl From<&Rational> for BigRational {
    fn from(value: &Rational) -> Self {
        let (numerator, denominator) = value.parts();
        BigRational::new_raw(numerator, denominator)
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lowest = self.reduced();
        let (n, d) = lowest.raw_parts();
        f.write_str(&integer::to_text(&n))?;
        if d.is_one() {
            Ok(())
        } else {
            write!(f, "/{}", integer::to_text(&d))
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn integers() -> impl Strategy<Value = BigInt> {
        let edges = prop::sample::select(vec![0, 1, -1, 6, i64::MIN, i64::MAX, -i64::MAX]);
        let word = prop_oneof![edges, -50..50i64, any::<i64>()];
        (word, prop::sample::select(vec![1u32, 1, 2, 9]))
            .prop_map(|(word, power)| BigInt::from(word).pow(power))
    }

    /// A number, often stored unreduced, beside num-rational's version of it.
    fn rationals() -> impl Strategy<Value = (Rational, BigRational)> {
        let non_zero = || integers().prop_filter("zero", |value| !value.is_zero());
        (integers(), non_zero(), non_zero())
            .prop_map(|(n, d, k)| (Rational::new(&n * &k, &d * &k), BigRational::new(n, d)))
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn agrees_with_num_rational((a, p) in rationals(), (b, q) in rationals()) {
            let text = |value: BigRational| value.to_string();
            prop_assert_eq!((&a + &b).to_string(), text(&p + &q));
            prop_assert_eq!((&a - &b).to_string(), text(&p - &q));
            prop_assert_eq!((&a * &b).to_string(), text(&p * &q));
            prop_assert_eq!(a.pow(3).to_string(), text(&p * &p * &p));
            prop_assert_eq!(a.cmp(&b), p.cmp(&q));
            prop_assert_eq!(a == b, p == q);
            prop_assert_eq!((a.is_integer(), a.is_one()), (p.is_integer(), p.is_one()));
            prop_assert_eq!(a.floor(), p.floor().to_integer());
            if !b.is_zero() {
                prop_assert_eq!((&a / &b).to_string(), text(&p / &q));
                prop_assert_eq!(&a / &b * &b, a.reduced());
            }
        }
    }
}
