//! The relations that atoms obey: defining polynomials, `sqrt(u)^2 = u`, `abs(u)^2 = u^2`,
//! `b^(e + 1) = b b^e`.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::cyclotomic::Field;
use crate::algebra::poly::gcd::pseudo_remainder;
use crate::algebra::scalar::functions::{SMALL_PRIMES, take_powers};
use crate::algebra::scalar::powers;
use crate::algebra::scalar::substitution::evaluate;
use crate::algebra::{Atom, Function, Poly, RealAlgebraic, Scalar, Substitution, UniPoly, linear};
use crate::limits;
use crate::number::integer::{self, product};
use crate::number::{Interval, Rational};

/// Up to this degree, a reciprocal is written in the atoms of the number itself.
const SMALL_TOWER: u64 = 16;

/// The fraction with every relation applied, or `None` if none applies.
pub fn apply(numerator: &Poly, denominator: &Poly) -> Option<Scalar> {
    let atoms = || numerator.atoms().iter().chain(denominator.atoms());
    if atoms().all(Atom::is_symbol) {
        return None;
    }
    for atom in atoms() {
        if let Some(order) = radical_order(atom)
            && numerator.degree_in(atom).max(denominator.degree_in(atom)) >= order
        {
            return Some(
                lower_radical(numerator, atom, order) / lower_radical(denominator, atom, order),
            );
        }
    }
    if let Some(value) = powers::by_lowest_power(numerator, denominator) {
        return Some(value);
    }
    match (reduce(numerator), reduce(denominator)) {
        (top, None) if denominator.is_number() => {
            top.map(|top| Scalar::reduced(top, denominator.clone()))
        }
        (None, None) => {
            inverse(denominator).map(|inverse| Scalar::from(numerator.clone()) * inverse)
        }
        (top, bottom) => Some(Scalar::fraction(
            top.unwrap_or_else(|| numerator.clone()),
            bottom.unwrap_or_else(|| denominator.clone()),
        )),
    }
}

/// The least power of `atom` that is free of it.
pub fn radical_order(atom: &Atom) -> Option<u32> {
    match atom.as_call()? {
        (Function::Sqrt | Function::Abs, _) => Some(2),
        (Function::Cbrt, _) => Some(3),
        (Function::Power, [_, exponent]) => {
            u32::try_from(exponent.as_number()?.recip().to_i64()?).ok()
        }
        _ => None,
    }
}

fn lower_radical(poly: &Poly, atom: &Atom, order: u32) -> Scalar {
    let inner = match atom.as_call() {
        Some((Function::Abs, [argument])) => argument.pow(2),
        call => call.map_or(Scalar::ONE, |call| call.1[0].clone()),
    };
    let blocks = poly
        .coefficients_in(atom)
        .into_iter()
        .chunks(order as usize);
    let blocks = blocks
        .into_iter()
        .map(|block| Poly::from_coefficients(atom, block.collect()).into());
    UniPoly::new(blocks.collect()).value(&inner)
}

/// The polynomial with its algebraic numbers in reduced form, or `None` if they already are.
fn reduce(poly: &Poly) -> Option<Poly> {
    let in_field = Field::of(poly).and_then(|field| field.reduced(poly));
    by_defining_polynomials(in_field.as_ref().unwrap_or(poly)).or(in_field)
}

fn by_defining_polynomials(poly: &Poly) -> Option<Poly> {
    let algebraic = || {
        poly.atoms()
            .iter()
            .zip(poly.degrees())
            .filter_map(|(a, d)| Some((a, a.as_algebraic()?, d)))
    };
    poly.atoms().last()?.as_algebraic()?;
    let changed = match algebraic().find(|(_, value, degree)| *degree as usize >= value.degree()) {
        Some((atom, value, _)) => remainder(poly, atom, value),
        None if algebraic().count() < 2 => return None,
        None => merge_square_roots(poly).or_else(|| collapse_rationals(poly))?,
    };
    Some(reduce(&changed).unwrap_or(changed))
}

