//! Matrices of scalars.

use itertools::Itertools;

use super::linear::Reduced;
use super::{Error, Region, Result, Scalar};
use crate::{effort, limits};

/// By rows, which are equally long. There is at least one entry.
#[derive(Clone)]
pub struct Matrix(pub Vec<Vec<Scalar>>);

impl Matrix {
    pub fn identity(size: usize) -> Self {
        limits::UNKNOWNS.enforce(size);
        let row = |i| (0..size).map(|j| usize::from(i == j).into()).collect();
        Self((0..size).map(row).collect())
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.0.len(), self.0[0].len())
    }

    fn described(&self) -> String {
        let (rows, columns) = self.shape();
        format!("{rows} by {columns}")
    }

    pub fn transposed(&self) -> Self {
        let column = |j: usize| self.0.iter().map(|row| row[j].clone()).collect();
        Self((0..self.shape().1).map(column).collect())
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        if self.shape().1 != other.shape().0 {
            return Err(Error::invalid(format!(
                "a product needs as many columns on the left as rows on the right, and these are {} and {}",
                self.described(),
                other.described()
            )));
        }
        limits::FORMULA_SIZE.enforce(self.shape().0 * other.shape().1);
        let columns = other.transposed();
        let dot = |row: &[Scalar], column: &[Scalar]| {
            effort::spend(row.len());
            let entry: Scalar = row.iter().zip(column).map(|(a, b)| a * b).sum();
            limits::NUMBER_SIZE.enforce_bits(entry.bits());
            entry
        };
        let row = |row: &Vec<Scalar>| columns.0.iter().map(|column| dot(row, column)).collect();
        Ok(Self(self.0.iter().map(row).collect()))
    }

    fn require_square(&self) -> Result<usize> {
        let (rows, columns) = self.shape();
        let not_square = || {
            Error::invalid(format!(
                "the matrix is not square: it is {}",
                self.described()
            ))
        };
        (rows == columns).then_some(rows).ok_or_else(not_square)
    }

    /// The X with `self X = right`.
    pub fn solve(&self, right: &Self, region: &Region) -> Result<Self> {
        let (rows, unknowns) = self.shape();
        if right.shape().0 != rows {
            let given = right.shape().0;
            return Err(Error::invalid(format!(
                "the matrix has {rows} rows, and the right side {given}"
            )));
        }
        let augmented = self.0.iter().zip(&right.0).map(|(left, right)| {
            let moved = right.iter().map(|entry| -entry);
            left.iter().cloned().chain(moved).collect()
        });
        let reduced = Reduced::new(&augmented.collect_vec(), unknowns, region);
        let solution = match reduced.solutions(region) {
            Some(solution) if !region.is_zero(&reduced.scale)? => solution,
            _ if rows == unknowns => return Err(Error::undefined("the matrix is singular")),
            _ => {
                return Err(Error::undefined(
                    "the system has no solution, or more than one",
                ));
            }
        };
        Ok(Self(solution))
    }

    /// By squaring; of the inverse, if the exponent is negative.
    pub fn power(&self, exponent: i64, region: &Region) -> Result<Self> {
        limits::EXPONENT.enforce(exponent.unsigned_abs());
        let mut power = Self::identity(self.require_square()?);
        let base = match exponent < 0 {
            true => self.solve(&power, region)?,
            false => self.clone(),
        };
        let size = exponent.unsigned_abs();
        for bit in (0..u64::BITS - size.leading_zeros()).rev() {
            power = power.times(&power)?;
            if size >> bit & 1 == 1 {
                power = power.times(&base)?;
            }
        }
        Ok(power)
    }
}
