//! Help and the function reference, both made from the table of built-ins.

use itertools::Itertools;

use crate::lang::builtins::{self, Builtin, LIBRARY, TOPICS};
use crate::lang::error::{Error, Result, nearest};

const WIDTH: usize = 78;

/// Statements that are neither functions nor commands.
const STATEMENTS: &[(&str, &str)] = &[
    (
        "check claim",
        "Proves or refutes a claim: holds, fails or undecided.",
    ),
    (
        "refute claim",
        "Holds exactly when `check` fails; it records a misprint.",
    ),
    (
        "assume condition",
        "Restricts the symbols in all later statements.",
    ),
];

/// How each command is written, and what it does.
pub const COMMANDS: &[(&str, &str)] = &[
    (
        "help [name]",
        "The overview, a topic, or the entry for one function.",
    ),
    ("vars", "Lists the definitions and assumptions."),
    (
        "clear [names]",
        "Forgets these names; alone, clears the screen.",
    ),
    ("reset", "Forgets every definition and assumption."),
    ("load \"file\"", "Runs a script here."),
    (
        "save \"file\"",
        "Writes the definitions and assumptions as a script.",
    ),
    ("format name", "Prints later results in this format."),
    ("quit", "Leaves; so do `exit` and Ctrl-D."),
];

pub fn command_names() -> impl Iterator<Item = &'static str> {
    COMMANDS
        .iter()
        .filter_map(|command| command.0.split(' ').next())
}

/// The words that begin a statement or a command.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    let statements = STATEMENTS.iter().filter_map(|row| row.0.split(' ').next());
    statements.chain(command_names())
}

const INTRODUCTION: &str = "\
Every number is exact, and a name that is not defined is a symbol. Try:

  S = spline([(0, 1), (1, 3), (2, 2)])
  S(1/2)
  dolya(S)
  check smooth(dolya(S), 2)
  plot(S)

`help spline` explains one function, and `help calculus` one of these topics:";

/// Examples of each statement, which a test runs.
const STATEMENT_EXAMPLES: [(&str, &str); 3] = [
    (
        "check",
        "check (a + b)^2 == a^2 + 2a*b + b^2\ncheck abs(u) + abs(v) >= abs(u + v)\n\
        check smooth(spline([0, 1, 2], [1, 3, 2]), 2)\ncheck equivalent(2u == 6, u == 3)\n\
        check sum(2k - 1, k, 1, n) == n^2",
    ),
    ("refute", "refute (a + b)^2 == a^2 + b^2"),
    (
        "assume",
        "assume a > 0, b > 0\nassume integer(n)\nassume h[i] > 0 for all i\ncheck h[n]/(a + h[n]) < 1",
    ),
];

/// What the page of `assume` says beyond its line in the list of statements.
const ASSUME_FORMS: &str = "Commas separate several conditions. `integer(m, n)` makes symbols whole \
    numbers. A condition on `h[i]` is about that one member, unless `for all i` follows it.";

fn wrapped(text: &str, indent: &str) -> String {
    textwrap::fill(
        text,
        textwrap::Options::new(WIDTH)
            .initial_indent(indent)
            .subsequent_indent(indent),
    )
}

/// The word for a topic is the first of its title.
fn topic_word(title: &str) -> String {
    title
        .split([' ', ','])
        .next()
        .unwrap_or(title)
        .to_lowercase()
}

pub fn topic_words() -> impl Iterator<Item = String> {
    let topics = TOPICS.iter().map(|topic| topic_word(topic.0));
    topics.chain(["commands".to_owned()])
}

pub fn overview() -> String {
    let line = |word: &str, names: Vec<&str>| {
        let whole = format!("  {word:12}{}", names.join(", "));
        match whole[..whole.len().min(WIDTH - 3)].rfind(", ") {
            Some(end) if whole.len() > WIDTH => format!("{}, ...", &whole[..end]),
            _ => whole,
        }
    };
    let topics = TOPICS.iter().map(|(title, builtins)| {
        line(
            &topic_word(title),
            builtins.iter().map(Builtin::name).collect(),
        )
    });
    let commands = line("commands", keywords().collect());
    format!("{INTRODUCTION}\n\n{}", topics.chain([commands]).join("\n"))
}

fn topic(word: &str) -> Option<String> {
    if word == "commands" {
        let row = |(usage, help): &(&str, &str)| format!("  {usage:18}{help}");
        let rows = STATEMENTS.iter().chain(COMMANDS).map(row).join("\n");
        return Some(format!(
            "Statements and commands\n\n{rows}\n\n`ans` is the last result."
        ));
    }
    let (title, builtins) = TOPICS.iter().find(|topic| topic_word(topic.0) == word)?;
    // No line breaks inside a signature.
    let signatures = builtins
        .iter()
        .map(|builtin| builtin.signature.replace(' ', "~"));
    let signatures = wrapped(&signatures.into_iter().join("   "), "  ").replace('~', " ");
    let example = builtins[0].name();
    Some(format!(
        "{title}\n\n{signatures}\n\n`help {example}` explains one of them."
    ))
}

