//! Pieces that lie on one algebraic curve.
//!
//! By Lüroth's theorem each is `path(pace(t))`, where the path passes only its nodes twice. So two
//! meet where their paces agree, and at the nodes.

use std::cmp::Ordering;

use itertools::Itertools;

use super::exact::{Contact, Exact, Kind, eliminant, partners, passages, point_at, real_roots};
use crate::algebra::{Error, Region, Result, Scalar, UniPoly};

/// Without the zeros at its top, however they are written.
pub(super) fn trimmed(mut coefficients: Vec<Scalar>) -> Result<UniPoly> {
    while let Some(top) = coefficients.last()
        && top.sign()?.is_eq()
    {
        coefficients.pop();
    }
    Ok(UniPoly::new(coefficients))
}

/// The quotient and the remainder.
fn divide(poly: &UniPoly, divisor: &UniPoly) -> Result<[UniPoly; 2]> {
    let per_leading = divisor.leading().recip();
    let mut rest = poly.coefficients().to_vec();
    let mut quotient = vec![Scalar::ZERO; rest.len().saturating_sub(divisor.degree())];
    for k in (0..quotient.len()).rev() {
        quotient[k] = rest.pop().unwrap_or(Scalar::ZERO) * &per_leading;
        for (slot, term) in rest[k..].iter_mut().zip(divisor.coefficients()) {
            *slot = &*slot - &quotient[k] * term;
        }
    }
    Ok([UniPoly::new(quotient), trimmed(rest)?])
}

/// A multiple of the remainder. It takes no reciprocal of an irrational number, which can be very long.
fn remainder(poly: &UniPoly, divisor: &UniPoly) -> Result<UniPoly> {
    let leading = divisor.leading();
    if leading.as_number().is_some() {
        return divide(poly, divisor).map(|[_, rest]| rest);
    }
    let mut rest = poly.coefficients().to_vec();
    for k in (0..rest.len().saturating_sub(divisor.degree())).rev() {
        let top = rest.pop().unwrap_or(Scalar::ZERO);
        rest.iter_mut().for_each(|term| *term = &*term * &leading);
        for (slot, term) in rest[k..].iter_mut().zip(divisor.coefficients()) {
            *slot = &*slot - &top * term;
        }
    }
    trimmed(rest)
}

/// Euclid's algorithm, whatever constants the coefficients are.
pub(super) fn common_divisor(first: UniPoly, second: UniPoly) -> Result<UniPoly> {
    let mut first = trimmed(first.coefficients().to_vec())?;
    let mut second = trimmed(second.coefficients().to_vec())?;
    while !second.is_zero() {
        if second.degree() == 0 {
            return Ok(second);
        }
        let rest = remainder(&first, &second)?;
        first = std::mem::replace(&mut second, rest);
    }
    Ok(first)
}

/// `poly = sum of digits[k] base^k`, each digit of lower degree than the base.
fn digits(poly: &UniPoly, base: &UniPoly) -> Result<Vec<UniPoly>> {
    let mut digits = Vec::new();
    let mut rest = poly.clone();
    while !rest.is_zero() {
        let [quotient, digit] = divide(&rest, base)?;
        digits.push(digit);
        rest = quotient;
    }
    Ok(digits)
}

/// The path and the pace of a piece that moves. Any digit of a coordinate is a polynomial in the
/// pace too, so the base can be lowered until it is the pace.
fn decompose(polys: &[UniPoly; 2]) -> Result<([UniPoly; 2], UniPoly)> {
    let mut pace = polys[usize::from(polys[0].degree() == 0)].clone();
    while pace.degree() > 1 {
        let expansions = [digits(&polys[0], &pace)?, digits(&polys[1], &pace)?];
        if let Some(lower) = expansions.iter().flatten().find(|digit| digit.degree() > 0) {
            pace = lower.clone();
            continue;
        }
        let constants =
            |digits: Vec<UniPoly>| digits.iter().map(|digit| digit.coefficient(0)).collect();
        return Ok((expansions.map(constants).map(UniPoly::new), pace));
    }
    Ok((polys.clone(), UniPoly::new(vec![Scalar::ZERO, Scalar::ONE])))
}

/// The pace of a piece along `path`. Its own path is that one at `a w + b`, which two points fix.
fn pace_along(path: &[UniPoly; 2], polys: &[UniPoly; 2]) -> Result<UniPoly> {
    let (own_path, pace) = decompose(polys)?;
    let degree = path[0].degree().max(path[1].degree());
    let mut known: Vec<[Scalar; 2]> = Vec::new();
    // There are fewer singular places than this.
    for own in (0..degree * degree + 2).map(Scalar::from) {
        let passages = passages(path, &point_at(&own_path, &own))?;
        if let [constant, slope] = passages.coefficients() {
            known.push([own, -constant / slope]);
        }
        if let [[w0, z0], [w1, z1]] = &known[..] {
            let slope = (z1 - z0) / (w1 - w0);
            return Ok(pace.scaled(&slope) + UniPoly::new(vec![z0 - &slope * w0]));
        }
    }
    Err(Error::unsupported(
        "cannot match two pieces that lie on one curve",
    ))
}

