//! Signs, order and decimals of constants, by interval arithmetic at rising precision.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::algebra::{Atom, AtomKind, Error, Function, Poly, Result, Scalar};
use crate::number::decimal::Decimal;
use crate::number::{Enclosure, Interval, Rational};
use crate::{effort, limits};

const FIRST_PRECISION: u64 = 64;

/// How far past the size of its own numbers a transcendental constant is followed before it is
/// given up as possibly zero.
const SPARE_BITS: u64 = 4096;
/// The same in a search for counterexamples, where the sides of a true identity agree at every try.
const ROUGH_SPARE_BITS: u64 = 128;

/// The same for a number without a closed form, whose every digit is costly.
const PROVED_SPARE_BITS: u64 = 448;

/// A short rational in a narrow range, and a d such that all members are within `10^-d` of it.
fn short_member(range: &Interval) -> Option<(Rational, u64)> {
    let (low, high) = (range.low(), range.high());
    // 2^-10 is below 10^-3.
    let digits = u64::try_from(-range.width().magnitude()).ok()? * 3 / 10;
    let center = (low < high).then(|| Rational::simplest_between(&low, &high))?;
    (digits > 0 && center.bits() <= 2 * FIRST_PRECISION).then_some((center, digits))
}

impl Function {
    /// The values of an elementary function on these ranges, which must lie in its domain.
    pub fn enclose(self, arguments: &[Interval]) -> Option<Interval> {
        let first = &arguments[0];
        match self {
            Self::Sqrt => Some(first.root(2)),
            Self::Cbrt => Some(first.root(3)),
            Self::Power => first.log()?.mul(&arguments[1]).exp(),
            Self::Exp => first.exp(),
            Self::Log => first.log(),
            Self::Sin => first.sin(),
            Self::Cos => first.cos(),
            Self::Tan => Some(first.sin()?.mul(&first.cos()?.recip()?)),
            Self::Acos => first.acos(),
            Self::Atan => first.atan(),
            Self::Asin => {
                let right_angle = Interval::pi(first.precision()).times_power_of_two(-1);
                Some(right_angle.sub(&first.acos()?))
            }
            Self::Sinh => Some(first.exp()?.sub(&first.neg().exp()?).times_power_of_two(-1)),
            Self::Cosh => Some(first.exp()?.add(&first.neg().exp()?).times_power_of_two(-1)),
            Self::Tanh => {
                let below = Self::Cosh.enclose(arguments)?.recip()?;
                Some(Self::Sinh.enclose(arguments)?.mul(&below))
            }
            _ => None,
        }
    }
}

impl Atom {
    fn enclose(&self, precision: u64) -> Option<Interval> {
        let (function, arguments) = match self.kind() {
            AtomKind::Symbol { .. } => return None,
            AtomKind::Proved(number) => return number.enclose(precision),
            AtomKind::Pi => return Some(Interval::pi(precision)),
            AtomKind::Algebraic { value, .. } => return Some(value.enclose(precision)),
            AtomKind::Call(function, arguments) => (function, arguments),
        };
        function.enclose(
            &arguments
                .iter()
                .map(|argument| argument.enclose(precision))
                .collect::<Option<Vec<_>>>()?,
        )
    }

    fn inner_bits(&self) -> u64 {
        self.as_call().map_or(0, |call| {
            call.1.iter().map(Scalar::total_bits).fold(0, u64::max)
        })
    }
}

impl Poly {
    pub fn enclose(&self, precision: u64) -> Option<Interval> {
        let values: Vec<_> = self
            .atoms()
            .iter()
            .map(|atom| atom.enclose(precision))
            .collect::<Option<_>>()?;
        let terms = self.terms().map(|(powers, coefficient)| {
            powers.by_position().fold(
                Interval::around(coefficient, precision),
                |product, (atom, exponent)| product.mul(&values[atom].pow(exponent)),
            )
        });
        terms.reduce(|sum, term| sum.add(&term))
    }
}

impl Scalar {
    /// `None` for a symbolic value, or when this precision cannot tell a divisor from zero.
    pub fn enclose(&self, precision: u64) -> Option<Interval> {
        match self {
            Self::Number(value) => Some(Interval::around(value, precision)),
            Self::Fraction(f) if f.denominator.is_number() => f.numerator.enclose(precision),
            Self::Fraction(f) => Some(
                f.numerator
                    .enclose(precision)?
                    .mul(&f.denominator.enclose(precision)?.recip()?),
            ),
        }
    }

    fn total_bits(&self) -> u64 {
        self.atoms()
            .map(Atom::inner_bits)
            .fold(self.bits(), u64::max)
    }

    /// The first answer that `settle` gives as the enclosure of an irrational constant narrows.
    /// Failing that, the error says how near the constant is to a short rational.
    pub fn narrow<T>(&self, precision: u64, settle: impl Fn(&Interval) -> Option<T>) -> Result<T> {
        self.narrowest(precision, settle).map_err(|range| {
            let mut error = self.unsettled();
            if let Some((center, digits)) = range.as_ref().and_then(short_member) {
                error.template += &format!("; it is within 1e-{digits} of {center}");
            }
            error
        })
    }

