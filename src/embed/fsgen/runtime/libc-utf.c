/* The little of UTF-8 that formats, fields and options need. */
#include "9p-private.h"

enum { REPLACEMENT = 0xfffd, LASTRUNE = 0x10ffff };

static uint
runesize(uint rune)
{
	return rune < 0x80 ? 1 : rune < 0x800 ? 2 : rune < 0x10000 ? 3 : 4;
}

/* Returns the bytes of the character at s.  A byte that starts none is one, U+FFFD. */
int
p9_getrune(char *s, uint *rune)
{
	uchar lead = *s;
	uint size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1, i;

	*rune = lead;
	if(lead < 0x80)
		return 1;
	*rune &= 0xff >> size;
	for(i = 1; i < size && (s[i] & 0xc0) == 0x80; i++)
		*rune = *rune << 6 | (s[i] & 0x3f);
	if(size > 1 && i == size && runesize(*rune) == size && *rune <= LASTRUNE)
		return size;
	*rune = REPLACEMENT;
	return 1;
}

int
p9_charsize(char *s)
{
	uint rune;

	return p9_getrune(s, &rune);
}

/* Returns the bytes that it has put at s, which are at most 4. */
int
p9_putrune(char *s, uint rune)
{
	int size;

	if(rune > LASTRUNE)
		rune = REPLACEMENT;
	size = runesize(rune);
	for(int i = size - 1; i > 0; i--, rune >>= 6)
		s[i] = 0x80 | (rune & 0x3f);
	s[0] = size == 1 ? rune : 0xff00 >> size | rune;
	return size;
}
