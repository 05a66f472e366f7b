//! Splines fixed piece by piece: Hermite's, and the schemes that only choose its slopes.

use itertools::Itertools;

use super::newton::newton;
use crate::algebra::{Region, Result, Scalar, Signs};
use crate::limits;
use crate::piecewise::Piece;
use crate::spline::{Data, Spline};

/// The rules follow SciPy, with ties decided exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    Pchip,
    Akima,
    Makima,
}

impl Data {
    /// One piece of the spline that takes the columns as the values and successive derivatives.
    pub fn hermite_piece(&self, index: usize) -> Piece {
        let known = self.columns.len();
        let [left, right] = [&self.xs[index], &self.xs[index + 1]];
        let nodes = [vec![left; known], vec![right; known]].concat();
        let taylor = |node: usize, order: usize| {
            let factorial: Scalar = (1..=order).map(Scalar::from).product();
            &self.columns[order][index + node / known] / factorial
        };
        Piece::new(left.clone(), newton(&nodes, left, taylor), Scalar::ONE)
    }

    /// Takes the columns as the values and successive derivatives.
    pub fn hermite(self) -> Spline {
        let degree = 2 * self.columns.len() - 1;
        limits::SPLINE_DEGREE.enforce(degree);
        if self.is_large() {
            return Spline::local(self, None, degree);
        }
        let pieces = (0..self.xs.len() - 1)
            .map(|index| self.hermite_piece(index))
            .collect();
        let inputs = self
            .columns
            .iter()
            .chain([&self.xs])
            .map(Vec::as_slice)
            .collect_vec();
        Spline::from_pieces(self.xs.clone(), degree, pieces, &inputs)
    }

    /// With a column for the slopes that the scheme chooses, if there is one.
    pub fn with_slopes(mut self, scheme: Option<Scheme>, region: &Region) -> Result<Self> {
        let Some(scheme) = scheme else {
            return Ok(self);
        };
        let chords = self.chords();
        let slopes = match scheme {
            _ if chords.len() == 1 => vec![chords[0].clone(); 2],
            Scheme::Pchip => pchip_slopes(&self.steps(), &chords, region)?,
            Scheme::Akima | Scheme::Makima => {
                akima_slopes(&chords, scheme == Scheme::Makima, region)?
            }
        };
        self.columns.push(slopes);
        Ok(self)
    }

    pub fn by_scheme(self, scheme: Scheme, region: &Region) -> Result<Spline> {
        if self.is_large() {
            return Ok(Spline::local(self, Some(scheme), 3));
        }
        Ok(self.with_slopes(Some(scheme), region)?.hermite())
    }
}

fn magnitude(value: Scalar, region: &Region) -> Result<Scalar> {
    Ok(if region.is_upward(&value)? {
        value
    } else {
        -value
    })
}

/// Fritsch and Butland's weighted harmonic mean, zero where the data turn.
fn pchip_slopes(steps: &[Scalar], chords: &[Scalar], region: &Region) -> Result<Vec<Scalar>> {
    // The three-point estimate, limited so that the end piece keeps the shape of the data.
    let at_end = |outer: usize, inner: usize| -> Result<Scalar> {
        let h0 = &steps[outer];
        let h1 = &steps[inner];
        let d0 = &chords[outer];
        let d1 = &chords[inner];
        let slope = ((h0 + h0 + h1) * d0 - h0 * d1) / (h0 + h1);
        let most = d0 * Scalar::from(3i64);
        if region.sign(&slope)? != region.sign(d0)? {
            return Ok(Scalar::ZERO);
        }
        let overshoots = region.relates(
            &magnitude(slope.clone(), region)?,
            Signs::POSITIVE,
            &magnitude(most.clone(), region)?,
        )?;
        Ok(if overshoots { most } else { slope })
    };
    let inner = steps
        .iter()
        .zip(chords)
        .tuple_windows()
        .map(|((h0, d0), (h1, d1))| {
            if region.sign(d0)?.is_eq() || region.sign(d0)? != region.sign(d1)? {
                return Ok(Scalar::ZERO);
            }
            let w0 = h1 + h1 + h0;
            let w1 = h1 + h0 + h0;
            Ok((&w0 + &w1) / (w0 / d0 + w1 / d1))
        });
    let last = steps.len() - 1;
    std::iter::once(at_end(0, 1))
        .chain(inner)
        .chain([at_end(last, last - 1)])
        .collect()
}

/// Each chord is weighted by how much the chords change on the other side.
fn akima_slopes(chords: &[Scalar], is_modified: bool, region: &Region) -> Result<Vec<Scalar>> {
    let mut padded = chords.to_vec();
    for _ in 0..2 {
        let last = padded.len() - 1;
        padded.push(&padded[last] + &padded[last] - &padded[last - 1]);
        padded.insert(0, &padded[0] + &padded[0] - &padded[1]);
    }
    let weight = |a: &Scalar, b: &Scalar| -> Result<Scalar> {
        let size = if is_modified {
            magnitude(a + b, region)? * Scalar::ratio(1, 2)
        } else {
            Scalar::ZERO
        };
        Ok(magnitude(a - b, region)? + size)
    };
    let slopes = padded.iter().tuple_windows().map(|(a, b, c, d)| {
        let left = weight(c, d)?;
        let right = weight(a, b)?;
        let total = &left + &right;
        Ok(if region.test(&total, Signs::ZERO)? {
            (b + c) * Scalar::ratio(1, 2)
        } else {
            (left * b + right * c) / total
        })
    });
    slopes.collect()
}
