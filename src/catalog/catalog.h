/* The chips and sensors that the rig knows, with all that it needs to put each on a board. */
#ifndef AFEKIT_CATALOG_CATALOG_H
#define AFEKIT_CATALOG_CATALOG_H

#include "base/error.h"
#include "catalog/plan.h"
#include "catalog/ratings.h"

/* What a mode asks of the board around the chip. */
typedef struct afe_hookup {
    const char *rest_high;  /* pins that rest high, in place of the wiring's */
    afe_param_value strap;  /* a parameter of the chip that the wiring decides, if it has a name */
    float polarity;         /* -1 if a falling input raises the code */
    float black_v;          /* where black should lie, if not at ground */
    bool needs_dc_input;    /* and that level is also wanted on the DC input */
    float max_swing_v;      /* 0 if any sensor's will do */
    unsigned period_factor; /* how much slower than the chip's top speed this mode is */
} afe_hookup;

/* How the chips of one family go on a board. */
typedef struct afe_family {
    afe_wiring wiring;
    afe_param_table params;
    /* Puts the chip into its usual mode for this sensor, as far as it has one. */
    void (*adapt)(afe_device *device, const afe_part *sensor);
    /* Why this mode cannot take the sensor, as a phrase about the sensor; or NULL. */
    const char *(*mismatch)(const afe_device *device, const afe_sensor_class *sensor);
    /* `hookup` comes with a polarity and a period factor of 1. */
    void (*hook_up)(const afe_device *device, const double *params, afe_hookup *hookup);
    /* May also correct the format's latency for a specimen that differs. */
    void (*plan)(afe_plan *plan);
    /* Before the line of each of a CIS's colours. NULL if the family takes no CIS. */
    afe_status (*select_colour)(afe_device *device, unsigned colour);
} afe_family;

typedef struct afe_sensor_type {
    const afe_part *part;
    void (*plan)(afe_plan *plan);
    const char *rest_high;
    uint16_t top_period_ns;
} afe_sensor_type;

typedef struct afe_chip {
    const afe_part *part;
    const afe_driver *driver;
    const afe_family *family;
    const char *usual_sensor;
    uint16_t top_period_ns[3]; /* of a pixel, by channel count less one */
    const afe_rating *ratings;
} afe_chip;

/* Those of every board; see board.h. */
extern const afe_param_table afe_imager_params;

/* The first chip is the default. */
extern const afe_chip afe_chips[];
extern const size_t afe_chip_count;
extern const afe_sensor_type afe_sensor_types[];
extern const size_t afe_sensor_type_count;

const afe_chip *afe_find_chip(const char *name, afe_error *error);
/* A front end, or the link chip. */
const afe_part *afe_find_part(const char *name, afe_error *error);
const afe_sensor_type *afe_find_sensor(const char *name, afe_error *error);

/* The files under plans/. */
extern const afe_family afe_adi_family;
extern const afe_family afe_xrd9824_family;
extern const afe_family afe_xrd9855_family;
void afe_plan_ccd(afe_plan *plan);
void afe_plan_cis(afe_plan *plan);
void afe_plan_tcd1304(afe_plan *plan);
void afe_plan_ilx511(afe_plan *plan);
void afe_plan_tcd1708d(afe_plan *plan);

#endif
