//! Interval arithmetic, after Moore, "Interval Analysis", 1966: bounds on a formula from bounds on its inputs.
//!
//! The bounds are on what the formula gives in floating point, and not on its real value. Rounding to
//! the nearest double is monotone, so the ends need no outward rounding, and a point stays a point.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use smallvec::SmallVec;

use super::operator::Operator::{self, *};

const INFINITY: f64 = f64::INFINITY;

/// The numbers from `low` to `high`, of which there may be none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
    /// Whether the value may also be no number.
    pub may_be_undefined: bool,
}

impl Interval {
    pub const ANYTHING: Self = Self { low: -INFINITY, high: INFINITY, may_be_undefined: true };
    pub const UNDEFINED: Self = Self { low: INFINITY, high: -INFINITY, may_be_undefined: true };

    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high, may_be_undefined: false }
    }

    pub fn point(value: f64) -> Self {
        if value.is_nan() { Self::UNDEFINED } else { Self::new(value, value) }
    }

    /// The truth value, if that is the same throughout.
    pub fn truth(self) -> Option<bool> {
        let may_be_true = self.may_be_undefined || self.low != 0.0 || self.high != 0.0;
        (may_be_true != self.contains(0.0)).then_some(may_be_true)
    }

    pub fn is_finite(self) -> bool {
        !self.may_be_undefined && self.low.is_finite() && self.high.is_finite()
    }

    pub fn contains(self, value: f64) -> bool {
        if value.is_nan() { self.may_be_undefined } else { self.low <= value && value <= self.high }
    }

    fn is_empty(self) -> bool {
        self.low > self.high
    }

    fn as_point(self) -> Option<f64> {
        match (self.is_empty(), self.may_be_undefined) {
            (true, _) => Some(f64::NAN),
            (false, false) if self.low == self.high => Some(self.low),
            _ => None,
        }
    }

    fn of_truth(truth: Option<bool>) -> Self {
        truth.map_or(Self::new(0.0, 1.0), |truth| Self::point(truth.into()))
    }

    fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
            .undefined_if(self.may_be_undefined || other.may_be_undefined)
    }

    fn undefined_if(self, may_be: bool) -> Self {
        Self { may_be_undefined: self.may_be_undefined || may_be, ..self }
    }

    /// What lies outside the domain of a function is undefined.
    fn within(self, low: f64, high: f64) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
            .undefined_if(self.low < low || self.high > high)
    }

    fn magnitude(self) -> Self {
        let [one, other] = [self.low.abs(), self.high.abs()];
        Self { low: if self.contains(0.0) { 0.0 } else { one.min(other) }, high: one.max(other), ..self }
    }

    /// For a function that only rises, or only falls.
    fn through(self, function: impl Fn(f64) -> f64) -> Self {
        if self.is_empty() {
            return Self::UNDEFINED;
        }
        Self::point(function(self.low))
            .hull(Self::point(function(self.high)))
            .undefined_if(self.may_be_undefined)
    }

    /// For an operator that is monotone in each operand while the other is fixed.
    fn at_corners(self, other: Self, operator: Operator) -> Self {
        let mut bounds = Self::new(INFINITY, -INFINITY);
        for (a, b) in [self.low, self.high].into_iter().flat_map(|a| [(a, other.low), (a, other.high)]) {
            let corner = operator.of_three(a, b, operator.neutral());
            // Beside 0 · ∞, 0 / 0 and ∞ / ∞ lies 0, and the other corners have the rest.
            bounds = bounds.hull(Self::point(if corner.is_nan() { 0.0 } else { corner }));
            bounds.may_be_undefined |= corner.is_nan();
        }
        bounds.undefined_if(self.may_be_undefined || other.may_be_undefined)
    }

    /// Whether it has a point `phase + n · period`, or may have one but for rounding.
    fn meets(self, phase: f64, period: f64) -> bool {
        let rounding = 8.0 * f64::EPSILON * self.magnitude().high.max(1.0);
        let periods = |end: f64| (end - phase) / period;
        periods(self.low - rounding).ceil() <= periods(self.high + rounding).floor()
    }
}

impl Operator {
    pub fn bound(self, operands: &[Interval]) -> Interval {
        let points: Option<SmallVec<[f64; 4]>> = operands.iter().map(|operand| operand.as_point()).collect();
        if let Some(points) = points {
            return Interval::point(self.of(&points));
        }
        match *operands {
            _ if self.is_associative() => {
                let neutral = Interval::point(self.neutral());
                operands.iter().fold(neutral, |so_far, &next| self.bound_binary(so_far, next))
            }
            [condition, then, otherwise] if self == If => match condition.truth() {
                Some(true) => then,
                Some(false) => otherwise,
                None => then.hull(otherwise),
            },
            [a, b] => self.bound_binary(a, b),
            [a] => self.bound_unary(a),
            _ => Interval::ANYTHING,
        }
    }

