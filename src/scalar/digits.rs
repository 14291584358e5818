//! The layout of a decimal number as text. The command compiles this file too, so that it need not be public.

/// d.dd... times 10 to the `exponent`.
pub(crate) struct Digits<'a> {
    pub is_negative: bool,
    pub digits: &'a str,
    pub exponent: i64,
}

impl Digits<'_> {
    fn pointed(&self, digits: &str, whole: usize) -> String {
        let (sign, (whole, fraction)) =
            (if self.is_negative { "-" } else { "" }, digits.split_at(whole));
        format!("{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
    }

    /// The form `-1.5e3`.
    pub fn scientific(&self) -> String {
        format!("{}e{}", self.pointed(self.digits, 1), self.exponent)
    }

    /// The form `-1500`.
    pub fn positional(&self) -> String {
        let places = self.exponent.unsigned_abs() as usize;
        if self.exponent < 0 {
            return self.pointed(&("0".repeat(places) + self.digits), 1);
        }
        let zeros = "0".repeat((places + 1).saturating_sub(self.digits.len()));
        self.pointed(&[self.digits, &zeros].concat(), places + 1)
    }

    /// Positional where the size is moderate. Where each digit is a claim, no zeros are made up for that.
    pub fn text(&self, digits_are_claimed: bool) -> String {
        let most_places = self.digits.len().max(if digits_are_claimed { 0 } else { 15 });
        if (-4..most_places as i64).contains(&self.exponent) {
            self.positional()
        } else {
            self.scientific()
        }
    }
}

/// `Digits::text` for a number in the form `-1.5e3`. Any other text stays as it is.
pub(crate) fn readable(scientific: String, digits_are_claimed: bool) -> String {
    let Some((mantissa, Ok(exponent))) = scientific.split_once('e').map(|(m, e)| (m, e.parse()))
    else {
        return scientific;
    };
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    if digits.bytes().all(|digit| digit == b'0') {
        return "0".into();
    }
    Digits { is_negative: mantissa.starts_with('-'), digits: &digits, exponent }
        .text(digits_are_claimed)
}
