//! What the engines of a program start from.

use super::{Code, Linker};
use crate::load::Definitions;
use crate::plan::Plan;
use crate::term::{Atoms, Heap};
use chr_parser::{Syntax, Term};
use std::sync::{Arc, Mutex, PoisonError};

/// The cells that are kept for the constants of the library's procedures.
const LIBRARY_CONSTANTS: usize = 1024;

pub struct Image {
    pub definitions: Arc<Definitions>,
    pub plan: Arc<Plan>,
    pub code: Arc<Code>,
    pub atoms: Atoms,
    /// Even reading a heap charges its tab, so threads take turns.
    constants: Mutex<Constants>,
}

/// The ground terms of the code, which are built once and for all. They have the first cells of an engine's heap.
#[derive(Clone)]
pub struct Constants {
    pub cells: Heap,
    /// How many cells there is room for. A term that does not fit is built each time that it is needed.
    pub room: usize,
}

impl Image {
    /// Compiles nothing yet. An engine compiles each procedure when it first calls it, which makes for a quick start.
    pub fn bare(definitions: Arc<Definitions>, plan: Arc<Plan>) -> Image {
        let rules = definitions.rules.iter().flat_map(|loaded| [&loaded.rule.guard, &loaded.rule.body]);
        let clauses = definitions.clauses().flat_map(|(_, clause)| [&clause.head, &clause.body]);
        // That is room for most programs' constants, which take about a cell for each two characters.
        let room = LIBRARY_CONSTANTS + rules.chain(clauses).map(written_length).sum::<usize>() / 2;
        Image::new(definitions, plan, room, |_| {})
    }

    /// Compiles all of the user's program, and the part of the library that it names, for engines to share.
    pub fn whole(definitions: Arc<Definitions>, plan: Arc<Plan>, listing: Option<&mut String>) -> Image {
        let image = Image::new(definitions, plan, usize::MAX, |linker| linker.link_program(listing));
        let mut constants = image.constants.lock().unwrap_or_else(PoisonError::into_inner);
        constants.room = constants.cells.len() + LIBRARY_CONSTANTS;
        drop(constants);
        log::info!("{} rules compiled to {} instructions", image.definitions.rules.len(), image.code.len());
        image
    }

    fn new(definitions: Arc<Definitions>, plan: Arc<Plan>, room: usize, link: impl FnOnce(&mut Linker)) -> Image {
        let (mut code, mut atoms, mut constants) =
            (Code::default(), Atoms::new(), Constants { cells: Heap::new(), room });
        let mut linker = Linker::new(&definitions, &plan, &mut code, &mut atoms, &mut constants);
        linker.link_fixed();
        link(&mut linker);
        Image { definitions, plan, code: Arc::new(code), atoms, constants: Mutex::new(constants) }
    }

    pub fn constants(&self) -> Constants {
        self.constants.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

fn written_length(term: &Term) -> usize {
    term.span().end.saturating_sub(term.span().start) as usize
}

impl Constants {
    /// A heap that starts with the constants, and with room for those to come.
    pub fn new_heap(&self) -> Heap {
        let mut heap = self.cells.clone();
        heap.grow(self.room - heap.len());
        heap
    }

    /// Copies the cells from `start` on to such a heap.
    pub fn update(&self, heap: &mut Heap, start: usize) {
        (start..self.cells.len()).for_each(|address| heap[address] = self.cells[address]);
    }
}
