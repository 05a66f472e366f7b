//! Why there is no result.

use crate::algebra::{self, Region};
use crate::expr::{Guard, Guarded, Reason};
use crate::lang::{self, Diagnostic, ErrorKind};
use crate::{effort, memory, print};

pub(super) type Result<T> = std::result::Result<T, Error>;

/// Why there is no result. For a script, it displays with the source line and the place marked.
///
/// ```
/// use batten::{ErrorKind, Spline};
///
/// let error = Spline::through([(0, 1), (1, 3)]).build()?.at(5).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Undefined);
/// assert_eq!(error.message(), "5 is outside the spline's domain [0, 1]");
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Debug, Clone, thiserror::Error)]
#[error("{}", .0.rendered)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, Default)]
struct Details {
    kind: ErrorKind,
    message: String,
    rendered: String,
    position: Option<(usize, usize)>,
    output: String,
    messages: String,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            kind,
            rendered: message.clone(),
            message,
            ..Details::default()
        }))
    }

    pub(super) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(super) fn of(error: &algebra::Error) -> Self {
        Self::new(ErrorKind::of(error), error.render(print::brief_scalar))
    }

    pub(super) fn at_item(&self, item: usize) -> Self {
        Self::new(self.kind(), format!("item {item}: {}", self.message()))
    }

    pub(super) fn unplaced(error: impl Into<lang::Error>) -> Self {
        let error = error.into();
        Self::new(error.kind, &error.message)
    }

    /// With what the script had printed and reported until then.
    pub(super) fn in_script(diagnostic: &Diagnostic, output: String, messages: String) -> Self {
        Self(Box::new(Details {
            kind: diagnostic.kind,
            message: diagnostic.message.clone(),
            rendered: diagnostic.render(false).trim_end().to_owned(),
            position: diagnostic.position(),
            output,
            messages,
        }))
    }

    /// What kind of thing went wrong. Decide by this, and not by the wording.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and column in the script, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    /// What the script printed before it stopped.
    pub fn output(&self) -> &str {
        &self.0.output
    }

    /// The notes and warnings that came before the error.
    pub fn messages(&self) -> &str {
        &self.0.messages
    }
}

/// Runs work that may be stopped by a limit or a cancellation.
pub(super) fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    effort::on_deep_stack(|| effort::catch(work)).unwrap_or_else(|stop| Err(Error::unplaced(stop)))
}

/// Runs mathematics so that every way of failing is an [`Error`]. The result is that for general
/// values of any symbols, and comes with the conditions for that.
pub(super) fn guarded<T>(work: impl FnOnce(&Region) -> algebra::Result<T>) -> Result<Guarded<T>> {
    caught(|| {
        let (outcome, clauses) = Region::default().for_general_values(work);
        let value = outcome.map_err(|error| Error::of(&error))?;
        Ok(Guarded::new(
            value,
            Guard::of_clauses(clauses, &Reason::GeneralValues),
        ))
    })
}

/// The same for a result that has no place for conditions, such as a spline or a float.
pub(super) fn unguarded<T>(work: impl FnOnce(&Region) -> algebra::Result<T>) -> Result<T> {
    guarded(work).map(|result| result.into_parts().0)
}

/// Runs work that has no way to report an error, and so cannot be cancelled.
pub(super) fn unstoppable<T>(work: impl FnOnce() -> T) -> T {
    effort::watching(None, || effort::on_deep_stack(|| memory::exempt(work)))
}
