/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A function fails with a negative errno, and leaves one line for people beside it: the cause, then
 * "; " and the remedy. Each task has its own line. The errno picks the D-Bus error's name:
 *
 *   EINVAL       InvalidArgument    ENOLINK      Offline       EREMOTEIO, EBADMSG  Refused
 *   ERANGE       OutOfRange         EBUSY        Busy          EPROTO, EMSGSIZE    BadReply
 *   ENOENT       NotFound           EBADFD       WrongState    EIO                 DriveFault
 *   EEXIST       Exists             ETIMEDOUT    TimedOut      EINTR               Stopped
 *   EOPNOTSUPP   NotSupported       ECANCELED    Cancelled     EILSEQ              BadFile
 *   EACCES       AccessDenied       E2BIG        LimitExceeded EMEDIUMTYPE         Incompatible
 *   EADDRNOTAVAIL ConsentNeeded
 *
 * Any other is Failed.
 */
#ifndef LINMOTD_FAILURE_H
#define LINMOTD_FAILURE_H

#include "common/base.h"

struct failure {
	int error;
	char text[764];
};

/* Sets the line and returns @error, which is negative. "%m" is the text of @error. */
int fail(int error, const char *format, ...) __printf(2, 3);

/* Puts "<format>: " before the line that goes with @error, and returns @error. */
int fail_context(int error, const char *format, ...) __printf(2, 3);

/* The line that goes with @error, or the C library's if none was set. It may hold any bytes. */
const char *failure_text(int error);

/* The line itself: copy it out and back around a clean-up that may fail too. */
struct failure *failure_current(void);
/* For the tasks' scheduler. NULL goes back to the thread's own. */
void failure_keep_in(struct failure *failure);

#endif
