// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/file.h"

#define TEMPORARY_SIZE (PATH_MAX + 32)

int linmot_file_read_fd(int fd, size_t limit, void **bytes, size_t *size)
{
	size_t used = 0, room = 0;
	char *data = NULL;
	ssize_t got;
	int err;

	do {
		if (used == room) {
			char *grown;

			room = room ? 2 * room : 4096;
			grown = realloc(data, room + 1);
			if (!grown) {
				free(data);
				return -ENOMEM;
			}
			data = grown;
		}
		got = TEMP_FAILURE_RETRY(read(fd, data + used, room - used));
		if (got < 0 || used + got > limit) {
			err = got < 0 ? -errno : -EFBIG;
			free(data);
			return err;
		}
		used += got;
	} while (got);

	data[used] = '\0';
	*bytes = data;
	*size = used;
	return 0;
}

int linmot_file_read(const char *path, size_t limit, void **bytes, size_t *size)
{
	int err, fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return -errno;
	err = linmot_file_read_fd(fd, limit, bytes, size);
	close(fd);
	return err;
}

static int write_all(int fd, const char *bytes, size_t size)
{
	while (size) {
		ssize_t done = TEMP_FAILURE_RETRY(write(fd, bytes, size));

		if (done < 0)
			return -errno;
		bytes += done;
		size -= done;
	}
	return 0;
}

static int write_in_place(const char *path, const void *bytes, size_t size)
{
	int err, fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return -errno;
	err = write_all(fd, bytes, size);
	close(fd);
	return err;
}

static int sync_folder(const char *path)
{
	int err, fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	/* A folder may be writable but not readable, and some file systems cannot sync one. */
	if (fd < 0)
		return errno == EACCES ? 0 : -errno;
	err = fsync(fd) && errno != EINVAL ? -errno : 0;
	close(fd);
	return err;
}

/* Not mkstemp(), whose mode ignores the umask, which threads cannot read without a race. */
static int create_temporary(const char *folder, mode_t mode, char path[TEMPORARY_SIZE])
{
	unsigned int attempt = 0;
	int fd;

	do {
		snprintf(path, TEMPORARY_SIZE, "%s/.linmot-%d-%u", folder, gettid(), attempt++);
		fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
	} while (fd < 0 && errno == EEXIST);
	return fd < 0 ? -errno : fd;
}

/* @old is NULL for a new file. */
static int replace(const char *path, const struct stat *old, const void *bytes, size_t size)
{
	char copy[PATH_MAX], temporary[TEMPORARY_SIZE];
	const char *folder;
	int err, fd;

	if (snprintf(copy, sizeof(copy), "%s", path) >= (int)sizeof(copy))
		return -ENAMETOOLONG;
	folder = dirname(copy);
	fd = create_temporary(folder, old ? 0600 : 0666, temporary);
	if (fd < 0)
		return fd;

	err = write_all(fd, bytes, size);
	/* A memory stick's FAT has no modes, and says so with EPERM. */
	if (!err && ((old && fchmod(fd, old->st_mode & 0777) && errno != EPERM) || fsync(fd)))
		err = -errno;
	if (close(fd) && !err)
		err = -errno;
	if (!err && rename(temporary, path))
		err = -errno;
	if (err) {
		unlink(temporary);
		return err;
	}
	return sync_folder(folder);
}

int linmot_file_write(const char *path, const void *bytes, size_t size)
{
	char target[PATH_MAX];
	struct stat old;

	if (!stat(path, &old)) {
		if (!S_ISREG(old.st_mode))
			return write_in_place(path, bytes, size);
		if (!realpath(path, target) || faccessat(AT_FDCWD, target, W_OK, AT_EACCESS))
			return -errno;
		return replace(target, &old, bytes, size);
	}
	return errno == ENOENT ? replace(path, NULL, bytes, size) : -errno;
}
