//! Enclosures of an interpolating spline of any degree, by collocation in the B-spline basis.
//!
//! The matrix A of the B-splines' values at ascending sites is banded and totally positive, so it
//! is factored stably without pivoting (de Boor and Pinkus). Its inverse alternates in sign like a
//! chessboard: with `D = diag(1, -1, 1, ...)`, `|A^-1| = (D A D)^-1`. So if `D A D w >= |r|` for
//! the residual r of a near solution, w bounds the error of each unknown.
//!
//! An end condition on a derivative would spoil that. In its place stands one more site beside the
//! end, with an unknown value. The spline is linear in these few values, and a small system finds them.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::{EnclosedPiece, Solutions, constant, difference};
use crate::algebra::Scalar;
use crate::effort;
use crate::number::{Ball, EnclosedPoly, Enclosure, Interval};
use crate::piecewise::order;
use crate::spline::Problem;
use crate::spline::ends::{Equation, System};

/// The further bits with which intervals are solved for, to make up for the condition.
const GUARD_BITS: u64 = 64;
/// How often the error bound is widened before this precision is given up.
const WIDENINGS: usize = 4;
const LEAST_ERROR: f64 = 1e-280;

pub struct Collocation {
    degree: usize,
    /// Each end is repeated `degree + 1` times.
    knots: Vec<Scalar>,
    /// The x of the data, with the further sites inside the first and the last interval.
    sites: Vec<Scalar>,
    /// For each site, the first B-spline that may not vanish there.
    columns: Vec<usize>,
    /// The places of the further sites.
    further: Vec<usize>,
    /// One for each further site.
    conditions: Vec<Equation>,
    coefficients: Solutions,
}

/// Row i holds the `width` entries from column `columns[i]` on, and the diagonal is among them.
struct Band<'a, E> {
    columns: &'a [usize],
    width: usize,
    entries: Vec<E>,
}

impl<E: Enclosure> Band<'_, E> {
    fn place(&self, row: usize, column: usize) -> usize {
        row * self.width + column - self.columns[row]
    }

    fn below(&self, row: usize) -> Range<usize> {
        self.columns[row]..row
    }

    fn above(&self, row: usize) -> Range<usize> {
        row + 1..self.columns[row] + self.width
    }

    /// `start` less these columns of a row times the values.
    fn less(&self, start: &E, row: usize, columns: Range<usize>, values: &[E]) -> E {
        columns.fold(start.clone(), |rest, column| {
            rest.minus(&self.entries[self.place(row, column)].times(&values[column]))
        })
    }

    /// Nearly `L U`, with the reciprocals of the pivots on the diagonal.
    fn factors(&self) -> Option<Self> {
        let mut entries = self.entries.clone();
        for row in 0..self.columns.len() {
            effort::spend(self.width * self.width);
            for pivot in self.below(row) {
                let own = self.place(row, pivot);
                let factor = entries[own].times(&entries[self.place(pivot, pivot)]);
                entries[own] = factor.middle();
                for column in self.above(pivot) {
                    let taken = entries[own].times(&entries[self.place(pivot, column)]);
                    let place = self.place(row, column);
                    entries[place] = entries[place].minus(&taken).middle();
                }
            }
            let diagonal = self.place(row, row);
            entries[diagonal] = entries[diagonal].middle().inverse()?.middle();
        }
        Some(Self { entries, ..*self })
    }

    /// A near solution, from the [`factors`](Self::factors).
    fn solve(&self, right: &[E]) -> Vec<E> {
        effort::spend(self.entries.len());
        let mut values = right.to_vec();
        for row in 0..values.len() {
            values[row] = (self.less(&values[row], row, self.below(row), &values)).middle();
        }
        for row in (0..values.len()).rev() {
            let rest = self.less(&values[row], row, self.above(row), &values);
            values[row] = rest.times(&self.entries[self.place(row, row)]).middle();
        }
        values
    }

    /// `right - A values`
    fn residual(&self, right: &[E], values: &[E]) -> Vec<E> {
        let all = |row: usize| self.columns[row]..self.columns[row] + self.width;
        let of_row = |(row, start)| self.less(start, row, all(row), values);
        right.iter().enumerate().map(of_row).collect()
    }

    /// Enclosures of the solution, for a totally positive matrix.
    fn enclose(&self, factors: &Self, right: &[E]) -> Option<Vec<E>> {
        let alternating = |(row, value): (usize, E)| match row % 2 {
            0 => value,
            _ => value.negated(),
        };
        let near = factors.solve(right);
        let sizes = self.residual(right, &near).into_iter().map(|r| r.bound());
        // These are D |r|, and the errors below are D w.
        let needed = sizes.enumerate().map(alternating).collect_vec();
        // Far from its cause an error would underflow in a ball, and could not be verified.
        let precision = right[0].precision();
        let least = E::float(
            if precision > Ball::PRECISION {
                0.0
            } else {
                LEAST_ERROR
            },
            precision,
        );
        let with_room =
            |(row, size): (usize, &E)| size.doubled().plus(&alternating((row, least.clone())));
        let mut aim = needed.iter().enumerate().map(with_room).collect_vec();
        for _ in 0..WIDENINGS {
            let errors = factors.solve(&aim);
            let shortfalls = self.residual(&needed, &errors).into_iter().enumerate();
            let mut is_proved = true;
            for (row, shortfall) in shortfalls.map(alternating).enumerate() {
                if !shortfall.known_sign().is_some_and(Ordering::is_le) {
                    let more = shortfall.bound().doubled().doubled();
                    aim[row] = aim[row].plus(&alternating((row, more)));
                    is_proved = false;
                }
            }
            if is_proved {
                let widened = |(value, error): (&E, &E)| value.plus(&error.both_ways());
                return Some(near.iter().zip(&errors).map(widened).collect());
            }
        }
        None
    }
}

