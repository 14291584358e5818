//! The flags of `nlquad integrate`, and the `Quadrature` that they stand for.

use std::path::PathBuf;

use nlquad::{Head, LinearWhen, Missing, Quadrature, Rule, family_named};

use crate::failure::Failure;
use crate::family::FamilyArguments;
use crate::flags::{OutputArguments, expression, missing_actions, number, one_of, rules};
use crate::measure::MeasureArguments;
use crate::parameters::Parameters;
use crate::precision::Number;
use crate::table::{InputArguments, Moment};

const EXAMPLES: &str = "\
Examples:
  nlquad integrate decay.csv
  nlquad integrate pk.csv --x time --y conc --by subject --rule two-point --linear-when rising --to inf
  nlquad integrate spectrum.csv --log-x --from 30 --to 1000 --plot spectrum.svg
  nlquad integrate correlator.csv --y G --sigma error --weight \"x^4\" --json
  nlquad integrate configurations.dat --rows --dx 1 --average --period 64 --rule three-point --moment 4
  seq 10 | nlquad integrate --dx 0.5 --cumulative";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    pub input: InputArguments,

    /// How the samples become a curve
    #[arg(long, default_value = "auto", help_heading = "Curve")]
    #[arg(value_parser = rules())]
    rule: Rule,
    /// Which intervals take the linear family; `rising` is "linear up, log down"
    #[arg(long, value_name = "WHEN", default_value = "undefined", help_heading = "Curve")]
    #[arg(value_parser = one_of::<LinearWhen>(&["undefined", "rising", "before-peak", "not-convex", "never"]))]
    linear_when: LinearWhen,
    /// Put the family on ln x, so that exp is exact on power laws
    #[arg(long, help_heading = "Curve")]
    pub log_x: bool,
    /// For a missing value: stop, leave out the intervals beside it, or join its neighbours
    #[arg(long, value_name = "ACTION", default_value = "error", help_heading = "Curve")]
    #[arg(value_parser = missing_actions())]
    pub missing: Missing,
    /// Read the rows in ascending order of x
    #[arg(long, help_heading = "Curve")]
    pub sort: bool,

    /// The lower limit: a number, or a time [default: the least x]
    #[arg(long, value_name = "A", allow_hyphen_values = true, help_heading = "Range")]
    from: Option<String>,
    /// The upper limit: a number, a time, or inf [default: the greatest x]
    #[arg(long, value_name = "B", allow_hyphen_values = true, help_heading = "Range")]
    to: Option<String>,
    /// Give the area in each bin: between the edges A,B,C,..., or in N equal bins from A to B as A:B:N
    #[arg(long, value_name = "EDGES", allow_hyphen_values = true, help_heading = "Range")]
    #[arg(conflicts_with_all = ["from", "to", "cumulative"])]
    bins: Option<String>,
    /// Before the first sample: start from 0 at the limit, or extend the first exponential
    #[arg(long, value_parser = one_of::<Head>(&["zero", "extend"]), help_heading = "Range")]
    head: Option<Head>,
    /// The rate beyond the last sample: last (two samples), fit, fit=N (samples) or rate=R
    /// [default: fit, or the sum of exponentials that best finds]
    #[arg(long, help_heading = "Range")]
    tail: Option<String>,

    /// Integrate x^N y
    #[arg(long, value_name = "N", help_heading = "Integral")]
    #[arg(value_parser = clap::value_parser!(u16).range(0..=1000))]
    moment: Option<u16>,
    /// Integrate EXPR times y, for an expression in x
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, help_heading = "Integral")]
    weight: Option<String>,
    /// Integrate a table of x and a weight times y; it is straight between its rows, and 0 outside them
    #[arg(long, value_name = "FILE", conflicts_with = "weight", help_heading = "Integral")]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub weight_table: Option<PathBuf>,
    #[command(flatten)]
    parameters: Parameters,
    /// Give the running integral at every sample
    #[arg(long, help_heading = "Integral")]
    pub cumulative: bool,
    /// Where the running integral starts [default: 0]
    #[arg(
        long,
        value_name = "V",
        requires = "cumulative",
        allow_hyphen_values = true,
        help_heading = "Integral"
    )]
    initial: Option<String>,
    /// Estimate the error of a named rule, as auto always does
    #[arg(long, help_heading = "Integral")]
    error: bool,

    #[command(flatten)]
    pub output: OutputArguments,
    #[command(flatten)]
    family: FamilyArguments,
    #[command(flatten)]
    pub measure: MeasureArguments,
}

