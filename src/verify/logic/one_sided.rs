//! Limits from one side at a knot, as in `S'(x_i - 0)` and `S'(x_i^+)`.

use itertools::Itertools;

use super::premise::family;
use super::translate::{Result, Translator};
use crate::algebra::{Applied, Atom, Scalar};
use crate::expr::{Bindings, Expr};
use crate::piecewise::Side;
use crate::syntax::import::trees;
use crate::syntax::{Kind, Node, Operator};
use crate::verify::text::Head;

/// The point and the side.
pub fn as_one_sided(argument: &Node) -> Option<(Node, Side)> {
    match (&argument.kind, argument.as_call()) {
        (_, Some(("from_left", point))) => Some(((*point.first()?).clone(), Side::Left)),
        (_, Some(("from_right", point))) => Some(((*point.first()?).clone(), Side::Right)),
        (Kind::Sequence(first, steps), _) => {
            let (last, rest) = steps
                .split_last()
                .filter(|own| own.0.operand.as_integer() == Some(0))?;
            let side = match last.operator {
                Operator::Minus => Side::Left,
                Operator::Plus => Side::Right,
                _ => return None,
            };
            Some((trees::sequence((**first).clone(), rest.to_vec()), side))
        }
        _ => None,
    }
}

impl Translator<'_> {
    /// The value on the piece at that side, if the function is given piece by piece; else an unknown of its own.
    pub fn one_sided(&mut self, head: Head<'_>, point: &Node, side: Side) -> Result<Expr> {
        let indices = self.scalars(head.indices)?;
        let point = [self.scalar(point)?];
        let value = Applied {
            name: head.name,
            indices: &indices,
            order: head.primes,
            arguments: &point,
            is_smooth: true,
        };
        if let Some(found) = self.on_piece(value, side) {
            return found;
        }
        let name = format!(
            "{}{}",
            head.name,
            if side == Side::Left { "₋" } else { "₊" }
        );
        Ok((&Applied {
            name: &name,
            ..value
        }
        .to_atom())
            .into())
    }

    /// A piece is taken to start at the lowest knot in its formula.
    fn on_piece(&mut self, value: Applied<'_>, side: Side) -> Option<Result<Expr>> {
        let (definition, _) = self.definition(value)?;
        let [index] = &definition.loose[..] else {
            return None;
        };
        let (knots, [at]) = family(value.arguments[0].as_atom()?)? else {
            return None;
        };
        let offset = |symbol: &Atom| match family(symbol)? {
            (name, [own]) if name == knots => (own - Scalar::from(index)).as_integer(),
            _ => None,
        };
        let lowest = definition.body.symbols().iter().filter_map(offset).min()?;
        let start = at - Scalar::from(i64::from(side == Side::Left));
        let variable = definition.applied().arguments.iter().exactly_one().ok()?;
        let bindings = Bindings::from([
            (index.clone(), (&(start - Scalar::from(lowest))).into()),
            (variable.as_atom()?.clone(), (&value.arguments[0]).into()),
        ]);
        let general = Applied {
            arguments: std::slice::from_ref(variable),
            ..value
        };
        let formula = self.by_definition(general).transpose()?;
        Some(formula.and_then(|formula| Ok(formula.substitute(&bindings)?)))
    }
}
