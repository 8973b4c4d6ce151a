/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_FILE_H
#define LINMOT_COMMON_FILE_H

#include <stddef.h>

/* Reads to the end. The caller frees *@bytes, which a NUL follows. -EFBIG past @limit bytes. */
int linmot_file_read(const char *path, size_t limit, void **bytes, size_t *size);
int linmot_file_read_fd(int fd, size_t limit, void **bytes, size_t *size);

/*
 * After a crash or a failure @path holds all of the old content or all of the new. A file that
 * exists keeps its mode, a symbolic link is followed, and a pipe or device is simply written to.
 */
int linmot_file_write(const char *path, const void *bytes, size_t size);

#endif
