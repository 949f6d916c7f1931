//! One encoder's LP, and the bound that it gives.

use std::sync::OnceLock;

use super::matrix::Matrix;
use super::{Evaluator, LpSettings, Side, Solver, claim, mps, rho};
use crate::anneal::Solution;
use crate::base::draft::Draft;
use crate::base::limits::Limits;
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
    pub(super) tolerance: f64,
    confirm: bool,
    limits: Limits,
    highs_failure: OnceLock<String>,
}

/// A lower bound on an encoder's rate (`lp_min`), with the potentials that show it. With weights, it
/// is on the *weighted rate*: the rate, plus the mean logarithm of the weight for each cell.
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
        Self::with_symmetry(encoder, window, settings, true)
    }

    /// Unless it `uses_symmetry`, it can solve for any other coins too.
    pub(super) fn with_symmetry(
        encoder: &Encoder,
        window: &Outline,
        settings: &LpSettings,
        uses_symmetry: bool,
    ) -> Result<Self> {
        settings.check()?;
        let limits = Limits::new(&Stop::default(), settings.max_memory);
        let group = if uses_symmetry { encoder.symmetries(&limits)? } else { Vec::new() };
        let plan = Plan::within(&limits, &encoder.contexts, window, &group)?;
        let tables = Tables::new(&encoder.contexts, &plan, &limits)?;
        Ok(Self {
            solver: settings.solver.on(&tables, &limits)?,
            encoder: encoder.clone(),
            group,
            tables,
            tolerance: settings.tolerance,
            confirm: settings.confirm,
            limits,
            highs_failure: OnceLock::new(),
        })
    }

    /// Lets `stop` end the solves.
    pub fn with_stop(self, stop: &Stop) -> Self {
        Self { limits: self.limits.until(stop.clone()), ..self }
    }

    /// The legal patterns of the window's boundary (the paper's Γ).
    pub fn patterns(&self) -> u64 {
        self.tables.patterns
    }

    /// The solver in use, which is never [`Solver::Auto`].
    pub fn solver(&self) -> Solver {
        self.solver
    }

    /// A warning, if HiGHS has failed in some solve and sweeps have taken over.
    pub fn highs_failure(&self) -> Option<&str> {
        self.highs_failure.get().map(String::as_str)
    }

    /// Solves for `lp_min`.
    pub fn lower(&self) -> Result<LowerBound> {
        self.lower_of(&self.encoder, &self.limits.stop)
    }

    /// Solves for `lp_max`, an upper bound on the encoder's rate. It does not bound the capacity.
    pub fn upper(&self) -> Result<f64> {
        self.upper_of(&self.encoder, &self.limits.stop)
    }

    pub(super) fn lower_of(&self, encoder: &Encoder, stop: &Stop) -> Result<LowerBound> {
        Ok(LowerBound {
            encoder: encoder.clone(),
            window: self.tables.layout.window.clone(),
            group: self.group.clone(),
            patterns: self.patterns(),
            solution: self.solve(encoder, Side::Min, stop)?,
        })
    }

    pub(super) fn upper_of(&self, encoder: &Encoder, stop: &Stop) -> Result<f64> {
        let solution = self.solve(encoder, Side::Max, stop)?;
        Ok(Side::Max.rate(solution.value, encoder.constraint()))
    }

    fn solve(&self, encoder: &Encoder, side: Side, stop: &Stop) -> Result<Solution> {
        let Self { ref tables, solver, tolerance, ref highs_failure, .. } = *self;
        let evaluator = Evaluator { tables, solver, tolerance, highs_failure };
        match self.confirm {
            true => evaluator.solve_surely(encoder, side, stop),
            false => evaluator.solve(encoder, side, stop),
        }
    }

    /// Writes the whole LP for `lp_min`, with no use of symmetry, in MPS format.
    pub(crate) fn export(&self, draft: Draft) -> Result<()> {
        let contexts = &self.encoder.contexts;
        let plan = Plan::within(&self.limits, contexts, &self.tables.layout.window, &[])?;
        let tables = Tables::new(contexts, &plan, &self.limits)?;
        Matrix::require_room(&tables, &self.limits)?;
        let matrix =
            Matrix::new(&tables, &rho::slots(&self.encoder, Side::Min), &self.limits.stop)?;
        draft.finish(|out| mps::write(&matrix, out))
    }
}

impl LowerBound {
    /// The bound, in bits per cell, with floating-point rounding allowed for.
    pub fn value(&self) -> f64 {
        Side::Min.rate(self.solution.value, self.encoder.constraint())
    }

    /// About how far the LP's optimum is above the bound, for one from [`Lp::lower`]. It is the
    /// solver's estimate, and is over the tolerance if the solver could not reach that.
    pub fn estimated_error(&self) -> Option<f64> {
        self.solution.error
    }

    /// The figure that is printed and stored, which is the one that the certificate proves.
    pub fn claim(&self) -> f64 {
        claim(
            &self.solution,
            self.encoder.constraint(),
            self.encoder.contexts.neighbors(),
            &self.window,
        )
    }

    /// Why the bound of a solved LP is 0, if it is.
    pub fn why_zero(&self) -> Option<&'static str> {
        let contexts = &self.encoder.contexts;
        let tosses = (0..contexts.free_count()).any(|free| {
            contexts.entropy(free, &self.encoder.probabilities_in(free).collect::<Vec<_>>()) > 0.0
        });
        (self.value() < 1e-8 && !self.encoder.constraint().is_weighted()).then_some(match tosses {
            true if self.window.shifts.is_some() => "lp_min is 0. Under these shifts, some boundary freezes the encoder, so that no coin is \
                     ever tossed. See that they span every axis, or leave `shifts` out. A larger window may also help.",
            true => "lp_min is 0. Within this window, some boundary freezes the encoder, so that no coin is \
                     ever tossed, and the LP cannot rule that out. The bound is true, and the real rate may be \
                     higher: `bitstuff simulate` estimates it. A larger window may help. If the constraint has \
                     frozen arrays, `bitstuff search` forbids them, unless `also_forbidden` or `contexts` are given.",
            false => "lp_min is 0, since the encoder is frozen: no context leaves it a choice of symbols.",
        })
    }

    /// The encoder whose rate is bounded.
    pub fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    /// The window of the LP, if it is a strip or a parallelogram.
    #[deprecated(note = "use `outline`, which describes any window")]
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
