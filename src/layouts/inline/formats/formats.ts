import type { Format, FormatName } from "../../../api/format.js";
import { commonmark } from "./commonmark.js";
import { cram } from "./cram.js";
import { datadriven } from "./datadriven.js";
import { treeSitter } from "./tree-sitter.js";

export const FORMATS: Readonly<Record<FormatName, (root: string) => Format>> = {
  "tree-sitter": () => treeSitter,
  datadriven: () => datadriven,
  commonmark: () => commonmark,
  cram,
};
