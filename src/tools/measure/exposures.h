/* Reads frames or repeated lines, and measures each two in a row that have the same light. */
#ifndef AFEKIT_TOOLS_MEASURE_EXPOSURES_H
#define AFEKIT_TOOLS_MEASURE_EXPOSURES_H

#include "base/frame.h"
#include "tools/common/context.h"
#include "tools/measure/pair.h"
#include "tools/measure/request.h"

typedef struct afe_exposures {
    bool are_lines;
    bool are_codes;
    char form[sizeof((afe_frame *)NULL)->form]; /* how the first file was read */
    size_t count;
    size_t pixels; /* active ones, in each */

    afe_pair_noise *pairs; /* of the active pixels */
    size_t pair_count;
    afe_noise unlit; /* of dark files, overscan and shielded pixels */
} afe_exposures;

/* Free them even if this fails. */
bool afe_read_exposures(afe_exposures *exposures, const afe_measure_request *request,
                        const afe_context *context, afe_error *error);
void afe_exposures_free(afe_exposures *exposures);

#endif
