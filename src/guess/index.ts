export { bestReadings, GUESS_OPTIONS, type GuessOptions, guess } from "./guess.js";
export { NoPicture } from "./judge.js";
export {
  columnsIn,
  contrastingGreys,
  drawPanels,
  GAP,
  type Panel,
  type Placed,
  panelSize,
} from "./panels.js";
export { asCommands, asJson, type Guess } from "./report.js";
export { drawSheet } from "./sheet.js";
