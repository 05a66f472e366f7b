//! The structure of Markdown: CommonMark, with what GitHub, MyST, Quarto and MkDocs add.
//!
//! Formulas between TeX's delimiters are left to the scanner. Authors write them for MathJax, which
//! takes them out before a line like `- b` or `=` can be read as a list or a title.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::directives::{Directive, not_included, without_options};
use super::{Kind, Mark, rst, span_in};
use crate::document::outline::Part;
use crate::syntax::Span;

/// Each directive's body is parsed anew, so this bounds the time.
const DEEPEST_DIRECTIVE: usize = 16;

pub fn marks(text: &str) -> Vec<Mark> {
    let settings = front_matter(text);
    let mut marks = Vec::from_iter(settings.map(|span| Mark::over(Kind::Settings, span)));
    let start = settings.map_or(0, |span| span.end);
    marks.extend(nested(text, &[Span::new(start, text.len())], |body| {
        blocks(body, 0)
    }));
    marks.sort_by_key(|mark| mark.span.start);
    marks.extend(colon_fences(text, &marks));
    marks
}

fn front_matter(text: &str) -> Option<Span> {
    let mut lines = text.strip_prefix("---\n")?.lines();
    lines.next().filter(|first| first.contains(':'))?;
    let last = lines.find(|line| matches!(line.trim_end(), "---" | "..."))?;
    Some(Span::new(0, span_in(text, last).end))
}

/// The marks of the text that these pieces make up, at their places in the whole.
fn nested(text: &str, pieces: &[Span], marks: impl FnOnce(&str) -> Vec<Mark>) -> Vec<Mark> {
    let mut body = String::new();
    let mut starts = Vec::new();
    for piece in pieces {
        starts.push((body.len(), piece.start));
        body += piece.of(text);
    }
    let outer = |place: usize| {
        let begun = &starts[..starts.partition_point(|start| start.0 <= place)];
        begun.last().map_or(0, |start| start.1 + place - start.0)
    };
    let moved = |span: Span| Span::new(outer(span.start), outer(span.end));
    let placed = |mark: Mark| {
        let kind = match mark.kind {
            Kind::Open(start, part) => Kind::Open(outer(start), part),
            Kind::Close(start) => Kind::Close(outer(start)),
            kind => kind,
        };
        Mark::new(kind, moved(mark.span), moved(mark.inside))
    };
    marks(&body).into_iter().map(placed).collect()
}

fn blocks(text: &str, depth: usize) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut events = Parser::new_ext(text, Options::ENABLE_FOOTNOTES).into_offset_iter();
    while let Some((event, range)) = events.next() {
        let span = Span::new(range.start, range.end);
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                // An underline may be a row of a display, and the title then goes with it.
                let title = span.of(text).trim_end();
                let last_line = title.rfind('\n').map_or(0, |end| end + 1);
                let kind = Kind::Title(level as u8, Part::of_title(title));
                marks.push(Mark::at(kind, span.start + last_line));
            }
            Event::Start(Tag::Item) => {
                marks.push(Mark::at(Kind::Open(span.start, Part::Item), span.start))
            }
            Event::End(TagEnd::Item) => marks.push(Mark::at(Kind::Close(span.start), span.end)),
            Event::Code(_) => marks.push(code_span(text, span)),
            Event::Start(Tag::CodeBlock(kind)) => {
                let lines = events
                    .by_ref()
                    .take_while(|(event, _)| matches!(event, Event::Text(_)));
                let lines: Vec<_> = lines
                    .map(|(_, line)| Span::new(line.start, line.end))
                    .collect();
                marks.extend(match kind {
                    _ if depth > DEEPEST_DIRECTIVE => {
                        vec![Mark::unreadable(
                            "this block is nested too deeply",
                            first_line(text, span),
                        )]
                    }
                    CodeBlockKind::Fenced(info) => fence(text, span, &info, &lines, depth),
                    CodeBlockKind::Indented => indented(text, span, &lines, depth),
                });
            }
            _ => {}
        }
    }
    marks
}

fn first_line(text: &str, block: Span) -> Span {
    let length = block.of(text).find('\n');
    length.map_or(block, |length| Span::new(block.start, block.start + length))
}

/// GitHub puts a formula's code span between dollar signs, and MyST puts `{math}` before it.
fn code_span(text: &str, span: Span) -> Mark {
    let inside = span_in(text, span.of(text).trim_matches('`'));
    let (before, after) = (&text[..span.start], &text[span.end..]);
    if before.ends_with('$') && after.starts_with('$') {
        return Mark::new(
            Kind::Inline,
            Span::new(span.start - 1, span.end + 1),
            inside,
        );
    }
    let kind = if before.ends_with("{math}") {
        Kind::Inline
    } else {
        Kind::Code
    };
    Mark::new(kind, span, inside)
}

