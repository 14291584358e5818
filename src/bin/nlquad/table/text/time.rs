//! Dates, times of day and durations, in the forms that instruments and spreadsheets write.

use jiff::SignedDuration;
use jiff::civil::Date;

pub const SECOND: i64 = 1_000_000_000;
pub const DAY: i64 = 86_400 * SECOND;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum TimeUnit {
    #[value(name = "s")]
    Seconds = 1,
    #[value(name = "min")]
    Minutes = 60,
    #[value(name = "h")]
    Hours = 3600,
    #[value(name = "d")]
    Days = 86_400,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

/// A date as it is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Day {
    parts: [i16; 3],
    /// The orders that are usual for its spelling.
    pub usual: &'static [DateOrder],
    /// Whether the spelling shows the order, so that `parts` are the year, the month and the day.
    pub is_settled: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub day: Option<Day>,
    /// The time of day, or the duration, in nanoseconds.
    pub time: i64,
    /// From UTC, in minutes.
    pub offset: Option<i16>,
    pub form: Form,
}

/// How the time is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    None,
    /// As in `12:30`, which is read as hours and minutes.
    TwoParts,
    Full,
    /// With AM or PM, or a zone.
    OfDay,
}

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// In hours from UTC. Only their differences within a file count.
#[rustfmt::skip]
const ZONES: [(&str, i16); 21] = [
    ("z", 0), ("utc", 0), ("gmt", 0), ("wet", 0), ("west", 1), ("bst", 1), ("cet", 1), ("cest", 2), ("eet", 2), ("eest", 3), ("jst", 9),
    ("aest", 10), ("aedt", 11), ("est", -5), ("edt", -4), ("cst", -6), ("cdt", -5), ("mst", -7), ("mdt", -6), ("pst", -8), ("pdt", -7),
];

impl Day {
    fn settled(parts: [i16; 3]) -> Self {
        Self { parts, usual: &[DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd], is_settled: true }
    }

    /// `20250129`.
    fn compact(text: &str) -> Option<Self> {
        let number = digits(text, 8..=8)?;
        let day = Self::settled(
            [number / 10_000, number / 100 % 100, number % 100].map(|part| part as i16),
        );
        ((1900..2200).contains(&day.parts[0]) && day.since_1970(DateOrder::Ymd).is_some())
            .then_some(day)
    }

    /// In nanoseconds; `None` if there is no such day.
    pub fn since_1970(self, order: DateOrder) -> Option<i128> {
        let [year, month, day] = match (order, self.parts) {
            (_, parts) if self.is_settled => parts,
            (DateOrder::Dmy, [day, month, year])
            | (DateOrder::Mdy, [month, day, year])
            | (DateOrder::Ymd, [year, month, day]) => [year, month, day],
        };
        // POSIX's reading of a year of two digits.
        let year = year
            + if year >= 100 {
                0
            } else if year < 69 {
                2000
            } else {
                1900
            };
        let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(date.duration_since(Date::constant(1970, 1, 1)).as_nanos())
    }

