/* The modes of a front end. Each chip's header lists those that it has, with their values. */
#ifndef AFEKIT_OPTIONS_H
#define AFEKIT_OPTIONS_H

#include <stdint.h>

typedef enum afe_channel { AFE_RED = 0, AFE_GREEN = 1, AFE_BLUE = 2 } afe_channel;

#define AFE_CHANNEL_COUNT 3

/* Sets of channels; combine them with |. */
#define AFE_USE_RED 1
#define AFE_USE_GREEN 2
#define AFE_USE_BLUE 4
#define AFE_USE_RGB 7

/* How a code is put on the data bus. */
typedef enum afe_output_format {
    AFE_OUTPUT_8X2 = 0,    /* high byte, low byte */
    AFE_OUTPUT_8X1 = 1,    /* the high byte only */
    AFE_OUTPUT_WM_8X2 = 2, /* two bytes, with the clocks of WM mode */
    AFE_OUTPUT_WM_4X4 = 3  /* four nibbles on D7..D4, likewise */
} afe_output_format;

/* How inputs, and their gains and offsets, take turns. */
typedef enum afe_rotation {
    AFE_ROTATE_NOTHING = 0,   /* red alone */
    AFE_ROTATE_GAINS = 1,     /* the red input, with each colour's gain and offset in turn */
    AFE_ROTATE_PIXELS = 2,    /* three inputs, sampled together */
    AFE_ROTATE_LINES = 3,     /* one input a line */
    AFE_ROTATE_TWO_INPUTS = 4 /* red and green, sampled together */
} afe_rotation;

/* Which pins frame the black-level loop. */
typedef enum afe_line_timing {
    AFE_TIMING_DETECT = 0,
    AFE_TIMING_CLAMP_ONLY = 1,
    AFE_TIMING_CLAMP_AND_CAL = 2
} afe_line_timing;

/* The numbers never change. */
typedef enum afe_option {
    AFE_OPTION_CHANNELS = 0,           /* the inputs converted for each pixel: AFE_USE_* */
    AFE_OPTION_BLUE_FIRST = 1,         /* 1: converted blue to red; 0: red to blue */
    AFE_OPTION_CDS = 2,                /* 1: reference minus video, for a CCD; 0: one sample */
    AFE_OPTION_RANGE_MV = 3,           /* the input that gives full scale at a gain of 1 */
    AFE_OPTION_CLAMP_MV = 4,           /* the level that the clamp pulls the inputs to */
    AFE_OPTION_OUTPUT = 5,             /* an afe_output_format */
    AFE_OPTION_EXTERNAL_REFERENCE = 6, /* 1: the board supplies the ADC's reference */
    AFE_OPTION_POWER_DOWN = 7,         /* 1: asleep */

    AFE_OPTION_VSMP_RISING = 8,    /* POSNEG. 1: VSMP's rising edge counts; 0: its falling one */
    AFE_OPTION_VSMP_DELAY = 9,     /* VDEL, in clocks */
    AFE_OPTION_RESET_SHIFT = 10,   /* CDSREF: moves the reference sample, in clocks */
    AFE_OPTION_EXTRA_LATENCY = 11, /* DEL, in conversions */

    AFE_OPTION_ROTATION = 12,       /* an afe_rotation */
    AFE_OPTION_AC_COUPLED = 13,     /* 1: the CLAMP pin sets the black level */
    AFE_OPTION_INVERTED = 14,       /* 1: a falling input raises the code */
    AFE_OPTION_EXTERNAL_DC = 15,    /* 1: VDCEXT is subtracted from the input */
    AFE_OPTION_CIS_REFERENCE = 16,  /* 1: VDCEXT puts out 1.24 V */
    AFE_OPTION_OFFSET_CENTRED = 17, /* 1: the offset range lies evenly about zero */
    AFE_OPTION_OUTPUT_DISABLE = 18, /* 1: the data bus floats */
    AFE_OPTION_TEST = 19,           /* the chip's test bits */

    AFE_OPTION_BLACK_CODE = 20,   /* where the chip's own loop holds black */
    AFE_OPTION_LINE_TIMING = 21,  /* an afe_line_timing */
    AFE_OPTION_RSTCCD = 22,       /* 0: the board has no RSTCCD pulse */
    AFE_OPTION_SHP_DELAY_NS = 23, /* these three add to the chip's own aperture delays */
    AFE_OPTION_SHD_DELAY_NS = 24,
    AFE_OPTION_RSTCCD_DELAY_NS = 25,

    AFE_OPTION_BITS = 26, /* of a code, where the driver cannot know them */

    /* An option that only one chip has is named in that chip's header, with a number from here. */
    AFE_OPTION_FIRST_OF_CHIP = 128,
    AFE_OPTION_LAST_OF_CHIP = 255
} afe_option;

typedef struct afe_setting {
    afe_option option;
    int32_t value;
} afe_setting;

#endif
