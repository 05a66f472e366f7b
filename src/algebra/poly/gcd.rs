//! The greatest common divisor of polynomials in several atoms.
//!
//! Images modulo a prime bound the gcd's degree in each atom, which settles most cases at once.
//! The rest go to the heuristic gcd, or to a subresultant sequence where that would be too large.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::One;

use super::integer::balanced_digits;
use crate::algebra::{Atom, Poly};
use crate::effort;
use crate::number::Rational;
use crate::number::modular::{Image, Prime, trimmed};

/// The heuristic packs a polynomial into one integer; this bounds that integer's length.
const HEURISTIC_BITS: f64 = 1e6;

impl Poly {
    /// The gcd, with coprime integer coefficients and a positive first term.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).primitive();
        }
        if self.is_number() || other.is_number() {
            return Self::one();
        }
        let left = self.monomial_content();
        let right = other.monomial_content();
        let monomial = (&left + &right).monomial_content();
        if self.term_count() == 1 || other.term_count() == 1 {
            return monomial;
        }
        if left.is_number() && right.is_number() {
            return gcd_without_monomials(self, other);
        }
        monomial * gcd_without_monomials(&self.over(&left), &other.over(&right))
    }

    /// The gcd of the coefficients of the powers of `atom`.
    pub fn content_in(&self, atom: &Atom) -> Self {
        gcd_of_all(self.coefficients_in(atom))
    }

    /// The largest factor that has none of the `chosen` atoms.
    pub fn factor_without(&self, chosen: impl Fn(&Atom) -> bool) -> Self {
        let coefficients = self.group_by(chosen).into_iter().map(|group| group.1);
        coefficients.fold(Self::default(), |common, c| common.gcd(&c))
    }
}

fn gcd_of_all(mut polys: Vec<Poly>) -> Poly {
    polys.retain(|poly| !poly.is_zero());
    polys.sort_by_key(Poly::term_count);
    let mut common = Poly::default();
    for poly in polys {
        if common.is_zero() || poly.divide(&common).is_none() {
            common = common.gcd(&poly);
        }
        if common.is_number() {
            break;
        }
    }
    common
}

fn gcd_without_monomials(a: &Poly, b: &Poly) -> Poly {
    if a == b {
        return a.primitive();
    }
    let bounds = degree_bounds(a, b);
    if bounds.is_empty() {
        return Poly::one();
    }
    for (part, whole) in [(a, b), (b, a)] {
        let may_divide = part
            .atoms()
            .iter()
            .cloned()
            .zip(part.degrees())
            .eq(bounds.iter().cloned());
        if may_divide && whole.divide(part).is_some() {
            return part.primitive();
        }
    }
    let is_absent = |atom: &Atom| bounds.iter().all(|bound| bound.0 != *atom);
    if a.atoms().iter().chain(b.atoms()).any(is_absent) {
        let groups = [a, b].into_iter().flat_map(|poly| poly.group_by(is_absent));
        return gcd_of_all(groups.map(|group| group.1).collect());
    }
    let a = a.primitive();
    let b = b.primitive();
    let degree_of_smaller = |atom: &Atom| a.degree_in(atom).min(b.degree_in(atom));
    let (atom, gap) = (bounds
        .iter()
        .map(|(atom, bound)| (atom, degree_of_smaller(atom) - bound)))
    .min_by_key(|&(atom, gap)| (gap, degree_of_smaller(atom)))
    .expect("the bounds are not empty");
    if (gap > 0 || bounds.len() <= 2)
        && let Some(common) = heuristic(&a, &b)
    {
        return common.primitive();
    }
    let left = a.content_in(atom);
    let right = b.content_in(atom);
    (left.gcd(&right) * subresultant_gcd(a.over(&left), b.over(&right), atom)).primitive()
}

