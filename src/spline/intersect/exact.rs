//! Every meeting of two pieces: each parameter from a resultant, and then which goes with which.

use itertools::Itertools;

use super::shared::{self, common_divisor, less, trimmed};
use crate::algebra::{Atom, Error, Region, Result, Root, Scalar, UniPoly, linear};
use crate::limits;
use crate::number::Interval;
use crate::spline::Segment;

/// Enclosures rule out the wrong pairings at these precisions.
const PAIRING_BITS: [u64; 2] = [128, 1024];

/// Where two pieces meet, as pairs of a parameter of each.
#[derive(Clone)]
pub struct Contact {
    /// It has the lesser first parameter.
    pub from: [Scalar; 2],
    pub to: [Scalar; 2],
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    /// With its x and y.
    Point([Scalar; 2]),
    /// Both move along one path.
    Arc,
    /// One or both stand still, so every pair in the two ranges is a meeting.
    Pause,
}

/// A plane piece in powers of its parameter.
pub(super) struct Exact<'a> {
    pub segment: &'a Segment,
    pub polys: [UniPoly; 2],
}

pub(super) fn real_roots(poly: &UniPoly) -> Result<Vec<Root>> {
    poly.roots_between(None, None, &Region::default())
}

/// The greatest common divisor of `x(t) - point[0]` and `y(t) - point[1]`.
pub(super) fn passages(polys: &[UniPoly; 2], point: &[Scalar; 2]) -> Result<UniPoly> {
    let [x, y] = [0, 1].map(|axis| less(&polys[axis], &point[axis]));
    common_divisor(x, y)
}

pub(super) fn point_at(polys: &[UniPoly; 2], parameter: &Scalar) -> [Scalar; 2] {
    polys.each_ref().map(|poly| poly.value(parameter))
}

/// The polynomial in s that vanishes where two `equations` in s and t have a common complex t.
pub(super) fn eliminant(equations: impl Fn(usize, &Atom, &Atom) -> Scalar) -> Result<UniPoly> {
    let [s, t] = ["s", "t"].map(Atom::fresh);
    let [f, g] = [0, 1].map(|axis| equations(axis, &s, &t).numerator());
    if f.is_zero() || g.is_zero() {
        return Ok(UniPoly::default());
    }
    let degree = f.degree_in(&s) * g.degree_in(&t);
    limits::ROOT_DEGREE.enforce(degree.max(g.degree_in(&s) * f.degree_in(&t)));
    let resultant = linear::resultant(&f, &g, &t).coefficients_in(&s);
    trimmed(resultant.into_iter().map(Scalar::from).collect())
}

fn enclosed_point(
    polys: &[UniPoly; 2],
    parameter: &Scalar,
    precision: u64,
) -> Option<[Interval; 2]> {
    let parameter = parameter.enclose(precision)?;
    let value = |poly: &UniPoly| {
        let horner =
            |sum: Interval, term: &Scalar| Some(sum.mul(&parameter).add(&term.enclose(precision)?));
        poly.coefficients()
            .iter()
            .try_rfold(parameter.whole(0), horner)
    };
    Some([value(&polys[0])?, value(&polys[1])?])
}

/// The `candidates` at which `other` is where `own` is at `parameter`. If `has_one`, exactly one is
/// known to be, and it is enough to rule out the rest.
pub(super) fn partners<'a>(
    own: &[UniPoly; 2],
    parameter: &Scalar,
    other: &[UniPoly; 2],
    mut candidates: Vec<&'a Scalar>,
    has_one: bool,
) -> Result<Vec<&'a Scalar>> {
    for precision in PAIRING_BITS {
        let here = enclosed_point(own, parameter, precision);
        candidates.retain(|candidate| {
            let there = enclosed_point(other, candidate, precision);
            let is_apart = |(a, b): (&Interval, &Interval)| a.sub(b).strict_sign().is_some();
            !here
                .iter()
                .flatten()
                .zip(there.iter().flatten())
                .any(is_apart)
        });
        if candidates.len() <= usize::from(has_one) {
            return Ok(candidates);
        }
    }
    let [x, y] = point_at(own, parameter);
    let mut found = Vec::new();
    for candidate in candidates {
        let [u, v] = point_at(other, candidate);
        if x.compare(&u)?.is_eq() && y.compare(&v)?.is_eq() {
            found.push(candidate);
        }
    }
    Ok(found)
}

impl<'a> Exact<'a> {
    fn new(segment: &'a Segment) -> Result<Self> {
        let poly = |axis: usize| {
            trimmed(
                segment.coordinates[axis]
                    .polynomial()
                    .coefficients()
                    .to_vec(),
            )
        };
        let polys = [poly(0)?, poly(1)?];
        Ok(Self { segment, polys })
    }

    fn is_still(&self) -> bool {
        self.polys.iter().all(|poly| poly.degree() == 0)
    }

    pub fn ends(&self) -> Result<[&'a Scalar; 2]> {
        self.segment.ends().ok_or_else(|| {
            Error::unsupported("a curve that goes on for ever stands still or retraces a path: give it a bounded domain")
        })
    }

    /// The roots of `poly` within its range.
    pub fn roots(&self, poly: &UniPoly) -> Result<Vec<Root>> {
        let [low, high] = self.segment.range.each_ref().map(Option::as_ref);
        let at_end = |end: Option<&Scalar>| {
            let root = end.map(|end| Root {
                value: end.clone(),
                multiplicity: poly.multiplicity(end),
            });
            root.filter(|root| root.multiplicity > 0)
        };
        let inside = poly.roots_between(low, high, &Region::default())?;
        let last = at_end(high.filter(|_| high != low));
        Ok(at_end(low).into_iter().chain(inside).chain(last).collect())
    }

