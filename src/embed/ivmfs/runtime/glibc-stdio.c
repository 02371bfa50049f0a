/* Opening streams. On a descriptor that the kernel serves, a stream is glibc's own in every way. */

/* Parts of glibc's stdio that its ABI fixes. glibc's own freopen is made of them. */
FILE *_IO_file_fopen(FILE *stream, const char *path, const char *mode, int is_large);
int _IO_file_close_it(FILE *stream);
void _IO_link_in(FILE *stream);

/* The flags of open for a mode of fopen, or -1. */
static int mode_flags(const char *mode)
{
    if (*mode != 'r' && *mode != 'w' && *mode != 'a') return (int)to_posix(-EINVAL);
    int flags = *mode == 'r' ? O_RDONLY : O_WRONLY | O_CREAT | (*mode == 'w' ? O_TRUNC : O_APPEND);
    while (*++mode && *mode != ',') {
        if (*mode == '+') flags = (flags & ~O_ACCMODE) | O_RDWR;
        if (*mode == 'x') flags |= O_EXCL;
        if (*mode == 'e') flags |= O_CLOEXEC;
    }
    return flags;
}

PUBLIC FILE *fdopen(int fd, const char *mode)
{
    struct description *has = description_of(fd);
    if (!has) return _IO_fdopen(fd, mode);
    int flags = mode_flags(mode);
    if (flags < 0) return NULL;
    if (can_read(flags) > can_read(has->flags) || can_write(flags) > can_write(has->flags)) {
        errno = EINVAL;
        return NULL;
    }
    has->flags |= flags & O_APPEND;
    return new_cookie_stream(fd, flags);
}

/*
 * Leaves a stream as new: no file, buffer, error or orientation. It closes `fd`, which need not be
 * the stream's own: another thread might take that number if it were free for a moment.
 */
static void reset_stream(FILE *stream, int fd)
{
    __fpurge(stream);
    clearerr(stream);
    if (is_cookie_stream(stream)) {
        close_descriptor(fd);
    } else {
        unlist_descriptor(fd);
        stream->_fileno = fd;
        _IO_file_close_it(stream);
    }
    stream->_fileno = -1;
    stream->_mode = 0;
}

/* Only glibc's fopen reads ",ccs=" in a mode, so it opens the stream's file once more. */
static bool set_encoding(FILE *stream, const char *mode)
{
    const char *encoding = strstr(mode, ",ccs=");
    if (!encoding) return true;
    if (is_cookie_stream(stream)) return to_posix(-ENOTSUP) == 0;
    char path[PROC_PATH_BYTES], *again;
    /* The file exists by now, so an x would fail. */
    const char *update = mode_flags(mode) & O_RDWR ? "+" : "";
    const char *on_exec = mode_flags(mode) & O_CLOEXEC ? "e" : "";
    if (asprintf(&again, "%c%s%s%s", *mode, update, on_exec, encoding) < 0) return false;
    int fd = stream->_fileno, spare = (int)to_posix(duplicate_from(fd, 0));
    if (spare >= 0) reset_stream(stream, spare);
    bool done = spare >= 0 && _IO_file_fopen(stream, proc_path(path, fd), again, 1);
    if (done) {
        duplicate_onto(stream->_fileno, fd, *on_exec);
        close_in_kernel(stream->_fileno);
        stream->_fileno = fd;
    } else if (spare >= 0) {
        close_descriptor(fd);
    }
    free(again);
    return done;
}

/* A cookie stream has no encoding, so a mode that names one needs the kernel's descriptor. */
static int open_for_stream(const char *path, const char *mode)
{
    int flags = mode_flags(mode), fd = flags < 0 ? -1 : open(path, flags, 0666);
    if (fd >= 0 && strstr(mode, ",ccs=")) hand_over(fd);
    return fd;
}

PUBLIC FILE *fopen(const char *path, const char *mode)
{
    int fd = open_for_stream(path, mode);
    if (fd < 0) return NULL;
    FILE *stream = fdopen(fd, mode);
    if (!stream) {
        close_quietly(fd);
        return NULL;
    }
    set_direction(stream, mode_flags(mode));
    if (set_encoding(stream, mode)) return stream;
    int saved = errno;
    fclose(stream);
    errno = saved;
    return NULL;
}

/* A new descriptor for the file of `fd`, as freopen makes when it is given no path. */
static int open_again(int fd, int flags)
{
    node_id node;
    int error = node_behind(fd, &node);
    if (error) return error;
    if (node == NO_NODE) {
        char path[PROC_PATH_BYTES];
        long opened = KERNEL(syscall(SYS_openat, AT_FDCWD, proc_path(path, fd), flags & ~O_CREAT));
        /* Without /proc, the descriptor stays as it is. */
        return opened == -ENOENT ? duplicate(fd, 0, true) : (int)opened;
    }
    struct place place = {ROOT, node, {"", 0}, false};
    int opened = free_descriptor();
    error = opened < 0 ? opened : open_existing(&place, flags);
    return error ? error : open_node(node, opened, flags);
}

/* Has a wide stream use the functions of a new one on `fd`. */
static int make_narrow(FILE *stream, int fd, const char *mode)
{
    if (stream->_mode <= 0) return 0;
    FILE *model = model_stream(fd, mode);
    if (!model) return -ENOMEM;
    *functions_of(stream) = *functions_of(model);
    fclose(model);
    return 0;
}

/* Gives `*stream` the file of `opened`, under the number that it had. */
static int move_stream(FILE **stream, int opened, const char *mode)
{
    int flags = mode_flags(mode), fd = (*stream)->_fileno < 0 ? opened : (*stream)->_fileno;
    if (!is_cookie_stream(*stream) && !hand_over(opened)) {
        /* Only a standard stream can be exchanged for a cookie stream. */
        if (fd > STDERR_FILENO || !redirect_stdio(fd) || *stream != standard_streams[fd].original) {
            return -ENOTSUP;
        }
    }
    if (fd <= STDERR_FILENO && *stream == standard_streams[fd].original) {
        fflush(*stream = standard_streams[fd].replacement);
    }
    int spare = duplicate_from(opened, STDERR_FILENO + 1);
    if (spare < 0) return spare;
    int error = make_narrow(*stream, opened, mode);
    if (!error) error = duplicate_onto(opened, fd, flags & O_CLOEXEC);
    reset_stream(*stream, spare);
    (*stream)->_fileno = fd;
    set_direction(*stream, flags);
    _IO_link_in(*stream);
    return error < 0 ? error : 0;
}

PUBLIC FILE *freopen(const char *path, const char *mode, FILE *stream)
{
    /* The streams of fmemopen and its like have no file to replace. */
    if (stream->_fileno < -1 || !(stream->_flags & STREAM_HAS_FILE)) {
        errno = EBADF;
        return NULL;
    }
    int flags = mode_flags(mode);
    fflush(stream);
    int opened = path || flags < 0 ? open_for_stream(path, mode)
                                   : (int)to_posix(open_again(stream->_fileno, flags));
    int error = opened < 0 ? -errno : move_stream(&stream, opened, mode);
    if (opened >= 0 && opened != stream->_fileno) close_descriptor(opened);
    if (!error) return set_encoding(stream, mode) ? stream : NULL;
    /* The old file is closed even so. */
    reset_stream(stream, stream->_fileno);
    errno = -error;
    return NULL;
}
