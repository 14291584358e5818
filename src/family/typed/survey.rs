//! Whether a formula is a shape: in one piece, continuous, and rising or falling throughout. It is judged at
//! some hundreds of places, in f64.

use super::aids::{Antiderivative, Inverse};
use super::request::Request;
use super::table::{Anchor, Table};
use crate::{Error, Result};

/// A change below this share of the values may be rounding.
const NOISE: f64 = 1e-11;

fn refusal(request: &Request, fault: &str, u: f64) -> Error {
    let near = if u.abs() < 2e-3 { 0.0 } else { format!("{u:.1e}").parse::<f64>().unwrap_or(u) };
    let shape = &request.shape;
    let reason = format!(
        "{shape} {fault} near u = {near}; give `domain` a range on which it only rises or only falls"
    );
    Error::argument("shape", reason)
}

/// Returns a place where it moves.
pub(super) fn check(request: &Request) -> Result<Anchor> {
    let shape = request.shape.univariate::<f64>();
    let all: Vec<_> =
        request.knots::<f64>(false).into_iter().map(|u| (u, shape.sloped(&u))).collect();
    // One point without a value may be a 0/0.
    let known: Vec<_> = all.iter().enumerate().filter(|(_, (_, [y, _]))| y.is_finite()).collect();
    if let Some(gap) = known.windows(2).find(|pair| pair[1].0 - pair[0].0 > 2) {
        return Err(refusal(request, "has no value", all[gap[0].0 + 1].0));
    }
    // Places, with the way that the shape goes there by its values, or by its slope.
    let mut ways = Vec::new();
    for pair in known.windows(2) {
        let [&(u, [a, slope]), &(v, [b, _])] = [pair[0].1, pair[1].1];
        let noise = (NOISE * a.abs().max(b.abs())).max(f64::MIN_POSITIVE);
        let changes = [slope * (v - u), b - a]
            .into_iter()
            .filter(|change| change.abs() > noise && (b - a).abs() > noise);
        ways.extend(changes.map(|change| (u, change > 0.0)));
    }
    let nearer = |a: &&(f64, bool), b: &&(f64, bool)| a.0.abs().total_cmp(&b.0.abs());
    if let Some((u, _)) =
        ways.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(|pair| &pair[1]).min_by(nearer)
    {
        return Err(refusal(request, "turns, or has a pole,", *u));
    }
    let Some(&(u, rises)) =
        ways.iter().min_by(|a, b| (a.0.abs() - 0.5).abs().total_cmp(&(b.0.abs() - 0.5).abs()))
    else {
        let reason = format!(
            "{} is constant, or has no values; give a formula in u that rises or falls",
            request.shape
        );
        return Err(Error::argument("shape", reason));
    };

    let (anchor, table) = (Anchor { u, rises }, Table::<f64>::new(request, Anchor { u, rises })?);
    let span =
        (table.y[table.y.len() - 1] - table.y[0]).abs().min(table.y[table.anchor].abs().max(1.0));
    for pair in
        table.y.windows(2).filter(|pair| (pair[1] - pair[0]).abs() > 1e-6 * span.max(pair[0].abs()))
    {
        let y = pair[0].midpoint(pair[1]);
        let u = table.solve(y, None, |_| f64::NAN);
        if (shape.at(u) - y).abs() > (pair[1] - pair[0]).abs() / 1024.0 {
            return Err(refusal(request, "jumps", u));
        }
    }
    request.inverse.iter().try_for_each(|own| Inverse::check(own, &table))?;
    request.antiderivative.iter().try_for_each(|own| Antiderivative::check(own, &table))?;
    Ok(anchor)
}
