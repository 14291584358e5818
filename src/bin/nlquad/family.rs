//! `--family`, or `--shape` with the flags that go with it.

use crate::failure::Failure;
use crate::parameters::Parameters;

#[derive(clap::Args)]
#[command(next_help_heading = "Family")]
pub struct FamilyArguments {
    /// The curves on which the rule is exact: exp, linear, sinh or power=P [default: exp, or auto's choice]
    #[arg(long, value_name = "F")]
    family: Option<String>,
    /// In its place, the curves of a monotonic shape in u, such as "1/(1+exp(-u))"
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, conflicts_with = "family")]
    shape: Option<String>,
    /// The range of u on which the shape is monotonic [default: -inf,inf]
    #[arg(
        long,
        value_name = "A,B",
        allow_hyphen_values = true,
        requires = "shape",
        conflicts_with = "family"
    )]
    domain: Option<String>,
    /// The inverse of the shape, in y, for speed; it is checked
    #[arg(
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        requires = "shape",
        conflicts_with = "family"
    )]
    inverse: Option<String>,
    /// An antiderivative of the shape, in u, for speed; it is checked
    #[arg(
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        requires = "shape",
        conflicts_with = "family"
    )]
    antiderivative: Option<String>,
}

impl FamilyArguments {
    /// As `family_named` reads it, if one was given.
    pub fn name(&self, parameters: &Parameters) -> Result<Option<String>, Failure> {
        let parts = [
            ("shape", &self.shape),
            ("domain", &self.domain),
            ("inverse", &self.inverse),
            ("antiderivative", &self.antiderivative),
        ];
        let given = parts.into_iter().filter_map(|(key, text)| Some((key, text.as_ref()?)));
        let parts = given.map(|(key, text)| Ok(format!("{key}={}", parameters.expand(text)?)));
        let shape = parts.collect::<Result<Vec<_>, Failure>>()?.join(";");
        Ok(self.family.clone().or((!shape.is_empty()).then_some(shape)))
    }

    pub fn name_or_exp(&self, parameters: &Parameters) -> Result<String, Failure> {
        Ok(self.name(parameters)?.unwrap_or_else(|| "exp".into()))
    }
}
