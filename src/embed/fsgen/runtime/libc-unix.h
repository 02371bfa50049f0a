/*
 * Names that mean one thing to Unix and another to plan9port.  Each acts as in
 * plan9port, or Plan 9's use of it does not build.  Part of fsgen's runtime.
 */
#ifndef P9_LIBC_UNIX_H
#define P9_LIBC_UNIX_H

/* open(3) takes the flags of both systems, and with O_CREAT a third argument. */
#undef open
#define open p9_open
int	open(const char *path, int mode, ...);

/* On Linux O_CREAT is the same bit as ORCLOSE.  A second, harmless flag tells them apart. */
#if O_CREAT == 0x40
#undef O_CREAT
#define O_CREAT (0x40 | O_NOCTTY)
#endif

/* read(3), pipe(3), dup(3).  A write goes on until all is written, and a pipe works both ways. */
#define write p9_write
#define pipe p9_pipe
#define dup p9_dup
ssize_t	write(int fd, const void *data, size_t size);
int	pipe(int *fds);
int	dup(int oldfd, int newfd);

/* atof(3).  An integer may be octal or hexadecimal, and a double may not. */
#define atoi p9_atoi
#define atol p9_atol
#define atoll p9_atoll
#define strtod p9_strtod
int	atoi(const char *s);
long	atol(const char *s);
vlong	atoll(const char *s);
double	strtod(const char *s, char **end);

/* rand(3) */
#undef RAND_MAX
#define RAND_MAX 0x7fff
#define rand p9_rand
#define srand p9_srand
int	rand(void);
void	srand(long seed);

/* sleep(3) */
#define sleep p9_sleep
#define alarm p9_alarm
int	sleep(long milliseconds);
long	alarm(ulong milliseconds);

/* getenv(3) returns a copy, exec(3) searches the PATH, and atexit returns 0 if it fails. */
#define getenv p9_getenv
#define execl p9_execl
#define atexit p9_atexit
char*	getenv(const char *name);
int	execl(const char *program, ...);
int	atexit(void (*fn)(void));

/* ctime(3).  Plan 9 passes the time and Unix its address, and a compiler may only warn of that. */
#define P9_ADDRESS(t) ((void)sizeof(struct { \
	_Static_assert(_Generic((t) + 0LL, vlong: 0, uvlong: 0, default: 1), \
		"this runtime has only the Unix form; pass the address of a time_t"); \
	int unused; \
}), (t))
#define ctime(t) ctime(P9_ADDRESS(t))
#define gmtime(t) gmtime(P9_ADDRESS(t))
#define localtime(t) localtime(P9_ADDRESS(t))

#endif
