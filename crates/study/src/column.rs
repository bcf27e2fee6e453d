//! The named parameters and measurements that results, checks, tables and figures share.

macro_rules! columns {
    ($($variant:ident $name:literal $label:literal $latex:literal $description:literal,)*) => {
        /// A parameter or a measurement.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Column {
            $(#[doc = $description] $variant,)*
        }

        impl Column {
            /// Every column.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name in study files and result files.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The name on an axis, in Unicode.
            pub fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)* }
            }

            /// The name in a LaTeX table, for text mode.
            pub fn latex(self) -> &'static str {
                match self { $(Self::$variant => $latex,)* }
            }

            /// What the column holds.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => $description,)* }
            }
        }
    };
}

columns! {
    Scheme "scheme" "scheme" "scheme" "The scheme's name.",
    Eps "eps" "ε" r"$\varepsilon$" "ε.",
    N "n" "N" "$N$" "The points along x.",
    H "h" "h" "$h$" "The mesh size along x, as really used.",
    Tau "tau" "τ" r"$\tau$" "The time step, as really used.",
    T "t" "t" "$t$" "The output time, as really used.",
    Error "error" "l² error" "$l^2$ error" "The l² error at the case's own points.",
    Mass "mass" "mass" "mass" "The discrete mass.",
    Energy "energy" "energy" "energy" "The discrete energy, with the scheme's own derivative.",
    ErrorMax "error_max" "max error" r"$l^\infty$ error" "The largest error at a grid point.",
    ErrorH1 "error_h1" "H¹ error" "$H^1$ error" "The H¹ error.",
    ErrorDensity "error_density" "density error" "density error" "The error of the density.",
    ErrorCurrent "error_current" "current error" "current error" "The error of the current.",
    ReferenceError "reference_error" "reference error" "reference error" "The reference's estimate of its own l² error.",
    SpaceError "space_error" "space error" "space error" "The l² error that this grid would have with exact time stepping.",
    MassDrift "mass_drift" "mass drift" "mass drift" "The change of mass since t = 0, relative to the initial mass.",
    EnergyDrift "energy_drift" "energy drift" "energy drift" "The change of energy since t = 0, relative to the initial energy, or to 1% of ‖Φ‖·‖HΦ‖ if that is larger.",
    Steps "steps" "steps" "steps" "The steps up to `t_end`.",
    Transforms "transforms" "transforms" "transforms" "The Fourier transforms of one component that literal stepping to `t_end` takes.",
    Seconds "seconds" "seconds" "seconds" "The measured seconds of literal stepping, with `timing = true`.",
    TStar "t_star" "t*" "$t^*$" "The first time that the error is twice its linear trend.",
    GrowthRate "growth_rate" "growth rate" "growth rate" "The rate of the error's exponential growth past t*.",
    SpectralRate "spectral_rate" "spectral rate" r"$\log\rho/\tau$" "log(spectral radius of a step)/τ, with `spectral_radius = true`.",
    StabilityBound "stability_bound" "proved bound" "proved bound" "The τ below which the scheme is proved stable.",
    StabilityLimit "stability_limit" "true limit" "true limit" "The τ at which the spectral radius leaves 1, with `stability_limit = true`.",
}

impl Column {
    /// The five norms of the error, l² first.
    #[doc(hidden)]
    pub const ERRORS: [Self; 5] = [Self::Error, Self::ErrorMax, Self::ErrorH1, Self::ErrorDensity, Self::ErrorCurrent];

    /// Whether a study sets it, as opposed to measuring it.
    pub fn is_parameter(self) -> bool {
        self <= Self::T
    }

    /// Whether it has one value for a whole case, at all output times.
    pub fn is_per_case(self) -> bool {
        self <= Self::Tau || self >= Self::Steps
    }

    pub(crate) fn norm(self) -> Option<usize> {
        Self::ERRORS.iter().position(|&error| error == self)
    }

    pub(crate) fn drift(self) -> Option<usize> {
        [Self::MassDrift, Self::EnergyDrift].iter().position(|&drift| drift == self)
    }

    /// The place of a parameter among the five that tell rows apart. `n` and `h` share one.
    pub(crate) fn slot(self) -> Option<usize> {
        match self {
            Self::Scheme => Some(0),
            Self::Eps => Some(1),
            Self::N | Self::H => Some(2),
            Self::Tau => Some(3),
            Self::T => Some(4),
            _ => None,
        }
    }
}
