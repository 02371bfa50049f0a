export { decodeScreen, drawScreen } from "./decode.js";
export { buildScreen, type EncodedScreen, encodeScreen } from "./encode.js";
export { screenMachines } from "./hardware.js";
export {
  type DecodeScreenOptions,
  type EncodeScreenOptions,
  MAX_SCREEN_SIDE,
  type ScreenFiles,
} from "./options.js";
export { holdsWords } from "./palette-file.js";
