//! Proofreading the mathematics in a document.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::{Error, Result, caught, unstoppable};
use super::formula::Formula;
use crate::document::{self, Files};
use crate::lang::Source;
use crate::verify::{self, Proofreading, Standing};

/// What [`verify`] says of one relation. It displays as the command's line for it.
#[derive(Clone)]
pub struct Finding(verify::Finding);

/// Proofreads a LaTeX, Markdown, notebook, reStructuredText, HTML or plain text file, with
/// the files in its folder that it inputs.
///
/// # Errors
///
/// Only if the file cannot be read or is in another format, or
/// the work is cancelled. A formula that cannot be read is
/// [`Skipped`](Standing::Skipped).
pub fn verify(path: impl AsRef<Path>) -> Result<Vec<Finding>> {
    let source = document::open(path.as_ref()).map_err(Error::unplaced)?;
    findings(&source, Files::InFolder)
}

/// [`verify`] for a text. The extension of `name` tells its markup, and no file is read.
///
/// ```
/// use batten::Standing;
///
/// let notes = "Let $f(x) = (x - 1)^3$.\nThen $f'(x) = 3x^2 - 6x - 3$.";
/// let findings = batten::verify_text("notes.md", notes)?;
/// assert_eq!(findings[1].standing(), Standing::Suspect);
/// assert_eq!(findings[1].line(), 2);
/// assert_eq!(findings[1].correction(), Some("f'(x) = 3x^2 - 6x + 3"));
/// # Ok::<(), batten::Error>(())
/// ```
///
/// # Errors
///
/// Only if the text is in a format that is not read, or the work is cancelled.
pub fn verify_text(name: &str, text: &str) -> Result<Vec<Finding>> {
    findings(&Source::typed(name, text, PathBuf::new()), Files::None)
}

fn findings(source: &Arc<Source>, files: Files) -> Result<Vec<Finding>> {
    caught(|| {
        let found = Proofreading::of(source, files).map_err(Error::unplaced)?;
        Ok(found.map(Finding).collect())
    })
}

impl Finding {
    /// The name of the file that it is in.
    pub fn file(&self) -> &str {
        &self.0.place.source.name
    }

    /// Of the marked place, or else of the relation's sign, from 1.
    pub fn line(&self) -> usize {
        self.0.place.line
    }

    /// The verdict.
    pub fn standing(&self) -> Standing {
        self.0.standing
    }

    /// Whether it is wrong or suspect.
    pub fn is_alarm(&self) -> bool {
        self.0.standing.is_alarm()
    }

    /// The relation as the author wrote it, on one line.
    pub fn formula(&self) -> &str {
        &self.0.formula
    }

    /// The reason for the verdict, in words.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }

    /// The relation in LaTeX with its slip mended, if one was found.
    pub fn correction(&self) -> Option<&str> {
        self.0.correction.as_deref()
    }

    /// The condition under which it holds or follows; `None` if it needs none, or is not proved.
    pub fn condition(&self) -> Option<Formula> {
        unstoppable(|| self.0.condition().map(Formula::new))
    }

    /// Whether it is proved without a condition, and its sides are proved to be defined everywhere.
    pub fn is_everywhere(&self) -> bool {
        unstoppable(|| self.0.is_everywhere())
    }

    /// The file and line of each relation that it, or its correction, was proved from.
    pub fn premises(&self) -> impl Iterator<Item = (&str, usize)> {
        let places = self.0.premises.iter().map(|premise| &premise.place);
        places.map(|place| (place.source.name.as_str(), place.line))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Finding({self})")
    }
}
