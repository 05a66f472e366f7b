//! Proofreading, with each finding as a plain tuple.

use std::path::PathBuf;

use batten::{Error, Finding};
use pyo3::prelude::*;

use crate::value::Value;
use crate::worker;

/// The file, line, standing, formula, reason and correction; whether it is an alarm; its report;
/// its condition, and whether it is proved everywhere.
type Fields = (
    String,
    usize,
    String,
    String,
    String,
    Option<String>,
    bool,
    String,
    Option<Value>,
    bool,
);

fn fields(finding: &Finding) -> Fields {
    (
        finding.file().to_owned(),
        finding.line(),
        finding.standing().to_string(),
        finding.formula().to_owned(),
        finding.reason().to_owned(),
        finding.correction().map(str::to_owned),
        finding.is_alarm(),
        finding.to_string(),
        finding.condition().map(|formula| Value(formula.into())),
        finding.is_everywhere(),
    )
}

fn proofread(
    py: Python<'_>,
    find: impl FnOnce() -> Result<Vec<Finding>, Error> + Send,
) -> PyResult<Vec<Fields>> {
    worker::run(py, || Ok(find()?.iter().map(fields).collect()))
}

#[pyfunction]
pub fn verify(py: Python<'_>, path: PathBuf) -> PyResult<Vec<Fields>> {
    proofread(py, || batten::verify(path))
}

#[pyfunction]
pub fn verify_text(py: Python<'_>, name: &str, text: &str) -> PyResult<Vec<Fields>> {
    proofread(py, || batten::verify_text(name, text))
}
