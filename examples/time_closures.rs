//! The Rust side of `benches/versus_boost.py`: nanoseconds, evaluations and value for each of ten closures.

use std::f64::consts::PI;
use std::hint::black_box;
use std::time::Instant;

use nlquad::function::Integrator;

fn time(f: impl Fn(f64) -> f64, a: f64, b: f64) -> nlquad::Result<()> {
    const CALLS: u32 = 2000;
    let run = || Integrator::new().tolerance(1e-12).integrate(&f, black_box(a), black_box(b));
    let mut least = f64::INFINITY;
    for _ in 0..20 {
        let start = Instant::now();
        (0..CALLS).try_for_each(|_| black_box(run()).map(drop))?;
        least = least.min(start.elapsed().as_secs_f64() * 1e9 / f64::from(CALLS));
    }
    let integral = run()?;
    println!("{least} {} {}", integral.evaluations, integral.value);
    Ok(())
}

fn main() -> nlquad::Result<()> {
    time(|x| 4.0 / (1.0 + x * x), 0.0, 1.0)?;
    time(|x| x * (1.0 + x).ln(), 0.0, 1.0)?;
    time(|x| x.exp() * x.cos(), 0.0, 1.0)?;
    time(|x| x * x * x.atan(), 0.0, 1.0)?;
    time(|x| (-x * x).exp(), 0.0, 3.0)?;
    time(|x| 1.0 / (x.exp() - 1.0), 1.5, 2.0)?;
    time(|x| (1.0 + x * x * x * x).sqrt(), 0.0, 1.0)?;
    time(|x| 1.0 / (1.0 + 25.0 * x * x), -1.0, 1.0)?;
    time(|x| (x + x.exp()).sin(), 0.0, 3.0)?;
    time(|x| x * x.sin() / (1.0 + x.cos() * x.cos()), 0.0, PI)
}
