//! Fits error = C·exp(-σ/h), and tells it from a fixed power of h.

use super::{Data, Fit, Usable, Verdict, decimals, slope};
use crate::text::short;

/// The rate σ. The claim holds if the local order rises as h shrinks, and σ is at least `least_rate`.
pub(crate) fn spectral(data: &Data, least_rate: Option<f64>) -> Fit {
    let Usable { indices, remarks, settled } = data.usable(|_, _| false);
    let point = |k: usize| &data.points[k];
    let rate = slope(indices.iter().map(|&k| (1.0 / point(k).step, -point(k).error.ln())));
    let outcome = settled.unwrap_or_else(|| match (rate, &indices[..]) {
        (Some(rate), &[.., before_last, last]) if indices.len() >= 3 => {
            let orders: Vec<f64> = indices.windows(2).map(|pair| data.between(pair[0], pair[1])).collect();
            let shown: Vec<_> = orders[orders.len().saturating_sub(4)..].iter().map(|o| format!("{o:.1}")).collect();
            let found = format!(
                "rate {} in exp(-σ/h) from {} points, with local orders {}",
                decimals(rate),
                indices.len(),
                shown.join(", ")
            );
            // Over the finer half of the range an exponential's order grows like 1/h, and a power's not at all.
            let (first, middle) = (indices[0], indices[indices.len() / 2]);
            let (first, middle) = match indices[..] {
                [.., first, _, _, _, _] if point(first).step > 4.0 * point(last).step => {
                    (indices[indices.len() - 3], before_last)
                }
                _ => (first, middle),
            };
            let (coarse, fine) = (data.between(first, middle), data.between(middle, last));
            let needed = (point(first).step / point(last).step).powf(0.15);
            if fine < 2.5 || coarse > 0.0 && fine < 1.03 * coarse {
                (Verdict::Fail, format!("{found}: that is no faster than a power of h"))
            } else if fine < needed * coarse || fine < 4.0 {
                (Verdict::Inconclusive, format!("{found}: too slow a rise to tell from a power of h; add finer grids"))
            } else if let Some(least) = least_rate.filter(|&least| rate < least) {
                (Verdict::Fail, format!("{found}, below the rate {}", short(least)))
            } else {
                (Verdict::Pass, found)
            }
        }
        _ => data.too_few(indices.len()),
    });
    data.conclude(&indices, rate, true, outcome, remarks)
}
