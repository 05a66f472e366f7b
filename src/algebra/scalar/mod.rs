//! The one coefficient type: rational functions of atoms, and what is done with them.

pub mod applied;
pub mod atom;
pub mod fraction;
pub mod functions;
pub mod identities;
pub mod name;
pub mod partial_fractions;
pub mod powers;
pub mod radicals;
pub mod repeated;
pub mod rules;
pub mod substitution;
pub mod trigonometry;
