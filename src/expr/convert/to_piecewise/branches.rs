//! Where a condition is true, and so which branch of a piecewise node gives the value.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ToPiecewise;
use crate::algebra::{Error, Result, Scalar, Signs};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::piecewise::{Partition, Piecewise};

/// Where a condition is true, false or undefined.
pub type Truth = Partition<Option<bool>>;

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Open,
    Undefined,
    /// The position of the chosen value among the operands.
    Value(usize),
}

fn minimal<T: PartialEq>(partition: Partition<T>) -> Partition<T> {
    partition.coalesced(|left, point, right, _| left == point && point == right)
}

impl ToPiecewise<'_> {
    /// A piecewise node: on each cell, the value after the first condition that is true there.
    pub(super) fn choose(&self, expr: &Expr) -> Result<Piecewise> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, function)) = known().get(&expr.identity()) {
            return Ok(function.clone());
        }
        let chosen = self.choices(expr.operands())?;
        let values = self.chosen_values(expr.operands(), &chosen)?;
        let partition = chosen.refine(|cell, choice| match choice {
            Choice::Value(position) => values[position]
                .partition
                .slice(chosen.ends(cell), self.region),
            _ => Ok(Partition::whole(None)),
        })?;
        let function = Piecewise {
            variable: self.variable.clone(),
            partition,
        };
        known().insert(expr.identity(), (expr.clone(), function.clone()));
        Ok(function)
    }

    /// Which operand of a piecewise node gives the value on each cell.
    fn choices(&self, operands: &[Expr]) -> Result<Partition<Choice>> {
        let of_branch = |&position: &usize| {
            let is_otherwise = position + 1 == operands.len();
            let condition = if is_otherwise {
                true.into()
            } else {
                operands[position].clone()
            };
            let value = if is_otherwise { position } else { position + 1 };
            Ok(self.truth(&condition)?.map(|truth| match truth {
                Some(true) => Choice::Value(value),
                Some(false) => Choice::Open,
                None => Choice::Undefined,
            }))
        };
        let positions = (0..operands.len()).step_by(2).collect_vec();
        let branches = effort::map(&positions, positions.len() > 100, of_branch);
        let branches = branches.into_iter().collect::<Result<_>>()?;

        // A later branch counts only where the earlier ones leave the choice open.
        let first_decided = |&(earlier, later): &(Choice, Choice)| match earlier {
            Choice::Open => later,
            decided => decided,
        };
        let chosen = effort::fold_balanced(branches, |earlier, later| {
            Ok(minimal(
                earlier.zip(&later, self.region)?.map(first_decided),
            ))
        })?;
        Ok(chosen.expect("a piecewise node has branches"))
    }

    /// Each value is looked at only between the first and the last cell that choose it.
    fn chosen_values(
        &self,
        operands: &[Expr],
        chosen: &Partition<Choice>,
    ) -> Result<FxHashMap<usize, Piecewise>> {
        let mut reaches = BTreeMap::new();
        for (cell, choice) in chosen.iter() {
            if let Choice::Value(position) = choice {
                let [_, last] = reaches.entry(*position).or_insert([cell, cell]);
                *last = cell;
            }
        }
        let reaches = reaches.into_iter().collect_vec();
        let values = effort::map(
            &reaches,
            reaches.len() > 100,
            |&(position, [first, last])| {
                let [start, _] = chosen.ends(first);
                let [_, end] = chosen.ends(last);
                let window = [start.cloned(), end.cloned()];
                Ok((position, self.within(window).function(&operands[position])?))
            },
        );
        values.into_iter().collect()
    }

    pub fn difference(&self, left: &Expr, right: &Expr) -> Result<Piecewise> {
        self.function(left)?
            .combine(&self.function(right)?, self.region, |a, b| Ok(a - b))
    }

    pub fn truth(&self, condition: &Expr) -> Result<Truth> {
        let link = |(left, signs, right): (&Expr, Signs, &Expr)| {
            let signs_of_gap = self.difference(left, right)?.signs(self.region)?;
            Ok(minimal(signs_of_gap.map(|cell| {
                cell.as_ref().map(|cell| signs.contains(cell.1))
            })))
        };
        let (parts, neutral): (Vec<Truth>, _) = match condition.head() {
            Head::Truth(value) => {
                return Ok(self
                    .single(Ok(Scalar::ZERO))?
                    .partition
                    .map(|cell| cell.as_ref().map(|_| *value)));
            }
            Head::Not => {
                return Ok(self
                    .truth(&condition.operands()[0])?
                    .map(|truth| truth.map(|truth| !truth)));
            }
            Head::Chain(_) => (condition.links().map(link).collect::<Result<_>>()?, true),
            head => (
                condition
                    .operands()
                    .iter()
                    .map(|part| self.truth(part))
                    .try_collect()?,
                *head == Head::And,
            ),
        };
        let joined = effort::fold_balanced(parts, |first, second| {
            Ok(minimal(
                first
                    .zip(&second, self.region)?
                    .map(|&(a, b)| if a == Some(neutral) { b } else { a }),
            ))
        });
        joined?.ok_or_else(|| Error::invalid("a number is not a condition"))
    }
}
