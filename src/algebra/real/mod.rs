//! Real numbers: algebraic ones, roots, and enclosures of constants.

pub mod algebraic;
pub mod cardano;
pub mod cyclotomic;
pub mod enclose;
pub mod relations;
pub mod roots;
pub mod systems;
pub mod zeros;
