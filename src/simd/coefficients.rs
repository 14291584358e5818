//! Chebyshev fits, highest power first. `scripts/coefficients.py` writes this file.
#![allow(clippy::excessive_precision, reason = "generated")]

/// (w/ln(b/a) - 1)/w^2, for a variable below 0.0625, to 3.9e-17.
#[rustfmt::skip]
pub(super) const NEAR_F64: [f64; 4] = [
    -1.1811179483671791e-04,
    -7.2751282096589426e-04,
    -5.5555555558732114e-03,
    -8.3333333333333301e-02,
];

/// (ln(b/a)/z - 2)/z^2, for a variable below 0.2825, to 1.4e-16.
#[rustfmt::skip]
pub(super) const WIDE_F64: [f64; 9] = [
    1.4710929122352254e-01,
    1.1098016509477017e-01,
    1.3388796347498585e-01,
    1.5381960638282849e-01,
    1.8181892334027730e-01,
    2.2222221063358322e-01,
    2.8571428580476343e-01,
    3.9999999999972863e-01,
    6.6666666666666685e-01,
];

/// (w/ln(b/a) - 1)/w^2, for a variable below 0.0625, to 1.4e-09.
#[rustfmt::skip]
pub(super) const NEAR_F32: [f32; 2] = [
    -5.55839898e-03,
    -8.33333319e-02,
];

/// (ln(b/a)/z - 2)/z^2, for a variable below 0.2825, to 1.2e-09.
#[rustfmt::skip]
pub(super) const WIDE_F32: [f32; 5] = [
    2.16320704e-01,
    2.19724198e-01,
    2.85786646e-01,
    3.99999273e-01,
    6.66666668e-01,
];
