//! From exact functions to paths, broken wherever the function is not continuous.

use itertools::Itertools;

use crate::algebra::{Error, Region, Result, Scalar};
use crate::effort;
use crate::expr::Expr;
use crate::number::Rational;
use crate::piecewise::Piecewise;
use crate::univariate::Univariate;

/// About one for each pixel across.
pub const SAMPLES: usize = 600;
const BISECTIONS: usize = 12;
/// A step below this share of the picture's extent is not seen, even if it is a jump.
const INVISIBLE: f64 = 0.004;

/// Rational until the picture's origin is known, since floats would blur `10^18 + x`.
pub type ExactPoint = [Rational; 2];

#[derive(Default)]
pub struct Graph {
    /// Unbroken stretches.
    pub paths: Vec<Vec<ExactPoint>>,
    pub markers: Vec<ExactPoint>,
    /// Whether the values may grow without bound.
    pub has_pole: bool,
}

pub fn number(value: &Scalar) -> Result<Rational> {
    match value.symbols().first() {
        Some(symbol) => {
            Err(Error::invalid("a plot needs numbers, and {} has no value").with([&symbol.into()]))
        }
        None => value.approximate(),
    }
}

/// As [`number`], but from an enclosure if the value is pending.
pub fn pending_number(value: &Expr) -> Result<Rational> {
    let estimate = (value.is_pending() && value.is_constant())
        .then(|| value.settle(|range| Some(range.low())));
    estimate
        .flatten()
        .map_or_else(|| number(&value.formula()?), Ok)
}

pub fn point(x: &Scalar, y: &Scalar) -> Result<ExactPoint> {
    Ok([number(x)?, number(y)?])
}

pub fn value_at(
    univariate: &Univariate,
    x: &Rational,
    region: &Region,
) -> Result<Option<Rational>> {
    effort::spend(1);
    let x = Scalar::from(x.clone());
    Error::if_defined(
        univariate
            .pending_at(&(&x).into(), region)
            .and_then(|value| pending_number(&value)),
    )
}

/// The ends of `steps` equal steps.
fn grid([low, high]: &[Rational; 2], steps: usize) -> impl Iterator<Item = Rational> + use<> {
    let (low, step) = (low.clone(), (high - low) / Rational::from(steps as i64));
    (0..=steps as i64).map(move |k| &low + &step * Rational::from(k))
}

/// For a function in normal form, whose breaks are known. `width` is that of the whole picture.
pub fn by_pieces(function: &Piecewise, width: &Rational, region: &Region) -> Result<Graph> {
    let mut graph = Graph::default();
    // For each open span, the limits at its ends.
    let mut limits = function.partition.map(|_| [None, None]);
    for (span, _) in function.partition.spans() {
        let (Some(_), [Some(low), Some(high)]) =
            (function.formula(span), function.partition.ends(span))
        else {
            continue;
        };
        let [start, end] =
            [low, high].map(|end| function.limit_in(span, end, region).ok().flatten());
        let range = [number(low)?, number(high)?];
        let steps = ((&range[1] - &range[0]) / width).to_f64() * SAMPLES as f64;
        let steps = (steps.ceil() as usize).max(2);
        let mut path = Vec::from_iter(start.as_ref().map(|y| point(low, y)).transpose()?);
        // Towards a pole the samples crowd, so that the graph leaves the picture.
        let step = (&range[1] - &range[0]) / Rational::from(steps as i64);
        let gaps = |limit: &Option<Scalar>| {
            let shares = if limit.is_none() {
                &[8, 512, 1 << 20][..]
            } else {
                &[]
            };
            shares
                .iter()
                .map(|&share| &step / Rational::from(share))
                .collect_vec()
        };
        let after_start = gaps(&start).into_iter().rev().map(|gap| &range[0] + gap);
        let before_end = gaps(&end).into_iter().map(|gap| &range[1] - gap);
        for x in after_start
            .chain(grid(&range, steps).take(steps).skip(1))
            .chain(before_end)
        {
            effort::spend(1);
            let y = function.value_in(span, &x.clone().into())?;
            path.extend(y.as_ref().map(number).transpose()?.map(|y| [x, y]));
        }
        path.extend(end.as_ref().map(|y| point(high, y)).transpose()?);
        graph.has_pole |= start.is_none() || end.is_none();
        let before = limits[span.left().left()][1].as_ref();
        let sides = start.as_ref().zip(before);
        match graph.paths.last_mut() {
            Some(last) if sides.is_some_and(|(start, before)| start.equals(before)) => {
                last.extend(path)
            }
            _ => graph.paths.push(path),
        }
        limits.set(span, [start, end]);
    }
    // A value that belongs to neither neighbour stands alone.
    for (cell, x) in function.partition.points() {
        let Some(y) = function.value_in(cell, x)? else {
            continue;
        };
        let is_reached = [&limits[cell.left()][1], &limits[cell.right()][0]]
            .into_iter()
            .flatten()
            .any(|limit| limit.equals(&y));
        graph
            .markers
            .extend((!is_reached).then(|| point(x, &y)).transpose()?);
    }
    Ok(graph)
}

