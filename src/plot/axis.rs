//! A scale with round ticks.

pub struct Axis {
    low: f64,
    high: f64,
    length: f64,
    step: f64,
}

/// The nearest of 1, 2 and 5 times a power of ten.
fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * power * 1.4 >= rough)
        .unwrap_or(10.0)
        * power
}

impl Axis {
    /// With about `ticks` ticks.
    pub fn new([low, high]: [f64; 2], length: f64, ticks: f64) -> Self {
        Self {
            low,
            high,
            length,
            step: round_step((high - low) / ticks),
        }
    }

    /// With so few ticks that their labels fit side by side.
    pub fn with_room_for_labels(mut self, character: f64) -> Self {
        loop {
            let ticks = self.ticks();
            let room = (self.longest_label() + 2) as f64 * character;
            if ticks.len() <= 2 || ticks[1].0 - ticks[0].0 >= room {
                return self;
            }
            self.step = round_step(2.0 * self.step);
        }
    }

    /// The distance from the low end. Values far outside are brought nearer, to keep numbers short.
    pub fn place(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(-20.0, 20.0) * self.length
    }

    /// In characters.
    pub fn longest_label(&self) -> usize {
        let ticks = self.ticks();
        ticks.iter().map(|tick| tick.1.len()).max().unwrap_or(0)
    }

    /// Each tick's place and label.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let first = (self.low / self.step).ceil() as i64;
        let last = (self.high / self.step).floor() as i64;
        // The nudge keeps a step of 0.000999… from gaining a digit.
        let last_digit = (self.step * 1.01).log10().floor();
        let first_digit = self.low.abs().max(self.high.abs()).log10().floor();
        let label = |value: f64| match value {
            0.0 => "0".to_owned(),
            _ if last_digit >= 5.0 || first_digit < -4.0 => {
                format!(
                    "{value:.*e}",
                    (value.abs().log10().floor() - last_digit).max(0.0) as usize
                )
            }
            _ => format!("{value:.*}", (-last_digit).max(0.0) as usize),
        };
        (first..=last)
            .take(50)
            .map(|k| k as f64 * self.step)
            .map(|value| (self.place(value), label(value)))
            .collect()
    }
}
