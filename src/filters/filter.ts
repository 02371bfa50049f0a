import type { Sink, Source } from "../io/bytes.js";
import { openFarbfeld } from "../picture/files/open.js";
import type { PixelReader } from "../picture/reader.js";
import type { Size } from "../picture/size.js";
import { PixelWriter } from "../picture/writer.js";

/** What a filter works with. Pictures follow one another, in the input and in the output. */
export interface FilterContext {
  /** The words after the command's name. */
  readonly args: readonly string[];
  /** Starts on the next picture of the input, and passes over what is left of the last. */
  readonly readHeader: () => PixelReader;
  /** Starts the next picture of the output. The last must be whole. */
  readonly writeHeader: (size: Size) => PixelWriter;
}

/** It may return a promise. */
export type Filter = (context: FilterContext) => unknown;

/** Runs a filter to its end, and checks that it left no picture half written. */
export async function applyFilter(
  filter: Filter,
  args: readonly string[],
  source: Source,
  sink: Sink,
): Promise<void> {
  let reader: PixelReader | undefined;
  let writer: PixelWriter | undefined;
  await filter({
    args,
    readHeader() {
      reader?.skipRest();
      reader = openFarbfeld(source);
      return reader;
    },
    writeHeader(size) {
      writer?.end();
      writer = new PixelWriter(sink, size);
      return writer;
    },
  });
  writer?.end();
}
