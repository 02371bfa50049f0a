/* The names that _FILE_OFFSET_BITS=64, _FORTIFY_SOURCE and older headers compile calls into. */

/* On a 64-bit machine the two sets of types differ in name alone. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wattribute-alias"
#pragma GCC diagnostic ignored "-Wmissing-attributes"
#endif
#define ALIAS(name, target) extern __typeof__(name) name PUBLIC __attribute__((alias(#target)))
#define WEAK_ALIAS(name, target) ALIAS(name, target) __attribute__((weak))
ALIAS(creat64, creat);
ALIAS(eaccess, euidaccess);
ALIAS(fcntl64, fcntl);
ALIAS(fopen64, fopen);
ALIAS(freopen64, freopen);
ALIAS(fstat64, fstat);
ALIAS(fstatat64, fstatat);
ALIAS(ftruncate64, ftruncate);
ALIAS(lseek64, lseek);
ALIAS(lstat64, lstat);
ALIAS(mkostemp64, mkostemp);
ALIAS(mkostemps64, mkostemps);
ALIAS(mkstemp64, mkstemp);
ALIAS(mkstemps64, mkstemps);
ALIAS(open64, open);
ALIAS(openat64, openat);
ALIAS(pread64, pread);
ALIAS(pwrite64, pwrite);
ALIAS(readdir64, readdir);
ALIAS(readdir64_r, readdir_r);
ALIAS(scandir64, scandir);
ALIAS(scandirat64, scandirat);
ALIAS(stat64, stat);
ALIAS(tmpfile64, tmpfile);
ALIAS(truncate64, truncate);
WEAK_ALIAS(fts64_open, fts_open);
WEAK_ALIAS(ftw64, ftw);
WEAK_ALIAS(glob64, glob);
WEAK_ALIAS(mmap64, mmap);
WEAK_ALIAS(nftw64, nftw);
WEAK_ALIAS(sendfile64, sendfile);
WEAK_ALIAS(statfs64, statfs);
WEAK_ALIAS(statvfs64, statvfs);
#pragma GCC diagnostic pop

void __chk_fail(void) __attribute__((noreturn));

/* `room` is the size of the buffer, as far as the compiler knew it. */
static size_t checked(size_t size, size_t room)
{
    if (size > room) __chk_fail();
    return size;
}

PUBLIC int __open_2(const char *path, int flags)
{
    return open(path, flags, 0);
}

PUBLIC int __open64_2(const char *path, int flags)
{
    return open(path, flags, 0);
}

PUBLIC int __openat_2(int at, const char *path, int flags)
{
    return openat(at, path, flags, 0);
}

PUBLIC int __openat64_2(int at, const char *path, int flags)
{
    return openat(at, path, flags, 0);
}

PUBLIC ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room)
{
    return read(fd, buffer, checked(size, room));
}

PUBLIC ssize_t __pread_chk(int fd, void *buffer, size_t size, off_t offset, size_t room)
{
    return pread(fd, buffer, checked(size, room), offset);
}

PUBLIC ssize_t __pread64_chk(int fd, void *buffer, size_t size, off64_t offset, size_t room)
{
    return pread(fd, buffer, checked(size, room), offset);
}

PUBLIC ssize_t __readlink_chk(const char *path, char *buffer, size_t size, size_t room)
{
    return readlink(path, buffer, checked(size, room));
}

PUBLIC ssize_t __readlinkat_chk(int at, const char *path, char *buffer, size_t size, size_t room)
{
    return readlinkat(at, path, buffer, checked(size, room));
}

PUBLIC char *__getcwd_chk(char *buffer, size_t size, size_t room)
{
    return getcwd(buffer, checked(size, room));
}

WEAK char *__getwd_chk(char *buffer, size_t room)
{
    return getcwd(buffer, room);
}

PUBLIC char *__realpath_chk(const char *path, char *result, size_t room)
{
    checked(PATH_MAX, room);
    return realpath(path, result);
}

PUBLIC int __vdprintf_chk(int fd, int level, const char *format, va_list arguments)
{
    (void)level;
    return vdprintf(fd, format, arguments);
}

PUBLIC int __dprintf_chk(int fd, int level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = __vdprintf_chk(fd, level, format, arguments);
    va_end(arguments);
    return length;
}

/* A library that was built before glibc 2.33 calls these, with the version of struct stat first. */
#define VERSIONED(name, call, ...)                                                                 \
    WEAK int name(int version, __VA_ARGS__)                                                        \
    {                                                                                              \
        (void)version;                                                                             \
        return call;                                                                               \
    }
#define OLD_STAT(name, ...) VERSIONED(name, __VA_ARGS__) VERSIONED(name##64, __VA_ARGS__)
OLD_STAT(__xstat, stat(path, status), const char *path, struct stat *status)
OLD_STAT(__lxstat, lstat(path, status), const char *path, struct stat *status)
OLD_STAT(__fxstat, fstat(fd, status), int fd, struct stat *status)
OLD_STAT(__fxstatat, fstatat(at, path, status, flags), int at, const char *path,
         struct stat *status, int flags)
