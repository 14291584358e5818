//! Other people's data, with their answers.

use nlquad::pade_laplace::Noise;

use crate::{assert_close, auto, fit};

/// The numbers on each line of a file.
fn numbers(name: &str) -> Vec<Vec<f64>> {
    let folder = std::env::var("NLQUAD_REFERENCE_DATA").unwrap();
    let text = std::fs::read_to_string(std::path::Path::new(&folder).join(name)).unwrap();
    let words = |line: &str| line.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    text.lines().map(words).collect()
}

fn column(rows: &[Vec<f64>], index: usize) -> Vec<f64> {
    rows.iter().map(|row| row[index]).collect()
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn certified_values_from_nist() {
    // The order of NIST's parameters among: the background, then each amplitude and its rate.
    let files: [(&str, usize, &[usize]); 3] = [
        ("Lanczos1.dat", 3, &[0, 1, 2, 3, 4, 5]),
        ("Lanczos3.dat", 3, &[0, 1, 2, 3, 4, 5]),
        ("MGH17.dat", 2, &[0, 1, 3, 2, 4]),
    ];
    for (name, terms, order) in files {
        let lines = numbers(name);
        let (x, y) = (column(&lines[60..], 1), column(&lines[60..], 0));
        let method = || auto().background(order.len() % 2 == 1);
        for method in [method(), method().terms(terms), method().noise(Noise::Constant)] {
            let found = fit(method, &x, &y).unwrap();
            let of_terms = found.terms.iter().flat_map(|term| {
                [(term.amplitude, term.amplitude_error), (term.rate, term.rate_error)]
            });
            let background = found.background.map(|level| (level, found.background_error));
            let ours: Vec<_> = background.into_iter().chain(of_terms).collect();
            assert_eq!(ours.len(), order.len(), "{name}");
            // Lanczos1's residuals are 1e-13, of which f64 holds three digits.
            let tolerance = if name == "Lanczos1.dat" { 5e-3 } else { 1e-8 };
            for (line, &place) in lines[40..].iter().zip(order) {
                assert_close(ours[place].0, line[2], 1e-9);
                if found.noise == Some(Noise::Constant) {
                    assert_close(ours[place].1.unwrap(), line[3], tolerance);
                    assert_close(found.residual, lines[42 + order.len()][0], tolerance);
                }
            }
        }
    }
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn the_ground_state_of_a_meson() {
    let rows = numbers("etas.data");
    let count = rows.len() as f64;
    let t: Vec<f64> = (0..64).map(f64::from).collect();
    let mean: Vec<f64> = (0..64).map(|t| column(&rows, t).iter().sum::<f64>() / count).collect();
    let squares = |t: usize| column(&rows, t).iter().map(|g| (g - mean[t]).powi(2)).sum::<f64>();
    let sigma: Vec<f64> = (0..64).map(|t| (squares(t) / count / (count - 1.0)).sqrt()).collect();
    // At t = 22 the periodic image is 2e-4 of the correlator.
    for from in [2.0, 5.0, 8.0, 12.0] {
        for method in [auto(), auto().sigma(&sigma)] {
            let energy = fit(method.from(from).to(22.0), &t, &mean).unwrap().terms[0].rate;
            assert!((energy - 0.41620).abs() < 3e-4, "{energy} from {from}");
        }
    }
    assert!(fit(auto(), &t, &mean).is_err());
    assert!(fit(auto().from(5.0).to(32.0), &t, &mean).unwrap_err().to_string().contains("grows"));
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn photon_counts_after_their_peak() {
    let rows = &numbers("atto550-decay.txt")[10..];
    let (channel, counts) = (column(rows, 0), column(rows, 1));
    let found = fit(auto().from(1060.0).to(3600.0).background(true), &channel, &counts).unwrap();
    assert_eq!(found.noise, Some(Noise::Counts));
    // Counts have a variance equal to their mean, which the fit was not told.
    let early = &found.residuals[100];
    assert_close(early.sigma, counts[early.index].sqrt(), 0.15);
}

/// HPQCD's 225 samples of a meson correlator.
#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn the_ground_state_and_a_moment_of_a_lattice_correlator() {
    use nlquad::{Exp, Measurement, Missing, Quadrature, Samples};
    let rows = numbers("etas.data");
    let curves: Vec<_> = rows.iter().map(|y| Samples::uniform(1.0, y).unwrap()).collect();
    let all = Measurement::of_curves(&curves, 1, Missing::Error).unwrap().folded(64.0).unwrap();
    let found =
        auto().period(64.0).from(8.0).errors_of(&all).decompose(&all.samples().unwrap()).unwrap();
    let ground = &found.terms[0];
    assert!(
        (ground.rate - 0.41620).abs() < 1e-4
            && (1e-4..1.4e-4).contains(&ground.rate_error.unwrap())
    );
    assert_close(found.chi_squared.unwrap(), 17.9, 0.003);

    let rule = Quadrature::three_point(Exp).period(64.0).moment(4);
    let without = |row: &Vec<f64>| {
        let own = Measurement::new(&Samples::uniform(1.0, row).unwrap(), None)
            .unwrap()
            .folded(64.0)
            .unwrap();
        let y: Vec<_> =
            all.y.iter().zip(own.y).map(|(mean, own)| (225.0 * mean - own) / 224.0).collect();
        rule.area(&Samples::uniform(1.0, &y).unwrap()).unwrap()
    };
    let areas: Vec<_> = rows.iter().map(without).collect();
    let mean = areas.iter().sum::<f64>() / 225.0;
    let jackknife =
        (areas.iter().map(|area| (area - mean).powi(2)).sum::<f64>() * 224.0 / 225.0).sqrt();
    assert_close(
        rule.errors_of(&all).integrate(&all.samples().unwrap()).unwrap().sigma.unwrap(),
        jackknife,
        1e-3,
    );
}
