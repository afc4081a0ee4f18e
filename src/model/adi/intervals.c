/* The intervals that figures 1 to 6, 9 and 10 mark. Each chip's file gives their limits. */
#include "model/adi/adi.h"

#define PIXEL_PERIOD(channel_flag, channels)                                                       \
    {                                                                                              \
        .from = AFE_FALL(ADI_CDSCLK2), .to = AFE_FALL(ADI_CDSCLK2), .modes = (channel_flag),       \
        .problem = "the " channels " pixel period is too short", .remedy = "Lower the pixel rate." \
    }

#define CONVERSION_PERIOD(channel_flag, channels)                                                  \
    {                                                                                              \
        .from = AFE_RISE(ADI_ADCCLK), .to = AFE_RISE(ADI_ADCCLK), .modes = (channel_flag),         \
        .problem = "the ADCCLK period is too short for " channels,                                 \
        .remedy = "Lower the ADCCLK frequency."                                                    \
    }

#define SETTLING(speed_flag, clock)                                                                \
    {                                                                                              \
        .from = AFE_FALL(ADI_CDSCLK2), .to = ADI_FIRST_SAMPLE,                                     \
        .announced_by = AFE_RISE(ADI_CDSCLK2), .modes = (speed_flag),                              \
        .problem = clock " falls too soon after CDSCLK2 falls",                                    \
        .remedy = "End CDSCLK2 earlier, so that the amplifier settles before the ADC samples it."  \
    }

