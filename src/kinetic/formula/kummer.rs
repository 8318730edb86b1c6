//! The ratio M(a + 1, b + 1, z) / M(a, b, z) of Kummer's confluent hypergeometric functions.
//!
//! Each function alone soon overflows, but their ratio is Gauss's continued fraction
//! 1 / (1 + p₁ / (1 + p₂ / (1 + ⋯))). It is evaluated from the front, by the method of Lentz, "Generating
//! Bessel functions in Mie scattering calculations using continued fractions", 1976.

const MOST_TERMS: u32 = 100_000;
/// Stands in for a divisor of 0.
const TINY: f64 = 1e-300;

/// The ratio is undefined if the fraction does not settle.
pub fn ratio(a: f64, b: f64, z: f64) -> f64 {
    let not_zero = |number: f64| if number == 0.0 { TINY } else { number };
    let mut denominator = 1.0;
    // The factors by which the last term changed the two recurrences for the convergents.
    let (mut upper, mut lower) = (1.0, 0.0);
    for term in 0..MOST_TERMS {
        let (depth, pairs) = (f64::from(term), f64::from(term / 2));
        let above = if term % 2 == 0 { a - b - pairs } else { a + pairs + 1.0 };
        let partial = z * above / ((b + depth) * (b + depth + 1.0));
        upper = not_zero(1.0 + partial / upper);
        lower = not_zero(1.0 + partial * lower).recip();
        denominator *= upper * lower;
        if (upper * lower - 1.0).abs() <= f64::EPSILON || denominator.is_nan() {
            return denominator.recip();
        }
    }
    f64::NAN
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_series(a: f64, b: f64, z: f64) -> f64 {
        let next = |term: &mut f64, n: u32| {
            let n = f64::from(n);
            Some(std::mem::replace(term, *term * (a + n) / (b + n) * z / (n + 1.0)))
        };
        (0..200).scan(1.0, next).sum()
    }

    #[test]
    fn the_fraction_agrees_with_the_series() {
        for (a, b, z) in
            [(-10.0, 91.0, -20.0), (0.5, 1.5, 2.0), (3.0, 2.0, -1.5), (-1.0, 4.0, 1.0), (2.0, 2.0, 3.0)]
        {
            let expected = by_series(a + 1.0, b + 1.0, z) / by_series(a, b, z);
            assert!((ratio(a, b, z) / expected - 1.0).abs() < 1e-12, "{a}, {b}, {z}");
        }
    }
}
