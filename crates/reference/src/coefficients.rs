//! The registry of splittings. Each is only its coefficients.

use crate::Splitting;
use std::sync::Arc;
use zitter_dirac::Scheme;

const BLANES_MOAN: &str = "Blanes and Moan, J. Comput. Appl. Math. 142 (2002)";

/// Every splitting of this crate.
pub fn schemes() -> Vec<Arc<dyn Scheme>> {
    let splittings = [lie(), tsfp(), yoshida4(), blanes_moan4(), blanes_moan6()];
    splittings.map(|splitting| Arc::new(splitting) as Arc<dyn Scheme>).into()
}

fn lie() -> Splitting {
    published("Lie", 1, "Trotter, Proc. Amer. Math. Soc. 10 (1959)", &[1.0], &[1.0])
}

pub(crate) fn tsfp() -> Splitting {
    published("TSFP", 2, "Bao, Cai, Jia and Tang, J. Sci. Comput. 71 (2017)", &[0.5, 0.5], &[1.0, 0.0])
}

fn yoshida4() -> Splitting {
    let w = 1.0 / (2.0 - 2f64.cbrt());
    let free = [w / 2.0, (1.0 - w) / 2.0, (1.0 - w) / 2.0, w / 2.0];
    published("Yoshida4", 4, "Yoshida, Phys. Lett. A 150 (1990)", &free, &[w, 1.0 - 2.0 * w, w, 0.0])
}

fn blanes_moan4() -> Splitting {
    let a = [0.0792036964311957, 0.353172906049774, -0.0420650803577195];
    let b = [0.209515106613362, -0.143851773179818];
    symmetric("Blanes-Moan4", 4, &a, &b)
}

pub(crate) fn blanes_moan6() -> Splitting {
    let a = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780];
    let b = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175];
    symmetric("Blanes-Moan6", 6, &a, &b)
}

/// Mirrors the published halves around the entries that make each row sum to 1.
fn symmetric(label: &str, order: u32, a: &[f64], b: &[f64]) -> Splitting {
    let mirrored =
        |half: &[f64], middle: &[f64]| half.iter().chain(middle).chain(half.iter().rev()).copied().collect::<Vec<_>>();
    let free = mirrored(a, &[1.0 - 2.0 * a.iter().sum::<f64>()]);
    let mut potential = mirrored(b, &[0.5 - b.iter().sum::<f64>(); 2]);
    potential.push(0.0);
    published(label, order, BLANES_MOAN, &free, &potential)
}

fn published(label: &str, order: u32, citation: &str, free: &[f64], potential: &[f64]) -> Splitting {
    let mut splitting = Splitting::new(label, free, potential).expect("published rows sum to 1");
    (splitting.info.order, splitting.info.citation) = (Some(order), citation.into());
    splitting
}
