export { measure, Size } from "./measure.js";
