//! A stream of results in one format: bare values, or a file that the target can load.

mod definition;
mod preamble;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, Write};

use pretty::{Arena, DocAllocator};

pub use definition::{Defined, Definition};

use super::adapt::adapted;
use super::code::{self, Code};
use super::dialect::Dialect;
use super::dialects::{self, latex, maxima};
use super::names::Names;
use super::printer::{Doc, Printer};
use super::{Format, Report, json};
use crate::expr::Printable;
use crate::prove::Assumptions;

#[derive(Clone, Default)]
pub struct Output {
    pub format: Format,
    pub width: Option<usize>,
    /// Of the terminal, if the results go to one. `pretty` fits it and cuts huge results short.
    pub screen_width: Option<usize>,
    is_exporting: bool,
    /// Whether the results are to load as one file, with terminators and a preamble.
    pub is_file: bool,
    names: HashMap<Format, Names>,
    pub assumptions: Assumptions,
    /// The lines of preamble in force, by what each one sets.
    declared: BTreeMap<String, String>,
    /// The names of the routines in a file of code.
    routines: BTreeSet<String>,
    /// Setup and advice that a note has given.
    told: BTreeSet<String>,
    /// For standard error.
    notes: Vec<String>,
}

impl Output {
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// A new file in another format.
    pub fn for_file(&self, format: Format) -> Self {
        Self {
            format,
            width: self.width,
            is_file: true,
            assumptions: self.assumptions.clone(),
            ..Self::default()
        }
    }

    /// Runs `work` in another format, with nothing cut short.
    pub fn exporting<T>(&mut self, format: Format, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.format, self.is_exporting, self.is_file);
        (self.format, self.is_exporting, self.is_file) =
            (format, true, self.is_file && format == self.format);
        let outcome = crate::effort::catch(|| work(self));
        (self.format, self.is_exporting, self.is_file) = before;
        outcome.unwrap_or_else(|reason| crate::effort::stop(reason))
    }

    fn dialect(&self) -> &'static Dialect {
        dialects::of(self.format)
    }

    fn is_document(&self) -> bool {
        self.format == Format::Latex && self.is_file
    }

    fn with_printer<T>(&self, work: impl for<'a> FnOnce(&Printer<'a>) -> T) -> T {
        let arena = Arena::new();
        let none = Names::default();
        let names = self.names.get(&self.format).unwrap_or(&none);
        let screen_width = self.screen_width.filter(|_| self.format == Format::Pretty);
        let elides = screen_width.is_some() && !self.is_exporting;
        let width = self
            .width
            .or(screen_width)
            .or(self.is_document().then_some(latex::SOURCE_WIDTH));
        work(&Printer {
            width,
            elides,
            ..Printer::new(&arena, self.dialect(), names)
        })
    }

    fn statement<'a>(
        &self,
        printer: &Printer<'a>,
        doc: Doc<'a>,
        is_loaded: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let bracket = |text| printer.text(text).flat_alt(printer.arena.nil());
        let doc = match self.format {
            _ if printer.dialect.breaks_only_in_brackets && self.width.is_some() => {
                bracket("(").append(doc).append(bracket(")")).group()
            }
            Format::Latex if self.is_file => printer
                .text("\\hangindent=2em $\\displaystyle ")
                .append(doc)
                .append("$\n"),
            _ => doc,
        };
        printer.write(doc.nest(2), out)?;
        let terminator = if is_loaded {
            printer.dialect.terminator
        } else {
            ""
        };
        writeln!(out, "{terminator}")
    }

    fn json(&self, body: serde_json::Value, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", json::versioned(body))
    }

    /// Most formats are written as they are made; the others hold copies of their text.
    fn require_room(&self, object: &Printable) {
        let copies = match self.format {
            Format::Pretty if self.screen_width.is_some() && !self.is_exporting => return,
            Format::Json | Format::Pretty => 4,
            _ if self.is_document() => 3,
            _ if self.width.is_some() => 1,
            _ => return,
        };
        super::long::require_room(object, copies);
    }

    pub fn value(&mut self, object: &Printable, out: &mut dyn Write) -> io::Result<()> {
        self.require_room(object);
        if self.format == Format::Json {
            return self.json(json::object(object), out);
        }
        let is_worked = matches!(object, Printable::Worked(_));
        let object = adapted(object, self.dialect());
        if is_worked && self.format == Format::Latex && !self.is_file {
            let mut document = self.for_file(Format::Latex);
            return document
                .value(&object, out)
                .and_then(|()| document.finish(out));
        }
        let is_loaded = self.is_file || is_worked;
        self.prepare(&object, &[], is_loaded, out)?;
        let has_elided = self.with_printer(|printer| {
            match (&object, self.format) {
                (Printable::Worked(worked), _) => printer.worked(worked, out, &|line, out| {
                    self.statement(printer, printer.expr(line).0, true, out)
                }),
                (_, Format::Pretty) => writeln!(out, "{}", printer.for_terminal("", &object)),
                _ if self.is_document() => printer
                    .paragraphs(None, &object)
                    .into_iter()
                    .try_for_each(|doc| self.statement(printer, doc, true, out)),
                (_, Format::Maxima) if !is_loaded => {
                    self.statement(printer, maxima::with_rules(printer, &object), false, out)
                }
                _ => self.statement(printer, printer.object(&object), is_loaded, out),
            }
            .map(|()| printer.has_elided.get())
        })?;
        if has_elided {
            writeln!(
                out,
                "(cut short: `export(ans, text)` prints it whole, and `decimal(ans)` rounds it)"
            )?;
        }
        Ok(())
    }

    pub fn code(&mut self, code: &Code, out: &mut dyn Write) -> io::Result<()> {
        let name = code.spelling(|name| self.is_file && self.routines.contains(name));
        let source = code.source(&name);
        let Some(own) = code.name() else {
            // Bare numbers are no part of a C file.
            return match self.is_file && self.format == Format::C {
                true => self.remark(&source, out),
                false => writeln!(out, "{source}"),
            };
        };
        if name != own {
            self.note_spelling(&format!("{own} as {name}"));
        }
        self.routines.extend(self.is_file.then_some(name));
        writeln!(out, "{source}")
    }

    pub fn report(&mut self, report: &Report, out: &mut dyn Write) -> io::Result<()> {
        if self.format == Format::Json {
            return self.json(json::report(report), out);
        }
        let remark = report
            .remark
            .as_ref()
            .map_or(String::new(), |remark| format!("  ({remark})"));
        self.remark(
            &format!("{}: {}{remark}", report.verdict.word(), report.claim),
            out,
        )
    }

    /// Lines that are no value. They are comments in every format that a program reads.
    pub fn remark(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        if self.is_document() {
            self.declare(latex::PREAMBLE, out)?;
        }
        match self.format {
            Format::Json => self.json(json::remark(text), out),
            Format::Pretty if let Some(width) = self.screen_width => {
                let options = textwrap::Options::new(width).subsequent_indent("  ");
                let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
                writeln!(out, "{}", textwrap::fill(text, options.break_words(false)))
            }
            Format::Text | Format::Pretty => writeln!(out, "{text}"),
            format => text.lines().try_for_each(|line| {
                let line = line.replace(char::is_control, " ");
                match format.is_code() {
                    true => writeln!(out, "{}", code::comment(format, &line)),
                    false => writeln!(out, "{}", (self.dialect().comment)(&line)),
                }
            }),
        }
    }

    /// Closes a file.
    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.declared.remove(latex::PREAMBLE).is_some() {
            writeln!(out, "{}", latex::ENDING)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests;
