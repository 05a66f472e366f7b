//! Running scripts.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;

use super::error::caught;
use super::shown::Screen;
use super::{Error, Shown, Value, Verdict};
use crate::expr::{Guard, Guarded};
use crate::lang::{Console, Diagnostic, ErrorKind, Halt, Interpreter, Source};
use crate::print::Format;

/// Runs scripts in the Batten language, and keeps their definitions from one to the next.
///
/// ```
/// let mut session = batten::Session::new();
/// session.run("S = spline([0, 1, 2], [1, 3, 2], degree = 2)")?;
///
/// let run = session.run("S(1/2); check smooth(dolya(S), 1)")?;
/// assert_eq!(run.output(), "19/8\nholds: smooth(dolya(S), 1)\n");
/// assert!(run.all_checks_hold());
///
/// let error = session.run("1 + S(5)").unwrap_err();
/// assert_eq!(error.position(), Some((1, 5)));
///
/// session.set("at", "1/2".parse::<batten::Formula>()?)?;
/// let batten::Value::Formula(value) = session.eval("S(at)")? else { panic!("it is a number") };
/// assert_eq!(value.to_f64()?, 2.375);
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Default)]
pub struct Session {
    interpreter: Interpreter,
    folder: PathBuf,
    messages: String,
}

/// What a script printed.
#[derive(Debug, Clone)]
pub struct Run {
    output: String,
    messages: String,
    all_checks_hold: bool,
}

#[derive(Default)]
struct Transcript {
    output: Vec<u8>,
    messages: String,
}

impl Console for Transcript {
    fn out(&mut self) -> &mut dyn Write {
        &mut self.output
    }

    fn report(&mut self, diagnostic: &Diagnostic) {
        self.messages += &diagnostic.render(false);
    }
}

impl Session {
    /// With nothing defined, printing in [`Format::Text`] with one line for each value.
    pub fn new() -> Self {
        Self::default()
    }

