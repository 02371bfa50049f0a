#include <u.h>
#include <libc.h>
#include <fcall.h>
#include <thread.h>
#include <9p.h>

/*
 * The same for every description.  All is static and starts with fsgen_, so
 * that it meets neither the handlers' names nor another filesystem's.
 */

enum {
	fsgen_maxname = 1024,
};

typedef struct fsgen_Node fsgen_Node;
typedef struct fsgen_Place fsgen_Place;

/* A segment of one or more routes.  Nodes name each other by index; 0 is the root. */
struct fsgen_Node {
	char	*name;		/* nil for a variable */
	ulong	mode;
	int	nvars;		/* variables from the root to here */
	int	parent;
	int	fixed;		/* the first of nfixed children in a row */
	int	nfixed;
	int	variable;	/* the child that takes any other name, or 0 */
	void	(*read)(Req*, char**);
	void	(*write)(Req*, char**);
	void	(*stat)(Req*, char**);
	int	(*list)(int, Dir*, void*, char**);
};

/* Where a fid is. */
struct fsgen_Place {
	fsgen_Node	*node;
	char	**vars;
	int	skipped;	/* entries of ls left out of this listing so far */
	char	*error;		/* what cut this listing short */
	int	offered;	/* this read has been given an entry */
	ulong	spare;		/* the room that the last read left */
	int	lent;		/* a stat handler has vars, and may respond later */
	fsgen_Place	*older;	/* lent places that the fid has walked away from */
};

static Srv fsgen_srv;
static fsgen_Node *fsgen_nodes;
static char *fsgen_owner;
static ulong fsgen_started;

static char fsgen_denied[] = "permission denied";

static fsgen_Place*
fsgen_newplace(fsgen_Node *node, char **vars)
{
	fsgen_Place *p;
	int i;

	p = emalloc9p(sizeof *p);
	memset(p, 0, sizeof *p);
	p->node = node;
	p->vars = emalloc9p((node->nvars + 1) * sizeof(char*));
	for(i = 0; i < node->nvars; i++)
		p->vars[i] = estrdup9p(vars[i]);
	return p;
}

static void
fsgen_freeplace(fsgen_Place *p)
{
	fsgen_Place *older;
	int i;

	for(; p != nil; p = older){
		older = p->older;
		for(i = 0; i < p->node->nvars; i++)
			free(p->vars[i]);
		free(p->vars);
		free(p);
	}
}

static char*
fsgen_nameof(fsgen_Node *node, char **vars)
{
	return node->name != nil ? node->name : vars[node->nvars - 1];
}

static int
fsgen_isname(char *name)
{
	int i;

	for(i = 0; name[i] != '\0'; i++)
		if(i == fsgen_maxname || name[i] == '/' || (uchar)name[i] < ' ')
			return 0;
	return i > 0 && strcmp(name, ".") != 0 && strcmp(name, "..") != 0;
}

/* The child of dir that name leads to, or nil.  A fixed one wins. */
static fsgen_Node*
fsgen_child(fsgen_Node *dir, char *name)
{
	int i;

	for(i = dir->fixed; i < dir->fixed + dir->nfixed; i++)
		if(strcmp(fsgen_nodes[i].name, name) == 0)
			return &fsgen_nodes[i];
	if(dir->variable != 0 && fsgen_isname(name))
		return &fsgen_nodes[dir->variable];
	return nil;
}

/* A qid's path is the FNV-1a hash of the file's: it needs no table, and outlasts a restart. */
static uvlong
fsgen_hashchild(uvlong hash, char *name)
{
	uvlong prime;

	prime = 0x100000001b3ULL;
	hash = (hash ^ '/') * prime;
	for(; *name != '\0'; name++)
		hash = (hash ^ (uchar)*name) * prime;
	return hash;
}

static uvlong
fsgen_hash(fsgen_Node *node, char **vars)
{
	if(node == fsgen_nodes)
		return 0xcbf29ce484222325ULL;
	return fsgen_hashchild(fsgen_hash(&fsgen_nodes[node->parent], vars), fsgen_nameof(node, vars));
}

static Qid
fsgen_qid(fsgen_Place *p)
{
	Qid qid;

	qid.path = fsgen_hash(p->node, p->vars);
	qid.vers = 0;
	qid.type = p->node->mode >> 24;
	return qid;
}

