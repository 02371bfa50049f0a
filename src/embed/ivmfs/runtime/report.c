/* IVMFS_DEBUG, IVMFS_DUMPFILES and IVMFS_DUMPFILECONTENTS. They go around stdio, which calls us. */

#ifdef REPORTS

static void say_bytes(const void *bytes, size_t size)
{
    int saved = errno;
    for (size_t done = 0; done < size;) {
        long count = write_report((const char *)bytes + done, size - done);
        if (count <= 0) break;
        done += (size_t)count;
    }
    errno = saved;
}

static void say(const char *text)
{
    say_bytes(text, strlen(text));
}

static void say_number(long number)
{
    char digits[24], *first = digits + sizeof digits;
    unsigned long left = number < 0 ? 0 - (unsigned long)number : (unsigned long)number;
    do *--first = (char)('0' + left % 10);
    while (left /= 10);
    if (number < 0) *--first = '-';
    say_bytes(first, (size_t)(digits + sizeof digits - first));
}

/* Escapes, as C does, what would break the line or steer a terminal. */
static void say_name(const char *name)
{
    while (*name) {
        size_t plain = 0;
        unsigned char c;
        while ((c = (unsigned char)name[plain]) >= ' ' && !strchr("\"\\\177", c)) plain++;
        say_bytes(name, plain);
        if (c == '\0') return;
        char octal[] = {'\\', (char)('0' + c / 64), (char)('0' + c / 8 % 8), (char)('0' + c % 8)};
        say_bytes(octal, sizeof octal);
        name += plain + 1;
    }
}

#endif

/* A result as POSIX gives it. */
static long to_posix(long result)
{
    if (result >= 0) return result;
    errno = (int)-result;
    return -1;
}

#ifdef IVMFS_DEBUG

/* `types` has a letter for each argument: s for a string, i for an int, l for a long. */
static long trace(long result, const char *call, const char *types, ...)
{
    va_list arguments;
    va_start(arguments, types);
    say("ivmfs: ");
    say(call);
    say("(");
    for (; *types; types++) {
        if (*types == 's') {
            const char *text = va_arg(arguments, const char *);
            say("\"");
            say_name(text ? text : "");
            say("\"");
        } else {
            say_number(*types == 'i' ? va_arg(arguments, int) : va_arg(arguments, long));
        }
        if (types[1]) say(", ");
    }
    va_end(arguments);
    say(") = ");
    say_number(result < 0 ? -1 : result);
    if (result < 0) {
        say(", ");
        say(strerror((int)-result));
    }
    say("\n");
    return to_posix(result);
}

#define FINISH(result, ...) trace(result, __func__, __VA_ARGS__)
#else
#define FINISH(result, ...) to_posix(result)
#endif

#ifdef IVMFS_DUMPFILES

static void say_path(node_id id)
{
    if (id == ROOT) return;
    say_path(view(id).parent);
    say("/");
    say_name(view(id).name);
}

static void dump_node(const struct node *node)
{
    say("ivmfs: ");
    say_path(node->id);
    if (node->kind == LINK) {
        say(" -> ");
        say_name((const char *)node->base);
    } else if (node->kind == REGULAR) {
        say(" (");
        say_number(file_size(node));
        say(file_size(node) == 1 ? " byte)" : " bytes)");
    }
    say(node->kind == DIRECTORY ? "/\n" : "\n");
#ifdef IVMFS_DUMPFILECONTENTS
    unsigned char piece[128];
    long count = 0;
    off_t size = node->kind == REGULAR ? file_size(node) : 0;
    for (off_t done = 0; done < size; done += count) {
        if ((count = read_data(node, done, piece, sizeof piece)) <= 0) break;
        say_bytes(piece, (size_t)count);
    }
    if (count > 0 && piece[count - 1] != '\n') say("\n");
#endif
}

static void dump_tree(node_id directory)
{
    off_t position = FIRST_CHILD;
    for (node_id id; (id = next_child(directory, &position)) != NO_NODE;) {
        struct node node = view(id);
        dump_node(&node);
        if (node.kind == DIRECTORY) dump_tree(id);
    }
}

static void dump_files(void)
{
    fflush(NULL);
    dump_tree(ROOT);
}

#endif
