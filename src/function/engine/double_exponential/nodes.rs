//! The nodes of the double-exponential rules, made once for each thread and precision.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use simba::scalar::RealField;

use crate::function::size::Size;
use crate::scalar::{count, int, precision, ratio};

/// A change of variable from t, on the whole line, to an offset from an end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Map {
    /// 1/(1 + exp(π sinh |t|)), from the nearer end of a finite range.
    TanhSinh,
    /// exp(π/2 sinh t), for an integrand that falls like a power.
    ExpSinh,
    /// exp(t - exp(-t)), for one that falls like an exponential.
    ExpExp,
}

pub struct Node<T> {
    pub offset: T,
    pub weight: T,
    pub offset_size: Size,
    pub weight_size: Size,
}

/// The nodes at -t and at t.
pub type Pair<T> = [Node<T>; 2];

/// The values of t that one level adds: on level 0 each multiple of the step, and on the others
/// the odd multiples of a step half as long as before.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Level {
    pub map: Map,
    /// The step of level 0, in 128ths.
    first_step: u8,
    pub number: u32,
}

/// Pairs are made and kept so many at a time.
pub const BLOCK: usize = 16;

pub type Block<T> = Rc<Vec<Pair<T>>>;

/// The most memory that a thread keeps in nodes.
const KEPT_BYTES: usize = 256 << 20;

#[derive(Default)]
struct Cache {
    /// By number type, precision, level and place in the level.
    blocks: HashMap<(TypeId, u32, Level, usize), Rc<dyn Any>>,
    bytes: usize,
    /// The type and precision of all the blocks, if they filled the cache on their own.
    filled_by: Option<(TypeId, u32)>,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

impl Level {
    /// A step h gives a well-behaved integrand some 10/h bits. The first step is chosen so that
    /// halving lands just there, not up to twice as far.
    pub fn first(map: Map, bits: f64) -> Self {
        let wanted = (0.108 * bits + 2.0).recip();
        let first_step = wanted * (0.5 / wanted).log2().floor().exp2();
        Self { map, first_step: (first_step * 128.0) as u8, number: 0 }
    }

    pub fn next(self) -> Self {
        Self { number: self.number + 1, ..self }
    }

    pub fn step<T: RealField>(self) -> T {
        ratio(self.first_step.into(), 128 << self.number)
    }

    /// Which of this level's pairs lies so many steps from t = 0.
    pub fn position(self, steps: usize) -> usize {
        if self.number == 0 { steps } else { steps / 2 }
    }

    /// The pairs from position `BLOCK * index` on.
    pub fn block<T: RealField>(self, index: usize, bits: u32) -> Block<T> {
        let key = (TypeId::of::<T>(), bits, self, index);
        let kept = CACHE.with_borrow(|cache| cache.blocks.get(&key).cloned());
        kept.and_then(|block| block.downcast().ok()).unwrap_or_else(|| {
            let block = Rc::new(self.compute(index));
            CACHE.with_borrow_mut(|cache| {
                // A full cache starts afresh for a new precision, and then keeps what fits.
                if cache.bytes > KEPT_BYTES && cache.filled_by != Some((key.0, bits)) {
                    *cache = Cache { filled_by: Some((key.0, bits)), ..Cache::default() };
                }
                if cache.bytes <= KEPT_BYTES {
                    cache.bytes += BLOCK * (size_of::<Pair<T>>() + bits as usize / 2);
                    cache.blocks.insert(key, block.clone());
                }
            });
            block
        })
    }

    fn compute<T: RealField>(self, index: usize) -> Vec<Pair<T>> {
        let (start, stride) = if self.number == 0 { (0, 1) } else { (1, 2) };
        let exp_at =
            |k: usize| (self.step::<T>() * count(start + stride * (BLOCK * index + k))).exp();
        // In a wide type, products along one block cost far less than exponentials, and few bits.
        let is_wide = precision::<T>() > 64;
        let growth = (self.step::<T>() * count(stride)).exp();
        let shape = Shape { half_pi: T::frac_pi_2(), skew: ratio(1021, 953) };
        let mut rising = exp_at(0);
        let pair = |k| {
            if k > 0 {
                rising = if is_wide { rising.clone() * growth.clone() } else { exp_at(k) };
            }
            shape.pair(self.map, rising.clone())
        };
        (0..BLOCK).map(pair).collect()
    }
}

struct Shape<T> {
    half_pi: T,
    /// A factor near 1 that moves the nodes off centre. Symmetric nodes would cancel a pair of
    /// poles in silence, and would land on round numbers, where removable singularities are.
    skew: T,
}

impl<T: RealField> Shape<T> {
    fn pair(&self, map: Map, rising: T) -> Pair<T> {
        let falling = rising.clone().recip();
        let skew = || self.skew.clone();
        // Each weight is the offset times its logarithmic derivative.
        let node = |offset: T, rate: T| {
            let weight = rate * offset.clone();
            Node { offset_size: Size::of(&offset), weight_size: Size::of(&weight), offset, weight }
        };
        if map == Map::ExpExp {
            return [(falling.clone(), rising.clone()), (rising, falling)].map(
                |(grown, shrunk)| node((-shrunk.clone()).exp() * grown * skew(), shrunk + T::one()),
            );
        }
        let pi_sinh = (rising.clone() - falling.clone()) * self.half_pi.clone();
        let pi_cosh = (rising + falling) * self.half_pi.clone();
        if map == Map::ExpSinh {
            let (small, rate) = ((pi_sinh / int(-2)).exp(), pi_cosh / int(2));
            return [node(small.clone() * skew(), rate.clone()), node(skew() / small, rate)];
        }
        let small = (-pi_sinh).exp();
        [(small.clone(), skew()), (small * skew(), T::one())].map(|(near, far)| {
            let offset = near.clone() / (near + far);
            let rate = (T::one() - offset.clone()) * pi_cosh.clone();
            node(offset, rate)
        })
    }
}
