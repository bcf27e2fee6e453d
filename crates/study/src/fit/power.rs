//! Fits error = C·stepᵖ to the asymptotic tail of a series.

use super::{Claim, Data, Fit, Usable, Verdict, decimals, slope};
use crate::text::{short, significant};

/// Slopes that differ by less than this belong to one asymptotic range.
const AGREEMENT: f64 = 0.05;
/// Errors that fall more slowly than this have stalled.
const STALLED: f64 = 0.3;

impl Data<'_> {
    pub(crate) fn power(&self, claim: Option<Claim>) -> Fit {
        let agrees = |before: &[usize], next: usize| match *before {
            [.., a, b] => (self.between(a, b) - self.between(b, next)).abs() <= AGREEMENT,
            _ => false,
        };
        let Usable { indices, mut remarks, settled } = self.usable(agrees);
        let (nodes, slopes) = self.local_slopes(&indices);
        let first = nodes.get(tail_start(&slopes)).map_or(0, |&node| node);
        let used = &indices[first..];
        if first > 0 {
            let which = format!("{}{}", self.name(indices[first - 1]), if first > 1 { " and coarser" } else { "" });
            remarks.insert(0, format!("left out {which}: the slope there differs from that of the finer points"));
        }
        let order = slope(used.iter().map(|&k| (self.points[k].step.ln(), self.points[k].error.ln())));
        let outcome = settled.unwrap_or_else(|| match (order, used.len()) {
            (Some(order), 3..) => self.judge(order, used, &slopes, claim),
            (_, points) => self.too_few(points),
        });
        self.conclude(used, order, claim.is_some(), outcome, remarks)
    }

    /// Positions in `indices`, and the slopes between them. Steps that lie very close together are passed
    /// over where there are enough others, since the slope between them is mostly the noise of the digits.
    fn local_slopes(&self, indices: &[usize]) -> (Vec<usize>, Vec<f64>) {
        let step = |position: usize| self.points[indices[position]].step;
        let mut nodes: Vec<usize> = (0..indices.len()).rev().collect();
        nodes.dedup_by(|&mut coarse, &mut fine| step(coarse) < 1.3 * step(fine));
        nodes.reverse();
        if nodes.len() < 3 {
            nodes = (0..indices.len()).collect();
        }
        let slopes = nodes.windows(2).map(|pair| self.between(indices[pair[0]], indices[pair[1]])).collect();
        if let Some(first) = nodes.first_mut() {
            *first = 0;
        }
        (nodes, slopes)
    }

    fn judge(&self, order: f64, used: &[usize], slopes: &[f64], claim: Option<Claim>) -> (Verdict, String) {
        let (before, last) = (slopes[slopes.len() - 2], slopes[slopes.len() - 1]);
        let found = format!("order {} from {} points", decimals(order), used.len());
        let ends = format!("the last two slopes are {} and {}", decimals(before), decimals(last));
        let has_fallen = slopes.iter().any(|&slope| slope > 0.7);
        if last < STALLED && has_fallen && claim.is_none_or(|claim| claim.order - claim.tolerance > STALLED) {
            let level = used.iter().map(|&k| self.points[k].error).fold(f64::INFINITY, f64::min);
            let verb = if last < -STALLED { "turn up again from" } else { "stall near" };
            return (
                Verdict::Inconclusive,
                format!("the errors {verb} {}, far above rounding; {}", significant(level, 2), self.advice),
            );
        }
        let change = last - before;
        let Some(Claim { order: expected, tolerance }) = claim else {
            let is_moving = change.abs() > 2.0 * AGREEMENT;
            return (Verdict::Pass, if is_moving { format!("{found}, not settled: {ends}") } else { found });
        };
        let target = format!("{} ± {}", short(expected), short(tolerance));
        let gap = (last - expected).abs();
        let noise = scatter(slopes);
        let is_approaching = gap < (before - expected).abs();
        // A lower order that is taking over would carry the next slope out of the tolerance.
        let is_leaving = !is_approaching && noise == 0.0 && (last + change - expected).abs() > tolerance;
        let fits = (order - expected).abs() <= tolerance;
        if fits && gap <= tolerance + noise.min(tolerance) && !is_leaving {
            (Verdict::Pass, format!("{found}, within {target}"))
        } else if gap <= tolerance && !is_leaving || is_approaching && gap - tolerance <= 4.0 * change.abs() {
            (Verdict::Inconclusive, format!("{found}, still moving toward {target}: {ends}; add finer steps"))
        } else if fits || (order - expected).abs() <= tolerance + noise.min(1.0) {
            (
                Verdict::Inconclusive,
                format!("{found}, but the slope does not stay within {target}: {ends}; add finer steps"),
            )
        } else {
            let detail = if change.abs() > AGREEMENT { format!(": {ends}") } else { String::new() };
            (Verdict::Fail, format!("{found}, not {target}{detail}"))
        }
    }
}

/// How far the last slopes go up and down. Zero if they move one way.
fn scatter(slopes: &[f64]) -> f64 {
    let recent = &slopes[slopes.len().saturating_sub(4)..];
    let turn = |three: &[f64]| {
        let (first, second) = (three[1] - three[0], three[2] - three[1]);
        if first * second < 0.0 { first.abs().min(second.abs()) } else { 0.0 }
    };
    let scatter = recent.windows(3).map(turn).fold(0.0, f64::max);
    // A turn that is small beside the latest change does not explain that change.
    let latest = if let [.., before, last] = *recent { (last - before).abs() } else { 0.0 };
    if 3.0 * scatter >= latest { scatter } else { 0.0 }
}

/// The first of the slopes that agree with the finest. The last two always count.
fn tail_start(slopes: &[f64]) -> usize {
    let Some(last) = slopes.last() else { return 0 };
    let band = AGREEMENT + scatter(slopes).min(0.5);
    let agreeing = slopes.iter().rev().take_while(|slope| (*slope - last).abs() <= band).count();
    slopes.len().saturating_sub(agreeing.max(2))
}
