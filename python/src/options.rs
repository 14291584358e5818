//! Keywords, and the `Quadrature` that they stand for.

use std::any::Any;
use std::sync::Arc;

use nlquad::{Curve, Quadrature, Rule, family_named};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::callable::{Raised, python_weight};
use crate::fault::{OrFault, bad_argument};
use crate::values::{
    Object, Real, count, expression, flag, number, text, unknown_keyword, word, wrong_type,
};

/// A fitted curve on its way to be a weight.
#[pyclass(frozen)]
pub struct SampledWeight(pub Arc<Curve<'static, f64>>);

pub struct Options<'a, T: Real> {
    pub quadrature: Quadrature<'a, T>,
    /// Set if the weight is a Python callable, which must be called under this thread's GIL.
    pub raised: Option<Arc<Raised>>,
    /// Whether the work takes long enough, on many samples, that Ctrl-C should be watched for.
    pub is_slow: bool,
}

/// The rule, the family and the other keywords of a call.
pub type Keywords<'py> = (Object<'py>, Object<'py>, Bound<'py, PyDict>);

impl<T: Real> Options<'_, T> {
    pub fn read((rule, family, keywords): &Keywords) -> PyResult<Self> {
        let rule = word("rule", rule)?;
        let mut is_slow = !matches!(rule, Rule::TwoPoint | Rule::ThreePoint);
        let (mut quadrature, mut raised) = (Quadrature::new(rule), None);
        if !family.is_none() {
            let name = text("family", family)?;
            is_slow |= !matches!(name, "exp" | "linear");
            quadrature = quadrature.family(family_named(name).or_fault()?);
        }
        for (name, value) in keywords {
            let (name, value) = (text("keyword", &name)?, &value);
            quadrature = match name {
                "from_" | "to" | "head" | "weight" | "period" if value.is_none() => continue,
                "linear_when" => quadrature.linear_when(word(name, value)?),
                "log_x" => quadrature.log_x(flag(name, value)?),
                "from_" => quadrature.from(number(name, value)?),
                "to" => quadrature.to(number(name, value)?),
                "period" => quadrature.period(number(name, value)?),
                "head" => quadrature.head(word(name, value)?),
                "tail" => quadrature.tail(word(name, value)?),
                "moment" => quadrature.moment(count(name, value)?),
                "missing" => quadrature.missing(word(name, value)?),
                "sort" => quadrature.sort(flag(name, value)?),
                "weight" if value.is_instance_of::<PyString>() => {
                    quadrature.typed_weight(&expression(name, text(name, value)?, &["x"])?)
                }
                "weight" if value.hasattr(intern!(value.py(), "_fitted"))? => {
                    let fitted = value.call_method0("_fitted")?.getattr("weight")?;
                    let curve = fitted.cast::<SampledWeight>()?.get().0.clone()
                        as Arc<dyn Any + Send + Sync>;
                    let curve = curve.downcast::<Curve<T>>();
                    quadrature.sampled_weight(
                        curve.map_err(|_| bad_argument(name, "a Curve needs y in float64"))?,
                    )
                }
                "weight" if value.is_callable() => {
                    quadrature.weight(python_weight(value, raised.insert(Arc::default())))
                }
                "weight" => {
                    return Err(wrong_type(name, "a callable, an expression or a Curve", value));
                }
                _ => return Err(unknown_keyword(name)),
            };
            is_slow |= matches!(name, "from_" | "to" | "moment" | "weight" | "log_x");
        }
        Ok(Self { quadrature, raised, is_slow })
    }

    /// Asks for the running integral, if there is a value for it to start from.
    pub fn running_from(mut self, initial: Option<&Object>) -> PyResult<Self> {
        if let Some(initial) = initial {
            self.quadrature = self.quadrature.cumulative(true).initial(number("initial", initial)?);
        }
        Ok(self)
    }
}
