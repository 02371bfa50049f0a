/* What GBDK's headers define, as far as the tests need it. SEGA stands for the Master System. */
#pragma once
#include <stdint.h>

#define BANKREF(name) const uint8_t bank_of_##name = 0;
#define BANKREF_EXTERN(name) extern const uint8_t bank_of_##name;

#if defined SEGA || defined NES
typedef uint8_t palette_color_t;
#else
typedef uint16_t palette_color_t;
#endif
