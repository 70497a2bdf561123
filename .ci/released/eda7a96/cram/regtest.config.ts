import { defineConfig } from "regtest";

export default defineConfig({
  stages: {
    cli: { files: "t/*.t", format: "cram", env: { GREETING: "hello from {root}" } },
    other: { files: "t/state.t", format: "cram", command: "sh" },
  },
});
