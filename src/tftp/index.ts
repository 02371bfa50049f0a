export { formatEndpoint } from "./addresses.js";
export { type DirectoryOptions, DirectoryStorage } from "./directory.js";
export { TftpError, type TftpErrorKind } from "./error.js";
export type { TftpEvents, TransferReport } from "./events.js";
export { OUTCOMES, type Outcome } from "./events.js";
export { TftpServer } from "./server.js";
export { SERVER_OPTIONS, type TftpServerOptions } from "./settings.js";
export type { Endpoint, FileContent, FileRequest, FileStream, TftpStorage } from "./storage.js";