/// More than a table or a plot could show.
const MOST_BINS: u32 = 1_000_000;

impl Arguments {
    pub fn edges<T: Number>(&self) -> Result<Option<Vec<T>>, Failure> {
        let Some(text) = &self.bins else { return Ok(None) };
        let edge = |text: &str| number::<T>("bins", text.trim());
        let edges = match text.split(':').collect::<Vec<_>>()[..] {
            [list] => list.split(',').map(edge).collect::<Result<_, _>>()?,
            [from, to, count] => even_edges(edge(from)?, edge(to)?, count)?,
            _ => Vec::new(),
        };
        if edges.len() < 2 {
            return Err(Failure::usage("--bins: give at least two edges, as A,B,C,... or A:B:N"));
        }
        Ok(Some(edges))
    }

    /// `--from` and `--to`, where they can be read as times.
    pub fn time_limits(&self) -> [Option<Moment>; 2] {
        [&self.from, &self.to].map(|text| text.as_deref().and_then(Moment::parse))
    }

    /// Where x holds no times, `2025-01-31` is a difference.
    pub fn with_limits<'a, T: Number>(
        &self,
        mut quadrature: Quadrature<'a, T>,
        has_times: bool,
    ) -> Result<Quadrature<'a, T>, Failure> {
        let [from, to] = self.time_limits().map(|time| has_times && time.is_some());
        if let Some(text) = self.from.as_ref().filter(|_| !from) {
            quadrature = quadrature.from(number("from", &self.parameters.expand(text)?)?);
        }
        if let Some(text) = self.to.as_ref().filter(|_| !to) {
            quadrature = quadrature.to(number("to", &self.parameters.expand(text)?)?);
        }
        Ok(quadrature)
    }

    pub fn quadrature<T: Number>(&self) -> Result<Quadrature<'static, T>, Failure> {
        let mut quadrature = Quadrature::new(self.rule)
            .linear_when(self.linear_when)
            .log_x(self.log_x)
            .missing(self.missing)
            .sort(self.sort)
            .moment(self.moment.map_or(0, usize::from))
            .cumulative(self.cumulative)
            .error(self.error);
        if let Some(name) = self.family.name(&self.parameters)? {
            quadrature = quadrature.family(family_named(&name)?);
        }
        if let Some(tail) = &self.tail {
            quadrature = quadrature.tail(tail.parse()?);
        }
        if let Some(head) = self.head {
            quadrature = quadrature.head(head);
        }
        quadrature = self.with_limits(quadrature, true)?;
        if let Some(text) = &self.initial {
            quadrature = quadrature.initial(number("initial", &self.parameters.expand(text)?)?);
        }
        if let Some(text) = &self.weight {
            quadrature = quadrature.typed_weight(&expression(
                "weight",
                &self.parameters.expand(text)?,
                &["x"],
            )?);
        }
        Ok(quadrature)
    }
}

fn even_edges<T: Number>(from: T, to: T, count: &str) -> Result<Vec<T>, Failure> {
    let bins = count.trim().parse().ok().filter(|bins| (1..=MOST_BINS).contains(bins));
    let Some(bins) = bins.filter(|_| from.is_finite() && to.is_finite()) else {
        return Err(Failure::usage(format_args!(
            "--bins: in A:B:N, give finite A and B, and a whole N from 1 to {MOST_BINS}"
        )));
    };
    let whole = |k: u32| T::from_u32(k).unwrap_or_else(T::zero);
    let inner =
        (1..bins).map(|k| from.clone() + (to.clone() - from.clone()) * whole(k) / whole(bins));
    Ok([from.clone()].into_iter().chain(inner).chain([to.clone()]).collect())
}
