//! The parts of a document, which bound the life of its premises.

/// How the titles and environments of each part begin, in several languages.
const EXAMPLES: &str =
    "exam exem exer ejem ejer esem eser beisp aufg übung prob quest task приме задач упраж 例";
const ANSWERS: &str = "solu soln hint answ lösung respu répon решен ответ указан 解";
const THEOREMS: &str = "theor théor teor теор lemm propo propr satz";
/// Words that only look so.
const NO_PARTS: [&str; 4] = ["theory", "théorie", "probabil", "examin"];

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
}

impl Part {
    /// The part that a title or an environment of this name starts.
    pub fn named(name: &str) -> Self {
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
