//! Putting functions, curves and points into one picture.

use itertools::Itertools;

use super::frame::{self, Extent, Landmarks};
use super::trace::{self, ExactPoint, Graph, SAMPLES};
use super::{Plot, Series};
use crate::algebra::{Region, Result, Scalar};
use crate::geometry::{Figure, Meeting};
use crate::number::Rational;
use crate::piecewise::Window;
use crate::spline::{Outside, Spline};
use crate::univariate::{Place, Univariate};
use crate::{effort, estimate};

/// More data points than this would hide the graph.
const MOST_MARKERS: usize = 200;
/// More pieces than this are narrower than a pixel, and slow to write out.
const MOST_PIECES: usize = 3000;
const SAMPLES_IN_PIECE: usize = 12;

pub enum Item {
    Function(Univariate),
    /// The x and y of a plane curve.
    Curve([Univariate; 2]),
    Points(Vec<[Scalar; 2]>),
}

fn data_points(univariate: &Univariate, region: &Region) -> Result<Vec<ExactPoint>> {
    let Univariate::Spline(spline) = univariate else {
        return Ok(Vec::new());
    };
    match spline.problem() {
        Some(problem) => problem
            .data
            .xs
            .iter()
            .zip(problem.data.ys())
            .map(|(x, y)| trace::point(x, y))
            .collect(),
        None if spline.outside == Outside::Zero || spline.is_derivative() || spline.is_fitted() => {
            Ok(Vec::new())
        }
        None => spline
            .knots()
            .iter()
            .map(|x| {
                Ok([
                    trace::number(x)?,
                    trace::pending_number(&univariate.pending_at(&x.into(), region)?)?,
                ])
            })
            .collect(),
    }
}

fn is_huge(univariate: &Univariate) -> bool {
    let is_huge = |spline: &Spline| spline.piece_count() > MOST_PIECES;
    match univariate {
        Univariate::Spline(spline) => is_huge(spline),
        Univariate::Formula(expr, _) => expr.pending_splines().into_iter().any(is_huge),
    }
}

fn landmarks(univariate: &Univariate, region: &Region) -> Landmarks {
    if let Univariate::Spline(spline) = univariate {
        return Landmarks {
            values: vec![spline.first().clone(), spline.last().clone()],
            are_bounds: true,
        };
    }
    if let Some([Some(start), Some(end)]) = univariate
        .pending_formula()
        .map(|formula| estimate::domain(&formula, &univariate.variable()))
    {
        return Landmarks {
            values: vec![start, end],
            are_bounds: true,
        };
    }
    let function = effort::attempt(|| univariate.function(region).ok())
        .ok()
        .flatten();
    Landmarks {
        are_bounds: function
            .as_ref()
            .and_then(|f| f.extent())
            .is_some_and(|ends| ends.iter().all(Option::is_some)),
        values: function
            .map(|function| function.partition.breaks().to_vec())
            .unwrap_or_default(),
    }
}

fn is_within(point: &ExactPoint, [low, high]: &[Rational; 2]) -> bool {
    (low..=high).contains(&&point[0])
}

fn function_graph(
    univariate: &Univariate,
    range: &[Rational; 2],
    region: &Region,
) -> Result<Graph> {
    let data = data_points(univariate, region)?
        .into_iter()
        .filter(|point| is_within(point, range))
        .collect_vec();
    if data.len() > MOST_PIECES {
        return Ok(Graph {
            paths: vec![data],
            ..Graph::default()
        });
    }
    let window = range.clone().map(|end| Some(Scalar::from(end)));
    let normal_form = || {
        effort::attempt(|| {
            univariate
                .function_on(&window, region)?
                .restricted(&window, region)
        })
    };
    let mut graph = match (!is_huge(univariate) && univariate.pending_formula().is_none())
        .then(normal_form)
    {
        Some(Ok(Ok(function))) => trace::by_pieces(&function, &(&range[1] - &range[0]), region)?,
        _ => {
            let at =
                |x: &Rational| Ok(trace::value_at(univariate, x, region)?.map(|y| [x.clone(), y]));
            trace::by_probing(&at, range, SAMPLES.max(2 * data.len()))?
        }
    };
    if data.len() <= MOST_MARKERS {
        graph.markers.extend(data);
    }
    Ok(graph)
}

