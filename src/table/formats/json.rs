//! Tables in JSON. Numbers are kept as their text, so that no digit is lost to a float.

use std::borrow::Cow;
use std::fmt;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::limits;
use crate::table::cells::cell::{is_gap, is_value, shown};
use crate::table::sheet::{Entry, Sheet};
use crate::table::{Options, Result, TableError};

/// How many objects may be wrapped around the table.
const MOST_WRAPPERS: usize = 4;

/// An object's members in their order.
struct Members<'a>(IndexMap<String, &'a RawValue>);

struct MembersVisitor;

impl<'a> Visitor<'a> for MembersVisitor {
    type Value = Members<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(
        self,
        mut access: A,
    ) -> std::result::Result<Self::Value, A::Error> {
        let mut members = IndexMap::new();
        while let Some((key, value)) = access.next_entry::<String, &RawValue>()? {
            if members.contains_key(&key) {
                return Err(de::Error::custom(format!(
                    "the key \"{}\" is used twice in an object,",
                    shown(&key)
                )));
            }
            members.insert(key, value);
            limits::LIST_LENGTH.enforce(members.len());
        }
        Ok(Members(members))
    }
}

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(MembersVisitor)
    }
}

fn invalid(error: serde_json::Error) -> TableError {
    TableError::new(format!("this is not valid JSON: {error}"))
}

fn no_table() -> TableError {
    TableError::new("this JSON holds no table")
        .help("it needs an array of pairs, an array of objects, or an object of arrays")
}

fn is_array(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

fn items(array: &RawValue) -> Result<Vec<&RawValue>> {
    let items: Vec<&RawValue> = serde_json::from_str(array.get()).map_err(invalid)?;
    limits::LIST_LENGTH.enforce(items.len());
    Ok(items)
}

fn members(object: &RawValue) -> Result<IndexMap<String, &RawValue>> {
    serde_json::from_str(object.get())
        .map(|Members(members)| members)
        .map_err(invalid)
}

fn entry(value: &RawValue) -> Entry {
    let text = value.get();
    if text.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
        return Entry::Number(text.to_owned());
    }
    Entry::Text(serde_json::from_str(text).unwrap_or_else(|_| text.to_owned()))
}

fn entries(array: &RawValue) -> Result<Vec<Entry>> {
    Ok(items(array)?.into_iter().map(entry).collect())
}

fn sheet(headings: Option<Vec<String>>, rows: impl IntoIterator<Item = Vec<Entry>>) -> Sheet {
    let mut sheet = Sheet::default();
    sheet.headings = headings;
    for (place, row) in rows.into_iter().enumerate() {
        sheet.push(place + 1, row);
    }
    sheet
}

/// Arrays that are the rows or the columns of a table have one length.
fn require_equal_lengths(arrays: &[Vec<Entry>], name: impl Fn(usize) -> String) -> Result<()> {
    let Some(odd) = arrays
        .iter()
        .position(|array| array.len() != arrays[0].len())
    else {
        return Ok(());
    };
    let lengths = format!("{} and {}", arrays[0].len(), arrays[odd].len());
    Err(TableError::new(format!(
        "{} and {} have different lengths, {lengths}",
        name(0),
        name(odd)
    ))
    .help("write `null` where a value is missing"))
}

fn from_columns(headings: Option<Vec<String>>, columns: &[Vec<Entry>]) -> Sheet {
    let row = |place: usize| columns.iter().map(|column| column[place].clone()).collect();
    sheet(headings, (0..columns.first().map_or(0, Vec::len)).map(row))
}

fn from_arrays(
    arrays: &[&RawValue],
    mut headings: Option<Vec<String>>,
    options: &Options,
) -> Result<Sheet> {
    let mut rows: Vec<_> = arrays.iter().map(|array| entries(array)).try_collect()?;
    require_equal_lengths(&rows, |place| format!("row {}", place + 1))?;
    let is_name = |entry: &Entry| !is_value(entry.text()) && !is_gap(entry.text());
    if headings.is_none() && rows.len() > 1 && rows[0].iter().all(is_name) {
        headings = Some(
            rows.remove(0)
                .iter()
                .map(|entry| entry.text().to_owned())
                .collect(),
        );
    }
    let is_series = |row: &Vec<Entry>| row.len() > 2 && !row.iter().any(is_name);
    if headings.is_some()
        || options.has_column_number()
        || rows.len() != 2
        || !rows.iter().all(is_series)
    {
        return Ok(sheet(headings, rows));
    }
    let mut sheet = from_columns(None, &rows);
    sheet
        .notes
        .push("the two arrays are read as all the x and all the y".to_owned());
    Ok(sheet)
}