/// Modulo the defining polynomial of `atom`, in integers so that no large gcd is taken.
fn remainder(poly: &Poly, atom: &Atom, value: &RealAlgebraic) -> Poly {
    let (whole, multiple) = poly.cleared();
    let dividend = whole.coefficients_in(atom);
    let steps = (dividend.len() - value.degree()) as u32;
    let divisor = value
        .coefficients()
        .iter()
        .map(|c| Rational::from(c.clone()).into())
        .collect_vec();
    let rest = Poly::from_coefficients(atom, pseudo_remainder(dividend, &divisor));
    let scale = product(
        &multiple.floor(),
        &integer::power(value.poly().leading(), steps),
    );
    rest.with_coefficients(
        rest.coefficients()
            .map(|c| Rational::new(c.floor(), scale.clone())),
    )
}

/// `n`, if the atom is the square root of the integer `n`.
pub fn radicand(atom: &Atom) -> Option<BigInt> {
    match atom.as_algebraic()?.coefficients() {
        [constant, middle, top] if middle.is_zero() && top.is_one() => Some(constant.abs()),
        _ => None,
    }
}

/// `sqrt(a) * sqrt(b)` becomes `sqrt(a * b)`.
fn merge_square_roots(poly: &Poly) -> Option<Poly> {
    let is_root = |atom: &Atom| radicand(atom).is_some();
    poly.terms()
        .find(|(powers, _)| powers.clone().filter(|power| is_root(power.0)).count() > 1)?;
    let terms = poly.group_by(is_root).into_iter().map(|(roots, rest)| {
        let merged: BigInt = roots.atoms().iter().filter_map(radicand).product();
        rest * Scalar::square_root(&merged.into()).numerator()
    });
    Some(terms.sum())
}

/// Replaces each coefficient that is rational in disguise, such as a sum of conjugate roots.
fn collapse_rationals(poly: &Poly) -> Option<Poly> {
    // What lies in a cyclotomic field was collapsed there.
    let field = Field::of(poly).filter(Field::is_small);
    let is_in_field = |poly: &Poly| {
        let mut algebraic = poly
            .atoms()
            .iter()
            .filter(|atom| atom.as_algebraic().is_some());
        field
            .as_ref()
            .is_some_and(|field| algebraic.all(|atom| field.contains(atom)))
    };
    if is_in_field(poly) {
        return None;
    }
    let groups = poly.group_by(|atom| atom.as_algebraic().is_none());
    let is_settled = |c: &Poly| c.atoms().len() < 2 || is_in_field(c) || has_lone_root(c);
    let values = groups
        .iter()
        .map(|(_, c)| (!is_settled(c)).then(|| rational_value(c))?)
        .collect_vec();
    values.iter().any(Option::is_some).then(|| {
        let terms = groups.into_iter().zip(values);
        terms
            .map(|((monomial, c), value)| monomial * value.map_or(c, Poly::from))
            .sum()
    })
}

/// Whether a sum of square roots has one that is no rational multiple of another. Such roots are
/// linearly independent (Besicovitch), so the sum is irrational.
fn has_lone_root(sum: &Poly) -> bool {
    let radicands: Option<Vec<_>> = sum.atoms().iter().map(radicand).collect();
    let is_square = |value: BigInt| integer::power(&integer::root(&value, 2), 2) == value;
    radicands.is_some_and(|all| {
        let is_lone = |a| all.iter().all(|b| a == b || !is_square(product(a, b)));
        all.iter().any(is_lone)
    })
}

/// An upper bound on the degree of the field that the algebraic atoms generate, if `field` holds
/// some of them.
fn field_degree(poly: &Poly, field: Option<&Field>) -> u64 {
    let joint = field.and_then(Field::degree);
    let is_apart =
        |atom: &&Atom| joint.is_none() || !field.is_some_and(|field| field.contains(atom));
    let apart = poly.atoms().iter().filter(is_apart);
    let values = apart.filter_map(Atom::as_algebraic).collect_vec();
    let degrees = values.iter().enumerate().map(|(place, value)| {
        let taken = values[..place].iter();
        (value.degree() - taken.filter(|other| other.poly() == value.poly()).count()) as u64
    });
    degrees.fold(joint.unwrap_or(1), u64::saturating_mul)
}

