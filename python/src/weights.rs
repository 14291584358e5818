//! Newton-Cotes rules, and the rule on any nodes.

use nlquad::newton_cotes::{self as rules, Fraction};
use pyo3::prelude::*;

use crate::fault::OrFault;
use crate::values::{Object, count};

/// Fractions are text, such as `7/90`.
#[derive(IntoPyObject)]
pub struct NewtonCotes {
    nodes: Option<Vec<String>>,
    weights: Vec<String>,
    alphas: Option<Vec<String>>,
    degree: usize,
    error_constant: Option<String>,
    amplification: String,
    warning: Option<String>,
}

#[pyfunction]
pub fn newton_cotes(
    py: Python,
    points: &Object,
    open: bool,
    nodes: Option<Vec<String>>,
) -> PyResult<NewtonCotes> {
    let points = if nodes.is_some() { 0 } else { count("points", points)? };
    let texts = |fractions: &[Fraction]| fractions.iter().map(Fraction::to_string).collect();
    py.detach(|| {
        let rule = match nodes {
            Some(nodes) => rules::at_nodes(
                &nodes.iter().map(|text| text.parse()).collect::<Result<Vec<_>, _>>()?,
            )?,
            None if open => rules::open(points)?,
            None => {
                return rules::exact(points).map(|rule| NewtonCotes {
                    nodes: None,
                    weights: texts(&rule.weights),
                    alphas: Some(texts(&rule.alphas)),
                    degree: rule.degree,
                    error_constant: Some(rule.error_constant.to_string()),
                    amplification: rule.amplification.to_string(),
                    warning: rule.warning(),
                });
            }
        };
        Ok(NewtonCotes {
            nodes: Some(texts(&rule.nodes)),
            weights: texts(&rule.weights),
            alphas: None,
            degree: rule.degree,
            error_constant: rule.error_constant.as_ref().map(Fraction::to_string),
            amplification: rule.amplification.to_string(),
            warning: rule.warning(),
        })
    })
    .or_fault()
}
