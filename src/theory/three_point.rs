//! A three-point mean q(a, m, b): its properties, its order and its leading error.
//!
//! About the middle of a step, a and b are m ∓ s + c, with s = f'h/2 + f'''h³/48 and c = f''h²/8 + f''''h⁴/384.
//! The Taylor coefficients of q in s and c follow from its partials by a and b, at a fixed m.

use std::array::from_fn;

use super::check::{Check, LOOSEST, NUDGES, Samples, scatter, tolerance};
use super::diagonal::{Partials, Table, size};
use super::properties::{moved, steps, true_mean};
use super::site::Site;
use super::{AnyFamily, Dual, constant, largest};
use crate::Expression;

/// The first term of rule - integral over a step of width h: hᵒʳᵈᵉʳ times a sum of products of derivatives.
///
/// ```
/// let simpson = nlquad::theory::verify_three_point("linear", "(a + 4*m + b)/6")?.leading_error.unwrap();
/// assert_eq!((simpson.order, simpson.terms[0].0), (5, "f''''"));
/// assert!((simpson.terms[0].1 * 2880.0 - 1.0).abs() < 1e-14);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LeadingError {
    /// From 1 to 5, which no three points can better.
    pub order: usize,
    /// Each product, such as `f'^2 f''` at the middle of the step, with its coefficient. Those that vanish are left out.
    pub terms: Vec<(&'static str, f64)>,
    /// The value of f at which the coefficients hold: 1, if the family takes that.
    pub f: f64,
}

/// The power of h, the product, and how many factors that has.
const TERMS: [(usize, &str, i32); 12] = [
    (1, "1", 0),
    (2, "f'", 1),
    (3, "f''", 1),
    (3, "f'^2", 2),
    (4, "f'''", 1),
    (4, "f' f''", 2),
    (4, "f'^3", 3),
    (5, "f''''", 1),
    (5, "f' f'''", 2),
    (5, "f''^2", 2),
    (5, "f'^2 f''", 3),
    (5, "f'^4", 4),
];

/// The coefficients at one value of f, in units of it.
struct Expansion {
    f: f64,
    unit: f64,
    /// For each of the `TERMS`: its samples, and the size of the partials that it comes from.
    coefficients: [(Samples, f64); 12],
    is_limit: bool,
}

/// From the partials of q, and of its derivative by s.
fn coefficients(q: &Table, by_s: &Table, sign: f64) -> [f64; 12] {
    let cubic = |q: &Table| (q[0][3] - 3.0 * q[1][2] + 3.0 * q[2][1] - q[3][0]) / 6.0;
    let (s, c, sc) = (q[0][1] - q[1][0], q[0][1] + q[1][0], q[0][2] - q[2][0]);
    let [ss, cc] = [-1.0, 1.0].map(|sign| (q[2][0] + q[0][2]) / 2.0 + sign * q[1][1]);
    let ssc = (q[3][0] - q[2][1] - q[1][2] + q[0][3]) / 2.0;
    // The true mean is f + f''h²/24 + f''''h⁴/1920.
    [
        q[0][0] - sign,
        s / 2.0,
        c / 8.0 - 1.0 / 24.0,
        ss / 4.0,
        s / 48.0,
        sc / 16.0,
        cubic(q) / 8.0,
        c / 384.0 - 1.0 / 1920.0,
        ss / 48.0,
        cc / 64.0,
        ssc / 32.0,
        cubic(by_s) / 64.0,
    ]
}

