/*
 * Streams on the descriptors that ivmfs serves itself. glibc's stdio calls the kernel directly,
 * which has only a placeholder for them, so these are cookie streams.
 */

/* Bits of FILE's _flags, fixed by glibc's ABI. freopen has no other way to change a mode. */
#define STREAM_NO_READS 0x4
#define STREAM_NO_WRITES 0x8
#define STREAM_APPENDS 0x1000
#define STREAM_HAS_FILE 0x2000

/* glibc's other name for fdopen. */
FILE *_IO_fdopen(int fd, const char *mode);

/* A stream of glibc's own to take parts from. Closing it leaves `fd` open. */
static FILE *model_stream(int fd, const char *mode)
{
    FILE *model = _IO_fdopen(fd, mode);
    if (model) model->_fileno = -1;
    return model;
}

/* glibc keeps a pointer to a stream's functions behind its FILE. Wide streams have other ones. */
static void **functions_of(FILE *stream)
{
    return (void **)(void *)(stream + 1);
}

static void *cookie_functions;

static bool is_cookie_stream(FILE *stream)
{
    return *functions_of(stream) == cookie_functions;
}

/* Listed only for LeakSanitizer, which cannot see a cookie through its stream. */
static struct cookie {
    FILE *stream, *model;
    struct cookie *next;
} * cookies;

/* glibc's own stdin, stdout and stderr serve until ivmfs serves their descriptor. */
static struct {
    FILE **variable, *original, *replacement;
} standard_streams[] = {{&stdin, NULL, NULL}, {&stdout, NULL, NULL}, {&stderr, NULL, NULL}};

static int cookie_fd(void *cookie)
{
    return ((struct cookie *)cookie)->stream->_fileno;
}

static ssize_t cookie_read(void *cookie, char *buffer, size_t size)
{
    return read(cookie_fd(cookie), buffer, size);
}

/* A short count is the error. The console may take less than it is given. */
static size_t write_fully(int fd, const char *buffer, size_t size)
{
    size_t done = 0;
    while (done < size) {
        ssize_t count = write(fd, buffer + done, size - done);
        if (count <= 0) break;
        done += (size_t)count;
    }
    return done;
}

static ssize_t cookie_write(void *cookie, const char *buffer, size_t size)
{
    /* glibc does not move the offset that it remembers, and SEEK_CUR would count from there. */
    ((struct cookie *)cookie)->stream->_offset = -1;
    return (ssize_t)write_fully(cookie_fd(cookie), buffer, size);
}

static int cookie_seek(void *cookie, off64_t *offset, int whence)
{
    *offset = lseek(cookie_fd(cookie), *offset, whence);
    return *offset < 0 ? -1 : 0;
}

static int cookie_close(void *cookie)
{
    int fd = cookie_fd(cookie);
    struct cookie **slot = &cookies;
    while (*slot != cookie) slot = &(*slot)->next;
    /* glibc goes on looking at a closed stdout, so it must not be left pointing at freed memory. */
    if (fd >= 0 && fd <= STDERR_FILENO && (*slot)->stream == standard_streams[fd].replacement) {
        *standard_streams[fd].variable = standard_streams[fd].original;
        standard_streams[fd].original = standard_streams[fd].replacement = NULL;
    }
    KERNEL(fclose((*slot)->model));
    *slot = (*slot)->next;
    free(cookie);
    return close(fd);
}

static void set_direction(FILE *stream, int flags)
{
    stream->_flags &= ~(STREAM_NO_READS | STREAM_NO_WRITES | STREAM_APPENDS);
    if (!can_read(flags)) stream->_flags |= STREAM_NO_READS;
    if (!can_write(flags)) stream->_flags |= STREAM_NO_WRITES;
    if (flags & O_APPEND) stream->_flags |= STREAM_APPENDS;
    if ((flags & O_APPEND) && !can_read(flags)) seek_file(stream->_fileno, 0, SEEK_END);
}

static FILE *new_cookie_stream(int fd, int flags)
{
    cookie_io_functions_t functions = {cookie_read, cookie_write, cookie_seek, cookie_close};
    struct cookie *cookie = (struct cookie *)malloc(sizeof *cookie);
    FILE *model = cookie ? model_stream(fd, can_read(flags) ? "r" : "w") : NULL;
    FILE *stream = model ? fopencookie(cookie, "r+", functions) : NULL;
    if (!stream) {
        if (model) fclose(model);
        free(cookie);
        errno = ENOMEM;
        return NULL;
    }
    cookie_functions = *functions_of(stream);
    /* Without these, fgetwc would crash. With them it reads the placeholder, and gives an error. */
    cookie->model = model;
    stream->_wide_data = model->_wide_data;
    stream->_mode = 0;
    /* fileno reads this. */
    stream->_fileno = fd;
    set_direction(stream, flags);
    cookie->next = cookies;
    cookies = cookie;
    return cookie->stream = stream;
}

static bool redirect_stdio(int fd)
{
    if (fd > STDERR_FILENO || standard_streams[fd].original) return true;
    FILE **variable = standard_streams[fd].variable;
    /* The program may have put a stream of its own there. */
    if ((*variable)->_fileno != fd || is_cookie_stream(*variable)) return true;
    FILE *stream = new_cookie_stream(fd, fd == STDIN_FILENO ? O_RDONLY : O_WRONLY);
    if (!stream) return false;
    if (fd == STDERR_FILENO || __fbufsize(*variable) == 1) setvbuf(stream, NULL, _IONBF, 0);
    else if (__flbf(*variable)) setvbuf(stream, NULL, _IOLBF, 0);
    /* What is not flushed yet goes to the new file, as it does without ivmfs. */
    if ((*variable)->_mode < 0 && __fpending(*variable) > 0) {
        fwrite((*variable)->_IO_write_base, 1, __fpending(*variable), stream);
        __fpurge(*variable);
    }
    standard_streams[fd].original = *variable;
    standard_streams[fd].replacement = *variable = stream;
    return true;
}
