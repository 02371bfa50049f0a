/*
 * A file gets a copy in the kernel when it is opened, and gives up its pages for it. Copies cost
 * RAM and a descriptor each, so now and then those that are no longer open turn back into pages.
 */

/* A sweep comes when the copies made since the last weigh this much: at most 64 of them. */
#define SWEEP_WEIGHT (128L << 20)
#define COPY_WEIGHT (2L << 20)

/* A written file over this size keeps its copy, or each append to a log might copy it all. */
#define SMALL_FILE (64L << 10)

/* A copy that the program closed behind our back is forgotten, unless it held the only data. */
static struct hidden *copy_of(const struct node *file)
{
    struct hidden *copy = file->copy ? record_of(file->id)->copy : NULL;
    if (!copy || copy->written || is_intact(copy)) return copy;
    close_hidden(copy);
    return record_of(file->id)->copy = NULL;
}

static off_t file_size(const struct node *file)
{
    struct stat status;
    const struct hidden *copy = copy_of(file);
    if (!copy) return file->size;
    return is_intact(copy) && kernel_status(copy->fd, &status) == 0 ? status.st_size : -EIO;
}

static long read_data(const struct node *file, off_t offset, void *into, size_t size)
{
    const struct hidden *copy = copy_of(file);
    if (!copy) return (long)read_content(file, offset, (unsigned char *)into, size);
    return is_intact(copy) ? KERNEL(__pread64(copy->fd, into, size, offset)) : -EIO;
}

static long write_data(struct node *file, off_t offset, const void *from, size_t size)
{
    const unsigned char *bytes = (const unsigned char *)from;
    if (!copy_of(file)) return write_content(file, offset, bytes, size) ? (long)size : -ENOSPC;
    file->copy->written = true;
    return is_intact(file->copy) ? KERNEL(__pwrite64(file->copy->fd, bytes, size, offset)) : -EIO;
}

static int resize_data(struct node *file, off_t size)
{
    if (!copy_of(file)) {
        resize_content(file, size);
        return 0;
    }
    file->copy->written = true;
    return is_intact(file->copy) ? (int)KERNEL(syscall(SYS_ftruncate, file->copy->fd, size)) : -EIO;
}

/* Leaves the file with what was embedded. */
static void drop_pages(struct node *file)
{
    off_t base_size = file->base_size;
    resize_content(file, 0);
    file->size = file->base_size = base_size;
}

static bool put_bytes(int fd, const unsigned char *bytes, off_t size, off_t offset)
{
    for (long count; size > 0; bytes += count, size -= count, offset += count) {
        count = KERNEL(syscall(SYS_pwrite64, fd, bytes, size, offset));
        if (count <= 0) return false;
    }
    return true;
}

static bool fill_copy(int fd, const struct node *file)
{
    bool done = KERNEL(syscall(SYS_ftruncate, fd, file->size)) == 0 &&
                put_bytes(fd, file->base, file->base_size, 0);
    for (size_t i = 0; done && i < file->page_count; i++) {
        off_t offset = file->pages[i]->key.offset;
        done = put_bytes(fd, file->pages[i]->bytes, LEAST(file->size - offset, PAGE_BYTES), offset);
    }
    return done;
}

/* Makes pages of the parts of the copy that differ from what was embedded. Holes are skipped. */
static bool read_back(struct node *file)
{
    unsigned char now[16 * PAGE_BYTES], before[PAGE_BYTES];
    off_t size = file_size(file);
    if (size < 0) return false;
    resize_content(file, size);
    for (off_t offset = 0; offset < size;) {
        if (offset >= file->base_size) {
            offset = KERNEL(syscall(SYS_lseek, file->copy->fd, offset, SEEK_DATA));
            if (offset < 0) return offset == -ENXIO;
        }
        long count = read_data(file, offset, now, (size_t)LEAST(size - offset, (off_t)sizeof now));
        if (count <= 0) return false;
        for (size_t done = 0, share; done < (size_t)count; done += share, offset += (off_t)share) {
            share = page_share(offset, (size_t)count - done);
            read_base(file, offset, before, share);
            if (memcmp(now + done, before, share) == 0) continue;
            if (!write_content(file, offset, now + done, share)) return false;
        }
    }
    return true;
}

/* The kernel grants a write lease only if no process has the file open or mapped. */
static bool is_idle(const struct hidden *copy)
{
    /* Should another process open it just now, we get this signal, and not the fatal SIGIO. */
    KERNEL(__fcntl(copy->fd, F_SETSIG, SIGURG));
    if (KERNEL(__fcntl(copy->fd, F_SETLEASE, F_WRLCK)) < 0) return false;
    KERNEL(__fcntl(copy->fd, F_SETLEASE, F_UNLCK));
    return true;
}

static bool drop_idle_copy(struct node *file)
{
    if (!copy_of(file)) return true;
    bool is_wanted = file->standing != REMOVED || is_in_use(file);
    if (is_intact(file->copy) && !is_idle(file->copy)) return false;
    if (is_wanted && !read_back(file)) {
        drop_pages(file);
        return false;
    }
    close_hidden(file->copy);
    file->copy = NULL;
    return true;
}

/* fclose does not pass through us, so this looks for removed files that have since been closed. */
static void collect_removed(void)
{
    FOR_EACH_HIDDEN(copy) {
        if (copy->node != NO_NODE) collect(copy->node);
    }
}

static void sweep(bool large_ones_too)
{
    FOR_EACH_HIDDEN(copy) {
        node_id id = copy->node;
        if (id == NO_NODE) continue;
        struct node *file = record_of(id);
        if (large_ones_too || !copy->written || file_size(file) <= SMALL_FILE) drop_idle_copy(file);
        collect(id);
    }
}

/* A hidden memfd for the file, or NULL. A lease needs a descriptor that came from open. */
static struct hidden *empty_copy(node_id id)
{
    struct identity identity;
    int made = (int)KERNEL(memfd_create("ivmfs", MFD_CLOEXEC));
    if (made < 0) return NULL;
    int fd = identify(made, &identity) ? -1 : reopen(made, identity, O_RDWR | O_CLOEXEC);
    close_in_kernel(made);
    if (fd < 0) return NULL;
    struct hidden *copy = hide(fd, id);
    if (!copy) {
        sweep(true);
        copy = hide(fd, id);
    }
    close_in_kernel(fd);
    return copy;
}

static bool make_copy(struct node *file)
{
    static off_t weight;
    struct rlimit limit;
    /* Filling it past that limit would end the program. */
    if (getrlimit(RLIMIT_FSIZE, &limit) < 0 || limit.rlim_cur < (rlim_t)file->size) return false;
    if (weight >= SWEEP_WEIGHT) {
        sweep(false);
        weight = 0;
    }
    struct hidden *copy = empty_copy(file->id);
    if (!copy) return false;
    if (!fill_copy(copy->fd, file)) {
        close_hidden(copy);
        return false;
    }
    weight += COPY_WEIGHT + file->base_size;
    copy->written = file->page_count > 0 || file->size != file->base_size;
    file->copy = copy;
    drop_pages(file);
    return true;
}

/* The kernel's descriptor for a file, or a negative number if ivmfs must serve it itself. */
static int open_copy(node_id id, int flags, bool whatever_the_size)
{
    struct node *file = view(id).kind == REGULAR ? edit(id) : NULL;
    if (!file) return -1;
    bool fits = whatever_the_size || file->base_size <= IVMFS_MAX_COPY;
    if (!copy_of(file) && !(fits && make_copy(file))) return -1;
    if (can_write(flags)) file->copy->written = true;
    return reopen(file->copy->fd, file->copy->identity, flags);
}
