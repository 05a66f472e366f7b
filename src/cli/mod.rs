//! The command line: arguments, the terminal, and the REPL.

mod arguments;
mod completion;
mod console;
mod highlight;
mod hint;
mod interrupt;
mod progress;
mod proofread;
mod repl;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, FromArgMatches};

use self::arguments::{Arguments, Input};
use self::console::Terminal;
use crate::effort;
use crate::lang::{Console, Diagnostic, Halt, Interpreter, Severity, Source};
use crate::print::Format;
use crate::table::{self, TableError};

const CHECK_FAILED: u8 = 1;
const ERROR: u8 = 2;

fn unreadable(name: &str, error: TableError) -> Halt {
    Halt::Error(Box::new(
        Diagnostic::new(Severity::Error, format!("{name}: {}", error.message)).help(error.help),
    ))
}

fn open(input: &Input<'_>) -> Result<Arc<Source>, Halt> {
    match input {
        Input::Code(code) => Ok(Source::typed("<-e>", code, PathBuf::new())),
        Input::File(path) if *path == Path::new("-") => {
            let text = table::read_text(io::stdin().lock())
                .map_err(|error| unreadable("standard input", error))?;
            Ok(Arc::new(Source {
                name: "<stdin>".to_owned(),
                text,
                folder: PathBuf::new(),
            }))
        }
        Input::File(path)
            if path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) =>
        {
            let help = format!(
                "build a spline from it: batten -i -e 'S = spline(read(\"{}\"))'",
                path.display()
            );
            Err(unreadable(
                &path.display().to_string(),
                TableError {
                    message: "this is a table, not a script".to_owned(),
                    help: Some(help),
                },
            ))
        }
        Input::File(path) => Source::open(path).map_err(|error| {
            let name = path.display().to_string();
            let is_code = !path.exists() && name.contains(['(', '+', '*', '^', '=']);
            let help = error
                .help
                .or(is_code.then(|| format!("to run it as code, write: batten -e '{name}'")));
            unreadable(&name, TableError { help, ..error })
        }),
    }
}

fn run_scripts(
    inputs: &[Input<'_>],
    interpreter: &mut Interpreter,
    terminal: &mut Terminal,
    is_interactive: bool,
) -> Result<(), Halt> {
    let sources = inputs.iter().map(open).collect::<Result<Vec<_>, _>>()?;
    // One result is a bare expression to paste; a script's results are a file to load.
    if !is_interactive
        && !matches!(
            interpreter.output.format,
            Format::Text | Format::Pretty | Format::Json
        )
    {
        let is_script = inputs
            .iter()
            .any(|input| matches!(input, Input::File(path) if *path != Path::new("-")));
        let texts: Vec<_> = sources.iter().map(|source| &*source.text).collect();
        interpreter.output.is_file = is_script || Interpreter::prints_several(&texts);
    }
    let outcome = sources
        .iter()
        .try_for_each(|source| interpreter.run(source, terminal));
    outcome.and(
        interpreter
            .output
            .finish(terminal.out())
            .and_then(|()| terminal.out().flush())
            .map_err(Halt::Output),
    )
}

/// Runs the `batten` command on the process's own arguments. It is public only for the binary.
pub fn main() -> ExitCode {
    run_command(std::env::args_os())
}

/// Runs the `batten` command, for a program that stands in for it. The first argument is its name.
///
/// It takes the process over: it uses the standard streams, may catch Ctrl-C, and exits on `--help`
/// or a wrong argument.
pub fn run_command(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let words = arguments.into_iter().map(Into::into).collect();
    effort::watching(Some(interrupt::INTERRUPT.clone()), || run(words))
}

fn run(words: Vec<OsString>) -> ExitCode {
    let matches = Arguments::command().get_matches_from(words);
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut terminal = Terminal::new(arguments.color);
    let mut interpreter = Interpreter::default();
    let is_terminal = io::stdout().is_terminal();
    interpreter.output.format = arguments.format.unwrap_or(if is_terminal {
        Format::Pretty
    } else {
        Format::Text
    });
    if arguments.no_audit {
        interpreter.skip_audit();
    }
    interpreter.output.width = arguments.width;
    interpreter.output.screen_width = console::width();
    interpreter.is_coloured = arguments.color.applies(is_terminal);

    let mut inputs = arguments.inputs(&matches);
    let wants_more = arguments.interactive || inputs.is_empty();
    let is_interactive = wants_more && !arguments.verify && io::stdin().is_terminal();
    if wants_more && !is_interactive {
        inputs.push(Input::File(Path::new("-")));
    }
    if is_interactive {
        interrupt::catch();
    }
    let mut outcome = match arguments.completions {
        Some(shell) => arguments::write_completions(shell, terminal.out()).map_err(Halt::Output),
        None if arguments.verify => {
            proofread::run(&inputs, arguments.alarms, &mut interpreter, &mut terminal)
        }
        None => run_scripts(&inputs, &mut interpreter, &mut terminal, is_interactive),
    };
    if is_interactive
        && arguments.completions.is_none()
        && matches!(outcome, Ok(()) | Err(Halt::Error(_)))
    {
        if let Err(Halt::Error(diagnostic)) = &outcome {
            terminal.report(diagnostic);
        }
        outcome = repl::run(&mut interpreter, &mut terminal);
        interpreter.has_failures = false;
    }
    let diagnostic = match outcome {
        Err(Halt::Error(diagnostic)) => *diagnostic,
        Err(Halt::Output(error)) if error.kind() != io::ErrorKind::BrokenPipe => Diagnostic::new(
            Severity::Error,
            format!("cannot write the results: {}", table::describe(&error)),
        ),
        _ => {
            return ExitCode::from(if interpreter.has_failures {
                CHECK_FAILED
            } else {
                0
            });
        }
    };
    terminal.report(&diagnostic);
    ExitCode::from(ERROR)
}
