//! Operations on big integers for which `dashu-int` is much faster than `num-bigint`.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{Gcd, NthRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::effort;

/// Below this size the conversion costs more than dashu's faster products save.
const FAST_PRODUCT_BITS: u64 = 1500;

fn to_unsigned(value: &BigInt) -> UBig {
    #[cfg(target_pointer_width = "64")]
    let words = value.magnitude().to_u64_digits();
    #[cfg(not(target_pointer_width = "64"))]
    let words = value.magnitude().to_u32_digits();
    UBig::from_words(&words)
}

fn from_unsigned(sign: Sign, value: &UBig) -> BigInt {
    let words = value.as_words();
    let mut digits = Vec::with_capacity(size_of_val(words) / 4);
    for word in words {
        digits.extend((0..dashu_int::Word::BITS / 32).map(|half| (word >> (32 * half)) as u32));
    }
    BigInt::from_biguint(sign, BigUint::new(digits))
}

pub(super) fn to_dashu(value: &BigInt) -> IBig {
    let magnitude = IBig::from(to_unsigned(value));
    if value.is_negative() {
        -magnitude
    } else {
        magnitude
    }
}

pub(super) fn from_dashu(value: IBig) -> BigInt {
    let sign = if value < IBig::ZERO {
        Sign::Minus
    } else {
        Sign::Plus
    };
    from_unsigned(sign, &value.unsigned_abs())
}

/// Charges the budget for a quadratic algorithm on these operands.
fn spend_on(a: &BigInt, b: &BigInt) {
    effort::spend(((a.bits() / 512 + 1) * (b.bits() / 512 + 1)) as usize);
}

pub fn sign(value: &BigInt) -> Ordering {
    value.sign().cmp(&Sign::NoSign)
}

/// The non-negative greatest common divisor.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (large, small) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
    match small.magnitude().to_u64() {
        Some(0) => large.abs(),
        Some(1) => BigInt::one(),
        Some(word) => num_integer::gcd(word, residue(large, word)).into(),
        None => {
            spend_on(a, b);
            from_unsigned(Sign::Plus, &to_unsigned(large).gcd(to_unsigned(small)))
        }
    }
}

/// `value` modulo `modulus`, in `0..modulus`.
pub fn residue(value: &BigInt, modulus: u64) -> u64 {
    let step = |rest: u128, word: u64| (rest << 64 | u128::from(word)) % u128::from(modulus);
    let rest = value.iter_u64_digits().rev().fold(0, step) as u64;
    if value.is_negative() && rest != 0 {
        modulus - rest
    } else {
        rest
    }
}

pub fn product(a: &BigInt, b: &BigInt) -> BigInt {
    spend_on(a, b);
    if a.bits().min(b.bits()) < FAST_PRODUCT_BITS {
        return a * b;
    }
    from_unsigned(a.sign() * b.sign(), &(to_unsigned(a) * to_unsigned(b)))
}

/// `a / b`, rounded towards zero.
pub fn quotient(a: &BigInt, b: &BigInt) -> BigInt {
    if b.is_one() {
        return a.clone();
    }
    if b.bits() <= 64 || a.bits() < 1024 {
        return a / b;
    }
    from_unsigned(a.sign() * b.sign(), &(to_unsigned(a) / to_unsigned(b)))
}

/// Both divided by their gcd, for a positive `b`.
pub fn cancel<'a>(a: &'a BigInt, b: &'a BigInt) -> (Cow<'a, BigInt>, Cow<'a, BigInt>) {
    match gcd(a, b) {
        one if one.is_one() => (Cow::Borrowed(a), Cow::Borrowed(b)),
        common => (
            Cow::Owned(quotient(a, &common)),
            Cow::Owned(quotient(b, &common)),
        ),
    }
}

/// The magnitude of the product of `factors`, modulo `modulus`.
pub fn product_modulo<'a>(
    factors: impl Iterator<Item = Cow<'a, BigInt>>,
    modulus: &BigInt,
) -> BigInt {
    let ring = ConstDivisor::new(to_unsigned(modulus));
    let product = factors.fold(ring.reduce(1u8), |product, factor| {
        spend_on(&factor, modulus);
        product * ring.reduce(to_unsigned(&factor))
    });
    from_unsigned(Sign::Plus, &product.residue())
}

pub fn power(base: &BigInt, exponent: u32) -> BigInt {
    effort::spend((base.bits() * u64::from(exponent) / 64) as usize);
    from_dashu(to_dashu(base).pow(exponent as usize))
}

pub fn power_of_ten(exponent: u32) -> BigInt {
    power(&BigInt::from(10), exponent)
}

/// The `degree`-th root of `|value|`, rounded down.
pub fn root(value: &BigInt, degree: u32) -> BigInt {
    if value.is_zero() {
        return BigInt::zero();
    }
    spend_on(value, value);
    from_unsigned(
        Sign::Plus,
        &NthRoot::nth_root(&to_unsigned(value), degree as usize),
    )
}

pub fn to_text(value: &BigInt) -> String {
    to_dashu(value).to_string()
}

/// Reads a string of ASCII digits.
pub fn from_digits(digits: &str) -> Option<BigInt> {
    UBig::from_str_radix(digits, 10)
        .ok()
        .map(|value| from_unsigned(Sign::Plus, &value))
}

/// `low * (low + 1) * ... * high`.
pub fn range_product(low: u64, high: u64) -> BigInt {
    let factors = (low..=high).map(BigInt::from).collect();
    effort::reduce_balanced(factors, |a, b| product(&a, &b)).unwrap_or_else(BigInt::one)
}
