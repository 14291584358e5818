//! The error of the logarithmic mean, against MPFR.

use num_traits::Float as Primitive;
use rug::Float;

use super::*;
use crate::log_mean;

/// Pairs of each kind. `NLQUAD_ULP_PAIRS` raises it for a longer search.
fn pairs_of_each_kind() -> usize {
    std::env::var("NLQUAD_ULP_PAIRS").map_or(3200, |count| count.parse().unwrap())
}

/// 64 pairs of one kind, so that whole gangs of vectors take the same branch.
fn batch<E: Kernels + Primitive>(random: &mut Rng, kind: usize) -> Vec<E> {
    let [least, normal, most] = [
        E::min_positive_value() * epsilon::<E>(),
        E::min_positive_value(),
        <E as Primitive>::max_value(),
    ]
    .map(|limit| approximate(&limit));
    let eps = approximate(&epsilon::<E>());
    let mut between = |low: f64, high: f64| {
        (low.log2() + (high.log2() - low.log2()) * random.f64()).exp2().clamp(low, high)
    };
    let mut y = vec![between(least, most)];
    while y.len() <= 64 {
        let last = y[y.len() - 1];
        let next = match kind {
            0 => between(least, most),
            1 => between(normal * 16.0, most / 16.0),
            2 => between(least, normal * 32.0),
            3 => between(most / 32.0, most),
            4 => last * (1.0 + eps * (between(1.0, 8.0).floor() - 3.0)),
            5 => last * (1.0 + between(eps, 0.06) - between(eps, 0.06)),
            6 => last * between(0.94, 1.06),
            7 => last * between(0.5, 2.0),
            8 => last * between(0.2, 5.0),
            9 => last * (1.0 + between(eps, eps.powf(0.25)) - between(eps, eps.powf(0.25))),
            // About where the table of logarithms gives way to a series.
            10 => last * (between(0.005, 0.008) * (between(0.5, 2.0) - 1.0).signum()).exp(),
            // Likewise across a power of two, where the table's widest cell ends and an ULP is least.
            11 if y.len() % 2 == 1 => between(1.988, 2.0),
            11 => last * between(1.0054, 1.0065),
            _ => last * between(1e-3, 1e3),
        };
        y.push(next.clamp(least, most));
    }
    let sign = if random.bool() { 1.0 } else { -1.0 };
    y.iter().map(|y| E::from_subset(&(y * sign))).collect()
}

fn exact(a: f64, b: f64) -> Float {
    let difference = Float::with_val(128, b) - a;
    if a == b { Float::with_val(128, a) } else { difference / (Float::with_val(192, b) / a).ln() }
}

fn worst_errors<E: Kernels + Primitive>(known: &[[E; 2]]) {
    let digits = E::FRACTION_BITS as i32 + 1;
    let least_exponent =
        Float::with_val(53, approximate(&E::min_positive_value())).get_exp().unwrap();
    let levels = levels();
    let mut worst = vec![(0.0, [E::ZERO; 2]); levels.len() + 2];
    let mut random = Rng::with_seed(3);
    let searched =
        (0..pairs_of_each_kind() / 64 * 13).map(|round| batch::<E>(&mut random, round % 13));
    for y in
        known.iter().map(|pair| pair.iter().copied().cycle().take(65).collect()).chain(searched)
    {
        let method = Method { three_point: false, exponential: Exponential::WhereDefined };
        let mut means =
            vec![y.windows(2).map(|y| log_mean(y[0], y[1])).collect::<Vec<_>>(); levels.len() + 2];
        for (level, means) in levels.iter().zip(&mut means[2..]) {
            means.fill(E::ZERO);
            E::run(*level, &Block { x: None, y: &y, method }, Some(means));
        }
        // Where the table is missing or declines, its row repeats the scalar one.
        let (sizes, mut found): (Vec<E>, _) =
            (y.iter().map(|y| Primitive::abs(*y)).collect(), [E::ZERO; 64]);
        let block = Block { x: None, y: &sizes, method };
        if let Some((64, _)) = crate::simd::along::by_table(levels[0], &block, Some(&mut found)) {
            means[1] = found.iter().map(|mean| Primitive::copysign(*mean, y[0])).collect();
        }
        for (k, pair) in y.windows(2).enumerate() {
            let exact = exact(approximate(&pair[0]), approximate(&pair[1]));
            let ulp_exponent = Ord::max(exact.get_exp().unwrap(), least_exponent) - digits;
            for (means, worst) in means.iter().zip(&mut worst) {
                let error =
                    ((exact.clone() - approximate(&means[k])) >> ulp_exponent).to_f64().abs();
                if error > worst.0 || error.is_nan() {
                    *worst = (error, [pair[0], pair[1]]);
                }
            }
        }
    }
    let names = ["scalar".into(), "table".into()]
        .into_iter()
        .chain(levels.iter().map(|level| format!("{level:?}")));
    for (name, (error, [a, b])) in names.zip(worst) {
        println!("{} {name:.8}: {error:.3} ULP at ({a:e}, {b:e})", std::any::type_name::<E>());
        assert!(error <= 3.0);
    }
}

#[test]
fn log_mean_is_within_3_ulp_in_f64() {
    worst_errors::<f64>(&[
        [1e-200, 1e200],
        [5e-324, f64::MAX],
        [5e-324; 2],
        [f64::MAX; 2],
        [0.1 + 0.2, 0.3],
        // The worst that long searches found, for the scalar code, the vectors and the table.
        [2.129497058441568e-289, 6.471422011318379e-289],
        [8.727831349380339e100, 5.3804464147210075e100],
        [8.285534756043886e-65, 2.4245880799009785e-64],
        [4.776625517183661e307, 1.487022080603663e308],
        [1.6577835145814724e245, 2.749899102293025e245],
        [-1.3348152142247435e-80, -4.896541838432222e-81],
    ]);
}

#[test]
fn log_mean_is_within_3_ulp_in_f32() {
    worst_errors::<f32>(&[
        [1e-45, f32::MAX],
        [1e-45; 2],
        [f32::MAX; 2],
        [2.5961004e38, 8.640466e37],
        [1.6144104e28, 2.392259e28],
        [-3.4060948e9, -5.2555715e9],
    ]);
}

#[test]
fn a_rough_sum_is_within_2_ulp_at_any_scale() {
    let mut random = Rng::with_seed(5);
    let method = Method { three_point: false, exponential: Exponential::WhereDefined };
    for (scale, spread) in [(1.0, 6.0), (1.0, 0.2), (1e-305, 6.0), (1e300, 6.0), (1e-300, 1300.0)] {
        let mut draw = || (f64::ln(scale) + spread * random.f64()).exp();
        let y: Vec<f64> = (0..=3000).map(|_| draw()).collect();
        let exact = y.windows(2).fold(Float::new(128), |sum, y| sum + exact(y[0], y[1]));
        for level in levels() {
            let tally = Block { x: None, y: &y, method }.integrate_with(level, false, None);
            let error =
                (exact.clone() - (tally.sum + tally.lost)) >> (exact.get_exp().unwrap() - 53);
            assert!(error.abs() <= 2, "{level:?} {scale} {spread}");
        }
    }
}
