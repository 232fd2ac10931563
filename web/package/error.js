// The one kind of error that the engine throws.

import { decode } from "./terms.js";

/**
 * @import * as Api from "./api.js"
 * @import {Token} from "./terms.js"
 * @typedef {{kind: Api.ChrError["kind"], message: string, diagnostics?: Api.Diagnostic[], ball?: Token[]}} Failure
 */

export class ChrError extends Error {
  /** @param {Failure} failure */
  constructor({ kind, message, diagnostics = [], ball }) {
    const place = diagnostics.at(0);
    super(place ? `${place.file}:${place.line}:${place.column}: ${message}` : message);
    this.name = "ChrError";
    this.kind = kind;
    this.file = place?.file;
    this.line = place?.line;
    this.column = place?.column;
    this.diagnostics = diagnostics;
    this.ball = ball && decode(ball);
  }
}
