//! Text and the room it takes. The viewer picks the font, so widths are estimates that err on the wide side.

const LINE_SPACING: f64 = 1.3;
/// The size of an exponent, as a share of the size of its base.
pub const EXPONENT_SIZE: f64 = 0.75;

/// A font size in pixels.
#[derive(Clone, Copy)]
pub struct Font(pub f64);

/// One line of text. An exponent is raised in SVG, as many fonts lack some of Unicode's superscripts.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub text: String,
    pub exponent: Option<String>,
}

impl Label {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), exponent: None }
    }
}

impl Font {
    pub const TITLE: Self = Self(18.0);
    pub const AXIS: Self = Self(16.0);
    pub const LABEL: Self = Self(14.0);

    pub fn line_height(self) -> f64 {
        self.0 * LINE_SPACING
    }

    pub fn height_of(self, lines: &[Label]) -> f64 {
        self.line_height() * lines.len() as f64
    }

    pub fn width_of(self, label: &Label) -> f64 {
        let exponent = label.exponent.as_deref().unwrap_or_default();
        self.width_of_text(&label.text) + EXPONENT_SIZE * self.width_of_text(exponent)
    }

    pub fn widest<'a>(self, labels: impl IntoIterator<Item = &'a Label>) -> f64 {
        labels.into_iter().map(|label| self.width_of(label)).fold(0.0, f64::max)
    }

    /// Breaks lines between words, and inside a word that is wider than a line. Blank text has no lines.
    pub fn wrap(self, text: &str, width: f64) -> Vec<Label> {
        let mut lines: Vec<String> = Vec::new();
        for piece in text.split_whitespace().flat_map(|word| self.pieces(word, width)) {
            let added_width = self.width_of_text(" ") + self.width_of_text(&piece);
            match lines.last_mut() {
                Some(line) if self.width_of_text(line) + added_width <= width => line.extend([" ", &piece]),
                _ => lines.push(piece),
            }
        }
        lines.into_iter().map(Label::plain).collect()
    }

    fn pieces(self, word: &str, width: f64) -> Vec<String> {
        let mut pieces = Vec::new();
        let (mut piece, mut used) = (String::new(), 0.0);
        for character in word.chars() {
            let own_width = self.0 * ems(character);
            if used + own_width > width {
                pieces.push(std::mem::take(&mut piece));
                used = 0.0;
            }
            piece.push(character);
            used += own_width;
        }
        pieces.push(piece);
        pieces
    }

    fn width_of_text(self, text: &str) -> f64 {
        self.0 * text.chars().map(ems).sum::<f64>()
    }
}

/// The width of a character, as a share of the font size.
fn ems(character: char) -> f64 {
    match character {
        ' ' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' => 0.32,
        'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' | '/' | '!' => 0.4,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 1.0,
        'a'..='z' | '0'..='9' | '_' => 0.62,
        // The wide scripts of East Asia start here.
        '\u{2e80}'.. => 1.1,
        _ => 0.78,
    }
}