    fn parse(text: &str) -> Option<Self> {
        use DateOrder::*;
        let is_named = |word: &str, name: &str| word.len() > 2 && name.starts_with(word);
        let (mut numbers, mut month) = (Vec::new(), None);
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let is_like = |c: char| {
                (c.is_ascii_digit() && first.is_ascii_digit())
                    || (c.is_ascii_alphabetic() && first.is_ascii_alphabetic())
            };
            let word;
            (word, rest) = rest
                .split_at(rest.find(|c| !is_like(c)).unwrap_or(rest.len()).max(first.len_utf8()));
            match first {
                '0'..='9' => numbers.push(word),
                'a'..='z' if WEEKDAYS.iter().any(|name| is_named(word, name)) => {}
                'a'..='z' if month.is_none() => {
                    month = Some(MONTHS.iter().position(|name| is_named(word, name))? as i16 + 1)
                }
                '-' | '/' | '.' | ',' | ' ' | '年' | '月' | '日' | '년' | '월' | '일' => {}
                _ => return None,
            }
        }
        let part = |text: &str| {
            digits(text, 1..=2).or_else(|| digits(text, 4..=4)).map(|number| number as i16)
        };
        match (month, &numbers[..]) {
            (None, [whole]) => Self::compact(whole),
            (None, [year, month]) if year.len() == 4 && text.len() == 7 && text.contains('-') => {
                Self::compact(&format!("{year}{month}01"))
            }
            (Some(month), [year, day]) if year.len() == 4 => {
                Some(Self::settled([part(year)?, month, part(day)?]))
            }
            (Some(month), [day, year]) if year.len() > 1 => {
                Some(Self::settled([part(year)?, month, part(day)?]))
            }
            (None, [first, second, third])
                if second.len() <= 2 && text.contains(['-', '/', '.', '年', '년']) =>
            {
                let parts = [part(first)?, part(second)?, part(third)?];
                let usual: &[_] = match (first.len(), third.len()) {
                    (4, ..=2) => return Some(Self::settled(parts)),
                    (4, _) | (_, 1) => return None,
                    _ if text.contains('.') => &[Dmy],
                    (2, 2) if !text.contains('/') => &[Dmy, Mdy, Ymd],
                    _ => &[Dmy, Mdy],
                };
                Some(Self { parts, usual, is_settled: false })
            }
            _ => None,
        }
    }
}

impl Moment {
    /// `20250129`, perhaps with the hour, the minute and the second after it. It may as well be a number.
    pub fn of_digits(text: &str) -> Option<Self> {
        digits(text, 8..=14).filter(|_| text.len().is_multiple_of(2))?;
        if text.len() == 8 {
            return Some(Self {
                day: Some(Day::compact(text)?),
                time: 0,
                offset: None,
                form: Form::None,
            });
        }
        Self::parse(&format!("{}t{:0<6}", &text[..8], &text[8..]))
    }

    pub fn parse(cell: &str) -> Option<Self> {
        // Most cells are ruled out here, at little cost.
        let numbers = cell.as_bytes().split(|byte| !byte.is_ascii_digit());
        let is_like = match numbers.filter(|number| !number.is_empty()).count() {
            0 => false,
            1 => cell.contains(['T', 't']),
            2 | 3 => {
                cell.bytes()
                    .filter(|&byte| byte != b',' && byte != b'.')
                    .any(|byte| !byte.is_ascii_digit())
                    || cell.matches('.').count() > 1
            }
            _ => cell.contains([':', 'T', 't']),
        };
        (is_like && cell.len() <= 80).then_some(())?;
        let text = cell.to_ascii_lowercase().replace(['\u{A0}', '\u{202F}'], " ").replace('−', "-");
        let of = |day, time, form| Self { day, time, offset: None, form };
        if text.trim_start_matches('-').starts_with("pt") {
            let duration: SignedDuration = text.parse().ok()?;
            return Some(of(None, duration.as_nanos().try_into().ok()?, Form::Full));
        }
        let Some((before, clock, after)) = split_clock(&text) else {
            // Eight digits alone are a number.
            return Day::parse(&text)
                .filter(|_| digits(&text, 8..=8).is_none())
                .map(|day| of(Some(day), 0, Form::None));
        };
        let mut moment = of(None, 0, Form::Full);
        let date = before.trim_end_matches([' ', 't', ':', '_', ',', '-']);
        let mut parts = clock.split(':');
        let [first, second, third] = [(); 3].map(|()| parts.next());
        let (first, second) = (digits(first?, 1..=6)?, second?);
        moment.time = match third {
            Some(third) if parts.next().is_none() => {
                (first * 60 + digits(second, 2..=2).filter(|&minutes| minutes < 60)?) * 60 * SECOND
                    + seconds(third)?
            }
            None if second.len() > 2 && date.is_empty() => first * 60 * SECOND + seconds(second)?,
            None => {
                moment.form = Form::TwoParts;
                (first * 60 + digits(second, 2..=2).filter(|&minutes| minutes < 60)?) * 60 * SECOND
            }
            _ => return None,
        };
        let year = moment.read_suffixes(after)?;
        let days = ["days", "day", "d", "."]
            .iter()
            .find_map(|word| date.strip_suffix(word)?.trim_end().parse::<i16>().ok());
        match (date, days) {
            ("", _) if before == "-" => moment.time = -moment.time,
            ("", _) => {}
            // `1 days 02:00:00` from pandas, and `1.02:00:00` from .NET.
            (_, Some(days @ 0..)) => {
                moment.time = moment.time.checked_add(i64::from(days) * DAY)?
            }
            _ => {
                moment.day =
                    Some(Day::parse(&format!("{date} {year}")).filter(|_| moment.time <= DAY)?)
            }
        }
        (year.is_empty() || moment.day.is_some()).then_some(moment)
    }

