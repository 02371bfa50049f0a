/* llfs: a flat, read-only filesystem in constant memory. Part of farbkit, under the MIT licence. */
#include "llfs.h"

#include <string.h>

/* A list entry starts with the members of llfs_file_t, so handing one out takes no RAM. */
static llfs_file_t *as_file(const struct llfs_data_file *entry)
{
    return (llfs_file_t *)(uintptr_t)entry;
}

static int matches(const char *name, const char *filter)
{
    if (!filter) return 1;
    if (*filter == '*') filter++;
    size_t length = strlen(name), ending = strlen(filter);
    return length >= ending && strcmp(name + length - ending, filter) == 0;
}

static const struct llfs_data_file *find(const char *name)
{
    const struct llfs_data_file *entry = name ? llfs_root : NULL;
    while (entry && strcmp(entry->name, name) != 0) entry = entry->next;
    return entry;
}

int8_t llfs_init(void)
{
    return 0;
}

size_t llfs_file_list(llfs_file_t *list, size_t max, const char *filter)
{
    size_t count = 0;
    for (const struct llfs_data_file *entry = llfs_root; entry && count < max;
         entry = entry->next) {
        if (matches(entry->name, filter)) memcpy(&list[count++], entry, sizeof *list);
    }
    return count;
}

llfs_file_t *llfs_next_file(void **mem, const char *filter)
{
    const struct llfs_data_file *last = (const struct llfs_data_file *)*mem;
    const struct llfs_data_file *entry = last ? last->next : llfs_root;
    while (entry && !matches(entry->name, filter)) entry = entry->next;
    if (entry) *mem = as_file(entry);
    return as_file(entry);
}

llfs_file_t *llfs_file_open(const char *name)
{
    return as_file(find(name));
}

size_t llfs_file_count(void)
{
    size_t count = 0;
    for (const struct llfs_data_file *entry = llfs_root; entry; entry = entry->next) count++;
    return count;
}

char *llfs_get_filename_ext(const char *name)
{
    const char *slash = strrchr(name, '/');
    const char *base = slash ? slash + 1 : name;
    const char *dot = strrchr(base, '.');
    return (char *)(uintptr_t)(dot && dot != base ? dot + 1 : base + strlen(base));
}

/* The system calls under newlib's stdio. Cygwin has newlib too, but a disk of its own. */
#if defined(__NEWLIB__) && !defined(__CYGWIN__) && POSIX_MAX_FILES > 0

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#define STANDARD_STREAMS 3

#if POSIX_MAX_FILES <= STANDARD_STREAMS
#error "POSIX_MAX_FILES counts the 3 standard streams; make it 4 or more, or 0"
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* `used`, because link-time optimisation cannot see that the C library will call these. */
#define SYSTEM_CALL __attribute__((used))
SYSTEM_CALL int _open(const char *name, int flags, ...);
SYSTEM_CALL int _close(int fd);
SYSTEM_CALL _READ_WRITE_RETURN_TYPE _read(int fd, void *buffer, size_t size);
SYSTEM_CALL _off_t _lseek(int fd, _off_t offset, int whence);
SYSTEM_CALL int _fstat(int fd, struct stat *status);
SYSTEM_CALL int _stat(const char *name, struct stat *status);
/* Weak, because many boards bring their own. */
SYSTEM_CALL __attribute__((weak)) int _isatty(int fd);
SYSTEM_CALL __attribute__((weak)) int isatty(int fd);

static struct open_file {
    const struct llfs_data_file *entry;
    size_t position;
} open_files[POSIX_MAX_FILES - STANDARD_STREAMS];

static int fail(int error)
{
    errno = error;
    return -1;
}

static int is_console(int fd)
{
    return fd >= 0 && fd < STANDARD_STREAMS;
}

static struct open_file *file_of(int fd)
{
    if (fd < STANDARD_STREAMS || fd >= POSIX_MAX_FILES) return NULL;
    struct open_file *file = &open_files[fd - STANDARD_STREAMS];
    return file->entry ? file : NULL;
}

/* No entry stands for the console. */
static int describe(const struct llfs_data_file *entry, struct stat *status)
{
    memset(status, 0, sizeof *status);
    status->st_mode = entry ? S_IFREG | 0444 : S_IFCHR | 0666;
    status->st_size = entry ? (_off_t)entry->len : 0;
    status->st_nlink = 1;
    return 0;
}

__attribute__((weak)) int llfs_console_read(void *buffer, size_t size)
{
    (void)buffer;
    (void)size;
    return 0;
}

int _open(const char *name, int flags, ...)
{
    const struct llfs_data_file *entry = find(name);
    if ((flags & O_ACCMODE) != O_RDONLY || (flags & O_TRUNC)) return fail(EROFS);
    if (!entry) return fail(flags & O_CREAT ? EROFS : ENOENT);
    if ((flags & O_CREAT) && (flags & O_EXCL)) return fail(EEXIST);
    for (int fd = STANDARD_STREAMS; fd < POSIX_MAX_FILES; fd++) {
        struct open_file *file = &open_files[fd - STANDARD_STREAMS];
        if (file->entry) continue;
        file->entry = entry;
        file->position = 0;
        return fd;
    }
    return fail(EMFILE);
}

int _close(int fd)
{
    struct open_file *file = file_of(fd);
    if (!file) return is_console(fd) ? 0 : fail(EBADF);
    file->entry = NULL;
    return 0;
}

_READ_WRITE_RETURN_TYPE _read(int fd, void *buffer, size_t size)
{
    struct open_file *file = file_of(fd);
    if (!file) return fd == STDIN_FILENO ? llfs_console_read(buffer, size) : fail(EBADF);
    if (file->position >= file->entry->len) return 0;
    size_t left = file->entry->len - file->position;
    if (size > left) size = left;
    memcpy(buffer, file->entry->data + file->position, size);
    file->position += size;
    return (_READ_WRITE_RETURN_TYPE)size;
}

_off_t _lseek(int fd, _off_t offset, int whence)
{
    struct open_file *file = file_of(fd);
    if (!file) return fail(is_console(fd) ? ESPIPE : EBADF);
    if (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END) return fail(EINVAL);
    long from = (long)(whence == SEEK_SET   ? 0
                       : whence == SEEK_CUR ? file->position
                                            : file->entry->len);
    if (offset < -from) return fail(EINVAL);
    if (offset > LONG_MAX - from) return fail(EOVERFLOW);
    file->position = (size_t)(from + offset);
    return from + offset;
}

int _fstat(int fd, struct stat *status)
{
    struct open_file *file = file_of(fd);
    if (!file) return is_console(fd) ? describe(NULL, status) : fail(EBADF);
    return describe(file->entry, status);
}

int _stat(const char *name, struct stat *status)
{
    const struct llfs_data_file *entry = find(name);
    return entry ? describe(entry, status) : fail(ENOENT);
}

int _isatty(int fd)
{
    if (is_console(fd)) return 1;
    errno = file_of(fd) ? ENOTTY : EBADF;
    return 0;
}

/* A board's own _isatty often says yes to any descriptor, so it is not asked about our files. */
int isatty(int fd)
{
    if (!file_of(fd)) return _isatty(fd);
    errno = ENOTTY;
    return 0;
}

#ifdef __cplusplus
}
#endif

#endif