fn curve_graph([x, y]: &[Univariate; 2], window: &Window, region: &Region) -> Result<Graph> {
    let range = frame::range(&[landmarks(x, region), landmarks(y, region)], window)?;
    let data = data_points(x, region)?
        .into_iter()
        .zip(data_points(y, region)?);
    let data = data
        .filter(|(x, y)| x[0] == y[0] && is_within(x, &range))
        .map(|([_, x], [_, y])| [x, y])
        .collect_vec();
    if data.len() > MOST_PIECES {
        return Ok(Graph {
            paths: vec![data],
            ..Graph::default()
        });
    }
    let at = |t: &Rational| {
        Ok(trace::value_at(x, t, region)?
            .zip(trace::value_at(y, t, region)?)
            .map(Into::into))
    };
    let graph = trace::by_probing(&at, &range, SAMPLES.max(SAMPLES_IN_PIECE * data.len()))?;
    Ok(Graph {
        markers: if data.len() <= MOST_MARKERS {
            data
        } else {
            Vec::new()
        },
        ..graph
    })
}

/// `None` if they cannot be found exactly.
fn crossings(first: &Univariate, second: &Univariate, region: &Region) -> Option<Vec<ExactPoint>> {
    if is_huge(first) || is_huge(second) {
        return None;
    }
    let places = effort::attempt(|| first.intersect(second, region))
        .ok()?
        .ok()?;
    let mut points = Vec::new();
    for place in &places {
        if let Place::Point { x, y } = place {
            let [x, y] = [x, y].map(|own| trace::pending_number(own).ok());
            points.push([x?, y?]);
        }
    }
    Some(points)
}

/// The points at which a curve meets another curve or a graph, as far as the curves are drawn.
fn meetings(
    items: [&[Univariate]; 2],
    window: &Window,
    region: &Region,
) -> Option<Vec<ExactPoint>> {
    let [first, second] = items.map(|own| Figure::new(own).ok());
    let find = || first?.meetings(&second?, region).ok();
    let drawn = items.map(|own| {
        let marks = own
            .iter()
            .map(|coordinate| landmarks(coordinate, region))
            .collect_vec();
        frame::range(&marks, window).ok().filter(|_| own.len() > 1)
    });
    let mut points = Vec::new();
    for meeting in effort::attempt(find).ok()?? {
        let Meeting::Point { parameters, point } = meeting else {
            continue;
        };
        let [s, t, x, y] = [&parameters[0], &parameters[1], &point[0], &point[1]]
            .map(|own| trace::pending_number(own).ok());
        let is_drawn = |(range, own): (&Option<[Rational; 2]>, Rational)| {
            range
                .as_ref()
                .is_none_or(|[low, high]| (low..=high).contains(&&own))
        };
        if drawn.iter().zip([s?, t?]).all(is_drawn) {
            points.push([x?, y?]);
        }
    }
    Some(points)
}

/// The range of x, wide enough for the intersections unless the data or the user bound it.
fn x_range(
    items: &[Item],
    crossings: &[ExactPoint],
    window: &Window,
    region: &Region,
) -> Result<[Rational; 2]> {
    let marks = items.iter().filter_map(|item| match item {
        Item::Function(univariate) => Some(landmarks(univariate, region)),
        Item::Points(points) => Some(Landmarks {
            values: points.iter().map(|point| point[0].clone()).collect(),
            are_bounds: true,
        }),
        Item::Curve(_) => None,
    });
    let mut marks = marks.collect_vec();
    let range = frame::range(&marks, window)?;
    if crossings.iter().all(|crossing| is_within(crossing, &range)) {
        return Ok(range);
    }
    marks.push(Landmarks {
        values: crossings
            .iter()
            .map(|point| point[0].clone().into())
            .collect(),
        are_bounds: false,
    });
    frame::range(&marks, window)
}

