//! Real numbers: rationals exactly, and others between two floats.

use std::cmp::Ordering;

use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::oracle::{Number, whole};

/// Added to each side of an enclosure, relative to its size; far more than a rounding error.
const MARGIN: f64 = 1e-14;
/// An enclosure this narrow around zero can be taken for zero.
const TIE: f64 = 1e-9;
/// An irrational power beyond this size, or below its reciprocal, would drown other terms in a tie.
const LARGEST_POWER: f64 = 1e4;
const LARGEST_BITS: u64 = 20_000;

#[derive(Debug, Clone)]
pub enum Real {
    Exact(Number),
    Between(f64, f64),
}

/// Why there is no value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lack {
    DivisionByZero,
    OutsideDomain,
    /// There may be one, but this evaluator cannot tell.
    Unknown,
}

pub type Outcome<T = Real> = Result<T, Lack>;

impl From<i64> for Real {
    fn from(value: i64) -> Self {
        Self::Exact(whole(value))
    }
}

impl Real {
    /// The least enclosure of these values, widened.
    pub fn around(values: &[f64]) -> Outcome {
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Lack::Unknown);
        }
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let margin = MARGIN * low.abs().max(high.abs()) + f64::MIN_POSITIVE;
        Ok(Self::Between(low - margin, high + margin))
    }

    pub fn ends(&self) -> [f64; 2] {
        match self {
            Self::Exact(value) => {
                let middle = value.to_f64().unwrap_or(f64::NAN);
                [
                    middle - MARGIN * middle.abs(),
                    middle + MARGIN * middle.abs(),
                ]
            }
            Self::Between(low, high) => [*low, *high],
        }
    }

    pub fn exact(&self) -> Outcome<&Number> {
        match self {
            Self::Exact(value) => Ok(value),
            Self::Between(..) => Err(Lack::Unknown),
        }
    }

    /// `None` for a tie: a narrow enclosure of zero.
    pub fn sign(&self) -> Outcome<Option<Ordering>> {
        match *self {
            Self::Exact(ref value) => Ok(Some(value.numer().cmp(&Zero::zero()))),
            Self::Between(low, _) if low > 0.0 => Ok(Some(Ordering::Greater)),
            Self::Between(_, high) if high < 0.0 => Ok(Some(Ordering::Less)),
            Self::Between(low, high) if high - low < TIE => Ok(None),
            Self::Between(..) => Err(Lack::Unknown),
        }
    }

    pub fn plus(&self, other: &Self) -> Outcome {
        if let (Self::Exact(a), Self::Exact(b)) = (self, other) {
            return Ok(Self::Exact(a + b));
        }
        // `34^-92 - sin(47 pi)` would be taken for a tie.
        let is_tiny = |real: &Self| {
            real.exact().is_ok_and(|value| !value.is_zero()) && real.ends()[0].abs() < TIE
        };
        if is_tiny(self) || is_tiny(other) {
            return Err(Lack::Unknown);
        }
        let [a, b] = self.ends();
        let [c, d] = other.ends();
        Self::around(&[a + c, b + d])
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Exact(value) => Self::Exact(-value),
            Self::Between(low, high) => Self::Between(-high, -low),
        }
    }

    pub fn minus(&self, other: &Self) -> Outcome {
        self.plus(&other.negated())
    }

    pub fn times(&self, other: &Self) -> Outcome {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Ok(Self::Exact(a * b)),
            (Self::Exact(zero), _) | (_, Self::Exact(zero)) if zero.is_zero() => Ok(0.into()),
            _ => {
                let [a, b] = self.ends();
                let [c, d] = other.ends();
                Self::around(&[a * c, a * d, b * c, b * d])
            }
        }
    }

    /// A function that is monotone on the enclosure.
    pub fn through(&self, function: impl Fn(f64) -> f64) -> Outcome {
        Self::around(&self.ends().map(function))
    }

    /// A function whose slope is at most 1 in magnitude.
    pub fn through_wave(&self, function: fn(f64) -> f64) -> Outcome {
        let [low, high] = self.ends();
        Self::around(&[
            function(low) - (high - low) - MARGIN,
            function(low) + (high - low) + MARGIN,
        ])
    }

    pub fn exp(&self) -> Outcome {
        match self.ends() {
            _ if self.exact().is_ok_and(Zero::is_zero) => Ok(1.into()),
            [low, high] if low.abs().max(high.abs()) > LARGEST_POWER.ln() => Err(Lack::Unknown),
            _ => self.through(f64::exp),
        }
    }

    /// Of a positive number.
    pub fn log(&self) -> Outcome {
        if self.exact().is_ok_and(One::is_one) {
            Ok(0.into())
        } else {
            self.through(f64::ln)
        }
    }

    /// Of a positive base.
    pub fn power(&self, exponent: &Self) -> Outcome {
        if let (Self::Exact(base), Self::Exact(exponent)) = (self, exponent)
            && let Some(power) = exact_power(base, exponent)
        {
            return Ok(Self::Exact(power));
        }
        self.log()?.times(exponent)?.exp()
    }
}

/// Of a positive base, if the power is rational and not huge.
fn exact_power(base: &Number, exponent: &Number) -> Option<Number> {
    let degree = exponent.denom().to_u32().filter(|&degree| degree <= 12)?;
    let count = exponent.numer().to_i32()?;
    let bits = base.numer().abs().max(base.denom().clone()).bits();
    let root = Number::new_raw(base.numer().nth_root(degree), base.denom().nth_root(degree));
    let is_small = bits * u64::from(count.unsigned_abs()) <= LARGEST_BITS;
    (is_small && root.pow(degree as i32) == *base).then(|| root.pow(count))
}
