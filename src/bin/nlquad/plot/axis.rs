//! Ranges and ticks. Those of plotters overflow on huge values and loop on tiny ranges, so it is
//! only ever shown positions from 0 to 1.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::digits::Digits;

#[derive(Clone)]
pub struct Axis {
    is_log: bool,
    /// A power of ten that brings values near 1, as two factors, since it may not be an f64.
    unit: [f64; 2],
    /// The ends, as logarithms or in that unit.
    low: f64,
    high: f64,
    /// Each with its position.
    pub ticks: Vec<(f64, String)>,
}

/// The blank at each end, as a share of the range.
const PADDING: f64 = 0.04;

pub fn is_shown(value: f64, is_log: bool) -> bool {
    value.is_finite() && (value > 0.0 || !is_log)
}

impl Axis {
    /// The axis that spans `values`, all of which are shown.
    pub fn new(values: impl Iterator<Item = f64>, is_log: bool) -> Self {
        let range = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (least, most) = range.unwrap_or((1.0, 1.0));
        let mut axis = Self::linear(least, most);
        if !is_log {
            return axis;
        }
        let (low, high) = padded(least.log10(), most.log10(), 1e-9, 0.5);
        let mut log = Self { is_log, unit: [1.0; 2], low, high, ticks: Vec::new() };
        log.ticks = log.decade_ticks();
        if log.ticks.len() < 3 {
            // Within a decade, evenly spaced values read best.
            let value = |label: &str| label.parse().unwrap_or(f64::NAN);
            let placed = |(_, label): (f64, String)| Some((log.position(value(&label))?, label));
            let inside = |tick: &(f64, String)| (0.0..=1.0).contains(&tick.0);
            log.ticks = axis.ticks.drain(..).filter_map(placed).filter(inside).collect();
        }
        log
    }

    fn linear(least: f64, most: f64) -> Self {
        let size = least.abs().max(most.abs());
        let decade = if size > 0.0 { size.log10().floor() as i32 } else { 0 };
        let unit = [decade / 2, decade - decade / 2].map(|part| 10_f64.powi(part));
        let [least, most] = [least, most].map(|value| value / unit[0] / unit[1]);
        let (low, high) = padded(least, most, 1e-13, if size > 0.0 { 0.5 } else { 1.0 });

        let rough = (high - low) / 6.0;
        let place = rough.log10().floor() as i32;
        let fits = |&(digit, place): &(i64, i32)| digit as f64 * 10_f64.powi(place) >= rough;
        let steps = [(1, place), (2, place), (5, place)];
        let (digit, place) = steps.into_iter().find(fits).unwrap_or((1, place + 1));
        let step = digit as f64 * 10_f64.powi(place);
        let is_plain = (-3..6).contains(&decade);
        let tick = |k: i64| {
            ((k as f64 * step - low) / (high - low), label(k * digit, place + decade, is_plain))
        };
        let ticks = ((low / step).ceil() as i64..=(high / step).floor() as i64).map(tick).collect();
        Self { is_log: false, unit, low, high, ticks }
    }

    fn decade_ticks(&self) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let digits: &[i64] = if span < 3.0 { &[1, 2, 5] } else { &[1] };
        let stride = [1, 2, 3, 5, 10, 20, 50].into_iter().find(|&n| span <= f64::from(8 * n));
        let is_plain = self.low > -4.0 && self.high < 6.0;
        (self.low.floor() as i32..=self.high.floor() as i32)
            .filter(|decade| decade % stride.unwrap_or(100) == 0)
            .flat_map(|decade| digits.iter().map(move |&digit| (digit, decade)))
            .map(|(digit, decade)| {
                let position = ((digit as f64).log10() + f64::from(decade) - self.low) / span;
                (position, label(digit, decade, is_plain || decade == 0))
            })
            .filter(|(position, _)| (0.0..=1.0).contains(position))
            .collect()
    }

    /// Where a value lies, from 0 to 1, if it can be shown.
    pub fn position(&self, value: f64) -> Option<f64> {
        let scaled = if self.is_log { value.log10() } else { value / self.unit[0] / self.unit[1] };
        is_shown(value, self.is_log).then(|| (scaled - self.low) / (self.high - self.low))
    }

    /// The characters of the longest tick label.
    pub fn label_length(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0)
    }
}

/// The range with a blank at each end; or, where it is below `least_span`, `margin` to each side.
fn padded(low: f64, high: f64, least_span: f64, margin: f64) -> (f64, f64) {
    let blank = if high - low < least_span { margin } else { (high - low) * PADDING };
    (low - blank, high + blank)
}

/// The text of `mantissa` × 10^`exponent`. Working on digits keeps rounding errors out of it.
fn label(mantissa: i64, exponent: i32, is_plain: bool) -> String {
    if mantissa == 0 {
        return "0".into();
    }
    let digits = mantissa.unsigned_abs().to_string();
    let exponent = i64::from(exponent) + digits.len() as i64 - 1;
    let number =
        Digits { is_negative: mantissa < 0, digits: digits.trim_end_matches('0'), exponent };
    if is_plain { number.positional() } else { number.scientific() }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, position: &f64, (start, end): (i32, i32)) -> i32 {
        start + (position * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        let stride = self.ticks.len().div_ceil(hint.max_num_points().max(1)).max(1);
        self.ticks.iter().step_by(stride).map(|&(position, _)| position).collect()
    }

    fn range(&self) -> Range<f64> {
        0.0..1.0
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, position: &f64) -> String {
        let tick = self.ticks.iter().find(|(at, _)| at == position);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
