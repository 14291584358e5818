//! Other people's data, with other people's answers.

use std::collections::HashMap;
use std::f64::consts::PI;

use nlquad::{Exp, Linear, LinearWhen, Samples};

use crate::support::*;

fn read(name: &str) -> String {
    let folder = std::env::var("NLQUAD_REFERENCE_DATA")
        .expect("NLQUAD_REFERENCE_DATA names the folder of the data");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

fn columns(name: &str) -> HashMap<String, Vec<String>> {
    let text = read(name);
    let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
    let column = |k: usize| rows[1..].iter().map(|row| row[k].to_string()).collect();
    rows[0].iter().enumerate().map(|(k, name)| (name.to_string(), column(k))).collect()
}

fn numbers(column: &[String]) -> Vec<f64> {
    column.iter().map(|cell| cell.parse().unwrap()).collect()
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn theophylline_matches_winnonlin_to_its_printed_digits() {
    let data = columns("theoph.csv");
    let (times, concentrations) = (numbers(&data["Time"]), numbers(&data["conc"]));
    for (method, rule) in [
        ("linear", Q::two_point(Linear)),
        ("logdown", Q::two_point(Exp).linear_when(LinearWhen::Rising)),
    ] {
        let published = columns(&format!("theoph-winnonlin-{method}.csv"));
        assert_eq!(published["Subject"].len(), 12);
        for (row, subject) in published["Subject"].iter().enumerate() {
            let first = data["Subject"].iter().position(|own| own == subject).unwrap();
            let (x, y) = (&times[first..first + 11], &concentrations[first..first + 11]);
            let endless = rule.clone().to(f64::INFINITY);
            let tail = on(&endless, x, y).unwrap().tail.unwrap();
            for (name, found) in [
                ("AUClast", area(&rule, x, y)),
                ("AUMClast", area(&rule.clone().moment(1), x, y)),
                ("Lambda_z", tail.rate),
                ("Rsq_adjusted", tail.adjusted_r_squared.unwrap()),
                ("Lambda_z_lower", tail.first_x.unwrap()),
                ("No_points_lambda_z", tail.samples as f64),
                ("AUCINF_obs", area(&endless, x, y)),
                ("AUMCINF_obs", area(&endless.clone().moment(1), x, y)),
            ] {
                let printed = &published[name][row];
                let decimals = printed.split_once('.').map_or(0, |(_, decimals)| decimals.len());
                // Half a unit of the last place, and rounding for the values that are exactly halfway.
                let allowed = 0.5 * 0.1_f64.powi(decimals as i32) + 4.0 * EPS * found;
                assert!(
                    (found - printed.parse::<f64>().unwrap()).abs() <= allowed,
                    "{method} {subject} {name}: {found} {printed}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn the_gevs_spectrum_has_its_published_rms() {
    let data = columns("gevs-psd.csv");
    let (x, y) = (numbers(&data["freq_hz"]), numbers(&data["psd_g2_per_hz"]));
    let power = area(&Q::two_point(Exp).log_x(true), &x, &y);
    assert_close(power.sqrt(), 14.135_613_719_133_9, 4e-15);
    assert_close(area(&Q::auto().log_x(true), &x, &y), 199.8156, 0.01);
}

/// m² K(s), for s = m t. It is 4π² times the integral over x in [0, 1] of
/// (1 - x) (s² - 4 sin²(q s/2)/q²), with q = x/√(1 - x), here taken over q. Past q = 64π/s the
/// oscillation is replaced by its mean, which changes the result by under 1e-9 of it.
fn muon_kernel(s: f64) -> f64 {
    if s == 0.0 {
        return 0.0;
    }
    let density = |q: f64| {
        let root = q.hypot(2.0);
        32.0 / (root * (q + root).powi(4))
    };
    let cut = 64.0 * PI / s;
    let near = |q: f64| density(q) * (s * s - (2.0 * (q * s / 2.0).sin() / q).powi(2));
    let far = |q: f64| density(q) * (s * s - 2.0 / (q * q));
    // A level curve with a weight is the integral of the weight.
    let integral = |weight: &(dyn Fn(f64) -> f64 + Sync), from, to| {
        area(&Q::two_point(Exp).weight(weight), &[from, to], &[1.0, 1.0])
    };
    4.0 * PI
        * PI
        * (integral(&near, 0.0, cut) + integral(&|v: f64| far(1.0 / v) / (v * v), 0.0, 1.0 / cut))
}

#[test]
fn the_muon_kernel_is_what_mpmath_gives() {
    for (s, expected) in [
        (0.1, 1.089_741_185_570_905e-4),
        (1.0, 0.880_996_422_312_408),
        (5.0, 182.335_800_684_409_7),
    ] {
        assert_close(muon_kernel(s), expected, 1e-9);
    }
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn the_strange_correlator_gives_the_published_anomalous_moment() {
    let data = columns("strange-vector-correlator.csv");
    let (correlator, sigma) = (numbers(&data["G"]), numbers(&data["sigma"]));
    let fold = |t: usize| {
        let [(a, wa), (b, wb)] = [t, (64 - t) % 64].map(|t| (correlator[t], sigma[t].powi(-2)));
        (a * wa + b * wb) / (wa + wb)
    };
    let folded: Vec<_> = (0..=32).map(fold).collect();
    let mass = 0.105_658_371_5 / 1.628;
    let factor = (0.9938 / 3.0 / (137.035_999_074 * PI * mass)).powi(2);
    let trapezoid = Q::two_point(Linear).weight(|t| factor * muon_kernel(mass * t));
    let a_mu = trapezoid.integrate(&Samples::uniform(1.0, &folded).unwrap()).unwrap().value;
    assert!((a_mu - 5.411_814e-9).abs() < 0.5e-15, "{a_mu}");
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn every_rule_gives_a_finite_area_under_photon_counts() {
    let text = read("atto550-decay.txt");
    let counts: Vec<f64> = text
        .lines()
        .skip(10)
        .filter_map(|line| line.split_whitespace().nth(1)?.parse().ok())
        .collect();
    assert_eq!(counts.iter().filter(|&&count| count == 0.0).count(), 418);
    for rule in RULES {
        assert_close(even(&Q::new(rule), &counts).unwrap().value, counts.iter().sum(), 1e-3);
    }
}

/// NIST's sums of three exponentials, to 14 and to 5 digits.
#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn best_covers_the_tail_of_the_lanczos_data() {
    for (name, most) in [("Lanczos1.dat", 1e-7), ("Lanczos3.dat", 0.1)] {
        let text = read(name);
        let cells: Vec<f64> = text
            .lines()
            .skip(60)
            .flat_map(str::split_whitespace)
            .map(|cell| cell.parse().unwrap())
            .collect();
        let (y, x): (Vec<_>, Vec<_>) = cells.chunks(2).map(|row| (row[0], row[1])).unzip();
        let found = on(&Q::best().to(f64::INFINITY), &x, &y).unwrap();
        let (off, error) =
            ((found.value - (0.0951 + 0.8607 / 3.0 + 1.5576 / 5.0)).abs(), found.error.unwrap());
        assert!(off <= error && error < most, "{name}: {found:?}");
    }
}
