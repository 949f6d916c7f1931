//! Numbers, counts, times and sizes, as people write them in configs and on command lines.

use std::time::Duration;

use crate::Result;
use crate::base::error::bail;
use crate::base::text::excerpt;

/// A finite number, which may be a fraction such as 1/3.
pub fn number(text: &str) -> Result<f64> {
    let plain = |part: &str| part.trim().replace('_', "").parse::<f64>().ok();
    let value = match text.split_once('/') {
        Some((above, below)) => plain(above).zip(plain(below)).map(|(above, below)| above / below),
        None => plain(text),
    };
    match value {
        Some(value) if value.is_finite() => Ok(value),
        _ => bail!(
            Input,
            "\"{}\" is not a finite number. Write one such as 0.25 or \"1/4\".",
            excerpt(text)
        ),
    }
}

/// A whole number, which may be written as 1e4 or 10_000.
pub fn count(text: &str) -> Result<u64> {
    let by_float = || {
        number(text)
            .ok()
            .filter(|n| n.fract() == 0.0 && (0.0..1.8e19).contains(n))
            .map(|n| n as u64)
    };
    match text.trim().parse().ok().or_else(by_float) {
        Some(count) => Ok(count),
        None => bail!(
            Input,
            "\"{}\" is not a whole number. Write one such as 500 or 1e4.",
            excerpt(text)
        ),
    }
}

/// A time with units, such as "1.5 hours", or in Slurm's forms "D-HH:MM:SS" and "HH:MM:SS".
pub fn time(text: &str) -> Result<Duration> {
    let (text, shown) = (text.trim(), excerpt(text.trim()));
    if number(text).is_ok() {
        bail!(
            Input,
            "the time {shown} is ambiguous, since it has no unit: Slurm would read minutes, and \
             others seconds. Write \"{shown}s\", \"{shown}m\" or \"{shown}h\"."
        );
    }
    let (days, clock) =
        text.split_once('-').map_or((None, text), |(days, clock)| (Some(days), clock));
    let fields = days.into_iter().chain(clock.split(':')).map(|field| field.parse::<u32>().ok());
    let time = match fields.collect::<Option<Vec<u32>>>() {
        Some(fields) if days.is_none() && fields.len() == 2 => bail!(
            Input,
            "the time \"{shown}\" is ambiguous: it may be minutes and seconds, or hours and \
             minutes. Write \"00:{shown}\" or \"{shown}:00\"."
        ),
        Some(fields) if fields.len() <= 3 + usize::from(days.is_some()) => {
            let units = &[86_400, 3600, 60, 1][usize::from(days.is_none())..];
            Some(Duration::from_secs(
                fields.iter().zip(units).map(|(&n, unit)| u64::from(n) * unit).sum(),
            ))
        }
        // In lower case, since "M" would be months.
        _ => with_units(&text.to_lowercase()),
    };
    match time {
        Some(time) if !time.is_zero() => Ok(time),
        Some(_) => bail!(Input, "the time must be more than 0. Leave it out for no limit."),
        None => bail!(
            Input,
            "\"{shown}\" is not a time. Write one such as \"30s\", \"1.5 hours\" or \"1-12:00:00\"."
        ),
    }
}

/// Numbers, each with a unit. `humantime` knows the units, but not all the ways to print a number.
fn with_units(text: &str) -> Option<Duration> {
    /// No number is printed longer.
    const LONGEST: usize = 64;
    if let Ok(time) = humantime::parse_duration(text) {
        return Some(time);
    }
    let mut rest = text;
    let mut total = Duration::ZERO;
    loop {
        let starting =
            |length| Some((rest.get(..length)?.trim().parse::<f64>().ok()?, &rest[length..]));
        let (amount, after) = (1..=LONGEST).rev().find_map(starting)?;
        rest = after.trim_start_matches(char::is_alphabetic);
        let unit = humantime::parse_duration(&format!("1{}", after.strip_suffix(rest)?)).ok()?;
        total =
            total.checked_add(Duration::try_from_secs_f64(amount * unit.as_secs_f64()).ok()?)?;
        if rest.is_empty() {
            return Some(total);
        }
    }
}

/// A size such as "500M" or "8 GiB". Units are powers of 1024, as in Slurm.
pub fn bytes(text: &str) -> Result<u64> {
    let lower = text.trim().to_lowercase();
    let digits = lower.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = &lower[digits.len()..];
    let is_unit =
        |prefix: &&str| ["", "b", "ib"].iter().any(|end| unit == format!("{prefix}{end}"));
    match (number(digits), ["", "k", "m", "g", "t", "p"].iter().position(is_unit)) {
        // A bare number that is small could be Slurm's megabytes.
        (Ok(size), Some(power)) if size > 0.0 && (!unit.is_empty() || size >= 1e7) => {
            Ok((size * 1024f64.powi(power as i32)) as u64)
        }
        _ => bail!(
            Input,
            "\"{}\" is not a size with a unit. Write one such as 500M or 8G.",
            excerpt(text)
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_as_programs_print_them() {
        for (text, seconds) in
            [("0.30000000000000004 min", 18.0), ("1e-3h", 3.6), ("1m 2.5E1s", 85.0)]
        {
            assert!((time(text).unwrap().as_secs_f64() - seconds).abs() < 1e-8, "{text}");
        }
        assert!(
            ["-1.5s", "1e400s", "nans", "1.5 parsecs", "1s 2"]
                .iter()
                .all(|text| time(text).is_err())
        );
    }
}
