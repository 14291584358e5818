//! What a call allocates: nothing on a short curve, and nothing that grows with the samples.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use nlquad::{Exp, Head, LinearWhen, Samples, Sinh};

use crate::support::*;

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
#[expect(unsafe_code, reason = "an allocator has to be")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn allocation_does_not_grow_with_the_samples() {
    let rules = [
        Q::two_point(Exp),
        Q::three_point(Exp),
        Q::three_point(Sinh),
        Q::two_point(Exp).linear_when(LinearWhen::NotConvex),
        Q::auto(),
    ];
    for (rule, end) in rules.iter().flat_map(|rule| [(rule, 8.0), (rule, -8.0)]) {
        let [few, many] = [2000, 40_000].map(|points| {
            let x = grid(0.0, end, points);
            let y = sample(&x, two_decays);
            let before = ALLOCATED.get();
            assert_close(area(rule, &x, &y), gauss(&two_decays, 0.0, end), 1e-5);
            ALLOCATED.get() - before
        });
        assert!(many <= 2 * few, "{rule:?}: {few} bytes, then {many}");
    }
}

#[test]
fn the_area_of_a_short_curve_allocates_nothing() {
    let x = [0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 24.0];
    let y = x.map(|x: f64| (-0.1 * x).exp() - (-2.0 * x).exp());
    let (samples, rule) =
        (Samples::new(&x, &y).unwrap(), Q::two_point(Exp).linear_when(LinearWhen::Rising));
    let rules = [
        rule.clone(),
        rule.clone().from(0.3).to(10.0),
        rule.clone().moment(1),
        rule.clone().from(0.0).head(Head::Zero).moment(1),
        rule.to(f64::INFINITY),
        Q::three_point(Exp),
        Q::auto(),
    ];
    for (k, rule) in rules.iter().enumerate() {
        // A thread's first call makes its work area.
        let (first, before) = (rule.integrate(&samples).unwrap(), ALLOCATED.get());
        assert_eq!((rule.area(&samples), ALLOCATED.get() - before), (Ok(first.value), 0), "{k}");
    }
}

#[test]
fn nor_does_the_integral_of_a_smooth_closure() {
    let runge =
        || nlquad::function::integrate(|x: f64| 1.0 / (1.0 + 25.0 * x * x), -1.0, 1.0).unwrap();
    let (first, before) = (runge(), ALLOCATED.get());
    assert_eq!((runge(), ALLOCATED.get() - before), (first, 0));
}
