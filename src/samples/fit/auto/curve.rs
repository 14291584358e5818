//! From a row of the sheet to the piece that has that row's mean.

use simba::scalar::RealField;

use super::columns::*;
use super::exponent::{Exponent, Extent};
use super::load::Source;
use super::mean::of_correction;
use super::newton::{TERMS, correction, uniform_correction};
use super::positive::{lift, stays_positive};
use crate::family::Kind;
use crate::lanes::{OneLane, Pack, Place, Sheet, Which};
use crate::samples::piece::block::{
    Alike, Flaw, IS_FALLBACK, LocalError, MEAN, NOISE, RANK, TRUNCATION, VALUE_UNIT, has,
};
use crate::samples::piece::{Form, Origin, Piece, Weight, single};
use crate::scalar::{approximate, epsilon, int};

/// The numbers of a `Form::Corrected`.
pub(super) struct Correction<L: OneLane> {
    pub terms: Vec<Pack<L>>,
    pub swell: Option<Pack<L>>,
}

/// Calls `visit` with the piece on `interval`, which is in `row`, and the numbers it was made from.
pub(super) fn with_piece<L: OneLane, R>(
    source: &Source<'_, L::Real>,
    (sheet, task): (&Sheet<L>, &Task),
    [interval, row]: [usize; 2],
    visit: impl FnOnce(&Piece<'_, L::Real>, Option<Correction<L>>) -> R,
) -> R {
    let at = sheet.row(row);
    let real = |pack: &Pack<L>| sheet.lanes.real(&pack.raw);
    let read = |column| real(&sheet.get(column, at));
    let is_linear = task.alike.is_some() || sheet.get(IS_FALLBACK, at).gt(0).any();
    let fallback = (is_linear && task.family.is_some()).then_some(interval + 1);
    let is_other = !is_linear && task.family == Some(Kind::Other);
    let error = |flaw, column| if has(task.alike, flaw) { read(column) } else { int(0) };
    let member = || Piece {
        mean: (!is_other).then(|| read(MEAN)),
        error: Some(LocalError {
            truncation: error(Flaw::Truncation, TRUNCATION),
            noise: error(Flaw::Noise, NOISE),
        }),
        ..Piece::member(source.record, source.switch.transform, interval, fallback)
    };
    let rank = task.alike.map_or_else(|| approximate(&read(RANK)) as usize, |alike| alike.rank);
    let correction = match task.alike {
        None => Correction::new(sheet, task, at, is_linear),
        Some(Alike { rank: 1, .. }) => None,
        Some(Alike { flaw: Flaw::Rounding, .. }) => Some(Correction::of_cubic(sheet, task, at)),
        Some(_) => Some(Correction::of_polynomial(
            sheet,
            at,
            &uniform_correction(sheet, at, rank / 2),
            rank / 2,
        )),
    };
    let Some(correction) = correction else { return visit(&member(), None) };
    let terms: Vec<_> = correction.terms.iter().map(real).collect();
    let sign = common_sign(sheet, at);
    let form = Form::Corrected {
        correction: &terms,
        swell: correction.swell.as_ref().map(real),
        origin: Origin::Local { rank, sign },
    };
    let piece = Piece { form, ..member() };
    if !is_other || is_admissible(&piece, &terms, sign, [read(LOWEST), read(HIGHEST)]) {
        return visit(&piece, Some(correction));
    }
    let error = Some(LocalError { truncation: read(CAP), noise: read(NOISE) });
    visit(&Piece { error, ..member() }, None)
}

impl<L: OneLane> Correction<L> {
    /// `None` for a member of the family.
    fn new(sheet: &Sheet<L>, task: &Task, at: Place, is_linear: bool) -> Option<Self> {
        let series = if is_linear { Series::LINEAR } else { task.family_series() };
        let used = approximate(&sheet.lanes.real(&sheet.get(series.own + USED, at).raw));
        if used < 0.0 || (sheet.get(RANK, at).le(1).any() && !task.has_derivatives) {
            return None;
        }
        let q = correction(sheet, series, at);
        if is_linear {
            return Some(Self::of_polynomial(sheet, at, &q, used as usize));
        }
        let terms = in_powers_of_t(&q, used as usize);
        let swell = (task.family == Some(Kind::Exp)).then(|| {
            let [plain, arched] = Exponent { q, extent: Extent::new(sheet, task, at) }.moments(
                sheet,
                task,
                at,
                Which::everywhere(sheet.lanes, true),
            );
            // Subnormal means have too few digits to tell a swell.
            let swell = (sheet.get(MEAN, at) - plain) / &arched;
            ((arched.abs() * Pack::epsilon(sheet.lanes)).gt(0) & swell.is_finite()).pick(swell, 0)
        });
        Some(Self { terms, swell })
    }

    fn of_polynomial(sheet: &Sheet<L>, at: Place, q: &[Pack<L>; TERMS], levels: usize) -> Self {
        let gain = sheet.entry(VALUE_UNIT, 0).recip();
        let q = q.each_ref().map(|term| term * &gain);
        Self::linear(sheet, at, in_powers_of_t(&q, levels), of_correction(&q))
    }

    /// The cubic of `screen`, which leaves only its mean and its differences.
    fn of_cubic(sheet: &Sheet<L>, task: &Task, at: Place) -> Self {
        let odd = super::screen::odd_term(sheet, task, at);
        Self::linear(sheet, at, vec![-odd.clone(), odd * 2], Pack::new(sheet.lanes, 0))
    }

    /// Shifts a correction in y, whose mean is `added`, until the piece has the row's mean.
    fn linear(sheet: &Sheet<L>, at: Place, mut terms: Vec<Pack<L>>, added: Pack<L>) -> Self {
        let (a, b, mean) = (sheet.get(Y, at), sheet.get(Y, at.after(1)), sheet.get(MEAN, at));
        terms[0] = &terms[0] + (&mean - a.midpoint(&b) - added) * 6;
        if let Some(sign) = common_sign(sheet, at) {
            let mirrored =
                |terms: Vec<Pack<L>>| terms.into_iter().map(|term| term * sign).collect();
            terms = mirrored(lift([&(a * sign), &(b * sign)], &(mean * sign), mirrored(terms)));
        }
        Self { terms, swell: None }
    }
}

/// 1 - z² is 4 t (1 - t), and z is 2t - 1.
fn in_powers_of_t<L: OneLane>(q: &[Pack<L>; TERMS], levels: usize) -> Vec<Pack<L>> {
    let mut terms: Vec<Pack<L>> = Vec::new();
    for next in q[..2 * levels.max(1)].iter().rev() {
        terms.push(Pack::new(next.lanes, 0));
        for k in (1..terms.len()).rev() {
            terms[k] = &terms[k - 1] * 2 - &terms[k];
        }
        terms[0] = next * 4 - &terms[0];
    }
    terms
}

/// The sign that the six samples around an interval share, if they do.
fn common_sign<L: OneLane>(sheet: &Sheet<L>, at: Place) -> Option<i32> {
    let has =
        |sign: &i32| (0..6).all(|k| (sheet.get(Y, at.before(2).after(k)) * *sign).ge(0).any());
    [1, -1].into_iter().find(has)
}

/// For a family with no closed form: whether the piece exists, and keeps its sign and its bounds.
fn is_admissible<T: RealField>(
    piece: &Piece<'_, T>,
    correction: &[T],
    sign: Option<i32>,
    [lowest, highest]: [T; 2],
) -> bool {
    let family = piece.transform.family;
    let zero = family.inverse(T::zero());
    let keeps_sign = || {
        let ends = piece.y.clone().map(|y| family.inverse(y * piece.sign()) - zero.clone());
        let side = (ends[0].clone() + ends[1].clone()).signum();
        let terms: Vec<_> = correction.iter().map(|term| term.clone() * side.clone()).collect();
        stays_positive(ends.map(|end| end.abs()), &terms)
    };
    let is_bounded = |area: T| {
        let mean = area / (piece.x[1].clone() - piece.x[0].clone());
        let slack = mean.clone().abs() * epsilon() * int(16);
        mean.is_finite() && lowest - slack.clone() <= mean && mean <= highest + slack
    };
    (sign.is_none() || !zero.is_finite() || keeps_sign())
        && piece.stays_in_family()
        && single(|area| piece.integrate(&[None, None], &Weight::one(), area)).is_ok_and(is_bounded)
}
