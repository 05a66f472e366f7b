//! A spline in correctly rounded floats.

use itertools::Itertools;

use super::convert::scalar;
use super::error::{Result, caught, unguarded};
use super::{Error, IntoFormula, Spline};
use crate::algebra::Scalar;
use crate::{effort, print};

/// The points that are worked on at a time, which bounds the memory.
const BATCH: usize = 1 << 20;
/// Fewer points than this are read faster by one thread.
const MANY: usize = 1000;
/// A value without the table costs as much as putting about this many pieces into it.
const PIECES_PER_POINT: usize = 4;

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

/// Floats. They come from proved enclosures, so a large spline needs no exact solve for them.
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

    /// The values that a table of all the pieces gives, if there are enough floats among the
    /// points to pay for one. The others are NaN.
    fn quick_values(&self, points: &[impl IntoFormula + Sync]) -> Vec<f64> {
        let are_floats = points.first().is_some_and(|own| own.as_float().is_some());
        let is_worthwhile = are_floats && points.len() * PIECES_PER_POINT >= self.0.piece_count();
        let Some(table) = is_worthwhile.then(|| self.0.float_table()).flatten() else {
            return vec![f64::NAN; points.len()];
        };
        let values = effort::map(&points.chunks(16 * MANY).collect_vec(), true, |run| {
            effort::spend(run.len());
            let values = run.iter().map(|point| table.value(point.as_float()?));
            values.map(|value| value.unwrap_or(f64::NAN)).collect_vec()
        });
        values.concat()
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
            let mut floats = self.quick_values(points);
            let open = floats.iter().positions(|own| own.is_nan()).collect_vec();
            for items in open.chunks(BATCH) {
                let read = |&item: &usize| {
                    constant(points[item].clone()).map_err(|error| at_item(error, item))
                };
                let exact = effort::map(items, items.len() >= MANY, read);
                let exact = exact.into_iter().collect::<Result<Vec<_>>>()?;
                for (&item, float) in items.iter().zip(self.0.float_values(&exact)) {
                    floats[item] = float.map_err(|error| at_item(Error::of(&error), item))?;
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
