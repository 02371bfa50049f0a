/* What handlers use of Plan 9's C library.  Part of fsgen's runtime. */
#ifndef P9_LIBC_H
#define P9_LIBC_H

#include "libc-unix.h"

#define nelem(array) (sizeof(array) / sizeof((array)[0]))
#define USED(x) ((void)(x))
#define SET(x) ((x) = 0)

/* print(3): u is a flag, as in %lud, and %r is the error string. */
int	print(char *format, ...);
int	fprint(int fd, char *format, ...);
int	sprint(char *s, char *format, ...);
int	snprint(char *s, int size, char *format, ...);
char*	seprint(char *s, char *end, char *format, ...);
char*	smprint(char *format, ...);
int	vfprint(int fd, char *format, va_list args);
int	vsnprint(char *s, int size, char *format, va_list args);
char*	vseprint(char *s, char *end, char *format, va_list args);
char*	vsmprint(char *format, va_list args);

/* quote(3): %q is always there. */
#define quotefmtinstall() ((void)0)

/* errstr(3), exits(3) */
enum { ERRMAX = 128 };
void	werrstr(char *format, ...);
void	rerrstr(char *s, uint size);
_Noreturn void	exits(char *status);
_Noreturn void	sysfatal(char *format, ...);

/* getfields(3), strcat(3), malloc(3), getuser(3) */
int	getfields(char *s, char **fields, int max, int multiflag, char *delimiters);
int	tokenize(char *s, char **fields, int max);
char*	strecpy(char *s, char *end, char *from);
void*	mallocz(ulong size, int clear);
char*	getuser(void);

/* lock(3).  One that is all zeros is ready for use. */
typedef struct QLock {
	int	held;
} QLock;
void	qlock(QLock *lock);
void	qunlock(QLock *lock);

/* arg(3) */
extern char *argv0;
int	p9_nextoption(int *argc, char ***argv, char **rest);
char*	p9_optionvalue(int *argc, char ***argv, char **rest);

#define ARGBEGIN { \
	char *p9_rest = "", *p9_value = nil; \
	int p9_option; \
	USED(p9_value); \
	while((p9_option = p9_nextoption(&argc, &argv, &p9_rest)) != 0) \
		switch(p9_option)
#define ARGEND }
#define ARGC() p9_option
#define ARGF() p9_optionvalue(&argc, &argv, &p9_rest)
#define EARGF(code) ((p9_value = ARGF()) != nil ? p9_value : ((code), abort(), (char*)nil))

/* open(9P) */
enum {
	OREAD = 0,
	OWRITE = 1,
	ORDWR = 2,
	OEXEC = 3,
	OTRUNC = 0x10,
	ORCLOSE = 0x40,
};

/* stat(9P).  A qid's type is the top byte of the mode. */
#define DMDIR 0x80000000
#define DMAPPEND 0x40000000
#define DMEXCL 0x20000000
#define DMTMP 0x04000000
#define DMREAD 4
#define DMWRITE 2
#define DMEXEC 1

enum {
	QTDIR = 0x80,
	QTAPPEND = 0x40,
	QTEXCL = 0x20,
	QTTMP = 0x04,
	QTFILE = 0,
};

typedef struct Qid {
	uvlong	path;
	ulong	vers;
	uchar	type;
} Qid;

typedef struct Dir {
	ushort	type;
	uint	dev;
	Qid	qid;
	ulong	mode;
	ulong	atime;
	ulong	mtime;
	vlong	length;
	char	*name;
	char	*uid;
	char	*gid;
	char	*muid;
} Dir;

#endif
