/* Calls on descriptors that only glibc has. The kernel can make most of them unaided. */

PUBLIC int dup3(int fd, int copy, int flags)
{
    bool valid = fd != copy && !(flags & ~O_CLOEXEC);
    return (int)FINISH(valid ? duplicate_onto(fd, copy, flags) : -EINVAL, "iii", fd, copy, flags);
}

PUBLIC ssize_t getdents64(int fd, void *entries, size_t size)
{
    return getdents(fd, (struct dirent *)entries, size);
}

static ssize_t transfer_pieces(int fd, const struct iovec *pieces, int count, bool writing)
{
    ssize_t total = 0;
    if (count < 0) return to_posix(-EINVAL);
    /* At an offset of -1 these are glibc's own writev and readv. */
    if (!description_of(fd)) return (writing ? pwritev2 : preadv2)(fd, pieces, count, -1, 0);
    for (int i = 0; i < count; i++) {
        size_t size = pieces[i].iov_len;
        ssize_t done =
            writing ? write(fd, pieces[i].iov_base, size) : read(fd, pieces[i].iov_base, size);
        if (done < 0) return total > 0 ? total : -1;
        total += done;
        if ((size_t)done < size) break;
    }
    return total;
}

PUBLIC ssize_t readv(int fd, const struct iovec *pieces, int count)
{
    return transfer_pieces(fd, pieces, count, false);
}

PUBLIC ssize_t writev(int fd, const struct iovec *pieces, int count)
{
    return transfer_pieces(fd, pieces, count, true);
}

PUBLIC int vdprintf(int fd, const char *format, va_list arguments)
{
    char *text;
    int length = vasprintf(&text, format, arguments);
    if (length < 0) return -1;
    size_t done = write_fully(fd, text, (size_t)length);
    free(text);
    return done == (size_t)length ? length : -1;
}

PUBLIC int dprintf(int fd, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vdprintf(fd, format, arguments);
    va_end(arguments);
    return length;
}

/* A piece at a time. What was read but could not be written is left to be read again. */
static long send_by_hand(int to, int from, off_t *position, size_t size)
{
    char piece[16384];
    off_t next = position ? *position : seek_file(from, 0, SEEK_CUR);
    if (next < 0) return -EINVAL;
    long total = 0, count;
    size = LEAST(size, LARGEST_TRANSFER);
    do {
        off_t at = next + total;
        count = read_file(from, piece, LEAST(size - (size_t)total, sizeof piece), &at);
        if (count > 0) count = write_file(to, piece, (size_t)count, NULL);
        if (count > 0) total += count;
    } while (count == (long)sizeof piece);
    if (position) *position += total;
    else seek_file(from, next + total, SEEK_SET);
    return total > 0 ? total : count;
}

/* std::filesystem::copy_file uses this, once it has emptied the destination. */
WEAK ssize_t sendfile(int to, int from, off_t *position, size_t size)
{
    long result = description_of(to) || description_of(from)
                      ? send_by_hand(to, from, position, size)
                      : KERNEL(syscall(SYS_sendfile, to, from, position, size));
    return FINISH(result, "iil", to, from, (long)size);
}

/* Allocators and sanitizers call this before they are ready, so it must not start ivmfs. */
__attribute__((no_sanitize("address", "thread"))) WEAK void *
mmap(void *address, size_t size, int protection, int flags, int fd, off_t offset)
{
    if (fd >= 0 && fd < IVMFS_MAX_FILES && descriptors[fd]) hand_over(fd);
#ifdef __s390x__
    /* Linux on this machine takes the arguments in a block. */
    long arguments[] = {(long)address, (long)size, protection, flags, fd, offset};
    return (void *)syscall(SYS_mmap, arguments);
#else
    return (void *)syscall(SYS_mmap, address, size, (long)protection, (long)flags, fd, offset);
#endif
}

WEAK int flock(int fd, int operation)
{
    long error = prepare_lock(fd);
    return (int)FINISH(error ? error : KERNEL(syscall(SYS_flock, fd, operation)), "ii", fd,
                       operation);
}

#if __GLIBC_PREREQ(2, 34)

/* Goes around the hidden descriptors, which hold the files' contents. */
WEAK int close_range(unsigned first, unsigned last, int flags)
{
    if (first > last) return (int)to_posix(-EINVAL);
    for (int kept; (kept = next_hidden(first)) >= 0 && (unsigned)kept <= last;) {
        if ((unsigned)kept > first && syscall(SYS_close_range, first, kept - 1, flags) < 0)
            return -1;
        first = (unsigned)kept + 1;
    }
    return first > last ? 0 : (int)syscall(SYS_close_range, first, last, flags);
}

WEAK void closefrom(int first)
{
    if (first < 0) first = 0;
    if (close_range((unsigned)first, UINT_MAX, 0) == 0) return;
    for (int end = getdtablesize(); first < end; first++) close_descriptor(first);
}

#endif
