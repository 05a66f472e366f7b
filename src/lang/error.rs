//! Why an expression has no value, in the user's terms.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io;

use itertools::Itertools;

use crate::algebra::{self, Advice, Atom, Scalar};
use crate::effort::Stop;
use crate::expr::{Expr, Proviso, Reason};
use crate::limits;
use crate::print;
use crate::syntax::{Span, SyntaxError};
use crate::table::{self, TableError};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not in the language.
    Syntax,
    /// The request is wrong, such as two values for one x, or a list where a number is needed.
    #[default]
    Invalid,
    /// There is no such real value, as outside a spline's domain.
    Undefined,
    /// The answer depends on a sign or an order of symbols that no assumption settles.
    NeedsAssumption,
    /// There may be an answer, but Batten has no method that finds it.
    Unsupported,
    /// The work is past a size limit.
    Limit,
    /// The work was cancelled.
    Cancelled,
    /// A file could not be read or written, or was refused.
    File,
}

impl ErrorKind {
    pub(crate) fn of(error: &algebra::Error) -> Self {
        match error.kind {
            algebra::ErrorKind::Undefined => Self::Undefined,
            algebra::ErrorKind::Open(_) | algebra::ErrorKind::Unordered => Self::NeedsAssumption,
            algebra::ErrorKind::Unsupported => Self::Unsupported,
            algebra::ErrorKind::Invalid => Self::Invalid,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Details {
    pub kind: ErrorKind,
    pub message: String,
    pub span: Option<Span>,
    pub help: Option<String>,
    /// Symbols whose values might remove the error. A function whose parameter is among them is
    /// evaluated at each call instead of at once.
    pub awaited: BTreeSet<Atom>,
    /// Whether the awaited value is a list. Such a function is not applied item by item.
    pub wants_list: bool,
    /// The mathematical cause, if the expression is undefined.
    pub undefined: Option<algebra::Error>,
    /// Whether the mathematics has no method for these operands, and may have one for others.
    pub is_refusal: bool,
    /// The symbols of an assumption that an operand rests on, and that the operation has left.
    pub assumed: BTreeSet<Atom>,
}

impl std::ops::Deref for Error {
    type Target = Details;
    fn deref(&self) -> &Details {
        &self.0
    }
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            message: message.into(),
            ..Details::default()
        }))
    }

    pub fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The place, unless a more exact one is known.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// For an error that arose in another source than the one being run.
    pub fn unplaced(mut self) -> Self {
        self.0.span = None;
        self
    }

    pub fn awaiting(mut self, symbols: BTreeSet<Atom>) -> Self {
        self.0.awaited = symbols;
        self
    }

    pub fn saying(mut self, message: impl Into<String>) -> Self {
        self.0.message = message.into();
        self
    }

    pub fn wanting_list(mut self) -> Self {
        self.0.wants_list = true;
        self
    }

    /// For a layer below the language, which only needs to know whether there is a value.
    pub fn into_cause(self) -> algebra::Error {
        let Details {
            undefined, message, ..
        } = *self.0;
        undefined.unwrap_or_else(|| algebra::Error::unsupported(message))
    }

    pub fn unequal_lengths(first: usize, second: usize) -> Self {
        Self::new(format!(
            "the lists have different lengths, {first} and {second}"
        ))
    }

    pub fn sandboxed() -> Self {
        Self::new("this session may not read or write files").of_kind(ErrorKind::File)
    }

    /// For a member of a recurrence that would be taken for one of its present definition.
    pub fn superseded(name: &str) -> Self {
        let message =
            format!("this rests on an earlier `{name}`, which has values only at numbers");
        Self::new(message).help(format!("repeat the definitions that name `{name}`"))
    }

    pub fn unwritable(name: impl Display, error: &io::Error) -> Self {
        let message = format!("cannot write {name}: {}", table::describe(error));
        Self::new(message).of_kind(ErrorKind::File)
    }

    pub fn in_file(name: &str, error: TableError) -> Self {
        Self(Box::new(Details {
            kind: ErrorKind::File,
            message: format!("{name}: {}", error.message),
            help: error.help,
            ..Details::default()
        }))
    }
}

