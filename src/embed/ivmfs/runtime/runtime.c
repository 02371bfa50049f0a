/*
 * ivmfs: a read/write filesystem in RAM, over files embedded in the program.
 * Part of farbkit, under the MIT licence.
 *
 * The parts below form one translation unit, in the subset that C99 and C++ share. Each uses only
 * those before it. Inside, a failure is a negative errno; calls.c turns that into POSIX's -1.
 */
#include "target.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GLIBC__
#include "glibc-kernel.c"
#else
#ifdef __ivm64__
#include "console-ivm64.c"
#else
#include "console-board.c"
#endif
#endif

#include "image.c"
#include "node.c"
#include "content.c"
#include "directory.c"
#include "descriptor.c"

#ifdef __GLIBC__
#include "glibc-hidden.c"
#include "glibc-copy.c"
#include "glibc-descriptor.c"
#include "glibc-outside.c"
#else
#include "newlib-descriptor.c"
#include "newlib-outside.c"
#endif

#include "path.c"
#include "file.c"
#include "status.c"
#include "listing.c"
#include "names.c"
#include "report.c"
#include "start.c"
#include "calls.c"
#include "unkept.c"
#include "directory-stream.c"

#ifdef __GLIBC__
#include "glibc-cookie.c"
#include "glibc-stdio.c"
#include "glibc-descriptor-calls.c"
#include "glibc-path-calls.c"
#include "glibc-temporary.c"
#include "glibc-refused.c"
#include "glibc-aliases.c"
#else
#include "newlib.c"
#endif
#ifdef __ivm64__
#include "ivm64.c"
#endif

#ifdef __cplusplus
}
#endif
