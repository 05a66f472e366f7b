//! Applying a function to scalars: exact values where there are any, else a new atom.

use std::sync::LazyLock;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::powers::symbolic_power;
use super::trigonometry;
use crate::algebra::poly::integer::IntegerPoly;
use crate::algebra::{
    Atom, AtomKind, Error, Function, RealAlgebraic, Region, Repeated, Result, Scalar, UniPoly,
};
use crate::number::Rational;
use crate::number::integer::{self, product, range_product, residue};
use crate::number::modular::Prime;
use crate::{effort, limits};

/// Squares of primes below this are taken out of a square root. Larger ones would need integer
/// factoring; leaving them in changes only the look of the number.
const SMALL_PRIMES_BELOW: u64 = 1000;

/// Steps spent on recognising a call as an algebraic number before it is left as a call.
const RECOGNITION_BUDGET: u64 = 200_000_000;
/// In a search for counterexamples, a number of higher degree is left as a call, whose enclosures
/// order it just as well.
const ROUGH_DEGREE: usize = 6;

pub static SMALL_PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    Prime::all()
        .map(|prime| prime.0)
        .take_while(|&p| p < SMALL_PRIMES_BELOW)
        .collect()
});

impl Function {
    /// For arguments of the right number. Constants outside the domain are an error; symbolic
    /// arguments are taken to be inside it.
    pub fn apply(self, arguments: &[Scalar]) -> Result<Scalar> {
        let first = &arguments[0];
        let is_constant = arguments.iter().all(Scalar::is_constant);
        if (Self::Exp..=Self::Atan).contains(&self)
            && let folded = first.in_first_quadrant()?
            && folded != *first
        {
            return self.apply(&[folded]);
        }
        match self {
            Self::Sqrt => root(first, 2),
            Self::Cbrt if first.looks_negative() => Ok(-self.apply(&[-first])?),
            Self::Cbrt => self.radical(arguments, 3),
            Self::Power => power(first, &arguments[1]),
            Self::Exp if first.is_zero() => Ok(Scalar::ONE),
            Self::Exp => Ok(self.undo(Self::Log, first)),
            Self::Log if is_constant && first.sign()?.is_le() => Err(Error::undefined(
                "log is undefined at {}: it needs a positive number",
            )
            .with([first])),
            Self::Log if first.is_one() => Ok(Scalar::ZERO),
            Self::Log => Ok(self.undo(Self::Exp, first)),
            Self::Sin | Self::Cos => trigonometry::wave(self, first),
            Self::Tan => trigonometry::tan(first),
            Self::Acos => trigonometry::acos(first),
            Self::Atan => trigonometry::atan(first),
            Self::Asin => trigonometry::asin(first),
            Self::Sinh | Self::Cosh | Self::Tanh => {
                let rising = Self::Exp.apply(arguments)?;
                let falling = Self::Exp.apply(&[-first])?;
                Ok(match self {
                    Self::Sinh => (rising - falling) * Scalar::ratio(1, 2),
                    Self::Cosh => (rising + falling) * Scalar::ratio(1, 2),
                    _ => (&rising - &falling) / (rising + falling),
                })
            }
            Self::Ceil => Ok(-Self::Floor.apply(&[-first])?),
            Self::Round => {
                let size = Self::Abs.apply(arguments)? + Scalar::ratio(1, 2);
                Ok(Self::Sign.apply(arguments)? * Self::Floor.apply(&[size])?)
            }
            Self::Sum | Self::Product => Repeated::of(self, arguments)?.value(),
            Self::Abs if is_constant => Ok(if first.sign()?.is_lt() {
                -first
            } else {
                first.clone()
            }),
            Self::Abs => {
                let content = Scalar::from(first.numerator().content());
                Ok(self.apply(std::slice::from_ref(&content))? * self.atom(&[first / content]))
            }
            Self::Sign if is_constant => Ok((first.sign()? as i64).into()),
            Self::Min | Self::Max if is_constant => {
                arguments[1..].iter().try_fold(first.clone(), |best, next| {
                    Ok(if next.compare(&best)?.is_lt() == (self == Self::Min) {
                        next.clone()
                    } else {
                        best
                    })
                })
            }
            Self::Sign | Self::Min | Self::Max => Ok(self.atom(arguments)),
            Self::Floor if is_constant => Ok(Rational::from(first.floor()?).into()),
            Self::Floor => {
                let whole = Scalar::from(Rational::from(first.constant_term().floor()));
                Ok(self.atom(&[first - &whole]) + whole)
            }
            Self::Factorial if is_constant => factorial(first),
            Self::Factorial => Ok(self.atom(arguments)),
            Self::Binomial if arguments[1].is_constant() => binomial(first, &arguments[1]),
            Self::Binomial => Ok(self.atom(arguments)),
        }
    }

