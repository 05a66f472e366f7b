//! Splines and curves: their data, their ends, and the ways of building them.

mod build;
mod curve;
mod data;
mod enclose;
mod ends;
pub mod intersect;
mod segment;
mod source;
mod spacing;
#[expect(clippy::module_inception, reason = "the type gives the layer its name")]
mod spline;
mod view;

pub use build::fit::Observations;
pub use build::hermite::Scheme;
pub use build::interpolate::Problem;
pub use build::newton::{derivative_orders, newton_coefficients};
pub use curve::{Curve, Parameters, Path};
pub use data::Data;
pub use enclose::{EnclosedPiece, Solutions, Tier, constant, difference};
pub use ends::{EndCondition, Ends};
pub use segment::{Coordinate, Segment};
pub use source::OnDemand;
pub use spacing::Spacing;
pub use spline::{Extrapolation, Outside, Spline};
pub use view::Affine;
