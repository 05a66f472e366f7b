//! One polynomial through given points.

use itertools::Itertools;

use super::newton::newton;
use crate::algebra::{Scalar, UniPoly};
use crate::limits;
use crate::spline::Data;

impl Data {
    /// The one polynomial through all the points.
    pub fn lagrange(&self) -> UniPoly {
        limits::UNKNOWNS.enforce(self.xs.len());
        newton(&self.xs.iter().collect_vec(), &Scalar::ZERO, |i, _| {
            self.ys()[i].clone()
        })
    }
}
