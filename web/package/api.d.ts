/**
 * A term as a JavaScript value. An atom is a string and a list is an array. An integer is a number, or a bigint if a
 * number could not hold it exactly.
 */
export type Term = number | bigint | string | Term[] | Compound | Variable | Text | Float;

/** A string is read as source text. */
export type Goal = string | Compound;

export class Compound {
  constructor(name: string, ...args: Term[]);
  readonly name: string;
  readonly args: Term[];
}

/** In one engine, equal names are the same variable. Each `_` is a new one. */
export class Variable {
  constructor(name: string);
  readonly name: string;
}

/** A Prolog string, such as `"abc"`. */
export class Text {
  constructor(text: string);
  readonly text: string;
}

/** A float with no fraction, such as `2.0`, which a number would make an integer. Other floats are numbers. */
export class Float {
  constructor(value: number);
  readonly value: number;
  valueOf(): number;
}

/** Lines and columns start at 1. Columns and lengths count code points. */
export interface Diagnostic {
  severity: "error" | "warning";
  message: string;
  file: string;
  line: number;
  column: number;
  length: number;
  help: string | null;
}

/** For each goal or problem. */
export interface Limits {
  steps?: number;
  seconds?: number;
  /** In bytes. The default is 1 GB. */
  memory?: number;
}

/** Its message starts with its place, if it has one. */
export class ChrError extends Error {
  private constructor();
  /** After a `crash`, the engines that existed are lost. Programs are not. */
  readonly kind: "invalid" | "exception" | "limit" | "halted" | "crash";
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** Every complaint that has a place. */
  readonly diagnostics: Diagnostic[];
  /** What an `exception` threw. */
  readonly ball?: Term;
}

export class Program {
  /** Errors give `name` as their file. The text can load bundled libraries, but no file. */
  constructor(text: string, name?: string);
  readonly warnings: Diagnostic[];
  /** A term as source text, with the program's operators. */
  show(term: Term): string;
}

export interface Answer {
  bindings: Record<string, Term>;
  store: Term[];
  /** As `chr run` prints it. */
  text: string;
}

export interface TraceStep {
  event: "fire" | "backtrack" | "activate" | "wake" | "drop" | "try" | "miss";
  text: string;
  /** The store afterwards, with its terms as text. */
  store: { id: number; term: string }[];
  /** The name of the rule that the step is about. */
  rule?: string;
}

export interface Trace {
  status: "success" | "failure" | "error" | "limit";
  steps: TraceStep[];
  /** Why there are no more steps, if some are left out. */
  cut: string | null;
  /** What ended the run. It is not thrown, so that the steps before it are kept. */
  error?: { message: string; file?: string; line?: number; column?: number };
  /** As `chr trace` prints it. */
  text: string;
  /** The page that `chr trace --html` writes. */
  html: string;
}

/** A store on which goals run. */
export class Engine {
  constructor(program: Program, limits?: Limits);
  /** Keeps the goal's first answer. A goal that fails or throws changes nothing. */
  post(goal: Goal): boolean;
  /** Finds each answer when it is asked for, and leaves the store as it was. Another goal ends the search. */
  solve(goal: Goal): Generator<Answer, void, void>;
  store(): Term[];
  /** The value of a variable that was posted. */
  value(name: string): Term | undefined;
  /** With `verbose`, there are steps between the firings too. */
  trace(goal: Goal, options?: { verbose?: boolean }): Trace;
  /** What the program has written since the last call. */
  takeOutput(): string;
  /** Frees the engine's memory now. Otherwise the garbage collector does. */
  close(): void;
}

/** `features` and `roots` hold indexes into `nodes`. A file tree's node has a `kind`, and a record's has a `sort`. */
export interface Model {
  nodes: { kind?: string; sort?: string; features?: Record<string, number> }[];
  roots: Record<string, number>;
}

export interface Solution {
  verdict: "sat" | "unsat" | "entailed" | "disentailed" | "undetermined";
  /** A model, or a counterexample to an entailment. */
  model?: Model;
  /** The conjuncts that clash. */
  core?: { text: string; line: number | null; column: number | null }[];
  /** What an undetermined entailment still needs. */
  remainder?: string;
  /** As `chr ft solve --model --explain` prints it. */
  text: string;
}

/** Decides a feature-tree problem, in the notation of `chr ft`. The default theory is `files`. */
export function solveTrees(problem: string, options?: Limits & { theory?: "files" | "records" }): Solution;