/// The value of a polynomial in algebraic numbers, if it is rational.
///
/// Scaled to an algebraic integer, a rational value is an integer k. If it is not k, the norm of
/// the difference is at least 1, so it is further from k than `bound^-(conjugates - 1)`.
fn rational_value(poly: &Poly) -> Option<Rational> {
    let (whole, multiple) = Rational::clear_denominators(poly.coefficients());
    let mut bound_bits = whole.iter().map(BigInt::bits).max()? + u64::from(whole.len().ilog2()) + 3;
    let mut scale = multiple;
    for (atom, degree) in poly.atoms().iter().zip(poly.degrees()) {
        let defining = atom.as_algebraic()?.poly();
        // Twice a cosine is an algebraic integer.
        let (lead, magnitude) = match atom.turns() {
            Some(_) => (&BigInt::from(2), 0),
            None => (defining.leading(), defining.root_magnitude().max(0)),
        };
        scale = product(&scale, &integer::power(lead, degree));
        bound_bits += u64::from(degree) * (lead.bits() + magnitude as u64);
    }
    let conjugates = field_degree(poly, None).min(field_degree(poly, Field::of(poly).as_ref()));
    let needed = bound_bits.saturating_mul(conjugates - 1).saturating_add(2);
    let mut precision = bound_bits + 64;
    loop {
        limits::NUMBER_SIZE.enforce_bits(precision);
        let range = poly
            .enclose(precision)?
            .mul(&Interval::integer(&scale, precision));
        let nearest = range.high().floor();
        let error = range.add(&Interval::integer(&-&nearest, precision));
        if error.sign().is_some_and(|sign| sign.is_gt()) {
            return None;
        }
        if u64::try_from(-error.magnitude()).is_ok_and(|bits| bits >= needed) {
            return Some(Rational::new(nearest, scale));
        }
        if let Some(change) = mirrored_root(poly) {
            return evaluate(poly, &change).as_number().cloned();
        }
        precision *= 2;
    }
}

/// One root in terms of another, if it is that one reflected or shifted by a rational. Such pairs
/// are the places of equal peaks of a symmetric or periodic function.
fn mirrored_root(poly: &Poly) -> Option<Substitution> {
    poly.atoms()
        .iter()
        .array_combinations()
        .find_map(|[first, second]| {
            let (shift, sign) = second.as_algebraic()?.as_image_of(first.as_algebraic()?)?;
            let image = shift + Scalar::from(sign) * Scalar::from(first);
            Some(Substitution::from([(second.clone(), image)]))
        })
}

/// Writes `sqrt(6)` as `sqrt(2) sqrt(3)` where other square roots occur too, which can leave far
/// fewer of them.
fn with_prime_radicands(poly: &Poly) -> Poly {
    let roots = |poly: &Poly| poly.atoms().iter().filter_map(radicand).count();
    let split = |mut value: BigInt| {
        let primes = SMALL_PRIMES
            .iter()
            .filter(|&&prime| take_powers(&mut value, prime) > 0)
            .map(|&prime| prime.into());
        let mut parts: Vec<BigInt> = primes.collect();
        parts.push(value);
        parts.into_iter().fold(Poly::one(), |all, part| {
            all * Scalar::square_root(&part.into()).numerator()
        })
    };
    if roots(poly) < 3 {
        return poly.clone();
    }
    let terms = poly.group_by(|atom| radicand(atom).is_some()).into_iter();
    let terms = terms.map(|(roots, rest)| {
        roots
            .atoms()
            .iter()
            .filter_map(radicand)
            .map(split)
            .fold(rest, |all, part| all * part)
    });
    Some(terms.sum())
        .filter(|split| roots(split) < roots(poly))
        .unwrap_or_else(|| poly.clone())
}

