import type { BeaconAddress, Reply, Request } from "../protocol/messages.js";

/** The build puts all its files in one folder. */
export const WORKER_ENTRY = new URL("./worker.js", import.meta.url);
export const MAX_WORKERS = 256;

export type Runtime = "threads" | "processes";

export interface Pool {
  /** Rejects if the worker dies. Aborting kills it. */
  send(request: Request, signal: AbortSignal): Promise<Reply>;
  /** An address that no running request has, showing no position. */
  takeBeacon(): BeaconAddress;
  /** Only a worker that has answered leaves its beacon fit for another. */
  returnBeacon(address: BeaconAddress): void;
  close(): Promise<void>;
}
