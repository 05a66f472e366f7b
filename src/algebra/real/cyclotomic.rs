//! Sines and cosines of rational multiples of pi, as members of one cyclotomic field.
//!
//! Let z be `exp(2 pi i/n)`. Each such atom is `cos(2 pi k/n) = (z^k + z^-k)/2` for one common n,
//! and a polynomial in them is a sum of such cosines. The only linear relations between the powers
//! of z are that `z^k + z^(k + n/p) + ...`, with p terms, is zero for each prime factor p of n
//! (Rédei, de Bruijn). So the work grows with n, and not with the number of atoms.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::relations::radicand;
use crate::algebra::poly::multivariate::Powers;
use crate::algebra::scalar::functions::SMALL_PRIMES;
use crate::algebra::scalar::trigonometry::{FINEST_ANGLE, cosine_of_turns};
use crate::algebra::{Atom, Poly};
use crate::effort;
use crate::number::Rational;
use crate::number::integer::product;

/// The largest n for which conjugates and Gauss sums are written out.
const HIGHEST_ORDER: u64 = 2048;
/// A product that has more cosines than this is not expanded. Only a larger n gives one.
const MOST_COSINES: usize = HIGHEST_ORDER as usize / 4 + 1;
/// In a polynomial with no more terms than this, irrational coefficients stay as they are written.
const FEW_TERMS: usize = 16;

/// Whole coefficients by k, none of them zero: of `cos(2 pi k/n)` in the first quadrant, or of `z^k`.
#[derive(Default, PartialEq)]
struct Sum(BTreeMap<u64, BigInt>);

impl Sum {
    fn constant(value: BigInt) -> Self {
        Self(BTreeMap::from([(0, value)]))
    }

    fn add(&mut self, k: u64, value: BigInt) {
        let slot = self.0.entry(k).or_default();
        *slot += value;
        if slot.is_zero() {
            self.0.remove(&k);
        }
    }

    fn add_all(&mut self, other: Self) {
        other
            .0
            .into_iter()
            .for_each(|(k, value)| self.add(k, value));
    }

    fn as_constant(&self) -> Option<BigInt> {
        let is_constant = self.0.keys().all(|&k| k == 0);
        is_constant.then(|| self.0.get(&0).cloned().unwrap_or_default())
    }
}

/// The real part of the least cyclotomic field that holds the sines and cosines of a polynomial.
pub struct Field {
    /// The n above, which is even.
    order: u64,
    /// Whether all of them are algebraic atoms, as opposed to calls.
    is_algebraic: bool,
}

impl Field {
    /// `None` if there is no sine or cosine of a rational multiple of pi.
    pub fn of(poly: &Poly) -> Option<Self> {
        let mut field = Self {
            order: 0,
            is_algebraic: true,
        };
        for atom in poly.atoms() {
            if let Some((_, denominator)) = atom.turns() {
                let own = 2 * denominator as u64;
                let order = field.order.max(2);
                field.order = (order / order.gcd(&own)).checked_mul(own)?;
                field.is_algebraic &= atom.as_algebraic().is_some();
            }
        }
        (1..1 << 62).contains(&field.order).then_some(field)
    }

    /// The least m such that the field of order m holds this square root, if this field does.
    fn conductor(&self, atom: &Atom) -> Option<u64> {
        let radicand = radicand(atom)?.to_u32().map(u64::from)?;
        let conductor = radicand * if radicand % 4 == 1 { 1 } else { 4 };
        (conductor <= HIGHEST_ORDER && self.order.is_multiple_of(conductor)).then_some(conductor)
    }

    pub fn contains(&self, atom: &Atom) -> bool {
        atom.turns().is_some() || self.conductor(atom).is_some()
    }

    /// Whether every polynomial in its atoms can be expanded.
    pub fn is_small(&self) -> bool {
        self.order <= HIGHEST_ORDER
    }

    /// The a for which `z -> z^a` gives each automorphism once; `None` if n is too large.
    fn automorphisms(&self) -> Option<impl Iterator<Item = u64>> {
        let units = (1..=self.order / 2).filter(|a| a.gcd(&self.order) == 1);
        self.is_small().then_some(units)
    }

    pub fn degree(&self) -> Option<u64> {
        Some(self.automorphisms()?.count() as u64)
    }

    /// Whether a sum of its cosines has no call, unless the polynomial had one.
    pub fn keeps_atoms_algebraic(&self) -> bool {
        !self.is_algebraic || self.order <= 2 * FINEST_ANGLE as u64
    }

