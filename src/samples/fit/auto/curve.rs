//! From a row of the sheet to the piece that has that row's mean.

use simba::scalar::RealField;

use super::columns::*;
use super::load::Source;
use super::newton::correction;
use super::positive::{lift, stays_positive};
use super::terms::{in_powers_of_t, in_y, swell};
use crate::family::Kind;
use crate::lanes::{OneLane, Pack, Place, Sheet, Which};
use crate::samples::piece::block::{
    Alike, Flaw, IS_FALLBACK, LocalError, MEAN, NOISE, RANK, TRUNCATION, has,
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
        Some(_) => Some(Correction::in_y(sheet, task, at, task.terms())),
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
        let count = 2 * (used as usize).max(1);
        if is_linear {
            return Some(Self::in_y(sheet, task, at, count));
        }
        let (q, all) = (correction(sheet, series, at), Which::everywhere(sheet.lanes, true));
        let terms = in_powers_of_t(&q, count)[..count].to_vec();
        Some(Self {
            terms,
            swell: (task.family == Some(Kind::Exp)).then(|| swell(sheet, task, at, q, all)),
        })
    }

    fn in_y(sheet: &Sheet<L>, task: &Task, at: Place, count: usize) -> Self {
        let mut terms = in_y(sheet, task, at, count)[..count].to_vec();
        if let Some(sign) = common_sign(sheet, at) {
            let ([a, b], mean) = (sheet.ends(Y, at), sheet.get(MEAN, at));
            let mirrored =
                |terms: Vec<Pack<L>>| terms.into_iter().map(|term| term * sign).collect();
            terms = mirrored(lift([&(a * sign), &(b * sign)], &(mean * sign), mirrored(terms)));
        }
        Self { terms, swell: None }
    }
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
