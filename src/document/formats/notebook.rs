//! The cells of a Jupyter notebook that hold prose.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::span_in;
use crate::lang::{Error, ErrorKind};

pub struct Cell {
    /// Among all cells, from 1.
    pub number: usize,
    /// Any other is a raw or a `%%latex` cell, which has no markup but TeX's.
    pub is_markdown: bool,
    pub text: String,
    /// Where each of the JSON strings that make up the text starts, in the text and in the file.
    pub strings: Vec<(usize, usize)>,
}

/// The values stay text, so that their places are known and outputs are not decoded.
type Object<'a> = HashMap<String, &'a RawValue>;

fn field<'a>(object: &Object<'a>, name: &'static str) -> serde_json::Result<&'a str> {
    let value = object.get(name).map(|value| value.get());
    value.ok_or_else(|| serde::de::Error::missing_field(name))
}

pub fn cells(json: &str) -> Result<Vec<Cell>, Error> {
    parsed(json).map_err(|error| {
        Error::new(format!("this is no notebook of format 4: {error}")).of_kind(ErrorKind::File)
    })
}

fn parsed(json: &str) -> serde_json::Result<Vec<Cell>> {
    let notebook: Object<'_> = serde_json::from_str(json)?;
    let objects: Vec<Object<'_>> = serde_json::from_str(field(&notebook, "cells")?)?;
    let mut cells = Vec::new();
    for (object, number) in objects.iter().zip(1..) {
        let kind = field(object, "cell_type")?;
        // The source is one string, or a list of them.
        let source = match field(object, "source") {
            Err(_) if kind != "\"markdown\"" => continue,
            source => source?,
        };
        let list: Vec<&RawValue> = match source.starts_with('[') {
            true => serde_json::from_str(source)?,
            false => vec![serde_json::from_str(source)?],
        };
        let mut text = String::new();
        let mut strings = Vec::new();
        for string in list {
            strings.push((text.len(), span_in(json, string.get()).start));
            text += &serde_json::from_str::<String>(string.get())?.replace('\r', "");
        }
        let is_markdown = match (kind.trim_matches('"'), text.split_whitespace().next()) {
            ("markdown", _) | ("code", Some("%%markdown")) => true,
            ("raw", _) | ("code", Some("%%latex")) => false,
            _ => continue,
        };
        cells.push(Cell {
            number,
            is_markdown,
            text,
            strings,
        });
    }
    Ok(cells)
}
