//! Any values can be drawn, also those that no small network gives.

use itertools::Itertools;

use super::chart::{Axis, Curve, Panel, Pen, Shape, figure};
use super::picture::{Element, assert_near};

/// The values at times 0, 1, 2 and so on.
fn drawn(values: &[f64], is_logarithmic: bool) -> String {
    let points = (0..).map(f64::from).zip(values.iter().copied());
    let curve = Curve::new(Pen::nth(0), Shape::Line, points);
    let time = Axis::up_to("time", values.len() as f64);
    let up = Axis::of_counts("value", values.iter().copied(), is_logarithmic);
    figure("", &[Panel::new(time, up, vec![curve])])
}

#[test]
fn values_of_any_size_and_sign_lie_where_the_axis_says() {
    for size in [1e-300, 3e-7, 0.02, 1.0, 77.0, 1e9, 4e299] {
        for shape in [[1.0, 2.5, 0.3], [-1.0, -2.5, -0.3], [-1.0, 2.5, 0.0], [1.0, 1e-6, 3e4]] {
            let values = shape.map(|share| share * size);
            let picture = Element::parse(&drawn(&values, false));
            let (time, up) = (picture.scale("x"), picture.scale("y"));
            let expected = (0..).zip(values).map(|(at, value)| (time.linear(at.into()), up.linear(value)));
            assert_near(&picture.all("line")[0].corners(), expected);
        }
        for shape in [[1.0, 2.5, 0.3], [1.0, 0.0, 40.0], [1.0, 1e-6, 3e4]] {
            let values = shape.map(|share| share * size);
            let picture = Element::parse(&drawn(&values, true));
            let (time, up) = (picture.scale("x"), picture.scale("y"));
            let expected =
                (0..).zip(values).map(|(at, value)| (time.linear(at.into()), up.logarithmic(value)));
            assert_near(&picture.all("line")[0].corners(), expected);
        }
    }
}

#[test]
fn extreme_values_stay_inside_the_picture() {
    let extremes = [0.0, -0.0, 1.0, -1.0, 5e-324, -5e-324, f64::MAX, f64::MIN, f64::INFINITY, f64::NAN];
    let pairs = extremes.into_iter().array_combinations_with_replacement::<2>();
    for (values, is_logarithmic) in pairs.cartesian_product([false, true]) {
        let picture = Element::parse(&drawn(&values, is_logarithmic));
        let (width, height) = (picture.number("width"), picture.number("height"));
        let is_inside = |&(x, y): &(f64, f64)| (0.0..width).contains(&x) && (0.0..height).contains(&y);
        assert!(picture.all("line")[0].corners().iter().all(is_inside), "{values:?}");
        assert!(width < 800.0 && !picture.scale("y").0.is_empty(), "{values:?}");
    }
}

#[test]
fn an_undefined_value_leaves_a_gap_and_a_lone_one_is_a_dot() {
    let picture = Element::parse(&drawn(&[1.0, 2.0, f64::NAN, 3.0, f64::INFINITY, 4.0, 5.0], false));
    assert_eq!(picture.all("line")[0].attribute("d").matches('L').count(), 2);
    assert_near(&picture.dots(), [(picture.scale("x").linear(3.0), picture.scale("y").linear(3.0))]);
}

#[test]
fn a_million_samples_with_gaps_stay_small_and_keep_a_spike() {
    let noise = |at: u32| if at.is_multiple_of(3) { f64::NAN } else { f64::from(at).sin() };
    let mut values = (0..1_000_000).map(noise).collect_vec();
    values[654_321] = 9.0;
    let svg = drawn(&values, false);
    assert!(svg.len() < 100_000, "{} bytes", svg.len());
    let picture = Element::parse(&svg);
    let highest = picture.all("line")[0].corners().into_iter().min_by(|one, other| one.1.total_cmp(&other.1));
    assert_near(highest.as_slice(), [(picture.scale("x").linear(654_321.0), picture.scale("y").linear(9.0))]);
}
