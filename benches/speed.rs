//! The vector kernels against the same rules as plain loops. Every answer is checked.
//!
//! `cargo bench --bench speed` prints the best time of several, on one thread. With `-- large` it
//! adds 5e7 samples, all cores, and how `auto` scales.

use std::hint::black_box;
use std::time::{Duration, Instant};

use nlquad::{Exp, Quadrature, RealField, Rule, Samples, family_named};
use num_traits::Float;

/// Runs the contenders in turn, again and again, and gives each one's answer and best time in ns.
fn race<const N: usize>(samples: usize, contenders: [&dyn Fn() -> f64; N]) -> [(f64, f64); N] {
    let repeats = (100_000 / samples).max(1);
    let mut results = [(f64::NAN, f64::INFINITY); N];
    let start = Instant::now();
    for round in 0.. {
        for (contender, (answer, best)) in contenders.iter().zip(&mut results) {
            let lap = Instant::now();
            (0..repeats).for_each(|_| *answer = black_box(contender()));
            *best = best.min(lap.elapsed().as_secs_f64() * 1e9 / (repeats * samples) as f64);
        }
        if round >= 3 && start.elapsed() > Duration::from_secs(2) {
            break;
        }
    }
    results
}

/// The plain loops add in f64, so that in f32 they can still check the answer.
fn plain<T: Float + Into<f64>>(three_point: bool, x: Option<&[T]>, dx: f64, y: &[T]) -> f64 {
    let mean = |a: T, b: T| -> f64 { if a == b { a } else { (b - a) / (b / a).ln() }.into() };
    let panels = |values| <[T]>::windows(values, 3).step_by(2);
    match (three_point, x) {
        (false, None) => dx * y.windows(2).map(|y| mean(y[0], y[1])).sum::<f64>(),
        (false, Some(x)) => x
            .windows(2)
            .zip(y.windows(2))
            .map(|(x, y)| (x[1] - x[0]).into() * mean(y[0], y[1]))
            .sum(),
        (true, None) => {
            let panel = |y: &[T]| 2.0 * (mean(y[0], y[1]) + mean(y[1], y[2])) - mean(y[0], y[2]);
            dx * 2.0 / 3.0 * panels(y).map(panel).sum::<f64>()
        }
        (true, Some(x)) => {
            let panel = |(x, y): (&[T], &[T])| {
                let (h0, h1): (f64, f64) = ((x[1] - x[0]).into(), (x[2] - x[1]).into());
                let halves = h0 * mean(y[0], y[1]) + h1 * mean(y[1], y[2]);
                halves
                    + (halves - (h0 + h1) * mean(y[0], y[2])) * (h0 * h0 - h0 * h1 + h1 * h1)
                        / (3.0 * h0 * h1)
            };
            panels(x).zip(panels(y)).map(panel).sum()
        }
    }
}

/// x on [0, 8], each point moved by up to 0.3 of a step if `uneven`; y smooth or rough.
fn data<T: Float>(len: usize, uneven: bool, rough: bool) -> (Vec<T>, Vec<T>) {
    let mut random = fastrand::Rng::with_seed(2);
    let jitter = if uneven { 0.6 } else { 0.0 };
    let point = |i| {
        let x = 8.0 * (i as f64 + jitter * (random.f64() - 0.5)) / (len - 1) as f64;
        let y =
            if rough { (6.0 * random.f64()).exp() } else { (-x).exp() + 0.5 * (-2.0 * x).exp() };
        (T::from(x).unwrap(), T::from(y).unwrap())
    };
    (0..len).map(point).unzip()
}

