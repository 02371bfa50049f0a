/* With newlib, the only descriptors that are not files are the console's: a stream of characters.
 */

static void open_console(void)
{
    open_node(NO_NODE, STDIN_FILENO, O_RDONLY);
    open_node(NO_NODE, STDOUT_FILENO, O_WRONLY);
    open_node(NO_NODE, STDERR_FILENO, O_WRONLY);
}

#ifdef REPORTS
static long write_report(const void *buffer, size_t size)
{
    return console_write(STDERR_FILENO, buffer, size);
}
#endif

static long outside_read(int fd, void *buffer, size_t size, const off_t *position)
{
    const struct description *from = listed_description(fd);
    if (!from || !can_read(from->flags)) return -EBADF;
    return position ? -ESPIPE : console_read(from->stream, buffer, size);
}

static long outside_write(int fd, const void *buffer, size_t size, const off_t *position)
{
    const struct description *to = listed_description(fd);
    if (!to || !can_write(to->flags)) return -EBADF;
    return position ? -ESPIPE : console_write(to->stream, buffer, size);
}

static off_t outside_seek(int fd, off_t offset, int whence)
{
    (void)offset;
    (void)whence;
    return listed_description(fd) ? -ESPIPE : -EBADF;
}

static int outside_resize(int fd, off_t size)
{
    (void)size;
    return listed_description(fd) ? -EINVAL : -EBADF;
}

static long outside_status(int fd, struct stat *status)
{
    (void)fd;
    memset(status, 0, sizeof *status);
    status->st_mode = S_IFCHR | 0666;
    status->st_nlink = 1;
    return 0;
}

static int outside_terminal(int fd)
{
    return listed_description(fd) ? 1 : -EBADF;
}
