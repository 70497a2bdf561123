import type { Session } from "regtest";

enum Unit { Line = "line" }

export class Tally implements Session {
  private count = 0;
  run(input: string): string { return `${Unit.Line} ${++this.count} has ${input.length}`; }
  list(): string { return `${this.count} so far`; }
  close(): string { return `\nTally:\n${this.count} in all`; }
}