    /// The first answer that `settle` gives, or else the last enclosure.
    fn narrowest<T>(
        &self,
        precision: u64,
        settle: impl Fn(&Interval) -> Option<T>,
    ) -> std::result::Result<T, Option<Interval>> {
        let spare = if effort::is_rough() {
            ROUGH_SPARE_BITS
        } else {
            SPARE_BITS
        };
        let most = if self.has_proved() {
            precision + spare.min(PROVED_SPARE_BITS)
        } else {
            precision + spare + 4 * self.total_bits().min(4 * SPARE_BITS)
        };
        let mut precision = precision;
        let mut range = None;
        while self.is_constant() && (precision <= most || self.is_algebraic()) {
            limits::NUMBER_SIZE.enforce_bits(precision);
            range = self.enclose(precision);
            if let Some(answer) = range.as_ref().and_then(&settle) {
                return Ok(answer);
            }
            precision *= 2;
        }
        Err(range)
    }

    fn unsettled(&self) -> Error {
        let message = if self.has_proved() && self.is_constant() {
            "enclosures cannot settle the value of {}: it may be exactly zero or a tie, or need too many digits"
        } else {
            "cannot settle the exact value of {}"
        };
        Error::unsupported(message).with([self])
    }

    /// Whether a constant is negative, zero or positive.
    pub fn sign(&self) -> Result<Ordering> {
        if let Self::Number(value) = self {
            return Ok(value.sign());
        }
        match self.enclose(FIRST_PRECISION).and_then(|range| range.sign()) {
            Some(sign) => Ok(sign),
            None if self.is_identically_zero() => Ok(Ordering::Equal),
            None => {
                (self.narrowest(2 * FIRST_PRECISION, Interval::sign)).map_err(|_| self.unsettled())
            }
        }
    }

    /// Orders two constants by value.
    pub fn compare(&self, other: &Self) -> Result<Ordering> {
        if let (Self::Number(a), Self::Number(b)) = (self, other) {
            return Ok(a.cmp(b));
        }
        let apart = || {
            self.enclose(FIRST_PRECISION)?
                .compare(&other.enclose(FIRST_PRECISION)?)
        };
        apart().map_or_else(|| (self - other).sign(), Ok)
    }

    /// A short rational strictly between two constants in order; `None` is an infinite end.
    pub fn rational_between(low: Option<&Self>, high: Option<&Self>) -> Result<Rational> {
        let (low, high) = match (low, high) {
            (None, None) => return Ok(Rational::ZERO),
            (Some(low), None) => return Ok(Rational::from(low.floor()? + 1).max(Rational::ZERO)),
            (None, Some(high)) => return Ok(-Self::rational_between(Some(&-high), None)?),
            (Some(low), Some(high)) => (low, high),
        };
        if let (Self::Number(low), Self::Number(high)) = (low, high) {
            return Ok(Rational::simplest_between(low, high));
        }
        let (irrational, other) = if low.as_number().is_some() {
            (high, low)
        } else {
            (low, high)
        };
        irrational.narrow(FIRST_PRECISION, |first| {
            let second = other.enclose(first.precision())?;
            let (below, above) = if first.compare(&second)?.is_lt() {
                (first, &second)
            } else {
                (&second, first)
            };
            Some(Rational::simplest_between(&below.high(), &above.low()))
        })
    }

    /// Of a constant.
    pub fn floor(&self) -> Result<BigInt> {
        match self.without_identities() {
            Self::Number(value) => Ok(value.floor()),
            _ => self.narrow(FIRST_PRECISION, |range| {
                Some(range.low().floor()).filter(|n| *n == range.high().floor())
            }),
        }
    }

    /// The whole number that a constant such as `log(8)/log(2)` is; `None` if it is not whole.
    pub fn to_whole(&self) -> Result<Option<Self>> {
        if self.is_algebraic() {
            return Ok(self.is_whole_number().then(|| self.clone()));
        }
        // A range narrower than 1 holds at most this whole number.
        let candidate = self.narrow(FIRST_PRECISION, |range| {
            range.width().is_below(0).then(|| range.high().floor())
        })?;
        let candidate = Self::from(Rational::from(candidate));
        Ok(self.compare(&candidate)?.is_eq().then_some(candidate))
    }

    /// A constant, correctly rounded.
    pub fn to_decimal(&self, digits: u32) -> Result<Decimal> {
        let precision = u64::from(digits) * 10 / 3 + 48;
        let first = self.as_number().is_none().then(|| self.enclose(precision));
        if let Some(decimal) = first
            .flatten()
            .and_then(|range| Decimal::round_inside(&range, digits))
        {
            return Ok(decimal);
        }
        let settle = |range: &Interval| Decimal::round_between(&range.low(), &range.high(), digits);
        match self.without_identities() {
            Self::Number(value) => Ok(Decimal::round(&value, digits)),
            _ if self.is_identically_zero() => Ok(Decimal::round(&Rational::ZERO, digits)),
            _ => self.narrow(precision, settle),
        }
    }

    /// The float that is nearest to a constant.
    pub fn nearest_float(&self) -> Result<f64> {
        match self.without_identities() {
            Self::Number(value) => Ok(value.nearest_float()),
            _ => self.narrow(2 * FIRST_PRECISION, Interval::nearest_float),
        }
    }

    /// A rational that is within a relative 2^-60 of a constant, for drawing and for guesses.
    pub fn approximate(&self) -> Result<Rational> {
        match self.without_identities() {
            Self::Number(value) => Ok(value),
            _ => self.narrow(2 * FIRST_PRECISION, |range| {
                Some(range.low()).filter(|low| {
                    (range.high() - low).abs() <= low.abs() * Rational::ratio(1, 1 << 60)
                })
            }),
        }
    }
}