/// Gauss and Jordan's elimination in enclosures. Each row ends with its right side.
fn solve_dense<E: Enclosure>(mut rows: Vec<Vec<E>>) -> Option<Vec<E>> {
    let count = rows.len();
    for k in 0..count {
        let is_apart = |&row: &usize| rows[row][k].known_sign().is_some_and(Ordering::is_ne);
        let largest = (k..count).filter(is_apart);
        let largest = largest.max_by_key(|&row| rows[row][k].scale())?;
        rows.swap(k, largest);
        let per_pivot = rows[k][k].inverse()?;
        let pivot_row = rows[k].iter().map(|e| e.times(&per_pivot)).collect_vec();
        for row in &mut rows {
            let factor = row[k].clone();
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                *entry = entry.minus(&factor.times(above));
            }
        }
        rows[k] = pivot_row;
    }
    rows.into_iter().map(|mut row| row.pop()).collect()
}

/// The recurrence of Cox and de Boor at one point, level after level.
struct Triangle<E> {
    /// Level d has the d + 1 B-splines of degree d that may not vanish at the point.
    values: Vec<E>,
    /// For each of them below the last level, the reciprocal of the length of its support.
    per_length: Vec<E>,
}

/// The places of one level in a [`Triangle`].
fn level(degree: usize) -> Range<usize> {
    degree * (degree + 1) / 2..(degree + 1) * (degree + 2) / 2
}

