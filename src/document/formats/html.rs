//! HTML's character references. Its tags are left to the scanner, since Markdown has them too.

/// The text with its references decoded, line for line. A `<` that could be taken for the start of a
/// tag stays `&lt;`, which formulas may have anyway.
pub fn decoded(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut decoded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let name = piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '#');
        let length = name
            .filter(|&end| piece[end..].starts_with(';'))
            .map_or(0, |end| end + 1);
        let (name, rest) = piece.split_at(length);
        let reference = format!("&{name}");
        let starts_name = rest.starts_with(|c: char| c.is_ascii_alphabetic() || "/!".contains(c));
        decoded += match &*html_escape::decode_html_entities(&reference) {
            "<" if starts_name => "&lt;",
            "\n" | "\r" => " ",
            character => character,
        };
        decoded += rest;
    }
    decoded
}
