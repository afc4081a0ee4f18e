/* The ISL34341's register map, between the driver's form and the model's. */
#ifndef AFEKIT_SIM_LINK_MAP_H
#define AFEKIT_SIM_LINK_MAP_H

#include <afekit/isl34341.h>
#include <afekit/model.h>

/* The map for a driver that talks to this model. It may be the placeholder: never for a real chip.
 */
afe_isl34341_map afe_isl34341_map_of(const afe_model *chip);

#endif
