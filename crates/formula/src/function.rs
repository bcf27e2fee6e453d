//! The functions that formulas know.

use crate::Complex;
use std::f64::consts::{LN_2, LN_10};

#[derive(Debug)]
pub(crate) struct Function {
    /// The usual name, then other spellings.
    pub names: &'static [&'static str],
    /// In Python, with `#` for the argument.
    pub numpy: &'static str,
    pub real: fn(f64) -> f64,
    pub complex: fn(Complex) -> Complex,
    /// Whether the value is real for every argument.
    pub is_real: bool,
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names
    }
}

const fn analytic(
    names: &'static [&'static str],
    numpy: &'static str,
    real: fn(f64) -> f64,
    complex: fn(Complex) -> Complex,
) -> Function {
    Function { names, numpy, real, complex, is_real: false }
}

const fn real_valued(
    names: &'static [&'static str],
    numpy: &'static str,
    real: fn(f64) -> f64,
    complex: fn(Complex) -> Complex,
) -> Function {
    Function { names, numpy, real, complex, is_real: true }
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

pub(crate) static FUNCTIONS: &[Function] = &[
    analytic(&["sin"], "np.sin(#)", f64::sin, Complex::sin),
    analytic(&["cos"], "np.cos(#)", f64::cos, Complex::cos),
    analytic(&["tan"], "np.tan(#)", f64::tan, Complex::tan),
    analytic(&["sec"], "(1/np.cos(#))", |x| x.cos().recip(), |z| z.cos().inv()),
    analytic(&["csc"], "(1/np.sin(#))", |x| x.sin().recip(), |z| z.sin().inv()),
    analytic(&["cot"], "(1/np.tan(#))", |x| x.tan().recip(), |z| z.tan().inv()),
    analytic(&["asin", "arcsin"], "np.arcsin(#)", f64::asin, Complex::asin),
    analytic(&["acos", "arccos"], "np.arccos(#)", f64::acos, Complex::acos),
    analytic(&["atan", "arctan"], "np.arctan(#)", f64::atan, Complex::atan),
    analytic(&["sinh"], "np.sinh(#)", f64::sinh, Complex::sinh),
    analytic(&["cosh"], "np.cosh(#)", f64::cosh, Complex::cosh),
    analytic(&["tanh"], "np.tanh(#)", f64::tanh, |z| if z.re.abs() > 40.0 { sign(z.re).into() } else { z.tanh() }),
    analytic(
        &["sech"],
        "(1/np.cosh(#))",
        |x| x.cosh().recip(),
        |z| if z.re.abs() > 300.0 { Complex::ZERO } else { z.cosh().inv() },
    ),
    analytic(&["csch"], "(1/np.sinh(#))", |x| x.sinh().recip(), |z| z.sinh().inv()),
    analytic(&["coth"], "(1/np.tanh(#))", |x| x.tanh().recip(), |z| z.tanh().inv()),
    analytic(&["asinh", "arcsinh"], "np.arcsinh(#)", f64::asinh, Complex::asinh),
    analytic(&["acosh", "arccosh"], "np.arccosh(#)", f64::acosh, Complex::acosh),
    analytic(&["atanh", "arctanh"], "np.arctanh(#)", f64::atanh, Complex::atanh),
    analytic(&["exp"], "np.exp(#)", f64::exp, Complex::exp),
    analytic(&["log", "ln"], "np.log(#)", f64::ln, Complex::ln),
    analytic(&["log2"], "np.log2(#)", f64::log2, |z| z.ln() / LN_2),
    analytic(&["log10"], "np.log10(#)", f64::log10, |z| z.ln() / LN_10),
    analytic(&["sqrt"], "np.sqrt(#)", f64::sqrt, Complex::sqrt),
    analytic(&["conj"], "np.conj(#)", |x| x, |z| z.conj()),
    analytic(&["sign"], "np.sign(#)", sign, |z| z / z.norm().max(f64::MIN_POSITIVE)),
    analytic(&["floor"], "np.floor(#)", f64::floor, |z| Complex::new(z.re.floor(), z.im.floor())),
    analytic(&["ceil"], "np.ceil(#)", f64::ceil, |z| Complex::new(z.re.ceil(), z.im.ceil())),
    real_valued(&["abs"], "np.abs(#)", f64::abs, |z| z.norm().into()),
    real_valued(&["real", "re"], "np.real(#)", |x| x, |z| z.re.into()),
    real_valued(&["imag", "im"], "np.imag(#)", |x| 0.0 * x, |z| z.im.into()),
    real_valued(&["arg", "angle"], "np.angle(#)", |x| 0f64.atan2(x), |z| z.arg().into()),
];

pub(crate) fn find(name: &str) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| function.names.contains(&name))
}
