//! Numbers as people type them in flags.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Amount {
    Exactly(u64),
    Any,
}

pub fn count_or_any(text: &str) -> Result<Amount, String> {
    if text.trim().eq_ignore_ascii_case("any") { Ok(Amount::Any) } else { count(text).map(Amount::Exactly) }
}

/// For the commands that cannot cover every number of strays.
pub fn strays(text: &str) -> Result<u64, String> {
    match count_or_any(text)? {
        Amount::Exactly(count) => Ok(count),
        Amount::Any => Err("only `prove` covers any number of stray molecules; give a count".to_owned()),
    }
}

pub fn count(text: &str) -> Result<u64, String> {
    crate::parse_count(text)
        .ok_or_else(|| "expected a whole number below 2^64, such as 5000 or 4e6".to_owned())
}

pub fn small_count(text: &str) -> Result<u32, String> {
    count(text)?.try_into().map_err(|_| "expected a whole number below 2^32".to_owned())
}

/// `512M` or `4G`, in powers of 1024.
pub fn bytes(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let (digits, unit) = upper.split_at(upper.trim_end_matches(char::is_alphabetic).len());
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| *prefix == unit.trim_end_matches('B').trim_end_matches('I'));
    let size = power.and_then(|power| count(digits).ok()?.checked_mul(1 << (10 * power)));
    size.ok_or_else(|| "expected a size, such as 512M or 4G".to_owned())
}

pub fn real(text: &str) -> Result<f64, String> {
    text.trim().parse().map_err(|_| hint_for_real(text.trim()))
}

/// A comma may be a decimal point, or separate thousands, or the items of a list.
fn hint_for_real(text: &str) -> String {
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok();
    let (pointed, joined) = (text.replace(',', "."), text.replace(',', ""));
    let is_thousands = |group: &str| group.split('.').next().is_some_and(|whole| whole.len() == 3);
    let has_thousands =
        is_number(&joined) && !text.starts_with('0') && text.split(',').skip(1).all(is_thousands);
    match text.split_once(',') {
        Some(_) if has_thousands && is_number(&pointed) => {
            format!("write {joined}, or with a decimal point: {pointed}")
        }
        Some(_) if is_number(&pointed) => format!("it takes one number, with a decimal point: {pointed}"),
        Some(_) if has_thousands => format!("write {joined}"),
        Some((first, _)) if is_number(first) => {
            format!("it takes one number, so give one command for each, starting with {first}")
        }
        _ => "expected a number, such as 0.5 or 1e-9".to_owned(),
    }
}

pub fn seconds(text: &str) -> Result<std::time::Duration, String> {
    std::time::Duration::try_from_secs_f64(real(text)?)
        .map_err(|_| "expected a number of seconds, such as 60 or 0.5".to_owned())
}

/// `NAME=VALUE`.
pub fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a number")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

pub fn named_count(text: &str) -> Result<(String, u64), String> {
    assignment(text).and_then(|(name, value)| Ok((name, count(&value)?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact_or_refused() {
        assert_eq!(["4e6", "4_000_000", "0.4e7", "4000000"].map(count), [const { Ok(4_000_000) }; 4]);
        assert!(["1.5", "1e-3", "1e20", "-1", "", "e3"].map(count).iter().all(Result::is_err));
    }

    #[test]
    fn sizes_take_units() {
        assert_eq!(["2G", "2gb", "2048MiB", "2147483648"].map(bytes), [const { Ok(1 << 31) }; 4]);
        assert!(bytes("2X").is_err());
    }
}
