//! Arithmetic with matrices. Beside one, a list is a column on the right and a row on the left.

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::operators::Rule;
use crate::algebra::Matrix;
use crate::expr::{Expr, Reason};
use crate::lang::error::{Error, Result};
use crate::lang::value::{Collection, Value};

impl Evaluator<'_> {
    pub fn matrix(&mut self, value: &Value) -> Result<Matrix> {
        let value = value.to_matrix()?;
        let rows = value.rows().unwrap_or_default().iter();
        Ok(Matrix(rows.map(|row| self.scalars(row)).try_collect()?))
    }

    /// For a sum, or an operation on one matrix.
    pub fn entry_by_entry(&mut self, operands: &[Value], rule: Rule<'_>) -> Result<Value> {
        if let Some(other) = operands.iter().find(|operand| !operand.is_matrix()) {
            let message = format!("a matrix cannot be combined with {} here", other.kind());
            let help = "a multiple of the unit matrix is `c*identity(n)`, and a list becomes a column by `matrix(list)`";
            return Err(other.mismatch("a matrix").saying(message).help(help));
        }
        let rows = operands.iter().filter_map(Value::rows);
        let lists = rows.map(|rows| Value::list(rows.to_vec())).collect_vec();
        let result = self.lifted(&lists, rule)?;
        let rows = result.members().unwrap_or_default().to_vec();
        Ok(Value::items(Collection::Matrix, rows))
    }

    /// The product of any values, from left to right. A row times a matrix is a row, and that times a
    /// list is a number, as in `u*A*v`. Any other two lists are multiplied item by item.
    pub fn multiply(&mut self, factors: &[Value]) -> Result<Value> {
        let by_items = |factors: &[Expr]| Ok(Expr::product(factors));
        if !factors.iter().any(Value::is_matrix) {
            return self.lifted(factors, &by_items);
        }
        let mut product = factors[0].clone();
        let mut is_row = false;
        for factor in &factors[1..] {
            is_row |= product.has_members() && factor.is_matrix();
            product = match product.is_matrix() || factor.is_matrix() || is_row {
                true => self.matrix_product(&product, factor)?,
                false => self.lifted(&[product, factor.clone()], &by_items)?,
            };
            is_row &= product.has_members();
        }
        Ok(product)
    }

    fn matrix_product(&mut self, left: &Value, right: &Value) -> Result<Value> {
        if let (Value::Formula(scale), other) | (other, Value::Formula(scale)) = (left, right) {
            return self.lifted(std::slice::from_ref(other), &|entry| Ok(scale * &entry[0]));
        }
        let vector = |matrix: Matrix| Value::list(matrix.0.iter().flatten());
        let [first, second] = [self.matrix(left)?, self.matrix(right)?];
        let is_vector = |value: &Value| {
            value
                .members()
                .is_some_and(|items| !items.iter().any(Value::has_members))
        };
        Ok(match (is_vector(left), is_vector(right)) {
            (true, true) => (&first.transposed().times(&second)?.0[0][0]).into(),
            (true, _) => vector(first.transposed().times(&second)?),
            (_, true) => vector(first.times(&second)?),
            _ => (&first.times(&second)?).into(),
        })
    }

    pub fn matrix_power(&mut self, base: &Value, exponent: &Value) -> Result<Value> {
        if !base.is_matrix() || exponent.is_matrix() {
            return Err(Error::new("a matrix cannot be an exponent"));
        }
        let help =
            "a matrix has whole powers, `A^-1` is its inverse, and `transpose(A)` its transpose";
        let exponent = self.integer(exponent).map_err(|error| error.help(help))?;
        let matrix = self.matrix(base)?;
        let power = self.generally(&Reason::Existence, |_, region| {
            matrix.power(exponent, region)
        })?;
        Ok((&power).into())
    }
}
