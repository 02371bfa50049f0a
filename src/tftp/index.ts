export { formatEndpoint } from "./addresses.js";
export { type DirectoryOptions, DirectoryStorage } from "./directory.js";
export { TftpError, type TftpErrorKind } from "./error.js";
export { TftpServer } from "./server.js";
export { SERVER_OPTIONS, type TftpServerOptions } from "./settings.js";
export type { Endpoint, FileContent, FileRequest, FileStream, TftpStorage } from "./storage.js";
export { OUTCOMES, type Outcome, type TftpEvents, type TransferReport } from "./transfer.js";
