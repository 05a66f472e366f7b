//! Where two figures meet, and where one crosses itself.

use std::cmp::Ordering;
use std::ops::Bound::Included;

use itertools::Itertools;

use super::Figure;
use super::assemble::{Meeting, ascending, tidied};
use super::pair::{Found, Link, Part, above, meet};
use crate::algebra::{Error, Region, Result, Scalar};
use crate::effort;
use crate::expr::Expr;
use crate::piecewise::{Solution, Window};
use crate::spline::intersect::{self, Bounds, Contact, Kind};
use crate::spline::{Outside, Segment};
use crate::univariate::{EVERYWHERE, Univariate};

/// From this many pairs of pieces on, all cores are used.
const MANY_PAIRS: usize = 64;

/// The results of `meet` on each pair of places whose boxes overlap, and that `is_wanted`.
fn over_pairs(
    parts: [&[Part]; 2],
    is_wanted: impl Fn(&[usize; 2]) -> bool,
    meet: impl Fn(&[usize; 2]) -> Result<Found> + Sync + Send,
) -> Result<Found> {
    let boxes = parts.map(|parts| parts.iter().map(Part::bounds).collect_vec());
    let mut pairs = intersect::overlapping_pairs([&boxes[0], &boxes[1]]);
    pairs.retain(is_wanted);
    let mut all = Found::default();
    for found in effort::map(&pairs, pairs.len() >= MANY_PAIRS, meet) {
        let found = found?;
        all.pending.extend(found.pending);
        all.exact.extend(found.exact);
    }
    Ok(all)
}

/// The first and the last parameter of a closed curve, which name one point of it.
type Seam = Option<[Scalar; 2]>;

/// Gives each point on a seam its first parameter, and drops it if it ends an arc under either.
fn across_seams(mut contacts: Vec<Contact>, seams: [&Seam; 2]) -> Vec<Contact> {
    let wrapped = |pair: &[Scalar; 2]| {
        [0, 1].map(|side| match seams[side] {
            Some([first, last]) if *last == pair[side] => first.clone(),
            _ => pair[side].clone(),
        })
    };
    let arcs = contacts.iter().filter(|contact| !contact.is_point());
    let ends = arcs.flat_map(|arc| [&arc.from, &arc.to]);
    let moved = ends
        .filter_map(|end| Some(wrapped(end)).filter(|moved| moved != end))
        .collect_vec();
    for contact in contacts
        .iter_mut()
        .filter(|contact| contact.kind != Kind::Arc)
    {
        for (side, parameter) in wrapped(&contact.from).into_iter().enumerate() {
            // In a pause only the curve that is met has a single parameter.
            if contact.from[side] == contact.to[side] {
                contact.from[side] = parameter.clone();
                contact.to[side] = parameter;
            }
        }
    }
    contacts.retain(|contact| !contact.is_point() || !moved.contains(&contact.from));
    contacts
}

fn finished(mut pending: Vec<Meeting>, exact: Vec<Contact>) -> Vec<Meeting> {
    pending.extend(tidied(exact).iter().map(Meeting::from));
    ascending(pending)
}

/// Whether a contact of two pieces of one curve says only that the curve gets from the one to the
/// other without moving.
fn is_joint(contact: &Contact, parts: &[Part]) -> bool {
    let [first, between @ .., last] = parts else {
        return false;
    };
    contact.kind != Kind::Arc
        && first.segment.range[1].as_ref() == Some(&contact.to[0])
        && last.segment.range[0].as_ref() == Some(&contact.from[1])
        && parts
            .iter()
            .tuple_windows()
            .all(|(a, b)| a.segment.range[1] == b.segment.range[0])
        && between.iter().all(|part| part.segment.is_still())
}

impl Figure {
    /// Its pieces, of a graph only where x is in the window.
    fn parts(&self, window: &Window, region: &Region) -> Result<Vec<Part>> {
        self.require_plane()?;
        self.require_numbers()?;
        let is_whole = match &self.coordinates[1] {
            _ if !self.is_graph => true,
            Univariate::Spline(spline) => spline.outside == Outside::Undefined,
            Univariate::Formula(..) => false,
        };
        let mut segments = self.segments(if is_whole { &EVERYWHERE } else { window }, region)?;
        // A curve that rests for ever beyond its end is met at that end.
        segments.retain(|segment| segment.ends().is_some() || !segment.is_still());
        Ok(effort::map(
            &segments,
            segments.len() >= MANY_PAIRS,
            Part::new,
        ))
    }

    /// It has one if its ends are periodic, or join with the same velocity.
    fn seam(&self, parts: &[Part], region: &Region) -> Result<Seam> {
        let start = parts
            .first()
            .and_then(|part| part.segment.range[0].as_ref());
        let end = parts.last().and_then(|part| part.segment.range[1].as_ref());
        let Some(ends) = start
            .zip(end)
            .map(<[_; 2]>::from)
            .filter(|_| !self.is_graph)
        else {
            return Ok(None);
        };
        let is_periodic = self
            .splines()
            .is_some_and(|own| own.iter().all(|spline| spline.has_periodic_ends()));
        let has_seam = self.returns(ends, region)?
            && (is_periodic || self.derivative(region)?.returns(ends, region)?);
        Ok(has_seam.then(|| ends.map(Scalar::clone)))
    }

