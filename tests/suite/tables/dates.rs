//! Dates and times.

use batten::Session;
use proptest::prelude::*;

use super::{assert_noted, assert_reads, assert_refused};
use crate::support::{assert_errors, assert_outputs, output, seeded};

const DAYS: &str = "[(19737, 1), (19754, 2), (19782, 3)]";

fn table(xs: [&str; 3], delimiter: &str) -> String {
    xs.iter()
        .zip(1..)
        .map(|(x, y)| format!("{x}{delimiter}{y}\n"))
        .collect()
}

/// With every delimiter, and with or without one heading above the dates.
#[track_caller]
fn assert_column(xs: [&str; 3], points: &str) {
    for delimiter in [",", ";", "\t", " ", " | "] {
        if delimiter != "," || !xs[0].contains(',') {
            assert_reads(table(xs, delimiter), "", points);
            assert_reads(
                format!("when{delimiter}v\n{}", table(xs, delimiter)),
                "x = \"when\"",
                points,
            );
        }
    }
}

#[test]
fn dates_are_days_since_1970() {
    for xs in [
        ["2024-01-15", "2024-02-01", "2024-02-29"],
        ["2024/1/15", "2024/2/1", "2024/2/29"],
        ["15.01.2024", "01.02.2024", "29.02.2024"],
        ["15.01.24", "01.02.24", "29.02.24"],
        ["1/15/2024", "2/1/2024", "2/29/2024"],
        ["1/15/24", "2/1/24", "2/29/24"],
        ["15 Jan 2024", "1 Feb 2024", "29 Feb 2024"],
        ["15-JAN-24", "01-FEB-24", "29-FEB-24"],
        ["January 15, 2024", "February 1st, 2024", "Feb. 29, 2024"],
    ] {
        assert_column(xs, DAYS);
    }
    assert_column(
        ["1969-12", "1970-01", "1970-02"],
        "[(-31, 1), (0, 2), (31, 3)]",
    );
    assert_reads("day,2024-01-15,2024-02-01,2024-02-29\nv,1,2,3", "", DAYS);
    assert_reads(
        ",day,v\n0,2024-01-15,1\n1,2024-02-01,2\n2,2024-02-29,3",
        "",
        DAYS,
    );
    assert_reads("v,day\n1,2024-01-15\n2,2024-02-01\n3,2024-02-29", "", DAYS);
    assert_noted("Date,v\n45306,1\n45307,2", "", "subtract 25569");
    assert_refused(
        "Date,v\n2024-01-15,1\nTotal,1",
        "",
        &["`Total` marks a summary"],
    );
    assert_noted(
        "15.01.2024;1",
        "",
        "days since 1970-01-01, with the day first: `15.01.2024` is 19737",
    );
}

#[test]
fn a_time_is_a_fraction_of_its_day() {
    for xs in [
        [
            "2024-01-15T00:00:00",
            "2024-01-15T12:00:00.0",
            "2024-01-15T18:00",
        ],
        ["2024-01-14 24:00", "2024-01-15 12:00", "2024-01-15 18:00"],
        [
            "1/15/2024 12:00 AM",
            "1/15/2024 12:00 PM",
            "1/15/2024 6:00 pm",
        ],
        [
            "2024-01-15T00:00:00Z",
            "2024-01-15T17:30:00+05:30",
            "2024-01-15T13:00:00-05",
        ],
        [
            "2024-01-14 19:00:00 -0500",
            "2024-01-15 07:00:00 -0500",
            "2024-01-15 19:00:00 +0100",
        ],
        ["20240115T000000", "20240115T120000", "20240115T180000"],
        [
            "Mon Jan 15 00:00:00 2024",
            "Mon Jan 15 12:00:00 2024",
            "Mon Jan 15 18:00:00 2024",
        ],
    ] {
        assert_column(xs, "[(19737, 1), (19737.5, 2), (19737.75, 3)]");
    }
}

#[test]
fn a_time_alone_is_seconds() {
    assert_column(
        ["00:10:30", "1:00:00.000000001", "100:00:00"],
        "[(630, 1), (3600.000000001, 2), (360000, 3)]",
    );
    assert_column(
        ["12:30 AM", "12:30 PM", "1:30 PM"],
        "[(1800, 1), (45000, 2), (48600, 3)]",
    );
    assert_column(
        ["0:59.5", "1:00.0", "10:30.25"],
        "[(59.5, 1), (60, 2), (630.25, 3)]",
    );
    assert_noted(
        "10:30,1",
        "",
        "taken for hours and minutes, and read as seconds: `10:30` is 37800",
    );
    assert_noted("23:59:50,1\n00:00:10,2", "", "the time goes back at row 2");
}

#[test]
fn a_date_and_its_time_may_stand_in_two_columns() {
    let rows = "2024-01-15,06:00,1,5\n2024-01-16,18:00,2,6\n";
    let headed = format!("Date,Time (UTC),a,b\n{rows}");
    assert_reads(
        &headed,
        "x = \"date\", y = \"b\"",
        "[(19737.25, 5), (19738.75, 6)]",
    );
    assert_reads(&headed, "x = 1, y = 2", "[(19737, 21600), (19738, 64800)]");
    assert_reads(&headed, "x = 3, y = 4", "[(1, 5), (2, 6)]");
    assert_reads(
        format!("Date,Sunrise,a,b\n{rows}"),
        "x = 1, y = 3",
        "[(19737, 1), (19738, 2)]",
    );
    assert_reads(
        "2024-01-15 06:00\n2024-01-16 18:00",
        "",
        "[(19737, 21600), (19738, 64800)]",
    );
    assert_reads(
        "2024-01-15 06:00 -5\n2024-01-16 18:00 -1000",
        "",
        "[(19737.25, -5), (19738.75, -1000)]",
    );
    assert_reads(
        "15 Jan 2024 1\n16 Jan 2024 2",
        "x = 1, y = 4",
        "[(15, 1), (16, 2)]",
    );
    let frame = "                 when  v\n0 2024-01-15 06:00:00  1\n1 2024-01-16 18:00:00  2";
    assert_reads(frame, "", "[(19737.25, 1), (19738.75, 2)]");
    assert_refused(
        format!("{headed}2024-01-17,,3,7"),
        "x = 1, y = 3",
        &["row 4", "missing = true"],
    );
}

