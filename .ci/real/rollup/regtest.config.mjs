import { build } from "./core.mjs";

export default {
  stages: {
    chunks: {
      files: "samples/**/_config.js",
      golden: "{dir}/_expected/",
      run: (_, { file }) => build(file),
    },
  },
};