/// The atoms in which the gcd may have a positive degree, with an upper bound on it.
fn degree_bounds(a: &Poly, b: &Poly) -> Vec<(Atom, u32)> {
    let prime = Prime::LARGE;
    let atoms = a.atoms().iter().merge(b.atoms()).dedup().collect_vec();
    let mut random = fastrand::Rng::with_seed(1);
    let point = atoms.iter().map(|_| random.u64(1..prime.0)).collect_vec();
    let shared = a
        .atoms()
        .iter()
        .filter(|atom| b.atoms().binary_search(atom).is_ok())
        .collect_vec();
    if shared.is_empty() {
        return Vec::new();
    }
    // The image in `atom` scales that atom's value by a variable and fixes all the others.
    let images = |poly: &Poly| -> Option<Vec<Image>> {
        effort::spend(poly.term_count() * poly.atoms().len());
        let mut images = shared.iter().map(|_| vec![0]).collect_vec();
        let mut total = 0;
        let value = |atom: &Atom| point[atoms.partition_point(|other| *other < atom)];
        let known = poly
            .atoms()
            .iter()
            .map(|atom| (value(atom), shared.binary_search(&atom).ok()))
            .collect_vec();
        for (powers, coefficient) in poly.terms() {
            let factors = powers
                .by_position()
                .map(|(position, k)| prime.pow(known[position].0, k.into()));
            let term = factors.fold(prime.of_rational(coefficient)?, |all, v| all * v % prime.0);
            total = (total + term) % prime.0;
            for (position, exponent) in powers.by_position() {
                if let Some(place) = known[position].1 {
                    let image = &mut images[place];
                    let k = exponent as usize;
                    image.resize(image.len().max(k + 1), 0);
                    image[k] = (image[k] + term) % prime.0;
                    image[0] = (image[0] + prime.0 - term) % prime.0;
                }
            }
        }
        images
            .iter_mut()
            .for_each(|image| image[0] = (image[0] + total) % prime.0);
        Some(images)
    };
    let both = images(a).zip(images(b));
    let bound = |place: usize| match &both {
        // An image that keeps its degree keeps the degree of every factor.
        Some((left, right)) if left[place].last() != Some(&0) => {
            prime
                .gcd(&left[place], &trimmed(right[place].clone()))
                .len() as u32
                - 1
        }
        _ => u32::MAX,
    };
    let bounds = shared
        .iter()
        .enumerate()
        .map(|(place, &atom)| match bound(place) {
            0 => (atom.clone(), 0),
            bound => (
                atom.clone(),
                bound.min(a.degree_in(atom)).min(b.degree_in(atom)),
            ),
        });
    bounds.filter(|bound| bound.1 > 0).collect()
}

/// The gcd over the integers from that of the values at a large point (Char, Geddes and Gonnet).
fn heuristic(a: &Poly, b: &Poly) -> Option<Poly> {
    let content = a.content().gcd(&b.content());
    let Some(atom) = a.atoms().first().filter(|_| !b.is_number()) else {
        return Some(content.into());
    };
    let a = a.primitive();
    let b = b.primitive();
    let height = |poly: &Poly| poly.coefficients().map(Rational::bits).max().unwrap_or(0);
    let spread = |poly: &Poly| {
        poly.degrees()
            .iter()
            .map(|&d| f64::from(d) + 1.0)
            .product::<f64>()
    };
    let first_try = height(&a).max(height(&b)) + 4;
    for bits in (0..4).map(|round| (first_try << round) + round) {
        if bits as f64 * spread(&a).max(spread(&b)) > HEURISTIC_BITS && a.atoms().len() > 1 {
            break;
        }
        let point = Rational::from(BigInt::one() << bits);
        let value = |poly: &Poly| {
            poly.coefficients_in(atom)
                .iter()
                .rev()
                .fold(Poly::default(), |sum, c| sum.scaled(&point) + c)
        };
        let image = heuristic(&value(&a), &value(&b))?;
        let terms = image.terms().map(|(powers, coefficient)| {
            let digits = balanced_digits(coefficient.floor(), bits)
                .into_iter()
                .map(Rational::from);
            Poly::univariate(atom, digits) * Poly::term(powers, Rational::ONE)
        });
        let candidate = terms.sum::<Poly>().primitive();
        if a.divide(&candidate).is_some() && b.divide(&candidate).is_some() {
            return Some(candidate.scaled(&content));
        }
    }
    None
}

