//! The parts of a document, which bound the life of its premises.

/// How the titles and environments of each part begin, in several languages.
const EXAMPLES: &str =
    "exam exem exer ejem ejer esem eser beisp aufg übung prob quest task приме задач упраж 例";
const ANSWERS: &str = "solu soln hint answ lösung respu répon решен ответ указан 解";
const THEOREMS: &str = "theor théor teor теор lemm propo propr satz corol korol";
/// Words that only look so.
const NO_PARTS: [&str; 4] = ["theory", "théorie", "probabil", "examin"];

/// The usual short names of environments, and Quarto's.
const ABBREVIATIONS: [(&str, Part); 3] = [
    ("eg ex exa exm exmp exmpl exr exo bsp", Part::Example),
    ("sol ans", Part::Answer),
    ("thm theo lem prop prp cor", Part::Theorem),
];
/// What may stand before the word that starts a paragraph, and only changes its look.
const EMPHASIS: &str = r"\noindent \par \smallskip \medskip \bigskip \textbf \textit \textsc \emph \underline
    \bfseries \bf \itshape \it \em <p> <b> <strong> <i> <em> { * _";

/// What kind of part a title, an environment or a list starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// A section, or a block with no special name.
    Plain,
    /// An example, an exercise or a question.
    Example,
    /// A hint, an answer or a solution, which belongs to the example before it.
    Answer,
    Theorem,
    /// An item of a list.
    Item,
    /// A cell of a notebook.
    Cell,
}

/// Where a part starts or ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    /// A title, with its level: 0 for a chapter, and more for lower ones. Its part lasts until the
    /// next title that is not lower, or the end of the block that it is in.
    Title(u8, Part),
    /// The start of a block, which lasts until its `Close`.
    Open(Part),
    Close,
}

impl Boundary {
    /// The level of a title that starts a paragraph, as `**Example 2.**` does.
    pub const RUN_IN: u8 = u8::MAX;

    /// The title that a line starts with, as `Example 2.`, `**Solution.**` and `(a)` are.
    pub fn run_in(line: &str, starts_sentence: bool) -> Option<Self> {
        let mut title = line.trim_start_matches(' ');
        while let Some(rest) = EMPHASIS
            .split_ascii_whitespace()
            .find_map(|mark| title.strip_prefix(mark))
        {
            title = rest.trim_start_matches(' ');
        }
        let after = title
            .trim_start_matches(char::is_alphabetic)
            .trim_start_matches(' ');
        let is_title = after.starts_with(|c: char| c.is_ascii_digit() || ".:：*_}<".contains(c))
            && (starts_sentence || !title.starts_with(char::is_lowercase));
        let part = match Part::named(title) {
            _ if starts_sentence && is_label(title) => Part::Item,
            part if is_title && part != Part::Plain => part,
            _ => return None,
        };
        Some(Self::Title(Self::RUN_IN, part))
    }
}

/// Whether the text starts like `(a)`, `b)` or `(iii)`.
fn is_label(text: &str) -> bool {
    let Some((label, rest)) = text.strip_prefix('(').unwrap_or(text).split_once(')') else {
        return false;
    };
    let is_letter = label.chars().count() == 1 && label.starts_with(char::is_alphabetic);
    let is_roman = !label.is_empty() && label.chars().all(|c| "ivx".contains(c));
    (is_letter || is_roman) && !rest.starts_with(char::is_alphanumeric)
}

impl Part {
    /// The part that a title starts, as `2.1 Examples` and `A worked example` do.
    pub fn of_title(title: &str) -> Self {
        let words = title.split(|c: char| !c.is_alphabetic() && c != '\\');
        let mut words = words.filter(|word| !word.is_empty() && !word.starts_with('\\'));
        let is_example = |word: &str| word.starts_with("example") || word.starts_with("exercise");
        match words.next().map_or(Self::Plain, Self::named) {
            Self::Plain if words.take(2).any(|word| is_example(&word.to_lowercase())) => {
                Self::Example
            }
            part => part,
        }
    }

