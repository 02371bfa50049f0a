import type { Tool } from "./shared/tool.js";

export const tool: Tool = { group: "Convert", summary: "", examples: [], define() {} };
