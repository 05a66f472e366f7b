//! Sets of signs. A relation `a op b` is the set of signs that it allows `a - b`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Signs = Signs(0);
    pub const NEGATIVE: Signs = Signs(1);
    pub const ZERO: Signs = Signs(2);
    pub const NON_POSITIVE: Signs = Signs(3);
    pub const POSITIVE: Signs = Signs(4);
    pub const NON_ZERO: Signs = Signs(5);
    pub const NON_NEGATIVE: Signs = Signs(6);
    pub const ANY: Signs = Signs(7);

    pub fn contains(self, sign: Ordering) -> bool {
        self & sign.into() != Self::NONE
    }

    pub fn is_within(self, other: Self) -> bool {
        self & other == self
    }

    pub fn members(self) -> impl Iterator<Item = Ordering> {
        [Greater, Less, Equal]
            .into_iter()
            .filter(move |&sign| self.contains(sign))
    }

    pub fn single(self) -> Option<Ordering> {
        self.members().next().filter(|&sign| self == sign.into())
    }

    pub fn pow(self, exponent: u32) -> Self {
        if exponent % 2 == 1 {
            self
        } else {
            (self * self) & Self::NON_NEGATIVE
        }
    }

    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// These signs if the condition is true, and else none.
    fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }
}

impl From<Ordering> for Signs {
    fn from(sign: Ordering) -> Self {
        Self(1 << (sign as i8 + 1))
    }
}

impl BitAnd for Signs {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Signs {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ Self::ANY.0)
    }
}

impl Neg for Signs {
    type Output = Self;
    fn neg(self) -> Self {
        Self::NEGATIVE.when(self.meets(Self::POSITIVE))
            | Self::POSITIVE.when(self.meets(Self::NEGATIVE))
            | self & Self::ZERO
    }
}

/// The signs that a product can have.
impl Mul for Signs {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        other.when(self.meets(Self::POSITIVE))
            | (-other).when(self.meets(Self::NEGATIVE))
            | Self::ZERO.when(self.meets(Self::ZERO) && other.meets(Self::ANY))
    }
}

/// The signs that a sum can have.
impl Add for Signs {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let is_opposed = (self & Self::NON_ZERO).meets(-other);
        let either = (self | other) & Self::NON_ZERO;
        let zero = self & other & Self::ZERO;
        let are_signs = self.meets(Self::ANY) && other.meets(Self::ANY);
        (either | zero | Self::ANY.when(is_opposed)).when(are_signs)
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn sums_and_products_have_the_signs_of_their_instances() {
        let instances = |signs: Signs| (-2..=2).filter(move |n: &i32| signs.contains(n.cmp(&0)));
        for (first, second) in iproduct!((0..8).map(Signs), (0..8).map(Signs)) {
            let of = |operation: fn(i32, i32) -> i32| {
                let pairs = iproduct!(instances(first), instances(second));
                pairs.fold(Signs::NONE, |all, (a, b)| {
                    all | operation(a, b).cmp(&0).into()
                })
            };
            assert_eq!(first + second, of(|a, b| a + b));
            assert_eq!(first * second, of(|a, b| a * b));
        }
    }
}
