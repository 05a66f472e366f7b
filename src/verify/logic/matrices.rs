//! Matrix arithmetic on syntax trees, so that each entry is an equation in the author's own text.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::premises::Premises;
use super::translate::{Result, refusal};
use crate::effort;
use crate::syntax::import::trees;
use crate::syntax::{Kind, Node, Operator, Span, Step};
use crate::verify::text::{Head, Usage};

const HIGHEST_POWER: i64 = 4;
/// Parts of all the entries of one matrix.
const LARGEST: usize = 20_000;

/// Rows of equal length.
pub type Grid = Vec<Vec<Node>>;

pub enum Lowered {
    Number(Node),
    Matrix(Grid),
}

pub struct Lowering<'a> {
    pub premises: &'a Premises,
    pub usage: &'a Usage,
    /// The lines whose matrices have been used.
    pub cited: BTreeSet<usize>,
}

fn size(grid: &Grid) -> [usize; 2] {
    [grid.len(), grid[0].len()]
}

fn mismatch(node: &Node) -> crate::lang::Error {
    refusal(node, "the sizes of these matrices do not fit")
}

/// An error if the entries grow too large.
fn tabulate(
    [rows, columns]: [usize; 2],
    node: &Node,
    entry: impl Fn(usize, usize) -> Node,
) -> Result<Grid> {
    let mut parts = 0;
    let mut counted = |i, j| {
        let own = entry(i, j);
        own.walk(&mut |_| parts += 1);
        effort::spend(1);
        (parts <= LARGEST)
            .then_some(own)
            .ok_or_else(|| refusal(node, "these matrices are too large"))
    };
    (0..rows)
        .map(|i| (0..columns).map(|j| counted(i, j)).collect())
        .collect()
}

fn copy(entry: &Node) -> Node {
    trees::unplaced(entry, entry.span)
}

/// In a matrix times a column, each entry of the matrix is used once and keeps its place.
fn product(left: &Grid, right: &Grid, keeps_places: bool, node: &Node) -> Result<Grid> {
    if left[0].len() != right.len() {
        return Err(mismatch(node));
    }
    tabulate([left.len(), right[0].len()], node, |i, j| {
        let term = |(own, row): (&Node, &Vec<Node>)| {
            let own = if keeps_places && row.len() == 1 {
                own.clone()
            } else {
                copy(own)
            };
            Node::binary(own, Operator::Times, copy(&row[j]), node.span.opening())
        };
        let sum = trees::joined(Operator::Plus, left[i].iter().zip(right).map(term));
        sum.expect("a row has an entry")
    })
}

fn determinant(grid: Grid, span: Span) -> Node {
    let rows = grid
        .into_iter()
        .map(|row| Node::new(Kind::List(row), span.opening()));
    trees::call(
        "det",
        vec![Node::new(Kind::List(rows.collect()), span.opening())],
        span,
    )
}

/// By cofactors: entry (i, j) is (-1)^(i + j) det(A without row j and column i) / det A.
fn inverse(grid: &Grid, node: &Node) -> Result<Grid> {
    let nowhere = node.span.opening();
    let without = |row, column| {
        let rows = grid.iter().enumerate().filter(|own| own.0 != row);
        let kept = |entries: &[Node]| {
            entries
                .iter()
                .enumerate()
                .filter(|own| own.0 != column)
                .map(|own| copy(own.1))
                .collect()
        };
        determinant(rows.map(|own| kept(own.1)).collect(), nowhere)
    };
    tabulate(size(grid), node, |i, j| {
        let sign = Node::number(if (i + j) % 2 == 0 { 1 } else { -1 }, nowhere);
        let cofactor = Node::binary(sign, Operator::Times, without(j, i), nowhere);
        trees::quotient(cofactor, without(grid.len(), grid.len()), nowhere)
    })
}

fn is_unit(name: &str) -> bool {
    matches!(name, "I" | "I_vec")
}