    pub fn atom(self, arguments: &[Scalar]) -> Scalar {
        Scalar::from(&Atom::new(AtomKind::Call(self, arguments.to_vec())))
    }

    fn undo(self, inverse: Self, argument: &Scalar) -> Scalar {
        let inner = argument
            .as_atom()
            .and_then(|atom| atom.argument_of(inverse));
        inner
            .cloned()
            .unwrap_or_else(|| self.atom(std::slice::from_ref(argument)))
    }

    /// A call whose value, raised to `degree`, is its first argument.
    fn radical(self, arguments: &[Scalar], degree: usize) -> Result<Scalar> {
        let radicand = &arguments[0];
        if let Some(exact) = radicand
            .as_number()
            .and_then(|value| exact_root(value, degree as u32))
        {
            return Ok(exact.into());
        }
        if !radicand.is_algebraic() {
            return Ok(self.atom(arguments));
        }
        let mut coefficients = vec![Scalar::ZERO; degree + 1];
        (coefficients[0], coefficients[degree]) = (-radicand, Scalar::ONE);
        self.as_root_of(arguments, &UniPoly::new(coefficients))
    }

    /// The value of a call that is known to be a root of `poly`.
    pub fn as_root_of(self, arguments: &[Scalar], poly: &UniPoly) -> Result<Scalar> {
        let call = self.atom(arguments);
        let fields = arguments
            .iter()
            .flat_map(Scalar::atoms)
            .filter_map(Atom::as_algebraic);
        let degree = fields.fold(poly.degree(), |degree, number| {
            degree.saturating_mul(number.degree())
        });
        if effort::is_rough() && degree > ROUGH_DEGREE {
            return Ok(call);
        }
        let Ok(roots) = effort::within(RECOGNITION_BUDGET, || {
            poly.roots_between(None, None, &Region::default())
        }) else {
            return Ok(call);
        };
        let roots = roots?;
        let root = call.narrow(64, |range| {
            let overlaps = |root: &&Scalar| {
                root.enclose(range.precision())
                    .and_then(|r| r.compare(range))
                    .is_none_or(|order| order.is_eq())
            };
            let values = roots.iter().map(|root| &root.value);
            values.filter(overlaps).exactly_one().ok()
        })?;
        Ok(match root.as_atom().and_then(Atom::as_algebraic) {
            Some(value) if value.degree() > 2 => spelled(value.clone(), self, arguments),
            _ => root.clone(),
        })
    }
}

fn spelled(value: RealAlgebraic, function: Function, arguments: &[Scalar]) -> Scalar {
    Scalar::from(&Atom::new(AtomKind::Algebraic {
        value,
        spelling: Some((function, arguments.to_vec())),
    }))
}

/// Of a non-negative number.
fn exact_root(value: &Rational, degree: u32) -> Option<Rational> {
    let exact = |part: &BigInt| {
        Some(integer::root(part, degree)).filter(|root| integer::power(root, degree) == *part)
    };
    let (numerator, denominator) = value.parts();
    Some(Rational::new(exact(&numerator)?, exact(&denominator)?))
}

impl Scalar {
    /// Of a non-negative number: a rational times the square root of an integer.
    pub fn square_root(value: &Rational) -> Self {
        let (numerator, denominator) = value.parts();
        let (above, top) = split_square(numerator);
        let (below, bottom) = split_square(denominator);
        let factor = Self::from(Rational::new(above, product(&below, &bottom)));
        let radicand = product(&top, &bottom);
        if radicand.is_one() {
            return factor;
        }
        let poly = IntegerPoly::new(vec![-&radicand, BigInt::zero(), BigInt::one()]);
        let below = Rational::from(integer::root(&radicand, 2));
        let bracket = poly
            .isolate(Some(&below), Some(&(&below + Rational::ONE)))
            .swap_remove(0);
        factor
            * spelled(
                RealAlgebraic::new(poly, bracket),
                Function::Sqrt,
                &[Rational::from(radicand).into()],
            )
    }
}

/// `(a, b)` with `value = a^2 b`, where `b` is 1 or no square.
fn split_square(mut value: BigInt) -> (BigInt, BigInt) {
    let whole_root = |value: &BigInt| exact_root(&value.clone().into(), 2).map(|root| root.floor());
    if let Some(root) = whole_root(&value) {
        return (root, BigInt::one());
    }
    let mut outside = BigInt::one();
    let mut inside = BigInt::one();
    for &prime in SMALL_PRIMES.iter() {
        let count = take_powers(&mut value, prime);
        outside *= integer::power(&prime.into(), count / 2);
        inside *= prime.pow(count % 2);
    }
    match whole_root(&value) {
        Some(root) => (outside * root, inside),
        None => (outside, inside * value),
    }
}

