/* The POSIX calls. The mode of a new file is ignored. */

long getdents(int fd, struct dirent *entries, size_t size);

PUBLIC int open(const char *path, int flags, ...)
{
    return (int)FINISH(open_path(AT_FDCWD, path, flags), "si", path, flags);
}

PUBLIC int openat(int at, const char *path, int flags, ...)
{
    return (int)FINISH(open_path(at, path, flags), "isi", at, path, flags);
}

PUBLIC int creat(const char *path, mode_t mode)
{
    return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

PUBLIC int close(int fd)
{
    return (int)FINISH(close_descriptor(fd), "i", fd);
}

PUBLIC int dup(int fd)
{
    return (int)FINISH(duplicate(fd, 0, false), "i", fd);
}

PUBLIC int dup2(int fd, int copy)
{
    return (int)FINISH(duplicate_onto(fd, copy, false), "ii", fd, copy);
}

PUBLIC int fcntl(int fd, int command, ...)
{
    va_list rest;
    va_start(rest, command);
    control_t argument = command == F_GETFD || command == F_GETFL ? 0 : va_arg(rest, control_t);
    va_end(rest);
    return (int)FINISH(control(fd, command, argument), "iii", fd, command, (int)argument);
}

PUBLIC transfer_t read(int fd, void *buffer, size_t size)
{
    return (transfer_t)FINISH(read_file(fd, buffer, size, NULL), "il", fd, (long)size);
}

PUBLIC transfer_t write(int fd, const void *buffer, size_t size)
{
    return (transfer_t)FINISH(write_file(fd, buffer, size, NULL), "il", fd, (long)size);
}

PUBLIC ssize_t pread(int fd, void *buffer, size_t size, off_t offset)
{
    off_t position = offset;
    return FINISH(read_file(fd, buffer, size, &position), "ill", fd, (long)size, offset);
}

PUBLIC ssize_t pwrite(int fd, const void *buffer, size_t size, off_t offset)
{
    off_t position = offset;
    return FINISH(write_file(fd, buffer, size, &position), "ill", fd, (long)size, offset);
}

PUBLIC off_t lseek(int fd, off_t offset, int whence)
{
    return FINISH(seek_file(fd, offset, whence), "ili", fd, offset, whence);
}

PUBLIC int truncate(const char *path, off_t size)
{
    return (int)FINISH(resize_path(path, size), "sl", path, size);
}

PUBLIC int ftruncate(int fd, off_t size)
{
    return (int)FINISH(resize_descriptor(fd, size), "il", fd, size);
}

PUBLIC int stat(const char *path, struct stat *status)
{
    return (int)FINISH(path_status(AT_FDCWD, path, status, 0), "s", path);
}

PUBLIC int lstat(const char *path, struct stat *status)
{
    return (int)FINISH(path_status(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW), "s", path);
}

PUBLIC int fstat(int fd, struct stat *status)
{
    return (int)FINISH(descriptor_status(fd, status), "i", fd);
}

PUBLIC int fstatat(int at, const char *path, struct stat *status, int flags)
{
    return (int)FINISH(path_status(at, path, status, flags), "isi", at, path, flags);
}

PUBLIC int access(const char *path, int mode)
{
    return (int)FINISH(check_access(AT_FDCWD, path, mode, 0), "si", path, mode);
}

PUBLIC int faccessat(int at, const char *path, int mode, int flags)
{
    return (int)FINISH(check_access(at, path, mode, flags), "isii", at, path, mode, flags);
}

PUBLIC int isatty(int fd)
{
    return FINISH(check_terminal(fd), "i", fd) > 0;
}

PUBLIC long getdents(int fd, struct dirent *entries, size_t size)
{
    return FINISH(list_entries(fd, entries, size), "il", fd, (long)size);
}

PUBLIC int mkdir(const char *path, mode_t mode)
{
    (void)mode;
    return (int)FINISH(make_node(AT_FDCWD, path, DIRECTORY, ""), "s", path);
}

PUBLIC int mkdirat(int at, const char *path, mode_t mode)
{
    (void)mode;
    return (int)FINISH(make_node(at, path, DIRECTORY, ""), "is", at, path);
}

PUBLIC int symlink(const char *target, const char *path)
{
    return (int)FINISH(make_link(target, AT_FDCWD, path), "ss", target, path);
}

PUBLIC int symlinkat(const char *target, int at, const char *path)
{
    return (int)FINISH(make_link(target, at, path), "sis", target, at, path);
}

PUBLIC ssize_t readlink(const char *path, char *buffer, size_t size)
{
    return FINISH(read_link(AT_FDCWD, path, buffer, size), "sl", path, (long)size);
}

PUBLIC ssize_t readlinkat(int at, const char *path, char *buffer, size_t size)
{
    return FINISH(read_link(at, path, buffer, size), "isl", at, path, (long)size);
}

PUBLIC int unlink(const char *path)
{
    return (int)FINISH(remove_path(AT_FDCWD, path, 0), "s", path);
}

PUBLIC int unlinkat(int at, const char *path, int flags)
{
    return (int)FINISH(remove_path(at, path, flags), "isi", at, path, flags);
}

PUBLIC int rmdir(const char *path)
{
    return (int)FINISH(remove_path(AT_FDCWD, path, AT_REMOVEDIR), "s", path);
}

PUBLIC int remove(const char *path)
{
    return (int)FINISH(remove_either(path), "s", path);
}

PUBLIC int rename(const char *from, const char *to)
{
    return (int)FINISH(move_path(AT_FDCWD, from, AT_FDCWD, to), "ss", from, to);
}

PUBLIC int renameat(int from_at, const char *from, int to_at, const char *to)
{
    return (int)FINISH(move_path(from_at, from, to_at, to), "isis", from_at, from, to_at, to);
}

PUBLIC int chdir(const char *path)
{
    return (int)FINISH(enter_path(path), "s", path);
}

PUBLIC int fchdir(int fd)
{
    return (int)FINISH(enter_descriptor(fd), "i", fd);
}

PUBLIC char *getcwd(char *buffer, size_t size)
{
    return FINISH(working_path(&buffer, size), "l", (long)size) < 0 ? NULL : buffer;
}

PUBLIC char *get_current_dir_name(void)
{
    return getcwd(NULL, 0);
}

PUBLIC char *realpath(const char *path, char *result)
{
    return FINISH(real_path(path, &result), "s", path) < 0 ? NULL : result;
}
