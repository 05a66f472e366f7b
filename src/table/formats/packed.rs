//! A row of JCAMP-DX ordinates. A letter may stand for a number's sign and first digit, and say
//! whether it is a value, a difference from the last value, or a count of repeats.

use crate::limits;
use crate::number::{Rational, decimal};

/// Enough for any float; a longer number that is repeated, or is a factor, would fill the memory.
const MOST_BITS: u64 = 2000;

pub struct Packed {
    pub x: Rational,
    /// At least one.
    pub ys: Vec<Rational>,
    pub ends_in_difference: bool,
    /// Whether the first y is the last of the row before.
    pub repeats_last: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Value,
    Difference,
    Repeats,
}

/// The role of the number that a letter begins, with its sign and first digit.
fn letter(c: char) -> Option<(Role, i32)> {
    let from = |first: char| c as i32 - first as i32 + 1;
    Some(match c {
        '@'..='I' => (Role::Value, from('A')),
        'a'..='i' => (Role::Value, -from('a')),
        '%' => (Role::Difference, 0),
        'J'..='R' => (Role::Difference, from('J')),
        'j'..='r' => (Role::Difference, -from('j')),
        'S'..='Z' => (Role::Repeats, from('S')),
        's' => (Role::Repeats, 9),
        _ => return None,
    })
}

pub fn plain_number(text: &str) -> Option<Rational> {
    decimal::parse(text)
        .ok()
        .filter(|number| number.bits() <= MOST_BITS)
}

/// Whether the row has letters. An `E` before a sign belongs to an exponent.
pub fn is_packed(row: &str) -> bool {
    let is_exponent = |place: usize| {
        row[place..].starts_with(['E', 'e']) && row[place + 1..].starts_with(['+', '-'])
    };
    let is_spaced_out = row.contains('.')
        && row
            .split([' ', '\t', ','])
            .filter(|cell| !cell.is_empty())
            .count()
            > 1;
    let is_plain = is_spaced_out
        && row
            .split([' ', '\t', ','])
            .all(|cell| cell.is_empty() || plain_number(cell).is_some());
    !is_plain
        && row
            .char_indices()
            .any(|(place, c)| letter(c).is_some() && !is_exponent(place))
}

fn tokens(row: &str, is_packed: bool) -> Vec<(Role, String)> {
    let mut tokens: Vec<(Role, String)> = Vec::new();
    let mut previous = ' ';
    for c in row.chars() {
        let is_separator = |c| matches!(c, ' ' | '\t' | ',' | ';');
        let begins_by_sign =
            matches!(c, '+' | '-') && (is_packed || !matches!(previous, 'E' | 'e'));
        match (letter(c).filter(|_| is_packed), tokens.last_mut()) {
            _ if is_separator(c) => {}
            (Some((role, digit)), _) => tokens.push((role, digit.to_string())),
            (None, Some((_, text))) if !is_separator(previous) && !begins_by_sign => text.push(c),
            (None, _) => tokens.push((Role::Value, c.to_string())),
        }
        previous = c;
    }
    tokens
}

/// `None` if the row is malformed.
pub fn unpack(row: &str, is_packed: bool) -> Option<Packed> {
    let mut tokens = tokens(row, is_packed).into_iter();
    let x = plain_number(&tokens.next().filter(|(role, _)| *role == Role::Value)?.1)?;
    let mut ys: Vec<Rational> = Vec::new();
    let mut difference = None;
    for (role, text) in tokens {
        let more = match role {
            Role::Value => {
                difference = None;
                ys.push(plain_number(&text)?);
                0
            }
            Role::Difference => {
                difference = Some(plain_number(&text)?);
                1
            }
            // The count includes the first time.
            Role::Repeats => text.parse::<usize>().ok()? - 1,
        };
        limits::LIST_LENGTH.enforce(ys.len().saturating_add(more));
        for _ in 0..more {
            let last = ys.last()?;
            ys.push(
                difference
                    .as_ref()
                    .map_or_else(|| last.clone(), |difference| last + difference),
            );
        }
    }
    (!ys.is_empty()).then_some(Packed {
        x,
        ys,
        ends_in_difference: difference.is_some(),
        repeats_last: false,
    })
}
