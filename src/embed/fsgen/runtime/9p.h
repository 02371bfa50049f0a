/* A 9P server without file trees, as in 9p(3) and 9p-fid(3).  Part of fsgen's runtime. */
#ifndef P9_9P_H
#define P9_9P_H

typedef struct Fid Fid;
typedef struct Req Req;
typedef struct Srv Srv;

enum { OMASK = 3 };

struct Fid {
	ulong	fid;
	int	omode;		/* -1 until it is open */
	char	*uid;
	Qid	qid;
	void	*aux;

	/* The rest is the library's. */
	Srv	*srv;
	Fid	*next;		/* in its bucket */
	int	refs;
	int	ready;		/* its attach or walk has succeeded */
	vlong	diroffset;	/* where a listing goes on */
	int	dirindex;
	uint	dirspare;	/* the room that the last read of it left */
};

struct Req {
	ulong	tag;
	Fcall	ifcall;
	Fcall	ofcall;
	Dir	d;
	Fid	*fid;
	Fid	*newfid;
	Req	*oldreq;
	Srv	*srv;
	void	*aux;

	/* The rest is the library's. */
	struct p9_Conn	*conn;	/* nil once the client waits no more */
	Req	*next;		/* in its bucket */
	Req	*nextqueued;	/* in the queue that it waits in */
	Req	*flushes;	/* whose replies must follow this one's */
	Fid	*fresh;		/* the fid that it is to create */
	int	refs;
	uint	msize;
	uchar	*message;	/* ifcall points into it */
	char	*readbuffer;
	int	stuck;		/* dirread9p could not fit even one entry */
	uchar	*reply;		/* set by respond */
	size_t	nreply;
};

struct Srv {
	void	(*attach)(Req*);
	void	(*walk)(Req*);
	void	(*open)(Req*);
	void	(*read)(Req*);
	void	(*write)(Req*);
	void	(*stat)(Req*);
	void	(*wstat)(Req*);
	void	(*flush)(Req*);

	void	(*destroyfid)(Fid*);
	void	(*destroyreq)(Req*);
	void	(*start)(Srv*);
	void	(*end)(Srv*);
	void	*aux;

	int	infd;
	int	outfd;
	int	foreground;
};

/* Serves infd and outfd until the conversation ends.  If outfd is 1, prints go to 2 meanwhile. */
void	srv(Srv *s);

/*
 * Listens on a Unix socket at path; mtpt must be nil.  Clients are served at
 * once if foreground is set, or else when the calling proc has no more to do.
 */
void	threadpostmountsrv(Srv *s, char *path, char *mtpt, int flag);

/* Any proc may respond.  Service functions all run in the one that serves. */
void	respond(Req *r, char *error);

typedef int Dirgen(int n, Dir *dir, void *aux);
void	readbuf(Req *r, void *data, long size);
void	readstr(Req *r, char *s);
void	dirread9p(Req *r, Dirgen *gen, void *aux);

void*	emalloc9p(ulong size);
void*	erealloc9p(void *p, ulong size);
char*	estrdup9p(char *s);

/* 9p-cmdbuf(3).  One call of free releases a Cmdbuf. */
typedef struct Cmdbuf {
	char	*buf;
	char	**f;
	int	nf;
} Cmdbuf;

typedef struct Cmdtab {
	int	index;
	char	*cmd;
	int	narg;
} Cmdtab;

Cmdbuf*	parsecmd(char *data, int count);
Cmdtab*	lookupcmd(Cmdbuf *cb, Cmdtab *table, int ntable);
void	respondcmderror(Req *r, Cmdbuf *cb, char *format, ...);

#endif