fn compare<T: RealField + Float + Into<f64>>(len: usize, uneven: bool, tolerance: f64) {
    for (three_point, rough) in [(false, false), (false, true), (true, false), (true, true)] {
        // The plain three-point loop needs an odd count.
        let len = len | usize::from(three_point);
        let (x, y) = data::<T>(len, uneven, rough);
        let (x, dx) = (uneven.then_some(&x[..]), 8.0 / (len - 1) as f64);
        let rule =
            if three_point { Quadrature::three_point(Exp) } else { Quadrature::two_point(Exp) };
        let ours = || {
            let y = black_box(&y[..]);
            let samples = x.map_or_else(
                || Samples::uniform(<T as num_traits::NumCast>::from(dx).unwrap(), y),
                |x| Samples::new(x, y),
            );
            rule.integrate(&samples.unwrap()).unwrap().value.into()
        };
        let [(expected, plain), (found, ours)] =
            race(len, [&|| plain(three_point, x, dx, black_box(&y)), &ours]);
        assert!((found / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
        println!(
            "{:<5}{len:>9}  {:<8}{:<13}{:<8}{plain:>7.2}{ours:>8.2}{:>7.1}",
            std::any::type_name::<T>(),
            if uneven { "uneven" } else { "even" },
            if three_point { "three-point" } else { "two-point" },
            if rough { "rough" } else { "smooth" },
            plain / ours
        );
    }
}

fn smooth_area(rule: &Quadrature<'_, f64>, y: &[f64]) -> f64 {
    let area = rule
        .integrate(&Samples::uniform(8.0 / (y.len() - 1) as f64, black_box(y)).unwrap())
        .unwrap()
        .value;
    let exact = 1.25 - (-8_f64).exp() - 0.25 * (-16_f64).exp();
    assert!((area / exact - 1.0).abs() < 1e-12, "{area} is not {exact}");
    area
}

/// A sum over many lanes, with the widest vectors that the machine has: as fast as memory allows.
fn read(y: &[f64]) -> f64 {
    let mut lanes = [0.0; 32];
    fearless_simd::dispatch!(fearless_simd::Level::new(), _ => {
        for chunk in y.as_chunks::<32>().0 {
            lanes = std::array::from_fn(|lane| lanes[lane] + chunk[lane]);
        }
    });
    lanes.iter().sum()
}

fn on_one_thread<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    #[cfg(feature = "parallel")]
    return rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work);
    #[cfg(not(feature = "parallel"))]
    work()
}

fn large() {
    let (_, y) = data::<f64>(50_000_000, false, false);
    let two_point = || smooth_area(&Quadrature::two_point(Exp), &y);
    let [(_, reading), (alone, one)] =
        on_one_thread(|| race(y.len(), [&|| read(black_box(&y)), &two_point]));
    println!(
        "\n5e7 smooth samples: reading {reading:.2}, two-point {one:.2}, ratio {:.2}",
        one / reading
    );
    for len in [1_000_000, y.len()] {
        let (_, y) = data::<f64>(len, false, false);
        let [(together, all)] = race(len, [&|| smooth_area(&Quadrature::two_point(Exp), &y)]);
        assert!(len != 50_000_000 || together.to_bits() == alone.to_bits());
        println!("{len} smooth samples, two-point on all cores: {all:.2}");
    }
    for len in [1_000_000, 10_000_000] {
        let (_, y) = data::<f64>(len, false, false);
        let [auto, spline] = [Quadrature::auto(), Quadrature::spline(Exp)];
        let [(_, auto), (_, spline)] =
            race(len, [&|| smooth_area(&auto, &y), &|| smooth_area(&spline, &y)]);
        println!("{len} smooth samples: auto {auto:.1}, spline {spline:.1}");
    }
}