/// Each object is a row; a key that it lacks is a gap.
fn rows_of_objects(objects: &[&RawValue]) -> Result<(Vec<String>, Vec<Vec<Entry>>)> {
    let mut keys = IndexSet::new();
    let mut rows = Vec::new();
    for object in objects {
        let mut row = vec![Entry::EMPTY; keys.len()];
        for (key, value) in members(object)? {
            let column = keys.insert_full(key).0;
            row.resize(keys.len(), Entry::EMPTY);
            row[column] = entry(value);
        }
        rows.push(row);
        limits::CELLS.enforce(rows.len().saturating_mul(keys.len()));
    }
    rows.iter_mut()
        .for_each(|row| row.resize(keys.len(), Entry::EMPTY));
    Ok((keys.into_iter().collect(), rows))
}

fn from_items(
    items: &[&RawValue],
    headings: Option<Vec<String>>,
    options: &Options,
) -> Result<Sheet> {
    let first = items
        .first()
        .filter(|first| is_array(first) || is_object(first))
        .ok_or_else(no_table)?;
    let is_alike = if is_array(first) { is_array } else { is_object };
    if let Some(odd) = items.iter().position(|item| !is_alike(item)) {
        return Err(TableError::new(format!(
            "row {}: `{}` is not a row like the first",
            odd + 1,
            shown(items[odd].get())
        )));
    }
    if is_array(first) {
        return from_arrays(items, headings, options);
    }
    let (keys, rows) = rows_of_objects(items)?;
    Ok(sheet(Some(keys), rows))
}

/// A data frame as pandas writes it: objects in an object, with the index as the keys of either level.
fn from_frame(outer: &IndexMap<String, &RawValue>) -> Result<Option<Sheet>> {
    let outer_keys = outer.keys().cloned().collect_vec();
    let (inner_keys, mut lines) = rows_of_objects(&outer.values().copied().collect_vec())?;
    let is_index = |keys: &[String]| !keys.is_empty() && keys.iter().all(|key| is_value(key));
    let headed = |names: Vec<String>| Some([vec!["index".to_owned()], names].concat());
    if is_index(&inner_keys) {
        lines.insert(0, inner_keys.into_iter().map(Entry::Text).collect());
        return Ok(Some(from_columns(headed(outer_keys), &lines)));
    }
    if !is_index(&outer_keys) {
        return Ok(None);
    }
    let rows = outer_keys
        .into_iter()
        .zip(lines)
        .map(|(key, row)| [vec![Entry::Text(key)], row].concat());
    Ok(Some(sheet(headed(inner_keys), rows)))
}

/// Whether the value is an array of single values.
fn is_column(value: &RawValue) -> bool {
    is_array(value) && !value.get()[1..].trim_start().starts_with(['[', '{'])
}

/// `"columns"` names the columns of the rows in `"data"`, and `"index"` labels them.
fn from_split_frame(
    object: &IndexMap<String, &RawValue>,
    options: &Options,
) -> Result<Option<Sheet>> {
    let array = |key: &str| object.get(key).copied().filter(|value| is_array(value));
    let (Some(names), Some(data)) = (array("columns"), array("data")) else {
        return Ok(None);
    };
    let mut headings = entries(names)?
        .iter()
        .map(|name| name.text().to_owned())
        .collect_vec();
    let Some(index) = array("index") else {
        return from_items(&items(data)?, Some(headings), options).map(Some);
    };
    let mut rows: Vec<_> = items(data)?.into_iter().map(entries).try_collect()?;
    let index = entries(index)?;
    if index.len() != rows.len() || rows.iter().any(|row| row.len() != headings.len()) {
        return Err(TableError::new(
            "\"data\" does not have the size that \"index\" and \"columns\" give",
        ));
    }
    headings.insert(0, "index".to_owned());
    rows.iter_mut()
        .zip(index)
        .for_each(|(row, label)| row.insert(0, label));
    Ok(Some(sheet(Some(headings), rows)))
}

