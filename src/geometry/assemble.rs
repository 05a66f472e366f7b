//! From the contacts of single pieces to the meetings of whole curves, each once and in order.

use std::cmp::Ordering;

use itertools::Itertools;

use crate::algebra::Scalar;
use crate::effort::{self, Stop};
use crate::expr::Expr;
use crate::number::{Ball, Enclosure};
use crate::piecewise::order;
use crate::spline::intersect::{Contact, Kind};

/// Where two curves meet.
#[derive(Clone)]
pub enum Meeting {
    Point {
        /// One for each curve.
        parameters: [Expr; 2],
        point: [Expr; 2],
    },
    /// For each curve, the least and the greatest parameter of what they share.
    Arc([[Expr; 2]; 2]),
}

fn pair_order(left: &[Scalar; 2], right: &[Scalar; 2]) -> Ordering {
    order(&left[0], &right[0]).then_with(|| order(&left[1], &right[1]))
}

/// How each parameter changes from its start to its end.
fn heading(contact: &Contact) -> [Ordering; 2] {
    [0, 1].map(|side| order(&contact.to[side], &contact.from[side]))
}

fn is_inside(inner: &Contact, pause: &Contact) -> bool {
    let is_after_start = |side: usize| order(&pause.from[side], &inner.from[side]).is_le();
    let is_before_end = |side: usize| order(&inner.to[side], &pause.to[side]).is_le();
    (0..2).all(|side| is_after_start(side) && is_before_end(side))
}

fn continues(earlier: &Contact, later: &Contact) -> bool {
    let is_thin = later.kind == Kind::Arc || heading(later).contains(&Ordering::Equal);
    is_thin
        && earlier.kind == later.kind
        && pair_order(&earlier.to, &later.from).is_eq()
        && heading(earlier) == heading(later)
}

/// Drops the repeats at knots and the points that lie on arcs, and joins the arcs.
pub fn tidied(mut contacts: Vec<Contact>) -> Vec<Contact> {
    let by_ends = |a: &Contact, b: &Contact| {
        pair_order(&a.from, &b.from).then_with(|| pair_order(&a.to, &b.to))
    };
    contacts.sort_by(by_ends);
    contacts.dedup_by(|a, b| {
        by_ends(a, b).is_eq() && (a.kind == Kind::Pause) == (b.kind == Kind::Pause)
    });

    let pauses = contacts
        .iter()
        .filter(|own| own.kind == Kind::Pause)
        .cloned()
        .collect_vec();
    contacts.retain(|own| {
        let swallows = |pause: &Contact| by_ends(own, pause).is_ne() && is_inside(own, pause);
        own.kind == Kind::Arc || !pauses.iter().any(swallows)
    });

    // Before they are joined, arcs end at every knot and turn: only there can a point lie on one.
    let (mut points, arcs): (Vec<_>, Vec<_>) = contacts.into_iter().partition(Contact::is_point);
    let ends = arcs.iter().flat_map(|arc| [&arc.from, &arc.to]);
    let ends = ends.sorted_by(|a, b| pair_order(a, b)).collect_vec();
    points.retain(|point| {
        ends.binary_search_by(|end| pair_order(end, &point.from))
            .is_err()
    });

    let mut joined: Vec<Contact> = Vec::new();
    for arc in arcs {
        match joined.iter_mut().rfind(|earlier| continues(earlier, &arc)) {
            Some(earlier) => earlier.to = arc.to,
            None => joined.push(arc),
        }
    }
    [points, joined].concat()
}

impl From<&Contact> for Meeting {
    fn from(contact: &Contact) -> Self {
        if let Kind::Point(point) = &contact.kind {
            return Self::Point {
                parameters: contact.from.each_ref().map(Expr::from),
                point: point.each_ref().map(Expr::from),
            };
        }
        Self::Arc([0, 1].map(|side| {
            let mut ends = [&contact.from[side], &contact.to[side]];
            ends.sort_by(|a, b| order(a, b));
            ends.map(Expr::from)
        }))
    }
}

impl Meeting {
    /// The least parameter of each curve.
    pub fn start(&self) -> [&Expr; 2] {
        match self {
            Self::Point { parameters, .. } => parameters.each_ref(),
            Self::Arc(ranges) => ranges.each_ref().map(|range| &range[0]),
        }
    }
}

/// A constant with a ball, which settles most comparisons.
pub(super) struct Ranked {
    pub value: Expr,
    pub ball: Option<Ball>,
}

impl Ranked {
    pub fn new(value: &Expr) -> Self {
        Self {
            ball: value.estimate(Ball::PRECISION),
            value: value.clone(),
        }
    }

    pub fn order(&self, other: &Self) -> Ordering {
        let by_balls = self
            .ball
            .zip(other.ball)
            .and_then(|(a, b)| a.minus(&b).known_sign());
        let by_values = || {
            let gap = Expr::sum_as_written(vec![self.value.clone(), -&other.value]);
            gap.sign().unwrap_or_else(|_| effort::stop(Stop::Unsettled))
        };
        by_balls.unwrap_or_else(by_values)
    }
}

/// By the first parameter, then by the second.
pub fn ascending(meetings: Vec<Meeting>) -> Vec<Meeting> {
    let keyed = meetings
        .into_iter()
        .map(|meeting| (meeting.start().map(Ranked::new), meeting));
    let sorted =
        keyed.sorted_by(|(a, _), (b, _)| a[0].order(&b[0]).then_with(|| a[1].order(&b[1])));
    sorted.map(|(_, meeting)| meeting).collect()
}
