/* Procs, as in thread(3), on POSIX threads.  Part of fsgen's runtime. */
#ifndef P9_THREAD_H
#define P9_THREAD_H

/* The entry point, unless the program has a main.  It lives until its last proc and its posted services end. */
void	threadmain(int argc, char **argv);

_Noreturn void	threadexits(char *status);
_Noreturn void	threadexitsall(char *status);

void*	p9_newproc(void (*fn)(void*), void *arg);
void*	p9_runproc(void *proc);

/* Inline, so that only a program that calls it may need -pthread.  The stack is the system's. */
static inline int
proccreate(void (*fn)(void*), void *arg, uint stacksize)
{
	pthread_t thread;

	USED(stacksize);
	errno = pthread_create(&thread, nil, p9_runproc, p9_newproc(fn, arg));
	if(errno != 0)
		sysfatal("cannot start a proc: %r");
	pthread_detach(thread);
	return 0;
}

#endif
