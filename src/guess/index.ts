export { bestReadings, GUESS_OPTIONS, type GuessOptions, guess, NoPicture } from "./guess.js";
export {
  columnsIn,
  contrastingGreys,
  drawPanels,
  GAP,
  type Panel,
  type PlacedPanel,
  panelSize,
} from "./panels.js";
export {
  commandList,
  drawSheet,
  type Guess,
  jsonList,
  readingsAsCommands,
  readingsAsJson,
} from "./report.js";
