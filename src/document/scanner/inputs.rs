//! Following `\input` and its like, and loading the packages that lie beside the document.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Dialect, Folder, Reader, Result, Scanner};
use crate::document::Page;
use crate::lang::Error;
use crate::limits;
use crate::syntax::Span;
use crate::syntax::import::latex::{Stream, Token, spelled};

impl Reader {
    /// Takes the definitions of each package in the document's folder that can be read.
    pub fn load_all_packages(&mut self, page: &Rc<Page>) {
        let names = self
            .folder
            .iter()
            .flat_map(Folder::packages)
            .collect::<Vec<_>>();
        let mut scanner = Scanner::new(self, page, Span::default(), Dialect::Package);
        for name in names {
            scanner.scan_file(&[name], Dialect::Package).ok();
        }
    }
}

impl Scanner<'_> {
    /// Takes a command that reads a file or ends one, and tells whether the token is one.
    pub(super) fn file_command(&mut self, command: &Token) -> Result<bool> {
        match command.text.as_str() {
            "\\input" | "\\include" | "\\subfile" | "\\InputIfFileExists" => {
                self.input_file(command, None)?
            }
            "\\import" | "\\inputfrom" | "\\includefrom" | "\\subimport" | "\\subinputfrom"
            | "\\subincludefrom" => {
                self.input.take_if("*");
                let (folder, _) = self.file_name(command)?;
                let is_relative = command.text.starts_with("\\sub");
                let current = self.reader.folder.as_ref().filter(|_| is_relative);
                let base = current.map_or(Path::new(""), |own| &own.current);
                self.input_file(command, Some(base.join(folder)))?;
            }
            "\\usepackage" | "\\RequirePackage" => self.load(command, "sty")?,
            "\\documentclass" | "\\LoadClass" => self.load(command, "cls")?,
            // It ends the file only if it is not in a test, such as that of a guard against a second input.
            "\\endinput" if !self.conditionals.is_in_doubt() => self.input.seek(self.text.len()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A name in braces or up to a blank, with the macros in it expanded.
    fn file_name(&mut self, command: &Token) -> Result<(String, Span)> {
        let (mut written, mut span) = self.input.argument(command)?;
        if written.first().is_some_and(|only| only.span == span) {
            while let Some(token) = self.input.take() {
                if token.is_any(&[" ", "}"]) || token.text.starts_with('\\') {
                    self.input.put_back(vec![token]);
                    break;
                }
                span = span.to(token.span);
                written.push(token);
            }
        }
        let mut name = String::new();
        let mut written = Stream::of(written);
        while let Some(token) = written.take() {
            name += &spelled(&self.reader.macros.expand(&token, &mut written)?);
            if !limits::MACRO_EXPANSION.allows(name.len()) {
                return Err(Error::new(limits::MACRO_EXPANSION.to_string()));
            }
        }
        Ok((name.trim_matches([' ', '"']).to_owned(), span))
    }

    /// In the file, names start from the `folder` if there is one.
    fn input_file(&mut self, command: &Token, folder: Option<PathBuf>) -> Result<()> {
        let (name, span) = self.file_name(command)?;
        let outer = folder.zip(self.reader.folder.as_mut());
        let outer = outer.map(|(inner, folder)| std::mem::replace(&mut folder.current, inner));
        match self.scan_file(&[format!("{name}.tex"), name], self.dialect) {
            Ok(true) => {}
            Ok(false) => self.report(
                command.span.to(span),
                Error::new("this file has been read already"),
            ),
            Err(error) => self.report(command.span.to(span), error),
        }
        if let Some((outer, folder)) = outer.zip(self.reader.folder.as_mut()) {
            folder.current = outer;
        }
        Ok(())
    }

    fn load(&mut self, command: &Token, extension: &str) -> Result<()> {
        self.input.option()?;
        let (names, span) = self.file_name(command)?;
        for name in names.split(',').map(str::trim) {
            let outcome = self.scan_file(&[format!("{name}.{extension}")], Dialect::Package);
            // A name without a folder is that of an installed package, if it is not here.
            if let Some(error) = outcome.err().filter(|_| name.contains('/')) {
                self.report(command.span.to(span), error);
            }
        }
        Ok(())
    }

    /// Reads the first of these files that there is, and tells whether it is new.
    fn scan_file(&mut self, names: &[String], dialect: Dialect) -> Result<bool> {
        let folder = self.reader.folder.as_mut();
        let folder = folder.ok_or_else(|| Error::new("no file is read for a text"))?;
        if !limits::NESTING.allows(self.reader.depth) {
            return Err(Error::new(limits::NESTING.to_string()));
        }
        let Some(source) = folder.open(names)? else {
            return Ok(false);
        };
        let page = Page::new(source);
        self.reader.depth += 1;
        Scanner::new(self.reader, &page, Span::new(0, page.text().len()), dialect).run();
        self.reader.depth -= 1;
        Ok(true)
    }
}
