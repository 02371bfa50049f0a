/* Memory and strings, as in malloc(3), strcat(3) and getfields(3). */
#include "9p-private.h"

static char blanks[] = " \t\r\n";

void*
mallocz(ulong size, int clear)
{
	return clear ? calloc(size, 1) : malloc(size);
}

/* Unlike seprint, it may cut a character in two. */
char*
strecpy(char *s, char *end, char *from)
{
	if(s >= end)
		return s;
	while(s < end - 1 && *from != '\0')
		*s++ = *from++;
	*s = '\0';
	return s;
}

/* The bytes of the character at s if it is one of the delimiters, or else 0. */
static int
delimiter(char *s, char *delimiters)
{
	int size = p9_charsize(s);

	for(char *d = delimiters; *d != '\0'; d += p9_charsize(d))
		if(p9_charsize(d) == size && memcmp(d, s, size) == 0)
			return size;
	return 0;
}

/* The last field that fits takes all the rest. */
int
getfields(char *s, char **fields, int max, int multiflag, char *delimiters)
{
	int n = 0, size = 0;

	while(n < max){
		for(; multiflag && (size = delimiter(s, delimiters)) > 0; s += size)
			*s = '\0';
		fields[n] = s;
		if(multiflag && *s == '\0')
			break;
		n++;
		while(*s != '\0' && (size = delimiter(s, delimiters)) == 0)
			s += p9_charsize(s);
		if(*s == '\0' || n == max)
			break;
		*s = '\0';
		s += size;
	}
	return n;
}

/* Takes rc's quotes off the field at s, in place, and returns what follows it. */
static char*
unquote(char *s)
{
	char *to = s;
	int quoted = 0;

	for(; *s != '\0'; s++){
		if(!quoted && strchr(blanks, *s) != nil){
			s++;
			break;
		}
		if(*s != '\'')
			*to++ = *s;
		else if(quoted && s[1] == '\'')
			*to++ = *s++;
		else
			quoted = !quoted;
	}
	*to = '\0';
	return s;
}

int
tokenize(char *s, char **fields, int max)
{
	int n = 0;

	while(n < max && *(s += strspn(s, blanks)) != '\0'){
		fields[n++] = s;
		s = unquote(s);
	}
	return n;
}