/// The message, with its way out as a script takes it.
pub fn explained(error: &algebra::Error) -> String {
    let message = error.render(print::brief_scalar);
    let advice = match error.advice {
        None => return message,
        Some(Advice::Extrapolate) => ": build it with `extrapolate = true` to go beyond",
        Some(Advice::ExtrapolateSource) => "; a spline built with `extrapolate = true` goes beyond",
        Some(Advice::OnePeriod) => ": build the spline without `extrapolate` to get one period",
        Some(Advice::AssumeSign) => ": settle it with `assume`",
        Some(Advice::AssumeOrder) => {
            let order = error.values.iter().map(print::brief_scalar).join(" < ");
            &format!(": state it first, as in `assume {order}`")
        }
        Some(Advice::GiveRange) => "; on a range, as in `roots(F, a, b)`, no closed form is needed",
        Some(Advice::ChooseSide) => "; add `left` or `right`",
        Some(Advice::NameVariable) => " Name it as an extra last argument",
        Some(Advice::RoundData) => ": round the data with `decimal` first",
        Some(Advice::GiveEnds) => {
            ": write `ends = not_a_knot`, or give them with `left` and `right`"
        }
    };
    message + advice
}

impl From<algebra::Error> for Error {
    fn from(error: algebra::Error) -> Self {
        let awaited = error
            .values
            .iter()
            .filter(|_| error.needs_values())
            .flat_map(Scalar::symbols)
            .collect();
        let message = explained(&error);
        Self(Box::new(Details {
            kind: ErrorKind::of(&error),
            message,
            awaited,
            is_refusal: !error.is_undefined(),
            undefined: error.is_undefined().then_some(error),
            ..Details::default()
        }))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        let error = match stop {
            Stop::Limit(limits::EXACT_SOLVE | limits::WHOLE_SPLINE) => Self::new(stop.to_string())
                .help("ask for `decimal(...)` of the result: for a cubic it needs no exact solve"),
            Stop::Limit(limits::MEMORY | limits::WORKING_SIZE) => Self::new(stop.to_string())
                .help("of a large spline, ask for `decimal(...)` of the result"),
            _ => Self::new(stop.to_string()),
        };
        error.of_kind(match stop {
            Stop::Limit(_) | Stop::OutOfBudget => ErrorKind::Limit,
            Stop::Interrupted => ErrorKind::Cancelled,
            Stop::DivisionByZero => ErrorKind::Undefined,
            Stop::Unsettled => ErrorKind::Unsupported,
        })
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        Self(Box::new(Details {
            kind: ErrorKind::Syntax,
            message: error.message,
            span: Some(error.span),
            help: error.help,
            ..Details::default()
        }))
    }
}

/// The candidate nearest to a mistyped `name`, if any is near.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = name.chars().count();
    let distances = candidates
        .into_iter()
        .filter(|_| length < 100)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    distances
        .filter(|&(distance, other)| {
            other != name && distance <= (length + 1) / 4 + usize::from(length == 6)
        })
        .min()
        .map(|found| found.1)
}

/// The refusal of a value whose proviso is broken.
impl From<Proviso> for Error {
    fn from(proviso: Proviso) -> Self {
        let assumed = match proviso.reason {
            Reason::Assumed => proviso
                .on_user_symbols()
                .iter()
                .flat_map(Expr::symbols)
                .collect(),
            _ => BTreeSet::new(),
        };
        let condition = print::conditions(&[proviso.condition]);
        let (message, help) = match proviso.reason {
            Reason::Superseded(name) => return Self::superseded(&name),
            Reason::Existence | Reason::Gap => {
                let message = format!("this has a value only for {condition}");
                return algebra::Error::undefined(message).into();
            }
            Reason::Assumed => (
                format!("this was worked out under an assumption, and needs {condition}"),
                "make the symbol an argument of a function, which no assumption binds",
            ),
            Reason::SumRange => (
                format!("the closed form of a sum is not valid here: it needs {condition}"),
                "type the sum itself, with the bounds that you mean",
            ),
            _ => (
                format!("an answer for general values is not valid here: it needs {condition}"),
                "put the values in first, or make them the arguments of a function",
            ),
        };
        let mut error = Self::new(message).help(help);
        error.0.assumed = assumed;
        error.of_kind(ErrorKind::Unsupported)
    }
}
