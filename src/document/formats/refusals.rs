//! Naming the formats that are not read. Their formulas would be missed, or taken for TeX.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::{Format, extension};
use crate::lang::{Error, ErrorKind, Source};

/// Each format, with its extensions.
const EXTENSIONS: [(&str, &str); 19] = [
    ("Typst", "typ"),
    ("PreTeXt", "ptx"),
    ("MathML", "mml mathml"),
    ("Word", "doc docx docm"),
    ("PowerPoint", "ppt pptx"),
    ("Excel", "xls xlsx"),
    ("OpenDocument", "odt odp ods odf fodt"),
    ("PDF", "pdf"),
    ("PostScript", "ps eps"),
    ("DVI", "dvi"),
    ("DjVu", "djvu"),
    ("RTF", "rtf"),
    ("EPUB", "epub"),
    ("AsciiDoc", "adoc asciidoc"),
    ("Org", "org"),
    ("LyX", "lyx"),
    ("TeXmacs", "tm"),
    ("Texinfo", "texi texinfo"),
    ("Mathematica", "nb"),
];

/// Each format, with the bytes that its files start with.
const SIGNATURES: [(&str, &[u8]); 8] = [
    ("PDF", b"%PDF-"),
    ("PostScript", b"%!PS"),
    ("RTF", b"{\\rtf"),
    ("LyX", b"#LyX"),
    ("Word, OpenDocument or another ZIP archive", b"PK\x03\x04"),
    ("Word or another Office format", b"\xD0\xCF\x11\xE0"),
    ("PNG", b"\x89PNG"),
    ("JPEG", b"\xFF\xD8\xFF"),
];

fn refusal(format: &str) -> Error {
    Error::new(format!("this is {format}, which is not proofread"))
        .help(
            "LaTeX, Markdown, notebooks, reStructuredText, HTML with TeX in it and plain text are",
        )
        .of_kind(ErrorKind::File)
}

fn by_name_or_start(name: &str, start: &[u8]) -> Option<&'static str> {
    let extension = extension(name);
    let by_name = EXTENSIONS
        .iter()
        .find(|own| own.1.split(' ').any(|own| own == extension));
    let by_start = || SIGNATURES.iter().find(|own| start.starts_with(own.1));
    by_name
        .map(|own| own.0)
        .or_else(|| by_start().map(|own| own.0))
}

/// The `format` is the one that the text would be read in, and `is_named` if its extension says so.
pub fn check(name: &str, text: &str, format: Format, is_named: bool) -> Result<(), Error> {
    let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
    let is_tagged = text.trim_start().starts_with('<') && matches!(format, Format::Plain);
    let is_html = matches!(format, Format::Html);
    let is_typst = |line: &str| {
        let starts = ["#set ", "#let ", "#show ", "#show:", "#import \""];
        starts.iter().any(|start| line.starts_with(start))
    };
    let other = match by_name_or_start(name, text.as_bytes()) {
        Some(other) => other,
        None if is_tagged && has(&["<pretext", "</m>", "</me>"]) => "PreTeXt",
        None if (is_tagged || is_html)
            && has(&["</mi>", "</mn>"])
            && !has(&["x-tex", "math/tex", "\\(", "\\[", "$$"]) =>
        {
            "MathML"
        }
        None if !is_html && (extension(name) == "xml" || text.starts_with("<?xml")) => "XML",
        None if !is_named && text.lines().any(is_typst) => "Typst",
        None if !is_named && has(&["stem:[", "latexmath:["]) => "AsciiDoc",
        None => return Ok(()),
    };
    Err(refusal(other))
}

/// Opens a document. If it is no text, the error names its format.
pub fn open(path: &Path) -> Result<Arc<Source>, Error> {
    let name = path.display().to_string();
    Source::open(path).map_err(|error| {
        let mut start = Vec::new();
        // A pipe has been read already, and might never answer again.
        let is_read = path.is_file()
            && File::open(path).is_ok_and(|file| file.take(8).read_to_end(&mut start).is_ok());
        match by_name_or_start(&name, &start).filter(|_| is_read) {
            Some(format) => {
                let refusal = refusal(format);
                let message = format!("{name}: {}", refusal.message);
                refusal.saying(message)
            }
            None => Error::in_file(&name, error),
        }
    })
}
