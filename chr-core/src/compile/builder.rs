//! The state of compiling one procedure: its labels, its registers, and where its variables are.

use super::code::SCRATCH;
use super::{Address, Instruction, Linker, Owner, Reg, Regs, Site, fuse};
use chr_parser::{Diagnostic, DiagnosticExt, Kind, Name, Span, Term, TermExt};
use hashbrown::HashMap;

/// The labels that every procedure has.
pub const BACKTRACK: Address = Address(0);
pub const RETURN: Address = Address(1);

/// How many registers one clause or rule may use.
const MAX_REGISTERS: usize = SCRATCH.0 as usize;

#[derive(Default)]
pub struct Variable {
    /// Where its value is, once it has one.
    pub register: Option<Reg>,
    /// Its occurrences in the goals that are still to be compiled.
    pub remaining: usize,
    /// Whether its value is a part of the matched constraints.
    pub is_matched: bool,
}

/// What belongs to one clause, or to one occurrence of a rule.
pub struct Scope {
    pub owner: Owner,
    pub span: Span,
    pub variables: HashMap<Name, Variable>,
    /// The variables that have a value, in the order that they got it.
    pub assigned: Vec<Name>,
    /// Other registers that must outlive a call.
    pub pinned: Vec<Reg>,
    /// Registers that hold intermediate values now, and those that are free to.
    temporaries: Vec<Reg>,
    free: Vec<Reg>,
    used: usize,
}

impl Scope {
    pub fn new(owner: Owner, span: Span, reserved: usize) -> Scope {
        Scope {
            owner,
            span,
            variables: HashMap::new(),
            assigned: Vec::new(),
            pinned: Vec::new(),
            temporaries: Vec::new(),
            free: Vec::new(),
            used: reserved,
        }
    }
}

pub struct Builder<'l, 'a> {
    pub linker: &'l mut Linker<'a>,
    pub scope: Scope,
    labels: Vec<Address>,
    /// The position of the latest label. No instruction is fused across it.
    latest_label: Address,
}

impl<'l, 'a> Builder<'l, 'a> {
    /// Lets `build` emit a procedure, and gives its entry.
    pub fn procedure(linker: &'l mut Linker<'a>, build: impl FnOnce(&mut Builder<'l, 'a>)) -> Address {
        let (entry, first_switch) = (linker.code.here(), linker.code.switches.len());
        let scope = Scope::new(Owner::Library, Span::default(), 0);
        let mut builder = Builder { linker, scope, labels: vec![Address::FAIL, Address::RETURN], latest_label: entry };
        builder.site(&Term::atom("true"));
        build(&mut builder);
        let Builder { linker, labels, .. } = builder;
        let resolve = |label: &mut Address| *label = labels[label.0 as usize];
        let instructions = &mut linker.code.instructions.0;
        instructions[entry.0 as usize..].iter_mut().filter_map(Instruction::label_mut).for_each(resolve);
        for table in &mut linker.code.switches[first_switch..] {
            table
                .cases
                .iter_mut()
                .map(|(_, to)| to)
                .chain([&mut table.unbound, &mut table.otherwise])
                .for_each(resolve);
        }
        if linker.plan.optimisations.superinstructions {
            fuse::improve_jumps(linker.code, entry);
        }
        entry
    }

    pub fn emit(&mut self, instruction: Instruction) {
        let code = &mut *self.linker.code;
        let may_fuse = self.linker.plan.optimisations.superinstructions && self.latest_label != code.here();
        let is_temporary = |register| self.scope.temporaries.contains(&register);
        if let Some(last) = code.instructions.0.last_mut().filter(|_| may_fuse)
            && let Some(fused) = fuse::pair(*last, instruction, is_temporary)
        {
            *last = fused;
        } else {
            code.instructions.0.push(instruction);
        }
    }

    pub fn new_label(&mut self) -> Address {
        self.labels.push(Address::FAIL);
        Address(self.labels.len() as u32 - 1)
    }

    /// Makes `label` stand for the next instruction.
    pub fn place(&mut self, label: Address) {
        self.latest_label = self.linker.code.here();
        self.labels[label.0 as usize] = self.latest_label;
    }

    pub fn list(&mut self, registers: &[Reg]) -> Regs {
        if registers.len() > usize::from(u16::MAX) {
            self.too_large();
        }
        self.linker.code.add_list(registers)
    }