    /// Every meeting of two plane figures, at most one of them a graph, by ascending parameters.
    pub fn meetings(&self, other: &Self, region: &Region) -> Result<Vec<Meeting>> {
        if self.is_graph && !other.is_graph {
            let swapped = other
                .meetings(self, region)?
                .into_iter()
                .map(|meeting| match meeting {
                    Meeting::Point {
                        parameters: [t, s],
                        point,
                    } => Meeting::Point {
                        parameters: [s, t],
                        point,
                    },
                    Meeting::Arc([t, s]) => Meeting::Arc([s, t]),
                });
            return Ok(ascending(swapped.collect()));
        }
        let own = self.parts(&EVERYWHERE, region)?;
        let own_seam = self.seam(&own, region)?;
        let Some(Bounds([[left, right], _])) = own.iter().map(Part::bounds).reduce(Bounds::joined)
        else {
            return Ok(Vec::new());
        };
        let window = [above(-left).map(|end| -end), above(right)];
        let others = match other.parts(&window, region) {
            Err(error) if other.is_graph && error.is_lack_of_method() => {
                let on_part = |part: &Part| other.by_composition(&part.segment, region);
                let exact = own.iter().map(on_part).flatten_ok().try_collect()?;
                return Ok(finished(
                    Vec::new(),
                    across_seams(exact, [&own_seam, &None]),
                ));
            }
            others => others?,
        };
        let meet = |&[i, j]: &[usize; 2]| meet([&own[i], &others[j]], Link::None);
        let Found { pending, exact } = over_pairs([&own, &others], |_| true, meet)?;
        let seams = [&own_seam, &other.seam(&others, region)?];
        Ok(finished(pending, across_seams(exact, seams)))
    }

    /// Where a piece meets this graph, whatever its function f is: the zeros of `y(s) - f(x(s))`.
    fn by_composition(&self, segment: &Segment, region: &Region) -> Result<Vec<Contact>> {
        let s = &self.variable;
        let [x, y] = [0, 1].map(|axis| segment.coordinates[axis].polynomial());
        let abscissa = Expr::from(&x.in_variable(s));
        let Some(height) = Error::if_defined(self.coordinates[1].at(&abscissa, region))? else {
            return Ok(Vec::new());
        };
        let gap = Univariate::Formula(Expr::from(&y.in_variable(s)) - height, s.clone());
        let contact = |zero: &Solution<Expr>| match zero {
            Solution::Point(place) => {
                let place = place.formula()?;
                let point = [x.value(&place), y.value(&place)];
                Ok(vec![Contact::at([place, point[0].clone()], point)])
            }
            Solution::Stretch(Included(start), Included(end)) => {
                let [start, end] = [start.formula()?, end.formula()?];
                let turns = x
                    .derivative()
                    .roots_between(Some(&start), Some(&end), region)?;
                let inner = turns.into_iter().map(|turn| turn.value);
                let breaks = std::iter::once(start).chain(inner).chain([end]);
                let pairs = breaks.map(|place| [place.clone(), x.value(&place)]);
                let kind = if x.degree() == 0 {
                    Kind::Pause
                } else {
                    Kind::Arc
                };
                let arc = |(from, to)| Contact {
                    from,
                    to,
                    kind: kind.clone(),
                };
                Ok(pairs.tuple_windows().map(arc).collect())
            }
            Solution::Stretch(..) => Err(Error::unsupported(
                "the curve and the graph share an arc that lacks an end: `roots` of their difference gives it",
            )),
        };
        gap.zeros(&segment.range, region)?
            .iter()
            .map(contact)
            .flatten_ok()
            .collect()
    }

    /// Every meeting of a plane curve with itself, with the lesser parameter first.
    pub fn crossings(&self, region: &Region) -> Result<Vec<Meeting>> {
        let parts = self.parts(&EVERYWHERE, region)?;
        let seam = self.seam(&parts, region)?;
        let link = |i: usize, j: usize| match j - i {
            0 => Link::Same,
            1 if parts[i].segment.range[1] == parts[j].segment.range[0] => Link::Joined,
            _ => Link::None,
        };
        let meet = |&[i, j]: &[usize; 2]| {
            let mut found = meet([&parts[i], &parts[j]], link(i, j))?;
            found
                .exact
                .retain(|contact| !is_joint(contact, &parts[i..=j]));
            Ok(found)
        };
        let Found { pending, exact } = over_pairs([&parts, &parts], |[i, j]| i <= j, meet)?;
        // Each point comes in both orders, so that the one with the lesser parameter first can be kept.
        let mirrored = exact.iter().filter_map(|contact| {
            let Kind::Point(point) = &contact.kind else {
                return None;
            };
            let [s, t] = contact.from.clone();
            Some(Contact::at([t, s], point.clone()))
        });
        let both_ways = mirrored.chain(exact.iter().cloned()).collect();
        let mut kept = Vec::new();
        for contact in across_seams(both_ways, [&seam; 2]) {
            if !contact.is_point() || contact.from[0].compare(&contact.from[1])? == Ordering::Less {
                kept.push(contact);
            }
        }
        Ok(finished(pending, kept))
    }
}
