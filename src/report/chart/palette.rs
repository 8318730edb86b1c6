//! Colours and dashes that colour-blind readers can tell apart.

use std::fmt;

/// After Paul Tol's muted scheme, with a darker yellow and black.
const COLOURS: [Colour; 10] = [
    Colour([51, 34, 136]),
    Colour([204, 102, 119]),
    Colour([17, 119, 51]),
    Colour([221, 170, 51]),
    Colour([136, 204, 238]),
    Colour([136, 34, 85]),
    Colour([68, 170, 153]),
    Colour([153, 153, 51]),
    Colour([170, 68, 153]),
    BLACK,
];
const BLACK: Colour = Colour([0, 0, 0]);
const SOLID: &str = "none";
const DASHES: [&str; 5] = [SOLID, "7 3", "2 2.5", "9 3 2 3", "3 7"];
/// The evenly spaced shades of a heat map. They only get darker, so they also work in grey.
pub const SHADES: [Colour; 4] =
    [Colour([252, 246, 208]), Colour([134, 203, 178]), Colour([48, 128, 176]), Colour([38, 26, 102])];

#[derive(Clone, Copy)]
pub struct Colour([u8; 3]);

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    /// As SVG's `stroke-dasharray`.
    pub dashes: &'static str,
}

impl Pen {
    pub const BLACK: Self = Self { colour: BLACK, dashes: SOLID };
    /// For a line that is no data, such as a fit.
    pub const GUIDE: Self = Self { colour: BLACK, dashes: DASHES[1] };

    /// The colours come first, and then again with each kind of dashes.
    pub fn nth(number: usize) -> Self {
        let round = number / COLOURS.len();
        Self { colour: COLOURS[number % COLOURS.len()], dashes: DASHES[round % DASHES.len()] }
    }
}

impl Colour {
    /// The shade at a place from 0 to 1.
    pub fn shade(place: f64) -> Self {
        let position = place * (SHADES.len() - 1) as f64;
        let below = (position as usize).min(SHADES.len() - 2);
        let (Self(light), Self(dark)) = (SHADES[below], SHADES[below + 1]);
        let darkness = position - below as f64;
        let blend = |at: usize| f64::from(light[at]) * (1.0 - darkness) + f64::from(dark[at]) * darkness;
        Self(std::array::from_fn(|channel| blend(channel).round() as u8))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self([red, green, blue]) = self;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
