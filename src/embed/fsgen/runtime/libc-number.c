/* Numbers from text and from chance, as in atof(3) and rand(3). */
#include "u.h"
#include "libc.h"

/* From here on, this is the system's. */
#undef strtod

int
atoi(const char *s)
{
	return atol(s);
}

long
atol(const char *s)
{
	return strtol(s, nil, 0);
}

vlong
atoll(const char *s)
{
	return strtoll(s, nil, 0);
}

/* Plan 9 reads no further than the 0 of 0x, takes no sign on a NaN, and has no -0. */
double
p9_strtod(const char *s, char **end)
{
	const char *sign = s + strspn(s, " \t\n\v\f\r");
	const char *first = sign + (*sign == '+' || *sign == '-');
	char *rest;
	double value = strtod(s, &rest);

	if(first[0] == '0' && tolower((uchar)first[1]) == 'x'){
		value = 0;
		rest = (char*)first + 1;
	}else if(isnan(value)){
		value = first == sign ? value : 0;
		rest = (char*)(first == sign ? first + 3 : s);
	}else if(isinf(value))
		errno = ERANGE;
	if(end != nil)
		*end = rest;
	return value != 0 ? value : 0;
}

/*
 * Each number is the sum of those 273 and 607 places before it.  These
 * constants and the seeding give the same series for a seed as Plan 9 does.
 */
enum { SHORTLAG = 273, LONGLAG = 607, MODULUS = 0x7fffffff };

static QLock lock;
static u32int history[LONGLAG];
static int oldest = -1;	/* moves down the ring; -1 until it is seeded */

static void
seedhistory(long seed)
{
	vlong x = ((vlong)seed % MODULUS + MODULUS) % MODULUS;

	if(x == 0)
		x = 89482311;
	for(int i = 0; i < 20 + LONGLAG; i++){
		x = x * 48271 % MODULUS;
		history[i < 20 ? 0 : i - 20] = x;
	}
	oldest = LONGLAG - SHORTLAG;
}

void
srand(long seed)
{
	qlock(&lock);
	seedhistory(seed);
	qunlock(&lock);
}

int
rand(void)
{
	u32int sum;

	qlock(&lock);
	if(oldest < 0)
		seedhistory(1);
	oldest = (oldest + LONGLAG - 1) % LONGLAG;
	sum = history[oldest] += history[(oldest + SHORTLAG) % LONGLAG];
	qunlock(&lock);
	return sum & RAND_MAX;
}
