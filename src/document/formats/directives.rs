//! The directives that reStructuredText and MyST share, and the fences and divs of Quarto.

use super::{Kind, Mark, span_in};
use crate::document::outline::Part;
use crate::syntax::Span;

/// The directives that hold no prose, and the languages that Quarto and R Markdown run.
const CODE: &str = "code code-block code-cell sourcecode literalinclude parsed-literal highlight raw raw-cell \
    doctest testcode testoutput testsetup ipython jupyter-execute plot tikz graphviz digraph mermaid image index \
    toctree meta bibliography r python python3 julia octave matlab ojs js bash sh sql dot css cpp rcpp stan";
const LAYOUT: &str =
    "figure table list-table csv-table container only margin div grid column columns";

pub enum Directive {
    /// Its body is of this kind.
    Leaf(Kind),
    /// Its body is read like the text around it, and is a part unless it only has another layout.
    Container(Option<Part>),
    Include,
}

impl Directive {
    pub fn new(name: &str, argument: &str) -> Self {
        let is_among = |names: &str| {
            names
                .split_ascii_whitespace()
                .any(|own| own.eq_ignore_ascii_case(name))
        };
        match (name, argument.trim()) {
            ("math", _) => Self::Leaf(Kind::Display),
            ("raw", "latex" | "tex") | ("=latex" | "=tex", _) => Self::Leaf(Kind::Latex),
            ("raw", "html") | ("=html", _) => Self::Container(None),
            ("include", _) => Self::Include,
            _ if is_among(CODE) || name.starts_with('=') => Self::Leaf(Kind::Ignored),
            _ if is_among(LAYOUT) => Self::Container(None),
            (_, title) => Self::Container(Some(Part::of_block(name).or(Part::of_title(title)))),
        }
    }
}

pub fn not_included(line: Span) -> Mark {
    Mark::unreadable("this file is not read; name it on the command line", line)
}

pub fn is_option(line: &str) -> bool {
    line.strip_prefix(':')
        .is_some_and(|rest| rest.contains(':'))
}

/// The body without the options that it starts with: lines like `:label: a`, or a block of YAML.
pub fn without_options(text: &str, body: Span) -> Span {
    let mut is_in_yaml = false;
    let mut is_before = |line: &str| {
        let line = line.trim_matches([' ', '\t', '>', '\n']);
        is_in_yaml ^= line == "---";
        is_in_yaml || line == "---" || line.is_empty() || is_option(line)
    };
    let first = body
        .of(text)
        .split_inclusive('\n')
        .find(|line| !is_before(line));
    Span::new(
        first.map_or(body.end, |line| span_in(text, line).start),
        body.end,
    )
}
