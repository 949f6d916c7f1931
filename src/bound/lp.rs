//! One encoder's LP, and the bound that it gives.

use super::matrix::Matrix;
use super::{Evaluator, LpSettings, Side, Solver, claim, mps, rho};
use crate::anneal::Solution;
use crate::base::draft::Draft;
use crate::base::memory::MemoryLimit;
use crate::constraint::symmetry::Permutation;
use crate::encoder::Encoder;
use crate::window::{Outline, Plan, Tables, Window};
use crate::{Result, Stop};

/// The linear program of one encoder on one window.
///
/// ```
/// # fn main() -> bitstuff::Result<()> {
/// use bitstuff::{Constraint, Encoder, Lp, LpSettings, Window};
///
/// let hard_square = Constraint::named("hard-square")?;
/// let encoder = Encoder::with_one_coin(&hard_square, &[(-1, 0), (0, -1)], &[0.64, 0.36])?;
/// let lp = Lp::new(&encoder, Window::Strip { length: 6, skew: 0 }, &LpSettings::default())?;
/// let (lower, upper) = (lp.lower()?.value(), lp.upper()?);
/// assert!(0.58 < lower && lower <= upper && upper < 0.59);
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Lp {
    pub(crate) encoder: Encoder,
    group: Vec<Permutation>,
    pub(crate) tables: Tables,
    solver: Solver,
    tolerance: f64,
    confirm: bool,
    memory: MemoryLimit,
    stop: Stop,
}

/// A lower bound on an encoder's rate (`lp_min`), with the potentials that show it.
#[derive(Clone, Debug)]
pub struct LowerBound {
    pub(crate) encoder: Encoder,
    pub(crate) window: Outline,
    /// The symmetries whose orbits the potentials belong to.
    pub(crate) group: Vec<Permutation>,
    pub(crate) patterns: u64,
    /// The potentials, then any logits, with the least ρ that they give.
    pub(crate) solution: Solution,
}

impl Lp {
    /// Checks that the window is sound and fits in memory, and builds its tables.
    pub fn new(encoder: &Encoder, window: Window, settings: &LpSettings) -> Result<Self> {
        Self::on(encoder, &window.try_into()?, settings)
    }

    /// As [`Lp::new`], on a window of any shape.
    pub fn on(encoder: &Encoder, window: &Outline, settings: &LpSettings) -> Result<Self> {
        settings.check()?;
        let memory = MemoryLimit::new(settings.max_memory);
        let group = encoder.symmetries();
        let stop = Stop::default();
        let plan = Plan::within(memory, &encoder.contexts, window, &group)?;
        let tables = Tables::new(&encoder.contexts, &plan, &stop)?;
        let Evaluator { solver, tolerance, .. } =
            Evaluator::new(&tables, settings.solver, settings.tolerance, memory)?;
        let (encoder, confirm) = (encoder.clone(), settings.confirm);
        Ok(Self { encoder, group, tables, solver, tolerance, confirm, memory, stop })
    }

    /// Lets `stop` end the solves.
    pub fn with_stop(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..self }
    }

    /// The legal patterns of the window's boundary (the paper's Γ).
    pub fn patterns(&self) -> u64 {
        self.tables.patterns
    }

    /// The solver in use, which is never [`Solver::Auto`].
    pub fn solver(&self) -> Solver {
        self.solver
    }

    /// Solves for `lp_min`.
    pub fn lower(&self) -> Result<LowerBound> {
        Ok(LowerBound {
            encoder: self.encoder.clone(),
            window: self.tables.layout.window.clone(),
            group: self.group.clone(),
            patterns: self.patterns(),
            solution: self.solve(Side::Min)?,
        })
    }

    /// Solves for `lp_max`, an upper bound on the encoder's rate. It does not bound the capacity.
    pub fn upper(&self) -> Result<f64> {
        Ok(Side::Max.rate(self.solve(Side::Max)?.value, self.encoder.constraint().alphabet()))
    }

    fn solve(&self, side: Side) -> Result<Solution> {
        let evaluator =
            Evaluator { tables: &self.tables, solver: self.solver, tolerance: self.tolerance };
        match self.confirm {
            true => evaluator.solve_surely(&self.encoder, side, &self.stop),
            false => evaluator.solve(&self.encoder, side, &self.stop),
        }
    }

    /// Writes the whole LP for `lp_min`, with no use of symmetry, in MPS format.
    pub(crate) fn export(&self, draft: Draft) -> Result<()> {
        let contexts = &self.encoder.contexts;
        let plan = Plan::within(self.memory, contexts, &self.tables.layout.window, &[])?;
        let tables = Tables::new(contexts, &plan, &self.stop)?;
        Matrix::require_room(&tables, self.memory)?;
        let matrix = Matrix::new(&tables, &rho::slots(&self.encoder, Side::Min), &self.stop)?;
        draft.finish(|out| mps::write(&matrix, out))
    }
}

impl LowerBound {
    /// The bound, in bits per cell, with floating-point rounding allowed for.
    pub fn value(&self) -> f64 {
        Side::Min.rate(self.solution.value, self.encoder.constraint().alphabet())
    }

    /// About how far the LP's optimum is above the bound, for one from [`Lp::lower`]. It is the
    /// solver's estimate, and is over the tolerance if the solver could not reach that.
    pub fn estimated_error(&self) -> Option<f64> {
        self.solution.error
    }

    /// The figure that is printed and stored, which is the one that the certificate proves.
    pub(crate) fn claim(&self) -> f64 {
        claim(&self.solution, self.encoder.contexts.neighbors(), &self.window)
    }

    /// The encoder whose rate is bounded.
    pub fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    /// The window of the LP, if it is a strip or a parallelogram.
    pub fn window(&self) -> Window {
        self.window.plain()
    }

    /// The window of the LP, whatever its shape.
    pub fn outline(&self) -> &Outline {
        &self.window
    }

    /// The legal patterns of the window's boundary.
    pub fn patterns(&self) -> u64 {
        self.patterns
    }
}
