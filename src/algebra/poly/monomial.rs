//! Products of powers of numbered atoms, packed into words.

use itertools::{EitherOrBoth, Itertools};
use smallvec::SmallVec;

use crate::limits;

/// Powers by ascending position of the atom. Each packs the complemented position above the
/// exponent, so that comparing two monomials as slices gives the lexicographic order.
pub type Monomial = SmallVec<u32, 10>;

const EXPONENT_BITS: u32 = 14;
const EXPONENT_MASK: u32 = (1 << EXPONENT_BITS) - 1;

pub fn pack(position: usize, exponent: u32) -> u32 {
    limits::DEGREE.enforce(exponent);
    !(position as u32) << EXPONENT_BITS | exponent
}

pub fn unpack(power: u32) -> (usize, u32) {
    ((!power >> EXPONENT_BITS) as usize, power & EXPONENT_MASK)
}

pub fn paired<'a>(
    a: &'a Monomial,
    b: &'a Monomial,
) -> impl Iterator<Item = EitherOrBoth<u32>> + 'a {
    a.iter().copied().merge_join_by(b.iter().copied(), |p, q| {
        (q >> EXPONENT_BITS).cmp(&(p >> EXPONENT_BITS))
    })
}

pub fn multiply(a: &Monomial, b: &Monomial) -> Monomial {
    paired(a, b)
        .map(|pair| pair.reduce(|p, q| pack(unpack(p).0, unpack(p).1 + unpack(q).1)))
        .collect()
}

pub fn divide(a: &Monomial, b: &Monomial) -> Option<Monomial> {
    let mut quotient = Monomial::new();
    for pair in paired(a, b) {
        match pair {
            EitherOrBoth::Left(p) => quotient.push(p),
            EitherOrBoth::Both(p, q) if p > q => quotient.push(p - unpack(q).1),
            EitherOrBoth::Both(p, q) if p == q => {}
            _ => return None,
        }
    }
    Some(quotient)
}
