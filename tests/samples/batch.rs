use fastrand::Rng;
use nlquad::{Batch, Error, Exp, LinearWhen, Missing, Quadrature, Warning};

use crate::support::*;

fn curve_of(values: &[f64], [_, samples, inner]: [usize; 3], curve: usize) -> Vec<f64> {
    (0..samples).map(|k| values[(curve / inner * samples + k) * inner + curve % inner]).collect()
}

#[test]
fn a_batch_gives_what_its_curves_give_one_by_one() {
    let mut random = Rng::with_seed(1);
    let shapes = [
        [1, 7, 1],
        [3, 5, 2],
        [150, 12, 1],
        [9, 4, 3],
        [2, 5, 700],
        [1, 60, 17],
        [17, 60, 1],
        [20, 2, 1],
        [1, 1, 20],
        [0, 5, 1],
        [2, 5, 0],
    ];
    for (shape, trial) in
        shapes.into_iter().flat_map(|shape| (0..12).map(move |trial| (shape, trial)))
    {
        let [outer, samples, inner] = shape;
        let len = outer * samples * inner;
        let mut y: Vec<_> = (0..len)
            .map(|_| (6.0 * random.f64()).exp() - if trial % 2 == 0 { 1.5 } else { 0.0 })
            .collect();
        let own: Vec<_> =
            (0..len).map(|i| (i / inner % samples) as f64 + 0.5 * random.f64()).collect();
        let shared: Vec<_> = (0..samples)
            .map(|k| (k as f64 + 0.5 * random.f64()) * if trial == 4 { -1.0 } else { 1.0 })
            .collect();
        if trial > 8 && samples > 2 && len > 0 {
            y[random.usize(..len)] = f64::NAN;
        }
        let when = if random.bool() { LinearWhen::Rising } else { LinearWhen::Undefined };
        let rule =
            Q::new(RULES[[0, 1, 0, 1, 3][trial % 5]]).linear_when(when).missing(Missing::Bridge);
        let rule = if random.bool() { rule.cumulative(true).initial(3.0) } else { rule };
        let batch = [
            Batch::uniform(0.5, &y, shape),
            Batch::new(&shared, &y, shape),
            Batch::new(&own, &y, shape),
        ][trial % 3]
            .clone();
        let all = rule.integrate_batch(&batch.unwrap()).unwrap();
        assert_eq!(all.values.len(), outer * inner);
        let mut warnings = Vec::new();
        for (curve, value) in all.values.iter().enumerate() {
            let x = [
                (0..samples).map(|k| 0.5 * k as f64).collect(),
                shared.clone(),
                curve_of(&own, shape, curve),
            ][trial % 3]
                .clone();
            let alone = on(&rule, &x, &curve_of(&y, shape, curve)).unwrap();
            let running = all.cumulative.iter().flat_map(|array| curve_of(array, shape, curve));
            assert_eq!(all.cumulative.is_some(), alone.cumulative.is_some());
            for (found, expected) in
                running.zip(alone.cumulative.unwrap_or_default()).chain([(*value, alone.value)])
            {
                assert!(
                    (found - expected).abs() <= 400.0 * samples as f64 * EPS,
                    "{shape:?} {trial}: {found} {expected}"
                );
            }
            warnings.extend(alone.warnings.into_iter().map(|warning| (curve, warning)));
        }
        assert_eq!(all.warnings, warnings);
    }
}

#[test]
fn the_first_bad_curve_is_named() {
    for shape in [[20_000, 8, 1], [1, 8, 20_000]] {
        let mut y = vec![1.0_f32; 160_000];
        let place = |curve: usize, sample: usize| {
            if shape[2] == 1 { curve * 8 + sample } else { sample * 20_000 + curve }
        };
        (y[place(19_000, 1)], y[place(700, 5)]) = (f32::NAN, 0.0);
        let rule = Quadrature::two_point(Exp).linear_when(LinearWhen::Never);
        let error = rule.integrate_batch(&Batch::uniform(1.0, &y, shape).unwrap()).unwrap_err();
        assert!(
            matches!(error, Error::Curve { curve: 700, .. }) && error.index() == Some(5),
            "{error}"
        );
    }
    assert!(
        Batch::uniform(1.0, &[1.0; 6], [2, 2, 2]).is_err()
            && Batch::new(&[1.0; 2], &[1.0; 6], [2, 3, 1]).is_err()
    );
}

#[test]
fn warnings_name_their_curves() {
    let mut y = vec![1.0; 60];
    y[3 * 7 + 1] = 0.01;
    let all =
        Q::three_point(Exp).integrate_batch(&Batch::uniform(1.0, &y, [20, 3, 1]).unwrap()).unwrap();
    assert_eq!(all.warnings, [(7, Warning::OppositeSign)]);
}

#[cfg(all(feature = "mpfr", feature = "parallel"))]
#[test]
fn threads_work_at_the_callers_precision() {
    use nlquad::{MpDyn, with_precision};

    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let (all, third) = pool.install(|| {
        with_precision(1000, || {
            let (y, third) = (vec![MpDyn::from(1); 20_000], MpDyn::from(1) / MpDyn::from(3));
            let batch = Batch::uniform(third.clone(), &y, [10_000, 2, 1]).unwrap();
            (Quadrature::two_point(nlquad::Linear).integrate_batch(&batch).unwrap(), third)
        })
    });
    assert!(all.values.iter().all(|value| *value == third));
}
