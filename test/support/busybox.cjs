// Preloaded into Node, this has regtest start BusyBox's shell and tools in place of the system's.
// BUSYBOX_LINKS names a folder of links to BusyBox, which must also be first on the PATH.

const childProcess = require("node:child_process");
const fs = require("node:fs");
const { basename, dirname, join } = require("node:path");

const links = process.env.BUSYBOX_LINKS;
const { spawn } = childProcess;
const { statSync } = fs;
const isReplaced = (path) =>
  ["/bin", "/usr/bin"].includes(dirname(String(path))) &&
  fs.existsSync(join(links, basename(path)));

if (links) {
  childProcess.spawn = (file, ...rest) =>
    spawn(file === "/bin/sh" ? join(links, "sh") : file, ...rest);
  // regtest looks for its own tools in the system's folders first, and then on the PATH.
  fs.statSync = (path, ...rest) =>
    statSync(isReplaced(path) ? join(links, "absent") : path, ...rest);
  require("node:module").syncBuiltinESMExports();
}
