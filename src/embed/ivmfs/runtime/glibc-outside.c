/* A descriptor that ivmfs does not serve is the kernel's: a copy's, or a foreign one. */

#ifdef REPORTS
/* Standard error as it was at the start, so that no report lands in one of the files. */
static struct hidden *console;

static long write_report(const void *buffer, size_t size)
{
    start();
    return console && is_intact(console) ? KERNEL(__write(console->fd, buffer, size)) : -EBADF;
}
#endif

static void open_console(void)
{
#ifdef REPORTS
    console = hide(STDERR_FILENO, NO_NODE);
#endif
}

static long outside_read(int fd, void *buffer, size_t size, const off_t *position)
{
    return KERNEL(position ? __pread64(fd, buffer, size, *position) : __read(fd, buffer, size));
}

static long outside_write(int fd, const void *buffer, size_t size, const off_t *position)
{
    return KERNEL(position ? __pwrite64(fd, buffer, size, *position) : __write(fd, buffer, size));
}

static off_t outside_seek(int fd, off_t offset, int whence)
{
    return KERNEL(syscall(SYS_lseek, fd, offset, whence));
}

static int outside_resize(int fd, off_t size)
{
    return (int)KERNEL(syscall(SYS_ftruncate, fd, size));
}

static long outside_status(int fd, struct stat *status)
{
    return kernel_status(fd, status);
}

static int outside_terminal(int fd)
{
    struct termios settings;
    int error = (int)KERNEL(tcgetattr(fd, &settings));
    return error ? error : 1;
}

/* Makes a system call about something that ivmfs does not keep, unless the file is ours. */
static long pass_on_if_foreign(long call, int fd, long second, long third)
{
    node_id node;
    int error = node_behind(fd, &node);
    return error || node != NO_NODE ? error : KERNEL(syscall(call, fd, second, third, 0L));
}
