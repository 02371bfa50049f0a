// The public names of farbkit/tftp.

// TypeScript loads no ambient types unasked, and these declarations name Node's.
/// <reference types="node" preserve="true" />

export {
  type DirectoryOptions,
  DirectoryStorage,
  type Endpoint,
  type FileContent,
  type FileRequest,
  type FileStream,
  TftpError,
  type TftpErrorKind,
  type TftpEvents,
  TftpServer,
  type TftpServerOptions,
  type TftpStorage,
  type TransferReport,
} from "./tftp/index.js";
