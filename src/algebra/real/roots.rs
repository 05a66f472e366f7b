//! The real roots of a polynomial, whatever its coefficients.

use std::cmp::Ordering;

use itertools::Itertools;

use super::relations;
use crate::algebra::poly::integer::IntegerPoly;
use crate::algebra::{
    Advice, Atom, AtomKind, Error, Function, Poly, RealAlgebraic, Region, Result, Scalar, Signs,
    UniPoly,
};
use crate::limits;
use crate::number::{EnclosedPoly, Rational};

/// How finely a piece with irrational coefficients is cut to show that it has no root.
const BISECTIONS: u32 = 8;

#[derive(Debug, Clone)]
pub struct Root {
    pub value: Scalar,
    pub multiplicity: u32,
}

impl UniPoly {
    /// The distinct roots strictly between the bounds, ascending; none for a constant.
    pub fn roots_between(
        &self,
        low: Option<&Scalar>,
        high: Option<&Scalar>,
        region: &Region,
    ) -> Result<Vec<Root>> {
        if self.degree() == 0 {
            return Ok(Vec::new());
        }
        let is_algebraic = self.coefficients().iter().all(Scalar::is_algebraic);
        // Irrational coefficients need a norm, or have no formula, so first see if there is a root.
        if let (Some(low), Some(high)) = (low, high)
            && self.degree() > if is_algebraic { 1 } else { 2 }
            && self.coefficients().iter().any(|c| c.as_number().is_none())
            && self
                .coefficients()
                .iter()
                .chain([low, high])
                .all(Scalar::is_constant)
            && self.keeps_its_sign(low, high, BISECTIONS)
        {
            return Ok(Vec::new());
        }
        if self.degree() > 1 && is_algebraic {
            // Rational bounds just outside the given ones spare the work on other roots.
            let outer = |bound: Option<&Scalar>, end: fn(&_) -> Rational| match bound? {
                Scalar::Number(value) => Some(value.clone()),
                bound => bound.enclose(64).as_ref().map(end),
            };
            let roots = self.algebraic_roots(
                outer(low, |range| range.low()),
                outer(high, |range| range.high()),
            )?;
            return arrange(roots, low, high, region);
        }
        if !region.test(&self.leading(), Signs::NON_ZERO)? {
            let lower = Self::new(self.coefficients()[..self.degree()].to_vec());
            if lower.degree() == 0 && region.is_zero(&lower.coefficient(0))? {
                return Err(Error::unsupported("every value is a solution"));
            }
            return lower.roots_between(low, high, region);
        }
        let roots = self.roots_by_formulas(region)?;
        let has_radicals = roots
            .iter()
            .flat_map(|root| root.value.atoms())
            .any(|atom| atom.as_call().is_some() && !atom.is_constant());
        arrange(roots, low, high, region).map_err(|error| {
            if has_radicals {
                error.without_cases()
            } else {
                error
            }
        })
    }

    /// True only if no root lies strictly between the constant bounds, by Descartes' rule.
    fn keeps_its_sign(&self, low: &Scalar, high: &Scalar, bisections: u32) -> bool {
        let moved = self.shifted(low);
        let width = high - low;
        let reversed = moved
            .coefficients()
            .iter()
            .enumerate()
            .rev()
            .map(|(k, c)| c * width.pow(k as u32));
        let on_half_line = Self::new(reversed.collect()).shifted(&Scalar::ONE);
        let signs: Result<Vec<_>> = on_half_line
            .coefficients()
            .iter()
            .map(Scalar::sign)
            .collect();
        let Ok(signs) = signs else { return false };
        let middle = (low + high) * Scalar::ratio(1, 2);
        match signs
            .into_iter()
            .filter(|sign| sign.is_ne())
            .dedup()
            .count()
        {
            1 => true,
            // An odd number of sign changes means a root.
            runs if runs % 2 == 0 || bisections == 0 => false,
            _ => {
                self.value(&middle).sign().is_ok_and(Ordering::is_ne)
                    && [[low, &middle], [&middle, high]]
                        .iter()
                        .all(|half| self.keeps_its_sign(half[0], half[1], bisections - 1))
            }
        }
    }

