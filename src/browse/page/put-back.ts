// From an edited picture to an edit, as `ff2bit --patch` does it.

import { repacking } from "../../convert/index.js";
import { equalBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { hex } from "../../io/numbers.js";
import type { Warn } from "../../io/wording.js";
import type { PixelReader } from "../../picture/reader.js";
import { formatSize } from "../../picture/size.js";
import { isPictureName, pictureName } from "./commands.js";
import { checkApart, checkUnmoved, type Edit, takesBack } from "./edits.js";
import { takenSize } from "./pixels.js";
import type { ViewScene } from "./scene.js";
import type { State } from "./state.js";
import { fromFragment, toFragment } from "./view.js";

/** Notes the view of a picture that is being taken out, so that it goes back there from anywhere. */
export function notePicture({ hack, view }: State, scene: ViewScene): void {
  const { taken, compress, palette } = scene;
  // The window's size and the need for contrast may change before the picture comes back.
  const range = compress === undefined && { start: taken.start, length: taken.length };
  const shown = palette ? "contrast" : "greys";
  const pinned = { ...view, ...range, palette: palette?.place ? view.palette : shown };
  hack.pictures.set(pictureName(scene, hack.file.name), toFragment(pinned));
}

/** Browsers and users add to the end of a name, as in "game-w128 (1).png". */
function isCopyOf(name: string, saved: string): boolean {
  const stem = saved.replace(/\.png$/, "");
  return name.startsWith(stem) && !/^\d/.test(name.slice(stem.length));
}

/** Goes to where the picture of this name was taken out. A picture of any other name is for the view. */
function sceneFor(state: State, name: string): ViewScene {
  const { hack, view } = state;
  const fragment = [...hack.pictures].find(([saved]) => isCopyOf(name, saved))?.[1];
  if (fragment !== undefined) state.jump({ ...fromFragment(fragment), zoom: view.zoom });
  const scene =
    state.drawn?.scene ?? fail("usage", `${name} has no place; go to its graphics first`);
  if (view.palette === "auto" && !scene.palette?.place) state.change({ palette: "auto" });
  if (!isPictureName(name) || isCopyOf(name, pictureName(scene, hack.file.name))) return scene;
  fail(
    "usage",
    `${name} is named for other graphics or colours than these; go to those, or rename it`,
  );
}

function editOf(scene: ViewScene, name: string, picture: PixelReader, warn: Warn): Edit {
  const { reading, palette, compress, taken } = scene;
  const [size, expected] = [picture, takenSize(scene)].map(formatSize);
  if (size !== expected)
    fail(
      "read",
      `${name} is ${size}, but these graphics are ${expected}; keep its size, and go to where it came from`,
    );
  const { format, depth, block, columns } = reading;
  // Colours of contrast only stand for indices, so they count only if the picture has lost those.
  const colours = palette?.place || !picture.indexed ? palette?.colours : undefined;
  const options = {
    format,
    depth,
    block,
    columns,
    palette: colours,
    onWarning: warn,
    asCommand: true,
  };
  return {
    picture: name,
    offset: taken.start,
    compress,
    data: repacking(options, [])(picture, taken.data),
  };
}

/** Adds the picture to the edits, and says what came of it. */
export function putBack(state: State, name: string, picture: PixelReader, say: Warn): void {
  const { hack } = state;
  const { rom } = hack.original;
  const scene = sceneFor(state, name);
  const edit = editOf(scene, name, picture, say);
  if (equalBytes(edit.data, scene.taken.data)) {
    say(`${name} changes nothing; the ROM has those pixels already`);
    return;
  }
  const earlier = hack.edits;
  checkUnmoved(scene.taken, hack.moved);
  checkApart(rom, edit, earlier);
  hack.setEdits([...earlier, edit], say);
  say(
    takesBack(rom, edit, earlier, scene.reading.grid.tileBytes)
      ? `${name} takes back some of an earlier edit; if it is an older picture, undo this, and save a new one`
      : `put ${name} back at ${hex(edit.offset)}`,
  );
}
