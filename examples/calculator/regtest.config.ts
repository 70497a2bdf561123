import { defineConfig } from "regtest";
import { Calculator } from "./src/calculator.js";
import { comments } from "./src/comments.js";

export default defineConfig({
  stages: {
    calc: { open: () => new Calculator() },
    tour: { files: "tests/*.calc", format: comments, open: () => new Calculator() },
  },
});
