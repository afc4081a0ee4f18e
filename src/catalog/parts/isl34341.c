/* Intersil ISL34341. sim/link wires two of them to a cable. */
#include "catalog/catalog.h"

const afe_part_info afe_isl34341_info = {
    .part = &afe_isl34341_part,
    .when_captured = {"lock_time", 0}, /* its PLL has long been locked */
};
