/* The formats of print(3).  Printf would misread %lud, %r, %b and widths of UTF-8 text. */
#include "9p-private.h"

/* Ends at the first character that it has no room for.  With no buffer, it only counts. */
typedef struct Text {
	char	*buffer;
	size_t	room;
	size_t	size;
} Text;

typedef struct Spec {
	char	flags[128];	/* how often each flag was given */
	int	width;
	int	precision;	/* negative if omitted */
	char	verb;
} Spec;

/* No character may run past the n bytes. */
static void
put(Text *t, char *bytes, size_t n)
{
	for(size_t size; n > 0; n -= size, bytes += size, t->size += size){
		size = n > 1 ? p9_charsize(bytes) : 1;
		if(size > t->room - t->size){
			t->room = t->size;
			return;
		}
		if(t->buffer != nil)
			memcpy(t->buffer + t->size, bytes, size);
	}
}

static void
repeat(Text *t, char c, int n)
{
	char s[2] = {c};

	for(; n > 0; n--)
		put(t, s, 1);
}

/* Puts the blanks that go before, or after, a field of n characters. */
static void
pad(Text *t, Spec *spec, int n, int after)
{
	if(after == (spec->flags['-'] != 0))
		repeat(t, ' ', spec->width - n);
}

/* Puts size bytes, which count as n characters, in their field. */
static void
putfield(Text *t, Spec *spec, char *s, size_t size, int n)
{
	pad(t, spec, n, 0);
	put(t, s, size);
	pad(t, spec, n, 1);
}

static void
putstring(Text *t, Spec *spec, char *s)
{
	size_t size = 0;
	int n = 0;

	if(s == nil)
		s = "<nil>";
	for(; n != spec->precision && s[size] != '\0'; n++)
		size += p9_charsize(s + size);
	putfield(t, spec, s, size, n);
}

/* In rc's quotes, if tokenize would not otherwise give it back.  A cut one keeps its last quote. */
static void
putquoted(Text *t, Spec *spec, char *s)
{
	size_t left = t->room - t->size, size = 0, inside = 0;
	int quoted, n;

	if(s == nil){
		putstring(t, spec, s);
		return;
	}
	quoted = left >= 2 && (spec->flags['#'] || spec->precision == 0 || *s == '\0');
	for(n = 0; n != spec->precision && s[size] != '\0'; n++){
		int bytes = p9_charsize(s + size), isquote = s[size] == '\'';
		int needsquotes = quoted || spec->flags['#'] || isquote || (uchar)s[size] <= ' ';

		if(inside + bytes + 2 * needsquotes > left)
			break;
		quoted = needsquotes;
		if(isquote && inside + 4 > left)
			break;
		inside += bytes + isquote;
		size += bytes;
	}
	if(!quoted){
		putfield(t, spec, s, size, n);
		return;
	}
	/* Here plan9port's widths count bytes. */
	pad(t, spec, inside + 2, 0);
	put(t, "'", 1);
	for(char *p = s; p < s + size; p += p9_charsize(p)){
		repeat(t, '\'', *p == '\'');
		put(t, p, p9_charsize(p));
	}
	put(t, "'", 1);
	pad(t, spec, inside + 2, 1);
}

/* In UTF-8, as a string to free. */
static char*
fromrunes(uint *runes, int most)
{
	char *s, *p;
	int n = 0;

	if(runes == nil)
		return nil;
	while(n != most && runes[n] != 0)
		n++;
	p = s = emalloc9p(4 * n + 1);
	for(int i = 0; i < n; i++)
		p += p9_putrune(p, runes[i]);
	return s;
}

static void
storecount(Text *t, Spec *spec, void *count)
{
	if(spec->flags['l'] > 1)
		*(vlong*)count = t->size;
	else if(spec->flags['l'])
		*(long*)count = t->size;
	else if(spec->flags['h'] > 1)
		*(char*)count = t->size;
	else if(spec->flags['h'])
		*(short*)count = t->size;
	else
		*(int*)count = t->size;
}

static uvlong
getinteger(Spec *spec, va_list *args)
{
	char *flags = spec->flags;
	int n;

	if(spec->verb == 'p')
		return (uintptr)va_arg(*args, void*);
	if(flags['l'] > 1)
		return va_arg(*args, uvlong);
	if(flags['l'] || flags['z'])
		return flags['u'] ? va_arg(*args, ulong) : (uvlong)va_arg(*args, long);
	n = va_arg(*args, int);
	if(flags['h'] > 1)
		return flags['u'] ? (uchar)n : (schar)n;
	if(flags['h'])
		return flags['u'] ? (ushort)n : (short)n;
	return flags['u'] ? (uint)n : (uvlong)n;
}

static char*
signof(Spec *spec, int negative)
{
	return negative ? "-" : spec->flags['+'] ? "+" : spec->flags[' '] ? " " : "";
}

/* Puts the sign, the prefix, the zeros and the digits in their field. */
static void
putnumber(Text *t, Spec *spec, char *sign, char *prefix, int zeros, char *digits)
{
	int size = strlen(sign) + strlen(prefix) + strlen(digits);

	if(spec->flags['0'] && !spec->flags['-'] && spec->width > size + zeros)
		zeros = spec->width - size;
	pad(t, spec, size + zeros, 0);
	put(t, sign, strlen(sign));
	put(t, prefix, strlen(prefix));
	repeat(t, '0', zeros);
	put(t, digits, strlen(digits));
	pad(t, spec, size + zeros, 1);
}

