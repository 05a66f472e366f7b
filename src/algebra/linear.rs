//! Dense linear systems and determinants, by fraction-free elimination (Bareiss).

use itertools::Itertools;

use super::{Atom, Poly, Region, Scalar};
use crate::{effort, limits};

/// What elimination needs of its entries.
trait Entry: Clone {
    fn zero() -> Self;
    fn one() -> Self;
    /// `None` for zero. Light pivots keep the entries short.
    fn weight(&self) -> Option<u64>;
    /// `(a d - b c) / divisor`, where the division is exact.
    fn minor(entries: [&Self; 4], divisor: &Self) -> Self;
}

impl Entry for Poly {
    fn zero() -> Self {
        Poly::default()
    }

    fn one() -> Self {
        Poly::one()
    }

    fn weight(&self) -> Option<u64> {
        (!self.is_zero()).then(|| self.term_count() as u64)
    }

    fn minor([a, b, c, d]: [&Self; 4], divisor: &Self) -> Self {
        (a * d - b * c).over(divisor)
    }
}

impl Entry for Scalar {
    fn zero() -> Self {
        Scalar::ZERO
    }

    fn one() -> Self {
        Scalar::ONE
    }

    fn weight(&self) -> Option<u64> {
        (!self.is_identically_zero()).then(|| match self {
            Scalar::Number(value) => value.bits(),
            Scalar::Fraction(fraction) => (fraction.numerator.term_count() as u64) << 32,
        })
    }

    fn minor([a, b, c, d]: [&Self; 4], divisor: &Self) -> Self {
        (a * d - b * c) / divisor
    }
}

struct Elimination<T> {
    /// The column of each row's pivot.
    pivots: Vec<usize>,
    /// The last pivot: up to sign, the determinant of the pivot rows and columns.
    scale: T,
    is_odd: bool,
}

/// Clears the first `columns` columns below the pivots, and above them too if `fully`.
/// An entry that `vanishes` is no pivot.
fn eliminate<T: Entry>(
    rows: &mut [Vec<T>],
    columns: usize,
    fully: bool,
    vanishes: impl Fn(&T) -> bool,
) -> Elimination<T> {
    limits::UNKNOWNS.enforce(rows.len().max(columns));
    let mut state = Elimination {
        pivots: Vec::new(),
        scale: T::one(),
        is_odd: false,
    };
    for column in 0..columns {
        let rank = state.pivots.len();
        let candidates =
            (rank..rows.len()).filter_map(|row| Some((rows[row][column].weight()?, row)));
        let Some((_, chosen)) = candidates
            .sorted()
            .find(|&(_, row)| !vanishes(&rows[row][column]))
        else {
            rows[rank..]
                .iter_mut()
                .for_each(|row| row[column] = T::zero());
            continue;
        };
        rows.swap(rank, chosen);
        state.is_odd ^= chosen != rank;
        let pivot = rows[rank].clone();
        for (_, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|&(k, _)| k > rank || fully && k < rank)
        {
            effort::spend(row.len());
            let factor = row[column].clone();
            // Earlier pivot columns are never read again.
            for k in (0..row.len()).filter(|k| state.pivots.binary_search(k).is_err()) {
                row[k] = T::minor([&pivot[column], &pivot[k], &factor, &row[k]], &state.scale);
            }
        }
        state.scale = pivot[column].clone();
        state.pivots.push(column);
    }
    state
}

pub(super) fn polynomial_determinant(mut rows: Vec<Vec<Poly>>) -> Poly {
    let size = rows.len();
    match eliminate(&mut rows, size, false, |_| false) {
        state if state.pivots.len() < size => Poly::default(),
        state if state.is_odd => -state.scale,
        state => state.scale,
    }
}

