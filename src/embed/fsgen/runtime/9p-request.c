/*
 * The life of a request.  It is pending, and in its connection's table, until its
 * reply is sent or the client gives up.  Either way it is the server's until respond.
 */
#include "9p-private.h"

static Req**
slot(Conn *c, ushort tag)
{
	Req **link = &c->reqs[tag % NBUCKETS];

	while(*link != nil && (*link)->tag != tag)
		link = &(*link)->next;
	return link;
}

/* Its one reference is given up by respond. */
Req*
p9_newreq(Conn *c)
{
	Req *r = emalloc9p(sizeof *r);

	r->srv = c->srv;
	r->msize = c->msize != 0 ? c->msize : MINMSIZE;
	r->refs = 1;
	return r;
}

Req*
p9_findreq(Conn *c, ushort tag)
{
	return *slot(c, tag);
}

/* Makes r pending.  Its tag must be free. */
void
p9_enlist(Req *r)
{
	*slot(r->conn, r->tag) = r;
	r->conn->nreqs++;
}

void
p9_releasereq(Req *r)
{
	if(r == nil || --r->refs > 0)
		return;
	if(r->srv->destroyreq != nil)
		r->srv->destroyreq(r);
	p9_releasefid(r->fid);
	p9_releasefid(r->newfid);
	p9_releasereq(r->oldreq);
	if(r->ifcall.type == Tstat)
		p9_freedir(&r->d);
	free(r->message);
	free(r->readbuffer);
	free(r->reply);
	free(r);
}

static void
deliver(Req *r)
{
	if(r->conn != nil)
		p9_send(r->conn, r->reply, r->nreply);
	p9_abandon(r);
	p9_releasereq(r);
}

/* The client waits for r no more: frees its tag, and lets the flushes of it be answered. */
void
p9_abandon(Req *r)
{
	Conn *c = r->conn;
	Req *flush;

	if(c == nil)
		return;
	r->conn = nil;
	if(p9_findreq(c, r->tag) == r){
		*slot(c, r->tag) = r->next;
		c->nreqs--;
	}
	if(r->fresh != nil && !r->fresh->ready)
		p9_clunk(c, r->fresh);
	while((flush = r->flushes) != nil){
		r->flushes = flush->nextqueued;
		deliver(flush);
	}
}

/* Does to the fids what a successful reply promises. */
static void
settle(Req *r)
{
	Fcall *reply = &r->ofcall;

	switch(reply->type){
	case Rattach:
		r->fid->ready = 1;
		break;
	case Rwalk:
		if(reply->nwqid == r->ifcall.nwname){
			r->newfid->qid = reply->nwqid > 0 ? reply->wqid[reply->nwqid - 1] : r->fid->qid;
			r->newfid->ready = 1;
		}
		break;
	case Ropen:
		r->fid->omode = r->ifcall.mode;
		break;
	case Rread:
		if(r->fid->qid.type & QTDIR)
			r->fid->diroffset = r->ifcall.offset + reply->count;
		break;
	}
}

/* The part of respond that only the serving proc may do. */
void
p9_finish(Req *r)
{
	Req **link;

	if(r->oldreq != nil && r->oldreq->conn != nil){
		for(link = &r->oldreq->flushes; *link != nil; link = &(*link)->nextqueued)
			;
		r->nextqueued = nil;
		*link = r;
		return;
	}
	if(r->conn != nil)
		settle(r);
	deliver(r);
}

/* Why the reply that the server has filled in cannot be sent, or nil. */
static char*
badreply(Req *r)
{
	Fcall *reply = &r->ofcall;

	if((reply->type == Rread || reply->type == Rwrite) && reply->count > r->ifcall.count)
		return "handler's count is larger than the request's";
	if(r->stuck && reply->count == 0)
		return "directory entry is too large for the read";
	if(reply->type == Rwalk && reply->nwqid == 0 && r->ifcall.nwname > 0)
		return "file does not exist";
	if(p9_packreply(r, nil) > r->msize)
		return "reply is larger than msize";
	return nil;
}

/* Packs the reply here and now, as the error and the data may be on the caller's stack. */
void
respond(Req *r, char *error)
{
	char ename[ERRMAX];

	if(r->reply != nil)
		sysfatal("a handler responded twice; return after respond");
	r->ofcall.type = r->ifcall.type + 1;
	if(error == nil)
		error = badreply(r);
	if(error != nil){
		snprint(ename, sizeof ename, "%s", error);
		r->ofcall.type = Rerror;
		r->ofcall.ename = ename;
	}
	r->nreply = p9_packreply(r, nil);
	r->reply = emalloc9p(r->nreply);
	p9_packreply(r, r->reply);
	r->ofcall.ename = nil;

	if(p9_isserving())
		p9_finish(r);
	else
		p9_handover(r);
}

/* Gives up on r, and tells the server as a client would have, so that it can let r go. */
static void
cancel(Conn *c, Req *r)
{
	Req *flush;

	if(c->srv->flush == nil || r->ifcall.type == Tflush){
		p9_abandon(r);
		return;
	}
	flush = p9_newreq(c);
	flush->ifcall.type = Tflush;
	flush->ifcall.oldtag = r->tag;
	flush->oldreq = r;
	r->refs++;
	p9_abandon(r);
	c->srv->flush(flush);
}

/* After a hang-up or a new version: aborts every request, and clunks every fid. */
void
p9_endsession(Conn *c)
{
	for(int i = 0; i < NBUCKETS; i++)
		while(c->reqs[i] != nil)
			cancel(c, c->reqs[i]);
	for(int i = 0; i < NBUCKETS; i++)
		while(c->fids[i] != nil)
			p9_clunk(c, c->fids[i]);
}
