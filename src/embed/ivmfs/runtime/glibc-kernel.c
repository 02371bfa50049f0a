/*
 * On glibc the kernel numbers every descriptor, so a call that ivmfs does not define can never
 * act on the wrong file. These are the terms of the glibc- files:
 *
 *   copy         a file's contents in a memfd, which is a file in the kernel's RAM. Opening the
 *                file opens its copy, and the kernel serves that descriptor in every way.
 *   hidden       a descriptor of ivmfs's own, such as the one that keeps a copy alive
 *   placeholder  an unconnected socket, which holds the number of a descriptor that ivmfs serves
 *                itself. The kernel refuses to read, write or map it.
 *   foreign      a descriptor for something outside ivmfs: a pipe, a socket, the console
 *
 * This file has the ways to the kernel, since the usual names now lead to us.
 */

/* glibc's other names for these. Unlike syscall(), they let a waiting thread be cancelled. */
ssize_t __read(int fd, void *buffer, size_t size);
ssize_t __write(int fd, const void *buffer, size_t size);
ssize_t __pread64(int fd, void *buffer, size_t size, off_t offset);
ssize_t __pwrite64(int fd, const void *buffer, size_t size, off_t offset);
int __fcntl(int fd, int command, ...);

/* The call's result, or a negative errno. errno itself is left alone. */
#define KERNEL(call)                                                                               \
    __extension__({                                                                                \
        int errno_before = errno;                                                                  \
        long answer = (call);                                                                      \
        if (answer == -1) answer = -errno;                                                         \
        errno = errno_before;                                                                      \
        answer;                                                                                    \
    })

static int close_in_kernel(int fd)
{
    return (int)KERNEL(syscall(SYS_close, fd));
}

static int kernel_status(int fd, struct stat *status)
{
    return fd < 0 ? -EBADF : (int)KERNEL(syscall(SYS_newfstatat, fd, "", status, AT_EMPTY_PATH));
}

/* glibc closes descriptors without telling us, so a number alone never says what it refers to. */
struct identity {
    dev_t device;
    ino_t inode;
};

static int identify(int fd, struct identity *identity)
{
    struct stat status;
    int error = kernel_status(fd, &status);
    identity->device = error ? 0 : status.st_dev;
    identity->inode = error ? 0 : status.st_ino;
    return error;
}

static bool is_same(struct identity a, struct identity b)
{
    return a.inode == b.inode && a.device == b.device;
}

static bool refers_to(int fd, struct identity expected)
{
    struct identity found;
    return identify(fd, &found) == 0 && is_same(found, expected);
}

#define PROC_PATH_BYTES 40

static const char *proc_path(char *path, int fd)
{
    snprintf(path, PROC_PATH_BYTES, "/proc/thread-self/fd/%d", fd);
    return path;
}

/* Unlike dup, this gives an offset, a mode and locks of its own. Only /proc can do it. */
static int reopen(int fd, struct identity identity, int flags)
{
    char path[PROC_PATH_BYTES];
    flags &= O_ACCMODE | O_APPEND | O_NONBLOCK | O_SYNC | O_CLOEXEC;
    int opened = (int)KERNEL(syscall(SYS_openat, AT_FDCWD, proc_path(path, fd), flags));
    if (opened < 0 || refers_to(opened, identity)) return opened;
    close_in_kernel(opened);
    return -EIO;
}
