//! The words, numbers and signs of other notations, each under one name.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// As this language writes it.
    Number(String),
    Word(String),
    Sign(&'static str),
}

/// Each sign with its other spellings. A spelling in letters is a whole word, in any case.
const SIGNS: &[(&str, &[&str])] = &[
    ("iff", &["<=>", "<==>", "<->", "⇔", "↔", "⟺", "\\iff", "\\Leftrightarrow", "\\leftrightarrow"]),
    ("implies", &["==>", "->", "→", "⇒", "⟹", "\\implies", "\\Rightarrow", "\\rightarrow", "\\to"]),
    ("xor", &["⊕", "⊻", "\\oplus"]),
    ("||", &["or", "∨", "\\/", "\\lor", "\\vee"]),
    ("&&", &["and", "&", "∧", "/\\", "\\land", "\\wedge"]),
    ("!", &["not", "¬", "\\neg", "\\lnot"]),
    ("==", &["=", "===", ":="]),
    ("!=", &["≠", "<>", "~=", "/=", "=/=", "!==", "\\ne", "\\neq"]),
    ("<=", &["≤", "⩽", "≦", "=<", "\\le", "\\leq", "\\leqslant"]),
    (">=", &["≥", "⩾", "≧", "\\ge", "\\geq", "\\geqslant"]),
    ("<", &["\\lt"]),
    (">", &["\\gt"]),
    ("≡", &["\\equiv"]),
    ("≢", &["\\not\\equiv"]),
    ("mod", &["modulo", "\\mod", "\\bmod", "\\pmod"]),
    ("in", &["∈", "\\in"]),
    ("∉", &["\\notin"]),
    ("|", &["∣", "\\mid", "\\lvert", "\\rvert"]),
    ("∤", &["\\nmid"]),
    ("-", &["−", "–", "—"]),
    ("*", &["of", "·", "⋅", "×", "∗", "\\cdot", "\\times"]),
    ("/", &["div", "÷", "//", "⁄"]),
    ("^", &["**"]),
    ("⌊", &["\\lfloor"]),
    ("⌋", &["\\rfloor"]),
    ("⌈", &["\\lceil"]),
    ("⌉", &["\\rceil"]),
    ("{", &["\\{"]),
    ("}", &["\\}"]),
    ("frac", &["\\frac", "\\tfrac", "\\dfrac"]),
    ("true", &["⊤"]),
    ("false", &["⊥"]),
];
const PLAIN_SIGNS: &[&str] =
    &["=>", "..=", "..", "+", "%", "(", ")", "[", "]", ",", "?", ":", "_", "is", "if", "then", "else"];
/// `#a` is a paper's count of a.
const IGNORED: &[&str] = &["$", "#", "\\#", "\\,", "\\;", "\\left", "\\right", "decides"];

pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const FRACTIONS: [(char, [&str; 2]); 5] =
    [('½', ["1", "2"]), ('⅓', ["1", "3"]), ('⅔', ["2", "3"]), ('¼', ["1", "4"]), ('¾', ["3", "4"])];

/// `None` if some of it is unknown.
pub fn tokens(text: &str) -> Option<Vec<Token>> {
    let mut rest = text.trim().trim_end_matches(['.', ';', '?']);
    let mut found = Vec::new();
    let mut open_lists = 0_usize;
    while let Some(first) = rest.chars().next() {
        let after_first = &rest[first.len_utf8()..];
        let number = |digits: &str| Token::Number(digits.to_owned());
        if first.is_whitespace() {
            rest = after_first;
        } else if let Some(ignored) = IGNORED.iter().find(|ignored| starts_with(rest, ignored)) {
            rest = &rest[ignored.len()..];
        } else if let Some((_, [above, below])) = FRACTIONS.iter().find(|(sign, _)| *sign == first) {
            found.extend([Token::Sign("frac"), number(above), number(below)]);
            rest = after_first;
        } else if let Some(exponent) = take_digits(&mut rest, SUPERSCRIPTS) {
            found.extend([Token::Sign("^"), Token::Number(exponent)]);
        } else if let Some(index) = take_digits(&mut rest, SUBSCRIPTS) {
            found.extend([Token::Sign("_"), Token::Number(index)]);
        } else if let Some(number) = take_number(&mut rest, open_lists == 0) {
            found.push(Token::Number(number));
        } else if let Some(sign) = take_sign(&mut rest) {
            let opens_list = matches!(found.last(), Some(Token::Word(_) | Token::Sign("in" | "∉")));
            match sign {
                "(" | "[" | "{" if opens_list || open_lists > 0 => open_lists += 1,
                ")" | "]" | "}" => open_lists = open_lists.saturating_sub(1),
                _ => {}
            }
            found.push(Token::Sign(sign));
        } else {
            found.push(Token::Word(take_word(&mut rest)?));
        }
    }
    Some(found)
}