    /// The part that an environment, a directive or a class starts, as `thm`, `myexample` and
    /// `prf:lemma` do.
    pub fn of_block(name: &str) -> Self {
        let name = name.to_lowercase();
        let of_word = |word: &str| {
            let is_short = |own: &&(&str, Self)| own.0.split(' ').any(|short| short == word);
            let ends = [
                "example", "exercise", "question", "problem", "solution", "answer", "theorem",
                "lemma",
            ];
            let end = ends.into_iter().find(|end| word.ends_with(end));
            let short = ABBREVIATIONS.iter().find(is_short);
            short.map_or_else(|| Self::named(end.unwrap_or(word)), |short| short.1)
        };
        let mut parts = name.split(|c: char| !c.is_alphabetic()).map(of_word);
        parts
            .find(|part| *part != Self::Plain)
            .unwrap_or(Self::Plain)
    }

    /// This part, or the other one if this has no special name.
    pub fn or(self, other: Self) -> Self {
        if self == Self::Plain { other } else { self }
    }

    fn named(name: &str) -> Self {
        let word = name.chars().take(8).collect::<String>().to_lowercase();
        let is_among = |starts: &str| {
            let mut starts = starts.split_ascii_whitespace();
            starts.any(|start| word.starts_with(start))
        };
        match () {
            _ if NO_PARTS.iter().any(|other| word.starts_with(other)) => Self::Plain,
            _ if is_among(EXAMPLES) => Self::Example,
            _ if is_among(ANSWERS) => Self::Answer,
            _ if is_among(THEOREMS) => Self::Theorem,
            _ => Self::Plain,
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::Boundary;
    use crate::document::{Content, Files, read};
    use crate::lang::Source;

    /// The boundaries as nested brackets, with `$` for a formula.
    fn outline(name: &str, text: &str) -> String {
        let contents = read(&Source::typed(name, text, Default::default()), Files::None).unwrap();
        let brief = |(_, content): &(_, Content)| match content {
            Content::Boundary(Boundary::Title(Boundary::RUN_IN, part)) => format!("{part:?}."),
            Content::Boundary(Boundary::Title(level, part)) => format!("{level}:{part:?}"),
            Content::Boundary(Boundary::Open(part)) => format!("{part:?}("),
            Content::Boundary(Boundary::Close) => ")".to_owned(),
            _ => "$".to_owned(),
        };
        contents.iter().map(brief).join(" ")
    }

    #[test]
    fn titles_have_their_levels() {
        for (name, text, expected) in [
            (
                "a.tex",
                r"\chapter{A} \subsection*{Worked examples}",
                "0:Plain 2:Example",
            ),
            (
                "a.md",
                "A\n===\n### 2.1 Exercises\n$$\na\n=\nb$$",
                "1:Plain 3:Example $",
            ),
            (
                "a.rst",
                "Abc\n===\n\nLemma\n-----\n\nDef\n===",
                "1:Plain 2:Theorem 1:Plain",
            ),
            ("a.html", "<h2><a>Solution</a></h2>", "2:Answer"),
            (
                "a.md",
                "**Example 2.** See the\nexample. Or\n\n(a) this",
                "Example. Item.",
            ),
            ("a.tex", r"\def\s{\emph{Solution.}} a \s", "Answer."),
        ] {
            assert_eq!(outline(name, text), expected, "{text}");
        }
    }

    #[test]
    fn blocks_are_balanced() {
        for (name, text, expected) in [
            (
                "a.tex",
                r"\newtheorem{z}{Example} \begin{z}\begin{itemize}\item $a$ \item\end{itemize}\end{z}",
                "Example( Item( $ ) Item( ) )",
            ),
            (
                "a.tex",
                r"\end{a} \begin{center}\begin{proof}[Solution] \begin{b}",
                "Answer( Plain( ) )",
            ),
            (
                "a.md",
                "- a\n  - $b$\n- $$c\n- d$$",
                "Item( Item( $ ) ) Item( $ )",
            ),
            (
                "a.md",
                "```{admonition} Hint\n- a\n```\n::: {#thm-a}\n:::",
                "Answer( Item( ) ) Theorem( )",
            ),
            (
                "a.rst",
                ".. exercise::\n\n   1. a\n\n:math:`b`",
                "Example( Item( ) ) $",
            ),
            (
                "a.html",
                "<details><summary>Answer</summary><ul><li>a<li>b</ul>",
                "Answer( Item( ) Item( ) )",
            ),
        ] {
            assert_eq!(outline(name, text), expected, "{text}");
        }
    }
}