    /// Notes that the code of `goal` starts here.
    pub fn site(&mut self, goal: &Term) {
        let is_library = |owner: &Owner| matches!(owner, Owner::Library);
        if is_library(&self.scope.owner) && self.linker.code.sites.last().is_some_and(|site| is_library(&site.owner)) {
            return;
        }
        let variables =
            variable_names(goal).take(32).filter_map(|name| Some((name.clone(), self.register_of(name)?))).collect();
        let site =
            Site { start: self.linker.code.here(), owner: self.scope.owner.clone(), goal: goal.clone(), variables };
        self.linker.code.sites.push(site);
    }

    /// `count` consecutive registers, for the rest of the scope.
    pub fn reserve(&mut self, count: usize) -> Reg {
        if self.scope.used + count > MAX_REGISTERS {
            self.too_large();
            return Reg(0);
        }
        self.scope.used += count;
        Reg((self.scope.used - count) as u16)
    }

    fn too_large(&mut self) {
        let message = format!("this needs over {MAX_REGISTERS} variables or arguments at once");
        if self.linker.errors.is_empty() {
            self.linker.errors.push(Diagnostic::error(message).at(self.linker.program.place(self.scope.span)));
        }
    }

    /// A register that is free again after the enclosing [`Self::briefly`].
    pub fn temporary(&mut self) -> Reg {
        let register = self.scope.free.pop().unwrap_or_else(|| self.reserve(1));
        self.scope.temporaries.push(register);
        register
    }

    pub fn briefly<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let in_use = self.scope.temporaries.len();
        let result = work(self);
        let Scope { temporaries, free, .. } = &mut self.scope;
        free.extend(temporaries.drain(in_use.min(temporaries.len())..));
        result
    }

    /// Keeps `register` from being freed, if it is the latest temporary.
    pub fn keep(&mut self, register: Reg) -> Reg {
        self.scope.temporaries.pop_if(|latest| *latest == register);
        register
    }

    /// Frees `register` early, if it is a temporary.
    pub fn release(&mut self, register: Reg) {
        if let Some(at) = self.scope.temporaries.iter().rposition(|&temporary| temporary == register) {
            self.scope.free.push(self.scope.temporaries.remove(at));
        }
    }

    pub fn register_of(&self, name: &str) -> Option<Reg> {
        self.scope.variables.get(name)?.register
    }

    /// The name of `term`, if it is a variable that has no value yet.
    pub fn new_variable<'t>(&self, term: &'t Term) -> Option<&'t Name> {
        if let Kind::Var(name) = term.kind() { self.register_of(name).is_none().then_some(name) } else { None }
    }

    pub fn assign(&mut self, name: &Name, register: Reg, is_matched: bool) {
        self.keep(register);
        let variable = self.scope.variables.entry(name.clone()).or_default();
        (variable.register, variable.is_matched) = (Some(register), is_matched);
        self.scope.assigned.push(name.clone());
    }

    /// Takes back all but the first `count` assignments, at the end of a branch.
    pub fn unassign(&mut self, count: usize) {
        for name in self.scope.assigned.drain(count..) {
            self.scope.variables.entry(name).and_modify(|variable| variable.register = None);
        }
    }

    /// Counts the variables of a term that is still to be compiled.
    pub fn expect(&mut self, term: &Term) {
        variable_names(term).for_each(|name| self.scope.variables.entry(name.clone()).or_default().remaining += 1);
    }

    /// Counts off the variables of a term that has been compiled.
    pub fn consume(&mut self, term: &Term) {
        for name in variable_names(term) {
            self.scope.variables.entry(name.clone()).and_modify(|variable| variable.remaining -= 1);
        }
    }

    /// The registers whose values are needed later.
    pub fn live(&mut self) -> Regs {
        let variables = self.scope.assigned.iter().map(|name| &self.scope.variables[name]);
        let needed = variables.filter(|variable| variable.remaining > 0).filter_map(|variable| variable.register);
        let is_constant = |register: &Reg| usize::from(register.0) > MAX_REGISTERS;
        let mut live: Vec<Reg> = needed.chain(self.scope.pinned.iter().copied()).filter(|r| !is_constant(r)).collect();
        live.sort();
        live.dedup();
        self.list(&live)
    }
}

pub fn variable_names(term: &Term) -> impl Iterator<Item = &Name> {
    term.subterms().filter_map(|term| if let Kind::Var(name) = term.kind() { Some(name) } else { None })
}
