import { parse } from "./core.mjs";

export default {
  stages: {
    ast: {
      files: "fixtures/**/*.js",
      golden: ["{dir}/{name}.tree.json", "{dir}/{name}.failure.json"],
      orphans: "fixtures/**/*.json",
      normalize: "json",
      run: parse,
    },
  },
};
