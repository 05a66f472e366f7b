//! Symmetric positive definite banded systems, solved exactly or within a proven bound.

use std::cmp::Ordering;

use super::field::Field;
use crate::effort;
use crate::number::Enclosure;

/// The least eigenvalue is looked for this many bits below the least pivot.
const EIGENVALUE_GUESSES: [i32; 6] = [3, 8, 16, 32, 64, 128];

/// `A c = right`
pub struct Banded<N> {
    /// `rows[i][k]` is `A[i][i - k]`.
    pub rows: Vec<Vec<N>>,
    pub right: Vec<N>,
}

/// `L D L^T`, laid out as the rows of the matrix are, with D in place of the diagonal of ones.
struct Factors<N> {
    rows: Vec<Vec<N>>,
    inverse_pivots: Vec<N>,
}

impl<N: Field> Banded<N> {
    /// Of `A - shift I`. For each entry, `compare` gets two values that differ as much as the
    /// matrix and the product of the factors do there.
    fn factor(&self, shift: &N, mut compare: impl FnMut(&N, &N)) -> Option<Factors<N>> {
        let mut rows: Vec<Vec<N>> = Vec::with_capacity(self.rows.len());
        let mut inverse_pivots: Vec<N> = Vec::with_capacity(self.rows.len());
        for (i, given) in self.rows.iter().enumerate() {
            effort::spend(given.len() * given.len());
            let mut lower = given.clone();
            lower[0] = given[0].sub(shift);
            // The same row of L D.
            let mut scaled = lower.clone();
            for k in (0..given.len()).rev() {
                let partner = if k == 0 { &lower } else { &rows[i - k] };
                let known = scaled[k + 1..].iter().zip(&partner[1..]);
                let rest = known.fold(lower[k].clone(), |rest, (a, b)| rest.sub(&a.mul(b)));
                if k == 0 {
                    lower[0] = rest.kept();
                    scaled[0] = lower[0].clone();
                } else {
                    lower[k] = rest.mul(&inverse_pivots[i - k]).kept();
                    scaled[k] = lower[k].mul(&rows[i - k][0]);
                }
                compare(&rest, &scaled[k]);
            }
            inverse_pivots.push(lower[0].invert()?);
            rows.push(lower);
        }
        Some(Factors {
            rows,
            inverse_pivots,
        })
    }

    /// In exact arithmetic, the solution.
    pub fn solve(&self, zero: &N) -> Option<Vec<N>> {
        Some(self.factor(zero, |_, _| {})?.solve(&self.right))
    }
}

impl<N: Field> Factors<N> {
    fn solve(&self, right: &[N]) -> Vec<N> {
        let mut values = right.to_vec();
        for (i, row) in self.rows.iter().enumerate() {
            for (k, entry) in row.iter().enumerate().skip(1) {
                values[i] = values[i].sub(&entry.mul(&values[i - k]));
            }
            values[i] = values[i].kept();
        }
        for (value, inverse) in values.iter_mut().zip(&self.inverse_pivots) {
            *value = value.mul(inverse);
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            values[i] = values[i].kept();
            for (k, entry) in row.iter().enumerate().skip(1) {
                values[i - k] = values[i - k].sub(&entry.mul(&values[i]));
            }
        }
        values
    }
}

impl<E: Enclosure> Banded<E> {
    /// A near solution, and a bound on the error of each unknown: the size of the residual over
    /// the least eigenvalue. Enclosures that went through the elimination would grow exponentially.
    pub fn solve_nearly(&self, precision: u64) -> Option<(Vec<E>, E)> {
        let zero = E::float(0.0, precision);
        let factors = self.factor(&zero, |_, _| {})?;
        let solution = factors.solve(&self.right);

        let pivots = factors.rows.iter().map(|row| row[0].clone());
        let least_pivot = pivots.reduce(|a, b| a.extreme(&b, Ordering::Less).middle())?;
        let eigenvalue = EIGENVALUE_GUESSES.iter().find_map(|bits| {
            let guess = least_pivot.times(&E::float(0.5f64.powi(*bits), precision));
            self.below_eigenvalues(&guess.middle(), &zero)
        })?;

        let mut residual = self.right.clone();
        for (i, row) in self.rows.iter().enumerate() {
            for (k, entry) in row.iter().enumerate() {
                residual[i] = residual[i].minus(&entry.times(&solution[i - k]));
                if k > 0 {
                    residual[i - k] = residual[i - k].minus(&entry.times(&solution[i]));
                }
            }
        }
        let sizes = residual.iter().map(E::bound).collect::<Vec<_>>();
        let size = E::dot(sizes.iter().zip(&sizes), precision).bound().root(2);
        Some((solution, size.over(&eigenvalue)?.both_ways()))
    }

    /// If `A - guess I = L D L^T + F` with a positive D, no eigenvalue is below `guess - |F|`.
    fn below_eigenvalues(&self, guess: &E, zero: &E) -> Option<E> {
        let is_positive = |value: &E| value.known_sign() == Some(Ordering::Greater);
        let mut defect = zero.clone();
        let factors = self.factor(guess, |a, b| defect = defect.plus(&a.minus(b).size()))?;
        // Each entry off the diagonal occurs twice.
        let bound = guess.minus(&defect.doubled());
        let is_definite = factors.rows.iter().all(|row| is_positive(&row[0]));
        (is_definite && is_positive(&bound)).then_some(bound)
    }
}
