/* Calls on paths that ivmfs does not support. They fail, where glibc's would reach the disk. */

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"

#define REFUSE_WITH(error, failure, type, name, ...)                                               \
    WEAK type name(__VA_ARGS__)                                                                    \
    {                                                                                              \
        FINISH(-error, "s", path);                                                                 \
        return failure;                                                                            \
    }
#define REFUSE(error, ...) REFUSE_WITH(error, -1, __VA_ARGS__)

/* EPERM and ENOTSUP are what Linux says on a filesystem without special files or attributes. */
REFUSE(EPERM, int, mkfifo, const char *path, mode_t mode)
REFUSE(EPERM, int, mkfifoat, int at, const char *path, mode_t mode)
REFUSE(EPERM, int, mknod, const char *path, mode_t mode, dev_t device)
REFUSE(EPERM, int, mknodat, int at, const char *path, mode_t mode, dev_t device)
REFUSE(EPERM, int, __xmknod, int version, const char *path, mode_t mode, dev_t *device)
REFUSE(EPERM, int, __xmknodat, int version, int at, const char *path, mode_t mode, dev_t *device)

#define REFUSE_ATTRIBUTE(type, name, ...)                                                          \
    REFUSE(ENOTSUP, type, name, const char *path, __VA_ARGS__)                                     \
    REFUSE(ENOTSUP, type, l##name, const char *path, __VA_ARGS__)
REFUSE_ATTRIBUTE(ssize_t, getxattr, const char *key, void *value, size_t size)
REFUSE_ATTRIBUTE(ssize_t, listxattr, char *list, size_t size)
REFUSE_ATTRIBUTE(int, removexattr, const char *key)
REFUSE_ATTRIBUTE(int, setxattr, const char *key, const void *value, size_t size, int flags)
REFUSE(ENOTSUP, int, name_to_handle_at, int at, const char *path, struct file_handle *handle,
       int *mount_id, int flags)

/* Walking a tree. */
REFUSE(ENOSYS, int, ftw, const char *path, __ftw_func_t visit, int descriptor_count)
REFUSE(ENOSYS, int, nftw, const char *path, __nftw_func_t visit, int descriptor_count, int flags)

WEAK FTS *fts_open(char *const *paths, int flags, int (*compare)(const FTSENT **, const FTSENT **))
{
    FINISH(-ENOSYS, "s", *paths);
    return NULL;
}

/* Watching a file, and naming one for the kernel or glibc to open later. */
REFUSE(ENOSYS, int, inotify_add_watch, int fd, const char *path, uint32_t mask)
REFUSE(ENOSYS, int, fanotify_mark, int fd, unsigned flags, uint64_t mask, int at, const char *path)
REFUSE(ENOSYS, key_t, ftok, const char *path, int project)
REFUSE(ENOSYS, int, utmpname, const char *path)
REFUSE(ENOSYS, int, utmpxname, const char *path)
REFUSE_WITH(ENOSYS, ENOSYS, int, posix_spawn_file_actions_addopen,
            posix_spawn_file_actions_t *actions, int fd, const char *path, int flags, mode_t mode)
REFUSE_WITH(ENOSYS, ENOSYS, int, posix_spawn_file_actions_addchdir_np,
            posix_spawn_file_actions_t *actions, const char *path)

/* Whole filesystems. */
struct mount_attr;
REFUSE(ENOSYS, int, statfs, const char *path, struct statfs *status)
REFUSE(ENOSYS, int, statvfs, const char *path, struct statvfs *status)
REFUSE(ENOSYS, int, mount, const char *source, const char *path, const char *type,
       unsigned long flags, const void *data)
REFUSE(ENOSYS, int, umount, const char *path)
REFUSE(ENOSYS, int, umount2, const char *path, int flags)
REFUSE(ENOSYS, int, open_tree, int at, const char *path, unsigned flags)
REFUSE(ENOSYS, int, fspick, int at, const char *path, unsigned flags)
REFUSE(ENOSYS, int, fsconfig, int fd, unsigned command, const char *path, const void *value,
       int more)
REFUSE(ENOSYS, int, move_mount, int at, const char *path, int to_at, const char *to, unsigned flags)
REFUSE(ENOSYS, int, mount_setattr, int at, const char *path, unsigned flags,
       struct mount_attr *attributes, size_t size)
REFUSE(ENOSYS, int, pivot_root, const char *path, const char *old)
REFUSE(ENOSYS, int, swapon, const char *path, int flags)
REFUSE(ENOSYS, int, swapoff, const char *path)
REFUSE(ENOSYS, int, quotactl, int command, const char *path, int id, char *address)
REFUSE(ENOSYS, int, acct, const char *path)

#pragma GCC diagnostic pop

/* In C, glibc declares the address as a union of pointers to each kind. */
#ifdef __cplusplus
#define SOCKET_ADDRESS(argument) (argument)
#else
#define SOCKET_ADDRESS(argument) (argument).__sockaddr__
#endif

/* Binding a Unix socket to a path makes a special file. Other addresses are the kernel's affair. */
WEAK int bind(int fd, __CONST_SOCKADDR_ARG argument, socklen_t size)
{
    const struct sockaddr *address = SOCKET_ADDRESS(argument);
    bool has_path = address && size > offsetof(struct sockaddr_un, sun_path) &&
                    address->sa_family == AF_UNIX && address->sa_data[0] != '\0';
    return (int)FINISH(has_path ? -EPERM : KERNEL(syscall(SYS_bind, fd, address, size)), "i", fd);
}
