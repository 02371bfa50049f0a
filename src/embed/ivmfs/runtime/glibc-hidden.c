/* ivmfs's own descriptors. They have high numbers, so the program gets the ones that it expects. */

/* Entries are used again but never freed, since a thread that uses only sockets reads the list. */
static struct hidden {
    int fd; /* -1 in a spare entry */
    struct identity identity;
    node_id node; /* the file that this is the copy of, or NO_NODE */
    bool written; /* it has been resized, or opened for writing */
    struct hidden *next;
} * first_hidden;

/* For what such a thread looks at: the head of the list, and each entry's number and identity. */
#define LOAD(shared) __atomic_load_n(&(shared), __ATOMIC_ACQUIRE)
#define STORE(shared, value) __atomic_store_n(&(shared), value, __ATOMIC_RELEASE)

#define FOR_EACH_HIDDEN(entry)                                                                     \
    for (struct hidden *entry = LOAD(first_hidden); entry; entry = entry->next)                    \
        if (LOAD(entry->fd) >= 0)

static struct identity identity_of(const struct hidden *entry)
{
    struct identity identity = {LOAD(entry->identity.device), LOAD(entry->identity.inode)};
    return identity;
}

static int duplicate_from(int fd, rlim_t lowest)
{
    return (int)KERNEL(__fcntl(fd, F_DUPFD_CLOEXEC, (int)lowest));
}

/* Past the numbers that files get; else past the process's limit; else just under that limit. */
static int duplicate_high(int fd)
{
    int high = duplicate_from(fd, IVMFS_MAX_FILES > 1024 ? IVMFS_MAX_FILES : 1024);
    struct rlimit limit;
    if (high >= 0 || getrlimit(RLIMIT_NOFILE, &limit) < 0) return high;
    struct rlimit raised = {limit.rlim_max, limit.rlim_max};
    if (limit.rlim_cur < limit.rlim_max && KERNEL(setrlimit(RLIMIT_NOFILE, &raised)) == 0) {
        high = duplicate_from(fd, limit.rlim_cur);
        setrlimit(RLIMIT_NOFILE, &limit);
    }
    for (rlim_t gap = 1; high < 0 && gap <= limit.rlim_cur / 2; gap *= 2) {
        high = duplicate_from(fd, limit.rlim_cur - gap);
    }
    return high;
}

static struct hidden *spare_hidden(void)
{
    struct hidden *entry = first_hidden;
    while (entry && entry->fd >= 0) entry = entry->next;
    if (entry || !(entry = (struct hidden *)calloc(1, sizeof *entry))) return entry;
    entry->fd = -1;
    entry->next = first_hidden;
    STORE(first_hidden, entry);
    return entry;
}

/* A hidden duplicate of `fd`, or NULL. */
static struct hidden *hide(int fd, node_id node)
{
    struct hidden *entry = spare_hidden();
    struct identity identity;
    if (!entry || identify(fd, &identity)) return NULL;
    STORE(entry->identity.device, identity.device);
    STORE(entry->identity.inode, identity.inode);
    entry->node = node;
    entry->written = false;
    STORE(entry->fd, duplicate_high(fd));
    return entry->fd >= 0 ? entry : NULL;
}

/* False if the program has closed it with a raw system call. */
static bool is_intact(const struct hidden *entry)
{
    return refers_to(LOAD(entry->fd), identity_of(entry));
}

static void close_hidden(struct hidden *entry)
{
    int fd = is_intact(entry) ? entry->fd : -1;
    STORE(entry->fd, -1);
    if (fd >= 0) close_in_kernel(fd);
}

static struct hidden *hidden_at(int fd)
{
    FOR_EACH_HIDDEN(entry) {
        if (LOAD(entry->fd) == fd && is_intact(entry)) return entry;
    }
    return NULL;
}

/* Frees a number that the program asks for by name. */
static int vacate(int fd)
{
    struct hidden *entry = hidden_at(fd);
    if (!entry) return 0;
    int moved = duplicate_high(fd);
    if (moved < 0) return -EMFILE;
    STORE(entry->fd, moved);
    return close_in_kernel(fd);
}

#if __GLIBC_PREREQ(2, 34)
/* The lowest hidden descriptor from `first` on, or -1. */
static int next_hidden(unsigned first)
{
    int next = -1;
    FOR_EACH_HIDDEN(entry) {
        bool is_lower = next < 0 || entry->fd < next;
        if ((unsigned)entry->fd >= first && is_lower && is_intact(entry)) next = entry->fd;
    }
    return next;
}
#endif
