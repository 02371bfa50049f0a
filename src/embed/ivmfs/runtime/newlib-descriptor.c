/* With newlib there is no kernel: ivmfs numbers every descriptor, and keeps every file in pages. */

static bool closes_on_exec[IVMFS_MAX_FILES];

static off_t file_size(const struct node *file)
{
    return file->size;
}

static long read_data(const struct node *file, off_t offset, void *into, size_t size)
{
    return (long)read_content(file, offset, (unsigned char *)into, size);
}

static long write_data(struct node *file, off_t offset, const void *from, size_t size)
{
    return write_content(file, offset, (const unsigned char *)from, size) ? (long)size : -ENOSPC;
}

static int resize_data(struct node *file, off_t size)
{
    resize_content(file, size);
    return 0;
}

/* NULL for the console too. */
static struct description *description_of(int fd)
{
    struct description *description = listed_description(fd);
    return description && description->node != NO_NODE ? description : NULL;
}

/* NO_NODE for the console. */
static int node_behind(int fd, node_id *node)
{
    const struct description *description = listed_description(fd);
    *node = description ? description->node : NO_NODE;
    return description ? 0 : -EBADF;
}

static int free_descriptor_from(int from)
{
    for (int fd = from; fd < IVMFS_MAX_FILES; fd++) {
        if (!listed_description(fd)) return fd;
    }
    return -EMFILE;
}

static int free_descriptor(void)
{
    return free_descriptor_from(0);
}

static int share(struct description *description, int fd, bool close_on_exec)
{
    list_descriptor(fd, description);
    closes_on_exec[fd] = close_on_exec;
    return fd;
}

static int open_node(node_id node, int fd, int flags)
{
    struct description *description = new_description(node, flags);
    description->stream = fd;
    return share(description, fd, flags & O_CLOEXEC);
}

static int close_descriptor(int fd)
{
    if (!listed_description(fd)) return -EBADF;
    unlist_descriptor(fd);
    return 0;
}

static int duplicate(int fd, int from, bool close_on_exec)
{
    struct description *description = listed_description(fd);
    if (!description) return -EBADF;
    if (from < 0 || from >= IVMFS_MAX_FILES) return -EINVAL;
    int copy = free_descriptor_from(from);
    return copy < 0 ? copy : share(description, copy, close_on_exec);
}

static int duplicate_onto(int fd, int copy, bool close_on_exec)
{
    struct description *description = listed_description(fd);
    if (!description || copy < 0 || copy >= IVMFS_MAX_FILES) return -EBADF;
    if (copy == fd) return fd;
    unlist_descriptor(copy);
    return share(description, copy, close_on_exec);
}

static int control(int fd, int command, control_t argument)
{
    struct description *description = listed_description(fd);
    if (!description) return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return duplicate(fd, argument, command == F_DUPFD_CLOEXEC);
    case F_GETFD:
        return closes_on_exec[fd] ? FD_CLOEXEC : 0;
    case F_SETFD:
        closes_on_exec[fd] = argument & FD_CLOEXEC;
        return 0;
    case F_GETFL:
        return description->flags;
    case F_SETFL:
        return set_flags(description, argument);
    default:
        return -EINVAL;
    }
}
