/*
 * The descriptors that ivmfs serves itself, and how long a removed node lives. The tables are
 * static: reading needs no heap. Each C library has its own files for the rest, which define:
 *
 *   file_size, read_data, write_data, resize_data      a file's bytes, wherever they are kept
 *   description_of, node_behind                        what a descriptor refers to
 *   free_descriptor, open_node, close_descriptor,
 *   duplicate, duplicate_onto, control                 making and changing descriptors
 *   outside_read, outside_write and so on              descriptors that ivmfs does not serve
 */

/* What `dup` shares. */
struct description {
    node_id node; /* NO_NODE for newlib's console */
    int flags;
    int users;
    off_t position;
#ifdef __GLIBC__
    struct identity placeholder;
    bool has_locked;
#else
    int stream; /* which of the console's */
#endif
};

static struct description descriptions[IVMFS_MAX_FILES];
static struct description *descriptors[IVMFS_MAX_FILES];
static node_id working_directory;

/* Every call starts with this, since a board's start-up code need not run constructors. */
static void start(void);

#ifdef __GLIBC__
static bool drop_idle_copy(struct node *file);
#endif

static bool is_in_use(const struct node *node)
{
    for (int i = 0; i < IVMFS_MAX_FILES; i++) {
        if (descriptions[i].users > 0 && descriptions[i].node == node->id) return true;
    }
    return node->id == working_directory || node->orphans > 0;
}

/* A removed directory keeps its parent alive for "..", so that parent must have a record. */
static struct node *kept_parent(const struct node *node)
{
    return node->kind == DIRECTORY ? record_of(node->parent) : NULL;
}

/* Frees a removed node once nothing uses it. */
static void collect(node_id id)
{
    struct node *node = record_of(id);
    while (node && node->standing == REMOVED && !is_in_use(node)) {
#ifdef __GLIBC__
        if (node->copy && !drop_idle_copy(node)) return;
#endif
        struct node *parent = kept_parent(node);
        if (parent) parent->orphans--;
        resize_content(node, 0);
        drop_record(node);
        node = parent;
    }
}

static void remove_node(struct node *node)
{
    struct node *parent = kept_parent(node);
    if (parent) parent->orphans++;
    detach(node);
    collect(node->id);
}

static struct description *listed_description(int fd)
{
    start();
    return fd >= 0 && fd < IVMFS_MAX_FILES ? descriptors[fd] : NULL;
}

/* There is one to be had whenever a descriptor is free. */
static struct description *new_description(node_id node, int flags)
{
    struct description *description = descriptions;
    while (description->users > 0) description++;
    memset(description, 0, sizeof *description);
    description->node = node;
    description->flags = flags & (O_ACCMODE | O_APPEND | O_NONBLOCK);
    return description;
}

static void list_descriptor(int fd, struct description *description)
{
    description->users++;
    descriptors[fd] = description;
}

static void unlist_descriptor(int fd)
{
    struct description *description = listed_description(fd);
    if (!description) return;
    descriptors[fd] = NULL;
    if (--description->users == 0) collect(description->node);
}

static int set_flags(struct description *description, int flags)
{
    description->flags = (description->flags & O_ACCMODE) | (flags & (O_APPEND | O_NONBLOCK));
    return 0;
}

static bool can_read(int flags)
{
    return (flags & O_ACCMODE) != O_WRONLY;
}

static bool can_write(int flags)
{
    return (flags & O_ACCMODE) != O_RDONLY;
}
