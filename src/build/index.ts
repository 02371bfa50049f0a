export type { BuildOptions, BuildResult, JobReport } from "./options.js";
export { hasPlaceholder } from "./placeholders.js";
export { buildProject } from "./project.js";
export type { CommandFacts, Streams, Toolbox } from "./toolbox.js";
export { serveJobs } from "./worker.js";
