//! The full results of many curves, as an array for each field.

use nlquad::{Integral, Rule};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::values::Real;

const REALS: [&str; 7] =
    ["value", "error", "sigma", "rate", "share", "adjusted_r_squared", "first_x"];
const COUNTS: [&str; 3] = ["degree", "linear_intervals", "samples"];

pub struct Columns<T> {
    curves: usize,
    /// NaN where a curve has none. A column is empty until one has.
    reals: [Vec<T>; REALS.len()],
    counts: [Vec<i64>; COUNTS.len()],
    /// Each rule, method and family that were seen together, and for each curve the number of its own.
    words: Vec<(Option<Rule>, &'static str, String)>,
    codes: Vec<u8>,
}

impl<T: Real> Columns<T> {
    pub fn new(curves: usize) -> Self {
        let (reals, words) = Default::default();
        let counts = COUNTS.map(|_| Vec::with_capacity(curves));
        Self { curves, reals, counts, words, codes: Vec::with_capacity(curves) }
    }

    pub fn push(&mut self, one: &Integral<T>) {
        let tail = one.tail.as_ref();
        let reals = [
            Some(one.value),
            one.error,
            one.sigma,
            tail.map(|tail| tail.rate),
            tail.map(|tail| tail.share),
            tail.and_then(|tail| tail.adjusted_r_squared),
            tail.and_then(|tail| tail.first_x),
        ];
        for (column, real) in self.reals.iter_mut().zip(reals) {
            if let Some(real) = real {
                column.resize(self.curves, T::nearest(f64::NAN));
                column[self.codes.len()] = real;
            }
        }
        let counts = [one.degree, one.linear_intervals, tail.map_or(0, |tail| tail.samples)];
        self.counts.iter_mut().zip(counts).for_each(|(column, count)| column.push(count as i64));
        self.push_words(Some(one.rule), one.method, &one.family);
    }

    /// Its counts are 0, and its words empty.
    pub fn push_failure(&mut self) {
        self.counts.iter_mut().for_each(|column| column.push(0));
        self.push_words(None, "", "");
    }

    fn push_words(&mut self, rule: Option<Rule>, method: &'static str, family: &str) {
        let own =
            self.words.iter().position(|own| (own.0, own.1, &*own.2) == (rule, method, family));
        let code = own.unwrap_or_else(|| {
            self.words.push((rule, method, family.into()));
            self.words.len() - 1
        });
        self.codes.push(code as u8);
    }

    /// A column of reals that no curve has is left out.
    pub fn into_fields(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let fields = PyDict::new(py);
        for (name, column) in REALS.into_iter().zip(self.reals) {
            if !column.is_empty() {
                fields.set_item(name, column.into_pyarray(py))?;
            }
        }
        for (name, column) in COUNTS.into_iter().zip(self.counts) {
            fields.set_item(name, column.into_pyarray(py))?;
        }
        let words = self.words.into_iter().map(|(rule, method, family)| {
            (rule.map(|rule| rule.to_string()).unwrap_or_default(), method, family)
        });
        fields.set_item("words", words.collect::<Vec<_>>())?;
        fields.set_item("codes", self.codes.into_pyarray(py))?;
        Ok(fields)
    }
}
