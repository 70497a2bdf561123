// A long-lived `sh`. Node forks its whole process to start a program, which takes twice as long as
// the shell does, and only the shell has real pipes.
//
// It is for Linux alone. Its output comes through named pipes, and on macOS kqueue tells of neither
// a long write to one of those nor its end.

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
  /** The words of a line that begins with the shell's `tag`. */
  onReport(words: readonly string[]): void;
  /** The shell has said something in its own words. */
  onRemark(): void;
  onDeath(how: string): void;
}

let spare: Shell | undefined;
let isPossible = process.platform === "linux" && existsSync(SH);

export class Shell {
  /** It sets our lines apart from the shell's own, which may quote a command. */
  readonly tag = `regtest${Math.random().toString(36).slice(2)}`;
  readonly env = { ...process.env };
  readonly pipes: Readonly<Record<Stream, OutputPipe>>;
  listener: Listener | undefined;
  private readonly child: ChildProcess;

  /** Undefined on other systems, and where there is no `sh` or no named pipe can be made. */
  static take(): Shell | undefined {
    const taken = spare;
    spare = undefined;
    if (taken && isAlive(taken.child)) return taken;
    if (!isPossible) return undefined;
    const folder = newFolder();
    isPossible = makeNamedPipes(folder, ["stdout", "stderr"]);
    return isPossible ? new Shell(folder) : undefined;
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

  /** What the shell reads as its descriptor 3. */
  get feed(): Socket {
    return this.child.stdio[3] as Socket;
  }

  send(line: string): void {
    this.child.ref();
    this.child.stdin?.write(`${line}\n`);
  }

  /** Ends a script's use of it, and keeps it for the next if it is as good as new. As `Launcher.finish`. */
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
