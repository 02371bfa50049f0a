import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { checkImage, type Image } from "../picture/image.js";
import { OPAQUE } from "../picture/rgba.js";
import { formatSize, type Size } from "../picture/size.js";
import { screenMachines, TILE_SIDE } from "./hardware.js";
import type { Settings } from "./options.js";

export function checkPriority({ machine, attributes }: Settings): void {
  if (!machine.entry.includes("o")) {
    const others = screenMachines(({ entry }) => entry.includes("o")).join(", ");
    fail(
      "usage",
      `${machine.name} has no priority bit; leave out ${option("priority")}, which is for ${others}`,
    );
  }
  if (machine.attributes && !attributes) {
    fail(
      "usage",
      `the priority bit of ${machine.name} is in its second map; add ${option("attributes", "FILE")}`,
    );
  }
}

export function checkMask(mask: Image, screen: Size): void {
  if (formatSize(checkImage(mask)) === formatSize(screen)) return;
  fail(
    "read",
    `the ${option("priority")} mask is ${formatSize(mask)}, and the screen ${formatSize(screen)}; make them one size`,
  );
}

/** Sets the flag of each cell where the mask has a pixel that is neither black nor transparent. */
export function markPriority(mask: Image, flags: Uint8Array): void {
  const { width, height, data } = checkImage(mask);
  const columns = Math.ceil(width / TILE_SIDE);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const isLit = data[at + 3] >= OPAQUE && (data[at] | data[at + 1] | data[at + 2]) !== 0;
      if (isLit) flags[(y >> 3) * columns + (x >> 3)] = 1;
    }
  }
}
