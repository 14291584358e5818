//! The five properties of the paper's definition, away from the diagonal.

use super::check::{Check, NUDGES};
use super::site::Site;
use super::{AnyFamily, Mean, constant};
use crate::rule::{BreakPoints, Texture, adaptive_means};

/// The preimages of the two ends of a step, and a factor on their values.
type Case = (f64, f64, f64);

pub(super) fn checks(family: AnyFamily, q: Mean, sites: &[Site]) -> [Check; 5] {
    let q = |a, b| q(constant(a), constant(b)).re;
    let shape = |u| family.shape(constant(u)).re;
    let joins = |a, b| family.passes_through(&constant(a), &constant(b));
    let true_mean = |u, v| true_mean(family, u, v);
    let forward = steps(family, sites);
    let affine: Vec<_> = forward.iter().flat_map(moved).collect();

    let check =
        |name, steps: &[(f64, f64)], factors: &[f64], gap: &dyn Fn(Case, f64, f64) -> f64| {
            let cases = steps.iter().flat_map(|&(u, v)| factors.iter().map(move |&c| (u, v, c)));
            let inside = cases.filter(|&(u, v, c)| joins(c * shape(u), c * shape(v)));
            let samples = |(u, v, c): Case| {
                NUDGES.map(|nudge| {
                    let (u, v) = (u * nudge, v / nudge);
                    let (a, b) = (shape(u), shape(v));
                    gap((u, v, c), a, b) / (c * a.abs().max(b.abs()))
                })
            };
            Check::worst(name, inside.map(samples))
        };
    let inexactness = |(u, v, c): Case, a: f64, b: f64| q(c * a, c * b) - c * true_mean(u, v);
    let nonlinearity = |(_, _, c): Case, a: f64, b: f64| q(c * a, c * b) - c * q(a, b);
    [
        check("exact", &forward, &[1.0], &inexactness),
        check("affinely exact", &affine, &[1.0], &inexactness),
        check("symmetric", &affine, &[1.0], &|_, a, b| q(a, b) - q(b, a)),
        check("scalably exact", &forward, &[0.9, 1.1], &inexactness).optional(),
        check("quasilinear", &forward, &[0.003, 0.9, 1.1, 700.0], &nonlinearity).optional(),
    ]
}

/// The mean of f* from u to v, which is that of f*(αx + β) over the step that maps there.
pub(super) fn true_mean(family: AnyFamily, u: f64, v: f64) -> f64 {
    let [start, end] = [u, v].map(|u| family.antiderivative(constant(u)).re);
    let quotient = (end - start) / (v - u);
    // A large constant in the antiderivative, as that of u^-1.00001 has, rounds alike under every nudge.
    let cancellation = 4.0 * f64::EPSILON * (start.abs() + end.abs()) / (v - u).abs();
    let by_quadrature = || {
        let mut shape = |t: &f64, y: &mut [f64]| {
            y[0] = family.shape(constant(u + (v - u) * t)).re;
            Ok(())
        };
        adaptive_means(1, (Texture::Smooth, BreakPoints::none()), &mut shape).ok()
    };
    let closer =
        (cancellation > 32.0 * f64::EPSILON * quotient.abs()).then(by_quadrature).flatten();
    closer
        .map(|means| means.signed[0])
        .filter(|mean| (mean - quotient).abs() <= cancellation)
        .unwrap_or(quotient)
}

/// The preimages of the ends of each step between two sites.
pub(super) fn steps(family: AnyFamily, sites: &[Site]) -> Vec<(f64, f64)> {
    let pairs = sites
        .iter()
        .enumerate()
        .flat_map(|(k, from)| sites[k + 1..].iter().map(move |to| (from, to)));
    let joined =
        pairs.filter(|(from, to)| family.passes_through(&constant(from.y), &constant(to.y)));
    joined.map(|(from, to)| (from.u, to.u)).collect()
}

/// A change of α and β moves a step, shrinks it, or turns it round.
pub(super) fn moved(&(u, v): &(f64, f64)) -> [(f64, f64); 4] {
    let (near, far) = (0.8 * u + 0.2 * v, 0.3 * u + 0.7 * v);
    [(u, v), (v, u), (near, far), (far, u)]
}
