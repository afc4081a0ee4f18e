/*
 * Names what is wrong with a raw frame. A fault that can be undone is undone as soon as it is
 * found, so that the rules after it see a sound frame. docs/doctor.md gives each rule's evidence.
 */
#ifndef AFEKIT_TOOLS_DOCTOR_EXAM_H
#define AFEKIT_TOOLS_DOCTOR_EXAM_H

#include "model/sensor/sensor.h"
#include "tools/common/scale.h"

enum { AFE_EXAM_SAMPLES = 1 << 15, AFE_EXAM_BINS = 2050, AFE_EXAM_RULES = 13 };

typedef struct afe_exam_setup {
    unsigned bits;          /* 0 to work them out */
    const afe_part *sensor; /* may be NULL */
} afe_exam_setup;

typedef struct afe_clip {
    double share[3]; /* of each channel */
    double depth[3]; /* how far beyond the end the signal may go, as a share of full scale */
} afe_clip;

typedef struct afe_spectrum {
    size_t count;
    double cycles_per_bin; /* for each pixel or line */
    double amplitude[AFE_EXAM_BINS];
} afe_spectrum;

typedef struct afe_exam {
    afe_exam_setup setup;
    afe_frame frame; /* shares the caller's values, and repairs them */

    afe_scale scale;
    uint32_t histogram[AFE_CODES];
    double full_scale; /* these four are in the frame's units */
    double low, high;  /* all but the outliers lie between them */
    double noise;
    bool is_noiseless; /* as a drawing or an ideal simulation is */

    bool found_width;
    bool is_mosaic;
    int polarity; /* 1 if light raises the values, -1 if it lowers them, 0 if unknown */
    afe_sensor_layout regions; /* in pixels of a line */

    afe_clip at_zero, at_top;
    double odd_offset, odd_gain; /* odd pixels are odd_offset + odd_gain * what even ones are */
    bool has_stuck_bits;
    afe_spectrum along, across;

    afe_findings findings;
    char problems[AFE_EXAM_RULES][200];
    const char *repairs[AFE_EXAM_RULES]; /* the rules whose faults have been undone */
    size_t repair_count;

    double samples[AFE_EXAM_SAMPLES]; /* any rule's to use */
} afe_exam;

/* NULL, with the reason, if memory runs out or the setup cannot be this frame's. Free the result.
 */
afe_exam *afe_examine(const afe_frame *frame, const afe_exam_setup *setup, afe_error *error);

/* NULL if there is none of this rule. */
const afe_finding *afe_exam_finding(const afe_exam *exam, const char *rule);

/* The mean of a column. */
double afe_exam_profile(const afe_exam *exam, size_t x, unsigned channel);

#endif
