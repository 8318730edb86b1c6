//! Text that names settings. Each front end spells them as its users type them.

use std::fmt;
use std::ops::{AddAssign, Range};

pub use super::settings::Setting;

/// A setting where a text names it. It prints as a flag, such as `--timeout` or `` `--target leader` ``.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// What is named.
    pub setting: Setting,
    /// What to set it to, as the flag takes it.
    pub value: Option<String>,
}

/// How a front end writes a [`Mention`].
pub type Spelling<'a> = &'a dyn Fn(&Mention) -> String;

/// Text that knows where it names a setting. It prints with flags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wording {
    text: String,
    /// In order, each with the bytes of its flag.
    mentions: Vec<(Range<usize>, Mention)>,
}

/// Joins texts and settings into one [`Wording`].
macro_rules! wording {
    ($($part:expr),+ $(,)?) => {{
        let mut whole = $crate::support::Wording::default();
        $(whole += $part;)+
        whole
    }};
}
pub(crate) use wording;

impl Setting {
    pub(crate) fn set_to(self, value: impl fmt::Display) -> Mention {
        Mention { setting: self, value: Some(value.to_string()) }
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let flag = match self.setting {
            Setting::Params => "-D".to_owned(),
            other => format!("--{}", other.flag()),
        };
        match &self.value {
            Some(value) => write!(f, "`{flag} {value}`"),
            None => f.write_str(&flag),
        }
    }
}

impl Wording {
    /// The text with each setting in another spelling.
    pub fn spelled(&self, spelling: Spelling) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (flag, mention) in &self.mentions {
            text += &self.text[copied..flag.start];
            text += &spelling(mention);
            copied = flag.end;
        }
        text + &self.text[copied..]
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// Collects what a function writes.
    pub(crate) fn written(write: impl FnOnce(&mut Self) -> fmt::Result) -> Self {
        let mut text = Self::default();
        write(&mut text).expect("writing to memory does not fail");
        text
    }
}

impl<Text: Into<String>> From<Text> for Wording {
    fn from(text: Text) -> Self {
        Self { text: text.into(), mentions: Vec::new() }
    }
}

impl From<Mention> for Wording {
    fn from(mention: Mention) -> Self {
        let text = mention.to_string();
        Self { mentions: vec![(0..text.len(), mention)], text }
    }
}

impl From<Setting> for Wording {
    fn from(setting: Setting) -> Self {
        Mention { setting, value: None }.into()
    }
}

impl<More: Into<Wording>> AddAssign<More> for Wording {
    fn add_assign(&mut self, more: More) {
        let (Wording { text, mentions }, shift) = (more.into(), self.text.len());
        let shifted = |(flag, mention): (Range<usize>, _)| (flag.start + shift..flag.end + shift, mention);
        self.mentions.extend(mentions.into_iter().map(shifted));
        self.text += &text;
    }
}

impl fmt::Write for Wording {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.write_str(text)
    }
}

impl fmt::Display for Wording {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_mention_is_respelled() {
        let inner = wording!["a--b --seed: ", Setting::MaxEvents];
        let text = wording!["é ", inner, " or ", Setting::Params.set_to("n=3"), "."];
        assert_eq!(text.to_string(), "é a--b --seed: --max-events or `-D n=3`.");
        assert_eq!(
            text.spelled(&|mention| mention.setting.keyword().to_owned()),
            "é a--b --seed: max_events or params."
        );
    }
}
