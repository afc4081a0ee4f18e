#include "catalog/catalog.h"

#include "base/names.h"

#include <afekit/ad9826.h>
#include <afekit/ht82v24.h>
#include <afekit/xrd9824.h>
#include <afekit/xrd9855.h>

const afe_chip afe_chips[] = {
    {&afe_ht82v24_part,
     &afe_ht82v24,
     &afe_adi_family,
     "ccd-rgb",
     {66, 133, 200},
     afe_ht82v24_ratings},
    {&afe_ad9826_part, &afe_ad9826, &afe_adi_family, "ccd-rgb", {80, 133, 200}, afe_ad9826_ratings},
    {&afe_xrd9824_part,
     &afe_xrd9824,
     &afe_xrd9824_family,
     "ccd-rgb",
     {120, 240, 360},
     afe_xrd9824_ratings},
    {&afe_xrd98l23_part,
     &afe_xrd98l23,
     &afe_xrd9824_family,
     "ccd-rgb",
     {100, 200, 300},
     afe_xrd98l23_ratings},
    {&afe_xrd9855_part, &afe_xrd9855, &afe_xrd9855_family, "area-bayer", {56}, afe_xrd9855_ratings},
    {&afe_xrd9856_part, &afe_xrd9856, &afe_xrd9855_family, "area-bayer", {37}, afe_xrd9856_ratings},
    {&afe_xrd98l55_part,
     &afe_xrd98l55,
     &afe_xrd9855_family,
     "area-bayer",
     {56},
     afe_xrd98l55_ratings},
    {&afe_xrd98l56_part,
     &afe_xrd98l56,
     &afe_xrd9855_family,
     "area-bayer",
     {37},
     afe_xrd98l56_ratings},
};
const size_t afe_chip_count = AFE_COUNT(afe_chips);

/* When the user sets a mode but names no sensor, the first that fits it is taken. */
const afe_sensor_type afe_sensor_types[] = {
    {&afe_ccd_rgb_part, afe_plan_ccd, NULL, 66},
    {&afe_cis_part, afe_plan_cis, NULL, 66},
    {&afe_ccd_odd_even_part, afe_plan_ccd, NULL, 66},
    {&afe_ccd_mono_part, afe_plan_ccd, NULL, 66},
    {&afe_ccd_stripe_part, afe_plan_ccd, NULL, 66},
    {&afe_area_mono_part, afe_plan_ccd, NULL, 37},
    {&afe_area_bayer_part, afe_plan_ccd, NULL, 37},
    {&afe_tcd1304_part, afe_plan_tcd1304, "PHIM ICG", 1000},
    {&afe_ilx511_part, afe_plan_ilx511, "CLK ROG", 500},
    {&afe_tcd1708d_part, afe_plan_tcd1708d, "PHI1", 66},
};
const size_t afe_sensor_type_count = AFE_COUNT(afe_sensor_types);

const afe_chip *afe_find_chip(const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    if (afe_names_equal(name, afe_isl34341_part.name)) {
        afe_error_set(error, "the isl34341 is a video link with no published registers; see "
                             "'afekit link' and 'scan " AFE_ARG("link") "'");
        return NULL;
    }
    for (size_t i = 0; i < afe_chip_count; i++)
        afe_names_add(&names, afe_chips[i].part->name);
    return afe_names_find(&names, "chip", name, &index, error) ? &afe_chips[index] : NULL;
}

const afe_part *afe_find_part(const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (size_t i = 0; i < afe_chip_count; i++)
        afe_names_add(&names, afe_chips[i].part->name);
    afe_names_add(&names, afe_isl34341_part.name);
    if (!afe_names_find(&names, "chip", name, &index, error))
        return NULL;
    return index < afe_chip_count ? afe_chips[index].part : &afe_isl34341_part;
}

const afe_part *afe_part_named(const char *name)
{
    afe_error ignored;

    return afe_find_part(name, &ignored);
}

const afe_sensor_type *afe_find_sensor(const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (size_t i = 0; i < afe_sensor_type_count; i++)
        afe_names_add(&names, afe_sensor_types[i].part->name);
    return afe_names_find(&names, "sensor", name, &index, error) ? &afe_sensor_types[index] : NULL;
}
