/* Describes a finished replay in a report. */
#ifndef AFEKIT_TOOLS_CHECK_SUMMARY_H
#define AFEKIT_TOOLS_CHECK_SUMMARY_H

#include "tools/check/access_table.h"
#include "tools/check/cause/cause.h"
#include "tools/check/guess/guess.h"
#include "tools/common/picture_builder.h"

typedef struct afe_check_result {
    afe_replay *replay;
    bool is_default_chip; /* neither the request nor the capture named one */
    bool period_is_guessed;
    afe_pin_map pin_map;
    afe_pin_guess guess;
    afe_cause cause;
    afe_findings findings; /* the replay's, and those about the guess and the picture */
    afe_access_table *accesses;
    afe_picture_builder *picture; /* NULL if there is none */
} afe_check_result;

bool afe_report_check_result(afe_report *report, const afe_check_result *result, bool with_figures,
                             afe_error *error);

#endif