    /// The distinct roots for general values of the symbols. If `is_ordered`, they are taken to
    /// ascend where the region does not settle their order; otherwise they are in no order.
    pub fn general_roots(&self, is_ordered: bool, region: &Region) -> Result<Vec<Scalar>> {
        if self.degree() == 0 {
            return match region.is_zero(&self.coefficient(0))? {
                true => Err(Error::unsupported("every value is a solution")),
                false => Ok(Vec::new()),
            };
        }
        if region.is_zero(&self.leading())? {
            let lower = Self::new(self.coefficients()[..self.degree()].to_vec());
            return lower.general_roots(is_ordered, region);
        }
        let mut roots: Vec<Scalar> = Vec::new();
        'roots: for Root { value, .. } in self.roots_by_formulas(region)? {
            for earlier in &roots {
                if region.is_zero(&(&value - earlier))? {
                    continue 'roots;
                }
            }
            let is_above =
                |earlier: &Scalar| matches!(region.compare(earlier, &value), Ok(Ordering::Greater));
            let place = roots
                .iter()
                .position(|earlier| is_ordered && is_above(earlier));
            roots.insert(place.unwrap_or(roots.len()), value);
        }
        for (lower, higher) in roots.iter().tuple_windows().filter(|_| is_ordered) {
            if !region.allows([(higher - lower, Signs::POSITIVE)])? {
                return Err(Error::unsupported("cannot order {} and {}").with([lower, higher]));
            }
        }
        Ok(roots)
    }

    /// All roots in no order, for a leading coefficient that is not zero.
    fn roots_by_formulas(&self, region: &Region) -> Result<Vec<Root>> {
        let simple = |value| Root {
            value,
            multiplicity: 1,
        };
        if self.degree() == 1 {
            return Ok(vec![simple(
                -self.coefficient(0) * self.leading().checked_recip()?,
            )]);
        }
        let z = Atom::auxiliary();
        let mut roots = Vec::new();
        for (factor, multiplicity) in self.in_variable(&z).numerator().factor().factors {
            let factor = Self::by_powers_of(&factor, &z);
            let found = match factor.coefficients() {
                [] | [_] => Vec::new(),
                [_, _] => factor.roots_by_formulas(region)?,
                all if all.iter().all(Scalar::is_algebraic) => {
                    factor.algebraic_roots(None, None)?
                }
                [c, b, a] => {
                    let discriminant = b.pow(2) - a * c * Scalar::from(4i64);
                    // Either sign of a square factor serves, since both signs of the root are taken.
                    let (outside, inside) = split_square(&discriminant);
                    let is_real = region
                        .test(&inside, Signs::NON_NEGATIVE)
                        .map_err(Error::without_cases)?;
                    if !is_real && !region.test(&outside, Signs::ZERO)? {
                        continue;
                    }
                    let root = if is_real {
                        outside * Function::Sqrt.apply(&[inside])?
                    } else {
                        Scalar::ZERO
                    };
                    let scale = a.checked_recip()? * Scalar::ratio(1, 2);
                    vec![simple((-b - &root) * &scale), simple((root - b) * scale)]
                }
                all => {
                    let algebraic = all.iter().map(Scalar::with_algebraic_radicals);
                    let algebraic = Self::new(algebraic.try_collect()?);
                    if let Some(other) = algebraic.coefficients().iter().find(|c| !c.is_algebraic())
                    {
                        let message = "roots beyond degree 2 need rational or algebraic coefficients, and {} is neither";
                        return Err(Error::unsupported(message)
                            .advising(Advice::RoundData)
                            .with([other]));
                    }
                    algebraic.algebraic_roots(None, None)?
                }
            };
            roots.extend(found.into_iter().map(|root| Root {
                multiplicity: root.multiplicity * multiplicity,
                ..root
            }));
        }
        Ok(roots)
    }

    /// At least the roots between the bounds, in no order.
    fn algebraic_roots(&self, low: Option<Rational>, high: Option<Rational>) -> Result<Vec<Root>> {
        if let Some(numbers) = self
            .coefficients()
            .iter()
            .map(Scalar::as_number)
            .collect::<Option<Vec<_>>>()
        {
            let poly = IntegerPoly::proportional_to(numbers.into_iter());
            return Ok(rational_roots(&poly, low, high));
        }
        let z = Atom::auxiliary();
        let monic = self.scaled(&self.leading().recip());
        let norm = relations::norm(&monic.in_variable(&z).numerator(), &z);
        let numbers = norm
            .coefficients_in(&z)
            .iter()
            .map(|c| c.leading())
            .collect_vec();
        let bounds = [&low, &high].map(|bound| bound.clone().map(Scalar::from));
        let candidates = rational_roots(&IntegerPoly::proportional_to(numbers.iter()), low, high);
        monic.roots_among(candidates, bounds.each_ref().map(Option::as_ref))
    }

    /// The roots between the bounds, from all those of a multiple of this polynomial.
    ///
    /// The sign changes across a candidate exactly if its multiplicity is odd. That decides between
    /// none and one without a proof that a value in a field of high degree is zero.
    fn roots_among(
        &self,
        candidates: Vec<Root>,
        [low, high]: [Option<&Scalar>; 2],
    ) -> Result<Vec<Root>> {
        let mut roots = arrange(candidates, low, high, &Region::default())?;
        if roots.is_empty() {
            return Ok(roots);
        }
        let places = roots.iter().map(|root| Some(&root.value));
        let places = [low].into_iter().chain(places).chain([high]);
        let sign = |(below, above)| {
            self.value(&Scalar::rational_between(below, above)?.into())
                .sign()
        };
        let signs: Vec<_> = places.tuple_windows().map(sign).try_collect()?;
        let slope = self.derivative();
        for (root, [before, after]) in roots.iter_mut().zip(signs.array_windows()) {
            let is_at_most_simple = root.multiplicity == 1
                || self.is_seen_non_zero(&root.value)
                || slope.is_seen_non_zero(&root.value);
            root.multiplicity = match is_at_most_simple {
                true => u32::from(before != after),
                false => self.multiplicity(&root.value),
            };
        }
        roots.retain(|root| root.multiplicity > 0);
        Ok(roots)
    }

    /// Whether an enclosure of the value at a constant leaves out zero.
    fn is_seen_non_zero(&self, point: &Scalar) -> bool {
        let precision = 128
            + self
                .coefficients()
                .iter()
                .map(Scalar::bits)
                .fold(0, u64::max);
        let value = || {
            let terms = self.coefficients().iter().map(|c| c.enclose(precision));
            Some(EnclosedPoly(terms.collect::<Option<_>>()?).value(&point.enclose(precision)?))
        };
        value().is_some_and(|range| range.strict_sign().is_some())
    }
}

