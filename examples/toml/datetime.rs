//! Dates and times (RFC 3339). The grammar checks their shape, and this module their ranges.

use std::ops::RangeInclusive;

/// An offset date-time has all three parts. A local date-time, date or time has only those it names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datetime {
    pub date: Option<Date>,
    pub time: Option<Time>,
    pub offset_minutes: Option<i16>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub nanosecond: u32,
}

impl Datetime {
    /// `text` is a date, a delimiter, a time and perhaps an offset.
    pub fn date_and_time(text: &str) -> Result<Self, String> {
        let (date, rest) = (&text[..10], &text[11..]);
        let (time, offset) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
        Ok(Self { date: Self::date(date)?.date, time: Self::time(time)?.time, offset_minutes: offset_minutes(offset)? })
    }

    /// `text` is like `1979-05-27`.
    pub fn date(text: &str) -> Result<Self, String> {
        let year = text[..4].bytes().fold(0, |year, digit| 10 * year + u16::from(digit - b'0'));
        let month = field("month", &text[5..7], 1..=12)?;
        let days = match month {
            2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        let day = field("day", &text[8..10], 1..=days)?;
        Ok(Self { date: Some(Date { year, month, day }), time: None, offset_minutes: None })
    }

    /// `text` is like `07:32:00` or `07:32:00.5`. Digits past the ninth are cut off, as TOML requires.
    pub fn time(text: &str) -> Result<Self, String> {
        let fraction = text.bytes().skip(9).chain(std::iter::repeat(b'0')).take(9);
        let time = Time {
            hour: field("hour", &text[..2], 0..=23)?,
            minute: field("minute", &text[3..5], 0..=59)?,
            second: field("second", &text[6..8], 0..=60)?,
            nanosecond: fraction.fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0')),
        };
        Ok(Self { date: None, time: Some(time), offset_minutes: None })
    }
}

fn offset_minutes(text: &str) -> Result<Option<i16>, String> {
    let sign = match text.bytes().next() {
        None => return Ok(None),
        Some(b'+') => 1,
        Some(b'-') => -1,
        Some(_) => return Ok(Some(0)),
    };
    let (hour, minute) = (field("offset's hour", &text[1..3], 0..=23)?, field("offset's minute", &text[4..6], 0..=59)?);
    Ok(Some(sign * (60 * i16::from(hour) + i16::from(minute))))
}

fn field(name: &str, digits: &str, range: RangeInclusive<u8>) -> Result<u8, String> {
    let value = digits.parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| format!("the {name} {digits} is not between {:02} and {:02}", range.start(), range.end()))
}