/* Fills in what a named entry lacks.  Whatever ls said, it must agree with a walk to node. */
static void
fsgen_complete(Dir *d, fsgen_Node *node, uvlong path)
{
	if(node != nil){
		if((d->mode & 0777) == 0)
			d->mode |= node->mode;
		d->mode = (d->mode & ~DMDIR) | (node->mode & DMDIR);
	}
	d->qid.path = path;
	d->qid.type = d->mode >> 24;
	if(d->atime == 0)
		d->atime = fsgen_started;
	if(d->mtime == 0)
		d->mtime = fsgen_started;
	if(d->uid == nil)
		d->uid = estrdup9p(fsgen_owner);
	if(d->gid == nil)
		d->gid = estrdup9p(fsgen_owner);
	if(d->muid == nil)
		d->muid = estrdup9p(fsgen_owner);
}

static void
fsgen_attach(Req *r)
{
	r->fid->aux = fsgen_newplace(fsgen_nodes, nil);
	r->fid->qid = fsgen_qid(r->fid->aux);
	r->ofcall.qid = r->fid->qid;
	respond(r, nil);
}

static char*
fsgen_step(fsgen_Place *p, char *name)
{
	fsgen_Node *child;

	if(!(p->node->mode & DMDIR))
		return "not a directory";
	if(strcmp(name, "..") == 0){
		if(p->node->name == nil)
			free(p->vars[p->node->nvars - 1]);
		p->node = &fsgen_nodes[p->node->parent];
		return nil;
	}
	child = fsgen_child(p->node, name);
	if(child == nil)
		return "file does not exist";
	if(child->name == nil){
		p->vars = erealloc9p(p->vars, child->nvars * sizeof(char*));
		p->vars[child->nvars - 1] = estrdup9p(name);
	}
	p->node = child;
	return nil;
}

/* Walks a copy, because a walk that fails on the way must leave the fid as it was. */
static void
fsgen_walk(Req *r)
{
	fsgen_Place *from, *to;
	char *error;
	int i;

	from = r->fid->aux;
	to = fsgen_newplace(from->node, from->vars);
	r->ofcall.nwqid = 0;
	for(i = 0; i < r->ifcall.nwname; i++){
		error = fsgen_step(to, r->ifcall.wname[i]);
		if(error != nil){
			fsgen_freeplace(to);
			respond(r, i == 0 ? error : nil);
			return;
		}
		r->ofcall.wqid[r->ofcall.nwqid++] = fsgen_qid(to);
	}
	if(r->newfid == r->fid){
		if(from->lent)
			to->older = from;
		else{
			to->older = from->older;
			from->older = nil;
			fsgen_freeplace(from);
		}
	}
	r->newfid->aux = to;
	respond(r, nil);
}

/* Without a file tree, lib9p checks no modes. */
static void
fsgen_open(Req *r)
{
	static int needs[] = {0444, 0222, 0666, 0111};	/* OREAD, OWRITE, ORDWR, OEXEC */
	fsgen_Place *p;
	ulong need;

	p = r->fid->aux;
	need = needs[r->ifcall.mode & OMASK];
	if(r->ifcall.mode & OTRUNC)
		need |= 0222;
	if((p->node->mode & need) != need || (r->ifcall.mode & ORCLOSE))
		respond(r, fsgen_denied);
	else
		respond(r, nil);
}

/* The nth entry of ls that can be listed: one with a legal name that no fixed child has. */
static int
fsgen_added(Req *r, int n, Dir *d)
{
	fsgen_Place *p;
	fsgen_Node *child;

	p = r->fid->aux;
	for(; p->node->list(n + p->skipped, d, r, p->vars) >= 0; p->skipped++){
		if(d->name == nil)
			p->error = "ls gave an entry no name";
		else if(fsgen_isname(d->name)){
			child = fsgen_child(p->node, d->name);
			if(child == nil || child->name == nil){
				fsgen_complete(d, child, fsgen_hashchild(r->fid->qid.path, d->name));
				return 0;
			}
		}
		free(d->name);
		free(d->uid);
		free(d->gid);
		free(d->muid);
		memset(d, 0, sizeof *d);
		if(p->error != nil)
			break;
	}
	return -1;
}

