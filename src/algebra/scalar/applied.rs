//! Values of functions that have no formula, such as `f''(a + h)`.
//!
//! Such a value is a symbol whose last indices are its arguments, so that it is substituted,
//! assumed about and refuted like any member of a family. That is sound, since some smooth function
//! takes any finite set of values and derivatives.

use std::cmp::Reverse;

use crate::algebra::{Atom, Error, Function, Name, NameKind, Result, Scalar};

#[derive(Clone, Copy)]
pub struct Applied<'a> {
    pub name: &'a str,
    /// Which member of a family of functions it is.
    pub indices: &'a [Scalar],
    /// Of the derivative.
    pub order: usize,
    pub arguments: &'a [Scalar],
    /// False for a function that is merely not worked out, and may jump.
    pub is_smooth: bool,
}

impl Applied<'_> {
    pub fn to_atom(self) -> Atom {
        let kind = NameKind::Derivative {
            order: Reverse(self.order),
            arity: self.arguments.len(),
            is_smooth: self.is_smooth,
        };
        let indices = [self.indices, self.arguments].concat();
        Atom::named(Name::new(self.name, kind), indices)
    }

    /// The function itself, as a symbol.
    pub fn function(self) -> Atom {
        Atom::indexed(self.name, self.indices.to_vec())
    }

    /// False only if it is smooth for all values of the symbols.
    pub fn may_be_singular(self) -> bool {
        fn is_entire(value: &Scalar) -> bool {
            let is_smooth = |atom: &Atom| match (atom.as_call(), atom.as_applied()) {
                _ if atom.is_constant() => true,
                (Some((Function::Exp | Function::Sin | Function::Cos, [u])), _) => is_entire(u),
                (call, value) => call.is_none() && !value.is_some_and(Applied::may_be_singular),
            };
            Scalar::from(value.denominator()).is_constant() && value.atoms().all(is_smooth)
        }
        !self.is_smooth || !self.arguments.iter().all(is_entire)
    }

    pub fn of_order(self, order: usize) -> Scalar {
        Scalar::from(&Self { order, ..self }.to_atom())
    }

    /// The next derivative, and the argument whose own derivative the chain rule multiplies it by.
    pub fn outer_derivative(self) -> Result<(Scalar, Scalar)> {
        match self.arguments {
            [argument] => Ok((self.of_order(self.order + 1), argument.clone())),
            _ => Err(
                Error::invalid("cannot differentiate {}, which has no formula")
                    .with([&self.of_order(self.order)]),
            ),
        }
    }
}

impl Atom {
    pub fn as_applied(&self) -> Option<Applied<'_>> {
        let name = self.name()?;
        let NameKind::Derivative {
            order: Reverse(order),
            arity,
            is_smooth,
        } = name.kind
        else {
            return None;
        };
        let (indices, arguments) = self.parts().split_at(self.parts().len() - arity);
        Some(Applied {
            name: &name.text,
            indices,
            order,
            arguments,
            is_smooth,
        })
    }
}
