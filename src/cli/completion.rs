//! What Tab offers: functions, options, the user's names, file paths and Greek letters.

use itertools::Itertools;
use rustyline::Context;
use rustyline::completion::{Completer, Pair};

use crate::lang::builtins::{self, LIBRARY};
use crate::lang::help;
use crate::print::{self, Format};

/// The line editor's helper, which knows the names defined so far.
pub struct Assistant {
    pub names: Vec<String>,
    pub is_coloured: bool,
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Where the word that `text` ends with begins.
pub fn word_start(text: &str) -> usize {
    let word = &text[text.trim_end_matches(is_name_part).len()..];
    text.len() - word.trim_start_matches(char::is_numeric).len()
}

/// The name of the innermost call that is still open.
fn enclosing_call(text: &str) -> Option<&str> {
    let mut depth = 0;
    let (bracket, _) = text
        .char_indices()
        .rev()
        .filter(|(_, c)| matches!(c, '(' | ')'))
        .find(|&(_, c)| {
            depth += if c == ')' { 1 } else { -1 };
            depth < 0
        })?;
    Some(&text[word_start(&text[..bracket])..bracket])
}

/// The entries of the folder that `typed` is in. A folder ends in a slash and a file in the quote.
fn paths(typed: &str) -> Vec<String> {
    let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    let entries = std::fs::read_dir(if folder.is_empty() { "." } else { folder })
        .into_iter()
        .flatten()
        .flatten();
    let names = entries
        .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path().is_dir())));
    let is_wanted = |name: &str| !name.starts_with('.') || typed[folder.len()..].starts_with('.');
    names
        .filter(|entry| is_wanted(&entry.0))
        .map(|(name, is_folder)| format!("{folder}{name}{}", if is_folder { '/' } else { '"' }))
        .collect()
}

impl Assistant {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>, is_coloured: bool) -> Self {
        Self {
            names: names.map(str::to_owned).collect(),
            is_coloured,
        }
    }

    fn words(&self, before: &str) -> Vec<String> {
        let statement = before.rsplit(['\n', ';']).next().unwrap_or_default().trim();
        let call = enclosing_call(before).and_then(|name| LIBRARY.find(name));
        let formats = Format::ALL.map(Format::name);
        let mut words: Vec<String> = match statement {
            "help" => {
                return LIBRARY
                    .all()
                    .map(|builtin| builtin.name())
                    .chain(help::keywords())
                    .map(str::to_owned)
                    .chain(help::topic_words())
                    .collect();
            }
            "format" => return formats.map(str::to_owned).into(),
            "clear" => return self.names.clone(),
            "" => help::keywords().map(str::to_owned).collect(),
            _ => Vec::new(),
        };
        if let Some(call) = call.filter(|call| call.options != builtins::Builtin::ANY_OPTION) {
            let mentioned = builtins::OPTION_WORDS
                .iter()
                .chain(&formats)
                .filter(|word| call.help.split(|c| !is_name_part(c)).contains(*word));
            words.extend(
                mentioned
                    .filter(|word| !call.options.contains(word))
                    .map(|word| (*word).to_owned()),
            );
            words.extend(call.options.iter().map(|option| format!("{option} = ")));
            if statement.ends_with('=') && matches!(call.name(), "spline" | "curve") {
                return builtins::OPTION_WORDS
                    .iter()
                    .map(|word| (*word).to_owned())
                    .chain(self.names.iter().cloned())
                    .collect();
            }
        }
        words.extend(
            self.names
                .iter()
                .cloned()
                .chain(["ans", "pi"].map(str::to_owned)),
        );
        words.extend(LIBRARY.all().map(|builtin| format!("{}(", builtin.name())));
        words
    }

    /// Where the text to replace begins, and what to show and to insert for each choice.
    fn choices(&self, before: &str) -> (usize, Vec<(String, String)>) {
        let start = word_start(before);
        let line = before.rsplit('\n').next().unwrap_or_default();
        let (start, choices) = match before
            .rfind('"')
            .filter(|_| line.matches('"').count() % 2 == 1)
        {
            Some(quote) => (quote + 1, paths(&before[quote + 1..])),
            None if before[..start].ends_with('\\') => {
                let letters = print::greek_letters()
                    .filter(|(_, name)| name.starts_with(&before[start..]))
                    .collect_vec();
                let is_only = letters.len() == 1;
                let choice = |(letter, name): (char, String)| {
                    (
                        format!("\\{name} {letter}"),
                        if is_only {
                            letter.to_string()
                        } else {
                            format!("\\{name}")
                        },
                    )
                };
                return (start - 1, letters.into_iter().map(choice).collect());
            }
            None => (start, self.words(&before[..start])),
        };
        let choices = choices
            .into_iter()
            .filter(|choice| choice.starts_with(&before[start..]))
            .sorted()
            .dedup();
        (
            start,
            choices
                .map(|choice| (choice.trim_end_matches(['(', '"']).to_owned(), choice))
                .collect(),
        )
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, choices) = self.choices(&line[..position]);
        Ok((
            start,
            choices
                .into_iter()
                .map(|(display, replacement)| Pair {
                    display,
                    replacement,
                })
                .collect(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn completed(typed: &str) -> Vec<String> {
        let (start, choices) = Assistant::new(["duck", "узлы"].into_iter(), false).choices(typed);
        choices
            .into_iter()
            .map(|choice| format!("{}{}", &typed[..start], choice.1))
            .collect()
    }

    #[test]
    fn offers_what_fits_the_place() {
        assert_eq!(completed("2dol"), ["2dolya("]);
        assert_eq!(completed("1 + уз"), ["1 + узлы"]);
        assert_eq!(
            completed("spline(f(1), ys, extra"),
            ["spline(f(1), ys, extrapolate = "]
        );
        assert_eq!(
            completed("spline(p, ends = p"),
            ["spline(p, ends = periodic"]
        );
        assert_eq!(completed("export(S, math"), ["export(S, mathematica"]);
        assert_eq!(completed("help dol"), ["help dolya"]);
        assert_eq!(completed("a + \\gam"), ["a + γ"]);
        assert_eq!(
            completed("read(\"grammar/b"),
            ["read(\"grammar/batten.pest\""]
        );
        assert_eq!(completed("sin(extra"), [""; 0]);
    }
}