    fn bound_binary(self, a: Interval, b: Interval) -> Interval {
        let is_defined = !(a.may_be_undefined || b.may_be_undefined);
        let decided = |always: bool, never: bool| (always && is_defined || never).then_some(!never);
        let are_apart = a.high < b.low || b.high < a.low || a.is_empty() || b.is_empty();
        let are_equal = || decided(a.low == b.high && a.high == b.low, are_apart);
        let has_infinity = |operand: Interval| operand.low == -INFINITY || operand.high == INFINITY;
        match self {
            And | Or => {
                let decisive = Some(self == Or);
                let is_decided = a.truth() == decisive || b.truth() == decisive;
                Interval::of_truth(if is_decided { decisive } else { a.truth().and(b.truth()) })
            }
            Xor => Interval::of_truth(a.truth().zip(b.truth()).map(|(a, b)| a != b)),
            Less => Interval::of_truth(decided(a.high < b.low, a.low >= b.high)),
            AtMost => Interval::of_truth(decided(a.high <= b.low, a.low > b.high)),
            Equal => Interval::of_truth(are_equal()),
            Unequal => Interval::of_truth(are_equal().map(|are_equal| !are_equal)),
            Power => power(a, b),
            _ if a.is_empty() || b.is_empty() => Interval::UNDEFINED,
            Plus | Minus | Min | Max => a.at_corners(b, self),
            Times => {
                let may_be_undefined =
                    a.contains(0.0) && has_infinity(b) || b.contains(0.0) && has_infinity(a);
                a.at_corners(b, Times).undefined_if(may_be_undefined)
            }
            Divide if b.low < 0.0 && b.high >= 0.0 => Interval::ANYTHING,
            Divide => {
                // Adding 0 turns −0 into 0.
                let divisor = Interval { low: b.low + 0.0, high: b.high + 0.0, ..b };
                a.at_corners(divisor, Divide).undefined_if(a.contains(0.0) && b.contains(0.0))
            }
            Quotient => Divide.bound_binary(a, b).through(f64::trunc),
            Rem => remainder(a, b).undefined_if(!is_defined || b.contains(0.0) || has_infinity(a)),
            _ => unreachable!("{self:?} is not binary"),
        }
    }

    fn bound_unary(self, a: Interval) -> Interval {
        let function = |x: f64| self.of(&[x]);
        match self {
            Not => Interval::of_truth(a.truth().map(|truth| !truth)),
            Abs | Cosh => a.magnitude().through(function),
            Sqrt | Ln | Log10 | Log2 => a.within(0.0, INFINITY).through(function),
            Arcsin | Arccos | Arctanh => a.within(-1.0, 1.0).through(function),
            Arccosh => a.within(1.0, INFINITY).through(function),
            Factorial => {
                Interval { low: 1.0, high: function(a.high.floor().max(0.0)), may_be_undefined: true }
            }
            Sin | Cos => {
                let (ends, crest) = (a.through(function), if self == Sin { FRAC_PI_2 } else { 0.0 });
                let low = if a.meets(crest + PI, TAU) { -1.0 } else { ends.low };
                let high = if a.meets(crest, TAU) { 1.0 } else { ends.high };
                Interval { low, high, ..ends }
            }
            Tan if a.meets(FRAC_PI_2, PI) => Interval::ANYTHING,
            _ => a.through(function),
        }
    }
}

fn power(base: Interval, exponent: Interval) -> Interval {
    // x⁰ and 1ˣ are 1 even where x is undefined.
    let may_be_one =
        base.may_be_undefined && exponent.contains(0.0) || exponent.may_be_undefined && base.contains(1.0);
    let raised = |base: Interval| match base.is_empty() || exponent.is_empty() {
        true => Interval::UNDEFINED,
        false => Interval { low: base.low + 0.0, high: base.high + 0.0, ..base }.at_corners(exponent, Power),
    };
    let bounds = match exponent.as_point() {
        _ if base.low >= 0.0 => raised(base),
        Some(even) if even % 2.0 == 0.0 => raised(base.magnitude()),
        Some(odd) if odd.fract() == 0.0 && (odd > 0.0 || base.high < 0.0) => raised(base),
        Some(fraction) if fraction.fract().abs() > 0.0 && base.low > -INFINITY => {
            raised(base.within(0.0, INFINITY))
        }
        _ => Interval::ANYTHING,
    };
    if may_be_one { bounds.hull(Interval::point(1.0)) } else { bounds }
}

fn remainder(dividend: Interval, divisor: Interval) -> Interval {
    let most = divisor.magnitude().high;
    let [at_low, at_high] = [dividend.low % most, dividend.high % most];
    let is_one_tooth = dividend.high - dividend.low < most / 2.0 && at_low <= at_high;
    if divisor.low == divisor.high && is_one_tooth {
        return Interval::new(at_low, at_high);
    }
    Interval::new(dividend.low.min(0.0).max(-most), dividend.high.max(0.0).min(most))
}
