/* Names the files that a reader cannot take, so that none is misread as text or as bare codes. */
#ifndef AFEKIT_FORMAT_RECOGNISE_H
#define AFEKIT_FORMAT_RECOGNISE_H

#include "format/input.h"

typedef enum afe_file_use {
    AFE_FOR_OTHER = 0,
    AFE_FOR_FRAMES = 1 << 0,
    AFE_FOR_CAPTURES = 1 << 1,
    AFE_FOR_WAVES = 1 << 2
} afe_file_use;

/*
 * Fails if the content shows a format that is not read for this use. The error says what the file
 * is, and what to do in its place. It moves the file's position.
 */
bool afe_input_check_format(const afe_input *input, afe_file_use use, afe_error *error);

/* Whether it is the raw file of ngspice, LTspice or the like. It moves the position too. */
bool afe_input_is_spice_raw(const afe_input *input);

#endif
