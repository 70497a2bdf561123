#!/usr/bin/env node
import { startThreadEarly } from "./src/pool/threads.js";

startThreadEarly();
const { main } = await import("./src/cli/main.js");
await main("regtest", process.argv.slice(2));
