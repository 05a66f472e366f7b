//! The exact solver for interpolating splines of any degree.
//!
//! The state at a data point is `(c_1, ..., c_m, w)`: the piece there is
//! `y + (c_1 t + ... + c_m t^m) / w`. The next knot adds a multiple of `(x - knot)^m`, fixed by the
//! next value, so one small whole matrix carries the state on. This eliminates the banded system
//! block by block and leaves m equations for the first state. Products of the matrices are kept in
//! a balanced tree, so one piece of a huge spline costs only a few multiplications.

use std::borrow::Cow;

use itertools::Itertools;

use crate::algebra::linear::Reduced;
use crate::algebra::{Error, Function, Region, Result, Scalar, UniPoly};
use crate::piecewise::Piece;
use crate::spline::Problem;
use crate::spline::ends::{Equation, System};
use crate::{effort, limits};

/// Steps in each leaf of the tree.
const BLOCK: usize = 32;
/// Leaves from which the size of a large tree is estimated.
const SAMPLES: usize = 16;
/// Past this size a common factor costs more to find than it saves.
const CANCEL_BITS: u64 = 16_000;

/// Row by row. The last row is zero but for its last entry, the scale.
#[derive(Clone)]
struct Matrix {
    size: usize,
    entries: Vec<Scalar>,
}

fn dot<'a>(a: impl Iterator<Item = &'a Scalar>, b: &[Scalar]) -> Scalar {
    a.zip(b).fold(Scalar::ZERO, |sum, (a, b)| sum + a * b)
}

/// Divides by the largest factor that `values` share with `bound`.
fn cancel(values: &mut [Scalar], bound: &Scalar) {
    let mut common = bound.clone();
    for value in values.iter().filter(|value| !value.is_zero()) {
        common = common.gcd(value);
        if common.is_one() {
            return;
        }
    }
    let inverse = common.recip();
    values
        .iter_mut()
        .for_each(|value| *value = &*value * &inverse);
}

impl Matrix {
    fn scale(&self) -> &Scalar {
        &self.entries[self.entries.len() - 1]
    }

    fn times_column(&self, column: &[Scalar]) -> Vec<Scalar> {
        self.entries
            .chunks(self.size)
            .map(|row| dot(row.iter(), column))
            .collect()
    }

    fn row_times(&self, row: &[Scalar]) -> Vec<Scalar> {
        (0..self.size)
            .map(|k| dot(self.entries[k..].iter().step_by(self.size), row))
            .collect()
    }

    fn then(&self, next: &Self) -> Self {
        effort::spend(self.entries.len());
        Self {
            size: self.size,
            entries: next
                .entries
                .chunks(self.size)
                .flat_map(|row| self.row_times(row))
                .collect(),
        }
    }

    fn cancelled(mut self) -> Self {
        let scale = self.scale().clone();
        if scale.bits() <= CANCEL_BITS {
            cancel(&mut self.entries, &scale);
        }
        self
    }
}

pub struct Solved {
    problem: Problem,
    system: System,
    /// `weights[j - 1][k]` is `C(k, j) - C(m, j) r^j`; r is 2 for knots between the data, else 1.
    weights: Vec<Vec<Scalar>>,
    /// Node `i` of level `l` carries the state over the blocks from `i 2^l` to `(i + 1) 2^l`.
    tree: Vec<Vec<Matrix>>,
    start: Vec<Scalar>,
    /// For each piece, a data point whose state describes it.
    sites: Vec<usize>,
}

