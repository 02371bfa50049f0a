/*
 * The service loop.  One proc polls every connection and runs every service
 * function, so neither they nor the tables need locks.  Other procs queue their replies.
 */
#include "9p-private.h"

#include <poll.h>
#include <signal.h>
#include <sys/socket.h>

enum { RESTMILLISECONDS = 100 };

typedef struct Post Post;
struct Post {
	Post	*next;
	Srv	*srv;
	char	*path;
	int	fd;
};

static Post *posts;
static Conn *conns;
static Conn *direct;	/* the conversation of srv, whose descriptors are not ours */
static int resting;	/* accept has failed, and would again if tried at once */
static int turned;	/* the loop has run */

static _Thread_local int serving;
static int wakeup[2];
static volatile sig_atomic_t stopped;

static QLock lock;	/* for the three below */
static int claimed;
static Req *handed, **lasthanded = &handed;

int
p9_isserving(void)
{
	return serving;
}

static void
wake(void)
{
	int saved = errno;
	ssize_t n = write(wakeup[1], "", 1);

	USED(n);	/* a full pipe wakes the loop as well */
	errno = saved;
}

void
p9_handover(Req *r)
{
	qlock(&lock);
	*lasthanded = r;
	lasthanded = &r->nextqueued;
	qunlock(&lock);
	wake();
}

static void
finishhanded(void)
{
	char wakeups[256];
	Req *r, *next;

	while(read(wakeup[0], wakeups, sizeof wakeups) > 0)
		;
	qlock(&lock);
	r = handed;
	handed = nil;
	lasthanded = &handed;
	qunlock(&lock);
	for(; r != nil; r = next){
		next = r->nextqueued;
		p9_finish(r);
	}
}

/* Makes the calling proc the one that serves, and starts s. */
static void
start(Srv *s)
{
	if(!serving){
		qlock(&lock);
		if(claimed++)
			sysfatal("a second proc tries to serve; post every service from one");
		qunlock(&lock);
		if(pipe(wakeup) < 0)
			sysfatal("cannot make a pipe: %r");
		p9_nonblocking(wakeup[0]);
		p9_nonblocking(wakeup[1]);
		signal(SIGPIPE, SIG_IGN);
		serving = 1;
	}
	if(s->start != nil)
		s->start(s);
}

static Conn*
addconn(Srv *s, int infd, int outfd)
{
	Conn *c = emalloc9p(sizeof *c);

	c->srv = s;
	c->infd = infd;
	c->outfd = outfd;
	c->next = conns;
	conns = c;
	return c;
}

static void
admit(Post *p)
{
	int fd = accept(p->fd, nil, nil);

	if(fd < 0){
		resting = 1;
		return;
	}
	p9_nonblocking(fd);
	addconn(p->srv, fd, fd);
}

/* Frees the connections that have ended and have no more to send. */
static void
reap(void)
{
	Conn **link = &conns, *c;

	while((c = *link) != nil){
		if(!c->ended || c->nout > 0){
			link = &c->next;
			continue;
		}
		c->broken = 1;
		p9_endsession(c);
		*link = c->next;
		if(c == direct)
			direct = nil;
		else
			close(c->infd);
		free(c->out);
		free(c);
		/* Cancelling its requests may have ended one that we have passed. */
		link = &conns;
	}
}

static _Noreturn void
stop(void)
{
	for(Conn *c = conns; c != nil; c = c->next){
		c->ended = c->broken = 1;
		c->nout = 0;
	}
	reap();
	for(Post *p = posts; p != nil; p = p->next)
		if(p->srv->end != nil)
			p->srv->end(p->srv);
	exits(nil);
}

/* Waits for something to do, and does it. */
static void
turn(void)
{
	struct pollfd *fds, *fd;
	Conn *c;
	Post *p;
	int n = 1;

	turned = 1;
	for(c = conns; c != nil; c = c->next)
		n++;
	for(p = posts; p != nil; p = p->next)
		n++;
	fd = fds = emalloc9p(n * sizeof *fds);
	for(c = conns; c != nil; c = c->next)
		*fd++ = c->nout > 0 ? (struct pollfd){c->outfd, POLLOUT, 0} : (struct pollfd){c->infd, POLLIN, 0};
	for(p = posts; p != nil; p = p->next)
		*fd++ = (struct pollfd){resting ? -1 : p->fd, POLLIN, 0};
	*fd = (struct pollfd){wakeup[0], POLLIN, 0};

	if(poll(fds, n, resting ? RESTMILLISECONDS : -1) < 0 && errno != EINTR)
		sysfatal("cannot wait for clients: %r");
	resting = 0;

	if(fd->revents != 0)
		finishhanded();
	for(c = conns, fd = fds; c != nil; c = c->next, fd++)
		if(fd->revents != 0)
			p9_transfer(c);
	for(p = posts; p != nil; p = p->next, fd++)
		if(fd->revents != 0)
			admit(p);
	free(fds);
	reap();
	if(stopped)
		stop();
}

void
srv(Srv *s)
{
	int aside = -1;

	p9_checkdescriptors(s);
	/* What a handler prints would otherwise land among the replies. */
	if(s->outfd == 1 && s->infd != 1 && (aside = fcntl(1, F_DUPFD_CLOEXEC, 3)) >= 0)
		dup(2, 1);
	start(s);
	direct = addconn(s, s->infd, aside >= 0 && s->outfd == 1 ? aside : s->outfd);
	while(direct != nil)
		turn();
	if(aside >= 0){
		dup(aside, 1);
		close(aside);
	}
	if(s->end != nil)
		s->end(s);
}

void
p9_serveposted(void)
{
	while(serving && posts != nil)
		turn();
}

static void
unpost(void)
{
	for(Post *p = posts; p != nil; p = p->next)
		unlink(p->path);
	if(posts != nil && !turned && p9_ownmain() && !p9_exiting){
		fprint(2, "%s: main ended before it served %s; end it with threadexits(nil)\n", argv0, posts->path);
		_exit(1);
	}
}

static void
onsignal(int number)
{
	USED(number);
	stopped = 1;
	wake();
}

/* A second signal kills a server whose handler is stuck.  One that nohup ignores stays ignored. */
static void
stopon(int number)
{
	struct sigaction old, action = {.sa_handler = onsignal, .sa_flags = SA_RESETHAND};

	if(sigaction(number, nil, &old) == 0 && old.sa_handler == SIG_DFL)
		sigaction(number, &action, nil);
}

void
threadpostmountsrv(Srv *s, char *path, char *mtpt, int flag)
{
	Post *p;
	int fd;

	USED(flag);
	if(mtpt != nil)
		sysfatal("cannot mount on %s; give nil, and mount the socket from outside", mtpt);
	start(s);
	if(posts == nil){
		atexit(unpost);
		stopon(SIGHUP);
		stopon(SIGINT);
		stopon(SIGTERM);
	}
	fd = p9_listen(path);
	p = emalloc9p(sizeof *p);
	*p = (Post){posts, s, estrdup9p(path), fd};
	posts = p;
	if(s->foreground)
		p9_serveposted();
}
