#include "tools/doctor/rules.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void afe_diagnose(afe_exam *exam, afe_verdict verdict, const char *format, ...)
{
    assert(exam->findings.count < AFE_EXAM_RULES);
    char *problem = exam->problems[exam->findings.count];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(problem, sizeof exam->problems[0], format, arguments);
    va_end(arguments);
    const afe_rule rule = {verdict.rule,
                           verdict.is_error ? AFE_SEVERITY_ERROR : AFE_SEVERITY_WARNING,
                           verdict.unit, problem, verdict.remedy};
    afe_flag_value(&exam->findings, &rule, AFE_NO_TIME, verdict.measured, (double)NAN);
    if (verdict.is_repaired)
        exam->repairs[exam->repair_count++] = verdict.rule;
}

const afe_finding *afe_exam_finding(const afe_exam *exam, const char *rule)
{
    for (size_t i = 0; i < exam->findings.count; i++) {
        if (strcmp(exam->findings.items[i].rule, rule) == 0)
            return &exam->findings.items[i];
    }
    return NULL;
}

double afe_exam_profile(const afe_exam *exam, size_t x, unsigned channel)
{
    enum { MOST_LINES = 512 };
    const size_t stride = afe_stride_for(exam->frame.height, MOST_LINES);
    double sum = 0;
    size_t count = 0;

    for (size_t y = 0; y < exam->frame.height; y += stride, count++)
        sum += afe_frame_at(&exam->frame, x, y, channel);
    return sum / (double)count;
}

static bool run_rules(afe_exam *exam, afe_error *error)
{
    afe_survey_frame(exam);
    afe_examine_words(exam);
    afe_examine_data_lines(exam);
    if (!afe_examine_line_length(exam, error))
        return false;
    afe_find_mosaic(exam);
    afe_examine_first_lines(exam);
    afe_examine_bits(exam);
    if (!afe_find_regions(exam, error))
        return false;
    afe_examine_clipping(exam);
    /* A stuck bit scrambles the levels that the other rules go by. */
    if (exam->has_stuck_bits || afe_exam_finding(exam, "no-data"))
        return true;
    afe_examine_odd_even(exam);
    if (!afe_examine_periodic(exam, error))
        return false;
    afe_examine_lag(exam);
    return true;
}

afe_exam *afe_examine(const afe_frame *frame, const afe_exam_setup *setup, afe_error *error)
{
    afe_exam *exam = calloc(1, sizeof *exam);
    if (!exam) {
        afe_error_set(error, "out of memory");
        return NULL;
    }

    exam->setup = *setup;
    exam->setup.bits = setup->bits ? setup->bits : frame->stated_bits;
    exam->frame = *frame;
    exam->odd_gain = 1;
    if (run_rules(exam, error))
        return exam;
    free(exam);
    return NULL;
}