const adi_intervals afe_adi_intervals = {
    .pixel_period = {PIXEL_PERIOD(ADI_ONE_CHANNEL, "1-channel"),
                     PIXEL_PERIOD(ADI_TWO_CHANNELS, "2-channel"),
                     PIXEL_PERIOD(ADI_THREE_CHANNELS, "3-channel")},
    .conversion_period_single = CONVERSION_PERIOD(ADI_ONE_CHANNEL, "one channel"),
    .conversion_period_multiplexed = CONVERSION_PERIOD(ADI_MULTIPLEXED, "two or three channels"),
    .c2_to_adc_fall = SETTLING(ADI_AT_RATED_SPEED, "ADCCLK"),
    .c2_to_adc_fall_when_fast = SETTLING(ADI_OVER_RATED_SPEED, "an ADCCLK beyond tADCLK"),

    .adcclk_width = {.from = AFE_EDGE(ADI_ADCCLK),
                     .to = AFE_EDGE(ADI_ADCCLK),
                     .problem = "an ADCCLK pulse is too short",
                     .remedy = "Slow ADCCLK, or even out its duty cycle."},
    .cdsclk1_width = {.from = AFE_RISE(ADI_CDSCLK1),
                      .to = AFE_FALL(ADI_CDSCLK1),
                      .modes = ADI_CDS,
                      .problem = "the CDSCLK1 pulse is too short",
                      .remedy = "Raise CDSCLK1 earlier."},
    .cdsclk2_width = {.from = AFE_RISE(ADI_CDSCLK2),
                      .to = AFE_FALL(ADI_CDSCLK2),
                      .modes = ADI_NOT_WM,
                      .problem = "the CDSCLK2 pulse is too short",
                      .remedy = "Raise CDSCLK2 earlier."},
    .c1_to_c2 = {.from = AFE_FALL(ADI_CDSCLK1),
                 .to = AFE_RISE(ADI_CDSCLK2),
                 .announced_by = AFE_RISE(ADI_CDSCLK1),
                 .announces_first = true,
                 .modes = ADI_CDS,
                 .problem = "CDSCLK2 rises before CDSCLK1 falls",
                 .remedy = "Keep the two pulses from overlapping."},
    .adc_to_c2 = {.from = AFE_FALL(ADI_ADCCLK),
                  .to = AFE_RISE(ADI_CDSCLK2),
                  .announced_by = AFE_RISE(ADI_ADCCLK),
                  .modes = ADI_NOT_WM,
                  .problem = "CDSCLK2 rises before ADCCLK falls",
                  .remedy = "Raise CDSCLK2 while ADCCLK is low."},
    .c2_to_adc_rise = {.from = AFE_RISE(ADI_CDSCLK2),
                       .to = AFE_RISE(ADI_ADCCLK),
                       .modes = ADI_NOT_WM,
                       .problem = "ADCCLK rises too soon after CDSCLK2 rises",
                       .remedy = "Raise CDSCLK2 earlier, so that the multiplexer resets in time."},
    .c2_to_c1 = {.from = AFE_FALL(ADI_CDSCLK2),
                 .to = AFE_RISE(ADI_CDSCLK1),
                 .announced_by = AFE_RISE(ADI_CDSCLK2),
                 .modes = ADI_CDS,
                 .problem = "CDSCLK1 rises too soon after CDSCLK2 falls",
                 .remedy = "Raise CDSCLK1 later."},
    /* The note under figure 2. */
    .adc_to_c1 = {.from = AFE_FALL(ADI_ADCCLK),
                  .to = AFE_FALL(ADI_CDSCLK1),
                  .announced_by = AFE_RISE(ADI_ADCCLK),
                  .modes = ADI_CDS | ADI_ONE_CHANNEL,
                  .problem = "CDSCLK1 falls before ADCCLK falls",
                  .remedy = "With one channel, end CDSCLK1 while ADCCLK is low."},
    /* The note under the timing table. The layout advice allows edges that coincide. */
    .adc_quiet = {.from = AFE_EDGE(ADI_ADCCLK),
                  .to = AFE_FALL(ADI_CDSCLK1) | AFE_FALL(ADI_CDSCLK2),
                  .may_coincide = true,
                  .problem = "a sample is taken while the outputs switch",
                  .remedy = "Let CDSCLK1 and CDSCLK2 fall with an ADCCLK edge, or well after one."},

    /* The WM8199's figure 3. */
    .vsmp_setup = {.from = AFE_EDGE(ADI_VSMP),
                   .to = AFE_RISE(ADI_ADCCLK),
                   .modes = ADI_WM,
                   .problem = "VSMP changes too late before ADCCLK rises",
                   .remedy = "Change VSMP as ADCCLK falls."},
    .vsmp_hold = {.from = AFE_RISE(ADI_ADCCLK),
                  .to = AFE_EDGE(ADI_VSMP),
                  .modes = ADI_WM,
                  .problem = "VSMP changes too soon after ADCCLK rises",
                  .remedy = "Change VSMP as ADCCLK falls."},

    .sclk_period = {.from = ADI_FRAME_CLOCK,
                    .to = ADI_FRAME_CLOCK,
                    .problem = "the SCLK period is too short",
                    .remedy = "Run SCLK at 10 MHz or less."},
    .load_setup = {.from = AFE_FALL(ADI_SLOAD),
                   .to = ADI_FRAME_CLOCK,
                   .problem = "SCLK rises too soon after SLOAD falls",
                   .remedy = "Wait longer before the first clock of a frame."},
    .load_hold = {.from = ADI_FRAME_CLOCK,
                  .to = AFE_RISE(ADI_SLOAD),
                  .problem = "SLOAD rises too soon after SCLK rises",
                  .remedy = "Wait longer after the last clock of a frame."},
    .data_setup = {.from = ADI_HOST_DATA,
                   .to = ADI_BIT_SAMPLED,
                   .problem = "SDATA changes too late before SCLK rises",
                   .remedy = "Change SDATA as SCLK falls (SPI mode 0)."},
    .data_hold = {.from = ADI_BIT_SAMPLED,
                  .to = ADI_HOST_DATA,
                  .problem = "SDATA changes too soon after SCLK rises",
                  .remedy = "Change SDATA as SCLK falls (SPI mode 0)."},
    .read_valid = {.from = ADI_BIT_DRIVEN,
                   .to = ADI_FRAME_CLOCK,
                   .problem = "SCLK rises before the chip's bit is valid",
                   .remedy = "Keep SCLK low for longer during a read."},
};
