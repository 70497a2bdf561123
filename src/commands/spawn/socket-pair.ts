import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { scratchFolder } from "../../files/scratch.js";

/** The most that every system allows for the path of a socket. */
const MAX_PATH_BYTES = 100;

/**
 * Two ends of one pipe. Node gives each stream of a child a pipe of its own, which loses the order
 * between stdout and stderr. One end of this can be both.
 */
export async function socketPair(): Promise<[ours: Socket, theirs: Socket]> {
  const server = createServer().listen(newAddress());
  try {
    await once(server, "listening");
    const theirs = connect(String(server.address()));
    const [[ours]] = await Promise.all([once(server, "connection"), once(theirs, "connect")]);
    return [ours, theirs];
  } finally {
    server.close();
  }
}

function newAddress(): string {
  const name = `regtest-${process.pid}-${Math.random().toString(36).slice(2)}`;
  if (process.platform === "win32") return `\\\\.\\pipe\\${name}`;
  const path = join(scratchFolder(), name);
  return Buffer.byteLength(path) <= MAX_PATH_BYTES ? path : join("/tmp", name);
}
