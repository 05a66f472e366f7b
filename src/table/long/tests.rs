//! The short cut against the general reader.

use fastrand::Rng;
use itertools::Itertools;

use super::{END_LINES, read};
use crate::table::detect::delimiter;
use crate::table::layout::Origin;
use crate::table::{Choice, Gaps, Mark, Options, Order, from_rows, grid};

const SEPARATORS: [&str; 7] = [",", ", ", " ", "   ", "\t", ";", " \t"];
const NOTATIONS: usize = 12;
const ODD_CELLS: [&str; 29] = [
    "1,234",
    ",5",
    "-99,9",
    "01/13/2024",
    "13/01/2024",
    "2024-02-30",
    "// 15 Jan 2024",
    "",
    "NA",
    "abc",
    "-99",
    "-99.990",
    "5%",
    "1,5",
    "1.234",
    "850",
    "0.5",
    "1/3",
    "\"7\"",
    "\"7",
    "1e999",
    "1e9999999",
    "−2",
    "1d-3",
    "2024-01-15",
    "+.5",
    "5.",
    "1 000",
    "3 # remark",
];
/// A `~` stands for the separator.
const ODD_LINES: [&str; 12] = [
    "", "# 1~2", "# remark", "7", "1~2~3~4", "1~2~", "~1~2", " 1~2 ", "x~y", "total~5", "END", "\"",
];
const TOPS: [&str; 12] = [
    "",
    "",
    "x~y\n",
    "y~x\n",
    "t~v~w\n",
    "x~y~z\n",
    "date~v\n",
    "Run 3 of 12\n\nx~y\ns~m\n",
    "# 1~2\n# °C\n",
    "NACA 2412\n",
    "\"a\nb\"~c\n",
    "x~1~2~3\ny~4~5~6\n",
];
const BOTTOMS: [&str; 8] = [
    "",
    "\n",
    "\n",
    "\n\n\n",
    "\nEND\n",
    "\n\nSource: NOAA, 2024",
    "\n# 1~2\n",
    "\ntotal~5\n",
];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn number(rng: &mut Rng, notation: usize, row: usize) -> String {
    let value = rng.f64() * 180.0 - 90.0;
    match notation {
        0 => format!("{value}"),
        1 => format!("{value:.18e}"),
        2 => format!("{value:.3}"),
        3 => format!("{:.3}", value.abs() + 1.0),
        4 => format!("{row}"),
        5 => format!("{}", 20_240_101 + row % 28),
        6 => format!("{}", 40_000 + row),
        7 => format!("{value}").replace('.', ","),
        8 => format!("{:.3}", value.abs() + 1.0).replace('.', ","),
        9 => format!("2024-01-{:02} 10:{:02}:30", 1 + row / 60, row % 60),
        10 => format!("{:02}.03.{}", 1 + row % 28, 1950 + row / 28),
        _ => format!("{:02}/{0:02}/{}", 1 + row % 12, 1900 + row / 12),
    }
}

/// A row that counts the points, as the whole text or only its ends have them, or nearly does.
fn counts(rng: &mut Rng, points: usize) -> String {
    let total = pick(rng, &[points, 2 * END_LINES - 1, 2 * END_LINES - 2]);
    match rng.usize(..4) {
        0 => format!("{total}\n"),
        1 => format!("{total}~0\n"),
        2 => format!("{}~400\n", total - 400),
        _ => format!("{}~400\n\n", total - 400),
    }
}

fn file(rng: &mut Rng) -> String {
    let width = pick(rng, &[2, 2, 2, 3]);
    let notations = (0..width).map(|_| rng.usize(..NOTATIONS)).collect_vec();
    let points = 2 * END_LINES + rng.usize(1..200);
    let mut row = |row| {
        let cells = notations.iter().map(|&notation| number(rng, notation, row));
        cells.collect_vec()
    };
    let mut rows = (0..points).map(&mut row).collect_vec();
    for _ in 0..pick(rng, &[0, 0, 1, 1, 2]) {
        let (middle, anywhere) = (
            rng.usize(END_LINES..points - END_LINES),
            rng.usize(..points),
        );
        let row = &mut rows[pick(rng, &[middle, middle, anywhere, 0, points - 1])];
        if rng.usize(..3) == 0 {
            *row = vec![pick(rng, &ODD_LINES).to_owned()];
        } else {
            let place = rng.usize(..row.len());
            row[place] = pick(rng, &ODD_CELLS).to_owned();
        }
    }
    let top = match rng.usize(..6) {
        0 => counts(rng, points),
        _ => pick(rng, &TOPS).to_owned(),
    };
    let body = rows.iter().map(|row| row.join("~")).join("\n");
    [top.as_str(), &body, pick(rng, &BOTTOMS)]
        .concat()
        .replace('~', pick(rng, &SEPARATORS))
}

fn options(rng: &mut Rng) -> Options {
    let mut options = Options::default();
    let column = |number| Some(Choice::Number(number));
    match rng.usize(..16) {
        0 | 1 => options.columns = [column(2), column(1), None],
        2 => options.columns = [column(1), column(3), column(1)],
        3 => options.mark = Some(Mark::Point),
        4 => options.mark = Some(Mark::Comma),
        5 => options.missing = Some(Gaps::default()),
        6 => options
            .missing
            .get_or_insert_default()
            .numbers
            .push(505.into()),
        7 => options.order = Some(Order::YearMonthDay),
        8 => options.cited = vec![1, 505],
        _ => {}
    }
    options
}

/// Whether the short cut was taken. If so, it must give what the general reader gives.
fn is_cut_short(text: &str, options: &Options) -> bool {
    let Ok(delimiter) = delimiter::detect(text) else {
        return false;
    };
    let Some(table) = read(text, 3, delimiter, options) else {
        return false;
    };
    let rows = grid::rows(text, 3, delimiter);
    let general = from_rows(&rows, Origin::Text { text, delimiter }, options);
    assert!(general == Ok(table), "{options:?}\n{text}");
    true
}

#[test]
fn agrees_with_the_general_reader() {
    let is_taken = |seed: &u64| {
        let rng = &mut Rng::with_seed(*seed);
        is_cut_short(&file(rng), &options(rng))
    };
    let files = 3 * std::env::var("BATTEN_CASES").map_or(40, |count| count.parse().unwrap());
    let taken = (0..files).filter(is_taken).count() as u64;
    assert!(
        400 * taken > 30 * files,
        "only {taken} files took the short cut"
    );
}

#[test]
fn takes_the_files_that_programs_write() {
    let rng = &mut Rng::with_seed(1);
    for separator in SEPARATORS {
        for (top, notation) in [("", 0), ("x~y\n", 1), ("time~level\n", 4)] {
            let line = |row| format!("{row}~{}\n", number(rng, notation, row));
            let text = top.to_owned() + &(0..1100).map(line).join("");
            let text = text.replace('~', separator);
            assert!(is_cut_short(&text, &Options::default()), "{text}");
        }
    }
}

#[test]
fn takes_dates_and_decimal_commas() {
    let rng = &mut Rng::with_seed(1);
    for (separator, x, y) in [(";", 4, 7), ("\t", 10, 7), (",", 9, 0), (" ", 9, 0)] {
        let line = |row| {
            format!(
                "{}{separator}{}\n",
                number(rng, x, row),
                number(rng, y, row)
            )
        };
        let text = (0..1100).map(line).join("");
        assert!(is_cut_short(&text, &Options::default()), "{text}");
    }
}
