//! A session, with its answers as plain tuples.

use std::path::PathBuf;
use std::sync::{Mutex, TryLockError};

use batten::{Error, Format, Formula, Shown, Verdict};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::value::Value;
use crate::worker;

/// The outcome's word, the domain, the counterexample, the reason, the condition, and whether it holds everywhere.
type Decision = (
    &'static str,
    Option<Value>,
    Vec<(String, Value)>,
    String,
    Option<Value>,
    bool,
);

#[pyclass(frozen, module = "batten._native")]
pub struct Session(Mutex<batten::Session>);

impl Session {
    /// Waiting for the lock could not be interrupted, and would never end in a forked child.
    fn locked<T>(&self, work: impl FnOnce(&mut batten::Session) -> PyResult<T>) -> PyResult<T> {
        match self.0.try_lock() {
            Ok(mut session) => work(&mut session),
            Err(TryLockError::Poisoned(poisoned)) => work(&mut poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err(
                "this session is busy in another thread; give each thread its own",
            )),
        }
    }

    fn work<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut batten::Session) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.locked(|session| worker::run(py, || work(session)))
    }
}

fn decision(verdict: Verdict) -> Decision {
    let value = |formula: Formula| Value(formula.into());
    match verdict {
        Verdict::Holds {
            condition,
            domain,
            is_everywhere,
            ..
        } => (
            "holds",
            domain.map(value),
            Vec::new(),
            String::new(),
            condition.map(value),
            is_everywhere,
        ),
        Verdict::Fails { counterexample, .. } => {
            let named = |(symbol, given): (Formula, Formula)| (symbol.to_string(), value(given));
            let counterexample = counterexample.into_iter().map(named).collect();
            ("fails", None, counterexample, String::new(), None, false)
        }
        Verdict::Undecided { reason, .. } => ("undecided", None, Vec::new(), reason, None, false),
        _ => ("undecided", None, Vec::new(), String::new(), None, false),
    }
}

/// Its kind, its text and its LaTeX.
fn described(shown: Shown) -> Option<(&'static str, String, Option<String>)> {
    match shown {
        Shown::Result { text, latex, .. } => Some(("result", text, latex)),
        Shown::Plot(picture) => Some(("plot", picture, None)),
        Shown::Text(text) => Some(("text", text, None)),
        Shown::Message(text) => Some(("message", text, None)),
        _ => None,
    }
}

#[pymethods]
impl Session {
    #[new]
    #[pyo3(signature = (*, format = "text", width = None, folder = None, files = true))]
    fn new(
        format: &str,
        width: Option<usize>,
        folder: Option<PathBuf>,
        files: bool,
    ) -> PyResult<Self> {
        let format = format.parse::<Format>();
        let format = format.map_err(|error| PyValueError::new_err(error.to_string()))?;
        let mut session = batten::Session::new()
            .with_format(format)
            .in_folder(folder.unwrap_or_default());
        if let Some(columns) = width {
            session = session.with_width(columns);
        }
        if !files {
            session = session.without_files();
        }
        Ok(Self(Mutex::new(session)))
    }

    /// The output, the messages, and whether all checks hold.
    fn run(&self, py: Python<'_>, script: &str) -> PyResult<(String, String, bool)> {
        let run = self.work(py, |session| session.run(script))?;
        let [output, messages] = [run.output(), run.messages()].map(str::to_owned);
        Ok((output, messages, run.all_checks_hold()))
    }

    fn show(&self, py: Python<'_>, script: &str, display: Py<PyAny>) -> PyResult<()> {
        self.locked(|session| {
            worker::run_reporting(
                py,
                // Sending fails only once the caller has stopped listening.
                |sender| {
                    session
                        .show(script, |shown| drop(sender.send(shown)))
                        .map(drop)
                },
                |py, shown| {
                    described(shown).map_or(Ok(()), |parts| display.call1(py, parts).map(drop))
                },
            )
        })
    }

    /// The value, and the messages.
    fn eval(&self, py: Python<'_>, expression: &str) -> PyResult<(Value, String)> {
        self.work(py, |session| {
            let value = Value(session.eval(expression)?);
            Ok((value, session.messages().to_owned()))
        })
    }

    /// The decision, and the messages.
    fn check(&self, py: Python<'_>, claim: &str) -> PyResult<(Decision, String)> {
        self.work(py, |session| {
            let decision = decision(session.check(claim)?);
            Ok((decision, session.messages().to_owned()))
        })
    }

    fn get(&self, py: Python<'_>, name: &str) -> PyResult<Option<Value>> {
        self.work(py, |session| Ok(session.get(name)?.map(Value)))
    }

    fn set(&self, py: Python<'_>, definitions: Vec<(String, Value)>) -> PyResult<()> {
        self.work(py, |session| {
            definitions
                .into_iter()
                .try_for_each(|(name, value)| session.set(&name, value.0))
        })
    }
}
