//! The Rust side of `benches/versus_mpmath.py` and `versus_arb.py`: times one integral, cold and warm.
//!
//! The arguments are the integrand, the limits, the digits and the count of warm runs. It prints
//! the seconds cold, the least seconds warm, the evaluations and the value.

use std::error::Error;
use std::time::Instant;

use nlquad::function::Formula;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [integrand, a, b, digits, warm_runs] = arguments.as_slice() else {
        return Err("usage: time_function EXPR A B DIGITS WARM_RUNS".into());
    };
    let run = || -> Result<_, Box<dyn Error>> {
        let start = Instant::now();
        let integral = Formula::parse(integrand, a, b)?.digits(digits.parse()?).integrate()?;
        Ok((start.elapsed().as_secs_f64(), integral))
    };
    let (cold, integral) = run()?;
    let mut warm = f64::INFINITY;
    for _ in 0..warm_runs.parse::<u32>()? {
        warm = warm.min(run()?.0);
    }
    println!("{cold} {warm} {} {}", integral.evaluations, integral.value);
    Ok(())
}
