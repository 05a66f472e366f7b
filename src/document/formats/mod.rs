//! Telling a document's format, and marking what its markup makes of each stretch of text.

mod directives;
pub mod html;
pub mod markdown;
pub mod notebook;
mod refusals;
pub mod rst;

pub use refusals::open;

use super::outline::Part;
use crate::lang::Error;
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub enum Format {
    Latex,
    Markdown,
    Notebook,
    Rst,
    Html,
    Plain,
}

fn extension(name: &str) -> String {
    let (_, extension) = name.rsplit_once('.').unwrap_or_default();
    extension.to_ascii_lowercase()
}

impl Format {
    /// The extension tells it, or else the text.
    pub fn of(name: &str, text: &str) -> Result<Self, Error> {
        let start = text.trim_start();
        let head = start[..start.floor_char_boundary(1000)].to_ascii_lowercase();
        let starts_line = |word: &str| text.lines().any(|line| line.starts_with(word));
        let named = match extension(name).as_str() {
            "tex" | "ltx" | "latex" | "sty" | "cls" | "rnw" => Some(Self::Latex),
            "md" | "markdown" | "mdx" | "qmd" | "rmd" | "myst" => Some(Self::Markdown),
            "ipynb" => Some(Self::Notebook),
            "rst" | "rest" => Some(Self::Rst),
            "html" | "htm" | "xhtml" => Some(Self::Html),
            _ => None,
        };
        let format = named.unwrap_or_else(|| match () {
            _ if head.starts_with('{') && text.contains("\"cell_type\"") => Self::Notebook,
            _ if head.starts_with('<')
                && (head.contains("<html") || head.contains("doctype html")) =>
            {
                Self::Html
            }
            _ if text.contains("\\begin{document}") || starts_line("\\section") => Self::Latex,
            _ if text.contains(":math:`") || starts_line(".. math::") => Self::Rst,
            _ if starts_line("```") || starts_line("# ") || starts_line("## ") => Self::Markdown,
            _ => Self::Plain,
        });
        refusals::check(name, text, format, named.is_some())?;
        Ok(format)
    }
}

/// What the markup says of a stretch of text. Whatever has no mark is prose, with TeX's delimiters
/// around its formulas.
pub struct Mark {
    pub kind: Kind,
    /// The text that the mark stands for, with its delimiters. It is empty for a boundary.
    pub span: Span,
    pub inside: Span,
}

pub enum Kind {
    /// Code that a display may run through, since its lines only look like code.
    Code,
    /// A block that is passed over, and that no formula runs into.
    Ignored,
    Inline,
    /// Blank lines part its equations.
    Display,
    Latex,
    /// Front matter, which may define macros.
    Settings,
    /// A comment, which may be addressed to Batten.
    Comment,
    Unreadable(&'static str),
    Title(u8, Part),
    /// The start of a block, with a number that no other block of the page has.
    Open(usize, Part),
    Close(usize),
}

impl Mark {
    pub fn new(kind: Kind, span: Span, inside: Span) -> Self {
        Self { kind, span, inside }
    }

    fn over(kind: Kind, span: Span) -> Self {
        Self::new(kind, span, span)
    }

    fn at(kind: Kind, place: usize) -> Self {
        Self::over(kind, Span::new(place, place))
    }

    /// The text that it is about is still read, or has marks of its own.
    fn unreadable(reason: &'static str, about: Span) -> Self {
        Self::new(Kind::Unreadable(reason), about.opening(), about)
    }
}

/// Where a part that was cut from the text stands in it.
fn span_in(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start, start + part.len())
}
