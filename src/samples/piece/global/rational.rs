//! A rational function in barycentric form: Σ w f/(t - z) over Σ w/(t - z).

use simba::scalar::RealField;

#[derive(Clone)]
pub(crate) struct Rational<T> {
    pub nodes: Vec<T>,
    pub values: Vec<T>,
    pub weights: Vec<T>,
}

impl<T: RealField> Rational<T> {
    /// The nearest node, and each term of the denominator times the distance from that, which is then no pole.
    fn terms(&self, t: &T) -> (usize, impl Iterator<Item = T>) {
        let distance = |k: usize| t.clone() - self.nodes[k].clone();
        let nearer = |a, b| if distance(b).abs() < distance(a).abs() { b } else { a };
        let nearest = (1..self.nodes.len()).fold(0, nearer);
        let term = move |(k, weight): (usize, &T)| {
            if k == nearest {
                weight.clone()
            } else {
                weight.clone() * distance(nearest) / distance(k)
            }
        };
        (nearest, self.weights.iter().enumerate().map(term))
    }

    pub fn at(&self, t: &T) -> T {
        let ((nearest, terms), mut sums) = (self.terms(t), [T::zero(), T::zero()]);
        for (term, value) in terms.zip(&self.values) {
            sums[0] += term.clone() * (value.clone() - self.values[nearest].clone());
            sums[1] += term;
        }
        let [rise, denominator] = sums;
        self.values[nearest].clone() + rise / denominator
    }

    /// By each value, and by the logarithm of each weight but the first.
    pub fn tangent(&self, t: &T) -> Vec<T> {
        let (terms, value) = (self.terms(t).1.collect::<Vec<_>>(), self.at(t));
        let denominator = terms.iter().cloned().fold(T::zero(), T::add);
        let shares = terms.into_iter().map(|term| term / denominator.clone());
        let by_weights = shares.clone().zip(&self.values).skip(1);
        shares.chain(by_weights.map(|(share, own)| share * (own.clone() - value.clone()))).collect()
    }
}
