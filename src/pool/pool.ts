import type { BeaconAddress, Reply, Request } from "../protocol/messages.js";

/** The script that workers run. The build puts it in the same folder as every other bundle. */
export const WORKER_ENTRY = new URL("./worker.js", import.meta.url);
export const MAX_WORKERS = 256;

export type Runtime = "threads" | "processes";

export interface Pool {
  /**
   * Sends a request to a worker. Rejects if the worker dies. Aborting `signal` kills the worker.
   */
  send(request: Request, signal: AbortSignal): Promise<Reply>;
  /**
   * Returns a blank beacon that no running request is using. A beacon is a small file or piece of
   * shared memory in which a worker records which case it is running.
   */
  takeBeacon(): BeaconAddress;
  /**
   * Frees the result of `takeBeacon` for reuse. Call this only if the worker replied, because a
   * worker that died may have left its last case recorded there.
   */
  returnBeacon(address: BeaconAddress): void;
  close(): Promise<void>;
}