pub(super) fn less(poly: &UniPoly, level: &Scalar) -> UniPoly {
    poly - UniPoly::new(vec![level.clone()])
}

/// The meetings at which the two pieces are at different places of the path.
fn at_nodes(
    path: &[UniPoly; 2],
    pieces: [&Exact<'_>; 2],
    paces: [&UniPoly; 2],
) -> Result<Vec<Contact>> {
    if path.iter().any(|poly| poly.degree() < 2) {
        return Ok(Vec::new());
    }
    let places = real_roots(&eliminant(|axis, s, t| {
        let rise = path[axis].in_variable(s) - path[axis].in_variable(t);
        rise / (Scalar::from(s) - Scalar::from(t))
    })?)?;
    let passing = |side: usize, place: &Scalar| pieces[side].roots(&less(paces[side], place));
    let mut found = Vec::new();
    for place in places.iter().map(|root| &root.value) {
        let own = passing(0, place)?;
        let others = places
            .iter()
            .map(|root| &root.value)
            .filter(|other| !own.is_empty() && *other != place);
        for partner in partners(path, place, path, others.collect(), false)? {
            for (s, t) in own.iter().cartesian_product(passing(1, partner)?) {
                found.push(Contact::point(pieces, [s.value.clone(), t.value]));
            }
        }
    }
    Ok(found)
}

/// A range of parameters on which a pace is strictly monotone.
struct Sweep<'a> {
    pace: &'a UniPoly,
    ends: [Scalar; 2],
    /// The least and the greatest value.
    levels: [Scalar; 2],
}

impl<'a> Sweep<'a> {
    fn all(piece: &Exact<'_>, pace: &'a UniPoly) -> Result<Vec<Self>> {
        let [start, end] = piece.ends()?;
        let turns = pace
            .derivative()
            .roots_between(Some(start), Some(end), &Region::default())?;
        let inner = turns.iter().map(|turn| &turn.value);
        let sweep = |(from, to): (&Scalar, &Scalar)| {
            let mut levels = [pace.value(from), pace.value(to)];
            if levels[0].compare(&levels[1])?.is_gt() {
                levels.reverse();
            }
            let ends = [from.clone(), to.clone()];
            Ok(Self { pace, ends, levels })
        };
        let breaks = std::iter::once(start).chain(inner).chain([end]);
        breaks.tuple_windows().map(sweep).collect()
    }

    /// The parameter at which it has one of its values.
    fn reaching(&self, level: &Scalar) -> Result<Scalar> {
        for end in &self.ends {
            if self.pace.value(end).compare(level)?.is_eq() {
                return Ok(end.clone());
            }
        }
        let [low, high] = self.ends.each_ref().map(Some);
        let root = less(self.pace, level)
            .roots_between(low, high, &Region::default())?
            .pop();
        let lost = || Error::unsupported("cannot find where a shared arc ends");
        Ok(root.ok_or_else(lost)?.value)
    }

    fn overlap(&self, other: &Self, pieces: [&Exact<'_>; 2]) -> Result<Option<Contact>> {
        let inner = |end: usize, inward: Ordering| -> Result<&Scalar> {
            let is_own = self.levels[end].compare(&other.levels[end])? == inward;
            Ok(if is_own {
                &self.levels[end]
            } else {
                &other.levels[end]
            })
        };
        let low = inner(0, Ordering::Greater)?;
        let high = inner(1, Ordering::Less)?;
        let at =
            |level: &Scalar| -> Result<_> { Ok([self.reaching(level)?, other.reaching(level)?]) };
        Ok(match low.compare(high)? {
            Ordering::Greater => None,
            Ordering::Equal => Some(Contact::point(pieces, at(low)?)),
            Ordering::Less => {
                let mut ends = [at(low)?, at(high)?];
                if ends[0][0].compare(&ends[1][0])?.is_gt() {
                    ends.reverse();
                }
                let [from, to] = ends;
                let kind = Kind::Arc;
                Some(Contact { from, to, kind })
            }
        })
    }
}

pub(super) fn on_one_path(pieces: [&Exact<'_>; 2]) -> Result<Vec<Contact>> {
    let (path, pace) = decompose(&pieces[0].polys)?;
    let other_pace = pace_along(&path, &pieces[1].polys)?;
    let mut found = at_nodes(&path, pieces, [&pace, &other_pace])?;
    let others = Sweep::all(pieces[1], &other_pace)?;
    for own in Sweep::all(pieces[0], &pace)? {
        for other in &others {
            found.extend(own.overlap(other, pieces)?);
        }
    }
    Ok(found)
}

pub(super) fn with_itself(piece: &Exact<'_>) -> Result<Vec<Contact>> {
    let (path, pace) = decompose(&piece.polys)?;
    let mut found = at_nodes(&path, [piece; 2], [&pace; 2])?;
    if pace.degree() > 1 {
        let sweeps = Sweep::all(piece, &pace)?;
        for (k, earlier) in sweeps.iter().enumerate() {
            for later in &sweeps[k + 1..] {
                found.extend(earlier.overlap(later, [piece; 2])?);
            }
        }
    }
    Ok(found)
}
