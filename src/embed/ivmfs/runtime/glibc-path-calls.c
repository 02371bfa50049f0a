/* Calls on paths that only glibc has. */

/* Without flags only, as on several of Linux's filesystems; callers fall back on rename. */
PUBLIC int renameat2(int from_at, const char *from, int to_at, const char *to, unsigned flags)
{
    return flags ? (int)to_posix(-EINVAL) : renameat(from_at, from, to_at, to);
}

PUBLIC int euidaccess(const char *path, int mode)
{
    return access(path, mode);
}

PUBLIC char *canonicalize_file_name(const char *path)
{
    return realpath(path, NULL);
}

WEAK char *getwd(char *buffer)
{
    return getcwd(buffer, PATH_MAX);
}

WEAK int lchmod(const char *path, mode_t mode)
{
    return fchmodat(AT_FDCWD, path, mode, AT_SYMLINK_NOFOLLOW);
}

WEAK int lutimes(const char *path, const struct timeval times[2])
{
    (void)times;
    return utimensat(AT_FDCWD, path, NULL, AT_SYMLINK_NOFOLLOW);
}

WEAK int futimesat(int at, const char *path, const struct timeval times[2])
{
    return path ? utimensat(at, path, NULL, 0) : futimes(at, times);
}

WEAK long pathconf(const char *path, int name)
{
    long answer = name == _PC_NAME_MAX ? LONGEST_NAME : name == _PC_PATH_MAX ? PATH_MAX : -EINVAL;
    int error = check_file(AT_FDCWD, path, 0);
    return FINISH(error ? error : answer, "si", path, name);
}

static long extended_status(int at, const char *path, int flags, unsigned mask, struct statx *into)
{
    if ((flags & AT_EMPTY_PATH) && check_path(path) == -ENOENT && is_foreign(at)) {
        return KERNEL(syscall(SYS_statx, at, "", flags, mask, into));
    }
    struct stat status;
    long error = path_status(at, path, &status, flags & ~AT_STATX_SYNC_TYPE);
    if (error) return error;
    memset(into, 0, sizeof *into);
    into->stx_mask = STATX_BASIC_STATS;
    into->stx_ino = status.st_ino;
    into->stx_mode = (uint16_t)status.st_mode;
    into->stx_nlink = (uint32_t)status.st_nlink;
    into->stx_size = (uint64_t)status.st_size;
    into->stx_blksize = (uint32_t)status.st_blksize;
    into->stx_blocks = (uint64_t)status.st_blocks;
    return 0;
}

WEAK int statx(int at, const char *path, int flags, unsigned mask, struct statx *status)
{
    return (int)FINISH(extended_status(at, path, flags, mask, status), "isi", at, path, flags);
}

WEAK FILE *setmntent(const char *path, const char *mode)
{
    return fopen(path, mode);
}

static void *glob_open(const char *path)
{
    return opendir(path);
}

static struct dirent *glob_read(void *directory)
{
    return readdir((DIR *)directory);
}

static void glob_close(void *directory)
{
    closedir((DIR *)directory);
}

/* Before glibc 2.34, a program has it only if it was linked with -ldl. */
#pragma weak dlsym

/* glibc's own glob can use our calls. A static program has no way to reach it past this one. */
WEAK int glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found)
{
    __typeof__(glob) *glibc_glob;
    void *address = dlsym ? dlsym(RTLD_NEXT, "glob") : NULL;
    if (!address) {
        /* Callers pass it to globfree, whatever the result. */
        if (!(flags & GLOB_APPEND)) {
            found->gl_pathc = 0;
            found->gl_pathv = NULL;
        }
        FINISH(-ENOSYS, "s", pattern);
        return GLOB_NOSYS;
    }
    memcpy(&glibc_glob, &address, sizeof address);
    if (!(flags & GLOB_ALTDIRFUNC)) {
        found->gl_opendir = glob_open;
        found->gl_readdir = glob_read;
        found->gl_closedir = glob_close;
        found->gl_stat = stat;
        found->gl_lstat = lstat;
    }
    return glibc_glob(pattern, flags | GLOB_ALTDIRFUNC, on_error, found);
}

/* glibc's own looks at the disk only for a wildcard. */
WEAK int wordexp(const char *text, wordexp_t *words, int flags)
{
    __typeof__(wordexp) *glibc_wordexp;
    void *address = dlsym && !strpbrk(text, "*?[") ? dlsym(RTLD_NEXT, "wordexp") : NULL;
    if (!address) {
        FINISH(-ENOSYS, "s", text);
        return WRDE_NOSYS;
    }
    memcpy(&glibc_wordexp, &address, sizeof address);
    return glibc_wordexp(text, words, flags);
}
