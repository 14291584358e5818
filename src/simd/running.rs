//! Running sums.

use fearless_simd::prelude::*;

use super::element::Element;
use super::vector::Vector;

/// Replaces each term by `start` plus `scale` times the compensated sum up to it. Returns the
/// scaled sum of all, unless an entry is not finite.
#[inline(always)]
pub(super) fn accumulate<E: Element, S: Simd>(
    simd: S,
    terms: &mut [E],
    start: E,
    scale: E,
) -> Option<E> {
    let (lanes, zero) = (Vector::<E, S>::LEN, Vector::<E, S>::splat(simd, E::ZERO));
    let (mut sum, mut lost, mut faults) = (zero, zero, zero);
    let mut chunks = terms.chunks_exact_mut(lanes);
    for chunk in &mut chunks {
        // Each lane adds its terms from the left, as a plain loop would. A tree would be shorter,
        // but would round neighbours differently, so that a sum of positive terms could fall.
        let own = Vector::<E, S>::from_slice(simd, chunk);
        let mut partial = own;
        for _ in 1..lanes {
            partial = partial.shift_elements_right::<1>(E::ZERO) + own;
        }
        let entries = (sum + (lost + partial)).mul_add(scale, start);
        entries.store_slice(chunk);
        faults += entries * E::ZERO;
        // Kahan's sum.
        let term = lost + partial[lanes - 1];
        let next = sum + term;
        (sum, lost) = (next, term - (next - sum));
    }
    let (mut sum, mut lost, mut faults) = (sum[0], lost[0], faults.reduce_sum());
    for entry in chunks.into_remainder() {
        let term = *entry + lost;
        let next = sum + term;
        (sum, lost) = (next, term - (next - sum));
        *entry = next * scale + start;
        faults += *entry * E::ZERO;
    }
    (faults == E::ZERO).then_some(sum * scale + E::ZERO)
}
