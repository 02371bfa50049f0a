/* A connection's bytes.  A client that takes no replies is not read, and holds up no other. */
#include "9p-private.h"

static int
trylater(void)
{
	return errno == EAGAIN || errno == EWOULDBLOCK || errno == EINTR;
}

/* Most errors only mean that the client has gone.  These mean that the descriptor is no good. */
static void
checkfault(char *action, int fd)
{
	if(errno == EBADF || errno == EISDIR || errno == ENOSPC)
		sysfatal("cannot %s descriptor %d: %r; check the Srv's infd and outfd", action, fd);
}

static char reading[] = "read requests from", writing[] = "write replies to";

/* Call before opening anything, which would take the number of a closed descriptor. */
void
p9_checkdescriptors(Srv *s)
{
	if(fcntl(s->infd, F_GETFD) < 0)
		checkfault(reading, s->infd);
	if(fcntl(s->outfd, F_GETFD) < 0)
		checkfault(writing, s->outfd);
}

static void
drain(Conn *c)
{
	ssize_t n = write(c->outfd, c->out, c->nout);

	if(n >= 0){
		c->nout -= n;
		memmove(c->out, c->out + n, c->nout);
	}else if(!trylater()){
		checkfault(writing, c->srv->outfd);
		c->nout = 0;
		c->broken = c->ended = 1;
	}
}

void
p9_send(Conn *c, uchar *bytes, size_t size)
{
	if(c->broken)
		return;
	c->out = erealloc9p(c->out, c->nout + size);
	memcpy(c->out + c->nout, bytes, size);
	c->nout += size;
	/* Behind a backlog it waits for p9_transfer, which also takes up the requests held back. */
	if(c->nout == size)
		drain(c);
}

/* 9p(3): a bad message ends the conversation. */
static void
hangup(Conn *c, char *reason)
{
	fprint(2, "%s: hanging up on a 9P message that %s\n", argv0, reason);
	c->ended = 1;
}

static void
fill(Conn *c)
{
	ssize_t n = read(c->infd, c->in + c->nin, sizeof c->in - c->nin);

	if(n > 0)
		c->nin += n;
	else if(n == 0 && c->nin > 0)
		hangup(c, "is cut short");
	else if(n == 0)
		c->ended = 1;
	else if(!trylater()){
		checkfault(reading, c->infd);
		c->ended = 1;
	}
}

static void
dispatchall(Conn *c)
{
	size_t used = 0;

	while(!c->ended && c->nout == 0 && c->nin - used >= 4){
		u32int size = GBIT32(c->in + used);

		if(size < HEADER || size > (c->msize != 0 ? c->msize : MAXMSIZE))
			hangup(c, "has an impossible size");
		else if(size > c->nin - used)
			break;
		else if(p9_dispatch(c, c->in + used, size) < 0)
			hangup(c, "is malformed");
		else
			used += size;
	}
	c->nin -= used;
	memmove(c->in, c->in + used, c->nin);
}

/* Call when outfd is ready, if there is output, or else when infd is. */
void
p9_transfer(Conn *c)
{
	if(c->nout > 0)
		drain(c);
	else
		fill(c);
	dispatchall(c);
}
