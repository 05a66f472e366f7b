//! A spline in correctly rounded floats.

use super::convert::scalar;
use super::error::{Result, caught, unguarded};
use super::{Error, IntoFormula, Spline};
use crate::algebra::Scalar;
use crate::{effort, print};

/// The points that are worked on at a time, which bounds the memory.
const BATCH: usize = 1 << 20;
/// Fewer points than this are read faster by one thread.
const MANY: usize = 1000;

fn constant(point: impl IntoFormula) -> Result<Scalar> {
    effort::spend(1);
    let point = scalar(point)?;
    match point.is_constant() {
        true => Ok(point),
        false => Err(Error::invalid(format!(
            "a number is needed here, and this is {}",
            print::brief_scalar(&point)
        ))),
    }
}

/// Floats. They come from proved enclosures, so a large cubic needs no exact solve for them.
impl Spline {
    fn require_numbers(&self) -> Result<()> {
        match self.0.symbols().first() {
            None => Ok(()),
            Some(symbol) => Err(Error::invalid(format!(
                "floats need a spline through numbers, and this one has the symbol {}",
                print::brief_scalar(&symbol.into())
            ))),
        }
    }

    /// The nearest float to the exact value at each point.
    ///
    /// ```
    /// let spline = batten::Spline::through([(0, 1), (1, 3), (2, 2)]).build()?;
    /// assert_eq!(spline.values_f64(&[0.1, 0.5])?, [1.27425, 2.28125]);
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`at`](Self::at), and if the spline or a point has symbols. Among several points,
    /// the message names the item, counted from 0.
    pub fn values_f64(&self, points: &[impl IntoFormula + Clone + Sync]) -> Result<Vec<f64>> {
        self.require_numbers()?;
        let at_item = |error: Error, item: usize| match points.len() {
            1 => error,
            _ => error.at_item(item),
        };
        caught(|| {
            let mut floats = Vec::with_capacity(points.len());
            for batch in points.chunks(BATCH) {
                let read = effort::map(batch, batch.len() >= MANY, |point| constant(point.clone()));
                let exact = std::iter::zip(read, floats.len()..)
                    .map(|(point, item)| point.map_err(|error| at_item(error, item)))
                    .collect::<Result<Vec<_>>>()?;
                for float in self.0.float_values(&exact) {
                    floats.push(float.map_err(|error| at_item(Error::of(&error), floats.len()))?);
                }
            }
            Ok(floats)
        })
    }

    /// The nearest float to each coefficient of each of its [`pieces`](Self::pieces).
    ///
    /// # Errors
    /// If the spline has symbols.
    pub fn coefficients_f64(&self) -> Result<Vec<Vec<f64>>> {
        self.require_numbers()?;
        unguarded(|_| self.0.float_coefficients())
    }
}