static int
fsgen_entry(int n, Dir *d, void *aux)
{
	Req *r;
	fsgen_Node *dir, *child;

	r = aux;
	dir = ((fsgen_Place*)r->fid->aux)->node;
	memset(d, 0, sizeof *d);
	if(n >= dir->nfixed)
		return dir->list != nil ? fsgen_added(r, n - dir->nfixed, d) : -1;
	child = &fsgen_nodes[dir->fixed + n];
	d->name = estrdup9p(child->name);
	fsgen_complete(d, child, fsgen_hashchild(r->fid->qid.path, d->name));
	return 0;
}

static int
fsgen_offer(int n, Dir *d, void *aux)
{
	if(fsgen_entry(n, d, aux) < 0)
		return -1;
	((fsgen_Place*)((Req*)aux)->fid->aux)->offered = 1;
	return 0;
}

/*
 * An empty read means the end, so an entry that does not fit must be an error.
 * But Linux follows each read with one for the room left, and that may be empty.
 */
static void
fsgen_list(Req *r, fsgen_Place *p)
{
	int stuck;

	if(r->ifcall.offset == 0){
		p->skipped = 0;
		p->error = nil;
		p->spare = 0;
	}
	p->offered = 0;
	dirread9p(r, fsgen_offer, r);
	stuck = p->offered && r->ofcall.count == 0 && r->ifcall.count != 0 && r->ifcall.count != p->spare;
	p->spare = r->ofcall.count != 0 ? r->ifcall.count - r->ofcall.count : 0;
	respond(r, stuck ? "directory entry is too large for the read" : p->error);
}

static void
fsgen_read(Req *r)
{
	fsgen_Place *p;

	p = r->fid->aux;
	if(p->node->mode & DMDIR)
		fsgen_list(r, p);
	else if(p->node->read != nil)
		p->node->read(r, p->vars);
	else
		respond(r, fsgen_denied);
}

static void
fsgen_write(Req *r)
{
	fsgen_Place *p;

	p = r->fid->aux;
	if(p->node->write == nil){
		respond(r, fsgen_denied);
		return;
	}
	/*
	 * Only plan9port ends the data with a NUL.  It lies in the message, after
	 * a count that has been decoded, so moving it back a byte makes room for one.
	 */
	memmove(r->ifcall.data - 1, r->ifcall.data, r->ifcall.count);
	r->ifcall.data--;
	r->ifcall.data[r->ifcall.count] = '\0';
	r->ofcall.count = r->ifcall.count;
	p->node->write(r, p->vars);
}

static void
fsgen_stat(Req *r)
{
	fsgen_Place *p;

	p = r->fid->aux;
	memset(&r->d, 0, sizeof r->d);
	r->d.name = estrdup9p(fsgen_nameof(p->node, p->vars));
	fsgen_complete(&r->d, p->node, r->fid->qid.path);
	if(p->node->stat != nil){
		p->lent = 1;
		p->node->stat(r, p->vars);
	}else
		respond(r, nil);
}

/* A Unix mount may turn the shell's > into a wstat of length and times.  As with OTRUNC, nothing changes. */
static void
fsgen_wstat(Req *r)
{
	fsgen_Place *p;
	Dir *d;

	p = r->fid->aux;
	d = &r->d;
	if(p->node->write == nil || (d->length != 0 && d->length != ~0LL)
	|| (u32int)d->mode != (u32int)~0 || d->name[0] || d->uid[0] || d->gid[0])
		respond(r, fsgen_denied);
	else
		respond(r, nil);
}

static void
fsgen_destroyfid(Fid *fid)
{
	fsgen_freeplace(fid->aux);
}

static Srv*
fsgen_getfs(char *name, fsgen_Node *nodes)
{
	if(fsgen_nodes == nil){
		fsgen_nodes = nodes;
		fsgen_owner = name;
		fsgen_started = time(nil);
		fsgen_srv.attach = fsgen_attach;
		fsgen_srv.walk = fsgen_walk;
		fsgen_srv.open = fsgen_open;
		fsgen_srv.read = fsgen_read;
		fsgen_srv.write = fsgen_write;
		fsgen_srv.stat = fsgen_stat;
		fsgen_srv.wstat = fsgen_wstat;
		fsgen_srv.destroyfid = fsgen_destroyfid;
		fsgen_srv.outfd = 1;
	}
	return &fsgen_srv;
}
