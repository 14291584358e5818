//! In a process of its own, since the global pool can be set up only once.

#![cfg(feature = "parallel")]

use nlquad::{Batch, Linear, Quadrature, Samples};

#[test]
fn the_global_pool_is_left_to_the_program() {
    let (y, trapezoid) = (vec![1.0; 1 << 18], Quadrature::two_point(Linear));
    for rule in [&trapezoid, &Quadrature::auto()] {
        assert_eq!(rule.area(&Samples::uniform(1.0, &y).unwrap()), Ok(262_143.0));
        let all = rule.integrate_batch(&Batch::uniform(1.0, &y, [1 << 16, 4, 1]).unwrap());
        assert_eq!(all.unwrap().values, vec![3.0; 1 << 16]);
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
}
