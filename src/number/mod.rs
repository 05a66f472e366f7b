//! Exact numbers: rationals, their decimal text, and certified enclosures of reals.

mod ball;
pub mod batch;
mod bracket;
pub mod decimal;
mod enclosed_poly;
mod enclosure;
pub mod integer;
mod interval;
pub mod modular;
mod rational;

pub use ball::Ball;
pub use bracket::{Bracket, MOST_SPLITS, SPLITS};
pub use enclosed_poly::{EnclosedPoly, Peak};
pub use enclosure::Enclosure;
pub use interval::Interval;
pub use rational::Rational;

/// Derives the owned and mixed forms of an operator from `impl Op<&T> for &T`.
macro_rules! forward_operators {
    ($type:ty: $($trait:ident $method:ident),*) => {$(
        impl std::ops::$trait<$type> for $type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(&self, &other)
            }
        }
        impl std::ops::$trait<&$type> for $type {
            type Output = $type;
            fn $method(self, other: &$type) -> $type {
                std::ops::$trait::$method(&self, other)
            }
        }
        impl std::ops::$trait<$type> for &$type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(self, &other)
            }
        }
    )*
        impl std::ops::Neg for $type {
            type Output = $type;
            fn neg(self) -> $type {
                -&self
            }
        }
    };
}
pub(crate) use forward_operators;
