/* Temporary files. glibc's own calls would look for a free name on the disk. */

/* Puts an unused name in place of the XXXXXX before a suffix. No other process can race for it. */
static bool fill_template(char *path, int suffix)
{
    static unsigned serial;
    size_t length = strlen(path);
    char *field = suffix >= 0 && length >= (size_t)suffix + 6 ? path + length - suffix - 6 : NULL;
    if (!field || memcmp(field, "XXXXXX", 6) != 0) return to_posix(-EINVAL) == 0;
    do {
        unsigned digits = serial++;
        for (int i = 5; i >= 0; i--, digits /= 26) field[i] = (char)('a' + digits % 26);
    } while (check_file(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW) == 0);
    return true;
}

PUBLIC int mkostemps(char *path, int suffix, int flags)
{
    if (!fill_template(path, suffix)) return -1;
    return open(path, (flags & ~O_ACCMODE) | O_RDWR | O_CREAT | O_EXCL, 0600);
}

PUBLIC int mkostemp(char *path, int flags)
{
    return mkostemps(path, 0, flags);
}

PUBLIC int mkstemps(char *path, int suffix)
{
    return mkostemps(path, suffix, 0);
}

PUBLIC int mkstemp(char *path)
{
    return mkostemps(path, 0, 0);
}

PUBLIC char *mkdtemp(char *path)
{
    return fill_template(path, 0) && mkdir(path, 0700) == 0 ? path : NULL;
}

PUBLIC FILE *tmpfile(void)
{
    char path[] = "/tmp/XXXXXX";
    FILE *stream = fill_template(path, 0) ? fopen(path, "w+") : NULL;
    if (stream) unlink(path);
    return stream;
}

WEAK char *mktemp(char *path)
{
    if (!fill_template(path, 0)) *path = '\0';
    return path;
}

static char *temporary_name(char *path)
{
    return path && fill_template(strcpy(path, "/tmp/fileXXXXXX"), 0) ? path : NULL;
}

WEAK char *tmpnam_r(char path[L_tmpnam])
{
    return temporary_name(path);
}

WEAK char *tmpnam(char path[L_tmpnam])
{
    static char own[L_tmpnam];
    return temporary_name(path ? path : own);
}

static bool is_directory(const char *path)
{
    struct node node;
    return find_node(AT_FDCWD, path, true, &node) == 0 && node.kind == DIRECTORY;
}

WEAK char *tempnam(const char *wanted, const char *prefix)
{
    const char *directory = secure_getenv("TMPDIR");
    if (!is_directory(directory)) directory = is_directory(wanted) ? wanted : "/tmp";
    const char *slash = directory[strlen(directory) - 1] == '/' ? "" : "/";
    if (!prefix || !*prefix) prefix = "file";
    char *path;
    if (asprintf(&path, "%s%s%.5sXXXXXX", directory, slash, prefix) < 0) return NULL;
    fill_template(path, 0);
    return path;
}
