export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

export interface FileRequest {
  /** A relative path with `/` between its parts, and with no `..` or control character. */
  readonly name: string;
  /**
   * The bytes of that path, only if they are not UTF-8. `name` then reads them as Latin-1, with
   * U+FFFD for 0x80 to 0x9F.
   */
  readonly nameBytes?: Uint8Array;
  readonly client: Endpoint;
}

/** A file that is read as it is sent. */
export interface FileStream {
  /** Without it, clients are told no `tsize`. */
  readonly size?: number;
  /** If the transfer ends early, a Node stream is destroyed, and others end at their next chunk. */
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** A file's bytes, or undefined if there is no such file. */
export type FileContent = Uint8Array | FileStream | undefined;

/** Where a server's files are. Either method refuses by throwing a `TftpError`. */
export interface TftpStorage {
  read(request: FileRequest): FileContent | Promise<FileContent>;

  /**
   * Asking for the first chunk accepts the upload. `chunks` throws if the transfer breaks off, so
   * keep the file only once it has ended. The last ACK waits for the promise.
   */
  write?(request: FileRequest, chunks: AsyncIterable<Uint8Array>): Promise<void>;
}
