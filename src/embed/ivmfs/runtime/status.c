/* What stat, access, isatty and readlink tell. No owner, permission or time is kept. */

/* 0 would mean an empty slot to old readers of directories. */
static ino_t inode_number(node_id id)
{
    return (ino_t)(id % (ino_t)-1 + 1);
}

static int describe(const struct node *node, struct stat *into)
{
    struct stat status;
    off_t size = file_size(node);
    if (size < 0) return (int)size;
    memset(&status, 0, sizeof status);
    status.st_ino = inode_number(node->id);
    status.st_mode = node->kind == REGULAR ? S_IFREG | 0644
                     : node->kind == LINK  ? S_IFLNK | 0777
                                           : S_IFDIR | 0755;
    status.st_nlink = node->standing != REMOVED;
    status.st_size = size;
    status.st_blksize = PAGE_BYTES;
    status.st_blocks = size / 512 + (size % 512 != 0);
    /* Copied as bytes, since the caller's may be a struct stat64. */
    memcpy(into, &status, sizeof status);
    return 0;
}

static long descriptor_status(int fd, struct stat *status)
{
    node_id id;
    int error = node_behind(fd, &id);
    if (error) return error;
    if (id == NO_NODE) return outside_status(fd, status);
    struct node node = view(id);
    return describe(&node, status);
}

static long path_status(int at, const char *path, struct stat *status, int flags)
{
#ifdef AT_EMPTY_PATH
    if ((flags & AT_EMPTY_PATH) && check_path(path) == -ENOENT) {
        return at == AT_FDCWD ? path_status(at, ".", status, 0) : descriptor_status(at, status);
    }
    flags &= ~AT_EMPTY_PATH;
#endif
#ifdef AT_NO_AUTOMOUNT
    flags &= ~AT_NO_AUTOMOUNT;
#endif
    if (flags & ~AT_SYMLINK_NOFOLLOW) return -EINVAL;
    struct node node;
    int error = find_node(at, path, !flags, &node);
    return error ? error : describe(&node, status);
}

static int check_access(int at, const char *path, int mode, int flags)
{
    if ((mode & ~(R_OK | W_OK | X_OK)) || (flags & ~(AT_EACCESS | AT_SYMLINK_NOFOLLOW)))
        return -EINVAL;
    struct node node;
    int error = find_node(at, path, !(flags & AT_SYMLINK_NOFOLLOW), &node);
    if (error) return error;
    return (mode & X_OK) && node.kind == REGULAR ? -EACCES : 0;
}

static int check_descriptor(int fd)
{
    node_id node;
    return node_behind(fd, &node);
}

static int check_terminal(int fd)
{
    return description_of(fd) ? -ENOTTY : outside_terminal(fd);
}

static long read_link(int at, const char *path, char *buffer, size_t size)
{
    struct node node;
    if (size == 0) return -EINVAL;
    /* For this call alone, Linux looks at the descriptor before it minds an empty path. */
    if (check_path(path) == -ENOENT && at != AT_FDCWD && check_descriptor(at)) return -EBADF;
    int error = find_node(at, path, false, &node);
    if (error) return error;
    if (node.kind != LINK) return -EINVAL;
    return (long)read_content(&node, 0, (unsigned char *)buffer, size);
}