impl Expansion {
    fn new(q: &Expression, f: f64) -> Self {
        let (plain, nested) = (q.function::<Dual>(), q.nested::<num_dual::Dual<Dual>>());
        let middle = |a: Dual, b: Dual| constant(a.re.midpoint(b.re));
        let partials = Partials::of(&|a, b| plain(&[a, middle(a, b), b]), f);
        let by_s = |a, b| {
            let moving =
                |value, rate: f64| num_dual::Dual::new(value, constant(rate * partials.scale));
            nested(&[moving(a, -1.0), moving(middle(a, b), 0.0), moving(b, 1.0)]).eps
        };
        let fourth = Partials::of(&by_s, f);
        let all: Samples<_> =
            from_fn(|k| coefficients(&partials.tables[k], &fourth.tables[k], f.signum()));
        let size = |factors: i32| {
            size(
                if factors > 3 { &fourth.tables[0] } else { &partials.tables[0] },
                factors.min(3) as usize,
            )
        };
        let coefficients = from_fn(|term| (all.map(|own| own[term]), size(TERMS[term].2)));
        Self { f, unit: partials.scale, coefficients, is_limit: partials.is_limit() }
    }

    fn residuals(&self, term: usize) -> Samples {
        let (samples, size) = self.coefficients[term];
        samples.map(|own| own / size)
    }

    fn leading(&self) -> Option<LeadingError> {
        let is_smooth = (0..TERMS.len() - 1).all(|term| scatter(&self.residuals(term)) <= LOOSEST);
        is_smooth.then_some(())?;
        let stands = |&term: &usize| {
            let residuals = self.residuals(term);
            largest(residuals).is_nan() || largest(residuals) > tolerance(scatter(&residuals))
        };
        let order = TERMS[(0..TERMS.len()).find(stands)?].0;
        let named = |term: usize| {
            (TERMS[term].1, self.coefficients[term].0[0] * self.unit.powi(1 - TERMS[term].2))
        };
        let terms: Vec<_> = (0..TERMS.len())
            .filter(|term| TERMS[*term].0 == order)
            .filter(stands)
            .map(named)
            .collect();
        terms.iter().all(|(_, own)| own.is_finite()).then_some(LeadingError {
            order,
            terms,
            f: self.f,
        })
    }
}

/// The checks, the leading error where the order is least, and whether that needed limits.
pub(super) fn examine(
    family: AnyFamily,
    q: &Expression,
    sites: &[Site],
) -> (Vec<Check>, Option<LeadingError>, bool) {
    let expansions: Vec<_> = sites.iter().map(|site| Expansion::new(q, site.y)).collect();
    let vanish = |name, highest: usize| {
        let terms = (0..TERMS.len()).filter(move |&term| TERMS[term].0 <= highest);
        Check::worst(
            name,
            terms.flat_map(|term| expansions.iter().map(move |own| own.residuals(term))),
        )
    };
    let (mean, shape) = (q.function::<f64>(), |u| family.shape(constant(u)).re);
    let forward = steps(family, sites);
    // `gap` takes the ends' preimages, and the three values with the middle at the fraction `part`.
    let check = |name, steps: &[(f64, f64)], part: f64, gap: &dyn Fn([f64; 2], [f64; 3]) -> f64| {
        let samples = |&(u, v): &(f64, f64)| {
            NUDGES.map(|nudge| {
                let (u, v) = (u * nudge, v / nudge);
                let y = [u, u + (v - u) * part, v].map(shape);
                gap([u, v], y) / largest(y)
            })
        };
        Check::worst(name, steps.iter().map(samples))
    };
    let affine: Vec<_> = forward.iter().flat_map(moved).collect();
    let checks = vec![
        vanish("q(f,f,f) = f", 1),
        check("symmetric", &affine, 0.37, &|_, [a, m, b]| mean(&[a, m, b]) - mean(&[b, m, a])),
        check("exact", &affine, 0.5, &|[u, v], y| mean(&y) - true_mean(family, u, v)),
        vanish("order 5", 4),
    ];
    let takes_one = family.passes_through(&constant(1.0), &constant(1.0));
    let at_one = takes_one.then(|| Expansion::new(q, 1.0));
    let leading =
        at_one.iter().chain(&expansions).filter_map(Expansion::leading).min_by_key(|own| own.order);
    (checks, leading, expansions.iter().any(|own| own.is_limit))
}
