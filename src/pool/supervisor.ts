import { tmpdir } from "node:os";
import { reasonOf, UsageError } from "../files/errors.js";
import { inTemporaryFolder } from "../files/scratch.js";
import type { Answer, Call, CoreSource, Fault } from "../protocol/messages.js";
import { readBeacon } from "../worker/beacon.js";
import type { Pool } from "./pool.js";

/**
 * The time allowed for a worker to start and load the code under test. It does not count towards
 * any case's timeout.
 */
const LOADING_SECONDS = 60;
const POLL_MILLISECONDS = 50;

/**
 * Describes a worker that died or was killed. `job` is the index, in the worker's request, of the
 * job (group of cases) that it was running, or undefined if it was not running a case.
 */
export interface Death {
  readonly job: number | undefined;
  readonly fault: Fault;
}

/**
 * Sends calls to a pool of workers, and kills any worker that exceeds a case's timeout. It follows
 * each worker's progress by polling its beacon, where the worker records the case it is running.
 */
export class Supervisor {
  private closed = false;

  constructor(
    private readonly pool: Pool,
    private readonly source: CoreSource,
    private readonly onSources?: (paths: readonly string[]) => void,
  ) {}

  async call<C extends Call>(
    call: C,
    timeout = LOADING_SECONDS,
  ): Promise<{ answer: Answer<C> } | { death: Death }> {
    const beacon = inTemporaryFolder(tmpdir(), () => this.pool.takeBeacon());
    const stop = new AbortController();
    let seen = { step: "", at: performance.now() };
    let overdue: Death | undefined;
    const watchdog = setInterval(() => {
      if (this.closed) return;
      const { tick, job, index } = readBeacon(beacon);
      const step = `${tick} ${job}`;
      if (step !== seen.step) seen = { step, at: performance.now() };
      const seconds = job === undefined ? Math.max(timeout, LOADING_SECONDS) : timeout;
      if (performance.now() - seen.at < seconds * 1000) return;
      overdue ??= {
        job,
        fault: { index, kind: "timeout", message: `timed out after ${seconds} s` },
      };
      stop.abort();
    }, POLL_MILLISECONDS);

    try {
      const reply = await this.pool.send({ source: this.source, beacon, call }, stop.signal);
      if (reply.sources) this.onSources?.(reply.sources);
      if (overdue) return { death: overdue };
      if ("usageError" in reply) throw new UsageError(reply.usageError);
      this.pool.returnBeacon(beacon);
      return { answer: reply.answer as Answer<C> };
    } catch (error) {
      if (error instanceof UsageError || this.closed) throw error;
      const { job, index } = readBeacon(beacon);
      return {
        death: overdue ?? { job, fault: { index, kind: "crashed", message: reasonOf(error) } },
      };
    } finally {
      clearInterval(watchdog);
    }
  }

  close(): Promise<void> {
    this.closed = true;
    return this.pool.close();
  }
}
