import * as farbkit from "../../src/index.js";

export function encodeScreen(farbfeld, options) {
  return farbkit.encodeScreen(farbkit.readFarbfeld(farbfeld), options);
}

export function decodeScreen(files, options) {
  return farbkit.writeFarbfeld(farbkit.decodeScreen(files, options));
}
