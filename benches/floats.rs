//! The time of one correctly rounded float value. On one core: `taskset -c 0 cargo bench`.

use std::time::Instant;

use batten::{Error, Spline};

const KNOTS: usize = 1000;
const VALUES: u32 = 1_000_000;
const RUNS: usize = 15;

fn main() -> Result<(), Error> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut end = 0.0;
    let mut point = || {
        end += 0.5 + random.f64();
        (end, random.f64())
    };
    let points: Vec<_> = (0..KNOTS).map(|_| point()).collect();
    let start = points[0].0;
    let shuffled: Vec<f64> = (0..VALUES)
        .map(|_| start + (end - start) * random.f64())
        .collect();
    let mut ascending = shuffled.clone();
    ascending.sort_by(f64::total_cmp);
    for degree in [3, 5] {
        let spline = Spline::through(points.clone()).degree(degree).build()?;
        for (order, places) in [("ascending", &ascending), ("shuffled", &shuffled)] {
            let mut best = f64::INFINITY;
            for _ in 0..RUNS {
                let clock = Instant::now();
                std::hint::black_box(spline.values_f64(places)?);
                best = best.min(clock.elapsed().as_secs_f64());
            }
            let each = best * 1e9 / f64::from(VALUES);
            println!("| degree {degree}, {order} points | {each:.0} ns |");
        }
    }
    Ok(())
}
