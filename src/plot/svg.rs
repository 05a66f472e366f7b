//! A plot as a standalone SVG picture.

use std::io::{self, Write};

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use super::{Plot, Point};

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [&str; 6] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
];
const AREA: [f64; 2] = [680.0, 400.0];
const CHARACTER_WIDTH: f64 = 8.0;
const LINE_HEIGHT: f64 = 20.0;
const CROSSING: &str = r##"r="5" fill="none" stroke="#000" stroke-width="1.5""##;

/// Text for XML, without the characters that it forbids.
fn escape(text: &str) -> String {
    let text = text.replace(
        |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
        " ",
    );
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn write_grid([across, up]: &[Axis; 2], out: &mut dyn Write) -> io::Result<()> {
    let [width, height] = AREA;
    let colour = |label: &str| if label == "0" { "#888" } else { "#e4e4e4" };
    for (x, label) in across.ticks() {
        writeln!(
            out,
            r#"<path d="M{x:.1} 0V{height}" stroke="{}"/>"#,
            colour(&label)
        )?;
        writeln!(
            out,
            r#"<text class="x" x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#,
            height + 18.0
        )?;
    }
    for (y, label) in up.ticks() {
        let y = height - y;
        writeln!(
            out,
            r#"<path d="M0 {y:.1}H{width}" stroke="{}"/>"#,
            colour(&label)
        )?;
        writeln!(
            out,
            r#"<text class="y" x="-8" y="{y:.1}" dy="4.5" text-anchor="end">{label}</text>"#
        )?;
    }
    writeln!(
        out,
        r##"<rect width="{width}" height="{height}" fill="none" stroke="#444"/>"##
    )
}

impl Plot {
    fn write_graphs(&self, [across, up]: &[Axis; 2], out: &mut dyn Write) -> io::Result<()> {
        let place = |point: &Point| [across.place(point[0]), AREA[1] - up.place(point[1])];
        let centre = |point: &Point| {
            let [x, y] = place(point);
            format!(r#"cx="{x:.1}" cy="{y:.1}""#)
        };
        let coloured = || self.series.iter().zip(COLOURS.iter().cycle());
        writeln!(out, r#"<g clip-path="url(#area)" stroke-linejoin="round">"#)?;
        for (series, colour) in coloured() {
            for path in series.paths.iter().filter(|path| path.len() > 1) {
                let points = path
                    .iter()
                    .map(place)
                    .map(|[x, y]| format!("{x:.1},{y:.1}"))
                    .dedup()
                    .join(" ");
                writeln!(
                    out,
                    r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>"#
                )?;
            }
        }
        for (series, colour) in coloured() {
            for centre in series.markers.iter().map(centre).unique() {
                writeln!(
                    out,
                    r#"<circle class="point" {centre} r="3.2" fill="{colour}"/>"#
                )?;
            }
        }
        for centre in self.crossings.iter().map(centre) {
            writeln!(out, r#"<circle class="intersection" {centre} {CROSSING}/>"#)?;
        }
        writeln!(out, "</g>")
    }

    /// Each entry's text and place: the series, then the intersections, then the captions.
    fn legend_entries(&self) -> Vec<(&str, Point)> {
        let series = self.series.iter().map(|series| series.label.as_str());
        let crossings = self.crossings.first().map(|_| "intersections");
        let mut cursor = [0.0, AREA[1] + 2.2 * LINE_HEIGHT];
        let entries = series
            .chain(crossings)
            .chain(self.captions.iter().map(String::as_str))
            .map(|label| {
                let length = 50.0 + label.width() as f64 * CHARACTER_WIDTH;
                if cursor[0] > 0.0 && cursor[0] + length > AREA[0] {
                    cursor = [0.0, cursor[1] + LINE_HEIGHT];
                }
                cursor[0] += length;
                (label, [cursor[0] - length, cursor[1]])
            });
        entries.collect()
    }

    fn write_legend(&self, entries: &[(&str, Point)], out: &mut dyn Write) -> io::Result<()> {
        for (k, &(label, [x, y])) in entries.iter().enumerate() {
            let colour = COLOURS[k % COLOURS.len()];
            let middle = x + 12.0;
            match self.series.get(k) {
                Some(series) if series.paths.is_empty() => writeln!(
                    out,
                    r#"<circle cx="{middle}" cy="{y}" r="3.2" fill="{colour}"/>"#
                )?,
                Some(_) => writeln!(
                    out,
                    r#"<path d="M{x} {y}h24" stroke="{colour}" stroke-width="2"/>"#
                )?,
                None if k + self.captions.len() < entries.len() => {
                    writeln!(out, r#"<circle cx="{middle}" cy="{y}" {CROSSING}/>"#)?
                }
                None => {}
            }
            writeln!(
                out,
                r#"<text class="legend" x="{}" y="{y}" dy="4.5">{}</text>"#,
                x + 30.0,
                escape(label)
            )?;
        }
        Ok(())
    }

    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let axes = self.axes(AREA, [8.0, 6.0], CHARACTER_WIDTH);
        let [longest_x, longest_y] = axes
            .each_ref()
            .map(|axis| axis.longest_label() as f64 * CHARACTER_WIDTH);
        let left = (longest_y + 20.0).max(longest_x / 2.0);
        let right = (longest_x / 2.0).max(20.0);
        let entries = self.legend_entries();
        let width = left + AREA[0] + right;
        let height = entries.last().map_or(AREA[1], |entry| entry.1[1]) + 36.0;
        let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">"#
        )?;
        writeln!(out, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
        writeln!(
            out,
            r#"<clipPath id="area"><rect width="{}" height="{}"/></clipPath>"#,
            AREA[0], AREA[1]
        )?;
        writeln!(out, r#"<g transform="translate({left} 16)">"#)?;
        write_grid(&axes, out)?;
        self.write_graphs(&axes, out)?;
        self.write_legend(&entries, out)?;
        writeln!(out, "</g>\n</svg>")
    }
}
