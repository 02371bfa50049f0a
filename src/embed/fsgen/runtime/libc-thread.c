/* The program's start and end, its procs and their locks. */
#include "9p-private.h"

#include <setjmp.h>

typedef struct Proc {
	void	(*fn)(void*);
	void	*arg;
} Proc;

static QLock proclock;
static int nprocs = 1;
static int ownmain = 1;
static _Thread_local int canjump;	/* procend is set, which it is not in a program's own main */
static _Thread_local jmp_buf procend;
static _Thread_local int procfailed;

/* A QLock must work when zeroed, which a mutex need not, so all share one. */
static pthread_mutex_t locks = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t unlocked = PTHREAD_COND_INITIALIZER;

void
qlock(QLock *lock)
{
	pthread_mutex_lock(&locks);
	while(lock->held)
		pthread_cond_wait(&unlocked, &locks);
	lock->held = 1;
	pthread_mutex_unlock(&locks);
}

void
qunlock(QLock *lock)
{
	pthread_mutex_lock(&locks);
	lock->held = 0;
	pthread_cond_broadcast(&unlocked);
	pthread_mutex_unlock(&locks);
}

static int
countprocs(int change)
{
	int n;

	qlock(&proclock);
	n = nprocs += change;
	qunlock(&proclock);
	return n;
}

static void
endproc(void)
{
	p9_serveposted();
	if(countprocs(-1) == 0)
		exit(procfailed);
}

void*
p9_newproc(void (*fn)(void*), void *arg)
{
	Proc *proc = emalloc9p(sizeof *proc);

	*proc = (Proc){fn, arg};
	countprocs(1);
	return proc;
}

void*
p9_runproc(void *proc)
{
	canjump = 1;
	if(setjmp(procend) == 0)
		((Proc*)proc)->fn(((Proc*)proc)->arg);
	free(proc);
	endproc();
	return nil;
}

/* The first proc must not return, as that would end the others. */
static _Noreturn void
endfirstproc(void)
{
	endproc();
	for(;;)
		pause();
}

void
threadexits(char *status)
{
	procfailed = status != nil && *status != '\0';
	if(canjump)
		longjmp(procend, 1);
	endfirstproc();
}

void
threadexitsall(char *status)
{
	exits(status);
}

int
p9_ownmain(void)
{
	return ownmain;
}

/* These two are weak, so that a program may define either. */
__attribute__((weak)) void
threadmain(int argc, char **argv)
{
	USED(argc);
	USED(argv);
	sysfatal("the program has no threadmain or main; write one, or give fsgen --main");
}

__attribute__((weak)) int
main(int argc, char **argv)
{
	argv0 = argv[0];
	ownmain = 0;
	canjump = 1;
	if(setjmp(procend) == 0)
		threadmain(argc, argv);
	endfirstproc();
}
