/*
 * Image sensors: clock pins in, volts out.
 *
 * At the start of a line the whole line's levels are worked out, noise and all. The pin engine
 * then clocks them out as a waveform, while the line engine converts them directly.
 *
 *        reset
 *        .--.   reference
 *       /    `-----------.          video
 *   ---'                  `-----------------
 */
#ifndef AFEKIT_MODEL_SENSOR_H
#define AFEKIT_MODEL_SENSOR_H

#include "model/noise.h"
#include "model/part.h"

#define AFE_MAX_SENSOR_OUTPUTS 3
#define AFE_MAX_SENSOR_PINS 15

/* Levels are kept for this many clocks past the end of a line, which flush a chip's pipeline. */
#define AFE_SENSOR_OVERRUN 32

enum afe_sensor_param {
    AFE_SENSOR_WHITE,
    AFE_SENSOR_RED_SHARE,
    AFE_SENSOR_BLUE_SHARE,
    AFE_SENSOR_SATURATION,
    AFE_SENSOR_DC_LEVEL,
    AFE_SENSOR_PEDESTAL,
    AFE_SENSOR_FEEDTHROUGH,
    AFE_SENSOR_SETTLING,
    AFE_SENSOR_FULL_WELL,
    AFE_SENSOR_READ_NOISE,
    AFE_SENSOR_RESET_NOISE,
    AFE_SENSOR_PRNU,
    AFE_SENSOR_DARK,
    AFE_SENSOR_DSNU,
    AFE_SENSOR_FALLOFF,
    AFE_SENSOR_DUST,
    AFE_SENSOR_EXPOSURE,
    AFE_SENSOR_ILLUMINANCE,
    AFE_SENSOR_SENSITIVITY,
    AFE_SENSOR_LATITUDE,
    AFE_SENSOR_WARM_UP,
    AFE_SENSOR_IMBALANCE,
    AFE_SENSOR_SHUTTER_LAG,
    AFE_SENSOR_SUPPLY,
};

typedef enum afe_colour_scheme {
    AFE_MONOCHROME,        /* neighbouring pixels take turns at the outputs */
    AFE_ROW_PER_COLOUR,    /* a row of pixels, and an output, for each colour */
    AFE_LED_PER_COLOUR,    /* one row, exposed once for each colour */
    AFE_STRIPE_PER_COLOUR, /* one row, whose pixels are red, green and blue in turn */
    AFE_BAYER              /* lines of red and green, and of green and blue, in turn */
} afe_colour_scheme;

/* Pixels of one output, in the order of reading. */
typedef struct afe_sensor_layout {
    size_t dummy; /* no photodiode */
    size_t shielded;
    size_t transition; /* at the edge of the shield, so partly lit */
    size_t active;     /* in an afe_sensor_class, 0 means as many as the picture needs */
    size_t trailing;
    size_t black_rows; /* at the top of an area sensor; 0 for a linear one */
} afe_sensor_layout;

typedef struct afe_sensor_class {
    afe_colour_scheme colour;
    unsigned outputs;
    uint64_t logic_outputs; /* the pins that it drives, such as an end-of-scan pulse */
    bool has_reference;     /* a reset level before each pixel, which CDS needs */
    float polarity;         /* -1 if light lowers the output */
    afe_sensor_layout layout;

    /*
     * For each transition and each trailing pixel, its share of the nearest active pixel's signal,
     * as the datasheet's chart draws it. NULL makes the first half lit and the second dummies.
     */
    const float *transition_light;
    const float *trailing_light;

    /*
     * The exposure for which the datasheet gives the dark signal. It is 0 for a generic sensor,
     * whose signal does not depend on time.
     */
    int64_t dark_exposure_ps;
} afe_sensor_class;

/* A bit for each of red, green and blue. */
#define AFE_ALL_COLOURS 7U

/* What one line has gathered, as multiples of the parameters `white` and `dark`. */
typedef struct afe_exposure {
    float light[3]; /* by colour */
    float dark;
    float dumped; /* the light that the last shutter pulse threw away */
} afe_exposure;

/* The timing of the exposure that is under way, and the brightness of the lamp. */
typedef struct afe_integration {
    bool is_running;
    bool has_start;     /* a clock edge began it, and not power-on */
    unsigned lamps;     /* a bit for each colour that is lit now */
    int64_t counted_ps; /* the instant up to which the next two are counted */
    int64_t exposed_ps;
    int64_t lit_ps[3];
    int64_t dumped_ps; /* the length of the exposure that the last shutter pulse threw away */
    int64_t first_exposure_ps; /* see afe_sensor_assume_running() */

    double white_ps; /* the exposure that gives `white`; 0 until the lamp is set */
    bool is_lamp_fixed;
    bool has_saturated;
} afe_integration;

/* One output's levels for each pixel, and the step that its waveform is making. */
typedef struct afe_sensor_output {
    float *dark_v;
    float *reference_v;
    float *video_v;
    float *lag_v; /* the charge that lag has left for the next line */
    float dc_v;
    float pedestal_v;
    float from_v;
    float to_v;
} afe_sensor_output;

/* Injected faults. A zeroed struct has none. A positive shift makes a pixel look brighter. */
typedef struct afe_sensor_faults {
    float extra_light;   /* added light, as a share of the normal light */
    float idle_charge_v; /* added once, to the next line that sees the scene */
    float lag;           /* the share of its charge that a pixel keeps for the next line */
    float odd_shift_v;
    float black_shift_v;
    float ripple_v;
    double ripple_period; /* in pixels */
} afe_sensor_faults;