impl Collocation {
    /// `None` if it cannot prove in balls that there is exactly one such spline.
    pub fn new(problem: &Problem, system: &System, breaks: &[Scalar]) -> Option<Self> {
        let (xs, degree) = (&problem.data.xs, problem.degree);
        let last = xs.len() - 1;
        let is_kept = |&k: &usize| system.has_knots_between || system.has_knot(k);
        let inner = (1..breaks.len() - 1).filter(is_kept).map(|k| &breaks[k]);
        let [start, end] = [0, last].map(|k| std::iter::repeat_n(&xs[k], degree + 1));
        let knots = start.chain(inner).chain(end).cloned().collect_vec();

        let mut conditions = system.equations.clone();
        conditions.retain(|equation| !matches!(equation, Equation::NoKnot(_)));
        let is_on_left = |equation: &&Equation| match equation {
            Equation::Periodic(order) => order % 2 == 1,
            _ => matches!(equation, Equation::Derivative { site: 0, .. }),
        };
        let left = conditions.iter().filter(is_on_left).count();
        let right = conditions.len() - left;
        let inside = |interval: usize, count: usize| {
            let step = (&xs[interval + 1] - &xs[interval]) / Scalar::from(count + 1);
            (1..=count).map(move |k| &xs[interval] + &step * Scalar::from(k))
        };
        let mut sites = xs.clone();
        sites.splice(last..last, inside(last - 1, right));
        sites.splice(1..1, inside(0, left));
        let further = (1..=left).chain(last + left..last + left + right).collect();

        let count = knots.len() - degree - 1;
        let mut column = 0;
        let column_of = |site: &Scalar| {
            while column + degree + 1 < count && order(&knots[column + degree + 1], site).is_le() {
                column += 1;
            }
            column
        };
        let columns = sites.iter().map(column_of).collect_vec();
        let has_diagonal = |(row, first): (usize, &usize)| (*first..=first + degree).contains(&row);
        if sites.len() != count || !columns.iter().enumerate().all(has_diagonal) {
            return None;
        }
        let collocation = Self {
            degree,
            knots,
            sites,
            columns,
            further,
            conditions,
            coefficients: Solutions::default(),
        };
        collocation.balls(problem)?;
        Some(collocation)
    }

    /// For a point in the span on which the B-splines from `column` on do not vanish.
    fn triangle<E: Enclosure>(&self, column: usize, x: &Scalar, bits: u64) -> Option<Triangle<E>> {
        let degree = self.degree;
        let around = self.knots[column + 1..=column + 2 * degree].iter();
        let offsets: Vec<E> = around
            .map(|knot| difference(knot, x, bits))
            .collect::<Option<_>>()?;
        let mut values = Vec::with_capacity(level(degree).end);
        let mut per_length = Vec::with_capacity(level(degree).start);
        values.push(E::float(1.0, bits));
        for lower in 0..degree {
            let mut carried = E::float(0.0, bits);
            for (r, place) in level(lower).enumerate() {
                let start = &offsets[degree - 1 - lower + r];
                let end = &offsets[degree + r];
                let inverse = end.minus(start).inverse()?;
                let share = values[place].times(&inverse);
                values.push(carried.plus(&share.times(end)));
                carried = share.times(start).negated();
                per_length.push(inverse);
            }
            values.push(carried);
        }
        Some(Triangle { values, per_length })
    }

    /// The Taylor coefficients about x. Those of a derivative are scaled differences of the
    /// B-splines' coefficients.
    fn taylor<E: Enclosure>(
        &self,
        coefficients: &[E],
        column: usize,
        x: &Scalar,
        bits: u64,
    ) -> Option<EnclosedPoly<E>> {
        let Triangle { values, per_length } = self.triangle::<E>(column, x, bits)?;
        let mut own = coefficients[column..=column + self.degree].to_vec();
        let mut binomial = 1.0;
        let term = |k: usize| {
            let degree = self.degree - k;
            if k > 0 {
                for (r, inverse) in per_length[level(degree)].iter().enumerate() {
                    own[r] = own[r + 1].minus(&own[r]).times(inverse);
                }
                // Exact for the degrees that occur.
                binomial = binomial * (degree + 1) as f64 / k as f64;
            }
            E::dot(values[level(degree)].iter().zip(&own), bits).times(&E::float(binomial, bits))
        };
        Some(EnclosedPoly((0..=self.degree).map(term).collect()))
    }

