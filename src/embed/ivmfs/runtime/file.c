/* Opening, reading, writing and resizing. */

/* Linux's bound, which also fits the int that newlib's read and write return. */
#define LARGEST_TRANSFER ((size_t)0x7ffff000)

static off_t size_of(node_id id)
{
    struct node file = view(id);
    return file_size(&file);
}

static int resize(node_id id, off_t size)
{
    if (size_of(id) == size) return 0;
    struct node *file = edit(id);
    return file ? resize_data(file, size) : -ENOSPC;
}

static int open_existing(const struct place *place, int flags)
{
    enum kind kind = view(place->node).kind;
    if ((flags & O_CREAT) && (flags & O_EXCL)) return -EEXIST;
    if (kind == DIRECTORY) return can_write(flags) || (flags & (O_CREAT | O_TRUNC)) ? -EISDIR : 0;
    if (place->slash || (flags & O_DIRECTORY)) return -ENOTDIR;
    if (kind == LINK) return -ELOOP;
    return flags & O_TRUNC ? resize(place->node, 0) : 0;
}

static int open_path(int at, const char *path, int flags)
{
    bool creating = flags & O_CREAT;
    if (creating && (flags & O_DIRECTORY)) return -EINVAL;
    int fd = free_descriptor();
    if (fd < 0) return fd;

    enum ending ending = flags & O_NOFOLLOW ? FOLLOW_IF_SLASH : FOLLOW;
    if (creating) ending = flags & (O_EXCL | O_NOFOLLOW) ? KEEP : FOLLOW_IF_NO_SLASH;
    struct place place;
    int error = locate(at, path, ending, &place);
    if (error) return error;
    if (creating && place.slash && is_plain_name(place.name)) return -EISDIR;
    if (place.node != NO_NODE) error = open_existing(&place, flags);
    else error = creating ? create(&place, REGULAR, "") : absence(&place);
    return error ? error : open_node(place.node, fd, flags);
}

/* Reads from `*position` and moves it. NULL stands for the descriptor's own. */
static long read_file(int fd, void *buffer, size_t size, off_t *position)
{
    if (position && *position < 0) return -EINVAL;
    size = LEAST(size, LARGEST_TRANSFER);
    struct description *from = description_of(fd);
    if (!from) return outside_read(fd, buffer, size, position);
    if (!can_read(from->flags)) return -EBADF;
    struct node file = view(from->node);
    if (file.kind == DIRECTORY) return -EISDIR;
    if (!position) position = &from->position;
    long count = read_data(&file, *position, buffer, size);
    if (count > 0) *position += count;
    return count;
}

/* Writes at `*position` and moves it. NULL stands for the descriptor's own, or for appending. */
static long write_file(int fd, const void *buffer, size_t size, off_t *position)
{
    if (position && *position < 0) return -EINVAL;
    size = LEAST(size, LARGEST_TRANSFER);
    struct description *to = description_of(fd);
    if (!to) return outside_write(fd, buffer, size, position);
    if (!can_write(to->flags)) return -EBADF;
    if (size == 0) return 0;
    struct node *file = edit(to->node);
    if (!file) return -ENOSPC;
    off_t offset = position ? *position : to->flags & O_APPEND ? file_size(file) : to->position;
#ifdef __GLIBC__
    /* Linux appends even in pwrite, as it would to this file's copy. */
    if (to->flags & O_APPEND) offset = file_size(file);
#endif
    if (offset == LARGEST_OFFSET) return -EFBIG;
    size = LEAST(size, (size_t)(LARGEST_OFFSET - offset));
    long count = write_data(file, offset, buffer, size);
    if (count > 0) *(position ? position : &to->position) = offset + count;
    return count;
}

static off_t seek_file(int fd, off_t offset, int whence)
{
    struct description *in = description_of(fd);
    if (!in) return outside_seek(fd, offset, whence);
    if (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END) return -EINVAL;
    off_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? in->position : size_of(in->node);
    if (offset < -from) return -EINVAL;
    if (offset > LARGEST_OFFSET - from) return -EOVERFLOW;
    return in->position = from + offset;
}

static int resize_path(const char *path, off_t size)
{
    struct node file;
    int error = size < 0 ? -EINVAL : find_node(AT_FDCWD, path, true, &file);
    if (error) return error;
    return file.kind == DIRECTORY ? -EISDIR : resize(file.id, size);
}

static int resize_descriptor(int fd, off_t size)
{
    if (size < 0) return -EINVAL;
    const struct description *file = description_of(fd);
    if (!file) return outside_resize(fd, size);
    return can_write(file->flags) ? resize(file->node, size) : -EINVAL;
}
