// A long-lived `sh` process that starts programs for a worker. Node forks its whole process to
// start a program, which takes twice as long as the shell does. The shell also creates real pipes,
// where Node uses sockets.
//
// The shell is used only on Linux. Output comes back through named pipes, and on macOS kqueue
// reports neither a long write to a named pipe nor its end-of-file.

import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import type { Stream } from "../../api/stage.js";
import { newFolder } from "../../files/scratch.js";
import { describeCrash } from "../crash.js";
import { isAlive, killTrees } from "../kill.js";
import { makeNamedPipes, OutputPipe } from "./output-pipe.js";

const SH = "/bin/sh";

export interface Listener {
  /**
   * Called with the words of each status line that regtest has made the shell print on stderr, such
   * as `status 0 1` (program 0 exited with 1).
   */
  onReport(words: readonly string[]): void;
  /** Called when the shell prints a message of its own, such as "Segmentation fault". */
  onRemark(): void;
  onDeath(how: string): void;
}

let spare: Shell | undefined;
let isPossible = process.platform === "linux" && existsSync(SH);

export class Shell {
  /**
   * A random prefix for the reports that regtest has the shell print. It distinguishes them from
   * the shell's own messages, which may quote a command.
   */
  readonly tag = `regtest${Math.random().toString(36).slice(2)}`;
  readonly env = { ...process.env };
  readonly pipes: Readonly<Record<Stream, OutputPipe>>;
  listener: Listener | undefined;
  private readonly child: ChildProcess;

  /**
   * Returns an idle shell, starting one if necessary. Returns undefined if the system is not Linux,
   * has no `sh`, or cannot create named pipes.
   */
  static take(): Shell | undefined {
    const taken = spare;
    spare = undefined;
    if (taken && isAlive(taken.child)) return taken;
    if (!isPossible) return undefined;
    const folder = newFolder();
    isPossible = makeNamedPipes(folder, ["stdout", "stderr"]);
    return isPossible ? new Shell(folder) : undefined;
  }

  /** Starts a shell before it is needed, so that the first command does not have to wait for it. */
  static prepare(): void {
    spare = Shell.take();
    spare?.child.unref();
  }

  private constructor(readonly folder: string) {
    this.pipes = {
      stdout: new OutputPipe(join(folder, "stdout")),
      stderr: new OutputPipe(join(folder, "stderr")),
    };
    this.child = spawn(SH, { cwd: "/", stdio: ["pipe", "ignore", "pipe", "pipe"] });
    this.child.on("error", (error) => this.listener?.onDeath(`could not start: ${error.message}`));
    this.child.on("exit", (status, signal) =>
      this.listener?.onDeath(describeCrash(status, signal) ?? `exited with ${status}`),
    );
    for (const stream of this.child.stdio) (stream as Socket | null)?.on("error", () => {}).unref();
    let unended = "";
    this.child.stderr?.setEncoding("latin1").on("data", (text: string) => {
      const lines = (unended + text).split("\n");
      unended = lines.pop() ?? "";
      for (const line of lines) {
        const at = line.indexOf(`${this.tag} `);
        if (at !== 0) this.listener?.onRemark();
        if (at >= 0) this.listener?.onReport(line.slice(at).split(" ").slice(1));
      }
    });
  }

  /** The stream that the shell reads as file descriptor 3. It carries an interactive stdin. */
  get feed(): Socket {
    return this.child.stdio[3] as Socket;
  }

  send(line: string): void {
    this.child.ref();
    this.child.stdin?.write(`${line}\n`);
  }

  /**
   * Releases the shell after a command, and keeps it for reuse if it is still healthy. Returns
   * false if a background process still has stdout or stderr open after `milliseconds`.
   */
  async release(milliseconds: number): Promise<boolean> {
    const pipes = Object.values(this.pipes);
    this.listener = undefined;
    this.child.unref();
    const isUsable =
      !spare && isAlive(this.child) && this.child.stdin?.writable && this.feed.writable;
    if (isUsable && pipes.every((pipe) => pipe.drain())) {
      spare = this;
      return true;
    }
    this.child.stdin?.end();
    const haveEnded = await Promise.all(pipes.map((pipe) => pipe.close(milliseconds)));
    return haveEnded.every(Boolean);
  }

  kill(): void {
    this.child.stdin?.destroy();
    if (isAlive(this.child)) killTrees([this.child]);
  }
}
