const { basename } = require("node:path");
module.exports = { stages: { here: { run: (input) => `${input} in ${basename(__dirname)}` } } };
