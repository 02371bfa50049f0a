/* Errors, exits and options, as in errstr(3), exits(3) and arg(3). */
#include "9p-private.h"

/* In errno, it says that the last error is the one in errorstring. */
enum { ESTRING = 0x39506572 };

static _Thread_local char errorstring[ERRMAX];

/* A program with its own main has no name until it uses ARGBEGIN. */
static char unnamed[] = "<prog>";

char *argv0 = unnamed;
int p9_exiting;

void
werrstr(char *format, ...)
{
	char error[ERRMAX];	/* as the format may have %r */
	va_list args;

	va_start(args, format);
	vsnprint(error, sizeof error, format, args);
	va_end(args);
	strcpy(errorstring, error);
	errno = ESTRING;
}

char*
p9_errorstring(void)
{
	return errno == ESTRING ? errorstring : strerror(errno);
}

void
rerrstr(char *s, uint size)
{
	strecpy(s, s + size, errno == EINTR ? "interrupted" : p9_errorstring());
}

void
exits(char *status)
{
	p9_exiting = 1;
	exit(status != nil && *status != '\0');
}

void
sysfatal(char *format, ...)
{
	char error[256];
	va_list args;

	va_start(args, format);
	vsnprint(error, sizeof error, format, args);
	va_end(args);
	fprint(2, "%s: %s\n", argv0, error);
	exits("fatal");
}

static char*
nextargument(int *argc, char ***argv)
{
	--*argc;
	return *++*argv;
}

/* The next letter, or 0 with argv at the first operand.  Rest is what is left of argv[0]. */
int
p9_nextoption(int *argc, char ***argv, char **rest)
{
	uint letter;

	if(argv0 == unnamed)
		argv0 = **argv;
	if(**rest == '\0'){
		char *word = nextargument(argc, argv);

		if(word == nil || word[0] != '-' || word[1] == '\0')
			return 0;
		if(strcmp(word, "--") == 0){
			nextargument(argc, argv);
			return 0;
		}
		*rest = word + 1;
	}
	*rest += p9_getrune(*rest, &letter);
	return letter;
}

char*
p9_optionvalue(int *argc, char ***argv, char **rest)
{
	char *value = *rest;

	*rest = "";
	if(*value != '\0')
		return value;
	return *argc > 1 ? nextargument(argc, argv) : nil;
}
