/* Checks the picture that a capture's codes make. */
#ifndef AFEKIT_TOOLS_CHECK_PICTURE_CHECK_H
#define AFEKIT_TOOLS_CHECK_PICTURE_CHECK_H

#include "tools/check/replay.h"
#include "tools/common/picture_builder.h"
#include "tools/doctor/analysis.h"

/* The doctor looks at no more samples than these. */
enum { AFE_EXAMINED_SAMPLES = 1 << 20 };

/* For a picture that the user gets: flags the rows that have been filled up with zeros. */
void afe_check_short_rows(const afe_picture_builder *picture, afe_findings *findings);

/*
 * Adds the doctor's findings about the whole rows that came after the last change of gain or
 * offset. Their texts lie in `*analysis`, which may be NULL. Free it once they have been reported.
 */
bool afe_examine_picture(afe_picture_builder *picture, const afe_replay *replay,
                         afe_analysis **analysis, afe_findings *findings, afe_error *error);

#endif