fn from_object(
    object: &IndexMap<String, &RawValue>,
    options: &Options,
    wrappers: usize,
) -> Result<Option<Sheet>> {
    if let Some(sheet) = from_split_frame(object, options)? {
        return Ok(Some(sheet));
    }
    if object.values().all(|value| is_object(value))
        && let Some(sheet) = from_frame(object)?
    {
        return Ok(Some(sheet));
    }
    let is_nested = |value: &RawValue| is_object(value) || is_array(value) && !is_column(value);
    let columns = object
        .iter()
        .filter(|(_, value)| is_column(value))
        .collect_vec();
    let has_rows = object
        .values()
        .any(|value| is_array(value) && !is_column(value));
    if columns.len() > 1 && !has_rows {
        let names = columns
            .iter()
            .map(|(name, _)| (*name).clone())
            .collect_vec();
        let columns: Vec<_> = columns
            .iter()
            .map(|(_, array)| entries(array))
            .try_collect()?;
        require_equal_lengths(&columns, |place| format!("\"{}\"", shown(&names[place])))?;
        return Ok(Some(from_columns(Some(names), &columns)));
    }
    if !object.is_empty()
        && object
            .iter()
            .all(|(key, value)| is_value(key) && !is_nested(value) && !is_array(value))
    {
        let rows = object
            .iter()
            .map(|(key, value)| vec![Entry::Text(key.clone()), entry(value)]);
        return Ok(Some(sheet(None, rows)));
    }
    let mut tables = Vec::new();
    for (key, value) in object
        .iter()
        .filter(|(_, value)| is_nested(value) && wrappers < MOST_WRAPPERS)
    {
        tables.extend(from_value(value, options, wrappers + 1)?.map(|table| (key, table)));
    }
    if tables.iter().any(|(key, _)| *key == "data") {
        tables.retain(|(key, _)| *key == "data");
    }
    if tables.len() > 1 {
        let keys = tables
            .iter()
            .take(10)
            .map(|(key, _)| format!("\"{}\"", shown(key)))
            .join(", ");
        return Err(
            TableError::new(format!("several members hold a table: {keys}"))
                .help("keep one in the file"),
        );
    }
    let Some((key, mut sheet)) = tables.pop() else {
        return Ok(None);
    };
    sheet.notes.push(format!(
        "the data are taken from the member \"{}\"",
        shown(key)
    ));
    Ok(Some(sheet))
}

/// `None` if there is no table in it.
fn from_value(value: &RawValue, options: &Options, wrappers: usize) -> Result<Option<Sheet>> {
    match value {
        _ if is_array(value) => from_items(&items(value)?, None, options).map(Some),
        _ if is_object(value) => from_object(&members(value)?, options, wrappers),
        _ => Ok(None),
    }
}

/// Python writes `NaN`, which JSON lacks. It becomes `null`.
fn without_nan(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") {
        return text.into();
    }
    let mut mended = String::with_capacity(text.len());
    let mut is_in_string = false;
    for part in text.split_inclusive('"') {
        mended += &if is_in_string {
            part.to_owned()
        } else {
            part.replace("NaN", "null")
        };
        let backslashes = part
            .bytes()
            .rev()
            .skip(1)
            .take_while(|&byte| byte == b'\\')
            .count();
        is_in_string = !is_in_string || backslashes % 2 == 1;
    }
    mended.into()
}

/// Also the fence around a block that was copied from Markdown.
fn is_comment(line: &str) -> bool {
    ["//", "#", "```"]
        .iter()
        .any(|mark| line.trim_start().starts_with(mark))
}

/// `None` if the text is not JSON. A table of another kind may begin with `[Data]`, unless its name says JSON.
pub fn read(text: &str, is_named_json: bool, options: &Options) -> Result<Option<Sheet>> {
    let mut lines = text
        .lines()
        .map(|line| if is_comment(line) { "" } else { line });
    let first = lines
        .clone()
        .map(str::trim_start)
        .find(|line| !line.is_empty());
    if !first.is_some_and(|line| line.starts_with(['[', '{'])) {
        return Ok(None);
    }
    let text = lines.join("\n");
    let text = without_nan(&text);
    let values = serde_json::Deserializer::from_str(&text)
        .into_iter::<&RawValue>()
        .try_collect::<_, Vec<_>, _>();
    match values {
        Ok(values) if values.len() == 1 => from_value(values[0], options, 0)?
            .ok_or_else(no_table)
            .map(Some),
        // JSON Lines: a row on each line.
        Ok(values)
            if values
                .iter()
                .all(|value| is_array(value) || is_object(value))
                || is_named_json =>
        {
            from_items(&values, None, options).map(Some)
        }
        Ok(_) => Ok(None),
        Err(error) if is_named_json || error.is_eof() => Err(invalid(error)),
        Err(_) => Ok(None),
    }
}
