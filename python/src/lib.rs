//! The objects of `chr::bridge` for Python. Requests and replies are JSON, and the package gives them Python's idiom.
//!
//! No call holds the interpreter's lock while the engine runs. A built-in's exception leaves the engine as a panic would,
//! and Ctrl-C as a limit does: no program can catch either, and the engine is put back in order.

use chr::bridge::{self, EngineObject, Flat, ProgramObject, SolverObject};
use chr::{Call, Exception, Progress, Term};
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use std::cell::Cell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, TryLockError};
use std::time::{Duration, Instant};

/// Taking the lock to look for a signal may have to wait for another thread, so it is done only this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

pyo3::create_exception!(_native, Failure, PyException, "Its argument is the failure, in JSON.");

thread_local! {
    /// What a signal's handler raised during this thread's call. The call raises it in place of its reply.
    static INTERRUPTION: Cell<Option<PyErr>> = const { Cell::new(None) };
}

fn abandon(error: PyErr) -> ! {
    resume_unwind(Box::new(error))
}

fn detached<R: Send>(py: Python, work: impl FnOnce() -> Result<R, String> + Send) -> PyResult<R> {
    let ending = py.detach(|| catch_unwind(AssertUnwindSafe(work)));
    if let Some(interruption) = INTERRUPTION.take() {
        return Err(interruption);
    }

    match ending {
        Ok(outcome) => outcome.map_err(Failure::new_err),
        Err(panic) => Err(*panic.downcast::<PyErr>().unwrap_or_else(|other| resume_unwind(other))),
    }
}

/// The same, on an object that only one call may use at a time.
fn exclusively<T: Send>(
    py: Python,
    object: &Mutex<T>,
    work: impl FnOnce(&mut T) -> bridge::Reply + Send,
) -> PyResult<String> {
    let mut guard = match object.try_lock() {
        Ok(guard) => guard,
        Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
        Err(TryLockError::WouldBlock) => return Err(PyRuntimeError::new_err("this engine is already running a goal")),
    };
    let object = &mut *guard;
    detached(py, || work(object))
}

fn watch_for_signals() -> impl FnMut(&Progress) -> ControlFlow<()> + Send {
    let mut looked = Instant::now();
    move |_| {
        if looked.elapsed() < SIGNAL_INTERVAL {
            return ControlFlow::Continue(());
        }

        // There is no interpreter to attach to while Python exits.
        let handled = Python::try_attach(|py| py.check_signals());
        looked = Instant::now();
        let Some(Err(interruption)) = handled else { return ControlFlow::Continue(()) };

        INTERRUPTION.set(Some(interruption));
        ControlFlow::Break(())
    }
}

/// The function gets the list of the arguments as a term. It gives `None` to fail, or a term to unify with the last
/// argument, or the empty string to succeed as it is.
fn call_builtin(function: &Py<PyAny>, arity: usize, call: &mut Call) -> Result<bool, Exception> {
    let args: Vec<_> = (0..arity).map(|position| call.arg(position)).collect();
    let list = call.make_list(&args);
    let given = call.term(list);
    let request = chr::replies::to_json(&Flat::from(&given));

    let reply = Python::attach(|py| function.call1(py, (request,))?.extract::<Option<String>>(py));
    let Some(reply) = reply.unwrap_or_else(|error| abandon(error)) else { return Ok(false) };
    let Some(&last) = args.last().filter(|_| !reply.is_empty()) else { return Ok(true) };

    let result = serde_json::from_str::<Flat>(&reply).ok().and_then(|flat| Term::try_from(flat).ok());
    let result = result.unwrap_or_else(|| abandon(PyRuntimeError::new_err("a built-in's result is not a term")));

    // `make` gives new variables. Its copy of the arguments ties those in the result to the caller's.
    let made = call.make(&Term::list([given, result]));
    let wanted = call.make_list(&[list, last]);
    Ok(call.unify(made, wanted))
}

#[pyclass(frozen, module = "chr_rules._native")]
struct Program(ProgramObject);

#[pymethods]
impl Program {
    #[new]
    fn new(py: Python, request: &str, builtins: Vec<(String, usize, Py<PyAny>)>) -> PyResult<Program> {
        let loader = builtins.into_iter().fold(chr::loader(), |loader, (name, arity, function)| {
            loader.closure(&name, arity, move |call| call_builtin(&function, arity, call))
        });
        detached(py, || bridge::load(loader, request)).map(Program)
    }

    fn call(&self, py: Python, request: &str) -> PyResult<String> {
        detached(py, || self.0.call(request))
    }

    fn equivalent(&self, py: Python, other: &Program, options: &str) -> PyResult<String> {
        detached(py, || self.0.equivalent(&other.0, options))
    }
}

#[pyclass(frozen, module = "chr_rules._native")]
struct Engine(Mutex<EngineObject>);

#[pymethods]
impl Engine {
    #[new]
    fn new(program: &Program) -> Engine {
        let mut object = program.0.engine();
        object.engine().on_progress(watch_for_signals());
        Engine(object.into())
    }

    fn call(&self, py: Python, request: &str) -> PyResult<String> {
        exclusively(py, &self.0, |engine| engine.call(request))
    }
}

#[pyclass(frozen, module = "chr_rules._native")]
struct Solver(Mutex<SolverObject>);

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python, theory: &str) -> PyResult<Solver> {
        let mut object = detached(py, || SolverObject::new(theory))?;
        object.solver().on_progress(watch_for_signals());
        Ok(Solver(object.into()))
    }

    fn call(&self, py: Python, request: &str) -> PyResult<String> {
        exclusively(py, &self.0, |solver| solver.call(request))
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Engine, Failure, Program, Solver};
}
