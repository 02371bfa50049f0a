/* The state in which a program finds the filesystem. */

static void start(void)
{
    static bool started;
    if (started) return;
    started = true;
    open_console();
    enter_path("/work");

    struct node input;
    if (find_node(AT_FDCWD, STDIN_FILE, true, &input) == 0 && input.kind == REGULAR) {
        close_descriptor(STDIN_FILENO);
        open_node(input.id, STDIN_FILENO, O_RDONLY);
    }
#ifdef IVMFS_DUMPFILES
    atexit(dump_files);
#endif
}

/* Early, so that the program's own constructors find stdin in place. */
__attribute__((constructor(101))) static void start_before_main(void)
{
    start();
}
