//! The text `shape=...;domain=A,B;inverse=...;antiderivative=...`, and the places at which a shape is looked at.

use simba::scalar::RealField;

use crate::scalar::{approximate, infinity};
use crate::{Error, Expression, Result};

/// From 2 to the first of these to 2 to the second, u and its distance from an end take 8 steps to an octave.
const OCTAVES: [i32; 2] = [-10, 20];

pub(super) struct Request {
    pub shape: Expression,
    pub inverse: Option<Expression>,
    pub antiderivative: Option<Expression>,
    domain: Option<[Expression; 2]>,
}

fn formula(name: &'static str, text: &str, variables: &[&str]) -> Result<Expression> {
    Expression::parse(text, variables).map_err(|error| Error::argument(name, error.to_string()))
}

impl Request {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parts = text.split(';').map(|part| part.split_once('=').unwrap_or((part, "")));
        let shape = formula("shape", parts.next().map_or("", |(_, text)| text), &["u"])?;
        let mut request = Self { shape, inverse: None, antiderivative: None, domain: None };
        for (key, text) in parts {
            match key.trim() {
                "inverse" => {
                    let in_y = formula("inverse", text, &["y"]);
                    request.inverse =
                        Some(in_y.or_else(|error| Expression::parse(text, &["u"]).or(Err(error)))?);
                }
                "antiderivative" => {
                    request.antiderivative = Some(formula("antiderivative", text, &["u"])?)
                }
                "domain" => {
                    let end = |text: &str| Expression::parse(text.trim(), &[]).ok();
                    let mut splits = text
                        .match_indices(',')
                        .map(|(at, _)| Some([end(&text[..at])?, end(&text[at + 1..])?]));
                    let reason = || {
                        format!(
                            "{text:?} is no range; give two constants, such as 0,inf or -pi/2,pi/2"
                        )
                    };
                    request.domain = Some(
                        splits
                            .find_map(|ends| ends)
                            .ok_or_else(|| Error::argument("domain", reason()))?,
                    );
                }
                other => {
                    let reason = format!(
                        "{other:?} follows a semicolon, and is none of domain, inverse and antiderivative"
                    );
                    return Err(Error::argument("shape", reason));
                }
            }
        }
        match request.domain::<f64>() {
            [low, high] if low < high => Ok(request),
            [low, high] => Err(Error::argument(
                "domain",
                format!("{low} to {high} is no range; give the lower end first"),
            )),
        }
    }

    /// Without the parts that leave the family as it is.
    pub fn name(&self) -> String {
        let domain = self.domain.as_ref().map(|[low, high]| format!(";domain={low},{high}"));
        format!("shape={}{}", self.shape, domain.unwrap_or_default())
    }

    pub fn domain<T: RealField>(&self) -> [T; 2] {
        let typed = |ends: &[Expression; 2]| ends.each_ref().map(|end| end.function::<T>()(&[]));
        self.domain.as_ref().map_or_else(|| [-infinity::<T>(), infinity()], typed)
    }

    /// In ascending order, with the finite ends of the domain. With `far`, some go on to the end of f64.
    pub fn knots<T: RealField>(&self, far: bool) -> Vec<T> {
        let [low, high] = self.domain::<T>();
        let ends = [&low, &high].map(approximate);
        let near = (8 * OCTAVES[0]..=8 * OCTAVES[1]).map(|k| (f64::from(k) / 8.0).exp2());
        let beyond =
            (OCTAVES[1] + 4..=f64::MAX_EXP).step_by(20).map(|k| 2_f64.powi(k).min(f64::MAX));
        let distances: Vec<f64> = near.chain(beyond.filter(|_| far)).chain([0.0]).collect();
        let mut knots: Vec<f64> =
            (1..64).map(|k| ends[0] + (ends[1] - ends[0]) * f64::from(k) / 64.0).collect();
        for origin in [0.0, ends[0], ends[1]] {
            knots.extend(
                distances.iter().flat_map(|distance| [origin - distance, origin + distance]),
            );
        }
        // Next to an end that f64 has rounded, a knot could lie outside.
        let is_apart = |a: f64, b: f64| b - a > 1e-6 * a.abs().min(b.abs());
        knots.retain(|&u| is_apart(ends[0], u) && is_apart(u, ends[1]));
        knots.sort_by(f64::total_cmp);
        knots.dedup_by(|later, earlier| !is_apart(*earlier, *later));
        let inner = knots.iter().map(T::from_subset);
        [low].into_iter().chain(inner).chain([high]).filter(T::is_finite).collect()
    }
}
