export { typedPipeline } from "./backslashes.js";
export { type CommandInfo, type CommandRunner, type JobStreams, runInTurn } from "./job.js";
export { BUILD_OPTIONS, type BuildOptions, type BuildResult, type JobReport } from "./options.js";
export { hasPlaceholder, splitPipeline } from "./pipeline.js";
export { buildProject } from "./project.js";
export { serveJobs } from "./workers.js";