    /// The left side of each condition, for the spline with these coefficients.
    fn at_ends<E: Enclosure>(&self, coefficients: &[E], bits: u64) -> Option<Vec<E>> {
        let [left, right] = [0, self.sites.len() - 1]
            .map(|site| self.taylor(coefficients, self.columns[site], &self.sites[site], bits));
        let (left, right) = (left?.0, right?.0);
        let side = |condition: &Equation| match *condition {
            Equation::Derivative { site: 0, order, .. } => Some(left[order].clone()),
            Equation::Derivative { order, .. } => Some(right[order].clone()),
            Equation::Periodic(order) => Some(right[order].minus(&left[order])),
            Equation::NoKnot(_) => None,
        };
        self.conditions.iter().map(side).collect()
    }

    fn matrix<E: Enclosure>(&self, bits: u64) -> Option<Band<'_, E>> {
        let width = self.degree + 1;
        let mut entries = Vec::with_capacity(self.sites.len() * width);
        for (row, (site, &column)) in self.sites.iter().zip(&self.columns).enumerate() {
            effort::spend(width * width);
            let values = self.triangle::<E>(column, site, bits)?.values;
            let values = &values[level(self.degree)];
            // Schoenberg and Whitney: the matrix is regular if its diagonal is positive.
            values[row - column].known_sign().filter(|s| s.is_gt())?;
            entries.extend_from_slice(values);
        }
        Some(Band {
            columns: &self.columns,
            width,
            entries,
        })
    }

    /// The coefficients of the B-splines.
    fn solve<E: Enclosure>(&self, problem: &Problem, bits: u64) -> Option<Vec<E>> {
        let matrix = self.matrix::<E>(bits)?;
        let factors = matrix.factors()?;
        let zero = E::float(0.0, bits);
        let ys = problem.data.ys().iter().map(|y| constant(y, bits));
        let mut right: Vec<E> = ys.collect::<Option<_>>()?;
        for &place in &self.further {
            right.insert(place, zero.clone());
        }
        if self.further.is_empty() {
            return matrix.enclose(&factors, &right);
        }
        let response = |right: &[E]| self.at_ends(&matrix.enclose(&factors, right)?, bits);
        let mut rows = vec![Vec::new(); self.further.len()];
        for &place in &self.further {
            let mut unit = vec![zero.clone(); right.len()];
            unit[place] = E::float(1.0, bits);
            (rows.iter_mut().zip(response(&unit)?)).for_each(|(row, entry)| row.push(entry));
        }
        for ((row, condition), met) in rows.iter_mut().zip(&self.conditions).zip(response(&right)?)
        {
            let wanted = match condition {
                Equation::Derivative { order, value, .. } => {
                    let factorial: Scalar = (1..=*order).map(Scalar::from).product();
                    constant(&(value / factorial), bits)?
                }
                _ => zero.clone(),
            };
            row.push(wanted.minus(&met));
        }
        for (&place, value) in self.further.iter().zip(solve_dense(rows)?) {
            right[place] = value;
        }
        matrix.enclose(&factors, &right)
    }

    pub fn balls(&self, problem: &Problem) -> Option<&[Ball]> {
        let solve = || self.solve(problem, Ball::PRECISION);
        self.coefficients.balls(solve)
    }

    pub fn intervals(&self, problem: &Problem, precision: u64) -> Option<Arc<[Interval]>> {
        let solve = || self.solve(problem, precision + GUARD_BITS);
        self.coefficients.intervals(precision, solve)
    }

    /// The piece between two neighbouring breaks, given the coefficients.
    pub fn piece<E: Enclosure>(
        &self,
        coefficients: &[E],
        index: usize,
        [start, end]: [&Scalar; 2],
        precision: u64,
    ) -> Option<EnclosedPiece<E>> {
        // Fewer than `degree` breaks are no knots.
        let mut column = index.min(coefficients.len() - self.degree - 1);
        let is_beyond = |knot: &Scalar| knot != start && order(knot, start).is_gt();
        while is_beyond(&self.knots[column + self.degree]) {
            column -= 1;
        }
        let width: E = difference(end, start, precision)?;
        let taylor = self.taylor(coefficients, column, start, precision)?;
        let poly = taylor.dilated(&width);
        Some(EnclosedPiece { width, poly })
    }
}