fn indented(text: &str, span: Span, lines: &[Span], depth: usize) -> Vec<Mark> {
    let starts =
        |text: &str, marks: [&str; 3]| marks.iter().any(|mark| text.trim_start().starts_with(mark));
    let before = text[..span.start].trim_end();
    let heading = before.rsplit('\n').next().unwrap_or_default();
    if starts(heading, ["!!! ", "???", "=== "]) {
        // MkDocs indents the body of an admonition.
        let body = nested(text, lines, |body| blocks(body, depth + 1));
        enclosed(Some(Part::of_title(heading)), span, body)
    } else if starts(span.of(text), ["$$", "\\[", "\\begin{"]) {
        Vec::new()
    } else {
        vec![Mark::over(Kind::Code, span)]
    }
}

fn enclosed(part: Option<Part>, span: Span, body: Vec<Mark>) -> Vec<Mark> {
    // An item may start where the block does, but not at its second byte.
    let number = span.start + 1;
    let open = part.map(|part| Mark::at(Kind::Open(number, part), span.start));
    let close = part.map(|_| Mark::at(Kind::Close(number), span.end));
    open.into_iter().chain(body).chain(close).collect()
}

/// The name and the argument in `{note} Title`.
fn braced(info: &str) -> Option<(&str, &str)> {
    info.strip_prefix('{')?.split_once('}')
}

fn fence(text: &str, span: Span, info: &str, lines: &[Span], depth: usize) -> Vec<Mark> {
    let opener = first_line(text, span);
    let body = lines
        .iter()
        .copied()
        .reduce(Span::to)
        .unwrap_or(Span::new(opener.end, opener.end));
    let is_closed = Span::new(body.end, span.end).of(text).contains(['`', '~']);
    let mut marks = Vec::from_iter(
        (!is_closed).then(|| Mark::unreadable("this fence is never closed", opener)),
    );
    let directive = match braced(info) {
        // Attributes, as in `{r, echo=FALSE}` and `{.python}`, belong to code.
        Some((name, argument)) if !name.contains([' ', ',', '.']) => Directive::new(name, argument),
        _ if info.trim() == "math" => Directive::Leaf(Kind::Display),
        _ => Directive::Leaf(Kind::Ignored),
    };
    match directive {
        _ if info.trim() == "{eval-rst}" => marks.extend(nested(text, lines, rst::marks)),
        Directive::Leaf(kind) => marks.push(leaf(kind, text, span, body)),
        Directive::Container(part) => {
            let body = nested(text, lines, |body| blocks(body, depth + 1));
            marks.extend(enclosed(part, span, body));
        }
        Directive::Include => marks.push(not_included(opener)),
    }
    marks
}

fn leaf(kind: Kind, text: &str, span: Span, body: Span) -> Mark {
    // A formula may start on the fence's own line.
    let argument = first_line(text, span).of(text).split_once("{math}");
    let inside = match argument.filter(|parts| !parts.1.trim().is_empty()) {
        Some((_, argument)) => span_in(text, argument).to(body),
        None => without_options(text, body),
    };
    Mark::new(kind, span, inside)
}

/// MyST's `:::{note} Title`, Quarto's `::: {#exm-a .callout}` and Docusaurus's `:::tip`. The `others`
/// are the rest of the text's marks, in order.
fn colon_fences(text: &str, others: &[Mark]) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut others = others.iter().peekable();
    let mut covered = 0;
    let mut open = Vec::new();
    for line in text.lines().map(|line| line.trim_matches([' ', '\t', '>'])) {
        let span = span_in(text, line);
        while let Some(other) = others.next_if(|other| other.span.start <= span.start) {
            // Indented lines inside a div are no code.
            if !matches!(other.kind, Kind::Code) {
                covered = covered.max(other.span.end);
            }
        }
        if !line.starts_with(":::") || span.start < covered {
            continue;
        }
        let info = line.trim_matches([':', ' ']);
        if !info.is_empty() {
            let (name, title) = braced(info).or(info.split_once(' ')).unwrap_or((info, ""));
            open.push((span, Directive::new(name, title)));
            continue;
        }
        let Some((opener, directive)) = open.pop() else {
            continue;
        };
        let whole = opener.to(span);
        match directive {
            Directive::Leaf(kind) => {
                marks.push(leaf(kind, text, whole, Span::new(opener.end, span.start)))
            }
            Directive::Container(part) => marks.extend(enclosed(part, whole, Vec::new())),
            Directive::Include => marks.push(not_included(opener)),
        }
    }
    let leaves = open
        .iter()
        .filter(|own| matches!(own.1, Directive::Leaf(_)));
    marks.extend(leaves.map(|own| Mark::unreadable("this fence is never closed", own.0)));
    marks
}
