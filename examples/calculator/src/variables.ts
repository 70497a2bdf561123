import { CalcError } from "./error.js";

const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);

export class Variables {
  private readonly values = new Map<string, number>();

  get(name: string): number {
    const value = CONSTANTS.get(name) ?? this.values.get(name);
    if (value === undefined) throw new CalcError(`the variable '${name}' is not set`);
    return value;
  }

  set(name: string, value: number): number {
    if (CONSTANTS.has(name)) throw new CalcError(`'${name}' is a constant, not a variable`);
    this.values.set(name, value);
    return value;
  }

  entries(): [name: string, value: number][] {
    return [...this.values];
  }
}
