/*
 * Tells the gaps between lines from other pauses of the pixel clock, such as interrupts. Only gaps
 * between lines cut the pixels into runs of one length.
 */
#ifndef AFEKIT_TOOLS_CHECK_PAUSES_H
#define AFEKIT_TOOLS_CHECK_PAUSES_H

#include <stddef.h>
#include <stdint.h>

enum { AFE_MAX_PAUSES = 512 };

typedef struct afe_pause {
    int64_t pixel; /* how many came before it */
    int64_t end_ps;
    int64_t length_ps;
} afe_pause;

typedef struct afe_pauses {
    afe_pause items[AFE_MAX_PAUSES];
    size_t count;
} afe_pauses;

/* The length from which a pause is a gap between lines; INT64_MAX if none is. */
int64_t afe_find_line_gap_ps(const afe_pauses *pauses, int64_t pixel_count);

#endif
