/* Descriptors, as in open(3), read(3), pipe(3) and dup(3). */
#include "u.h"
#include "libc.h"

#include <stdio.h>
#include <sys/socket.h>

/* From here on, these are the system's. */
#undef open
#undef write

int
p9_open(const char *path, int mode, ...)
{
	int creates = (mode & O_CREAT) == O_CREAT;
	int removes = mode & ORCLOSE & ~(creates ? O_CREAT : 0);
	int flags = mode & ~(OTRUNC | removes), permissions = 0, fd;
	va_list args;

	/* That may be an O_CREAT from a file that does not include libc.h. */
	if(removes && (flags & ~3) != 0){
		werrstr("ORCLOSE does not mix with the flags of Unix");
		return -1;
	}
	/* Linux's O_TMPFILE takes permissions too.  It is a directory opened for writing. */
	if(creates || ((mode & O_DIRECTORY) && (mode & 3) != OREAD)){
		va_start(args, mode);
		permissions = va_arg(args, int);
		va_end(args);
	}
	fd = open(path, flags | (mode & OTRUNC ? O_TRUNC : 0), permissions);
	if(fd >= 0 && removes)
		remove(path);
	return fd;
}

ssize_t
p9_write(int fd, const void *data, size_t size)
{
	ssize_t done = 0, n;

	for(; done < (ssize_t)size; done += n){
		n = write(fd, (const char*)data + done, size - done);
		if(n <= 0)
			return done > 0 ? done : n;
	}
	return done;
}

int
pipe(int *fds)
{
	return socketpair(AF_UNIX, SOCK_STREAM, 0, fds);
}

int
dup(int oldfd, int newfd)
{
	return newfd == -1 ? fcntl(oldfd, F_DUPFD, 0) : dup2(oldfd, newfd);
}
