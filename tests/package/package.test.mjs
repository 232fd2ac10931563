// The npm package as a user has it. `.ci/web` runs this in a folder where the packed package is installed.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { ChrError, Compound, Engine, Float, Program, Text, Variable, solveTrees } from "chr-rules";

const EMPTY = new Program("");
const COIN = new Program(":- chr_constraint toss/0, side/1.\nflip @ toss <=> side(heads) ; side(tails).");

test("each example in the README prints what follows it", () => {
  const readme = readFileSync(new URL("README.md", import.meta.resolve("chr-rules")), "utf8");
  const examples = [...readme.matchAll(/^```js\n(.*?)^```\n\n```text\n(.*?)^```/gms)];
  assert.ok(examples.length > 0);
  assert.equal(examples.length, readme.split("```js\n").length - 1);
  for (const [, input, printed] of examples) {
    assert.equal(execFileSync(process.execPath, ["--input-type=module"], { input, encoding: "utf8" }), printed);
  }
});

test("every kind of value comes back from the engine", () => {
  const numbers = [0, -7, 2 ** 53 - 1, 2n ** 53n, -(10n ** 40n), 0.1, 1e300, -Infinity, NaN, new Float(2), new Float(-0)];
  const values = [...numbers, "it's", "[]", "😀", [], [[1], "a"], new Text('a"b'), new Compound("f", "x", [2])];
  const engine = new Engine(EMPTY);
  assert.ok(engine.post(new Compound("=", new Variable("X"), values)));
  assert.deepEqual(engine.value("X"), values);
  assert.equal(engine.value("Other"), undefined);
});

test("a string in a built goal is an atom, and never source text", () => {
  const engine = new Engine(COIN);
  engine.post(new Compound("side", "a), side(b"));
  assert.deepEqual(engine.store(), [new Compound("side", "a), side(b")]);
  assert.equal(COIN.show(engine.store()[0]), "side('a), side(b')");
});

test("a long list and a term that shares its parts cross in both directions", () => {
  const engine = new Engine(EMPTY);
  const shared = Array.from({ length: 20 }).reduce((half) => new Compound("f", half, half), "z");
  engine.post(new Compound("=", [new Variable("L"), new Variable("S")], [Array(200_000).fill(1), shared]));
  assert.equal(engine.value("L").length, 200_000);
  const [left, right] = engine.value("S").args;
  assert.equal(left, right);
});

test("answers are found one at a time, and leave the store as it was", () => {
  const engine = new Engine(COIN);
  assert.deepEqual(
    [...engine.solve("toss")].map(({ text }) => text),
    ["side(heads)", "side(tails)"],
  );
  const [first, second] = engine.solve("toss, between(1, inf, N)");
  assert.deepEqual([first.bindings, second.bindings], [{ N: 1 }, { N: 2 }]);
  assert.deepEqual(engine.store(), []);
});

test("another goal ends an open search", () => {
  const engine = new Engine(COIN);
  const answers = engine.solve("toss");
  answers.next();
  engine.post("side(edge)");
  assert.throws(() => answers.next(), /search has ended/);
  assert.deepEqual(engine.store(), [new Compound("side", "edge")]);
});

test("a goal that fails or throws changes nothing", () => {
  const engine = new Engine(COIN);
  assert.equal(engine.post("toss, write(a), fail"), false);
  assert.throws(() => engine.post("toss, throw(oops(1))"), { kind: "exception", ball: new Compound("oops", 1) });
  assert.deepEqual(engine.store(), []);
  assert.deepEqual([engine.takeOutput(), engine.takeOutput()], ["aa", ""]);
});

test("a trace names its rules, and keeps the steps before an error", () => {
  const { status, steps, error, html } = new Engine(COIN).trace("toss, throw(oops)");
  assert.deepEqual([status, steps[0].rule, steps[0].store[0].term], ["error", "flip", "side(heads)"]);
  assert.match(error.message, /oops/);
  assert.match(html, /^<!doctype html>/);
  assert.ok(new Engine(COIN).trace("toss", { verbose: true }).steps.some(({ event }) => event === "activate"));
});

test("an error has its place", () => {
  assert.throws(() => new Program("a.\nb :- c d.", "mine.chr"), { kind: "invalid", file: "mine.chr", line: 2, column: 8 });
  assert.throws(() => new Engine(EMPTY).post("a b"), { file: "goal", line: 1, column: 3 });
  assert.throws(() => new Engine(new Program("\np(X) <=> _ is X + a.")).post("p(1)"), { kind: "exception", line: 2 });
  assert.throws(() => solveTrees("x[f]y &\n& z"), { line: 2, column: 1 });
  assert.throws(() => new Program(":- consult('other.pl')."), /may not read files/);
});

test("an argument of the wrong kind is refused", () => {
  const circular = [];
  circular.push(circular);
  assert.throws(() => new Engine(EMPTY).post(new Compound("f", circular)), /contains itself/);
  assert.throws(() => new Engine(EMPTY).post(new Compound("f", null)), /null is not a term/);
  assert.throws(() => new Engine("p <=> q."), /needs a Program/);
  assert.throws(() => new Engine(EMPTY, { seconds: NaN }), /seconds must be a number/);
  assert.throws(() => new Engine(EMPTY, { timeout: 1 }), /no limit called timeout/);
  assert.throws(() => new Program(Buffer.from("a.")), /must be a string/);
  assert.throws(() => solveTrees("true", { theory: "sets" }), /`files` or `records`/);
});

test("each limit stops an endless goal, and the engine goes on", () => {
  const program = new Program("spin <=> spin.\ngrow(L) <=> grow([x|L]).");
  for (const [limits, goal] of [
    [{ steps: 1000 }, "spin"],
    [{ seconds: 0.1 }, "spin"],
    [{ memory: 2 ** 24 }, "grow([])"],
    [{}, "length(L, 1000000000)"],
  ]) {
    const engine = new Engine(program, limits);
    assert.throws(() => engine.post(goal), { kind: "limit" });
    assert.ok(engine.post("X = 1"));
    engine.close();
    assert.throws(() => engine.store(), /closed/);
  }
});

test("a full stack loses the engines, but not the programs or the solvers", () => {
  const engine = new Engine(COIN);
  assert.throws(
    () => engine.post(`X = ${"a ^ ".repeat(500_000)}a`),
    (error) => error instanceof ChrError && error.kind === "crash" && /nested too deeply/.test(error.message),
  );
  assert.throws(() => engine.store(), /lost in a crash/);
  assert.ok(new Engine(COIN).post("toss"));
  assert.equal(solveTrees("x[f]y").verdict, "sat");
});

test("a solution has its model, its clash or its remainder", () => {
  const { nodes, roots } = solveTrees("x[etc]y & reg(y)").model;
  assert.equal(nodes[nodes[roots.x].features.etc].kind, "reg");
  assert.deepEqual(
    solveTrees("x[f]y & dir(z) & x[f]^").core.map(({ column }) => column),
    [1, 18],
  );
  assert.match(solveTrees("wine(x) |= red(y)", { theory: "records" }).remainder, /red\(y\)/);
});
