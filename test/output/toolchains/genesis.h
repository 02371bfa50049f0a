/* The structures that SGDK links, as far as the tests need them. */
#pragma once
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;

typedef struct { u16 length; u16 *data; } Palette;
typedef struct { u16 compression, numTile; u32 *tiles; } TileSet;
typedef struct { u16 compression, w, h; u16 *tilemap; } TileMap;
typedef struct { Palette *palette; TileSet *tileset; TileMap *tilemap; } Image;

typedef struct { u8 offsetY, offsetYFlip, size, offsetX, offsetXFlip, numTile; } FrameVDPSprite;
typedef struct {
    int8_t numSprite;
    u8 timer;
    TileSet *tileset;
    void *collision;
    FrameVDPSprite frameVDPSprites[];
} AnimationFrame;
typedef struct { u8 numFrame, loop; AnimationFrame **frames; } Animation;
typedef struct {
    u16 w, h;
    Palette *palette;
    u16 numAnimation;
    Animation **animations;
    u16 maxNumTile, maxNumSprite;
} SpriteDefinition;
