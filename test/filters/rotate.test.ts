import { expect, test } from "vitest";
import { filters, readPicture } from "../../src/index.js";
import { expectFailure, run, succeeded } from "../support/commands.js";
import { picture } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";

const SIX = ["111111", "222222", "333333", "444444", "555555", "666666"];

test.each([
  ["0", "123456", 3],
  ["90", "415263", 2],
  ["180", "654321", 3],
  ["270", "362514", 2],
  ["0 --flip h", "321654", 3],
  ["0 --flip V", "456123", 3],
  ["90 --flip h", "142536", 2],
  ["90 --flip v", "635241", 2],
])("%s gives %s", (args, order, width) => {
  const turned = succeeded(run("ff-rotate", args.split(" "), { input: picture(SIX, 3) }));
  expect(turned).toEqual(
    picture(
      [...order].map((digit) => digit.repeat(6)),
      width,
    ),
  );
});

test("keeps indices", async () => {
  const image = await readPicture(indexedPng(["ff0000", "ff0000", "0000ff"], [0, 1, 2], 1));
  expect([...filters.rotate(image, 270).indices]).toEqual([2, 1, 0]);
});

test("refuses other angles and flips", () => {
  expectFailure(run("ff-rotate", ["45"]), /give 0, 90, 180 or 270/);
  expectFailure(run("ff-rotate", ["0", "--flip", "x"]), /give h or v/);
});
