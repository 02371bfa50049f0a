/* From paths to nodes and back. Where POSIX allows several errors, the order is Linux's. */

#define MOST_LINKS 40

/* What to do with a link at the end of a path. */
enum ending {
    KEEP,               /* the call is about the name itself */
    FOLLOW_IF_SLASH,    /* lstat("link/") is about the target */
    FOLLOW_IF_NO_SLASH, /* open("link/", O_CREAT) fails whatever the target */
    FOLLOW
};

/* Where a path ends. Its directory exists, but the name in it need not. */
struct place {
    node_id directory, node;
    struct name name; /* empty for the root */
    bool slash;       /* after the name, so that only a directory will do */
};

static bool is_plain_name(struct name name)
{
    return name.length > 0 && !is_dots(name, 1) && !is_dots(name, 2);
}

/* Why nothing can be made at an empty place, or 0. */
static int obstacle(const struct place *place)
{
    if (view(place->directory).standing == REMOVED) return -ENOENT;
    return place->name.length > LONGEST_NAME ? -ENAMETOOLONG : 0;
}

/* Why a place is empty, or 0 if it is not. */
static int absence(const struct place *place)
{
    if (place->node != NO_NODE) return 0;
    return obstacle(place) ? obstacle(place) : -ENOENT;
}

static node_id step_into(node_id directory, struct name name)
{
    if (is_plain_name(name)) return find_child(directory, name);
    return is_dots(name, 2) ? view(directory).parent : directory;
}

static bool follows(enum ending ending, bool slash)
{
    return ending == FOLLOW || ending == (slash ? FOLLOW_IF_SLASH : FOLLOW_IF_NO_SLASH);
}

/* A loop, because forty nested calls would overflow a small board's stack. */
static int walk(node_id from, const char *path, enum ending ending, struct place *place)
{
    const char *after_link[MOST_LINKS];
    int depth = 0, links = 0;
    for (place->slash = false;;) {
        if (*path == '/') from = ROOT;
        if (view(from).kind != DIRECTORY) return -ENOTDIR;
        place->directory = from;
        place->name.text = path += strspn(path, "/");
        place->name.length = strcspn(path, "/");
        place->node = step_into(from, place->name);

        path += place->name.length;
        bool slash = *path == '/';
        path += strspn(path, "/");
        if (*path == '\0' && depth > 0) path = after_link[--depth];
        bool last = *path == '\0';
        if (last && slash) place->slash = true;
        if (place->node == NO_NODE) return last ? 0 : absence(place);

        struct node node = view(place->node);
        if (node.kind == LINK && (!last || follows(ending, place->slash))) {
            if (++links > MOST_LINKS) return -ELOOP;
            if (!last) after_link[depth++] = path;
            path = (const char *)node.base;
        } else if (last) {
            return 0;
        } else {
            from = node.id;
        }
    }
}

static int check_path(const char *path)
{
    if (!path) return -EFAULT;
    if (*path == '\0') return -ENOENT;
    return strlen(path) >= PATH_MAX ? -ENAMETOOLONG : 0;
}

/* `at` is the directory of a relative path, as for openat. */
static int locate(int at, const char *path, enum ending ending, struct place *place)
{
    int error = check_path(path);
    if (error) return error;
    start();
    node_id from = working_directory;
    if (*path != '/' && at != AT_FDCWD) {
        if ((error = node_behind(at, &from))) return error;
        if (from == NO_NODE) return -ENOTDIR;
    }
    return walk(from, path, ending, place);
}

static int find_node(int at, const char *path, bool follow, struct node *node)
{
    struct place place;
    int error = locate(at, path, follow ? FOLLOW : FOLLOW_IF_SLASH, &place);
    if (!error) error = absence(&place);
    if (error) return error;
    *node = view(place.node);
    return place.slash && node->kind != DIRECTORY ? -ENOTDIR : 0;
}

/* Makes a node at an empty place. */
static int create(struct place *place, enum kind kind, const char *target)
{
    if (obstacle(place)) return obstacle(place);
    struct node *directory = edit(place->directory);
    char *name = directory ? strndup(place->name.text, place->name.length) : NULL;
    struct node *node = name ? new_node(kind, target) : NULL;
    if (!node) {
        free(name);
        return -ENOSPC;
    }
    attach(node, directory, name);
    place->node = node->id;
    return 0;
}

/* Writes a node's absolute path into `*path`, or into `size` new bytes: as many as needed for 0. */
static int path_of(node_id id, char **path, size_t size)
{
    if (view(id).standing == REMOVED) return -ENOENT;
    size_t end = id == ROOT;
    for (node_id up = id; up != ROOT; up = view(up).parent) end += 1 + strlen(view(up).name);
    if (size > 0 && end >= size) return -ERANGE;
    if (!*path && !(*path = (char *)malloc(size > 0 ? size : end + 1))) return -ENOMEM;
    (*path)[0] = '/';
    (*path)[end] = '\0';
    for (; id != ROOT; id = view(id).parent) {
        size_t length = strlen(view(id).name);
        memcpy(*path + (end -= length), view(id).name, length);
        (*path)[--end] = '/';
    }
    return 0;
}

static int working_path(char **path, size_t size)
{
    start();
    return *path && size == 0 ? -EINVAL : path_of(working_directory, path, size);
}

static int real_path(const char *path, char **result)
{
    struct node node;
    if (!path) return -EINVAL;
    start();
    if (*path != '/' && view(working_directory).standing == REMOVED) return -ENOENT;
    int error = find_node(AT_FDCWD, path, true, &node);
    if (!error) error = path_of(node.id, result, *result ? PATH_MAX : 0);
    return error == -ERANGE ? -ENAMETOOLONG : error;
}

static int enter(node_id id)
{
    if (id == NO_NODE || view(id).kind != DIRECTORY) return -ENOTDIR;
    node_id left = working_directory;
    working_directory = id;
    if (left != id) collect(left);
    return 0;
}

static int enter_path(const char *path)
{
    struct node node;
    int error = find_node(AT_FDCWD, path, true, &node);
    return error ? error : enter(node.id);
}

static int enter_descriptor(int fd)
{
    node_id node;
    int error = node_behind(fd, &node);
    return error ? error : enter(node);
}