/// The coordinates that the picture must have room for.
fn needed(graph: &Graph, axis: usize) -> Vec<Rational> {
    let traced = graph.paths.iter().flatten().map(|point| &point[axis]);
    let mut needed = match graph.has_pole {
        true => frame::without_outliers(traced),
        false => traced
            .minmax()
            .into_option()
            .map_or(Vec::new(), |(low, high)| vec![low.clone(), high.clone()]),
    };
    needed.extend(graph.markers.iter().map(|point| point[axis].clone()));
    needed
}

impl Plot {
    /// `window` is the range of x, or of the parameter of a curve.
    pub fn new(items: Vec<(String, Item)>, window: &Window, region: &Region) -> Result<Self> {
        let (labels, items): (Vec<_>, Vec<_>) = items.into_iter().unzip();
        let functions = items.iter().filter_map(|item| match item {
            Item::Function(function) => Some(function),
            _ => None,
        });
        let has_graphs = functions.clone().next().is_some();
        let figures = items.iter().filter_map(|item| match item {
            Item::Function(function) => Some(std::slice::from_ref(function)),
            Item::Curve(coordinates) => Some(&coordinates[..]),
            Item::Points(_) => None,
        });
        let found = match functions.collect_tuple() {
            Some((first, second)) => Some(crossings(first, second, region)),
            None => figures
                .collect_array()
                .map(|pair| meetings(pair, window, region)),
        };
        let lacks_crossings = matches!(found, Some(None));
        let mut crossings = found.flatten().unwrap_or_default();
        let range = x_range(&items, &crossings, window, region)?;
        crossings.retain(|crossing| !has_graphs || is_within(crossing, &range));

        let keeps_aspect = items.iter().any(|item| matches!(item, Item::Curve(_)));
        let graph = |item: &Item| match item {
            Item::Function(univariate) => function_graph(univariate, &range, region),
            Item::Curve(coordinates) => curve_graph(coordinates, window, region),
            Item::Points(points) => {
                let points = points.iter().map(|[x, y]| trace::point(x, y));
                let markers = points
                    .filter_ok(|point| keeps_aspect || is_within(point, &range))
                    .try_collect()?;
                Ok(Graph {
                    markers,
                    ..Graph::default()
                })
            }
        };
        let graphs: Vec<_> = items.iter().map(graph).try_collect()?;
        let extent = |axis: usize| {
            let needed = graphs
                .iter()
                .flat_map(|graph| needed(graph, axis))
                .collect_vec();
            Extent::of(
                needed
                    .iter()
                    .chain(crossings.iter().map(|point| &point[axis])),
            )
        };
        let extents = [
            if keeps_aspect {
                extent(0)?
            } else {
                Extent::of(range.iter())?
            },
            extent(1)?,
        ];

        let placed = |points: &Vec<ExactPoint>| {
            points
                .iter()
                .map(|point| [0, 1].map(|axis| extents[axis].coordinate(&point[axis])))
                .collect_vec()
        };
        let series = labels
            .into_iter()
            .zip(&graphs)
            .map(|(label, graph)| Series {
                label,
                paths: graph.paths.iter().map(placed).collect(),
                markers: placed(&graph.markers),
            });
        Ok(Self {
            series: series.collect(),
            crossings: placed(&crossings),
            captions: extents
                .iter()
                .zip(["x", "y"])
                .filter_map(|(extent, axis)| extent.caption(axis))
                .collect(),
            bounds: extents.each_ref().map(|extent| extent.bounds),
            keeps_aspect,
            lacks_crossings,
        })
    }
}
