// encode.ts shows the whole path from pictures to a sprite's tables. The terms of this folder:
//
//   frame      one picture of the sprite
//   piece      one hardware sprite
//   placement  where a piece lies in its frame, before it has tiles
//   cover      the placements that together draw a frame
//   palette    what the manual calls a sub-palette: the colours that one piece can show
//
// A piece draws every pixel under it whose colour is in its palette. So where pieces overlap they
// agree, and their order does not matter. It must not, since a Game Boy orders them by position.

export { type SpriteAsset, type SpritePicture, spriteAsset, spriteEncoding } from "./encode.js";
export { checkTotalSize, type NamedAnimation } from "./frames.js";
export { SPRITE_OPTIONS, type SpriteOptions } from "./options.js";
export { drawSprite } from "./preview.js";
