import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { scratchFolder } from "../../files/scratch.js";

/** A length for a Unix socket's path that is within the limit of every system. */
const MAX_PATH_BYTES = 100;

/**
 * Returns two connected sockets. Node gives a child's stdout and stderr separate pipes, which loses
 * the order of writes between them. Passing one of these sockets as both keeps the order.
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
