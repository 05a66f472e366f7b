//! Arithmetic, order and hashing of rationals, in machine words where they fit.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use super::Repr::{Lowest, Small, Unreduced};
use super::{CHEAP_BITS, Rational};
use crate::number::forward_operators;
use crate::number::integer::{self, gcd, product, quotient};

impl Rational {
    fn add_large(&self, other: &Self, combine: fn(BigInt, &BigInt) -> BigInt) -> Self {
        let (a, b) = self.raw_parts();
        let (c, d) = other.raw_parts();
        if b == d {
            let sum = combine(a.into_owned(), &c);
            return if b.is_one() {
                Self::from(sum)
            } else {
                Self::new(sum, b.into_owned())
            };
        }
        let common = gcd(&b, &d);
        let left_scale = quotient(&d, &common);
        let right_scale = quotient(&b, &common);
        let sum = combine(product(&a, &left_scale), &product(&c, &right_scale));
        let denominator = product(&b, &left_scale);
        if self.is_unreduced() || other.is_unreduced() || common.bits() > CHEAP_BITS {
            return Self::new(sum, denominator);
        }
        // For operands in lowest terms only a factor of `common` can cancel.
        let cancelled = gcd(&sum, &common);
        Self::coprime(
            quotient(&sum, &cancelled),
            quotient(&denominator, &cancelled),
        )
    }

    fn mul_large(&self, other: &Self) -> Self {
        if self.is_unreduced() || other.is_unreduced() {
            if self.bits().min(other.bits()) > CHEAP_BITS {
                // Uncancelled factors would double in length with every such product.
                return self.reduced() * other.reduced();
            }
            let (a, b) = self.raw_parts();
            let (c, d) = other.raw_parts();
            return Self::new(product(&a, &c), product(&b, &d));
        }
        let (a, b) = self.raw_parts();
        let (c, d) = other.raw_parts();
        if b == d {
            return Self::coprime(product(&a, &c), product(&b, &d));
        }
        let (a, d) = integer::cancel(&a, &d);
        let (c, b) = integer::cancel(&c, &b);
        Self::coprime(product(&a, &c), product(&b, &d))
    }
}

impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (Small(0, _), _) => other.clone(),
            (_, Small(0, _)) => self.clone(),
            (&Small(a, 1), &Small(c, 1)) => Rational::coprime_words(a as i128 + c as i128, 1),
            (&Small(a, b), &Small(c, d)) => {
                let common = b.gcd(&d);
                let sum = a as i128 * (d / common) as i128 + c as i128 * (b / common) as i128;
                let cancelled = common.gcd(&((sum % common as i128) as i64));
                let denominator = (b / common) as i128 * (d / cancelled) as i128;
                Rational::coprime_words(sum / cancelled as i128, denominator)
            }
            _ => self.add_large(other, |a, b| a + b),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (_, Small(..)) | (Small(0, _), _) => self.add(&-other),
            _ => self.add_large(other, |a, b| a - b),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (Small(0, _), _) | (_, Small(0, _)) => Rational::ZERO,
            (Small(1, 1), _) => other.clone(),
            (_, Small(1, 1)) => self.clone(),
            (&Small(a, 1), &Small(c, 1)) => Rational::coprime_words(a as i128 * c as i128, 1),
            (&Small(a, b), &Small(c, d)) => {
                let ad = a.gcd(&d);
                let cb = c.gcd(&b);
                let numerator = (a / ad) as i128 * (c / cb) as i128;
                Rational::coprime_words(numerator, (b / cb) as i128 * (d / ad) as i128)
            }
            _ => self.mul_large(other),
        }
    }
}

impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: Self) -> Rational {
        self.mul(&other.recip())
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        let negate = |v: &BigRational| Rational::large(-v.numer(), v.denom().clone());
        Rational(match &self.0 {
            Small(n, d) => Small(-n, *d),
            Lowest(value) => Lowest(negate(value)),
            Unreduced(value) => Unreduced(negate(value)),
        })
    }
}

forward_operators!(Rational: Add add, Sub sub, Mul mul, Div div);

// `BigRational`'s own `Ord` and `Hash` recurse on the continued fraction and overflow the stack.
impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) {
            return (a as i128 * d as i128).cmp(&(c as i128 * b as i128));
        }
        self.sign().cmp(&other.sign()).then_with(|| {
            let (a, b) = self.raw_parts();
            let (c, d) = other.raw_parts();
            if b == d {
                a.cmp(&c)
            } else {
                product(&a, &d).cmp(&product(&c, &b))
            }
        })
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) => a == c && b == d,
            (Small(..), Lowest(_)) | (Lowest(_), Small(..)) => false,
            (Lowest(a), Lowest(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            _ => (self.magnitude() - other.magnitude()).abs() <= 1 && (self - other).is_zero(),
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let lowest = self.reduced();
        match lowest.small_parts() {
            Some(words) => words.hash(state),
            None => lowest.raw_parts().hash(state),
        }
    }
}