static void
putinteger(Text *t, Spec *spec, uvlong value)
{
	char digits[96] = "", *end = digits + sizeof digits - 1, *first = end, *prefix = "";
	char *flags = spec->flags, verb = spec->verb;
	int base = verb == 'd' ? 10 : verb == 'o' ? 8 : verb == 'b' ? 2 : 16;
	int negative = !flags['u'] && verb != 'p' && (vlong)value < 0;
	int group = flags[','] || base == 10 ? 3 : 4, zeros;

	if(flags['#'] && base == 16 && value != 0)
		prefix = verb == 'X' ? "0X" : "0x";
	if(negative)
		value = -value;
	for(int n = 0; value != 0 || (n == 0 && spec->precision != 0); n++, value /= base){
		if((flags[','] || flags['\'']) && n > 0 && n % group == 0)
			*--first = flags[','] || base == 10 || base == 8 ? ',' : ':';
		*--first = (verb == 'X' ? "0123456789ABCDEF" : "0123456789abcdef")[value % base];
	}
	zeros = spec->precision > end - first ? spec->precision - (end - first) : 0;
	if(flags['#'] && base == 8 && zeros == 0 && *first != '0')
		prefix = "0";
	if(spec->precision >= 0)
		flags['0'] = 0;
	putnumber(t, spec, signof(spec, negative), prefix, zeros, first);
}

static void
putfloat(Text *t, Spec *spec, va_list *args)
{
	int islong = spec->flags['L'], precision = spec->precision < 0 ? 6 : spec->precision;
	long double value = islong ? va_arg(*args, long double) : va_arg(*args, double);
	char *s;

	if(isnan(value) || isinf(value)){
		s = isnan(value) ? "NaN" : value > 0 ? "+Inf" : "-Inf";
		putfield(t, spec, s, strlen(s), strlen(s));
		return;
	}
	s = p9_spellfloat(value, islong, spec->verb, precision, spec->flags['#']);
	putnumber(t, spec, signof(spec, value < 0), "", 0, s);
	free(s);
}

/* Reads from after a % to after its verb.  Flags and numbers may come in any order. */
static char*
getspec(char *f, Spec *spec, va_list *args)
{
	int *number = &spec->width;

	for(; *f != '\0'; f++){
		if(*f == '.'){
			number = &spec->precision;
			*number = 0;
		}else if(*f == '*')
			*number = va_arg(*args, int);
		else if(isdigit((uchar)*f) && (*f != '0' || *number != 0 || number != &spec->width))
			*number = *number * 10 + (*f - '0');
		else if(strchr("-+ #0,'hlLuz", *f) != nil)
			spec->flags[(int)*f]++;
		else
			break;
		/* A u that no verb follows is printf's %u, which is easily typed on Unix. */
		if(*f == 'u' && strspn(f + 1 + strspn(f + 1, "0123456789.*#,'hlz"), "dobxX") == 0){
			spec->verb = 'd';
			return f + 1;
		}
	}
	spec->verb = *f;
	return *f != '\0' ? f + 1 : f;
}

/* Returns 0 for an unknown verb. */
static int
convert(Text *t, Spec *spec, va_list *args)
{
	char c[5] = "", *s;

	if(spec->width < 0){
		spec->width = -spec->width;
		spec->flags['-'] = 1;
	}
	switch(spec->verb){
	case 'd': case 'o': case 'b': case 'x': case 'X': case 'p':
		putinteger(t, spec, getinteger(spec, args));
		break;
	case 'f': case 'e': case 'E': case 'g': case 'G':
		putfloat(t, spec, args);
		break;
	case 's':
		putstring(t, spec, va_arg(*args, char*));
		break;
	case 'q':
		putquoted(t, spec, va_arg(*args, char*));
		break;
	case 'S':
	case 'Q':
		s = fromrunes(va_arg(*args, uint*), spec->precision);
		(spec->verb == 'S' ? putstring : putquoted)(t, spec, s);
		free(s);
		break;
	case 'r':
		putstring(t, spec, p9_errorstring());
		break;
	case 'c':
	case '%':
		c[0] = spec->verb == 'c' ? va_arg(*args, int) : '%';
		putfield(t, spec, c, 1, 1);
		break;
	case 'C':
		putfield(t, spec, c, p9_putrune(c, va_arg(*args, uint)), 1);
		break;
	case 'n':
		storecount(t, spec, va_arg(*args, void*));
		break;
	default:
		return 0;
	}
	return 1;
}

/* Keeps as much as fits in room, with no NUL, and returns the size of that. */
size_t
p9_format(char *buffer, size_t room, char *format, va_list list)
{
	Text t = {buffer, room, 0};
	va_list args;

	va_copy(args, list);
	while(*format != '\0'){
		Spec spec = {.precision = -1};
		char *start = format++;

		if(*start != '%'){
			format = start + strcspn(start, "%");
			put(&t, start, format - start);
			continue;
		}
		format = getspec(format, &spec, &args);
		if(!convert(&t, &spec, &args)){
			/* An unknown verb's argument cannot be skipped, so no later one is safe to use. */
			put(&t, start, strlen(start));
			break;
		}
	}
	va_end(args);
	return t.size;
}
