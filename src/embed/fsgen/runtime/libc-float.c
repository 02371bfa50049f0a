/*
 * The verbs e, f and g of print(3).  Plan 9 rounds the shortest decimal that names
 * the number, and rounds a half up: %.2f of 2.675 is 2.68, where printf has 2.67.
 */
#include "9p-private.h"

#include <float.h>
#include <stdio.h>

typedef struct Decimal {
	char	digits[LDBL_DIG + 4];
	int	n;		/* all later digits are 0 */
	int	exponent;	/* the power of ten of the first */
} Decimal;

static Decimal
shortest(long double value, int islong)
{
	char text[LDBL_DIG + 20], *p;
	Decimal d = {0};
	int saved = errno;

	for(int decimals = 0; decimals < LDBL_DIG + 3; decimals++){
		snprintf(text, sizeof text, "%.*Le", decimals, value);
		if(islong ? strtold(text, nil) == value : strtod(text, nil) == (double)value)
			break;
	}
	for(p = text; *p != 'e'; p++)
		if(isdigit((uchar)*p))
			d.digits[d.n++] = *p;
	d.exponent = strtol(p + 1, nil, 10);
	errno = saved;	/* for %r */
	return d;
}

static char
digit(Decimal *d, int i)
{
	return i >= 0 && i < d->n ? d->digits[i] : '0';
}

/* Rounds to at most n digits, of which the last is not 0. */
static void
keep(Decimal *d, int n)
{
	int up = digit(d, n) >= '5';

	if(n < d->n)
		d->n = n > 0 ? n : 0;
	while(d->n > 0 && d->digits[d->n - 1] == (up ? '9' : '0'))
		d->n--;
	if(up && d->n > 0)
		d->digits[d->n - 1]++;
	else if(up){
		d->digits[d->n++] = '1';
		d->exponent++;
	}
}

/* A finite value without its sign, in a string to free.  Sharp keeps the point and its zeros. */
char*
p9_spellfloat(long double value, int islong, char verb, int precision, int sharp)
{
	Decimal d = shortest(signbit(value) ? -value : value, islong);
	int style = tolower(verb), scientific = style == 'e', units;
	char *text, *p;

	if(style == 'g' && precision == 0)
		precision = 1;
	keep(&d, precision + (style == 'g' ? 0 : scientific ? 1 : d.exponent + 1));
	if(style == 'g')
		scientific = d.exponent < -4 || d.exponent >= precision;
	units = scientific ? 0 : d.exponent;	/* the index of the digit before the point */
	if(style == 'g')
		precision = (sharp ? precision : d.n) - 1 - units;

	p = text = emalloc9p(abs(units) + abs(precision) + 16);
	for(int i = units < 0 ? units : 0; i <= units; i++)
		*p++ = digit(&d, i);
	if(precision > 0 || sharp)
		*p++ = '.';
	for(int i = 1; i <= precision; i++)
		*p++ = digit(&d, units + i);
	if(scientific)
		snprintf(p, 13, "%c%+03d", verb == style ? 'e' : 'E', d.exponent);
	return text;
}
