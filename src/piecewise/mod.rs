//! The normal form of a function of one variable, with its calculus, zeros and extremes.

mod calculus;
mod cell;
mod extrema;
mod function;
mod partition;
mod piece;
mod proved;
mod smoothness;
mod zeros;

pub use cell::{Cell, Side};
pub use extrema::{unattained, unbounded};
pub use function::{Piecewise, Window};
pub use partition::{Partition, Stretch, locate, order};
pub use piece::{Piece, Pieces, derivative_at};
pub use smoothness::Kink;
pub use zeros::Solution;
