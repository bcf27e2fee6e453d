//! The runs that are timed, as study files. They are the two problems that the baselines have built in.

const LINE_V: &str = "2/(2 + cos(x))";
const DRIVEN_V: &str = "cos(t)*sin(x) + 1/(2 + cos(x))";

const LINE: &str = r#"domain = [0, "2*pi"]
A1 = "1/(2 + cos(x))"
phi1 = "1/(2 + cos(x))"
phi2 = "1/(1 + sin(x)^2)""#;

const PLANE_V: &str =
    "cos(4*pi/sqrt(3)*x) + cos(4*pi/sqrt(3)*(x/2 + sqrt(3)/2*y)) + cos(4*pi/sqrt(3)*(x/2 - sqrt(3)/2*y))";

const PLANE: &str = r#"domain = [[-15, 15], [-15, 15]]
phi1 = "exp(-(x^2 + y^2)/2)"
phi2 = "exp(-(x^2 + y^2)/2)""#;

/// One run at ε = 1.
#[derive(Clone, Copy)]
pub struct Work {
    /// The name that the baselines use.
    pub scheme: &'static str,
    pub dim: u32,
    pub n: usize,
    pub tau: f64,
    pub steps: u64,
}

impl Work {
    pub fn points(&self) -> usize {
        self.n.pow(self.dim)
    }

    pub fn study(&self) -> String {
        self.study_with(if self.dim == 1 { LINE_V } else { PLANE_V })
    }

    /// The 1D run with a potential that depends on time.
    pub fn driven_study(&self) -> String {
        self.study_with(DRIVEN_V)
    }

    /// The run for each of `cases` values of ε.
    pub fn sweep_study(&self, cases: u32) -> String {
        let values: Vec<f64> = (1..=cases).map(|k| f64::from(k) / f64::from(cases)).collect();
        format!("{}eps = {values:?}\n", self.study())
    }

    /// The run, with its own account of the time that its steps take.
    pub fn timed_study(&self) -> String {
        self.study() + "\n[output]\ntiming = true\n"
    }

    fn label(&self) -> &'static str {
        match self.scheme {
            "ewi" => "EWI-FP",
            "sewi" => "sEWI-FP",
            _ => "TSFP",
        }
    }

    fn study_with(&self, v: &str) -> String {
        let (Self { n, tau, steps, .. }, scheme) = (self, self.label());
        let problem = if self.dim == 1 { LINE } else { PLANE };
        format!(
            "[problem]\n{problem}\nV = \"{v}\"\nt_end = \"{steps}*{tau:e}\"\n\n\
             [sweep]\nscheme = \"{scheme}\"\nn = {n}\ntau = {tau:e}\n"
        )
    }
}

impl std::fmt::Display for Work {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}, N = {}{}", self.label(), self.n, if self.dim == 2 { "²" } else { "" })
    }
}
