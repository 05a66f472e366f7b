//! The meetings of one pair of pieces: pending where subdivision finds them, else exact.

use std::sync::{Arc, OnceLock};

use super::Meeting;
use crate::algebra::{Error, Result, Scalar};
use crate::effort;
use crate::expr::{Expr, Meaning, Numbers};
use crate::number::{Ball, Enclosure, Interval};
use crate::spline::Segment;
use crate::spline::intersect::{self, Bounds, Contact, Crossing, Kind, Outline};

/// A piece, with its enclosure if it is bounded.
pub struct Part {
    pub segment: Segment,
    outline: Option<Outline>,
}

/// How two pieces are related.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    None,
    /// The second is the next piece of the same curve. Their joint need not be found.
    Joined,
    Same,
}

#[derive(Default)]
pub struct Found {
    /// Strictly inside both pieces, so no other pair has them.
    pub pending: Vec<Meeting>,
    pub exact: Vec<Contact>,
}

/// The simple crossings of two pieces. Number `4 k + j` is the j-th of s, t, x and y at crossing k.
struct Crossings {
    segments: [Segment; 2],
    link: Link,
    crossings: Vec<(Crossing, Option<[Ball; 4]>)>,
    contacts: OnceLock<Result<Vec<Contact>>>,
}

/// A whole number that is above a float, if that is finite.
pub fn above(value: f64) -> Option<Scalar> {
    let whole = || Interval::float(value, 64).high().floor() + 1u8;
    value.is_finite().then(|| Scalar::Number(whole().into()))
}

fn exact_contacts(segments: [&Segment; 2], link: Link) -> Result<Vec<Contact>> {
    match link {
        Link::Same => intersect::own_contacts(segments[0]),
        _ => intersect::contacts(segments),
    }
}

impl Numbers for Crossings {
    fn ball(&self, index: usize) -> Option<Ball> {
        Some(self.crossings[index / 4].1?[index % 4])
    }

    fn interval(&self, index: usize, precision: u64) -> Option<Interval> {
        let values = self.crossings[index / 4]
            .0
            .intervals(self.segments.each_ref(), precision)?;
        values.into_iter().nth(index % 4)
    }

    fn exact(&self, index: usize) -> Result<Expr> {
        let segments = self.segments.each_ref();
        let crossing = &self.crossings[index / 4].0;
        let simple = crossing.at_simple_share(segments);
        let contacts = match &simple {
            Ok(Some(contact)) => std::slice::from_ref(contact),
            _ => effort::kept(&self.contacts, || exact_contacts(segments, self.link))
                .as_ref()
                .map_err(Error::clone)?,
        };
        for contact in contacts {
            if let Kind::Point([x, y]) = &contact.kind
                && crossing.is(contact, segments)?
            {
                let [s, t] = &contact.from;
                return Ok([s, t, x, y][index % 4].into());
            }
        }
        Err(Error::unsupported(
            "cannot find the exact value of a crossing",
        ))
    }
}

impl Crossings {
    fn meetings(segments: [&Segment; 2], link: Link, crossings: Vec<Crossing>) -> Vec<Meeting> {
        let count = crossings.len();
        if count == 0 {
            return Vec::new();
        }
        let with_balls = |crossing: Crossing| {
            let balls = crossing.balls(segments);
            (crossing, balls)
        };
        let numbers: Arc<dyn Numbers> = Arc::new(Self {
            segments: segments.map(Segment::clone),
            link,
            crossings: crossings.into_iter().map(with_balls).collect(),
            contacts: OnceLock::new(),
        });
        // On a level line, enclosures could not tell that a coordinate is exactly a decimal.
        let fixed = |axis: usize| {
            segments
                .iter()
                .find_map(|own| own.coordinates[axis].fixed_value())
        };
        let fixed = [0, 1].map(fixed);
        let meeting = |k: usize| {
            let pending =
                |j: usize| Expr::pending(Meaning::Number(numbers.clone(), 4 * k + j), None);
            Meeting::Point {
                parameters: [0, 1].map(pending),
                point: [0, 1].map(|axis| {
                    fixed[axis]
                        .as_ref()
                        .map_or_else(|| pending(2 + axis), Expr::from)
                }),
            }
        };
        (0..count).map(meeting).collect()
    }
}

impl Part {
    pub fn new(segment: &Segment) -> Self {
        Self {
            outline: Outline::new(segment),
            segment: segment.clone(),
        }
    }

    pub fn bounds(&self) -> Bounds {
        self.outline
            .as_ref()
            .map_or(Bounds::EVERYTHING, Outline::bounds)
    }

    /// If it is unbounded, a bounded part of it that has all its meetings with `other`.
    fn clipped(&self, other: &Self) -> Option<Self> {
        let reach = above(other.bounds().reach()).filter(|_| self.segment.ends().is_none())?;
        Some(Self::new(&self.segment.clipped(&reach)?))
    }
}

/// `None` if subdivision cannot settle the pair, even once it knows the meetings at their ends.
fn subdivide(
    segments: [&Segment; 2],
    outlines: [&Outline; 2],
    link: Link,
) -> Result<Option<(Vec<Crossing>, Vec<Contact>)>> {
    let joint = [1.0, 0.0].map(|share| Ball::float(share, 0));
    let mut known = match link {
        Link::Same => {
            return Ok(intersect::isolate_own(outlines[0]).map(|found| (found, Vec::new())));
        }
        Link::Joined => vec![joint],
        Link::None => Vec::new(),
    };
    if let Some(found) = intersect::isolate(outlines, &known) {
        return Ok(Some((found, Vec::new())));
    }
    let at_ends = intersect::contacts_at_ends(segments)?;
    if at_ends.is_empty() {
        return Ok(None);
    }
    let shares = |contact: &Contact| {
        Some([
            segments[0].share(&contact.from[0])?,
            segments[1].share(&contact.from[1])?,
        ])
    };
    known.extend(at_ends.iter().filter_map(shares));
    Ok(intersect::isolate(outlines, &known).map(|found| (found, at_ends)))
}

pub fn meet([first, second]: [&Part; 2], link: Link) -> Result<Found> {
    let clipped = [first.clipped(second), second.clipped(first)];
    let first = clipped[0].as_ref().unwrap_or(first);
    let second = clipped[1].as_ref().unwrap_or(second);
    let segments = [&first.segment, &second.segment];
    if let (Some(own), Some(other)) = (&first.outline, &second.outline)
        && let Some((crossings, exact)) = subdivide(segments, [own, other], link)?
    {
        let pending = Crossings::meetings(segments, link, crossings);
        return Ok(Found { pending, exact });
    }
    Ok(Found {
        pending: Vec::new(),
        exact: exact_contacts(segments, link)?,
    })
}
