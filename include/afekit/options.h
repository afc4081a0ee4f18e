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

/* The numbers never change. */
typedef enum afe_option {
    AFE_OPTION_CHANNELS = 0,           /* the inputs converted for each pixel: AFE_USE_* */
    AFE_OPTION_BLUE_FIRST = 1,         /* 1: converted blue to red; 0: red to blue */
    AFE_OPTION_CDS = 2,                /* 1: reference minus video, for a CCD; 0: one sample */
    AFE_OPTION_RANGE_MV = 3,           /* the input that gives full scale at a gain of 1 */
    AFE_OPTION_CLAMP_MV = 4,           /* the level that the clamp pulls the inputs to */
    AFE_OPTION_OUTPUT_BITS = 5,        /* how many bits of each code reach the data bus */
    AFE_OPTION_EXTERNAL_REFERENCE = 6, /* 1: the board supplies the ADC's reference */
    AFE_OPTION_POWER_DOWN = 7          /* 1: asleep */
} afe_option;

typedef struct afe_setting {
    afe_option option;
    int32_t value;
} afe_setting;

#endif
