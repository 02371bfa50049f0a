import { tool as anyToFf } from "./2ff.js";
import { tool as bitBrowse } from "./bit-browse.js";
import { tool as bitCompress } from "./bit-compress.js";
import { tool as bitFind } from "./bit-find.js";
import { tool as bitGuess } from "./bit-guess.js";
import { tool as bitPatch } from "./bit-patch.js";
import { tool as bit2ff } from "./bit2ff.js";
import { tool as ffAdd } from "./ff-add.js";
import { tool as ffChuffle } from "./ff-chuffle.js";
import { tool as ffColor } from "./ff-color.js";
import { tool as ffCosgen } from "./ff-cosgen.js";
import { tool as ffCrop } from "./ff-crop.js";
import { tool as ffEnlarge } from "./ff-enlarge.js";
import { tool as ffGamma } from "./ff-gamma.js";
import { tool as ffGlow } from "./ff-glow.js";
import { tool as ffInfo } from "./ff-info.js";
import { tool as ffInvert } from "./ff-invert.js";
import { tool as ffMul } from "./ff-mul.js";
import { tool as ffQuantize } from "./ff-quantize.js";
import { tool as ffRotate } from "./ff-rotate.js";
import { tool as ffSingen } from "./ff-singen.js";
import { tool as ffStrip } from "./ff-strip.js";
import { tool as ffSub } from "./ff-sub.js";
import { tool as ffUniq } from "./ff-uniq.js";
import { tool as ffView } from "./ff-view.js";
import { tool as ff2bit } from "./ff2bit.js";
import { tool as ff2level } from "./ff2level.js";
import { tool as ff2lvgl } from "./ff2lvgl.js";
import { tool as ff2map } from "./ff2map.js";
import { tool as ff2pal } from "./ff2pal.js";
import { tool as ff2png } from "./ff2png.js";
import { tool as ff2sprite } from "./ff2sprite.js";
import { tool as font2bit } from "./font2bit.js";
import { tool as font2ff } from "./font2ff.js";
import { tool as formats } from "./formats.js";
import { tool as fsgen } from "./fsgen.js";
import { tool as ivm64Fsgen } from "./ivm64-fsgen.js";
import { tool as lvgl2ff } from "./lvgl2ff.js";
import { tool as map2ff } from "./map2ff.js";
import { tool as mkllfs } from "./mkllfs.js";
import { tool as pal2ff } from "./pal2ff.js";
import { tool as png2ff } from "./png2ff.js";
import type { Tool } from "./shared/tool.js";

/** The commands that a rule of `farbkit build` may run. */
export const RULE_COMMANDS: ReadonlyMap<string, Tool> = new Map([
  ["bit2ff", bit2ff],
  ["ff2bit", ff2bit],
  ["png2ff", png2ff],
  ["ff2png", ff2png],
  ["2ff", anyToFf],
  ["ff2pal", ff2pal],
  ["pal2ff", pal2ff],
  ["ff2lvgl", ff2lvgl],
  ["lvgl2ff", lvgl2ff],
  ["ff2map", ff2map],
  ["map2ff", map2ff],
  ["ff2sprite", ff2sprite],
  ["ff2level", ff2level],
  ["font2bit", font2bit],
  ["font2ff", font2ff],
  ["bit-guess", bitGuess],
  ["bit-compress", bitCompress],
  ["bit-find", bitFind],
  ["bit-browse", bitBrowse],
  ["bit-patch", bitPatch],
  ["ff-quantize", ffQuantize],
  ["ff-view", ffView],
  ["ff-add", ffAdd],
  ["ff-chuffle", ffChuffle],
  ["ff-color", ffColor],
  ["ff-cosgen", ffCosgen],
  ["ff-crop", ffCrop],
  ["ff-enlarge", ffEnlarge],
  ["ff-gamma", ffGamma],
  ["ff-glow", ffGlow],
  ["ff-info", ffInfo],
  ["ff-invert", ffInvert],
  ["ff-mul", ffMul],
  ["ff-rotate", ffRotate],
  ["ff-singen", ffSingen],
  ["ff-strip", ffStrip],
  ["ff-sub", ffSub],
  ["ff-uniq", ffUniq],
  ["mkllfs", mkllfs],
  ["ivm64-fsgen", ivm64Fsgen],
  ["fsgen", fsgen],
  // It has no launcher, as its name would mean nothing on a user's PATH.
  ["formats", formats],
]);
