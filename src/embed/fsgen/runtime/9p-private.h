/* What the files of fsgen's runtime share, and programs do not use. */
#ifndef P9_PRIVATE_H
#define P9_PRIVATE_H

#include "u.h"
#include "libc.h"
#include "fcall.h"
#include "thread.h"
#include "9p.h"

enum {
	HEADER = 7,		/* size[4] type[1] tag[2] */
	MINMSIZE = 256,		/* holds any error, and the qids of any walk */
	MAXMSIZE = 65536,
	MAXFIDS = 65536,	/* of one client */
	MAXPENDING = 4096,	/* unanswered requests of one client */
	NBUCKETS = 512,
};

/* The conversation with one client. */
typedef struct p9_Conn Conn;
struct p9_Conn {
	Conn	*next;
	Srv	*srv;
	int	infd;
	int	outfd;
	int	ended;		/* no more requests are taken */
	int	broken;		/* no more replies can be written */
	uint	msize;		/* 0 until a version is agreed */

	Fid	*fids[NBUCKETS];
	int	nfids;
	Req	*reqs[NBUCKETS];
	int	nreqs;

	uchar	*out;		/* what the client has yet to take */
	size_t	nout;
	size_t	nin;
	uchar	in[MAXMSIZE];
};

/* 9p-wire.c.  Packing returns the size, and only measures if the buffer is nil. */
int	p9_unpack(Req *r, uint size);
size_t	p9_packreply(Req *r, uchar *buffer);
size_t	p9_packdir(Dir *d, uchar *buffer);

/* 9p-fid.c */
Fid*	p9_findfid(Conn *c, u32int number);
Fid*	p9_newfid(Conn *c, u32int number, char *uid);
Fid*	p9_holdfid(Fid *f);
void	p9_releasefid(Fid *f);
void	p9_clunk(Conn *c, Fid *f);

/* 9p-request.c */
Req*	p9_newreq(Conn *c);
Req*	p9_findreq(Conn *c, ushort tag);
void	p9_enlist(Req *r);
void	p9_releasereq(Req *r);
void	p9_abandon(Req *r);
void	p9_finish(Req *r);
void	p9_endsession(Conn *c);

/* 9p-dispatch.c */
int	p9_dispatch(Conn *c, uchar *message, uint size);

/* 9p-conn.c */
void	p9_checkdescriptors(Srv *s);
void	p9_send(Conn *c, uchar *bytes, size_t size);
void	p9_transfer(Conn *c);

/* 9p-loop.c */
int	p9_isserving(void);
void	p9_handover(Req *r);
void	p9_serveposted(void);

/* 9p-socket.c */
int	p9_listen(char *path);
void	p9_nonblocking(int fd);

/* 9p-helpers.c */
void	p9_freedir(Dir *d);

/* libc-system.c */
char*	p9_errorstring(void);
extern int	p9_exiting;	/* exits has been called */

/* libc-thread.c */
int	p9_ownmain(void);

/* libc-format.c */
size_t	p9_format(char *buffer, size_t room, char *format, va_list args);

/* libc-float.c */
char*	p9_spellfloat(long double value, int islong, char verb, int precision, int sharp);

/* libc-utf.c */
int	p9_getrune(char *s, uint *rune);
int	p9_charsize(char *s);
int	p9_putrune(char *s, uint rune);

#endif
