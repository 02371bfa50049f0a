/* What differs between ivm64, newlib on a bare board, and glibc. */

/* These rename calls in the headers. This file defines each under all its names. */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#undef _FORTIFY_SOURCE
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

#if defined(__GLIBC__)
#if !defined(__LP64__) || !__GLIBC_PREREQ(2, 33)
#error                                                                                             \
    "ivmfs needs a 64-bit glibc, 2.33 or later; others have ways to the disk that it does not cover"
#endif
#include <dirent.h>
#include <dlfcn.h>
#include <fts.h>
#include <ftw.h>
#include <glob.h>
#include <mntent.h>
#include <signal.h>
#include <spawn.h>
#include <stdio_ext.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <termios.h>
#include <wordexp.h>
typedef ssize_t transfer_t;
typedef long control_t; /* fcntl's argument, which may be a pointer */
#elif defined(__NEWLIB__)
#include <reent.h>
#ifdef __ivm64__
#include <dirent.h>
#else
#include "dirent.h"
#endif
typedef _READ_WRITE_RETURN_TYPE transfer_t;
typedef int control_t;
#else
#error "ivmfs works with newlib or glibc"
#endif

/* `used`, because link-time optimisation cannot see that the C library will call these. */
#ifdef __GLIBC__
/* Shared libraries must find them too, even under -fvisibility=hidden. */
#define PUBLIC __attribute__((used, visibility("default")))
/* For the rarer calls, whose names a program may have taken for something of its own. */
#define WEAK PUBLIC __attribute__((weak))
#else
#define PUBLIC __attribute__((used))
#endif

#ifndef STDIN_FILE
#define STDIN_FILE "stdin"
#endif

#define SMALL_MACHINE (UINTPTR_MAX <= 0xffffffff)

#ifndef IVMFS_MAX_FILES
#define IVMFS_MAX_FILES (SMALL_MACHINE ? 32 : 1024)
#endif
#if IVMFS_MAX_FILES < 4
#error "IVMFS_MAX_FILES counts the 3 standard streams; make it 4 or more"
#endif

#ifndef IVMFS_MAX_COPY
#define IVMFS_MAX_COPY (64L << 20)
#endif

#if defined(IVMFS_DUMPFILECONTENTS) && !defined(IVMFS_DUMPFILES)
#define IVMFS_DUMPFILES
#endif
#if defined(IVMFS_DEBUG) || defined(IVMFS_DUMPFILES)
#define REPORTS
#endif

/* off_t is long on every target. */
#define LARGEST_OFFSET LONG_MAX
#define LONGEST_NAME 255
#define LEAST(a, b) ((a) < (b) ? (a) : (b))
