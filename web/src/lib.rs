//! The library as a WebAssembly module: the playground's routes, and the objects of `chr::bridge`.
//!
//! Requests and replies are JSON. A failure is thrown as a string of JSON too.

use chr::bridge::{self, EngineObject, ProgramObject, Reply, SolverObject};
use chr::replies::{self, Start};
use std::time::Duration;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = Date, js_name = now)]
    fn milliseconds_since_1970() -> f64;
}

/// Gives the engine the clock that its limits need, and a panic a way to tell its message.
#[wasm_bindgen(start)]
pub fn start() {
    chr_core::set_clock(|| Duration::from_millis(milliseconds_since_1970() as u64));
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// The reply of one of the playground's routes, if there is such a route.
#[wasm_bindgen]
pub fn respond(route: &str, arguments: &str) -> Option<String> {
    match route {
        "start" => Some(replies::to_json(&Start::new(None))),
        _ => replies::respond(route, &serde_json::from_str(arguments).ok()?),
    }
}

/// A loaded program.
#[wasm_bindgen]
pub struct Program(ProgramObject);

#[wasm_bindgen]
impl Program {
    /// Loads one. It can read no file.
    #[wasm_bindgen(constructor)]
    pub fn new(request: &str) -> Result<Program, String> {
        bridge::load(chr::loader().without_file_access(), request).map(Program)
    }

    /// Answers a request.
    pub fn call(&self, request: &str) -> Reply {
        self.0.call(request)
    }
}

/// A store on which goals run.
#[wasm_bindgen]
pub struct Engine(EngineObject);

#[wasm_bindgen]
impl Engine {
    /// An empty one.
    #[wasm_bindgen(constructor)]
    pub fn new(program: &Program) -> Engine {
        Engine(program.0.engine())
    }

    /// Answers a request.
    pub fn call(&mut self, request: &str) -> Reply {
        self.0.call(request)
    }
}

/// A feature-tree solver.
#[wasm_bindgen]
pub struct Solver(SolverObject);

#[wasm_bindgen]
impl Solver {
    /// One for `files` or for `records`.
    #[wasm_bindgen(constructor)]
    pub fn new(theory: &str) -> Result<Solver, String> {
        SolverObject::new(theory).map(Solver)
    }

    /// Answers a request.
    pub fn call(&mut self, request: &str) -> Reply {
        self.0.call(request)
    }
}
