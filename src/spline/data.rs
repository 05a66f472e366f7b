//! The one check of input that every builder shares.

use std::cmp::Ordering;
use std::ops::Range;

use itertools::Itertools;

use crate::algebra::{Advice, Error, ErrorKind, Region, Result, Scalar};
use crate::limits;
use crate::number::decimal::Decimal;

const QUOTED_DIGITS: u32 = 40;
const MANY_PIECES: usize = 100;
const FEWEST_IRRATIONAL_PIECES: usize = 4;

/// At least two points by strictly ascending x, each with one or more values.
#[derive(Debug, Clone)]
pub struct Data {
    pub xs: Vec<Scalar>,
    /// The values, then any lists of derivatives.
    pub columns: Vec<Vec<Scalar>>,
}

/// Two points with one x and different values.
pub struct Clash {
    /// Their places among the points as given, from 0.
    pub items: [usize; 2],
    x: Scalar,
    values: [Scalar; 2],
}

/// The data with the x of each dropped repeat, unless two points clash.
type Sorted = std::result::Result<(Data, Vec<Scalar>), Box<Clash>>;

/// An error with a value for each slot. Data are typed as decimals, so they are quoted as such.
pub(super) fn quoting(template: &str, values: &[&Scalar]) -> Error {
    let mut parts = template.split("{}");
    let mut message = parts.next().unwrap_or_default().to_owned();
    let mut formulas = Vec::new();
    for (part, &value) in parts.zip(values) {
        let number = value.as_number();
        let decimal = number.and_then(|number| Decimal::exact(number, QUOTED_DIGITS));
        formulas.extend(decimal.is_none().then_some(value));
        message += &decimal.map_or("{}".to_owned(), |decimal| decimal.to_string());
        message += part;
    }
    Error::invalid(message).with(formulas)
}

impl Clash {
    /// `place` says where the two points are.
    pub fn error(&self, place: Option<String>) -> Error {
        let place = match place {
            // In a template, these would be a slot.
            Some(place) => place.replace("{}", "{ }"),
            None => format!("items {} and {}", self.items[0], self.items[1]),
        };
        let template =
            format!("x = {{}} comes with two different values, {{}} and {{}}, in {place}");
        quoting(&template, &[&self.x, &self.values[0], &self.values[1]])
    }
}

impl Data {
    /// Sorts the points. Also gives the x of each identical repeat that was dropped.
    pub fn new(
        xs: Vec<Scalar>,
        columns: Vec<Vec<Scalar>>,
        region: &Region,
    ) -> Result<(Self, Vec<Scalar>)> {
        Self::sorted(xs, columns, region)?.map_err(|clash| clash.error(None))
    }

    /// Like [`new`](Self::new), for a caller that can say more about a clash.
    pub fn sorted(xs: Vec<Scalar>, columns: Vec<Vec<Scalar>>, region: &Region) -> Result<Sorted> {
        limits::POINTS.enforce(xs.len());
        if let Some(column) = columns.iter().find(|column| column.len() != xs.len()) {
            return Err(Error::invalid(format!(
                "there are {} x values but {} values to go with them",
                xs.len(),
                column.len()
            )));
        }
        if xs.len() >= 2 && are_ascending_numbers(&xs) {
            return Ok(Ok((Self { xs, columns }, Vec::new())));
        }
        let mut kept: Vec<usize> = Vec::with_capacity(xs.len());
        let mut repeated = Vec::new();
        for index in sorted_order(&xs, region)? {
            match kept
                .last()
                .filter(|&&last| region.equal(&xs[last], &xs[index]))
            {
                None => kept.push(index),
                Some(&last) => match columns
                    .iter()
                    .find(|column| !region.equal(&column[last], &column[index]))
                {
                    None => repeated.push(xs[index].clone()),
                    Some(column) => {
                        let values = [column[last].clone(), column[index].clone()];
                        return Ok(Err(Box::new(Clash {
                            items: [last, index],
                            x: xs[index].clone(),
                            values,
                        })));
                    }
                },
            }
        }
        if kept.len() < 2 {
            return Err(Error::invalid(format!(
                "at least 2 distinct points are needed, and there are {}",
                kept.len()
            )));
        }
        let select =
            |values: &Vec<Scalar>| kept.iter().map(|&index| values[index].clone()).collect();
        Ok(Ok((
            Self {
                xs: select(&xs),
                columns: columns.iter().map(select).collect(),
            },
            repeated,
        )))
    }

    pub fn ys(&self) -> &[Scalar] {
        &self.columns[0]
    }

    /// The points with these indices.
    pub fn part(&self, range: Range<usize>) -> Self {
        let columns = self
            .columns
            .iter()
            .map(|column| column[range.clone()].to_vec())
            .collect();
        Self {
            xs: self.xs[range].to_vec(),
            columns,
        }
    }

    /// Whether the data are numbers, and so many or so irrational that a spline's exact pieces are costly.
    pub fn is_large(&self) -> bool {
        let pieces = self.xs.len() - 1;
        let mut values = self.columns.iter().chain([&self.xs]).flatten();
        let is_irrational = || values.clone().any(|value| value.as_number().is_none());
        let is_costly =
            pieces >= MANY_PIECES || pieces >= FEWEST_IRRATIONAL_PIECES && is_irrational();
        is_costly && values.all(Scalar::is_constant)
    }

    /// `x_(i+1) - x_i`.
    pub fn steps(&self) -> Vec<Scalar> {
        self.xs.iter().tuple_windows().map(|(a, b)| b - a).collect()
    }

    /// The slope of each chord.
    pub fn chords(&self) -> Vec<Scalar> {
        self.ys()
            .iter()
            .tuple_windows()
            .zip(self.steps())
            .map(|((a, b), step)| (b - a) / step)
            .collect()
    }
}

fn are_ascending_numbers(xs: &[Scalar]) -> bool {
    xs.is_sorted_by(|a, b| matches!((a, b), (Scalar::Number(a), Scalar::Number(b)) if a < b))
}

pub(super) fn sorted_order(xs: &[Scalar], region: &Region) -> Result<Vec<usize>> {
    let mut order = (0..xs.len()).collect_vec();
    if xs.iter().all(|x| x.as_number().is_some()) {
        order.sort_by_key(|&index| &xs[index]);
        return Ok(order);
    }
    for end in 1..order.len() {
        for place in (0..end).rev() {
            if compare_knots(&xs[order[place]], &xs[order[place + 1]], region)?.is_le() {
                break;
            }
            order.swap(place, place + 1);
        }
    }
    Ok(order)
}

pub fn compare_knots(a: &Scalar, b: &Scalar, region: &Region) -> Result<Ordering> {
    region.compare(a, b).map_err(|error| match error.kind {
        ErrorKind::Open(_) => {
            let template = "the order of the knots {} and {} is unknown";
            Error {
                template: template.to_owned(),
                values: Vec::new(),
                ..error
            }
            .with([a, b])
            .advising(Advice::AssumeOrder)
        }
        _ => error,
    })
}
