/* Reading a directory through its descriptor. */

static int check_directory(int fd)
{
    node_id node;
    int error = node_behind(fd, &node);
    if (error) return error;
    return node != NO_NODE && view(node).kind == DIRECTORY ? 0 : -ENOTDIR;
}

static size_t entry_size(const char *name)
{
    return offsetof(struct dirent, d_name) + strlen(name) + 1;
}

/* Fills in the entry at `position`, and in d_off where the next is. False after the last. */
static bool entry_at(node_id directory, off_t position, struct dirent *entry)
{
    const char *dots = position == 0 ? "." : position == 1 ? ".." : NULL;
    node_id id = position == 0 ? directory : view(directory).parent;
    if (dots) position++;
    else id = next_child(directory, &position);
    if (id == NO_NODE) return false;
    struct node node = view(id);
    memset(entry, 0, offsetof(struct dirent, d_name));
    entry->d_ino = inode_number(id);
    entry->d_off = position;
    entry->d_type = node.kind == REGULAR ? DT_REG : node.kind == LINK ? DT_LNK : DT_DIR;
    strcpy(entry->d_name, dots ? dots : node.name);
    return true;
}

/* Each record takes a whole struct, so programs can index them. A small buffer gets one, cut. */
static long list_entries(int fd, void *buffer, size_t size)
{
    int error = check_directory(fd);
    if (error) return error;
    struct description *directory = description_of(fd);
    if (view(directory->node).standing == REMOVED) return -ENOENT;
    struct dirent entry;
    size_t done = 0;
    size = LEAST(size, LARGEST_TRANSFER);
    do {
        if (!entry_at(directory->node, directory->position, &entry)) break;
        size_t length = entry_size(entry.d_name);
        if (done == 0 && length > size) return -EINVAL;
        entry.d_reclen = (unsigned short)LEAST(sizeof entry, size);
        memcpy((char *)buffer + done, &entry, length);
        done += entry.d_reclen;
        directory->position = entry.d_off;
    } while (size - done >= sizeof entry);
    return (long)done;
}
