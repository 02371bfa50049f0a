/* What 9p(3) gives service functions for memory and for reads. */
#include "9p-private.h"

static void*
enough(void *p)
{
	if(p == nil)
		sysfatal("out of memory");
	return p;
}

void*
emalloc9p(ulong size)
{
	return enough(calloc(size > 0 ? size : 1, 1));
}

void*
erealloc9p(void *p, ulong size)
{
	return enough(realloc(p, size > 0 ? size : 1));
}

char*
estrdup9p(char *s)
{
	return enough(strdup(s));
}

void
readbuf(Req *r, void *data, long size)
{
	vlong left = size - r->ifcall.offset;

	r->ofcall.count = 0;
	if(left > 0){
		r->ofcall.count = left < r->ifcall.count ? left : r->ifcall.count;
		memmove(r->ofcall.data, (char*)data + r->ifcall.offset, r->ofcall.count);
	}
}

void
readstr(Req *r, char *s)
{
	readbuf(r, s, s != nil ? strlen(s) : 0);
}

void
p9_freedir(Dir *d)
{
	free(d->name);
	free(d->uid);
	free(d->gid);
	free(d->muid);
}

/* Returns 1 at the end of the listing, or 0 at an entry that does not fit. */
static int
packdirs(Req *r, Dirgen *gen, void *aux)
{
	for(r->ofcall.count = 0;; r->fid->dirindex++){
		Dir d = {0};
		int fits;

		if(gen(r->fid->dirindex, &d, aux) < 0)
			return 1;
		fits = p9_packdir(&d, nil) <= r->ifcall.count - r->ofcall.count;
		if(fits)
			r->ofcall.count += p9_packdir(&d, (uchar*)r->ofcall.data + r->ofcall.count);
		p9_freedir(&d);
		if(!fits)
			return 0;
	}
}

/*
 * An entry that does not fit waits for the next read.  If it is the first, respond sends
 * an error, unless the client only asks to fill the room that its last read left.
 */
void
dirread9p(Req *r, Dirgen *gen, void *aux)
{
	Fid *f = r->fid;
	uint asked = r->ifcall.count;

	if(r->ifcall.offset == 0)
		f->dirindex = f->dirspare = 0;
	if(!packdirs(r, gen, aux))
		r->stuck = asked != 0 && asked != f->dirspare;
	f->dirspare = r->ofcall.count != 0 ? asked - r->ofcall.count : 0;
}