    /// AM or PM, the zone, and the year that `ctime` puts last, which it returns.
    fn read_suffixes<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        // A zone's name in brackets adds nothing to an offset.
        let (text, zone_name) =
            text.split_once('[').map_or((text, None), |(text, name)| (text, Some(name)));
        let (words, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let (offset, more) = offset.split_once(' ').unwrap_or((offset, ""));
        let mut year = "";
        for word in [words, more]
            .into_iter()
            .flat_map(|words| words.split([' ', '(']))
            .filter(|word| !word.is_empty())
        {
            const NOON: i64 = DAY / 2;
            match word {
                "am" | "a.m." | "pm" | "p.m." if self.time < NOON + 3600 * SECOND => {
                    self.time = self.time % NOON + if word.starts_with('p') { NOON } else { 0 }
                }
                _ if digits(word, 4..=4).is_some() => year = word,
                _ => self.offset = Some(ZONES.iter().find(|(name, _)| *name == word)?.1 * 60),
            }
            self.form = Form::OfDay;
        }
        if let Some((sign, size)) = offset.trim_end_matches(')').split_at_checked(1) {
            let (hours, minutes) = size
                .split_once(':')
                .or_else(|| size.split_at_checked(2).filter(|_| size.len() == 4))
                .unwrap_or((size, "00"));
            let minutes =
                digits(hours, 1..=2).filter(|&hours| hours < 24)? * 60 + digits(minutes, 2..=2)?;
            (self.offset, self.form) =
                (Some(minutes as i16 * if sign == "-" { -1 } else { 1 }), Form::OfDay);
        }
        (zone_name.is_none() || self.offset.is_some()).then_some(year)
    }
}

/// The text before the time, the time with colons, and the text after it.
fn split_clock(text: &str) -> Option<(&str, std::borrow::Cow<'_, str>, &str)> {
    let length = |text: &str| {
        text.find(|c: char| !(c.is_ascii_digit() || matches!(c, ':' | '.' | ',')))
            .unwrap_or(text.len())
    };
    // `20250129T103000`.
    if let Some((date, time)) = text.split_once('t').filter(|(date, time)| {
        digits(date, 8..=8).is_some()
            && time.get(..6).and_then(|time| digits(time, 6..=6)).is_some()
    }) {
        return Some((
            date,
            format!("{}:{}:{}", &time[..2], &time[2..4], &time[4..length(time)]).into(),
            &time[length(time)..],
        ));
    }
    let mut colon = text.find(':')?;
    let mut start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    // `01MAR2024:10:00:00` from SAS.
    if text[..start].ends_with(|c: char| c.is_ascii_alphabetic() && c != 't')
        || text[..start].ends_with("oct")
    {
        (start, colon) = (colon + 1, colon + 1);
    }
    let end = colon + length(&text[colon..]);
    Some((&text[..start], text[start..end].into(), &text[end..]))
}

fn digits(text: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<i64> {
    (lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}

/// `07`, `07.25` or `07,25`, in nanoseconds. A leap second is 60.
fn seconds(text: &str) -> Option<i64> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let kept = &fraction[..fraction.len().min(9)];
    digits(fraction, 1..=18)?;
    Some(
        digits(whole, 2..=2).filter(|&seconds| seconds <= 60)? * SECOND
            + digits(kept, 1..=9)? * 10_i64.pow(9 - kept.len() as u32),
    )
}
