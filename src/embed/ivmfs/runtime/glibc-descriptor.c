/*
 * Making and changing descriptors on glibc. The kernel serves a file through its copy. ivmfs
 * serves directories, large embedded files, and any file that cannot have a copy.
 */

/* Has stdin, stdout or stderr follow its descriptor, which ivmfs is about to serve. */
static bool redirect_stdio(int fd);

/* NULL unless ivmfs serves this descriptor. */
static struct description *description_of(int fd)
{
    struct description *description = listed_description(fd);
    if (!description || refers_to(fd, description->placeholder)) return description;
    unlist_descriptor(fd);
    return NULL;
}

/* NO_NODE for a foreign descriptor. */
static int node_behind(int fd, node_id *node)
{
    const struct description *description = description_of(fd);
    *node = description ? description->node : NO_NODE;
    if (description) return 0;
    struct identity identity;
    int error = identify(fd, &identity);
    FOR_EACH_HIDDEN(entry) {
        if (!is_same(identity_of(entry), identity)) continue;
        if (entry->fd == fd) return -EBADF;
        *node = entry->node;
    }
    return error;
}

static bool is_foreign(int fd)
{
    node_id node;
    return node_behind(fd, &node) == 0 && node == NO_NODE;
}

/* Gives back a new descriptor of ours that is past IVMFS_MAX_FILES. */
static int within_limit(int fd)
{
    if (fd < IVMFS_MAX_FILES) return fd;
    close_in_kernel(fd);
    return -EMFILE;
}

/* The kernel tells its lowest free number only by giving it out. */
static int free_descriptor(void)
{
    start();
    collect_removed();
    int fd = within_limit((int)KERNEL(eventfd(0, EFD_CLOEXEC)));
    if (fd >= 0) close_in_kernel(fd);
    return fd;
}

static int open_placeholder(node_id node, int flags)
{
    int type = SOCK_STREAM | (flags & O_CLOEXEC ? SOCK_CLOEXEC : 0);
    int fd = within_limit((int)KERNEL(socket(AF_UNIX, type, 0)));
    if (fd < 0) return fd;
    unlist_descriptor(fd);
    struct description *description = new_description(node, flags);
    identify(fd, &description->placeholder);
    list_descriptor(fd, description);
    if (redirect_stdio(fd)) return fd;
    unlist_descriptor(fd);
    close_in_kernel(fd);
    return -ENOMEM;
}

/* `fd` is the number that it will get. Other programs inherit 0, 1 and 2, and need a copy. */
static int open_node(node_id node, int fd, int flags)
{
    fd = open_copy(node, flags, fd <= STDERR_FILENO);
    return fd >= 0 ? within_limit(fd) : open_placeholder(node, flags);
}

/* Has the kernel serve a descriptor and its duplicates from now on. False if it cannot. */
static bool hand_over(int fd)
{
    struct description *description = description_of(fd);
    if (!description) return true;
    int opened = open_copy(description->node, description->flags | O_CLOEXEC, true);
    if (opened < 0) return false;
    KERNEL(syscall(SYS_lseek, opened, description->position, SEEK_SET));
    for (int other = 0; other < IVMFS_MAX_FILES; other++) {
        if (descriptors[other] != description || !description_of(other)) continue;
        int flags = __fcntl(other, F_GETFD) & FD_CLOEXEC ? O_CLOEXEC : 0;
        if (KERNEL(syscall(SYS_dup3, opened, other, flags)) >= 0) unlist_descriptor(other);
    }
    close_in_kernel(opened);
    return !description_of(fd);
}

static int close_descriptor(int fd)
{
    node_id node;
    if (node_behind(fd, &node) == -EBADF) return -EBADF;
    unlist_descriptor(fd);
    int result = close_in_kernel(fd);
    if (node != NO_NODE) collect(node);
    return result;
}

/* Notes that the kernel has made `copy` a duplicate of `fd`. */
static int note_duplicate(int fd, int copy)
{
    if (copy < 0) return copy;
    unlist_descriptor(copy);
    struct description *description = description_of(fd);
    if (!description) return copy;
    list_descriptor(copy, description);
    if (copy > STDERR_FILENO || hand_over(copy) || redirect_stdio(copy)) return copy;
    close_descriptor(copy);
    return -ENOMEM;
}

static int duplicate(int fd, int from, bool close_on_exec)
{
    node_id node;
    int error = node_behind(fd, &node);
    if (error) return error;
    if (node != NO_NODE && from >= IVMFS_MAX_FILES) return -EINVAL;
    int copy = (int)KERNEL(__fcntl(fd, close_on_exec ? F_DUPFD_CLOEXEC : F_DUPFD, from));
    return note_duplicate(fd, node == NO_NODE ? copy : within_limit(copy));
}

static int duplicate_onto(int fd, int copy, bool close_on_exec)
{
    node_id node;
    int error = node_behind(fd, &node);
    if (error || copy == fd) return error ? error : fd;
    if (node != NO_NODE && copy >= IVMFS_MAX_FILES) return -EBADF;
    if ((error = vacate(copy))) return error;
    int flags = close_on_exec ? O_CLOEXEC : 0;
    return note_duplicate(fd, (int)KERNEL(syscall(SYS_dup3, fd, copy, flags)));
}

/* A lock on one placeholder does not keep out a lock on another, so only one may take locks. */
static int prepare_lock(int fd)
{
    if (hand_over(fd)) return 0;
    struct description *own = description_of(fd);
    for (int i = 0; i < IVMFS_MAX_FILES; i++) {
        const struct description *other = descriptors[i];
        bool is_rival = other && other != own && other->node == own->node && other->has_locked;
        if (is_rival && description_of(i)) return -ENOLCK;
    }
    own->has_locked = true;
    return 0;
}

static long control(int fd, int command, control_t argument)
{
    struct description *description = description_of(fd);
    if (hidden_at(fd)) return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return duplicate(fd, (int)argument, command == F_DUPFD_CLOEXEC);
    case F_GETFL:
        if (description) return description->flags;
        break;
    case F_SETFL:
        if (description) return set_flags(description, (int)argument);
        break;
    case F_GETLK:
    case F_SETLK:
    case F_SETLKW:
        /* These keep out only other processes, which share no file that has no copy. */
        hand_over(fd);
        break;
    case F_OFD_GETLK:
    case F_OFD_SETLK:
    case F_OFD_SETLKW:
        if (prepare_lock(fd)) return -ENOLCK;
        break;
    }
    return KERNEL(__fcntl(fd, command, argument));
}
