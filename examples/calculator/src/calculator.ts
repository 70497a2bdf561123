import type { Session } from "regtest";
import { CalcError } from "./error.js";
import { evaluate } from "./evaluate.js";
import { parse } from "./parser.js";
import { scan } from "./scanner.js";
import { Variables } from "./variables.js";

/** All the printing is here. */
export class Calculator implements Session {
  private readonly variables = new Variables();

  /** A mistake in the input is output, to be kept in a golden. Anything else that is thrown is a bug. */
  run(line: string): string {
    try {
      return String(evaluate(parse(scan(line)), this.variables));
    } catch (error) {
      if (error instanceof CalcError) return `error: ${error.message}`;
      throw error;
    }
  }

  list(): string {
    return this.variables
      .entries()
      .map(([name, value]) => `${name} = ${value}\n`)
      .join("");
  }
}
