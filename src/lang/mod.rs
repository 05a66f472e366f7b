//! The language. Each folder imports only from those before it: `value`, `eval`, `builtins`,
//! `misprint`, `parts`, `session`.

pub mod builtins;
mod diagnostic;
mod error;
mod eval;
mod misprint;
mod parts;
mod session;
mod value;

pub use diagnostic::{Diagnostic, Severity, Source};
pub use error::{Error, ErrorKind};
pub use parts::Parts;
pub use session::help;
pub use session::interpreter::{Console, Halt, Interpreter};
pub use value::callable::Callable;
pub use value::{Collection, Value};
