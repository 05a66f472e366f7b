//! Statements that manage the session. A user's definition of the same word wins.

use itertools::Itertools;

use super::help;
use super::interpreter::{Console, Failure, Halt, Interpreter};
use super::journal::Journal;
use crate::lang::builtins::LIBRARY;
use crate::lang::diagnostic::{Diagnostic, Origin, Severity, Source};
use crate::lang::error::{Error, nearest};
use crate::print::{self, Format};
use crate::syntax::{self, Kind, Node};
use crate::{limits, table};

/// Commands of other programs, and ours for the same purpose.
const OTHER_COMMANDS: [(&str, &str); 7] = [
    ("restart", "reset"),
    ("clc", "clear"),
    ("cls", "clear"),
    ("who", "vars"),
    ("whos", "vars"),
    ("ls", "vars"),
    ("bye", "quit"),
];

/// `rest` is what follows the command's word.
fn misuse(word: &str, rest: &str) -> Failure {
    let argument = rest
        .trim()
        .trim_start_matches('(')
        .trim_end_matches(')')
        .trim()
        .trim_matches(['"', '\'']);
    let usage = match word {
        "load" | "save" if !argument.is_empty() => format!("{word} \"{argument}\""),
        "help" | "format" | "clear" if !argument.contains(' ') => {
            format!("{word} {argument}").trim_end().to_owned()
        }
        _ => help::COMMANDS
            .iter()
            .find(|command| command.0.starts_with(word))
            .map_or(word, |command| command.0)
            .to_owned(),
    };
    Error::new(format!("`{word}` is a command"))
        .help(format!("write `{usage}`"))
        .into()
}

/// For a lone undefined word at the prompt, which is a symbol but was hardly meant as one.
fn advice(word: &str) -> Option<String> {
    match OTHER_COMMANDS.iter().find(|other| other.0 == word) {
        Some((_, own)) => Some(format!(
            "`{word}` is only a symbol here; the command is `{own}`"
        )),
        None => LIBRARY
            .find(word)
            .map(|found| format!("call it as `{}`, or see `help {word}`", found.signature)),
    }
}

impl Interpreter {
    /// `None` if the statement is no command.
    pub fn command(
        &mut self,
        origin: &Origin,
        console: &mut dyn Console,
    ) -> Option<Result<(), Failure>> {
        let text = origin.span.of(&origin.source.text);
        let (word, rest) = text.split_at(
            text.find(|c: char| !c.is_ascii_lowercase())
                .unwrap_or(text.len()),
        );
        if self.environment.values.contains_key(word) {
            return None;
        }
        if word != "exit" && help::command_names().all(|name| name != word) {
            if self.echoes
                && rest.is_empty()
                && let Some(advice) = advice(word)
            {
                console.note(advice);
            }
            return None;
        }
        let Some(words) = syntax::parse_command(&origin.source.text, origin.span) else {
            let has_bare_path = matches!(word, "load" | "save")
                && rest.starts_with(' ')
                && rest.contains(['.', '/', '\'']);
            return (!rest.contains('=') && (rest.starts_with('(') || has_bare_path))
                .then(|| Err(misuse(word, rest)));
        };
        let run = || {
            self.run_command(word, &words[1..], origin, console)
                .unwrap_or_else(|| Err(misuse(word, rest)))
        };
        (words[0].as_name() == Some(word)).then(run)
    }

    fn clear(&mut self, names: &[(&str, &Node)], origin: &Origin, console: &mut dyn Console) {
        let mut has_removed = false;
        for &(name, node) in names {
            let was_defined = self.environment.remove(name);
            has_removed |= was_defined;
            if !was_defined {
                let warning =
                    Diagnostic::new(Severity::Warning, format!("`{name}` is not defined"));
                let help = "`vars` lists the definitions, and `reset` forgets them all with the assumptions";
                console.report(
                    &warning
                        .at(&origin.source, node.span)
                        .help(Some(help.to_owned())),
                );
            }
        }
        if has_removed {
            self.journal
                .record_clearing(origin, names.iter().map(|named| named.0));
        }
    }

    /// `None` if the arguments do not fit the command.
    fn run_command(
        &mut self,
        word: &str,
        arguments: &[Node],
        origin: &Origin,
        console: &mut dyn Console,
    ) -> Option<Result<(), Failure>> {
        let kinds = arguments
            .iter()
            .map(|argument| &argument.kind)
            .collect_vec();
        let at_argument = |error: Error| Failure::from(error.at(arguments[0].span));
        let mut say = |this: &mut Self, text: &str| Ok(this.output.remark(text, console.out())?);
        Some(match (word, &kinds[..]) {
            ("quit" | "exit", []) => Err(Failure::Halt(Halt::Quit)),
            ("help", []) => say(self, &help::overview()),
            ("help", [Kind::Name(name) | Kind::Text(name)]) => help::entry(name)
                .map_err(at_argument)
                .and_then(|entry| say(self, &entry)),
            ("vars", []) => {
                let listing = self.listing();
                say(self, &listing)
            }
            ("clear", []) => {
                console.clear_screen();
                Ok(())
            }
            ("clear", _) => {
                let names = arguments
                    .iter()
                    .map(|node| Some((node.as_name()?, node)))
                    .collect::<Option<Vec<_>>>()?;
                self.clear(&names, origin, console);
                Ok(())
            }
            ("reset", []) => {
                self.environment = self.environment.emptied();
                self.journal = Journal::default();
                Ok(())
            }
            ("format", []) => say(self, self.output.format.name()),
            ("format", [Kind::Name(name) | Kind::Text(name)]) => match name.parse() {
                Ok(format) => {
                    self.output.format = format;
                    Ok(())
                }
                Err(error) => {
                    let similar = nearest(name, Format::ALL.map(Format::name)).unwrap_or("text");
                    let error = Error::new(print::UnknownFormat::to_string(&error));
                    Err(at_argument(
                        error.help(format!("write, say, `format {similar}`")),
                    ))
                }
            },
            ("load" | "save", [Kind::Text(_)]) if self.environment.is_sandboxed => {
                Err(Error::sandboxed().into())
            }
            ("load", [Kind::Text(name)]) => self.load(name, origin, console),
            ("save", [Kind::Text(name)]) => self.save(name, origin).map_err(at_argument),
            _ => return None,
        })
    }

    fn save(&self, name: &str, origin: &Origin) -> Result<(), Error> {
        let script = self.journal.script()?;
        let path = origin.source.folder.join(name);
        table::replace_atomically(&path, |out| out.write_all(script.as_bytes()))
            .map_err(|error| Error::unwritable(name, &error))
    }

    /// A script that fails leaves every definition as it was before the `load`.
    fn load(
        &mut self,
        name: &str,
        origin: &Origin,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        let source = Source::open(&origin.source.folder.join(name))
            .map_err(|error| Error::in_file(name, error))?;
        limits::CALL_DEPTH.enforce(self.loading + 1);
        let before = (self.environment.clone(), self.journal.clone());
        let echoes = std::mem::take(&mut self.echoes);
        self.loading += 1;
        let outcome = self.run_here(&source, console);
        self.loading -= 1;
        self.echoes = echoes;
        if outcome.is_err() {
            (self.environment, self.journal) = before;
        }
        outcome.map_err(Failure::Halt)
    }
}
