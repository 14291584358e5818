//! The flags of `nlquad decompose`, and the `PadeLaplace` that they stand for.

use nlquad::pade_laplace::{Noise, PadeLaplace};
use nlquad::{Missing, Rule, family_named};

use crate::failure::Failure;
use crate::family::FamilyArguments;
use crate::flags::{OutputArguments, missing_actions, number, one_of, rules};
use crate::measure::MeasureArguments;
use crate::parameters::Parameters;
use crate::precision::Number;
use crate::table::InputArguments;

const EXAMPLES: &str = "\
The model is y = A1 exp(-E1 x) + A2 exp(-E2 x) + ..., with rates E above 0 and amplitudes A of either sign.

Examples:
  nlquad decompose relaxation.csv
  nlquad decompose photons.csv --from peak --background --plot fit.svg
  nlquad decompose configurations.dat --rows --dx 1 --average --period 64 --from 8
  nlquad decompose correlator.csv --y G --sigma error --from 4 --to 20 --terms 2 --json
  nlquad decompose pk.csv --x time --y conc --by subject --csv
  nlquad decompose relaxation.csv --no-refine --rule two-point --p0 1";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    pub input: InputArguments,

    /// The count of exponentials, from 1 to 10 [default: as many as the samples support]
    #[arg(long, value_name = "N", help_heading = "Model")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=10))]
    terms: Option<u8>,
    /// Add a constant
    #[arg(long, help_heading = "Model")]
    background: bool,
    /// The x to which the amplitudes refer [default: 0, or the peak]
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Model")]
    origin: Option<String>,
    /// How the scatter grows with y, in place of --sigma; constant is an unweighted fit
    #[arg(long, value_name = "LAW", default_value = "auto", help_heading = "Model")]
    #[arg(value_parser = one_of::<Noise>(&["auto", "constant", "counts", "proportional"]), conflicts_with = "sigma")]
    noise: Noise,

    /// Leave out the samples below this x; or with peak, those of a rise, and an instrument's padding of zeros
    #[arg(long, value_name = "A", allow_hyphen_values = true, help_heading = "Samples")]
    from: Option<String>,
    /// Leave out the samples above this x
    #[arg(long, value_name = "B", allow_hyphen_values = true, help_heading = "Samples")]
    to: Option<String>,
    /// For a missing value: stop, or (skip and bridge alike) leave the sample out
    #[arg(long, value_name = "ACTION", default_value = "error", help_heading = "Samples")]
    #[arg(value_parser = missing_actions())]
    pub missing: Missing,
    /// Accept the rows in any order of x
    #[arg(long, help_heading = "Samples")]
    pub sort: bool,

    /// Give the poles and residues of the Padé approximant, not polished by least squares
    #[arg(long, help_heading = "Unrefined")]
    no_refine: bool,
    /// Expand the Laplace transform at this rate [default: the one that fits best]
    #[arg(long, value_name = "P", requires = "no_refine", help_heading = "Unrefined")]
    p0: Option<String>,
    /// The rule for the moments [default: auto]
    #[arg(long, requires = "no_refine", help_heading = "Unrefined")]
    #[arg(value_parser = rules())]
    rule: Option<Rule>,

    #[command(flatten)]
    pub output: OutputArguments,
    #[command(flatten)]
    family: FamilyArguments,
    #[command(flatten)]
    pub measure: MeasureArguments,
}

type Method<T> = PadeLaplace<'static, T>;

impl Arguments {
    pub fn method<T: Number>(&self) -> Result<Method<T>, Failure> {
        let mut method = PadeLaplace::new()
            .background(self.background)
            .noise(self.noise)
            .missing(self.missing)
            .sort(self.sort)
            .refine(!self.no_refine);
        if let Some(terms) = self.terms {
            method = method.terms(terms.into());
        }
        if let Some(rule) = self.rule {
            method = method.rule(rule);
        }
        if let Some(name) = self.family.name(&Parameters::default())? {
            if !self.no_refine {
                return Err(Failure::usage(
                    "--family and --shape serve the moments of an unrefined result; pass --no-refine too",
                ));
            }
            method = method.family(family_named(&name)?);
        }
        let is_from_peak = self.from.as_deref() == Some("peak");
        if is_from_peak {
            method = method.from_peak();
        }
        let numbers = [
            (
                "from",
                &self.from.clone().filter(|_| !is_from_peak),
                Method::from as fn(Method<T>, T) -> Method<T>,
            ),
            ("to", &self.to, Method::to),
            ("origin", &self.origin, Method::origin),
            ("p0", &self.p0, Method::p0),
        ];
        for (flag, text, set) in numbers {
            let Some(text) = text else { continue };
            method = set(method, number(flag, text)?);
        }
        Ok(method)
    }
}
