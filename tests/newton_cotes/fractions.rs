use nlquad::Error;
use nlquad::newton_cotes::exact;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use crate::rational;

fn ratio(above: usize, below: usize) -> BigRational {
    BigRational::new(above.into(), below.into())
}

#[test]
fn the_named_rules_have_their_published_weights_and_error_constants() {
    // Abramowitz and Stegun 25.4, whose constants are for a unit spacing.
    for (weights, degree, (above, below)) in [
        (&[1, 1][..], 1, (1, 12)),
        (&[1, 4, 1], 3, (1, 90)),
        (&[1, 3, 3, 1], 3, (3, 80)),
        (&[7, 32, 12, 32, 7], 5, (8, 945)),
        (&[41, 216, 27, 272, 27, 216, 41], 7, (9, 1400)),
    ] {
        let rule = exact(weights.len()).unwrap();
        let expected: Vec<_> = weights.iter().map(|&w| ratio(w, weights.iter().sum())).collect();
        assert_eq!(rule.weights.iter().map(rational).collect::<Vec<_>>(), expected);
        assert_eq!(rule.degree, degree);
        let spacing = ratio(1, weights.len() - 1).pow(degree + 2);
        assert_eq!(rational(&rule.error_constant), -ratio(above, below) * spacing);
    }
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn weights_equal_scipys_table() {
    let folder = std::env::var("NLQUAD_REFERENCE_DATA").unwrap();
    let table = std::fs::read_to_string(format!("{folder}/newton-cotes.csv")).unwrap();
    let rows: Vec<Vec<i64>> = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|x| x.parse().unwrap()).collect())
        .collect();
    assert_eq!(rows.len(), (2..=15).sum::<usize>());
    for row in rows {
        let weight = &exact(row[0] as usize + 1).unwrap().weights[row[1] as usize];
        assert_eq!(rational(weight), BigRational::new(row[2].into(), (row[3] * row[0]).into()));
    }
}

#[test]
fn rules_of_2_to_201_points_are_exact_on_monomials_up_to_their_degree_and_no_further() {
    for points in 2..=201 {
        let rule = exact(points).unwrap();
        let weights: Vec<_> = rule.weights.iter().map(rational).collect();
        let widen = |common: BigInt, weight: &BigRational| {
            let rest = &common % weight.denom();
            if rest.is_zero() { common } else { common.lcm(weight.denom()) }
        };
        let mut denominator = weights.iter().fold(BigInt::one(), widen);
        let mut terms: Vec<_> =
            weights.iter().map(|w| &denominator / w.denom() * w.numer()).collect();
        for power in 0..=rule.degree {
            assert_eq!(terms.iter().sum::<BigInt>() * (power + 1), denominator, "{points} {power}");
            terms.iter_mut().enumerate().for_each(|(k, term)| *term *= k);
            denominator *= points - 1;
        }
        let error = ratio(1, rule.degree + 2) - BigRational::new(terms.iter().sum(), denominator);
        let derivative: BigInt = (1..=rule.degree + 1).product();
        assert!(error.to_string().starts_with('-'));
        assert_eq!(error, rational(&rule.error_constant) * derivative, "{points}");
        assert_eq!(rule.warning().is_some(), points == 9 || points > 10);
    }
}

#[test]
fn alphas_solve_the_system_as_the_paper_prints_it() {
    for points in 2..=21 {
        let alphas = exact(points).unwrap().alphas;
        let holds = |j: usize| {
            let term = |(k, alpha)| {
                let node = ratio(k, points - 1);
                rational(alpha) * (node.clone().pow(j) - node + ratio(1, 1))
            };
            alphas.iter().enumerate().map(term).sum::<BigRational>() == ratio(2, j + 1)
        };
        assert!((1..points).all(holds), "{points}");
        assert_eq!(holds(points), points % 2 == 1, "the last row is for odd counts only");
    }
}

#[test]
fn roundings_are_to_nearest() {
    let mut rng = fastrand::Rng::with_seed(1);
    for points in [2, 3, 6, 11, 41, 100] {
        let rule = exact(points).unwrap();
        for value in rule.weights.iter().chain(&rule.alphas).chain([&rule.error_constant]) {
            let truth = rational(value);
            assert_eq!(value.to_real::<f64>().ok(), truth.to_f64());
            let digits = rng.u32(1..60);
            let text = value.to_decimal(digits).unwrap();
            let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            let places = mantissa.split_once('.').map_or(0, |(_, rest)| rest.len() as i32);
            let whole: BigInt = mantissa.replace('.', "").parse().unwrap();
            assert_eq!(whole.magnitude().to_string().len(), digits as usize, "{text}");
            let unit = ratio(10, 1).pow(exponent.parse::<i32>().unwrap() - places);
            assert!((truth / unit - whole).abs() <= ratio(1, 2), "{text}");
        }
    }
    let rule = exact(4).unwrap();
    assert_eq!([0, 1].map(|k| rule.weights[k].to_decimal(2).unwrap()), ["0.12", "0.38"]);
    assert_eq!(exact(2).unwrap().alphas[0].to_decimal(3).unwrap(), "1.00");
}

#[test]
fn what_is_out_of_range_is_refused() {
    for points in [0, 1, 1002, usize::MAX] {
        assert!(matches!(exact(points), Err(Error::Argument { .. })));
        assert!(matches!(nlquad::newton_cotes::solve::<f64>(points), Err(Error::Argument { .. })));
    }
    let rule = exact(201).unwrap();
    assert_eq!(rule.weights[100].to_real::<f32>(), Err(Error::Overflow));
    assert_eq!(rule.error_constant.to_real::<f64>(), Err(Error::Overflow));
    assert!([0, 100_001].iter().all(|&digits| rule.weights[0].to_decimal(digits).is_err()));
}
