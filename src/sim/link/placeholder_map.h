#ifndef AFEKIT_SIM_LINK_PLACEHOLDER_MAP_H
#define AFEKIT_SIM_LINK_PLACEHOLDER_MAP_H

#include <afekit/isl34341.h>

/* The map of the ISL34341's model. No address or bit is Intersil's: never use it on a real chip. */
extern const afe_isl34341_map afe_isl34341_placeholder_map;

#endif
