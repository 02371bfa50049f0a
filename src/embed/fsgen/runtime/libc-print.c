/* The functions of print(3). */
#include "9p-private.h"

#include <limits.h>

/* The body of a variadic function that is call, with args for its list. */
#define FORWARD(type, call) \
	va_list args; \
	type result; \
	va_start(args, format); \
	result = call; \
	va_end(args); \
	return result

/* Text that does not fit is cut between two UTF-8 characters. */
int
vsnprint(char *s, int size, char *format, va_list args)
{
	size_t n;

	if(size <= 0)
		return -1;
	n = p9_format(s, size - 1, format, args);
	s[n] = '\0';
	return n;
}

char*
vseprint(char *s, char *end, char *format, va_list args)
{
	return s != nil && s < end ? s + vsnprint(s, end - s, format, args) : nil;
}

static char*
allocated(size_t *size, char *format, va_list args)
{
	int saved = errno;
	char *s;

	*size = p9_format(nil, INT_MAX - 1, format, args);
	s = malloc(*size + 1);
	if(s != nil){
		errno = saved;	/* for %r */
		vsnprint(s, *size + 1, format, args);
	}
	return s;
}

char*
vsmprint(char *format, va_list args)
{
	size_t size;

	return allocated(&size, format, args);
}

int
vfprint(int fd, char *format, va_list args)
{
	size_t size;
	char *s = allocated(&size, format, args);
	int n = s != nil ? write(fd, s, size) : -1;

	free(s);
	return n;
}

int
print(char *format, ...)
{
	FORWARD(int, vfprint(1, format, args));
}

int
fprint(int fd, char *format, ...)
{
	FORWARD(int, vfprint(fd, format, args));
}

int
sprint(char *s, char *format, ...)
{
	FORWARD(int, vsnprint(s, INT_MAX, format, args));
}

int
snprint(char *s, int size, char *format, ...)
{
	FORWARD(int, vsnprint(s, size, format, args));
}

char*
seprint(char *s, char *end, char *format, ...)
{
	FORWARD(char*, vseprint(s, end, format, args));
}

char*
smprint(char *format, ...)
{
	FORWARD(char*, vsmprint(format, args));
}
