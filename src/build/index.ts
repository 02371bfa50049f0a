export type { CommandInfo, CommandRunner, JobStreams } from "./job.js";
export { BUILD_OPTIONS, type BuildOptions, type BuildResult, type JobReport } from "./options.js";
export { hasPlaceholder } from "./pipeline.js";
export { buildProject } from "./project.js";
export { serveJobs } from "./workers.js";