fn indented(example: &str) -> String {
    example.lines().map(|line| format!("    {line}")).join("\n")
}

pub fn entry(name: &str) -> Result<String> {
    if let Some(builtin) = LIBRARY.find(name) {
        let example = indented(builtin.example);
        let options = match builtin.options {
            [] | Builtin::ANY_OPTION => String::new(),
            options => format!("\n\n  Options: {}", options.join(", ")),
        };
        let signature = builtin.signature;
        let help = wrapped(builtin.help, "  ");
        return Ok(format!(
            "{signature}\n\n{help}{options}\n\n  Example:\n{example}"
        ));
    }
    if let Some(topic) = topic(name) {
        return Ok(topic);
    }
    match name {
        "exit" => return entry("quit"),
        "ans" => return Ok("ans\n\n  The last result that was printed.".to_owned()),
        _ => {}
    }
    if let Some((usage, help)) = STATEMENTS
        .iter()
        .chain(COMMANDS)
        .find(|row| row.0.split(' ').next() == Some(name))
    {
        let examples = STATEMENT_EXAMPLES.iter().find(|row| row.0 == name);
        let examples = examples.map(|row| format!("\n\n  Examples:\n{}", indented(row.1)));
        let help = match name {
            "assume" => format!("{help} {ASSUME_FORMS}"),
            _ => (*help).to_owned(),
        };
        return Ok(format!(
            "{usage}\n\n{}{}",
            wrapped(&help, "  "),
            examples.unwrap_or_default()
        ));
    }
    let owner = LIBRARY.all().find(|builtin| {
        builtin.options.contains(&name)
            || builtins::OPTION_WORDS.contains(&name) && builtin.help.contains(name)
    });
    if let Some(owner) = owner {
        return entry(owner.name());
    }
    let similar = LIBRARY.known_as(name).or_else(|| {
        nearest(
            name,
            LIBRARY.all().map(Builtin::name).chain(command_names()),
        )
    });
    let help = similar.map_or("`help` lists the topics".to_owned(), |similar| {
        format!("did you mean `{similar}`?")
    });
    Err(Error::new(format!("there is no help on `{name}`")).help(help))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Session;

    /// Runs every example, and compares the page made from the table with the one in the manual.
    /// `UPDATE=1 cargo test` rewrites the page.
    #[test]
    fn the_function_reference_is_the_table_with_its_examples_run() {
        let folder = tempfile::tempdir().unwrap();
        let mut page = "# Functions\n\nThis page is made from the table behind `help`. `F` is a spline, a function of one argument or a\nformula; where a formula has several symbols and none is `x`, an extra last argument names the\nvariable.\n".to_owned();
        for (topic, builtins) in TOPICS {
            page += &format!("\n## {topic}\n");
            for builtin in *builtins {
                assert!(
                    builtin.example.contains(&format!("{}(", builtin.name())),
                    "{}",
                    builtin.name()
                );
                let mut session = Session::new().in_folder(folder.path());
                page += &format!(
                    "\n### {}\n\n`{}`\n\n{}\n\n```text\n",
                    builtin.name(),
                    builtin.signature,
                    wrapped(builtin.help, "")
                );
                for line in builtin.example.lines() {
                    let run = session.run(line).unwrap_or_else(|error| panic!("{error}"));
                    assert!(run.all_checks_hold(), "{line}");
                    page += &format!("> {line}\n{}", run.output());
                }
                page += "```\n";
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/functions.md");
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == page,
            "docs/functions.md is stale: run UPDATE=1 cargo test"
        );
    }

    #[test]
    fn every_page_fits_a_screen_of_80_by_24() {
        let names = LIBRARY
            .all()
            .map(Builtin::name)
            .chain(["check", "refute", "assume"]);
        let words = topic_words().chain(names.map(str::to_owned));
        for page in words.map(|word| entry(&word).unwrap()).chain([overview()]) {
            assert!(page.lines().count() < 24, "{page}");
            assert!(page.lines().all(|line| line.chars().count() < 80), "{page}");
        }
        assert!(topic_words().all(|word| LIBRARY.find(&word).is_none()));
    }

    #[test]
    fn the_examples_of_the_statements_hold() {
        for (_, script) in STATEMENT_EXAMPLES {
            let run = Session::new().run(script).unwrap();
            assert!(
                run.all_checks_hold() && run.output().contains("holds"),
                "{script}"
            );
        }
    }

    #[test]
    fn the_introduction_runs() {
        let script = INTRODUCTION
            .lines()
            .filter(|line| line.starts_with("  "))
            .join("\n");
        assert!(
            Session::new()
                .run(&script)
                .unwrap()
                .output()
                .starts_with("73/32\n")
        );
    }
}