/// The product of `poly` over all conjugates of its algebraic numbers, up to a constant factor.
/// It has rational coefficients and vanishes wherever `poly` does.
pub fn norm(poly: &Poly, variable: &Atom) -> Poly {
    let jointly = Field::of(poly).and_then(|field| {
        let degree = Some(field_degree(poly, Some(&field)))
            .filter(|&degree| degree < field_degree(poly, None))?;
        limits::ROOT_DEGREE.enforce(degree.saturating_mul(poly.degree_in(variable).into()));
        Some(Scalar::from(field.norm(poly)?).numerator())
    });
    let poly = &with_prime_radicands(jointly.as_ref().unwrap_or(poly));
    let algebraic = poly
        .atoms()
        .iter()
        .filter_map(|atom| Some((atom, atom.as_algebraic()?)))
        .collect_vec();
    let degrees = algebraic.iter().map(|(_, value)| value.degree() as u64);
    limits::ROOT_DEGREE.enforce(degrees.fold(poly.degree_in(variable).into(), u64::saturating_mul));
    algebraic
        .into_iter()
        .fold(poly.clone(), |poly, (atom, value)| {
            // The determinant of multiplication by `poly` in the basis 1, a, a^2, ...
            let multiple = |k| {
                let shifted = &poly * Poly::term([(atom, k)], Rational::ONE);
                let is_reduced = (shifted.degree_in(atom) as usize) < value.degree();
                let mut row = if is_reduced {
                    shifted
                } else {
                    remainder(&shifted, atom, value)
                }
                .coefficients_in(atom);
                row.resize(value.degree(), Poly::default());
                row
            };
            linear::polynomial_determinant((0..value.degree() as u32).map(multiple).collect())
        })
}

/// The reciprocal of a polynomial in algebraic atoms alone, as another.
fn inverse(poly: &Poly) -> Option<Scalar> {
    let values = poly.atoms().iter().map(Atom::as_algebraic);
    if let ([atom], [value]) = (poly.atoms(), &values.collect::<Option<Vec<_>>>()?[..]) {
        let inverse = UniPoly::by_powers_of(poly, atom).inverse_modulo(&value.monic())?;
        return Some(inverse.in_variable(atom));
    }
    let tower = field_degree(poly, None);
    let is_better = |field: &Field| match field.keeps_atoms_algebraic() {
        true => tower > SMALL_TOWER,
        false => !limits::ROOT_DEGREE.allows(tower),
    };
    let jointly = Field::of(poly).filter(is_better);
    let jointly = jointly.and_then(|field| field.inverse(poly));
    Some(jointly.map_or_else(|| algebraic_inverse(poly), Scalar::from))
}

impl Scalar {
    /// Clears a divisor that is a polynomial in sines and cosines of multiples of pi. If some are
    /// calls the normal form keeps it, since a single such fraction is far shorter.
    pub fn rationalised(self) -> Self {
        let divisor = self.denominator();
        let inverse = Field::of(&divisor).and_then(|field| field.inverse(&divisor));
        match inverse {
            Some(inverse) => Self::from(self.numerator() * inverse),
            None => self,
        }
    }
}

/// For a root v of `c0 + c1 z + c2 z^2 + ...`, `1 / v = -(c1 + c2 v + ...) / c0`.
fn algebraic_inverse(poly: &Poly) -> Scalar {
    let z = Atom::auxiliary();
    let vanishing = norm(&(Poly::from(&z) - poly), &z).coefficients_in(&z);
    let mut coefficients = vanishing
        .into_iter()
        .map(Scalar::from)
        .skip_while(Scalar::is_zero);
    let lowest = coefficients
        .next()
        .expect("the norm of a monic polynomial is not zero");
    -UniPoly::new(coefficients.collect()).value(&poly.clone().into()) / lowest
}
