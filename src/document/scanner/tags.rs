//! The tags of HTML, which Markdown and MediaWiki have too.

use super::{Scanner, never_closed};
use crate::document::Content;
use crate::document::outline::{Boundary, Part};
use crate::lang::Error;
use crate::syntax::Span;

const CODE: [&str; 9] = [
    "pre",
    "code",
    "script",
    "style",
    "textarea",
    "kbd",
    "samp",
    "nowiki",
    "syntaxhighlight",
];
const CONTAINERS: [&str; 6] = ["div", "section", "article", "aside", "ul", "ol"];

pub struct Tag<'a> {
    /// As it is written, with the `/` of an end tag.
    pub name: &'a str,
    attributes: &'a str,
    pub span: Span,
}

impl<'a> Tag<'a> {
    pub fn at(text: &'a str, start: usize) -> Option<Self> {
        let rest = text[start..].strip_prefix('<')?;
        let length = rest
            .find(['<', '>'])
            .filter(|&end| rest[end..].starts_with('>'))?;
        let slash = usize::from(rest.starts_with('/'));
        let letters = rest[slash..].find(|c: char| !c.is_ascii_alphanumeric())?;
        let (name, attributes) = rest[..length].split_at(slash + letters);
        let is_tag = letters > 0
            && (attributes.is_empty() || attributes.starts_with([' ', '\n', '\t', '/']));
        let span = Span::new(start, start + length + 2);
        is_tag.then_some(Self {
            name,
            attributes,
            span,
        })
    }

    fn class(&self) -> &str {
        let (_, value) = self.attributes.split_once("class=").unwrap_or_default();
        value
            .split(['"', '\''])
            .find(|part| !part.is_empty())
            .unwrap_or_default()
    }
}

impl Scanner<'_> {
    pub(super) fn tag(&mut self, start: usize) {
        if self.text[start..].starts_with("<!--") {
            let opener = Span::new(start, start + "<!--".len());
            if let Some((inside, _)) = self.element(opener, "-->", "comment") {
                self.comment(inside);
            }
            return;
        }
        let Some(tag) = Tag::at(self.text, start) else {
            return;
        };
        let name = tag.name.to_ascii_lowercase();
        let end = format!("</{}>", tag.name);
        match name.as_str() {
            "math" => self.math_element(&tag, &end),
            "script" if tag.attributes.contains("math/tex") => {
                if let Some((inside, whole)) = self.element(tag.span, &end, "formula") {
                    self.marked_formula(inside, whole, tag.attributes.contains("display"));
                }
            }
            name if CODE.contains(&name) && !tag.attributes.ends_with('/') => {
                self.element(tag.span, &end, "element");
            }
            name if let Some(level @ 1..=6) =
                name.strip_prefix('h').and_then(|level| level.parse().ok()) =>
            {
                self.title(level, self.titled(tag.span.end));
            }
            "p" if let Some(title) = Boundary::run_in(self.title_at(tag.span.end), true) => {
                self.emit(Content::Boundary(title));
            }
            "details" => self.open("<details", Some(self.titled(tag.span.end))),
            "li" => {
                self.close_innermost("<li");
                self.open("<li", Some(Part::Item));
            }
            name if CONTAINERS.contains(&name) => {
                let part = Some(Part::of_block(tag.class())).filter(|part| *part != Part::Plain);
                self.open(&format!("<{name}"), part);
            }
            name if let Some(name) = name.strip_prefix('/') => self.close(&format!("<{name}")),
            _ => {}
        }
        // What only looks like a tag, as in `a <b and c> d`, has no value in quotes.
        if tag.attributes.contains("=\"") {
            self.skip_to(tag.span.end);
        }
    }

    /// The part that the first words from this place on name, between any tags.
    fn titled(&self, start: usize) -> Part {
        let start = self.text.len() - self.text[start..].trim_start().len();
        let pieces = self.title_at(start).split('<');
        let mut texts = pieces.map(|piece| piece.rsplit('>').next().unwrap_or_default());
        texts
            .find(|text| text.contains(char::is_alphabetic))
            .map_or(Part::Plain, Part::of_title)
    }

    /// Passes over an element, and gives its inside and the whole.
    fn element(&mut self, opener: Span, closer: &str, what: &str) -> Option<(Span, Span)> {
        let Some(closer) = self.find(closer, opener.end) else {
            self.report(opener, never_closed(what));
            return None;
        };
        self.skip_to(closer.end);
        Some((Span::new(opener.end, closer.start), opener.to(closer)))
    }

    /// MediaWiki has TeX in it. MathML may have that as an annotation.
    fn math_element(&mut self, tag: &Tag<'_>, end: &str) {
        let Some((inside, whole)) = self.element(tag.span, end, "formula") else {
            return;
        };
        let text = inside.of(self.text);
        let annotation = text.split_once("x-tex\">").and_then(|(_, rest)| {
            let start = inside.end - rest.len();
            Some(Span::new(start, start + rest.find("</")?))
        });
        match annotation {
            Some(annotation) => {
                self.marked_formula(annotation, whole, tag.attributes.contains("block"))
            }
            None if text.contains("</m") => self.report(whole, Error::new("MathML is not read")),
            None => self.marked_formula(inside, whole, !tag.attributes.contains("inline")),
        }
    }
}
