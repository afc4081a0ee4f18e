/* The analysis of one raw frame: its statistics, and what the rules have found in it so far. */
#ifndef AFEKIT_TOOLS_DOCTOR_ANALYSIS_H
#define AFEKIT_TOOLS_DOCTOR_ANALYSIS_H

#include "model/sensor/sensor.h"
#include "tools/common/scale.h"

enum { AFE_SCRATCH_SIZE = 1 << 15, AFE_SPECTRUM_BINS = 2050, AFE_MAX_DEFECTS = 32 };

enum { AFE_AVERAGED_LINES = 128 };

/* What was in front of the sensor. */
typedef enum afe_scene_kind { AFE_ANY_SCENE, AFE_DARK_SCENE, AFE_WHITE_SCENE } afe_scene_kind;

typedef struct afe_analysis_setup {
    unsigned bits;          /* of a code; 0 to infer them from the values */
    const afe_part *sensor; /* may be NULL */
    afe_scene_kind scene;
} afe_analysis_setup;

/* Clipping at one end of the range, for each channel. */
typedef struct afe_clip {
    double share[3]; /* of the pixels that are clipped */
    double depth[3]; /* how far beyond the end the signal may go, as a share of full scale */
} afe_clip;

typedef struct afe_spectrum {
    size_t count;
    double cycles_per_bin; /* the spacing of the bins, in cycles per pixel or per line */
    double amplitude[AFE_SPECTRUM_BINS];
} afe_spectrum;

/* The figures of a dark or a white frame. */
typedef struct afe_scene_figures {
    double read_noise, fixed_pattern; /* rms, in the frame's units */
    unsigned colour_count;            /* 1 or 3; or 4 for a mosaic, in the order of its cell */
    double levels[4];                 /* of white above black */
    double gains[4];                  /* that bring each colour to the level of the highest */
    double shading;                   /* the dimmest part of a line over the brightest */
    double prnu;                      /* rms from pixel to pixel, as a share of the level */
} afe_scene_figures;

typedef struct afe_analysis {
    afe_analysis_setup setup;
    afe_frame frame; /* shares the caller's values, which the rules repair in place */

    afe_scale scale;
    uint32_t histogram[AFE_CODES];
    double full_scale; /* in the frame's units, as are the next three */
    double low, high;  /* 99 % of the values lie between these */
    double noise;      /* rms */
    double resolution; /* between values that occur; over a code, if a camera stretched them */
    bool is_noiseless; /* as a drawing or an ideal simulation is */

    bool found_width; /* the file gave no line length, and the analysis found one */
    bool is_mosaic;
    int polarity; /* 1 if light raises the values, -1 if it lowers them, 0 if unknown */
    afe_sensor_layout regions; /* in pixels of a line; trailing ones may carry signal */
    bool polarity_is_assumed;  /* it is the sensor's own, and the board may invert it */
    afe_area active;           /* the pixels that see the scene */
    afe_area black;            /* pixels that are sure to be unlit, if there are any */
    double black_level[3];     /* their mean in each channel, without outliers; or NaN */

    afe_clip at_zero, at_top;
    double odd_offset, odd_gain; /* an odd pixel is odd_offset + odd_gain * an even one */
    bool has_stuck_bits;
    size_t hot_pixels;
    afe_scene_figures figures;
    afe_spectrum along, across; /* along the lines, and across them */

    afe_findings findings;
    char problems[AFE_MAX_DEFECTS][240];  /* the texts that the findings point to */
    const char *repairs[AFE_MAX_DEFECTS]; /* the rules whose defects have been repaired */
    size_t repair_count;

    double scratch[AFE_SCRATCH_SIZE]; /* for medians and the like; any function may overwrite it */
} afe_analysis;

typedef struct afe_defect {
    const char *rule;
    bool is_error;
    const char *remedy;
    double measured;
    const char *unit;    /* NULL if nothing is measured */
    bool is_repaired;    /* only an error may be */
    bool is_undecidable; /* the remedy then says which frame would tell */
} afe_defect;

/* Adds a finding. The format gives the evidence, as a phrase. */
AFE_PRINTF(3)
void afe_add_defect(afe_analysis *analysis, afe_defect defect, const char *format, ...);

/* Returns NULL if this rule has found nothing. */
const afe_finding *afe_analysis_finding(const afe_analysis *analysis, const char *rule);

/* Sets the scale, the histogram, the levels and the noise. Call it again after a repair. */
void afe_update_statistics(afe_analysis *analysis);

/* Over up to AFE_AVERAGED_LINES lines, without stars, cosmic rays and stray lines. */
double afe_column_mean(const afe_analysis *analysis, size_t x, unsigned channel);

/* The mean of the values within 4 sigma of their median. Reorders them. */
double afe_clipped_mean(const afe_analysis *analysis, double *values, size_t count);

/* Noise under this cannot be told from rounding to codes. */
static inline double afe_rounding_noise(const afe_analysis *analysis)
{
    return analysis->resolution / 2;
}

/* Appends a number to a list such as "5, 11, 19", or " and more" in place of the seventh. */
void afe_list_place(char *text, size_t size, size_t index, size_t place);

/*
 * A stride that picks at most `limit` of `count` items. It is no multiple of 2 or 3, so that it
 * picks every colour, and odd and even pixels, equally often.
 */
static inline size_t afe_stride_for(size_t count, size_t limit)
{
    size_t stride = (count + limit - 1) / limit | 1;
    return stride % 3 == 0 ? stride + 2 : stride;
}

/* The distance between pixels, or lines, of the same colour. */
static inline size_t afe_pitch(const afe_analysis *analysis)
{
    return analysis->is_mosaic ? 2 : 1;
}

#endif
