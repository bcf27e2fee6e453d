//! Fits for any solver's table, which does not say where its rounding lies.

use super::{Claim, Data, Fit, Floor, Point, REACH, pairwise};

/// Errors up to this may be rounding. With so many steps that each need add only a few units in the last place,
/// errors up to `HIGHEST_ROUNDING` may be too.
const ROUNDING: f64 = 1e-11;
const HIGHEST_ROUNDING: f64 = 1e-9;

/// Fits errors, as `(step, error)` in any order, and judges them if an order is expected.
///
/// `symbol` names the step in the reason. `floor` is a level at which the errors are known to stall.
pub fn table(points: &[(f64, f64)], symbol: &str, expect: Option<f64>, tolerance: f64, floor: Option<f64>) -> Fit {
    let mut sorted: Vec<_> = points.iter().copied().filter(|&(step, error)| step > 0.0 && error >= 0.0).collect();
    sorted.sort_by(|a, b| b.0.total_cmp(&a.0));
    let largest = highest(&sorted);
    let rounding = rounding_floor(&sorted);
    let matters = |floor: &f64| *floor > rounding && largest > REACH * rounding;
    let (floor, cause) = floor.filter(matters).map_or((rounding, Floor::Rounding), |floor| (floor, Floor::Stated));
    let points: Vec<_> =
        points.iter().map(|&(step, error)| Point { step, error, floor, cause, broken: None }).collect();
    let advice = "if the reference or the other axis has an error of that size, state it with --floor";
    Data { points: &points, symbol, advice, exact_up_to: ROUNDING }
        .power(expect.map(|order| Claim { order, tolerance }))
}

fn highest(points: &[(f64, f64)]) -> f64 {
    points.iter().map(|point| point.1).fold(0.0, f64::max)
}

/// The level at which errors that are low enough stop following their slope. The points run from coarse to fine.
fn rounding_floor(points: &[(f64, f64)]) -> f64 {
    let limit = |step: f64| (4.0 * f64::EPSILON / step).clamp(ROUNDING, HIGHEST_ROUNDING);
    // Rounding grows again as the steps multiply, so later points may lie somewhat higher.
    let stays_low = points.len() - points.iter().rev().take_while(|point| point.1 <= 10.0 * limit(point.0)).count();
    let first_low = (stays_low..points.len()).find(|&k| points[k].1 <= limit(points[k].0)).unwrap_or(points.len());
    let slope = |k: usize| pairwise(*points.get(k.checked_sub(1)?)?, points[k]);
    let stalls =
        |&k: &usize| points[k].0 < points[k - 1].0 && slope(k).map_or(points[k - 1].1 == 0.0, |slope| slope <= 0.4);
    let stall = (first_low + 1..points.len()).find(stalls).map_or(0.0, |k| highest(&points[k - 1..]));
    // Errors that are all tiny may simply be on a small scale, where a bend is no sign of rounding.
    let largest = highest(points);
    let bends = |&k: &usize| {
        largest > HIGHEST_ROUNDING && k > 0 && slope(k).zip(slope(k - 1)).is_some_and(|(a, b)| (a - b).abs() > 0.1)
    };
    let bend = (first_low..points.len()).find(bends).map_or(0.0, |k| highest(&points[k..]) / 2.0);
    stall.max(bend).max(f64::EPSILON * largest.min(1.0))
}
