//! Numbers and formulas from Rust's own types.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::error::{Result, unguarded};
use super::{Error, Formula};
use crate::algebra::Scalar;
use crate::number::{Rational, decimal};

mod sealed {
    pub trait Sealed {
        fn as_float(&self) -> Option<f64> {
            None
        }
    }
}

/// What can stand for an exact number or a formula: integers, [`BigRational`], text in Batten's
/// syntax such as `"20.7"`, `"1/3"` or `"2h"`, and a [`Formula`] or the result of an operation on one.
///
/// An `f64` stands for its shortest decimal, so `0.1` is 1/10.
///
/// ```
/// use batten::IntoFormula;
///
/// assert_eq!("20.7".into_formula()?, 20.7.into_formula()?);
/// assert_eq!(20.7.into_formula()?.to_string(), "207/10");
/// assert!(f64::NAN.into_formula().is_err());
/// # Ok::<(), batten::Error>(())
/// ```
pub trait IntoFormula: sealed::Sealed {
    /// # Errors
    /// For text that is no formula, and a float that is not finite.
    fn into_formula(self) -> std::result::Result<Formula, Error>;
}

macro_rules! convert {
    ($($type:ty),* => |$value:ident| $conversion:expr) => {$(
        impl sealed::Sealed for $type {}

        impl IntoFormula for $type {
            fn into_formula(self) -> Result<Formula> {
                let $value = self;
                $conversion
            }
        }
    )*};
}

fn number(make: impl FnOnce() -> Rational) -> Result<Formula> {
    crate::effort::catch(|| Formula::new(make().into())).map_err(Error::unplaced)
}

fn text(text: &str) -> Result<Formula> {
    // Data are mostly plain decimals, which need no parser.
    match crate::effort::catch(|| decimal::parse(text)) {
        Ok(Ok(value)) => number(|| value),
        _ => text.parse(),
    }
}

convert!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize => |n| number(|| BigInt::from(n).into()));
convert!(BigRational, &BigRational => |ratio| number(|| Rational::new(ratio.numer().clone(), ratio.denom().clone())));
convert!(&str => |written| text(written));
convert!(String, &String => |written| text(written.as_str()));
convert!(Formula => |formula| Ok(formula));
convert!(&Formula => |formula| Ok(formula.clone()));
convert!(Result<Formula> => |outcome| outcome);

impl sealed::Sealed for f64 {
    fn as_float(&self) -> Option<f64> {
        Some(*self)
    }
}

impl IntoFormula for f64 {
    fn into_formula(self) -> Result<Formula> {
        match self.is_finite() {
            true => text(&format!("{self:e}")),
            false => Err(Error::invalid(format!("{self} is not a real number"))),
        }
    }
}

pub(super) fn scalar(value: impl IntoFormula) -> Result<Scalar> {
    let formula = value.into_formula()?;
    match formula.expr.as_number() {
        Some(number) => Ok(number.clone().into()),
        None => unguarded(|_| formula.expr.formula()),
    }
}

pub(super) fn scalars(values: impl IntoIterator<Item = impl IntoFormula>) -> Result<Vec<Scalar>> {
    values.into_iter().map(scalar).collect()
}

/// The x and the y of the points.
pub(super) fn columns(
    points: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula)>,
) -> Result<(Vec<Scalar>, Vec<Scalar>)> {
    points
        .into_iter()
        .map(|(x, y)| Ok((scalar(x)?, scalar(y)?)))
        .collect()
}