/// `2I` and `(1 - λ)I`, but not `B - I`.
fn is_multiple_of_unit(node: &Node) -> bool {
    match &node.kind {
        Kind::Name(name) => is_unit(name),
        Kind::Group(inner) | Kind::Negate(inner) => is_multiple_of_unit(inner),
        Kind::Power(parts) => is_multiple_of_unit(&parts[0]),
        Kind::Sequence(_, steps) => {
            matches!(
                steps[0].operator,
                Operator::Times | Operator::Over | Operator::Beside
            ) && node.children().into_iter().any(is_multiple_of_unit)
        }
        _ => false,
    }
}

fn replaced_unit(node: &Node) -> Node {
    match node.as_name().is_some_and(is_unit) {
        true => Node::number(1, node.span.opening()),
        false => node.map_children(&mut replaced_unit),
    }
}

impl Lowering<'_> {
    fn number(&mut self, node: &Node) -> Result<Node> {
        match self.lower(node)? {
            Lowered::Number(number) => Ok(number),
            Lowered::Matrix(_) => Err(refusal(node, "a matrix is not understood here")),
        }
    }

    fn rows(&mut self, rows: &[&[Node]], node: &Node) -> Result<Lowered> {
        let row = |row: &&[Node]| {
            row.iter()
                .map(|entry| self.number(entry))
                .collect::<Result<Vec<_>>>()
        };
        let grid: Grid = rows.iter().map(row).try_collect()?;
        match grid.iter().map(Vec::len).all_equal_value() {
            Ok(1..) => Ok(Lowered::Matrix(grid)),
            _ => Err(mismatch(node)),
        }
    }

    /// `other` as a matrix like `grid`, if it is 0 or a multiple of the unit matrix.
    pub fn promoted(other: Lowered, grid: &Grid, node: &Node) -> Result<Grid> {
        let nowhere = node.span.opening();
        let is_square = grid.len() == grid[0].len();
        match other {
            Lowered::Matrix(own) if size(&own) == size(grid) => Ok(own),
            Lowered::Number(own) if own.as_integer() == Some(0) => {
                tabulate(size(grid), node, |_, _| copy(&own))
            }
            Lowered::Number(own)
                if is_square
                    && is_multiple_of_unit(&own)
                    && own.names().into_iter().filter(|name| is_unit(name)).count() == 1 =>
            {
                let diagonal = copy(&replaced_unit(&own));
                tabulate(size(grid), node, |i, j| {
                    if i == j {
                        diagonal.clone()
                    } else {
                        Node::number(0, nowhere)
                    }
                })
            }
            _ => Err(mismatch(node)),
        }
    }

    fn combined(
        &self,
        left: Lowered,
        step: &Step,
        right: Lowered,
        keeps_places: bool,
        node: &Node,
    ) -> Result<Lowered> {
        let joined =
            |left: Node, right: Node| Node::binary(left, step.operator, right, node.span.opening());
        let is_number =
            |factor: &Node| factor.names().iter().all(|name| !self.usage.is_array(name));
        let grid = match (left, step.operator, right) {
            (Lowered::Number(left), _, Lowered::Number(right)) => {
                return Ok(Lowered::Number(joined(left, right)));
            }
            (Lowered::Matrix(left), Operator::Plus | Operator::Minus, right) => {
                let right = Self::promoted(right, &left, node)?;
                tabulate(size(&left), node, |i, j| {
                    joined(left[i][j].clone(), right[i][j].clone())
                })
            }
            (left, Operator::Plus | Operator::Minus, Lowered::Matrix(right)) => {
                let left = Self::promoted(left, &right, node)?;
                tabulate(size(&left), node, |i, j| {
                    joined(left[i][j].clone(), right[i][j].clone())
                })
            }
            (Lowered::Matrix(left), Operator::Times, Lowered::Matrix(right)) => {
                product(&left, &right, keeps_places, node)
            }
            (Lowered::Number(factor), Operator::Times, Lowered::Matrix(grid))
                if is_number(&factor) =>
            {
                tabulate(size(&grid), node, |i, j| {
                    joined(copy(&factor), grid[i][j].clone())
                })
            }
            (Lowered::Matrix(grid), Operator::Times | Operator::Over, Lowered::Number(factor))
                if is_number(&factor) =>
            {
                tabulate(size(&grid), node, |i, j| {
                    joined(grid[i][j].clone(), copy(&factor))
                })
            }
            _ => Err(refusal(
                node,
                "this has a vector or a matrix whose entries are not given",
            )),
        };
        // A row times a column is a number.
        Ok(match grid? {
            mut grid if size(&grid) == [1, 1] => Lowered::Number(grid.remove(0).remove(0)),
            grid => Lowered::Matrix(grid),
        })
    }

    fn power(grid: &Grid, parts: &[Node; 2], node: &Node) -> Result<Grid> {
        match parts[1].as_integer() {
            _ if parts[1].as_name() == Some("T") => transposed(grid, node),
            _ if grid.len() != grid[0].len() => Err(mismatch(node)),
            Some(-1) if grid.len() > 1 => inverse(grid, node),
            Some(exponent @ 1..=HIGHEST_POWER) => {
                (1..exponent).try_fold(grid.clone(), |power, _| product(&power, grid, false, node))
            }
            _ => Err(refusal(node, "this power of a matrix is not understood")),
        }
    }

    fn has_matrix(&self, node: &Node) -> bool {
        match (&node.kind, node.as_call()) {
            (Kind::Tuple(_) | Kind::List(_), _) | (_, Some(("matrix", _))) => true,
            (_, Some(("det", rows))) if rows.iter().all(|rows| rows.items().is_some()) => false,
            _ if Head::of(node).is_some() => self.premises.matrices.contains_key(&node.shape()),
            _ => node
                .children()
                .into_iter()
                .any(|child| self.has_matrix(child)),
        }
    }

    pub fn lower(&mut self, node: &Node) -> Result<Lowered> {
        if !self.has_matrix(node) {
            return Ok(Lowered::Number(node.clone()));
        }
        let mut matrix = |node: &Node| match self.lower(node)? {
            Lowered::Matrix(grid) => Ok(Some(grid)),
            Lowered::Number(_) => Ok::<_, crate::lang::Error>(None),
        };
        let grid = match (&node.kind, node.as_call()) {
            (Kind::Group(inner), _) => return self.lower(inner),
            (Kind::Tuple(items) | Kind::List(items), _) => return self.rows(&[items], node),
            (_, Some(("matrix", parts)))
                if let Some(rows) = parts.first().and_then(|rows| rows.items()) =>
            {
                let rows = rows
                    .iter()
                    .map(|row| row.items().unwrap_or(std::slice::from_ref(row)));
                return self.rows(&rows.collect_vec(), node);
            }
            (_, Some(("det", parts)))
                if let Some(operand) = parts.first()
                    && let Some(grid) = matrix(operand)? =>
            {
                return Ok(Lowered::Number(determinant(grid, node.span)));
            }
            (Kind::Abs(inner), _)
                if let Some(grid) = matrix(inner)?.filter(|grid| grid.len() > 1) =>
            {
                return Ok(Lowered::Number(determinant(grid, node.span)));
            }
            (_, Some(("transpose", parts)))
                if let Some(operand) = parts.first()
                    && let Some(grid) = matrix(operand)? =>
            {
                transposed(&grid, node)?
            }
            (Kind::Negate(inner), _) if let Some(grid) = matrix(inner)? => {
                let negated = |entry: &Node| {
                    Node::new(Kind::Negate(entry.clone().into()), entry.span.opening())
                };
                tabulate(size(&grid), node, |i, j| negated(&grid[i][j]))?
            }
            (Kind::Power(parts), _) if let Some(grid) = matrix(&parts[0])? => {
                Self::power(&grid, parts, node)?
            }
            (Kind::Sequence(first, steps), _) => {
                let mut value = self.lower(first)?;
                for step in steps {
                    let operand = self.lower(&step.operand)?;
                    value = self.combined(value, step, operand, steps.len() == 1, node)?;
                }
                return Ok(value);
            }
            _ if let Some((mark, grid)) = self.premises.matrices.get(&node.shape()) => {
                self.cited.insert(mark.id);
                tabulate(size(grid), node, |i, j| {
                    trees::unplaced(&grid[i][j], node.span)
                })?
            }
            _ => return Err(refusal(node, "a matrix is not understood here")),
        };
        Ok(Lowered::Matrix(grid))
    }
}

fn transposed(grid: &Grid, node: &Node) -> Result<Grid> {
    tabulate([grid[0].len(), grid.len()], node, |i, j| grid[j][i].clone())
}
