// Terms as JavaScript values, and as the postfix tokens that cross to the engine. Neither direction recurses.

/**
 * @import {Term} from "./api.js"
 * @typedef {{int: number} | {big: string} | {float: string} | {atom: string} | {string: string} | {var: string}
 *   | {compound: [name: string, arity: number]} | {list: number} | {same: number}} Token
 */

export class Compound {
  /** @param {string} name @param {Term[]} args */
  constructor(name, ...args) {
    this.name = name;
    this.args = args;
  }
}

export class Variable {
  /** @param {string} name */
  constructor(name) {
    this.name = name;
  }
}

export class Text {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

export class Float {
  /** @param {number} value */
  constructor(value) {
    this.value = value;
  }

  valueOf() {
    return this.value;
  }
}

/** @param {Token} token @param {Term[]} stack @param {Term[]} made @returns {Term} */
function termOf(token, stack, made) {
  const pop = (/** @type {number} */ count) => stack.splice(stack.length - count);
  if ("int" in token) return token.int;
  if ("atom" in token) return token.atom;
  // A term may have more arguments than a call can.
  if ("compound" in token) return Object.assign(new Compound(token.compound[0]), { args: pop(token.compound[1]) });
  if ("list" in token) return pop(token.list);
  if ("var" in token) return new Variable(token.var);
  if ("string" in token) return new Text(token.string);
  if ("same" in token) return made[token.same];
  if ("big" in token) return token.big.startsWith("-") ? -BigInt(`0x${token.big.slice(1)}`) : BigInt(`0x${token.big}`);

  const value = Number(token.float);
  return Number.isSafeInteger(value) ? new Float(value) : value;
}

/** @param {Token[]} tokens */
export function decode(tokens) {
  const [stack, made] = /** @type {Term[][]} */ ([[], []]);
  for (const token of tokens) {
    const term = termOf(token, stack, made);
    made.push(term);
    stack.push(term);
  }
  return stack[0];
}

/** @param {unknown} value @returns {Token} */
function constantToken(value) {
  if (typeof value === "string") return { atom: value };
  if (typeof value === "bigint") return { big: value.toString(16) };
  if (typeof value === "number") return Number.isSafeInteger(value) ? { int: value } : { float: String(value) };
  if (value instanceof Float) return { float: Object.is(value.value, -0) ? "-0" : String(value.value) };
  if (value instanceof Variable) return { var: value.name };
  if (value instanceof Text) return { string: value.text };
  throw new TypeError(`${value instanceof Object ? Object.prototype.toString.call(value) : value} is not a term`);
}

/** @param {Term} term */
export function encode(term) {
  /** @type {Token[]} */
  const tokens = [];
  /** The position of the token of each list or compound. While its parts are written, it has none. */
  const positions = /** @type {Map<object, number | undefined>} */ (new Map());
  const tasks = [{ value: term, hasItsParts: false }];

  for (let task = tasks.pop(); task; task = tasks.pop()) {
    const { value, hasItsParts } = task;
    if (!Array.isArray(value) && !(value instanceof Compound)) {
      tokens.push(constantToken(value));
    } else if (hasItsParts) {
      positions.set(value, tokens.length);
      tokens.push(Array.isArray(value) ? { list: value.length } : { compound: [value.name, value.args.length] });
    } else if (positions.has(value)) {
      const same = positions.get(value);
      if (same === undefined) throw new TypeError("a value that contains itself is not a term");
      tokens.push({ same });
    } else {
      positions.set(value, undefined);
      tasks.push({ value, hasItsParts: true });
      const parts = Array.isArray(value) ? value : value.args;
      for (const part of parts.toReversed()) tasks.push({ value: part, hasItsParts: false });
    }
  }
  return tokens;
}
