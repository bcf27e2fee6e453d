//! The equation discretised in space, with the state of one run.

use super::basis::Basis;
use super::engine::Engine;
use super::galerkin::Projection;
use super::lanes::{Coefficient, Spinor};
use super::modes::{Modes, Table};
use super::multiplier::{Multiplier, Pointwise};
use super::rule::{Arrays, INCREMENT, LOAD, Memory, Rule, STEP};
use super::samples::Samples;
use crate::{Complex, Field, Grid, Setup, Space, Spectrum};
use fearless_simd::Simd;

/// The pointwise factor of a step.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    /// G at this time.
    Potential(f64),
    Function(&'a Multiplier),
}

pub struct System {
    grid: Grid,
    /// The volume of a cell of the transforms' grid.
    cell: f64,
    /// The part of the mass term that is treated with G, not with Γ.
    pointwise_mass: f64,
    basis: Basis,
    engine: Engine,
    samples: Samples,
    now: Modes,
    memory: Modes,
    /// Whether the engine already holds the next step's operand.
    loaded: bool,
    caveat: Option<String>,
}

impl System {
    /// Starts with the initial data as both the solution and the memory.
    pub fn new(setup: &Setup, space: Space) -> Self {
        Self::with_pointwise_mass(setup, space, 0.0)
    }

    /// Moves `pointwise_mass`·σ3 from Γ into the functions that [`System::evaluate`] forms.
    pub fn with_pointwise_mass(setup: &Setup, space: Space, pointwise_mass: f64) -> Self {
        let problem = &setup.problem;
        let grid = setup.grid.resized(|_, n| if space == Space::Galerkin { 2 * n } else { n });
        let Projection { initial, samples, caveat } = if space == Space::Galerkin {
            Projection::new(setup, &grid)
        } else {
            Projection {
                initial: Spectrum::of(&problem.initial(&grid)),
                samples: Samples::new(problem, &grid),
                caveat: None,
            }
        };
        let engine = Engine::new(setup, &grid);
        let basis = Basis::new(&engine, &grid, &setup.grid, space, problem.speed, problem.mass - pointwise_mass);
        let now = basis.to_modes(&initial);
        drop(initial);
        let memory = now.clone();
        Self {
            grid: setup.grid,
            cell: grid.cell(),
            pointwise_mass,
            basis,
            engine,
            samples,
            now,
            memory,
            loaded: false,
            caveat,
        }
    }

    /// Evaluates functions of Γ at each δ. They must satisfy f(-δ) = conj f(δ).
    pub fn tabulate<const K: usize>(&self, functions: impl Fn(f64) -> [Complex; K]) -> Table<K> {
        self.basis.tabulate(functions)
    }

    /// Makes `multiplier` equal to f(G(t)). For static potentials only the first call does any work.
    #[inline]
    pub fn evaluate(&mut self, multiplier: &mut Multiplier, t: f64, f: impl Fn(f64) -> Complex) {
        if !(self.samples.is_static() && multiplier.is_set()) {
            self.samples.move_to(t);
            multiplier.set(&self.samples, self.grid.dim(), self.pointwise_mass, f);
        }
    }

    #[inline(always)]
    pub fn step<R: Rule<K>, const K: usize>(&mut self, table: &Table<K>, factor: Factor) {
        self.multiply::<R, K>(table, factor);
        self.pass::<R, K, STEP>(table);
        self.loaded = true;
    }

    /// Replaces the solution by the step's increment, and the memory, if the rule has one, by the product.
    pub fn increment<R: Rule<K>, const K: usize>(&mut self, table: &Table<K>, factor: Factor) {
        self.multiply::<R, K>(table, factor);
        self.pass::<R, K, INCREMENT>(table);
        self.loaded = false;
    }

    /// Replaces `modes` by G(t) times them.
    pub fn apply_potential(&mut self, t: f64, modes: &mut Modes) {
        std::mem::swap(self.now_mut(), modes);
        self.increment::<Product, 0>(&Table(vec![[]; self.now.0.len()]), Factor::Potential(t));
        std::mem::swap(&mut self.now, modes);
    }

    #[inline(always)]
    fn multiply<R: Rule<K>, const K: usize>(&mut self, table: &Table<K>, factor: Factor) {
        if !self.loaded {
            self.load::<R, K>(table);
        }
        self.engine.multiply(match factor {
            Factor::Potential(t) => {
                self.samples.move_to(t);
                Pointwise::Potential(&self.samples)
            }
            Factor::Function(multiplier) => Pointwise::Function(multiplier),
        });
    }

    #[inline(never)]
    fn load<R: Rule<K>, const K: usize>(&mut self, table: &Table<K>) {
        self.pass::<R, K, LOAD>(table);
    }

    #[inline(always)]
    fn pass<R: Rule<K>, const K: usize, const PASS: u8>(&mut self, table: &Table<K>) {
        let (rotations, now, memory) = (&self.basis.rotations, &mut self.now.0, &mut self.memory.0);
        self.engine.pass::<R, K, PASS>(Arrays { rotations, table: &table.0, now, memory });
    }

    pub fn now(&self) -> &Modes {
        &self.now
    }

    pub fn now_mut(&mut self) -> &mut Modes {
        self.state_mut().0
    }

    pub fn memory(&self) -> &Modes {
        &self.memory
    }

    /// The solution and the memory. The next step forms its operand anew.
    pub fn state_mut(&mut self) -> (&mut Modes, &mut Modes) {
        self.loaded = false;
        (&mut self.now, &mut self.memory)
    }

    pub fn zeros(&self) -> Modes {
        self.basis.zeros()
    }

    /// The coefficients of the given fields, one after the other.
    pub fn pack(&self, fields: &[&Modes]) -> Vec<Complex> {
        let mut values = Vec::with_capacity(2 * self.grid.size() * fields.len());
        fields.iter().for_each(|modes| self.basis.pack(modes).for_each(|value| values.push(value)));
        values
    }

    /// Sets the solution, and the memory too if there are values left for it.
    pub fn unpack(&mut self, values: &[Complex]) {
        self.loaded = false;
        self.basis.unpack(self.basis.unpack(values, &mut self.now), &mut self.memory);
    }

    pub fn to_field(&self, modes: &Modes) -> Field {
        let field = self.basis.to_spectrum(modes).into_field();
        if field.grid() == &self.grid { field } else { field.resampled(&self.grid) }
    }

    pub fn mass(&self) -> f64 {
        self.cell * self.now.dot(&self.now)
    }

    pub fn max_delta(&self) -> f64 {
        self.basis.max_delta()
    }

    /// A bound on ‖G(t)‖.
    pub fn potential_bound(&mut self, t: f64) -> f64 {
        self.samples.move_to(t);
        self.samples.bound()
    }

    pub fn is_static(&self) -> bool {
        self.samples.is_static()
    }

    pub fn caveat(&self) -> Option<String> {
        self.caveat.clone()
    }
}

struct Product;

impl Rule<0> for Product {
    const MEMORY: Memory = Memory::None;

    #[inline(always)]
    fn increment<S: Simd>([]: [Coefficient<S>; 0], _: Spinor<S>, _: Spinor<S>, product: Spinor<S>) -> Spinor<S> {
        product
    }
}
