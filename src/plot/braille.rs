//! A plot in a terminal, drawn with the eight dots of Braille characters.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use super::{Plot, Point};

const ROWS: usize = 18;
/// Columns for the labels of y, the frame, and the last label of x to overhang.
const BORDERS: usize = 18;
const ANSI_COLOURS: [u8; 6] = [34, 31, 32, 35, 33, 36];
const MARKERS: [char; 4] = ['●', '■', '▲', '◆'];
const CROSSING: char = '✕';
/// The bit of each dot, by its row and column in the character.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u32,
    marker: Option<char>,
    series: Option<usize>,
}

impl Cell {
    fn glyph(&self) -> char {
        self.marker
            .or(char::from_u32(0x2800 + self.dots).filter(|_| self.dots > 0))
            .unwrap_or(' ')
    }
}

/// Places are counted in dots from the top left.
struct Canvas {
    cells: Vec<Cell>,
    columns: usize,
}

impl Canvas {
    /// The place of the last dot.
    fn size(&self) -> [f64; 2] {
        [(2 * self.columns - 1) as f64, (4 * ROWS - 1) as f64]
    }

    /// The cell at a place, and the bit of the dot in it.
    fn at(&mut self, [x, y]: Point) -> Option<(&mut Cell, u32)> {
        let [width, height] = self.size();
        let is_inside = (0.0..=width).contains(&x) && (0.0..=height).contains(&y);
        let (x, y) = is_inside.then_some((x.round() as usize, y.round() as usize))?;
        Some((
            &mut self.cells[y / 4 * self.columns + x / 2],
            DOTS[y % 4][x % 2],
        ))
    }

    fn line(&mut self, from: Point, to: Point, series: usize) {
        let steps = (to[0] - from[0])
            .abs()
            .max((to[1] - from[1]).abs())
            .ceil()
            .max(1.0);
        for share in (0..=steps as usize).map(|step| step as f64 / steps) {
            if let Some((cell, dot)) =
                self.at([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share))
            {
                *cell = Cell {
                    dots: cell.dots | dot,
                    marker: None,
                    series: Some(series),
                };
            }
        }
    }

    fn mark(&mut self, place: Point, marker: char, series: Option<usize>) {
        if let Some((cell, _)) = self.at(place) {
            *cell = Cell {
                dots: 0,
                marker: Some(marker),
                series,
            };
        }
    }
}

fn painted(glyph: char, series: Option<usize>, is_coloured: bool) -> String {
    match series.filter(|_| is_coloured) {
        Some(k) => format!(
            "\x1b[{}m{glyph}\x1b[0m",
            ANSI_COLOURS[k % ANSI_COLOURS.len()]
        ),
        None => glyph.to_string(),
    }
}

/// The lower edge of the frame, and the labels below it.
fn foot(across: &Axis, columns: usize, margin: usize) -> [String; 2] {
    let (mut edge, mut labels) = (vec!['─'; columns], String::new());
    for (x, label) in across.ticks() {
        let column = (x.round() as usize / 2).min(columns - 1);
        let start = (margin + 2 + column).saturating_sub(label.len() / 2);
        edge[column] = '┬';
        if labels.is_empty() || start > labels.len() {
            labels = format!("{labels:start$}{label}");
        }
    }
    [
        format!("{:margin$} └{}", "", String::from_iter(edge)),
        labels,
    ]
}

impl Plot {
    fn draw(&self, canvas: &mut Canvas, [across, up]: &[Axis; 2]) {
        let height = canvas.size()[1];
        let place = |point: &Point| [across.place(point[0]), height - up.place(point[1])];
        for (k, series) in self.series.iter().enumerate() {
            let lines = series
                .paths
                .iter()
                .flat_map(|path| path.iter().map(place).tuple_windows());
            lines.for_each(|(from, to)| canvas.line(from, to, k));
        }
        for (k, series) in self.series.iter().enumerate() {
            series
                .markers
                .iter()
                .for_each(|point| canvas.mark(place(point), MARKERS[k % MARKERS.len()], Some(k)));
        }
        self.crossings
            .iter()
            .for_each(|crossing| canvas.mark(place(crossing), CROSSING, None));
    }

    /// As many entries on a line as fit in `columns`.
    fn legend(&self, columns: usize, is_coloured: bool) -> Vec<String> {
        let series = self.series.iter().enumerate().map(|(k, series)| {
            let sample = if series.markers.is_empty() {
                '⠒'
            } else {
                MARKERS[k % MARKERS.len()]
            };
            (
                painted(sample, Some(k), is_coloured),
                series.label.replace(char::is_control, " "),
            )
        });
        let crossings = self
            .crossings
            .first()
            .map(|_| (CROSSING.to_string(), "intersections".to_owned()));
        let mut lines = Vec::<String>::new();
        let mut used = 0;
        for (sample, label) in series.chain(crossings) {
            let width = label.width() + 2;
            match lines.last_mut().filter(|_| used + 3 + width <= columns) {
                Some(line) => {
                    *line += &format!("   {sample} {label}");
                    used += 3 + width;
                }
                None => {
                    lines.push(format!("{sample} {label}"));
                    used = width;
                }
            }
        }
        lines.extend(self.captions.iter().cloned());
        lines
    }

    pub fn to_terminal(&self, width: usize, is_coloured: bool) -> String {
        let columns = width.saturating_sub(BORDERS).clamp(20, 100);
        let mut canvas = Canvas {
            cells: vec![Cell::default(); columns * ROWS],
            columns,
        };
        let size = canvas.size();
        let axes = self.axes(size, [(columns as f64 / 10.0).max(3.0), 5.0], 2.0);
        self.draw(&mut canvas, &axes);

        let row_of = |y: f64| (size[1] - y).round() as usize / 4;
        let ticks = axes[1]
            .ticks()
            .into_iter()
            .map(|(y, label)| (row_of(y), label))
            .collect_vec();
        let margin = axes[1].longest_label();
        let rows = canvas
            .cells
            .chunks(columns)
            .enumerate()
            .map(|(row, cells)| {
                let (label, edge) = ticks
                    .iter()
                    .find(|tick| tick.0 == row)
                    .map_or(("", '│'), |tick| (&tick.1, '┤'));
                let drawn: String = cells
                    .iter()
                    .map(|cell| painted(cell.glyph(), cell.series, is_coloured))
                    .collect();
                format!("{label:>margin$} {edge}{}", drawn.trim_end())
            });
        let legend = self
            .legend(columns, is_coloured)
            .into_iter()
            .map(|line| format!("{:margin$}  {line}", ""));
        rows.chain(foot(&axes[0], columns, margin))
            .chain(legend)
            .join("\n")
    }
}
