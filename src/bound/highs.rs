//! The HiGHS solver. Its row duals, negated, are potentials.

use std::ffi::{c_char, c_int, c_void};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use highs::{ColProblem, HighsModelStatus, Model, Sense};
use highs_sys as sys;

use super::matrix::Matrix;
use super::rho;
use crate::anneal::Solution;
use crate::base::error::bail;
use crate::window::{Slot, Tables};
use crate::{Error, Result, Stop};

/// The most columns at which simplex, and then IPM, was the fastest method.
const SIMPLEX_COLUMNS: usize = 300;
const IPM_COLUMNS: usize = 800;
/// HiGHS's own interior-point method. "ipm" would be another wherever that one's library is found.
const IPM: &str = "ipx";
/// On an LP whose entries span many powers of ten, a method may never end. These are the options
/// that limit each one's iterations. Past them, sweeps are far quicker anyway.
const MOST_ITERATIONS: [(&str, i32); 3] = [
    ("simplex_iteration_limit", 100_000),
    ("ipm_iteration_limit", 200),
    ("pdlp_iteration_limit", 20_000),
];

/// Solves by the method that is fastest at this size, and falls back on IPM.
pub fn solve(tables: &Tables, slots: &[Slot], tolerance: f64, stop: &Stop) -> Result<Solution> {
    let method = match tables.swept() {
        ..=SIMPLEX_COLUMNS => "simplex",
        columns if columns <= IPM_COLUMNS => IPM,
        _ => "pdlp",
    };
    match solve_by(method, tables, slots, tolerance, stop) {
        Err(Error::Failed(_)) if method != IPM => solve_by(IPM, tables, slots, tolerance, stop),
        outcome => outcome,
    }
}

/// Solves by one method, tightening it until the duals prove the objective to `tolerance`.
fn solve_by(
    method: &'static str,
    tables: &Tables,
    slots: &[Slot],
    tolerance: f64,
    stop: &Stop,
) -> Result<Solution> {
    let matrix = Arc::new(Matrix::new(tables, slots, stop)?);
    let mut best = Solution::none();
    // PDLP's tolerance is on a norm of all the errors, and the others cost little to tighten.
    let first = if method == "pdlp" { tolerance / 10.0 } else { tolerance / 100.0 };
    for inner in [first, first / 30.0] {
        let (objective, potentials) = run(&matrix, method, inner.max(1e-10), stop)?;
        let solution = rho::bound_from(tables, slots, potentials)?;
        if solution.value > best.value {
            best = solution;
        }
        best.error = Some((objective - best.value).abs());
        if objective - best.value <= tolerance {
            break;
        }
    }
    Ok(best)
}

/// Runs HiGHS once. It gets a thread of its own, since not all its methods can be interrupted.
pub fn run(
    matrix: &Arc<Matrix>,
    method: &'static str,
    tolerance: f64,
    stop: &Stop,
) -> Result<(f64, Vec<f64>)> {
    let (sender, receiver) = mpsc::channel();
    let (matrix, own_stop) = (Arc::clone(matrix), stop.clone());
    let spawned = thread::Builder::new()
        .spawn(move || sender.send(run_here(&matrix, method, tolerance, &own_stop)));
    spawned.map_err(|cause| Error::Failed(format!("HiGHS could not be started: {cause}")))?;
    loop {
        let outcome = receiver.recv_timeout(Duration::from_millis(50));
        stop.check()?;
        match outcome {
            Ok(outcome) => return outcome,
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                bail!(Failed, "HiGHS ended with no result")
            }
        }
    }
}

fn run_here(matrix: &Matrix, method: &str, tolerance: f64, stop: &Stop) -> Result<(f64, Vec<f64>)> {
    let mut model = load(matrix)?;
    model.set_option("solver", method);
    for name in ["primal_feasibility", "dual_feasibility", "ipm_optimality", "pdlp_optimality"] {
        model.set_option(format!("{name}_tolerance"), tolerance);
    }
    for (name, most) in MOST_ITERATIONS {
        model.set_option(name, most);
    }
    // Any nearly feasible duals will do, so a vertex is not worth its price.
    model.set_option("run_crossover", "choose");
    // SAFETY: the model is alive, and `stop` outlives it.
    unsafe {
        sys::Highs_setCallback(
            model.as_mut_ptr(),
            Some(interrupt),
            (&raw const *stop).cast_mut().cast(),
        );
        sys::Highs_startCallback(model.as_mut_ptr(), sys::kHighsCallbackSimplexInterrupt);
        sys::Highs_startCallback(model.as_mut_ptr(), sys::kHighsCallbackIpmInterrupt);
    }
    let failed = |status: &dyn std::fmt::Debug| {
        Error::Failed(format!("HiGHS's {method} ended as {status:?}"))
    };
    let solved = model.try_solve().map_err(|status| failed(&status))?;
    // "Unknown" is an optimum that misses a tolerance. Its duals are checked like any others.
    if !matches!(solved.status(), HighsModelStatus::Optimal | HighsModelStatus::Unknown) {
        return Err(failed(&solved.status()));
    }
    let solution = solved.get_solution();
    Ok((
        solved.objective_value(),
        solution.dual_rows()[..matrix.rows - 1].iter().map(|dual| -dual).collect(),
    ))
}

unsafe extern "C" fn interrupt(
    _kind: c_int,
    _message: *const c_char,
    _state: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    stop: *mut c_void,
) {
    // SAFETY: HiGHS passes its own reply, and the `Stop` that `run_here` gave it.
    if let (Some(reply), Some(stop)) = unsafe { (reply.as_mut(), stop.cast::<Stop>().as_ref()) } {
        reply.user_interrupt = stop.check().is_err().into();
    }
}

fn load(matrix: &Matrix) -> Result<Model> {
    let mut model = ColProblem::default().optimise(Sense::Minimise);
    model.set_option("threads", 1);
    // This must be set before the matrix is passed, which the `highs` crate has no way to do.
    model.set_option("small_matrix_value", 1e-12);
    let columns = matrix.costs.len();
    let (lower, upper) = (vec![0.0; columns], vec![f64::INFINITY; columns]);
    let mut sides = vec![0.0; matrix.rows];
    sides[matrix.rows - 1] = 1.0;
    // SAFETY: each array has the length that is passed for it, and HiGHS copies them.
    let status = unsafe {
        sys::Highs_passLp(
            model.as_mut_ptr(),
            columns as sys::HighsInt,
            matrix.rows as sys::HighsInt,
            matrix.values.len() as sys::HighsInt,
            sys::MATRIX_FORMAT_COLUMN_WISE,
            sys::OBJECTIVE_SENSE_MINIMIZE,
            0.0,
            matrix.costs.as_ptr(),
            lower.as_ptr(),
            upper.as_ptr(),
            sides.as_ptr(),
            sides.as_ptr(),
            matrix.starts.as_ptr(),
            matrix.indices.as_ptr(),
            matrix.values.as_ptr(),
        )
    };
    if status == sys::STATUS_ERROR {
        bail!(Failed, "HiGHS could not load the LP");
    }
    Ok(model)
}
