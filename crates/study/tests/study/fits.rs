//! Properties of the order fit, on made-up errors whose order is known.

use crate::seeded;
use proptest::prelude::*;
use zitter_study::Verdict;
use zitter_study::fit::table;

fn verdict(points: &[(f64, f64)], expect: f64) -> Verdict {
    table(points, "τ", Some(expect), 0.1, None).verdict.unwrap()
}

fn halved(count: i32, error: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    (0..count).map(|k| 0.1 * 0.5f64.powi(k)).map(|step| (step, error(step))).collect()
}

fn steps() -> impl Strategy<Value = Vec<f64>> {
    let ratios = prop::collection::vec(1.2..4.0, 3..6);
    ratios
        .prop_map(|ratios: Vec<f64>| {
            (0..ratios.len()).map(|k| ratios[..k].iter().product::<f64>().recip()).collect::<Vec<_>>()
        })
        .prop_shuffle()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_power_law_passes_for_its_own_order_only(steps in steps(), order in -2.0..4.0, scale in 1e-2..1e3) {
        let points: Vec<_> = steps.iter().map(|&step| (step, scale * step.powf(order))).collect();
        let fit = table(&points, "τ", Some(order), 0.1, None);
        prop_assert!((fit.order.unwrap() - order).abs() < 1e-9);
        prop_assert_eq!(fit.verdict, Some(Verdict::Pass));
        prop_assert_eq!([verdict(&points, order + 0.3), verdict(&points, order - 0.3)], [Verdict::Fail; 2]);
    }

    #[test]
    fn the_points_used_do_not_depend_on_what_is_expected(errors in prop::collection::vec(-16.0..0.0, 0..9), expect in 0.0..6.0) {
        let points: Vec<_> = errors.iter().zip(0..).map(|(&exponent, k)| (0.5f64.powi(k), 10f64.powf(exponent))).collect();
        let (open, judged) = (table(&points, "τ", None, 0.1, None), table(&points, "τ", Some(expect), 0.1, None));
        prop_assert_eq!((open.used, open.order, open.verdict), (judged.used, judged.order, None));
    }

    #[test]
    fn any_numbers_give_a_fit_and_a_bad_one_never_passes(points in prop::collection::vec((prop::num::f64::ANY, prop::num::f64::ANY), 0..8)) {
        let fit = table(&points, "τ", Some(2.0), 0.1, None);
        prop_assert!(fit.order.is_none_or(f64::is_finite));
        let is_bad = points.iter().any(|&(step, error)| !(step > 0.0 && error >= 0.0 && error.is_finite()));
        prop_assert!(!(is_bad && fit.verdict.unwrap().passes()));
    }

    #[test]
    fn three_printed_digits_are_enough(count in 3..8, order in 1..5, scale in 1.0..100.0) {
        let printed = |step: f64| format!("{:.2e}", scale * step.powi(order)).parse().unwrap();
        prop_assert_eq!(verdict(&halved(count, printed), order.into()), Verdict::Pass);
    }
}

#[test]
fn a_lower_order_that_is_taking_over_does_not_pass() {
    for count in 5..14 {
        assert!(!verdict(&halved(count, |step| step * step + 1e-3 * step), 2.0).passes(), "{count} points");
    }
}

#[test]
fn a_slope_that_only_crosses_the_expected_order_does_not_pass() {
    let slopes = [3.0, 2.6, 2.3, 2.0];
    let points: Vec<_> = (0..5).map(|k| (0.5f64.powi(k as i32), 0.5f64.powf(slopes[..k].iter().sum()))).collect();
    assert_eq!(verdict(&points, 2.0), Verdict::Inconclusive);
}

#[test]
fn rounding_that_grows_with_the_steps_is_a_floor() {
    assert_eq!(verdict(&halved(14, |step| step.powi(4) + 1e-17 / step), 4.0), Verdict::Pass);
}

#[test]
fn errors_that_are_all_rounding_are_exact() {
    assert_eq!(verdict(&[(0.1, 3e-16), (0.05, 9e-16), (0.025, 4e-16), (0.0125, 2e-15)], 2.0), Verdict::Exact);
}

#[test]
fn two_series_in_one_do_not_pass() {
    let points = [halved(4, |step| step * step), halved(4, |step| step)].concat();
    assert_eq!(verdict(&points, 2.0), Verdict::Inconclusive);
}