    /// Prints results in this format.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.interpreter.output.format = format;
        self
    }

    /// Breaks long results at this many columns.
    #[must_use]
    pub fn with_width(mut self, columns: usize) -> Self {
        self.interpreter.output.width = Some(columns);
        self
    }

    /// Takes relative paths in scripts from this folder instead of the working one.
    #[must_use]
    pub fn in_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = folder.into();
        self
    }

    /// Refuses every statement that would read or write a file.
    #[must_use]
    pub fn without_files(mut self) -> Self {
        self.interpreter.forbid_files();
        self
    }

    /// Shows verdicts and closed forms without first running them again with special numbers.
    /// That audit is a net under the prover, and turning it off serves to test or to time the prover alone.
    #[must_use]
    pub fn without_audit(mut self) -> Self {
        self.interpreter.skip_audit();
        self
    }

    /// Runs the statements in order.
    ///
    /// # Errors
    /// At the first statement that fails. It changes nothing; those before it keep their effect.
    /// A check that does not hold is no error: see [`Run::all_checks_hold`].
    pub fn run(&mut self, script: &str) -> Result<Run, Error> {
        let mut transcript = Transcript::default();
        let outcome = self.run_on(script, &mut transcript);
        let output = String::from_utf8_lossy(&transcript.output).into_owned();
        self.ended(outcome, output, transcript.messages)
    }

    /// Runs the statements for a notebook, and hands over each thing to show as soon as it is ready.
    /// Values are typeset unless a format other than text has been chosen.
    ///
    /// ```
    /// use batten::{Session, Shown};
    ///
    /// let mut all = Vec::new();
    /// Session::new().show("1/2; plot(x^2)", |shown| all.push(shown))?;
    /// assert!(matches!(&all[0], Shown::Result { latex: Some(half), .. } if half == r"\frac{1}{2}"));
    /// assert!(matches!(&all[1], Shown::Plot(picture) if picture.contains("<svg")));
    /// # Ok::<(), batten::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`run`](Self::run). What has been shown is not repeated in the error or the [`Run`].
    pub fn show(&mut self, script: &str, mut show: impl FnMut(Shown)) -> Result<Run, Error> {
        let outcome = self.run_on(script, &mut Screen::new(&mut show));
        self.ended(outcome, String::new(), String::new())
    }

    fn run_on(&mut self, script: &str, console: &mut dyn Console) -> Result<(), Halt> {
        self.interpreter.has_failures = false;
        let source = Source::typed("script", script, self.folder.clone());
        self.interpreter.run(&source, console)
    }

    fn ended(
        &self,
        outcome: Result<(), Halt>,
        output: String,
        messages: String,
    ) -> Result<Run, Error> {
        match outcome {
            Ok(()) | Err(Halt::Quit) => Ok(Run {
                output,
                messages,
                all_checks_hold: !self.interpreter.has_failures,
            }),
            Err(Halt::Output(error)) => Err(Error::new(ErrorKind::File, error.to_string())),
            Err(Halt::Error(diagnostic)) => Err(Error::in_script(&diagnostic, output, messages)),
        }
    }

    /// The value of one expression. Nothing is printed, and `ans` stays as it is.
    ///
    /// # Errors
    /// If the text is not one expression, or it has no value that [`Value`] can hold.
    pub fn eval(&mut self, expression: &str) -> Result<Value, Error> {
        let source = Source::typed("expression", expression, self.folder.clone());
        let mut notes = Vec::new();
        let outcome = self.interpreter.value(&source, &mut notes);
        let value = self.concluded(outcome, &notes)?;
        caught(|| Value::of(&value))
    }

    /// Decides a claim as `check` does, under the session's assumptions.
    ///
    /// # Errors
    /// If the text is not one claim, or the claim is defined nowhere.
    pub fn check(&mut self, claim: &str) -> Result<Verdict, Error> {
        let source = Source::typed("claim", claim, self.folder.clone());
        let mut notes = Vec::new();
        let outcome = self.interpreter.decision(&source, &mut notes);
        let decision = self.concluded(outcome, &notes)?;
        caught(|| {
            Ok(Verdict::of(
                decision.claim.ignoring_guard(),
                decision.verdict,
            ))
        })
    }

    fn concluded<T>(
        &mut self,
        outcome: Result<T, Box<Diagnostic>>,
        notes: &[Diagnostic],
    ) -> Result<T, Error> {
        self.messages = notes.iter().map(|note| note.render(false)).collect();
        outcome.map_err(|diagnostic| {
            Error::in_script(&diagnostic, String::new(), self.messages.clone())
        })
    }

    /// The notes and warnings of the last [`eval`](Self::eval) or [`check`](Self::check).
    pub fn messages(&self) -> &str {
        &self.messages
    }

    /// What a name is defined as; `None` if it is not.
    ///
    /// # Errors
    /// If [`Value`] cannot hold it, as with a function that has no formula.
    pub fn get(&self, name: &str) -> Result<Option<Value>, Error> {
        caught(|| self.interpreter.get(name).map(Value::of).transpose())
    }

    /// Defines a name, as `name = value` would. `save` writes a spline that was set as a function.
    ///
    /// # Errors
    /// If `name` is not one in the language, or the value is malformed.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        caught(|| {
            let mut guard = Guard::default();
            let value = value.into().to_language(&mut guard)?;
            self.interpreter
                .set(name, Guarded::new(value, guard))
                .map_err(Error::unplaced)
        })
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session")
            .field("folder", &self.folder)
            .finish_non_exhaustive()
    }
}

impl Run {
    /// The results and verdicts, as the command prints them to standard output.
    pub fn output(&self) -> &str {
        &self.output
    }

    /// Notes, warnings and the explanations of failed checks.
    pub fn messages(&self) -> &str {
        &self.messages
    }

    /// False if some `check` or `refute` failed or was undecided.
    pub fn all_checks_hold(&self) -> bool {
        self.all_checks_hold
    }
}