typedef struct afe_sensor {
    afe_model model;
    const afe_sensor_class *kind;
    afe_sensor_layout layout;
    size_t length; /* pixels of one output */
    size_t width;  /* active pixels across the picture */

    size_t row; /* of an area sensor's frame: the next to be read */
    afe_integration integration;

    /* Reflectance from 0 to 1, a row of `width` for each colour. The next line sees it. */
    const float *scene[3];

    float *storage;
    float *response_v[3]; /* signal from white, by colour; by output on a monochrome sensor */
    float white_v;        /* the brightest of those mid-line, without the pixels' spread */
    float shutter_lag_v;  /* what a shutter pulse leaves of a saturated pixel */
    float *charge_v;
    afe_sensor_output outputs[AFE_MAX_SENSOR_OUTPUTS];
    afe_stream read_noise;
    afe_stream reset_noise;
    uint32_t position; /* pixels exposed so far */

    bool has_faults;
    afe_sensor_faults faults;
    uint64_t ripple_position;
    bool has_lagged;

    unsigned lit_colours; /* a bit for each LED that has been on during this exposure */
    size_t next_pixel;
    bool node_is_reset;
    bool has_had_reset; /* false if a capture leaves the reset pin out */
    bool in_reset;
    int64_t top_period_ps; /* the shortest pixel period, if a parameter limits it; or 0 */
    int64_t settling_ps;
    int64_t step_ps;    /* when the outputs began their last step */
    int64_t sampled_ps; /* when they were last sampled */
} afe_sensor;

/* Returns NULL when afe_model_create() would. Free the sensor with afe_model_destroy(). */
afe_sensor *afe_sensor_create(const afe_part *part, const afe_model_setup *setup,
                              size_t picture_width);

static inline bool afe_sensor_is_settled(const afe_sensor *sensor, int64_t time_ps)
{
    return !sensor->in_reset &&
           time_ps - sensor->step_ps >= sensor->settling_ps + sensor->model.timing.resolution_ps;
}

/* For afe_sensor_voltage(). */
float afe_sensor_moving_voltage(afe_sensor *sensor, unsigned output, int64_t time_ps);

/*
 * Samples an output, and reports a sample taken during reset or settling. `time_ps` may lie after
 * the sensor's last step, but not before it.
 */
static inline float afe_sensor_voltage(afe_sensor *sensor, unsigned output, int64_t time_ps)
{
    if (!afe_sensor_is_settled(sensor, time_ps))
        return afe_sensor_moving_voltage(sensor, output, time_ps);
    sensor->sampled_ps = time_ps;
    return sensor->outputs[output].to_v;
}

/* Only the report of afe_sensor_voltage(), into other findings than the sensor's. */
void afe_sensor_judge_sample(const afe_sensor *sensor, int64_t time_ps, afe_findings *findings);

/* An output's voltage, for a trace. Unlike afe_sensor_voltage(), it checks no rule. */
float afe_sensor_level(const afe_sensor *sensor, unsigned output, int64_t time_ps);

/* Advances as this many pixel clocks would, for the line engine. */
void afe_sensor_skip(afe_sensor *sensor, size_t pixel_count);

/*
 * For a board that stands for a free-running line timer. The first call makes the first line's
 * exposure as long as any other's. The second leaves a pause between two lines out of the exposure.
 */
void afe_sensor_assume_running(afe_sensor *sensor, int64_t line_ps);
void afe_sensor_ignore_pause(afe_sensor *sensor, int64_t pause_ps);

static inline unsigned afe_sensor_colours(const afe_sensor_class *kind)
{
    return kind->colour == AFE_MONOCHROME ? 1 : 3;
}

static inline size_t afe_first_active(const afe_sensor_layout *layout)
{
    return layout->dummy + layout->shielded + layout->transition;
}

/* The building blocks of each sensor's model. */
void afe_sensor_power_on(afe_model *model);
void afe_sensor_release(afe_model *model);
void afe_sensor_init_integration(afe_sensor *sensor);
afe_exposure afe_sensor_take_exposure(afe_sensor *sensor);
void afe_sensor_expose(afe_sensor *sensor);
void afe_sensor_apply_faults_to_charge(afe_sensor *sensor, unsigned output);
void afe_sensor_apply_faults_to_levels(afe_sensor *sensor, unsigned output);

/* Ends the exposure, makes its charge the line to shift out, and begins the next exposure. */
void afe_sensor_start_line(afe_sensor *sensor);

/* The same, for a sensor whose first pixel is at the output before any clock edge. */
void afe_sensor_start_line_with_first_pixel(afe_sensor *sensor);

/* A shutter: throws the charge away, and begins the exposure again. */
void afe_sensor_begin_exposure(afe_sensor *sensor);

/* For a sensor that stops gathering before its line starts. The charge is held until then. */
void afe_sensor_end_exposure(afe_sensor *sensor);

/*
 * A sensor with LEDs calls this at the end of each step, with a bit for each colour that is on.
 * Each colour's signal follows the time for which its LED was on.
 */
void afe_sensor_switch_leds(afe_sensor *sensor, unsigned colours);

void afe_sensor_begin_reset(afe_sensor *sensor);
void afe_sensor_end_reset(afe_sensor *sensor);
void afe_sensor_shift(afe_sensor *sensor);

/* Sets one of the class's `logic_outputs`. They are low at power-on. */
static inline void afe_sensor_drive(afe_sensor *sensor, unsigned pin, bool is_high)
{
    afe_pins *outputs = &sensor->model.outputs;

    outputs->level = is_high ? outputs->level | AFE_PIN(pin) : outputs->level & ~AFE_PIN(pin);
}

#endif