    /// Adds `value cos(2 pi k/n)`, by `cos(-a) = cos(a)` and `cos(pi - a) = -cos(a)`.
    fn add_cosine(&self, sum: &mut Sum, k: u64, value: BigInt) {
        let k = k % self.order;
        let k = k.min(self.order - k);
        let supplement = self.order / 2 - k;
        if k < supplement {
            sum.add(k, value);
        } else if k > supplement {
            sum.add(supplement, -value);
        }
    }

    fn cosines(&self, terms: impl IntoIterator<Item = (u64, BigInt)>) -> Sum {
        let mut sum = Sum::default();
        for (k, value) in terms {
            self.add_cosine(&mut sum, k, value);
        }
        sum
    }

    /// Twice an atom. By Gauss, `cos(2 pi k^2/m)` sums over k below m to `sqrt(m)`, if m is 0 or 1
    /// modulo 4.
    fn twice(&self, atom: &Atom) -> Option<Sum> {
        if let Some((numerator, denominator)) = atom.turns() {
            let k = numerator as u64 * (self.order / 2 / denominator as u64);
            return Some(self.cosines([(k, 2.into())]));
        }
        let m = self.conductor(atom)?;
        let weight = BigInt::from(1 + m % 2);
        Some(self.cosines((0..m).map(|k| (k * k % m * (self.order / m), weight.clone()))))
    }

    /// `2 cos(a) cos(b) = cos(a + b) + cos(a - b)`.
    fn twice_product(&self, first: &Sum, second: &Sum) -> Sum {
        let mut sum = Sum::default();
        effort::spend(first.0.len() * second.0.len());
        for ((&j, a), (&k, b)) in first.0.iter().cartesian_product(&second.0) {
            let value = product(a, b);
            self.add_cosine(&mut sum, j.abs_diff(k), value.clone());
            self.add_cosine(&mut sum, j + k, value);
        }
        sum
    }

    /// A polynomial in atoms of the field, as a sum of cosines and its denominator.
    fn expanded(&self, poly: &Poly) -> Option<(Sum, BigInt)> {
        let atoms = poly.atoms().iter().map(|atom| self.twice(atom));
        let atoms: Vec<Sum> = atoms.collect::<Option<_>>()?;
        let (whole, denominator) = Rational::clear_denominators(poly.coefficients());
        let degrees = poly.terms().map(|term| term.0.map(|power| power.1).sum());
        let highest: u32 = degrees.clone().max().unwrap_or(0);
        let mut sum = Sum::default();
        for (((powers, _), coefficient), degree) in poly.terms().zip(whole).zip(degrees) {
            // Each factor comes in four times over.
            let mut term = Sum::constant(coefficient << (2 * (highest - degree)));
            for (place, exponent) in powers.by_position() {
                for _ in 0..exponent {
                    term = Some(self.twice_product(&term, &atoms[place]))
                        .filter(|term| term.0.len() <= MOST_COSINES)?;
                }
            }
            sum.add_all(term);
        }
        Some((sum, denominator << (2 * highest)))
    }

    /// Twice a sum of cosines, in linearly independent powers of z, of which `z^0` is one.
    ///
    /// Let q be the power of p in n. The p terms of a relation differ only in the leading digit of
    /// `k mod q` in base p, so the powers with one such digit can be eliminated. The rarest digit
    /// is chosen. For a prime beyond the number of terms some digit does not occur at all.
    fn independent(&self, sum: &Sum) -> Sum {
        let mut powers = Sum::default();
        for (&k, value) in &sum.0 {
            powers.add(k, value.clone());
            powers.add((self.order - k) % self.order, value.clone());
        }
        let mut rest = self.order;
        for p in 2..=rest.min(powers.0.len() as u64 + 1) {
            let mut q = 1;
            while rest.is_multiple_of(p) {
                (rest, q) = (rest / p, q * p);
            }
            if q > 1 {
                self.eliminate(&mut powers, p, |k| (k % q / (q / p)) as usize);
            }
        }
        powers
    }

    fn eliminate(&self, powers: &mut Sum, p: u64, digit: impl Fn(u64) -> usize) {
        effort::spend(powers.0.len());
        let mut counts = vec![0; p as usize];
        powers.0.keys().for_each(|&k| counts[digit(k)] += 1);
        let rarest = 1 + counts[1..].iter().position_min().unwrap_or(0);
        let removed = powers.0.extract_if(.., |&k, _| digit(k) == rarest);
        for (k, value) in removed.collect_vec() {
            for step in 1..p {
                powers.add((k + step * (self.order / p)) % self.order, -&value);
            }
        }
    }

