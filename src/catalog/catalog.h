/* Lists and finds the parts. parts.def has the rows. */
#ifndef AFEKIT_CATALOG_CATALOG_H
#define AFEKIT_CATALOG_CATALOG_H

#include "catalog/part_info.h"

#define AFE_PART(name)                                                                             \
    extern const afe_part afe_##name##_part;                                                       \
    extern const afe_part_info afe_##name##_info;
#include "catalog/parts.def"
#undef AFE_PART

typedef enum afe_part_kinds {
    AFE_FRONT_ENDS = 1,
    AFE_SENSORS = 2,
    AFE_LINKS = 4,
    AFE_CHIPS = AFE_FRONT_ENDS | AFE_LINKS,
    AFE_ALL_PARTS = AFE_CHIPS | AFE_SENSORS
} afe_part_kinds;

/* The part with this index among those of these kinds; NULL after the last. */
const afe_part_info *afe_catalog_at(afe_part_kinds kinds, size_t index);

#define AFE_FOR_EACH_PART(info, kinds)                                                             \
    for (const afe_part_info *(info) = afe_catalog_at(kinds, 0); (info);                           \
         (info) = afe_catalog_next(kinds, info))

const afe_part_info *afe_catalog_next(afe_part_kinds kinds, const afe_part_info *info);

/* Takes any letter case. NULL, with a suggestion in the error, for a name that is not there. */
const afe_part_info *afe_catalog_find(afe_part_kinds kinds, const char *name, afe_error *error);

/* NULL for NULL, and for a model that is not in the catalog. */
const afe_part_info *afe_catalog_entry(const afe_part *part);

static inline const afe_part_info *afe_default_chip(void)
{
    return afe_catalog_at(AFE_FRONT_ENDS, 0);
}

#endif
