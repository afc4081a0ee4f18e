/* The chips and sensors that the rig knows, with all that it needs to put each on a board. */
#ifndef AFEKIT_RIG_CATALOG_H
#define AFEKIT_RIG_CATALOG_H

#include "base/error.h"
#include "rig/plan.h"

/* How the chips of one family go on a board. */
typedef struct afe_family {
    afe_wiring wiring;
    const char *gain_range; /* in words */
    const char *offset_range;
    /* Puts the chip into its usual mode for this sensor. */
    afe_status (*adapt)(afe_device *device, const afe_sensor_class *sensor);
    void (*plan)(afe_plan *plan);
} afe_family;

typedef struct afe_sensor_type {
    const afe_part *part;
    void (*plan)(afe_plan *plan);
} afe_sensor_type;

typedef struct afe_chip {
    const afe_part *part;
    const afe_driver *driver;
    const afe_family *family;
    const char *usual_sensor;
    uint16_t top_period_ns[3]; /* of a pixel, by channel count less one */
} afe_chip;

/* The first chip is the default. */
extern const afe_chip afe_chips[];
extern const size_t afe_chip_count;
extern const afe_sensor_type afe_sensor_types[];
extern const size_t afe_sensor_type_count;

const afe_chip *afe_find_chip(const char *name, afe_error *error);
const afe_sensor_type *afe_find_sensor(const char *name, afe_error *error);

/* The files under plans/. */
extern const afe_family afe_adi_family;
void afe_plan_ccd(afe_plan *plan);
void afe_plan_cis(afe_plan *plan);

#endif
