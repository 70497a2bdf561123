// A worker that hangs or dies cannot send a message. So before each case it writes its position to
// a "beacon": shared memory or a small file that the main thread can read without the worker's
// help.

import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import { BEACON_BYTES, type BeaconAddress } from "../protocol/messages.js";

export interface Position {
  /** A counter that increases at every step. If it stops changing, the worker is stuck. */
  readonly tick: number;
  /** The index of the running job in the request, or undefined if no case is running. */
  readonly job: number | undefined;
  readonly index: number;
}

export class Beacon {
  private readonly fields: Int32Array;
  private readonly descriptor: number | undefined;
  private tick = 0;

  constructor(address: BeaconAddress) {
    this.fields =
      typeof address === "string"
        ? new Int32Array(new ArrayBuffer(BEACON_BYTES))
        : new Int32Array(address);
    this.descriptor = typeof address === "string" ? openSync(address, "r+") : undefined;
  }

  show(job: number | undefined, index: number): void {
    this.fields[0] = ++this.tick;
    this.fields[1] = job === undefined ? 0 : job + 1;
    this.fields[2] = index;
    if (this.descriptor !== undefined) writeSync(this.descriptor, this.fields, 0, BEACON_BYTES, 0);
  }

  close(): void {
    this.show(undefined, 0);
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}

export function readBeacon(address: BeaconAddress): Position {
  const buffer =
    typeof address === "string" ? new Uint8Array(readFileSync(address)).buffer : address;
  const [tick = 0, job = 0, index = 0] = new Int32Array(buffer);
  return { tick, job: job === 0 ? undefined : job - 1, index };
}
