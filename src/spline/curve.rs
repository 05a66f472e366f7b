//! Curves: one spline for each coordinate, over one parameter.

use std::sync::Arc;

use super::{Data, Ends, Extrapolation, Problem, Spacing, Spline};
use crate::algebra::{Error, Region, Result, Scalar};

#[derive(Clone)]
pub struct Curve(Arc<[Spline]>);

/// The points of a curve, before they have parameters.
pub struct Path {
    /// A column for each coordinate.
    columns: Vec<Vec<Scalar>>,
    /// Whether the first point was added again at the end.
    was_closed: bool,
}

/// The parameter at each point of a curve.
#[derive(Debug, Clone)]
pub enum Parameters {
    /// 0, 1, 2, ...
    Counted,
    Spaced(Spacing),
    Given(Vec<Scalar>),
}

impl Path {
    /// A closed path returns to its first point, which need not be given twice.
    pub fn new(mut columns: Vec<Vec<Scalar>>, is_closed: bool, region: &Region) -> Self {
        let gaps = columns.iter().filter_map(|column| match &column[..] {
            [first, .., last] if !first.equals(last) => Some(last - first),
            _ => None,
        });
        let was_closed = is_closed && !region.are_zero(gaps).unwrap_or(false);
        if was_closed {
            for column in &mut columns {
                column.push(column[0].clone());
            }
        }
        Self {
            columns,
            was_closed,
        }
    }

    fn point_count(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// The parameters and the coordinates.
    pub fn parametrised(self, parameters: Parameters) -> Result<(Vec<Scalar>, Vec<Vec<Scalar>>)> {
        let count = self.point_count();
        let parameters = match parameters {
            Parameters::Counted => (0..count).map(Scalar::from).collect(),
            Parameters::Spaced(spacing) => spacing.parameters(&self.columns)?,
            Parameters::Given(values) => values,
        };
        if parameters.len() != count {
            let reason = if self.was_closed {
                "each point and one for the return to the first"
            } else {
                "each point"
            };
            return Err(Error::invalid(format!(
                "the parameter needs {count} values: one for {reason}"
            )));
        }
        Ok((parameters, self.columns))
    }
}

impl Curve {
    /// One problem for each column of the data, with the ends of that coordinate.
    pub fn problems(data: Data, degree: usize, ends: Vec<Ends>) -> Vec<Problem> {
        let Data { xs, columns } = data;
        let problem = |(column, ends)| Problem {
            data: Data {
                xs: xs.clone(),
                columns: vec![column],
            },
            degree,
            ends,
        };
        columns.into_iter().zip(ends).map(problem).collect()
    }

    pub fn interpolate(problems: Vec<Problem>, region: &Region) -> Result<Self> {
        problems
            .into_iter()
            .map(|problem| problem.solve(region))
            .collect::<Result<_>>()
            .map(Self)
    }

    /// From a column of control values for each coordinate, which `build` gives the same knots.
    pub fn from_controls(
        columns: &[Vec<Scalar>],
        build: impl Fn(&[Scalar]) -> Result<Spline>,
    ) -> Result<Self> {
        let coordinates = columns.iter().map(|column| build(column));
        coordinates.collect::<Result<_>>().map(Self)
    }

    pub fn coordinates(&self) -> &[Spline] {
        &self.0
    }

    fn map(&self, f: impl Fn(&Spline) -> Spline) -> Self {
        Self(self.0.iter().map(f).collect())
    }

    pub fn derivative(&self, order: usize) -> Self {
        self.map(|coordinate| coordinate.derivative(order))
    }

    pub fn extrapolated_by(&self, rule: Extrapolation) -> Self {
        self.map(|coordinate| coordinate.extrapolated_by(rule))
    }
}