#[test]
fn an_open_order_of_day_and_month_is_asked_for() {
    let file = "01/01/2024,1\n01/02/2024,2";
    assert_refused(
        file,
        "",
        &[
            "row 2, column 1: `01/02/2024` is ambiguous",
            "`dates = \"dmy\"` or `dates = \"mdy\"`",
        ],
    );
    assert_reads(file, "dates = \"dmy\"", "[(19723, 1), (19754, 2)]");
    assert_reads(file, "dates = \"mdy\"", "[(19723, 1), (19724, 2)]");
    assert_reads("01/01/2023,1\n01/01/2024,2", "", "[(19358, 1), (19723, 2)]");

    let short = table(["24/01/15", "24/02/01", "24/02/28"], ",");
    assert_refused(&short, "", &["`dates = \"dmy\"` or `dates = \"ymd\"`"]);
    assert_reads(
        &short,
        "dates = \"ymd\"",
        "[(19737, 1), (19754, 2), (19781, 3)]",
    );
    let compact = table(["20240115", "20240201", "20240229"], ",");
    assert_noted(&compact, "", "if it is a date, add `dates = \"ymd\"`");
    assert_reads(&compact, "dates = \"ymd\"", DAYS);
}

#[test]
fn a_bad_date_is_reported() {
    for (xs, message) in [
        (["2023-02-28", "2023-02-29", "2023-03-01"], "on no calendar"),
        (
            ["2024-01-15", "2024-01-15 25:00", "2024-01-17"],
            "on no calendar or clock",
        ),
        (
            ["00:00:10", "00:00:61", "00:01:20"],
            "on no calendar or clock",
        ),
        (["13/01/2024", "01/14/2024", "15/01/2024"], "another order"),
        (["2024-01-15", "45307", "2024-01-17"], "not a date"),
        (
            ["2024-01-15", "2024-01-16 10:00 EST", "2024-01-17"],
            "not a date",
        ),
        (["2024-01-15", "10:30:00", "2024-01-17"], "is a time alone"),
        (
            ["2024-01-15", "2024-01-16T00:00Z", "2024-01-17"],
            "with a time zone",
        ),
        (["59:30", "1:00:10", "1:00:50"], "hours and minutes"),
        (["1", "2024-01-16", "3"], "not a number"),
    ] {
        assert_refused(table(xs, ","), "", &["row 2, column 1", message]);
    }
}

#[test]
fn date_gives_the_number_that_a_table_does() {
    assert_outputs(&[
        ("date(\"2024-01-15\")", "19737"),
        ("date(\"15 Jan 2024 12:00\")", "39475/2"),
        ("date(\"01/02/2024\", dates = \"dmy\")", "19754"),
        ("date(\"1900-03-01\") - date(\"1900-02-28\")", "1"),
        ("date = 3; date", "3"),
    ]);
    assert_errors(&[
        ("date(\"01/02/2024\")", "dates = \"mdy\""),
        ("date(\"10:30\")", "no date"),
        ("date(\"soon\")", "not a date"),
        ("date(2024-01-15)", "text in double quotes"),
    ]);
}

#[test]
fn a_saved_session_needs_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.csv");
    std::fs::write(&path, "01/02/2024 08:00,5%\n02/02/2024,NA\n03/02/2024,6%").unwrap();
    let script = "P = read(\"t.csv\", dates = \"dmy\", missing = true); save \"s.batten\"";
    Session::new().in_folder(folder.path()).run(script).unwrap();
    std::fs::remove_file(path).unwrap();
    let run = Session::new()
        .in_folder(folder.path())
        .run("load \"s.batten\"\nP")
        .unwrap();
    assert_eq!(run.output(), "[(59263/3, 1/20), (19756, 3/50)]\n");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn days_agree_with_counting(year in 1600..2400i64, month in 1..=12usize, day in 13..=28i64, second in 0..86_400) {
        let leap_days = |year: i64| i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
        let before = |year: i64| (1600..year).map(|year| 365 + leap_days(year)).sum::<i64>();
        let lengths = [31, 28 + leap_days(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let days = before(year) - before(1970) + lengths[..month - 1].iter().sum::<i64>() + day - 1;
        let time = format!("{}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
        let iso = format!("{year}-{month:02}-{day}");
        for date in [iso, format!("{day}.{month}.{year}"), format!("{month}/{day}/{year}")] {
            prop_assert_eq!(output(&format!("date(\"{date} {time}\")")), output(&format!("{days} + {second}/86400")));
        }
    }
}

#[test]
fn a_date_that_is_not_understood_is_not_taken_apart() {
    for month in ["Mai", "de mayo de", "мая"] {
        let rows = format!("15 {month} 2024,17\n16 {month} 2024,21\n17 {month} 2024,19\n");
        assert_refused(
            format!("Datum,Wert\n{rows}"),
            "",
            &["2024` is not a number"],
        );
    }
    assert_refused(
        "2024-01-15T10:30.5,1\n2024-01-15T10:31.5,2\n",
        "",
        &["10:30.5"],
    );
}