/// A value of the parameter, and the point there.
type Sample = (Rational, ExactPoint);

fn midway(a: &Rational, b: &Rational) -> Rational {
    (a + b) * Rational::ratio(1, 2)
}

/// Traces what can only be evaluated: a curve, or a function with no normal form.
struct Probe<'a> {
    at: &'a dyn Fn(&Rational) -> Result<Option<ExactPoint>>,
    /// The picture's likely extent along each axis.
    extent: [f64; 2],
}

impl Probe<'_> {
    /// In shares of the picture.
    fn step(&self, from: &ExactPoint, to: &ExactPoint) -> [f64; 2] {
        [0, 1].map(|axis| (&to[axis] - &from[axis]).to_f64() / self.extent[axis])
    }

    fn distance(&self, from: &ExactPoint, to: &ExactPoint) -> f64 {
        let [across, up] = self.step(from, to);
        across.hypot(up)
    }

    /// Whether the step from `run[place]` can be seen, and is unlike one beside it.
    fn stands_out(&self, run: &[Sample], place: usize) -> bool {
        let step = |from: usize| Some(self.step(&run.get(from)?.1, &run.get(from + 1)?.1));
        let Some([across, up]) = step(place) else {
            return false;
        };
        let length = across.hypot(up);
        let differs = |other: Option<[f64; 2]>| {
            other.is_none_or(|[x, y]| (x - across).hypot(y - up) > length / 2.0)
        };
        length > INVISIBLE
            && (differs(place.checked_sub(1).and_then(step)) || differs(step(place + 1)))
    }

    /// What is left of a step when its longer half is taken again and again: next to nothing if
    /// the function is continuous, as much at a jump, and more at a pole.
    fn remaining_share(&self, mut left: Sample, mut right: Sample) -> Result<f64> {
        let whole = self.distance(&left.1, &right.1);
        for _ in 0..BISECTIONS {
            let t = midway(&left.0, &right.0);
            let Some(middle) = (self.at)(&t)? else {
                return Ok(f64::INFINITY);
            };
            let is_left_longer = self.distance(&left.1, &middle) > self.distance(&middle, &right.1);
            if is_left_longer {
                right = (t, middle);
            } else {
                left = (t, middle);
            }
            if self.distance(&left.1, &right.1) < whole / 8.0 {
                break;
            }
        }
        Ok(self.distance(&left.1, &right.1) / whole)
    }

    /// Whether the step from `run[place]` hides a pole that has one sign on both sides. Climbing
    /// such a peak never levels off.
    fn hides_pole(&self, run: &[Sample], place: usize) -> Result<bool> {
        let Some([foot, left, right, beyond]) = place
            .checked_sub(1)
            .and_then(|from| run.get(from..from + 4))
        else {
            return Ok(false);
        };
        let rise = self.step(&foot.1, &left.1);
        let fall = self.step(&right.1, &beyond.1);
        let height = |point: &ExactPoint| self.distance(&foot.1, point);
        let seen = height(&left.1).max(height(&right.1));
        if rise[0] * fall[0] + rise[1] * fall[1] >= 0.0 || seen < 1.0 {
            return Ok(false);
        }
        let mut low = left.0.clone();
        let mut high = right.0.clone();
        let mut top = seen;
        for _ in 0..2 * BISECTIONS {
            let [a, b] =
                [7, 9].map(|sixteenths| &low + (&high - &low) * Rational::ratio(sixteenths, 16));
            let (Some(at_a), Some(at_b)) = ((self.at)(&a)?, (self.at)(&b)?) else {
                return Ok(true);
            };
            top = height(&at_a).max(height(&at_b));
            if height(&at_a) > height(&at_b) {
                high = b
            } else {
                low = a
            }
        }
        Ok(top > 100.0 * seen)
    }

    /// The last point before the domain ends, between a sample and a parameter `outside` it.
    fn edge(&self, mut inside: Sample, mut outside: Rational) -> Result<Sample> {
        for _ in 0..BISECTIONS {
            let t = midway(&inside.0, &outside);
            match (self.at)(&t)? {
                Some(point) => inside = (t, point),
                None => outside = t,
            }
        }
        Ok(inside)
    }
}