impl Solved {
    pub fn new(problem: Problem, system: System, region: &Region) -> Result<Self> {
        let degree = problem.degree;
        let intervals = problem.data.xs.len() - 1;
        let ratio = Scalar::from(1 + usize::from(system.has_knots_between));
        let binomial = |n: usize, k: usize| Function::Binomial.apply(&[n.into(), k.into()]);
        let weight = |j, k| Ok(binomial(k, j)? - binomial(degree, j)? * ratio.pow(j as u32));
        let weights = (1..=degree)
            .map(|j| (0..=degree).map(|k| weight(j, k)).collect())
            .collect::<Result<_>>()?;
        let sites = match system.has_knots_between {
            true => std::iter::once(0)
                .chain((1..=intervals).filter(|site| system.has_knot(site - 1)))
                .collect(),
            false => (1..=intervals).collect(),
        };
        let mut solved = Self {
            problem,
            system,
            weights,
            tree: Vec::new(),
            start: Vec::new(),
            sites,
        };
        solved.grow_tree();
        let rows = effort::map(&solved.system.equations, intervals > 1000, |equation| {
            solved.row(equation)
        });
        let reduced = Reduced::new(&rows, degree, region);
        solved.start = reduced.scaled_solution().ok_or_else(|| {
            Error::invalid(format!(
                "the end conditions are singular: degree {degree} needs {} independent ones, and on these {} points they leave the spline open or contradict each other",
                degree - 1,
                intervals + 1
            ))
        })?;
        solved.start.push(reduced.scale.clone());
        if reduced.scale.bits() <= CANCEL_BITS {
            cancel(&mut solved.start, &reduced.scale);
        }
        Ok(solved)
    }

    fn width_and_rise(&self, interval: usize) -> (Scalar, Scalar) {
        let xs = &self.problem.data.xs;
        let ys = self.problem.data.ys();
        (
            &xs[interval + 1] - &xs[interval],
            &ys[interval + 1] - &ys[interval],
        )
    }

    /// `c'_j = sum over k of weights[j][k] h^(k - j) c_k - weights[j][0] h^-j rise w`, made whole.
    fn step(&self, interval: usize) -> Matrix {
        let degree = self.problem.degree;
        let (width, rise) = self.width_and_rise(interval);
        let powers = std::iter::successors(Some(Scalar::ONE), |power| Some(power * &width))
            .take(2 * degree)
            .collect_vec();
        let mut entries = Vec::with_capacity((degree + 1) * (degree + 1));
        for (weights, j) in self.weights.iter().zip(1..) {
            entries.extend((1..=degree).map(|k| &weights[k] * &powers[degree + k - j]));
            entries.push(-(&weights[0] * &rise) * &powers[degree - j]);
        }
        entries.extend(std::iter::repeat_n(Scalar::ZERO, degree).chain([powers[degree].clone()]));
        Matrix {
            size: degree + 1,
            entries: Scalar::clear_denominators(&entries).0,
        }
    }

    fn leaf(&self, block: usize) -> Matrix {
        let steps = (block * BLOCK..(block + 1) * BLOCK).map(|interval| self.step(interval));
        effort::reduce_balanced(steps.collect(), |a, b| a.then(&b))
            .expect("a block has steps")
            .cancelled()
    }

    /// An estimate: every level of the tree is about as large as all its leaves.
    fn tree_bits(&self, blocks: usize) -> u64 {
        let leaves = (0..SAMPLES).map(|k| self.leaf(k * blocks / SAMPLES));
        let sampled: u64 = leaves
            .flat_map(|leaf| leaf.entries)
            .map(|entry| entry.bits())
            .sum();
        sampled * (blocks / SAMPLES) as u64 * u64::from(blocks.ilog2())
    }

    fn grow_tree(&mut self) {
        let blocks = (0..(self.problem.data.xs.len() - 1) / BLOCK).collect_vec();
        if blocks.len() > SAMPLES * SAMPLES {
            limits::EXACT_SOLVE.enforce_bits(self.tree_bits(blocks.len()));
        }
        let is_heavy = blocks.len() > 12;
        let mut level = effort::map(&blocks, is_heavy, |&block| self.leaf(block));
        while level.len() > 3 {
            let (pairs, _) = level.as_chunks();
            let next = effort::map(pairs, is_heavy, |[first, second]| {
                first.then(second).cancelled()
            });
            self.tree.push(std::mem::replace(&mut level, next));
        }
        self.tree.push(level);
    }

