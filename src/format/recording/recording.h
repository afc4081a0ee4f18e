/*
 * A file that grows by a row at a time, for as long as rows come. After a full disk it is still a
 * valid file, with every row that fitted. The picture libraries cannot do that: they want the
 * height first, or leave a broken file after a failed write.
 */
#ifndef AFEKIT_FORMAT_RECORDING_RECORDING_H
#define AFEKIT_FORMAT_RECORDING_RECORDING_H

#include "base/error.h"
#include "format/recording/encoding.h"

typedef struct afe_recording afe_recording;

/* By the extension of `name`. One without any is CSV. */
const afe_recording_format *afe_recording_format_for(const char *name, afe_error *error);

/* `path` must not exist. NULL is standard output, which takes only CSV. */
afe_recording *afe_recording_create(const afe_recording_format *format, const char *path,
                                    const afe_recording_info *info, afe_error *error);

/* After a failure errno says why, the file has the rows before this one, and only closing is left
 * to do. */
bool afe_recording_add_row(afe_recording *recording, const void *row, afe_error *error);

/* Completes the header, and frees the recording, which may be NULL. */
bool afe_recording_close(afe_recording *recording, afe_error *error);

#endif
