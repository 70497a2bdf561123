export default {
  stages: { up: { files: "*.src", orphans: "*.up.txt", run: (source) => source.toUpperCase() } },
};