fn starts_with(text: &str, spelling: &str) -> bool {
    let Some((start, after)) = text.split_at_checked(spelling.len()) else { return false };
    match spelling.ends_with(|c: char| c.is_ascii_alphabetic()) {
        true if spelling.starts_with('\\') => start == spelling && !after.starts_with(char::is_alphabetic),
        true => start.eq_ignore_ascii_case(spelling) && !after.starts_with(is_in_name),
        false => start == spelling,
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || character == '_'
}

/// The longest that fits.
fn take_sign(rest: &mut &str) -> Option<&'static str> {
    let plain = PLAIN_SIGNS.iter().map(|sign| (sign, sign));
    let others =
        SIGNS.iter().flat_map(|(sign, others)| others.iter().chain([sign]).map(move |other| (sign, other)));
    let fitting = plain.chain(others).filter(|(_, spelling)| starts_with(rest, spelling));
    let (sign, spelling) = fitting.max_by_key(|(_, spelling)| spelling.len())?;
    *rest = &rest[spelling.len()..];
    Some(sign)
}

/// Digits of another shape, as plain ones.
fn take_digits(rest: &mut &str, shapes: &str) -> Option<String> {
    let plain = |character| char::from_digit(shapes.chars().position(|shape| shape == character)? as u32, 10);
    let digits: String = rest.chars().map_while(plain).collect();
    *rest = rest.trim_start_matches(|character| shapes.contains(character));
    (!digits.is_empty()).then_some(digits)
}

/// `x₁` becomes `x1`, and `x_{1}` becomes `x_1`.
fn take_word(rest: &mut &str) -> Option<String> {
    *rest = rest
        .strip_prefix('\\')
        .filter(|name| name.starts_with("min") || name.starts_with("max"))
        .unwrap_or(rest);
    let (name, after) = rest.split_at(rest.find(|character| !is_in_name(character)).unwrap_or(rest.len()));
    let braced =
        after.strip_prefix('{').and_then(|inner| inner.split_once('}')).filter(|_| name.ends_with('_'));
    let (index, after) = braced.unwrap_or(("", after));
    *rest = after;
    let subscript = take_digits(rest, SUBSCRIPTS).unwrap_or_default();
    (!name.is_empty()).then(|| format!("{name}{index}{subscript}"))
}

/// `1,000`, `1_000`, `.5`, `0,5`, `1e6` or `5%`. In a list, a comma ends the number.
fn take_number(rest: &mut &str, may_have_commas: bool) -> Option<String> {
    let digits_of = |text: &str| text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let (whole, mut after) = rest.split_at(digits_of(rest));
    let mut digits = whole.to_owned();
    let is_comma = |character| character == ',' && may_have_commas && !whole.is_empty();
    let has_two_points = after
        .strip_prefix('.')
        .and_then(|group| group.get(3..))
        .is_some_and(|next| next.strip_prefix('.').is_some_and(|group| digits_of(group) == 3));
    let is_separator =
        |c| (is_comma(c) || "_\u{2009}\u{202f}".contains(c) || (c == '.' && has_two_points)) && whole != "0";
    while let Some(group) =
        after.strip_prefix(is_separator).filter(|group| digits_of(group) == 3 && !whole.is_empty())
    {
        digits += &group[..3];
        after = &group[3..];
    }
    let mut places = 0;
    if let Some(fraction) =
        after.strip_prefix(|c| c == '.' || is_comma(c)).filter(|fraction| digits_of(fraction) > 0)
    {
        let (fraction, later) = fraction.split_at(digits_of(fraction));
        digits += fraction;
        (places, after) = (fraction.len() as i32, later);
    }
    if digits.is_empty() {
        return None;
    }
    if let Some(exponent) = after.strip_prefix(['e', 'E']) {
        let unsigned = exponent.trim_start_matches(['+', '-']);
        let (exponent, later) = exponent.split_at(exponent.len() - unsigned.len() + digits_of(unsigned));
        if let Ok(exponent) = exponent.parse::<i8>() {
            (places, after) = (places - i32::from(exponent), later);
        }
    }
    let percent = after.strip_prefix("\\%").or(after.strip_prefix('%'));
    if let Some(later) = percent.filter(|later| digits_of(later.trim_start()) == 0) {
        (places, after) = (places + 2, later);
    }
    *rest = after;
    Some(with_point(&digits, places))
}

fn with_point(digits: &str, places: i32) -> String {
    let Ok(places @ 1..) = usize::try_from(places) else {
        return format!("{digits}{}", "0".repeat(places.unsigned_abs() as usize));
    };
    let padded = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    format!("{whole}.{fraction}")
}