    /// The terms of the n-th cyclotomic polynomial, the product of `(1 - z^(n/s))^mu(s)` over the
    /// square-free divisors s of n. Only for an n whose cosines are algebraic atoms.
    fn cyclotomic_polynomial(&self) -> Option<&'static [(u64, i64)]> {
        static KNOWN: [OnceLock<Vec<(u64, i64)>>; 2 * FINEST_ANGLE as usize + 1] =
            [const { OnceLock::new() }; _];
        let n = self.order as usize;
        let find = || {
            let primes = SMALL_PRIMES
                .iter()
                .filter(|&&p| self.order.is_multiple_of(p));
            let mut series = vec![0; n];
            series[0] = 1;
            for factors in primes.powerset() {
                let m = n / factors.iter().copied().product::<u64>() as usize;
                match factors.len() % 2 {
                    0 => (m..n).rev().for_each(|k| series[k] -= series[k - m]),
                    _ => (m..n).for_each(|k| series[k] += series[k - m]),
                }
            }
            (0..).zip(series).filter(|term| term.1 != 0).collect()
        };
        Some(effort::kept(KNOWN.get(n)?, find))
    }

    /// Twice a sum in the basis of the first d cosines, where d is the degree of the field. The
    /// relations are the real parts of `z^k` times the cyclotomic polynomial.
    fn in_basis(&self, sum: &Sum) -> Option<Sum> {
        let relation = self.cyclotomic_polynomial()?;
        let degree = Some(relation.last()?.0 / 2).filter(|&degree| degree > 0)?;
        let mut sum = Sum(sum.0.iter().map(|(&k, c)| (k, c * 2)).collect());
        while let Some((&k, top)) = sum.0.last_key_value().filter(|term| *term.0 >= degree) {
            // At the degree itself, both ends of the polynomial give the same cosine.
            let weight = -top / (1 + u8::from(k == degree));
            effort::spend(relation.len());
            for &(j, c) in relation {
                sum.add(k.abs_diff(j), &weight * c);
            }
        }
        Some(sum)
    }

    /// True only if no term has a product of the field's atoms, and these and 1 are linearly
    /// independent. Most sums are seen to be reduced in this way.
    fn is_in_basis(&self, poly: &Poly) -> bool {
        let highest = |atom| self.in_basis(&self.twice(atom)?)?.0.into_keys().next_back();
        let is_inside = poly
            .atoms()
            .iter()
            .map(|atom| self.contains(atom))
            .collect_vec();
        let inside = poly.atoms().iter().zip(&is_inside).filter(|pair| *pair.1);
        let tops = inside.map(|pair| highest(pair.0));
        let is_linear = |(powers, _): (Powers<'_>, _)| {
            let own = powers.by_position().filter(|power| is_inside[power.0]);
            own.map(|power| power.1).sum::<u32>() <= 1
        };
        // Sums are independent if their highest cosines differ, and none is constant or unknown.
        tops.chain([Some(0), None]).all_unique() && poly.terms().all(is_linear)
    }

    fn to_poly(&self, sum: &Sum, denominator: &BigInt) -> Poly {
        let terms = sum.0.iter().map(|(&k, value)| {
            let turns = Rational::ratio(k as i64, self.order as i64 / 2);
            let coefficient = Rational::new(value.clone(), denominator.clone());
            cosine_of_turns(&turns).numerator().scaled(&coefficient)
        });
        terms.sum()
    }

    /// A polynomial in atoms of the field as a rational, if it is one. A coefficient of a long
    /// polynomial is otherwise put in the basis, or for a large n into a shorter sum of cosines.
    /// `None` if it stays as it is.
    fn rewritten(&self, poly: &Poly, is_in_long: bool) -> Option<Poly> {
        // The defining polynomial reduces a single algebraic atom, and no power of one is rational.
        match poly.atoms() {
            [] => return None,
            [atom] if !is_in_long && (atom.as_algebraic().is_some() || poly.term_count() == 1) => {
                return None;
            }
            _ => {}
        }
        let (sum, denominator) = self.expanded(poly)?;
        if is_in_long && let Some(twice) = self.in_basis(&sum) {
            return Some(self.to_poly(&twice, &(denominator * 2))).filter(|new| new != poly);
        }
        if let Some(twice) = self.independent(&sum).as_constant() {
            return Some(Rational::new(twice, denominator * 2).into());
        }
        let is_shorter = is_in_long && !self.is_algebraic && sum.0.len() < poly.term_count();
        let shorter = is_shorter.then(|| self.to_poly(&sum, &denominator));
        shorter.filter(|new| new.term_count() < poly.term_count())
    }

    /// With each coefficient in the field [`rewritten`](Self::rewritten); `None` if none is.
    pub fn reduced(&self, poly: &Poly) -> Option<Poly> {
        if self.is_in_basis(poly) {
            return None;
        }
        let own = poly.atoms().iter().filter(|atom| self.contains(atom));
        let is_long = poly.term_count() > FEW_TERMS && own.count() > 1;
        let groups = poly.group_by(|atom| !self.contains(atom));
        let new = groups
            .iter()
            .map(|(_, c)| self.rewritten(c, is_long))
            .collect_vec();
        new.iter().any(Option::is_some).then(|| {
            let terms = groups.into_iter().zip(new);
            terms
                .map(|((monomial, c), new)| monomial * new.unwrap_or(c))
                .sum()
        })
    }

    /// The distinct images of the sums under the automorphisms, beginning with the sums themselves.
    fn conjugates(&self, sums: &[Sum]) -> Option<Vec<Vec<Sum>>> {
        let mut images = Vec::new();
        for a in self.automorphisms()? {
            let conjugate = |sum: &Sum| self.cosines(sum.0.iter().map(|(k, c)| (k * a, c.clone())));
            let image = sums.iter().map(conjugate).collect_vec();
            if !images.contains(&image) {
                images.push(image);
            }
        }
        Some(images)
    }

    /// The product of the conjugates of `poly`, up to a constant factor. Atoms outside the field
    /// stay as they are.
    pub fn norm(&self, poly: &Poly) -> Option<Poly> {
        let groups = poly.cleared().0.group_by(|atom| !self.contains(atom));
        let expanded = groups.iter().map(|(_, c)| self.expanded(c));
        let expanded: Vec<_> = expanded.collect::<Option<_>>()?;
        // The denominators are powers of two, so the largest is a common one.
        let common = expanded.iter().map(|part| &part.1).max()?;
        let whole = |(sum, below): &(Sum, BigInt)| {
            Sum(sum
                .0
                .iter()
                .map(|(&k, c)| (k, c * (common / below)))
                .collect())
        };
        let mut norm = BTreeMap::from([(Poly::one(), Sum::constant(BigInt::one()))]);
        for image in self.conjugates(&expanded.iter().map(whole).collect_vec())? {
            for (monomial, sum) in std::mem::take(&mut norm) {
                for (group, factor) in groups.iter().zip(&image) {
                    let slot = norm.entry(&monomial * &group.0).or_default();
                    slot.add_all(self.twice_product(&sum, factor));
                }
            }
        }
        let terms = norm.iter().map(|(monomial, sum)| {
            Some(monomial.scaled(&self.independent(sum).as_constant()?.into()))
        });
        Some(terms.sum::<Option<Poly>>()?.primitive())
    }

    /// The reciprocal of a number in the field: the product of its other conjugates, over its norm.
    pub fn inverse(&self, poly: &Poly) -> Option<Poly> {
        let (sum, denominator) = self.expanded(poly)?;
        let images = self.conjugates(std::slice::from_ref(&sum))?;
        let others = images[1..].iter().flatten();
        let cofactor = others.fold(Sum::constant(BigInt::one()), |all, image| {
            self.twice_product(&all, image)
        });
        let norm = self.independent(&self.twice_product(&cofactor, &sum));
        let inverse = self.to_poly(&cofactor, &norm.as_constant()?);
        Some(inverse.scaled(&(denominator * BigInt::from(4)).into()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::algebra::{Atom, Function, Scalar, UniPoly};
    use crate::number::{Interval, Rational};
    use crate::testing::seeded;

    const BITS: u64 = 400;

    /// A number, beside an enclosure that was found without any relation.
    type Checked = (Scalar, Interval);

    fn cosine(k: i64, n: i64) -> Checked {
        let angle = Scalar::ratio(k, n) * Scalar::from(&Atom::pi());
        let range = angle.enclose(BITS).unwrap().cos().unwrap();
        (Function::Cos.apply(&[angle]).unwrap(), range)
    }

    fn sum(terms: &[(i64, i64)], n: i64) -> Checked {
        let zero = (Scalar::ZERO, Interval::around(&Rational::ZERO, BITS));
        terms.iter().fold(zero, |all, &(weight, k)| {
            let (value, range) = cosine(k, n);
            let range = range.mul(&Interval::around(&weight.into(), BITS));
            (all.0 + value * Scalar::from(weight), all.1.add(&range))
        })
    }

    fn agrees((value, range): &Checked) -> bool {
        value.enclose(BITS).unwrap().sub(range).is_below(-200)
    }

    /// Primes, prime powers and products of up to four primes; algebraic atoms and calls.
    fn denominators() -> impl Strategy<Value = i64> {
        prop::sample::select(vec![7, 9, 10, 12, 14, 15, 16, 21, 25, 30, 42, 63, 77, 105])
    }

    fn terms() -> impl Strategy<Value = Vec<(i64, i64)>> {
        prop::collection::vec((-3..=3i64, 0..420i64), 1..6)
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn a_sum_is_rational_exactly_if_it_is_stored_so(
            n in denominators(),
            polygons in terms(),
            stray in (-1..=1i64, 0..420i64),
        ) {
            // The vertices of each regular polygon add up to zero.
            let sides = (2..=n).filter(|sides| 2 * n % sides == 0).cycle();
            let mut terms = vec![stray];
            for (&(weight, k), sides) in polygons.iter().zip(sides) {
                terms.extend((0..sides).map(|j| (weight, k + j * 2 * n / sides)));
            }
            fastrand::Rng::with_seed(1).shuffle(&mut terms);
            let total = sum(&terms, n);
            let twice = total.1.times_power_of_two(1);
            let nearest = Interval::integer(&twice.high().floor(), BITS);
            prop_assert!(agrees(&total));
            prop_assert_eq!(total.0.as_number().is_some(), twice.sub(&nearest).is_below(-200));
        }

        #[test]
        fn products_and_quotients_keep_their_values(n in denominators(), a in terms(), b in terms()) {
            let (a, b) = (sum(&a, n), sum(&b, n));
            let product = (&a.0 * &b.0, a.1.mul(&b.1));
            prop_assert!(agrees(&product));
            let squares = (&a.0 + &b.0).pow(2) - (&a.0 - &b.0).pow(2);
            prop_assert!((squares - &product.0 * Scalar::from(4i64)).is_zero());
            if !b.0.is_zero() {
                let quotient = (&a.0 / &b.0, a.1.mul(&b.1.recip().unwrap()));
                prop_assert!(agrees(&quotient));
                prop_assert!((quotient.0 * &b.0 - &a.0).is_zero());
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn planted_roots_are_found_with_their_multiplicities(
            n in prop::sample::select(vec![7, 9, 10, 12]),
            a in terms(),
            b in terms(),
        ) {
            let (a, b) = (sum(&a, n), sum(&b, n));
            prop_assume!(a.1.sub(&b.1).strict_sign().is_some());
            let [first, second] = [&a, &b].map(|root| UniPoly::new(vec![-&root.0, Scalar::ONE]));
            let poly = first * &second * &second;
            let mut roots = poly.roots_between(None, None, &Default::default()).unwrap();
            roots.sort_by_key(|root| root.multiplicity);
            prop_assert_eq!(roots.iter().map(|root| root.multiplicity).collect::<Vec<_>>(), [1, 2]);
            prop_assert!(agrees(&(roots[0].value.clone(), a.1)));
            prop_assert!(agrees(&(roots[1].value.clone(), b.1)));
        }
    }

    #[test]
    fn gauss_sums_are_square_roots() {
        for m in [8, 12, 13, 17, 21, 24, 28, 61, 124] {
            let terms: Vec<_> = (0..m).map(|k| (1, 2 * k * k)).collect();
            let root = Scalar::square_root(&m.into());
            assert!((sum(&terms, m).0 - &root).is_zero(), "{m}");
            assert!(!(sum(&terms, m).0 + root).is_zero(), "{m}");
        }
    }

    #[test]
    fn a_huge_denominator_costs_no_more() {
        let n = 1_000_000_007;
        let twice = cosine(1, n).0.pow(2) * Scalar::from(2i64);
        assert!((&twice - cosine(2, n).0).is_one());
        assert!((twice - cosine(3, n).0).as_number().is_none());
    }
}
