//! What the two-step schemes share: a first step of their own, a memory, and their recurrence.

use std::marker::PhantomData;
use std::sync::Arc;
use zitter_dirac::kernel::{Factor, Memory, Multiplier, Rule, System, Table};
use zitter_dirac::{Complex, Error, Field, Info, Recurrence, Scales, Scheme, Setup, Space, Stepper};

/// The coefficients of a [`Rule`]. In the first step the memory holds Φ⁰.
pub(crate) trait Method<const K: usize>: Rule<K> + Send + Sync + 'static {
    const STABILITY: &str;
    /// Whether the pointwise factor is [`Method::pointwise`] of mass·σ3 + G. Otherwise it is G.
    const POINTWISE_MASS: bool = false;

    fn first_step(tau: f64, delta: f64) -> [Complex; K];
    fn later_steps(tau: f64, delta: f64) -> [Complex; K];

    fn pointwise(_is_first: bool, _tau: f64, eigenvalue: f64) -> Complex {
        eigenvalue.into()
    }

    fn stability_bound(_scales: &Scales) -> Option<f64> {
        None
    }
}

pub(crate) struct TwoStep<M, const K: usize> {
    info: Info,
    space: Space,
    method: PhantomData<M>,
}

impl<M: Method<K>, const K: usize> TwoStep<M, K> {
    pub fn scheme(_method: M, (mut info, space): (Info, Space)) -> Arc<dyn Scheme> {
        info.stability = M::STABILITY.into();
        // A step that swaps two levels is far from the identity, but two of them are close to it.
        info.recurrence = Some(Recurrence::new(2, if M::MEMORY == Memory::Solution { 2 } else { 1 }));
        Arc::new(Self { info, space, method: PhantomData })
    }
}

impl<M: Method<K>, const K: usize> Scheme for TwoStep<M, K> {
    fn info(&self) -> Info {
        self.info.clone()
    }

    fn stepper(&self, setup: &Setup) -> Result<Box<dyn Stepper>, Error> {
        let pointwise_mass = if M::POINTWISE_MASS { setup.problem.mass } else { 0.0 };
        let (system, tau) = (System::with_pointwise_mass(setup, self.space, pointwise_mass), setup.tau);
        let table = system.tabulate(|delta| M::later_steps(tau, delta));
        Ok(Box::new(Running { system, tau, table, multiplier: Multiplier::default(), method: self.method }))
    }

    fn stability_bound(&self, scales: &Scales) -> Option<f64> {
        M::stability_bound(scales)
    }

    fn transforms_per_step(&self, _: &Scales, _: f64) -> Option<u64> {
        Some(4)
    }
}

struct Running<M, const K: usize> {
    system: System,
    tau: f64,
    table: Table<K>,
    multiplier: Multiplier,
    method: PhantomData<M>,
}

impl<M: Method<K>, const K: usize> Running<M, K> {
    #[inline]
    fn factor<'a>(system: &mut System, multiplier: &'a mut Multiplier, n: u64, tau: f64) -> Factor<'a> {
        let t = n as f64 * tau;
        if !M::POINTWISE_MASS {
            return Factor::Potential(t);
        }
        system.evaluate(multiplier, t, |eigenvalue| M::pointwise(n == 0, tau, eigenvalue));
        Factor::Function(multiplier)
    }

    #[cold]
    fn take_first_step(&mut self) {
        let (table, mut multiplier) =
            (self.system.tabulate(|delta| M::first_step(self.tau, delta)), Multiplier::default());
        let factor = Self::factor(&mut self.system, &mut multiplier, 0, self.tau);
        self.system.step::<M, K>(&table, factor);
        // The next operand depends on the coefficients, which now change.
        self.system.state_mut();
    }

    fn replace_by_increment(&mut self) {
        let factor = Self::factor(&mut self.system, &mut self.multiplier, 1, self.tau);
        self.system.increment::<M, K>(&self.table, factor);
    }
}

impl<M: Method<K>, const K: usize> Stepper for Running<M, K> {
    fn step(&mut self, n: u64) -> Result<(), Error> {
        if n == 0 {
            self.take_first_step();
        } else {
            let factor = Self::factor(&mut self.system, &mut self.multiplier, n, self.tau);
            self.system.step::<M, K>(&self.table, factor);
        }
        Ok(())
    }

    fn solution(&self) -> Field {
        self.system.to_field(self.system.now())
    }

    fn mass(&self) -> f64 {
        self.system.mass()
    }

    fn state(&self) -> Option<Vec<Complex>> {
        Some(self.system.pack(&[self.system.now(), self.system.memory()]))
    }

    fn restore(&mut self, state: &[Complex]) {
        self.system.unpack(state);
    }

    fn increment(&mut self, state: &[Complex]) -> Result<Vec<Complex>, Error> {
        self.system.unpack(state);
        let (now, mut memory) = (self.system.now().clone(), self.system.memory().clone());
        self.replace_by_increment();
        if M::MEMORY == Memory::Product {
            memory.combine(-1.0, Complex::ONE, self.system.memory());
            return Ok(self.system.pack(&[self.system.now(), &memory]));
        }
        // Over two steps Φⁿ⁻¹ becomes Φⁿ⁺¹, and Φⁿ becomes Φⁿ⁺².
        let first = self.system.now().clone();
        let (next, before) = self.system.state_mut();
        next.add_scaled(1.0, &memory);
        *before = now;
        self.replace_by_increment();
        Ok(self.system.pack(&[self.system.now(), &first]))
    }

    fn caveat(&self) -> Option<String> {
        self.system.caveat()
    }
}
