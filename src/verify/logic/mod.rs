//! What a document has said so far, and what follows from it.

mod calculus;
mod derivation;
mod elimination;
mod instances;
mod matrices;
mod model;
mod one_sided;
mod premises;
mod translate;
mod variation;

pub use derivation::Deriver;
pub use elimination::Proof;
pub use instances::{Reach, is_affine};
pub use matrices::{Grid, Lowered, Lowering};
pub use model::PRIME;
pub use premises::{Equation, Function, Mark, Premises};
pub use translate::Translator;
pub use variation::{antiderivatives, unknown_constant};
