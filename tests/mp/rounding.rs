//! exp, ln, sin, cos and atan have a fast path of their own, which must round as MPFR does.

use nlquad::{ComplexField, MpDyn, RealField, with_precision};
use rug::Float;

/// A full significand, at a random distance from a place where the fast path changes its ways.
fn argument(random: &mut fastrand::Rng, bits: u32) -> MpDyn {
    let near = match random.u8(..7) {
        0 => MpDyn::from(1),
        1 => MpDyn::frac_pi_4() * MpDyn::from(random.i32(-9..9)),
        2 => MpDyn::ln_2() * MpDyn::from(random.i32(-50_000..50_000)),
        3 => MpDyn::from(random.i32(..)) / MpDyn::from(2).powi(random.i32(8..40)),
        4 => MpDyn::from(2).powi(random.i32(-2000..40)),
        _ => MpDyn::from(0),
    };
    let halvings = if random.bool() { random.i32(-5..40) } else { random.i32(0..bits as i32 + 80) };
    let distance = MpDyn::from(random.f64() - 0.5).cbrt() / MpDyn::from(2).powi(halvings);
    near + distance
}

#[test]
fn every_bit_is_mpfrs() {
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..10_000 {
        let bits = if random.bool() { 64 * random.u32(1..=14) } else { random.u32(2..850) };
        with_precision(bits, || {
            let x = argument(&mut random, bits);
            let found =
                [MpDyn::exp, MpDyn::ln, MpDyn::sin, MpDyn::cos].map(|f| f(x.clone()).into());
            let exact =
                [Float::exp, Float::ln, Float::sin, Float::cos].map(|f| f(x.clone().into()));
            let same = |(a, b): (&Float, &Float)| a == b || (a.is_nan() && b.is_nan());
            assert!(found.iter().zip(&exact).all(same), "{bits} bits at {x}: {found:?} {exact:?}");
        });
    }
}

#[test]
fn long_numbers_and_arctangents_are_mpfrs_too() {
    let mut random = fastrand::Rng::with_seed(12);
    for round in 0..3000 {
        let bits = if round % 4 == 0 { random.u32(2..833) } else { random.u32(833..4000) };
        with_precision(bits, || {
            let x = argument(&mut random, bits);
            let found = [MpDyn::exp, MpDyn::ln, MpDyn::sin, MpDyn::cos, MpDyn::atan]
                .map(|f| Float::from(f(x.clone())));
            let exact = [Float::exp, Float::ln, Float::sin, Float::cos, Float::atan]
                .map(|f| f(x.clone().into()));
            for (k, (found, exact)) in found.iter().zip(&exact).enumerate() {
                assert!(
                    found == exact || (found.is_nan() && exact.is_nan()),
                    "{k}, {bits} bits at {x}"
                );
            }
        });
    }
}
