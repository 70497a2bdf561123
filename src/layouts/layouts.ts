import type { LayoutName } from "../protocol/stage-info.js";
import { datLayout } from "./dat/layout.js";
import { filesLayout } from "./files/layout.js";
import { inlineLayout } from "./inline/layout.js";
import type { Layout } from "./layout.js";

export const LAYOUTS: Readonly<Record<LayoutName, Layout>> = {
  dat: datLayout,
  files: filesLayout,
  inline: inlineLayout,
};