    /// The matrices that carry the first state to `site`, in order.
    fn path(&self, site: usize) -> Vec<Cow<'_, Matrix>> {
        let mut path = Vec::new();
        let mut done = 0;
        for (level, nodes) in self.tree.iter().enumerate().rev() {
            while done + (BLOCK << level) <= site {
                path.push(Cow::Borrowed(&nodes[done / (BLOCK << level)]));
                done += BLOCK << level;
            }
        }
        // Before any large number is met, and with symbols, single steps are the cheaper.
        let steps = (done..site)
            .map(|interval| self.step(interval))
            .collect_vec();
        if path.is_empty() {
            return steps.into_iter().map(Cow::Owned).collect();
        }
        path.extend(
            effort::reduce_balanced(steps, |a, b| a.then(&b))
                .map(|rest| Cow::Owned(rest.cancelled())),
        );
        path
    }

    /// A linear form in the state at `site`, rewritten in the first state; and its denominator.
    fn pull_back(&self, form: &[Scalar], site: usize) -> (Vec<Scalar>, Scalar) {
        let (mut row, mut denominator) = Scalar::clear_denominators(form);
        for matrix in self.path(site).iter().rev() {
            row = matrix.row_times(&row);
            row.push(denominator * matrix.scale());
            if matrix.scale().bits() <= CANCEL_BITS {
                cancel(&mut row, matrix.scale());
            }
            denominator = row.remove(matrix.size);
        }
        (row, denominator)
    }

    fn row(&self, equation: &Equation) -> Vec<Scalar> {
        let degree = self.problem.degree;
        let mut form = vec![Scalar::ZERO; degree + 1];
        match equation {
            Equation::Derivative { site, order, value } => {
                // order! c_order = value w
                form[order - 1] = (1..=*order).map(Scalar::from).product();
                form[degree] = -value;
                self.pull_back(&form, *site).0
            }
            Equation::NoKnot(interval) => {
                let (width, rise) = self.width_and_rise(*interval);
                let form = (1..=degree as u32)
                    .map(|k| width.pow(k))
                    .chain([-rise])
                    .collect_vec();
                self.pull_back(&form, *interval).0
            }
            Equation::Periodic(order) => {
                form[order - 1] = Scalar::ONE;
                let (mut row, denominator) = self.pull_back(&form, self.problem.data.xs.len() - 1);
                row[order - 1] = &row[order - 1] - denominator;
                row
            }
        }
    }

    fn piece_at(&self, site: usize, state: &[Scalar]) -> Piece {
        let denominator = &state[self.problem.degree];
        let slopes = &state[..self.problem.degree];
        let numerators = std::iter::once(&self.problem.data.ys()[site] * denominator)
            .chain(slopes.iter().cloned());
        Piece::new(
            self.problem.data.xs[site].clone(),
            UniPoly::new(numerators.collect()),
            denominator.clone(),
        )
    }

    pub fn piece(&self, index: usize) -> Piece {
        let site = self.sites[index];
        let carry = |state: Vec<Scalar>, matrix: &Cow<'_, Matrix>| matrix.times_column(&state);
        let state = self.path(site).iter().fold(self.start.clone(), carry);
        self.piece_at(site, &state)
    }

    fn whole_bits(&self) -> u64 {
        self.start.iter().map(Scalar::bits).sum::<u64>() * self.sites.len() as u64
    }

    pub fn fits_in_memory(&self) -> bool {
        limits::WHOLE_SPLINE.allows(self.whole_bits() / 3)
    }

    /// One sweep, in which the denominator grows only when it has to.
    pub fn all_pieces(&self) -> Vec<Piece> {
        limits::WHOLE_SPLINE.enforce_bits(self.whole_bits());
        let mut state = self.start.clone();
        let mut reached = 0;
        cancel(&mut state, &self.start[self.problem.degree]);
        let pieces = self.sites.iter().map(|&site| {
            for step in (reached..site).map(|interval| self.step(interval)) {
                state = step.times_column(&state);
                cancel(&mut state, step.scale());
            }
            reached = site;
            self.piece_at(site, &state)
        });
        pieces.collect()
    }
}
