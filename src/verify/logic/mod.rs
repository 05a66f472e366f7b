//! What a document has said so far, and what follows from it.

mod calculus;
mod instances;
mod matrices;
mod one_sided;
mod premise;
mod premises;
mod samples;
mod translate;
mod variation;

pub use instances::{Reach, gather, is_affine, names};
pub use matrices::{Grid, Lowered, Lowering};
pub use premise::{Equation, Function, Generality, Mark};
pub use premises::Premises;
pub use samples::Sample;
pub use translate::Translator;
pub use variation::{antiderivatives, unknown_constant};