/// Of two polynomials that have no content in `atom`.
fn subresultant_gcd(a: Poly, b: Poly, atom: &Atom) -> Poly {
    let size = |poly: &Poly| (poly.degree_in(atom), poly.term_count());
    let (a, b) = if size(&a) >= size(&b) { (a, b) } else { (b, a) };
    if a.divide(&b).is_some() {
        return b;
    }
    let mut a = a.coefficients_in(atom);
    let mut b = b.coefficients_in(atom);
    let mut g = Poly::one();
    let mut h = Poly::one();
    while b.len() > 1 {
        let drop = (a.len() - b.len()) as u32;
        let rest = pseudo_remainder(a, &b);
        if rest.is_empty() {
            let last = Poly::from_coefficients(atom, b);
            return last.over(&last.content_in(atom));
        }
        let divisor = &g * h.pow(drop);
        a = std::mem::replace(&mut b, rest.iter().map(|c| c.over(&divisor)).collect());
        g = a[a.len() - 1].clone();
        if drop > 0 {
            h = g.pow(drop).over(&h.pow(drop - 1));
        }
    }
    Poly::one()
}

/// The remainder of `lead^(deg a - deg b + 1) * a` by `b`, where `lead` is `b`'s top coefficient.
pub fn pseudo_remainder(mut a: Vec<Poly>, b: &[Poly]) -> Vec<Poly> {
    let (lead, lower) = b.split_last().expect("the divisor is not zero");
    while a.len() >= b.len() {
        let top = a.pop().unwrap_or_default();
        if *lead != Poly::one() {
            a.iter_mut().for_each(|c| *c = &*c * lead);
        }
        let start = a.len() - lower.len();
        a[start..]
            .iter_mut()
            .zip(lower)
            .for_each(|(c, d)| *c = &*c - &top * d);
    }
    while a.last().is_some_and(Poly::is_zero) {
        a.pop();
    }
    a
}

impl Poly {
    /// The polynomial without the factors that it shares with any of the `others`.
    pub fn without_factors_of(mut self, others: &[Poly]) -> Self {
        for other in others.iter().filter(|other| !other.is_zero()) {
            let mut common = other.clone();
            while !self.is_number() && !common.is_number() {
                common = self.gcd(&common);
                self = self.over(&common);
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn polys() -> impl Strategy<Value = Poly> {
        let term = (-9..9i64, prop::array::uniform4(0..3u32)).prop_map(|(c, exponents)| {
            let atoms = ["a", "b", "c", "d"].map(Atom::symbol);
            Poly::term(atoms.iter().zip(exponents), c.into())
        });
        prop::collection::vec(term, 1..4)
            .prop_map(|terms| terms.into_iter().sum::<Poly>())
            .prop_filter("zero", |poly| !poly.is_zero())
    }

    proptest! {
        #![proptest_config(seeded(200))]

        /// `p` and `p q + 1` are coprime, so the planted factor is the whole gcd.
        #[test]
        fn finds_exactly_the_planted_factor(common in polys(), p in polys(), q in polys()) {
            let a = &common * &p;
            let b = &common * (&p * &q + Poly::one());
            prop_assert_eq!(a.gcd(&b), common.primitive());
            let atom = Atom::symbol("a");
            if !b.is_zero() {
                let without_content = |poly: &Poly| poly.over(&poly.content_in(&atom));
                let by_sequence = subresultant_gcd(without_content(&a), without_content(&b), &atom);
                prop_assert_eq!(by_sequence.primitive(), without_content(&common).primitive());
            }
        }
    }
}
