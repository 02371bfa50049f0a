export { draw, MAX_COLUMNS, type ViewOptions, view } from "./draw.js";
export { hasDirectColour } from "./terminal.js";