/// A multiple of the determinant of Sylvester's matrix, for two polynomials that are not zero.
pub fn resultant(first: &Poly, second: &Poly, atom: &Atom) -> Poly {
    let [first, second] = [first, second].map(|poly| poly.cleared().0.coefficients_in(atom));
    let size = first.len() + second.len() - 2;
    let mut rows = Vec::with_capacity(size);
    for coefficients in [first, second] {
        for shift in 0..size + 1 - coefficients.len() {
            let mut row = vec![Poly::default(); size];
            row[shift..shift + coefficients.len()].clone_from_slice(&coefficients);
            rows.push(row);
        }
    }
    polynomial_determinant(rows)
}

/// Of a square matrix.
pub fn determinant(rows: &[Vec<Scalar>]) -> Scalar {
    let (mut rows, multiples): (Vec<_>, Vec<_>) = rows
        .iter()
        .map(|row| Scalar::clear_denominators(row))
        .unzip();
    let state = eliminate(&mut rows, multiples.len(), false, |_| false);
    if state.pivots.len() < multiples.len() {
        return Scalar::ZERO;
    }
    let value = state.scale / multiples.into_iter().product::<Scalar>();
    if state.is_odd { -value } else { value }
}

/// A system in reduced form: `scale * x[pivot] + sum of row[free] * x[free] + constant = 0`.
pub struct Reduced {
    rows: Vec<Vec<Scalar>>,
    pivots: Vec<usize>,
    unknowns: usize,
    /// The solution is valid wherever this is not zero.
    pub scale: Scalar,
}

impl Reduced {
    /// Each row holds the coefficients of the unknowns and then a constant; they sum to zero.
    pub fn new(rows: &[Vec<Scalar>], unknowns: usize, region: &Region) -> Self {
        let mut rows: Vec<_> = rows
            .iter()
            .map(|row| Scalar::clear_denominators(row).0)
            .collect();
        let vanishes = |entry: &Scalar| {
            region.vanishes(entry) || entry.is_constant() && entry.is_settled_zero()
        };
        let Elimination { pivots, scale, .. } = eliminate(&mut rows, unknowns, true, vanishes);
        for row in rows[pivots.len()..]
            .iter_mut()
            .filter(|row| vanishes(&row[unknowns]))
        {
            row[unknowns] = Scalar::ZERO;
        }
        Self {
            rows,
            pivots,
            unknowns,
            scale,
        }
    }

    /// The constants of the rows that have no unknown left. The system has a solution only if all are zero.
    pub fn residuals(&self) -> impl Iterator<Item = &Scalar> {
        self.rows[self.pivots.len()..]
            .iter()
            .map(|row| &row[self.unknowns])
    }

    /// The only solution, times [`scale`](Self::scale).
    pub fn scaled_solution(&self) -> Option<Vec<Scalar>> {
        let is_unique = self.pivots.len() == self.unknowns && self.residuals().all(Scalar::is_zero);
        is_unique.then(|| {
            self.rows[..self.unknowns]
                .iter()
                .map(|row| -&row[self.unknowns])
                .collect()
        })
    }

    /// For rows with several constants: each unknown's value for each of them, if that is unique.
    pub fn solutions(&self, region: &Region) -> Option<Vec<Vec<Scalar>>> {
        let (solved, rest) = self.rows.split_at(self.pivots.len());
        let mut surplus = rest.iter().flat_map(|row| &row[self.unknowns..]);
        let is_unique = solved.len() == self.unknowns && surplus.all(|c| region.vanishes(c));
        let values = |row: &Vec<Scalar>| {
            row[self.unknowns..]
                .iter()
                .map(|c| -c / &self.scale)
                .collect()
        };
        is_unique.then(|| solved.iter().map(values).collect())
    }

    /// Every unknown in terms of the free ones, which stay as they are in `unknowns`.
    pub fn general_solution(&self, unknowns: &[Scalar]) -> Vec<Scalar> {
        let mut values = unknowns.to_vec();
        for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
            let free = (0..self.unknowns).filter(|k| self.pivots.binary_search(k).is_err());
            let rest: Scalar = free.map(|k| &row[k] * &unknowns[k]).sum();
            values[pivot] = -(rest + &row[self.unknowns]) / &self.scale;
        }
        values
    }
}
