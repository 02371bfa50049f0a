/* The process: its user, its environment, its timers, and what it runs next or last. */
#include "9p-private.h"

#include <pwd.h>
#include <sys/time.h>

/* From here on, these are the system's. */
#undef getenv
#undef atexit

char*
getuser(void)
{
	static _Thread_local char user[64];
	struct passwd *entry = getpwuid(getuid());

	strecpy(user, user + sizeof user, entry != nil ? entry->pw_name : "none");
	return user;
}

char*
p9_getenv(const char *name)
{
	char *value = getenv(name);

	return value != nil ? strdup(value) : nil;
}

int
sleep(long milliseconds)
{
	struct timespec span = {milliseconds / 1000, milliseconds % 1000 * 1000000};

	return nanosleep(&span, nil);
}

long
alarm(ulong milliseconds)
{
	struct itimerval old, timer = {.it_value = {milliseconds / 1000, milliseconds % 1000 * 1000}};

	if(setitimer(ITIMER_REAL, &timer, &old) < 0)
		return -1;
	return old.it_value.tv_sec * 1000 + old.it_value.tv_usec / 1000;
}

/* A program that is not on the PATH may still be in the current directory, where Unix looks. */
int
execl(const char *program, ...)
{
	va_list args;
	int n = 1;

	va_start(args, program);
	while(va_arg(args, char*) != nil)
		n++;
	va_end(args);

	char *words[n];

	va_start(args, program);
	for(int i = 0; i < n; i++)
		words[i] = va_arg(args, char*);
	va_end(args);
	execvp(program, words);
	return errno == ENOENT ? execv(program, words) : -1;
}

typedef struct Farewell Farewell;
struct Farewell {
	Farewell	*older;
	void	(*fn)(void);
	pid_t	pid;
};

static QLock lock;
static Farewell *farewells;

/* The system calls this once for each, newest first.  A forked child skips its parent's. */
static void
runfarewell(void)
{
	Farewell *newest = farewells, f = *newest;

	farewells = f.older;
	free(newest);
	if(f.pid == getpid())
		f.fn();
}

int
p9_atexit(void (*fn)(void))
{
	Farewell *f = emalloc9p(sizeof *f);

	if(atexit(runfarewell) != 0){
		free(f);
		return 0;
	}
	qlock(&lock);
	*f = (Farewell){farewells, fn, getpid()};
	farewells = f;
	qunlock(&lock);
	return 1;
}
