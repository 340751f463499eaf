//! The options that every command takes.

use std::path::PathBuf;
use std::time::Duration;

use crate::backend::Kind;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Options {
    /// The data structure that holds the sets
    #[arg(long, global = true, value_name = "NAME", value_enum, default_value_t = Kind::Adaptive)]
    pub backend: Kind,
    /// Answer UNKNOWN after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Answer UNKNOWN rather than allocate more, such as 500M or 4G [default: most of what the
    /// system allows]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// Work on at most this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Write time, memory, operation counts and set sizes to FILE, as JSON
    #[arg(long, global = true, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Record every set operation in FILE, for the benchmarks to replay
    #[arg(long, global = true, value_name = "FILE", hide = true)]
    pub trace: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>();
    match seconds {
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds, such as 5 or 0.5"),
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a number of bytes, or a size such as 500M or 1.5G";
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let power = match text[number.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(EXPECTED),
    };
    match number.trim().parse::<f64>() {
        Ok(number) if number > 0.0 => Ok((number * 1024f64.powi(power)) as usize),
        _ => Err(EXPECTED),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_times_are_read_with_their_units() {
        let sizes = ["4096", "4k", "4 KiB", "0.5MB", "1G"].map(size);
        assert_eq!(sizes, [4096, 4096, 4096, 1 << 19, 1 << 30].map(Ok));
        assert!(
            ["", "G", "-1M", "0", "4X", "nan"]
                .iter()
                .all(|text| size(text).is_err())
        );
        assert_eq!(seconds("0.25s"), Ok(Duration::from_millis(250)));
        assert_eq!(seconds("1e300"), Ok(Duration::MAX));
        assert!(
            ["", "-1", "nan", "5m"]
                .iter()
                .all(|text| seconds(text).is_err())
        );
    }
}