/// `(a, b)` with `value = a^2 b`, where b is a polynomial.
pub fn split_square(value: &Scalar) -> (Scalar, Scalar) {
    // p/q = p q/q^2
    let poly = value.numerator() * value.denominator();
    let factors = poly.factor().factors.into_iter();
    let root = factors.fold(Poly::one(), |all, (factor, k)| all * factor.pow(k / 2));
    let rest = poly.over(&root.pow(2));
    let outside = Scalar::from(root) / Scalar::from(value.denominator());
    (outside, rest.into())
}

fn rational_roots(poly: &IntegerPoly, low: Option<Rational>, high: Option<Rational>) -> Vec<Root> {
    let zeros = poly
        .coefficients()
        .iter()
        .take_while(|c| num_traits::Zero::is_zero(*c))
        .count();
    limits::ROOT_DEGREE.enforce(poly.degree() - zeros);
    if let (Some(low), Some(high), 0) = (&low, &high, zeros)
        && !poly.may_vanish_between(low, high)
    {
        return Vec::new();
    }
    let mut roots = Vec::new();
    for (factor, multiplicity) in poly.factor() {
        let values = match factor.coefficients() {
            [b, a] => vec![Rational::new(-b, a.clone()).reduced().into()],
            [c, b, a] => {
                let [a, b, c] = [a, b, c].map(|value| Rational::from(value.clone()));
                let discriminant = b.pow(2) - &a * c * Rational::from(4);
                if discriminant.is_negative() {
                    continue;
                }
                let scale = Scalar::from((a * Rational::from(2)).recip());
                let middle = Scalar::from(-b) * &scale;
                let radius = Scalar::square_root(&discriminant) * scale;
                vec![&middle - &radius, middle + radius]
            }
            _ => {
                let numbers = factor
                    .isolate(low.as_ref(), high.as_ref())
                    .into_iter()
                    .map(|b| RealAlgebraic::new(factor.clone(), b));
                numbers
                    .map(|value| {
                        Scalar::from(&Atom::new(AtomKind::Algebraic {
                            value,
                            spelling: None,
                        }))
                    })
                    .collect()
            }
        };
        roots.extend(values.into_iter().map(|value| Root {
            value,
            multiplicity,
        }));
    }
    roots
}

/// Keeps the roots strictly between the bounds, sorts them and merges equal ones.
pub fn arrange(
    roots: Vec<Root>,
    low: Option<&Scalar>,
    high: Option<&Scalar>,
    region: &Region,
) -> Result<Vec<Root>> {
    let mut sorted: Vec<Root> = Vec::new();
    'roots: for root in roots {
        for (bound, side) in [(low, Signs::POSITIVE), (high, Signs::NEGATIVE)] {
            if let Some(bound) = bound
                && !region.relates(&root.value, side, bound)?
            {
                continue 'roots;
            }
        }
        let mut place = sorted.len();
        while place > 0 {
            match region.compare(&root.value, &sorted[place - 1].value)? {
                Ordering::Less => place -= 1,
                Ordering::Greater => break,
                Ordering::Equal => {
                    sorted[place - 1].multiplicity += root.multiplicity;
                    continue 'roots;
                }
            }
        }
        sorted.insert(place, root);
    }
    Ok(sorted)
}