/// Each rule under each option, on 200,001 smooth samples of an uneven grid on [1, 9].
fn options() {
    let x: Vec<_> = data::<f64>(200_001, true, false).0.iter().map(|x| x + 1.0).collect();
    let y: Vec<_> = x.iter().map(|x| (-x).exp() + 0.5 * (-2.0 * x).exp()).collect();
    let (samples, ends) = (Samples::new(&x, &y).unwrap(), [x[0], x[x.len() - 1]]);
    let between = |[a, b]: [f64; 2], beyond: &dyn Fn(f64, f64) -> f64| {
        beyond(a, 1.0) - beyond(b, 1.0) + 0.5 * (beyond(a, 2.0) - beyond(b, 2.0))
    };
    let plain = |x: f64, rate: f64| (-rate * x).exp() / rate;
    let area = between(ends, &plain);
    println!("\n{:12}  plain  limits    tail   log-x  moment  weight   sigma", "");
    for &name in &[Rule::TwoPoint, Rule::ThreePoint, Rule::Auto, Rule::Spline] {
        let rule = Quadrature::new(name);
        let cases = [
            (rule.clone(), area),
            (rule.clone().from(2.0).to(8.0), between([2.0, 8.0], &plain)),
            (rule.clone().to(f64::INFINITY), between([x[0], f64::INFINITY], &plain)),
            (rule.clone().log_x(true), area),
            (rule.clone().moment(1), between(ends, &|x, rate| plain(x, rate) * (x + 1.0 / rate))),
            (
                rule.clone().weight(|x: f64| (-x / 3.0).exp()),
                between(ends, &|x, rate| plain(x, rate + 1.0 / 3.0)),
            ),
            (rule.sigma(&y), area),
        ];
        print!("{:11}", name.to_string());
        for (rule, exact) in cases {
            let [(found, time)] = race(x.len(), [&|| rule.area(black_box(&samples)).unwrap()]);
            assert!((found / exact - 1.0).abs() < 1e-5, "{found} is not {exact}");
            print!("{time:8.1}");
        }
        println!();
    }
}

/// The two-point rule under a typed logistic shape, on a member of it and on samples that leap about.
fn typed_shapes() {
    const SHAPE: &str = "shape=1/(1+exp(-u))";
    let aided = format!("{SHAPE};inverse=ln(y/(1-y));antiderivative=ln(1+exp(u))");
    let rules =
        [SHAPE, &aided].map(|name| Quadrature::two_point(family_named::<f64>(name).unwrap()));
    let mut random = fastrand::Rng::with_seed(1);
    println!("\ntyped shape         alone  with its inverse and antiderivative");
    for (name, len, is_rough) in [
        ("100,001 smooth", 100_001, false),
        ("101 smooth", 101, false),
        ("100,001 rough", 100_001, true),
    ] {
        let place =
            |k: u32| if is_rough { random.f64() } else { f64::from(k) / f64::from(len - 1) };
        let u: Vec<_> = (0..len).map(place).map(|t| 10.0 * t - 5.0).collect();
        let y: Vec<_> = u.iter().map(|u| 1.0 / (1.0 + (-u).exp())).collect();
        let mean =
            |u: &[f64]| ((u[1] - u[0]).exp_m1() / (1.0 + (-u[0]).exp())).ln_1p() / (u[1] - u[0]);
        let (samples, exact) =
            (Samples::uniform(1.0, &y).unwrap(), u.windows(2).map(mean).sum::<f64>());
        let area = |k: usize| rules[k].area(black_box(&samples)).unwrap();
        let [alone, aided] = race(y.len(), [&|| area(0), &|| area(1)]);
        assert!([alone.0, aided.0].iter().all(|found| (found / exact - 1.0).abs() < 1e-12));
        println!("{name:16}{:9.0}{:9.0}", alone.1, aided.1);
    }
}

fn main() {
    println!(
        "nanoseconds a sample\ntype   samples  grid    rule         data      plain  nlquad  ratio"
    );
    on_one_thread(|| {
        // The plain formula keeps only the digits in which neighbours differ.
        compare::<f64>(1_000_000, false, 1e-10);
        compare::<f64>(1_000_000, true, 1e-10);
        compare::<f32>(1_000_000, false, 1e-2);
        compare::<f64>(12, false, 1e-13);
        options();
        typed_shapes();
    });
    if std::env::args().any(|argument| argument == "large") {
        large();
    }
}
