/*
 * Calls about what ivmfs does not keep: permissions, owners, times, hard links and a disk. They
 * check their file and change nothing. The C library's would look for it somewhere else.
 */

/* Versions of newlib differ on whether `times` is an array or a pointer. */
#if __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Warray-parameter"
#endif

/* On glibc a descriptor may be a real file's, and then the kernel makes the call. */
#ifdef __GLIBC__
#define UNKEPT(call, ...) pass_on_if_foreign(SYS_##call, __VA_ARGS__)
#else
#define UNKEPT(call, fd, ...) check_descriptor(fd)
#endif

static int check_file(int at, const char *path, int flags)
{
    return check_access(at, path, F_OK, flags & AT_SYMLINK_NOFOLLOW);
}

PUBLIC int fchmodat(int at, const char *path, mode_t mode, int flags)
{
    (void)mode;
    return (int)FINISH(check_file(at, path, flags), "is", at, path);
}

PUBLIC int chmod(const char *path, mode_t mode)
{
    return fchmodat(AT_FDCWD, path, mode, 0);
}

PUBLIC int fchmod(int fd, mode_t mode)
{
    (void)mode;
    return (int)FINISH(UNKEPT(fchmod, fd, mode, 0), "i", fd);
}

PUBLIC int fchownat(int at, const char *path, uid_t owner, gid_t group, int flags)
{
    (void)owner;
    (void)group;
    return (int)FINISH(check_file(at, path, flags), "is", at, path);
}

PUBLIC int chown(const char *path, uid_t owner, gid_t group)
{
    return fchownat(AT_FDCWD, path, owner, group, 0);
}

PUBLIC int lchown(const char *path, uid_t owner, gid_t group)
{
    return fchownat(AT_FDCWD, path, owner, group, AT_SYMLINK_NOFOLLOW);
}

PUBLIC int fchown(int fd, uid_t owner, gid_t group)
{
    (void)owner;
    (void)group;
    return (int)FINISH(UNKEPT(fchown, fd, owner, group), "i", fd);
}

PUBLIC int utimensat(int at, const char *path, const struct timespec times[2], int flags)
{
    (void)times;
    return (int)FINISH(check_file(at, path, flags), "is", at, path);
}

PUBLIC int futimens(int fd, const struct timespec times[2])
{
    (void)times;
    return (int)FINISH(UNKEPT(utimensat, fd, 0, (long)times), "i", fd);
}

PUBLIC int utime(const char *path, const struct utimbuf *times)
{
    (void)times;
    return utimensat(AT_FDCWD, path, NULL, 0);
}

PUBLIC int utimes(const char *path, const struct timeval times[2])
{
    (void)times;
    return utimensat(AT_FDCWD, path, NULL, 0);
}

PUBLIC int fsync(int fd)
{
    return (int)FINISH(UNKEPT(fsync, fd, 0, 0), "i", fd);
}

PUBLIC int fdatasync(int fd)
{
    return fsync(fd);
}

/* EPERM is what Linux says on a filesystem that has no hard links. */
PUBLIC int linkat(int from_at, const char *from, int to_at, const char *to, int flags)
{
    (void)to_at;
    (void)to;
    int error = check_file(from_at, from, flags & AT_SYMLINK_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW);
    return (int)FINISH(error ? error : -EPERM, "isis", from_at, from, to_at, to);
}

PUBLIC int link(const char *from, const char *to)
{
    return linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}
