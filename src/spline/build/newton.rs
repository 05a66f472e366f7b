//! Newton's divided differences, for points in the order in which they are given.

use itertools::Itertools;

use crate::algebra::{Error, Function, Region, Result, Scalar, UniPoly};
use crate::limits;

const FEW_NODES: usize = 4;

/// Equal nodes stand together, and `taylor(i, k)` is the k-th Taylor coefficient at node `i`.
fn divided_differences(nodes: &[&Scalar], taylor: impl Fn(usize, usize) -> Scalar) -> Vec<Scalar> {
    // Among many nodes, divisors such as `cos(pi/62) - cos(3 pi/62)` would multiply without end.
    let is_many = nodes.len() > FEW_NODES;
    let plain = |value: Scalar| if is_many { value.rationalised() } else { value };
    let mut table = (0..nodes.len()).map(|i| plain(taylor(i, 0))).collect_vec();
    for k in 1..nodes.len() {
        for i in (k..nodes.len()).rev() {
            let width = nodes[i] - nodes[i - k];
            table[i] = if width.is_zero() {
                taylor(i, k)
            } else {
                (&table[i] - &table[i - 1]) * plain(width.recip())
            };
        }
    }
    table
}

/// The polynomial through `nodes`, in powers of `x - origin`, from Newton's form.
pub(super) fn newton(
    nodes: &[&Scalar],
    origin: &Scalar,
    taylor: impl Fn(usize, usize) -> Scalar,
) -> UniPoly {
    divided_differences(nodes, taylor)
        .into_iter()
        .zip(nodes)
        .rev()
        .fold(UniPoly::default(), |sum, (difference, &node)| {
            sum * UniPoly::new(vec![origin - node, Scalar::ONE]) + UniPoly::new(vec![difference])
        })
}

/// For each x, how many equal ones stand just before it: the order of the derivative given there.
pub fn derivative_orders(xs: &[Scalar], region: &Region) -> Result<Vec<usize>> {
    limits::UNKNOWNS.enforce(xs.len());
    let mut orders: Vec<usize> = Vec::new();
    for (place, x) in xs.iter().enumerate() {
        let is_equal = |other| region.is_zero(&(x - other));
        let repeats: Vec<bool> = xs[..place].iter().rev().map(is_equal).try_collect()?;
        let order = repeats.iter().take_while(|is_repeat| **is_repeat).count();
        if repeats[order..].contains(&true) {
            let message = "x = {} comes again after another x: equal ones must stand together";
            return Err(Error::invalid(message).with([x]));
        }
        orders.push(order);
    }
    Ok(orders)
}

/// `f[x0]`, `f[x0, x1]`, and so on. A repeated x has the next derivative as its y.
pub fn newton_coefficients(xs: &[Scalar], ys: &[Scalar], region: &Region) -> Result<Vec<Scalar>> {
    if xs.len() != ys.len() || xs.is_empty() {
        return Err(Error::invalid(format!(
            "there are {} x values and {} values to go with them; there must be equally many, and at least one",
            xs.len(),
            ys.len()
        )));
    }
    let orders = derivative_orders(xs, region)?;
    let taylor =
        |(y, &order): (&Scalar, &usize)| Ok(y / Function::Factorial.apply(&[order.into()])?);
    let taylor: Vec<_> = ys.iter().zip(&orders).map(taylor).collect::<Result<_>>()?;
    let nodes = (0..xs.len()).map(|i| &xs[i - orders[i]]).collect_vec();
    Ok(divided_differences(&nodes, |i, k| {
        taylor[i - orders[i] + k].clone()
    }))
}