    /// The ranges of parameters in which it is at `point`.
    fn stays_at(&self, point: &[Scalar; 2]) -> Result<Vec<[Scalar; 2]>> {
        let passages = passages(&self.polys, point)?;
        if passages.is_zero() {
            return Ok(vec![self.ends()?.map(Scalar::clone)]);
        }
        let roots = self.roots(&passages)?.into_iter();
        Ok(roots.map(|root| [root.value.clone(), root.value]).collect())
    }

    fn eliminant(&self, other: &Self) -> Result<UniPoly> {
        eliminant(|axis, s, t| self.polys[axis].in_variable(s) - other.polys[axis].in_variable(t))
    }
}

impl Contact {
    /// The single point with these x and y.
    pub fn at(parameters: [Scalar; 2], point: [Scalar; 2]) -> Self {
        Self {
            from: parameters.clone(),
            to: parameters,
            kind: Kind::Point(point),
        }
    }

    pub fn is_point(&self) -> bool {
        matches!(self.kind, Kind::Point(_))
    }

    pub(super) fn point(pieces: [&Exact<'_>; 2], parameters: [Scalar; 2]) -> Self {
        // The piece that gives the shorter formula.
        let coordinate = |axis: usize| {
            let length = |side: &usize| match parameters[*side] {
                Scalar::Number(_) => 0,
                _ => pieces[*side].polys[axis].degree(),
            };
            let side = (0..2).min_by_key(length).unwrap_or(0);
            pieces[side].polys[axis].value(&parameters[side])
        };
        let point = [0, 1].map(coordinate);
        Self::at(parameters, point)
    }
}

fn pauses([first, second]: [&Exact<'_>; 2], point: &[Scalar; 2]) -> Result<Vec<Contact>> {
    let ranges = first
        .stays_at(point)?
        .into_iter()
        .cartesian_product(second.stays_at(point)?);
    let pause = |([s0, s1], [t0, t1]): ([Scalar; 2], [Scalar; 2])| Contact {
        from: [s0, t0],
        to: [s1, t1],
        kind: Kind::Pause,
    };
    Ok(ranges.map(pause).collect())
}

/// Those of the meetings at an end of either piece that need no exact solve of a large spline.
pub fn contacts_at_ends(segments: [&Segment; 2]) -> Result<Vec<Contact>> {
    let mut found = Vec::new();
    for side in 0..2 {
        let other = segments[1 - side];
        for (end, point) in segments[side].cheap_ends() {
            let mut partners = Vec::new();
            if other.is_cheap() {
                let piece = Exact::new(other)?;
                let roots = piece.roots(&passages(&piece.polys, &point)?)?;
                partners.extend(roots.into_iter().map(|root| root.value));
            } else {
                let shared = other.cheap_ends().filter(|(_, own)| *own == point);
                partners.extend(shared.map(|(end, _)| end.clone()));
            }
            for partner in partners {
                let mut from = [end.clone(), partner];
                from.rotate_left(side);
                found.push(Contact::at(from, point.clone()));
            }
        }
    }
    Ok(found)
}

/// The meetings at which the piece on this `side` has the given parameter.
pub(super) fn contacts_at(
    segments: [&Segment; 2],
    side: usize,
    parameter: &Scalar,
) -> Result<Vec<Contact>> {
    let point = point_at(&Exact::new(segments[side])?.polys, parameter);
    let other = Exact::new(segments[1 - side])?;
    let contact = |root: Root| {
        let mut from = [parameter.clone(), root.value];
        from.rotate_left(side);
        Contact::at(from, point.clone())
    };
    let roots = other.roots(&passages(&other.polys, &point)?)?;
    Ok(roots.into_iter().map(contact).collect())
}

/// In no order, and perhaps with repeats.
pub fn contacts([first, second]: [&Segment; 2]) -> Result<Vec<Contact>> {
    let first = Exact::new(first)?;
    let second = Exact::new(second)?;
    let pieces = [&first, &second];
    if let Some(still) = pieces.iter().find(|piece| piece.is_still()) {
        return pauses(pieces, &point_at(&still.polys, &Scalar::ZERO));
    }
    let in_first = first.eliminant(&second)?;
    if in_first.is_zero() {
        return shared::on_one_path(pieces);
    }
    let own = first.roots(&in_first)?;
    // A parameter that adds nothing to the field of the coefficients needs no second resultant.
    let is_plain = |root: &Root| {
        root.value.as_number().is_some()
            || first.segment.range.iter().flatten().contains(&root.value)
    };
    let (plain, own): (Vec<_>, Vec<_>) = own.into_iter().partition(is_plain);
    let mut found = Vec::new();
    for root in plain {
        found.extend(contacts_at(
            [first.segment, second.segment],
            0,
            &root.value,
        )?);
    }
    if own.is_empty() {
        return Ok(found);
    }
    let others = real_roots(&second.eliminant(&first)?)?;
    for root in own {
        let candidates = others.iter().map(|other| &other.value).collect();
        // A simple root has one complex partner, which must then be real.
        let has_one = root.multiplicity == 1;
        for partner in partners(
            &first.polys,
            &root.value,
            &second.polys,
            candidates,
            has_one,
        )? {
            if second.segment.holds(partner)? {
                found.push(Contact::point(
                    pieces,
                    [root.value.clone(), partner.clone()],
                ));
            }
        }
    }
    Ok(found)
}

/// Where one piece meets itself. A point's two parameters may be equal, or in either order.
pub fn own_contacts(segment: &Segment) -> Result<Vec<Contact>> {
    let piece = Exact::new(segment)?;
    if piece.is_still() {
        return Ok(Vec::new());
    }
    shared::with_itself(&piece)
}