/// Divides a non-zero `value` by `prime` as often as it goes, and says how often.
pub fn take_powers(value: &mut BigInt, prime: u64) -> u32 {
    let mut count = 0;
    while residue(value, prime) == 0 {
        let mut exponent = 1;
        while (&*value % integer::power(&prime.into(), 2 * exponent)).is_zero() {
            exponent *= 2;
        }
        *value = integer::quotient(value, &integer::power(&prime.into(), exponent));
        count += exponent;
    }
    count
}

/// The non-negative root of a non-negative value.
fn root(radicand: &Scalar, degree: usize) -> Result<Scalar> {
    if radicand.is_constant() {
        match radicand.sign()? {
            sign if sign.is_eq() => return Ok(Scalar::ZERO),
            sign if sign.is_gt() => {}
            _ if degree == 2 => {
                return Err(Error::undefined("{} has no real square root").with([radicand]));
            }
            _ => {
                let message =
                    "a fractional power of {} is undefined; cbrt gives the real cube root";
                return Err(Error::undefined(message).with([radicand]));
            }
        }
    }
    match (degree, radicand) {
        (2, Scalar::Number(value)) => Ok(Scalar::square_root(value)),
        (2, _) if let Some(factor) = over_pi_squared(radicand) => {
            Ok(root(&factor, 2)? * Scalar::from(&Atom::pi()))
        }
        (2, _) => Function::Sqrt.radical(std::slice::from_ref(radicand), 2),
        _ => Function::Power.radical(&[radicand.clone(), Scalar::from(degree).recip()], degree),
    }
}

/// A power that is not an integer needs a non-negative base.
fn power(base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
    if let Scalar::Number(exponent) = exponent {
        let (top, bottom) = exponent.parts();
        let (Ok(top), Ok(bottom)) = (i64::try_from(top), usize::try_from(bottom)) else {
            limits::EXPONENT.exceed();
        };
        limits::DEGREE.enforce(bottom);
        return if bottom == 1 {
            base.checked_pow(top)
        } else {
            root(base, bottom)?.checked_pow(top)
        };
    }
    if !exponent.is_constant() {
        return symbolic_power(base, exponent);
    }
    if let number @ Scalar::Number(_) = exponent.without_identities() {
        return power(base, &number);
    }
    // A whole exponent allows a negative base, so for any but a positive one that must be settled.
    let is_positive = base.is_constant() && base.sign()?.is_gt();
    if !is_positive && let Some(whole) = exponent.to_whole()? {
        return power(base, &whole);
    }
    symbolic_power(base, exponent)
}

fn factorial(value: &Scalar) -> Result<Scalar> {
    let Some(n) = value.to_whole()?.filter(|n| !n.looks_negative()) else {
        return Err(
            Error::undefined("factorial needs a whole number from 0 up, not {}").with([value]),
        );
    };
    let n = n.as_integer().unwrap_or(i64::MAX) as f64;
    limits::NUMBER_SIZE.enforce((n * (n / std::f64::consts::E).max(1.0).log10()) as u64);
    Ok(Rational::from(range_product(1, n as u64)).into())
}

/// `n (n - 1) ... (n - k + 1) / k!`, for any `n`.
fn binomial(n: &Scalar, k: &Scalar) -> Result<Scalar> {
    let Some(mut k) = k.to_whole()? else {
        return Err(Error::undefined("binomial needs a whole number below, not {}").with([k]));
    };
    if n.is_whole_number() && !n.looks_negative() {
        k = (n - &k).min(k);
    }
    if k.looks_negative() {
        return Ok(Scalar::ZERO);
    }
    let count = k.as_integer().unwrap_or(i64::MAX);
    limits::NUMBER_SIZE.enforce_bits((count as u64).saturating_mul(n.bits().max(k.bits())));
    if !n.is_constant() {
        limits::ROOT_DEGREE.enforce(count);
    }
    Ok((0..count).map(|j| n - Scalar::from(j)).product::<Scalar>() / factorial(&k)?)
}

/// The number c, if the value is c pi^2.
fn over_pi_squared(value: &Scalar) -> Option<Scalar> {
    let pi = Atom::pi();
    let factor = value
        .atoms()
        .eq([&pi])
        .then(|| value / Scalar::from(&pi).pow(2))?;
    factor.as_number().is_some().then_some(factor)
}
