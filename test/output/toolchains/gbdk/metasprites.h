#pragma once
#include <stdint.h>

typedef struct {
    int8_t dy, dx;
    uint8_t dtile;
#ifndef SEGA
    uint8_t props;
#endif
} metasprite_t;
