/*
 * newlib's stdio calls these. Taking over here, above _open and _write, leaves those to the board,
 * so its own system calls, semihosting's or libnosys link beside ours.
 */

static long to_reent(struct _reent *context, long result)
{
    if (result < 0) __errno_r(context) = errno;
    return result;
}

PUBLIC int _open_r(struct _reent *context, const char *path, int flags, int mode)
{
    return (int)to_reent(context, open(path, flags, mode));
}

PUBLIC int _close_r(struct _reent *context, int fd)
{
    return (int)to_reent(context, close(fd));
}

PUBLIC _ssize_t _read_r(struct _reent *context, int fd, void *buffer, size_t size)
{
    return to_reent(context, read(fd, buffer, size));
}

PUBLIC _ssize_t _write_r(struct _reent *context, int fd, const void *buffer, size_t size)
{
    return to_reent(context, write(fd, buffer, size));
}

PUBLIC _off_t _lseek_r(struct _reent *context, int fd, _off_t offset, int whence)
{
    return to_reent(context, lseek(fd, offset, whence));
}

PUBLIC int _fstat_r(struct _reent *context, int fd, struct stat *status)
{
    return (int)to_reent(context, fstat(fd, status));
}

PUBLIC int _stat_r(struct _reent *context, const char *path, struct stat *status)
{
    return (int)to_reent(context, stat(path, status));
}

PUBLIC int _isatty_r(struct _reent *context, int fd)
{
    return to_reent(context, isatty(fd) ? 1 : -1) > 0;
}

PUBLIC int _unlink_r(struct _reent *context, const char *path)
{
    return (int)to_reent(context, unlink(path));
}

PUBLIC int _remove_r(struct _reent *context, const char *path)
{
    return (int)to_reent(context, remove(path));
}