/// The extent of the middle values, which a pole does not disturb.
fn usual_extent<'a>(values: impl Iterator<Item = &'a Rational>) -> f64 {
    let values = values.sorted().collect_vec();
    let without = |cut: usize| {
        Some((*values.get(values.len().checked_sub(cut + 1)?)? - values[cut]).to_f64())
    };
    [values.len() / 20, 0]
        .into_iter()
        .filter_map(without)
        .find(|extent| extent.is_normal())
        .unwrap_or(1.0)
}

pub fn by_probing(
    at: &dyn Fn(&Rational) -> Result<Option<ExactPoint>>,
    range: &[Rational; 2],
    steps: usize,
) -> Result<Graph> {
    let samples: Vec<_> = grid(range, steps)
        .map(|t| at(&t).map(|point| (t, point)))
        .try_collect()?;
    let points = || samples.iter().filter_map(|sample| sample.1.as_ref());
    let probe = Probe {
        at,
        extent: [0, 1].map(|axis| usual_extent(points().map(|point| &point[axis]))),
    };
    let mut graph = Graph::default();
    let mut next = 0;
    for chunk in samples.chunk_by(|a, b| a.1.is_some() == b.1.is_some()) {
        let first = next;
        next += chunk.len();
        let run: Vec<Sample> = chunk
            .iter()
            .filter_map(|(t, point)| Some((t.clone(), point.clone()?)))
            .collect();
        let (Some(start), Some(end)) = (run.first(), run.last()) else {
            continue;
        };
        let edge = |inside: &Sample, outside: Option<usize>| {
            let outside = outside.and_then(|place| samples.get(place));
            outside
                .map(|outside| probe.edge(inside.clone(), outside.0.clone()))
                .transpose()
        };
        let edges = [edge(start, first.checked_sub(1))?, edge(end, Some(next))?];
        let is_far = |edge: &Option<Sample>, near: &Sample| {
            edge.iter()
                .any(|edge| probe.distance(&edge.1, &near.1) > 1.0)
        };
        graph.has_pole |= is_far(&edges[0], start) || is_far(&edges[1], end);
        let [before, after] = edges.map(|edge| edge.map(|edge| edge.1));
        let mut path = Vec::from_iter(before);
        for (place, sample) in run.iter().enumerate() {
            path.push(sample.1.clone());
            if probe.hides_pole(&run, place)? {
                graph.has_pole = true;
                graph.paths.push(std::mem::take(&mut path));
            } else if probe.stands_out(&run, place) {
                let share = probe.remaining_share(sample.clone(), run[place + 1].clone())?;
                graph.has_pole |= share > 4.0;
                graph
                    .paths
                    .extend((share > 0.25).then(|| std::mem::take(&mut path)));
            }
        }
        path.extend(after);
        graph.paths.push(path);
    }
    Ok(graph)
}
