/*
 * Files, directories and links. One that is as it was embedded exists only in the image. The first
 * change gives it a record in RAM, which from then on hides its entry.
 */

enum standing { IN_IMAGE, PLACED, REMOVED };

struct node {
    node_id id, parent;
    enum kind kind;
    enum standing standing; /* where its name is: in the image, on the heap, or gone */
    const char *name;
    off_t size;

    const unsigned char *base; /* the bytes that show wherever no page covers them */
    off_t base_size;
    struct page **pages; /* in order of offset */
    size_t page_count, page_room;
#ifdef __GLIBC__
    struct hidden *copy; /* if set, the kernel has the bytes and the size: see glibc-copy.c */
#endif

    struct node *children, *sibling; /* the PLACED ones, in order of position */
    off_t position;                  /* in its directory's listing */
    size_t orphans;                  /* removed directories, in use, whose parent this was */

    struct node *next_record;
};

#define BUCKETS (SMALL_MACHINE ? 16 : 1024)
static struct node *records[BUCKETS];

static struct node *record_of(node_id id)
{
    struct node *node = records[id % BUCKETS];
    while (node && node->id != id) node = node->next_record;
    return node;
}

/* A copy to read from, which needs no memory. */
static struct node view(node_id id)
{
    const struct node *record = record_of(id);
    if (record) return *record;
    struct entry entry = embedded(id);
    struct node node;
    memset(&node, 0, sizeof node);
    node.id = id;
    node.parent = entry.parent;
    node.kind = entry.kind;
    node.name = entry.name;
    if (entry.kind != DIRECTORY) {
        node.base = image + entry.start;
        node.size = node.base_size = (off_t)entry.size;
    }
    return node;
}

static struct node *keep_record(struct node *node)
{
    node->next_record = records[node->id % BUCKETS];
    return records[node->id % BUCKETS] = node;
}

/* The record to make changes in, or NULL if there is no memory for it. */
static struct node *edit(node_id id)
{
    struct node *node = record_of(id);
    if (node) return node;
    node = (struct node *)malloc(sizeof *node);
    if (!node) return NULL;
    *node = view(id);
    return keep_record(node);
}

static node_id unused_id(void)
{
    static node_id last;
    do last++;
    while (last == NO_NODE || last < embedded_count() || record_of(last));
    return last;
}

/* A node in no directory yet, or NULL. `target` is a link's, and empty for the other kinds. */
static struct node *new_node(enum kind kind, const char *target)
{
    size_t length = strlen(target);
    struct node *node = (struct node *)calloc(1, sizeof *node + length + 1);
    if (!node) return NULL;
    node->id = unused_id();
    node->kind = kind;
    node->base = (const unsigned char *)memcpy((char *)node + sizeof *node, target, length);
    node->size = node->base_size = (off_t)length;
    return keep_record(node);
}

/* An embedded node keeps its record, or its entry would show again. */
static void drop_record(struct node *node)
{
    if (node->id < embedded_count()) return;
    struct node **slot = &records[node->id % BUCKETS];
    while (*slot != node) slot = &(*slot)->next_record;
    *slot = node->next_record;
    free(node);
}
