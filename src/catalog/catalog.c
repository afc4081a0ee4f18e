#include "catalog/catalog.h"

#include "base/names.h"

static const afe_part_info *const parts[] = {
#define AFE_PART(name) &afe_##name##_info,
#include "catalog/parts.def"
#undef AFE_PART
};

static afe_part_kinds kind_of(const afe_part_info *info)
{
    if (info->part->frontend)
        return AFE_FRONT_ENDS;
    return info->part->sensor ? AFE_SENSORS : AFE_LINKS;
}

const afe_part_info *afe_catalog_at(afe_part_kinds kinds, size_t index)
{
    for (size_t i = 0; i < AFE_COUNT(parts); i++) {
        if ((kind_of(parts[i]) & kinds) && index-- == 0)
            return parts[i];
    }
    return NULL;
}

const afe_part_info *afe_catalog_next(afe_part_kinds kinds, const afe_part_info *info)
{
    size_t index = 0;

    while (afe_catalog_at(kinds, index++) != info)
        ;
    return afe_catalog_at(kinds, index);
}

const afe_part_info *afe_catalog_entry(const afe_part *part)
{
    AFE_FOR_EACH_PART (info, AFE_ALL_PARTS) {
        if (info->part == part)
            return info;
    }
    return NULL;
}

static const char *noun_for(afe_part_kinds kinds)
{
    if (!(kinds & AFE_SENSORS))
        return "chip";
    return kinds == AFE_SENSORS ? "sensor" : "chip or sensor";
}

static bool is_link_for_front_end(afe_part_kinds kinds, const char *name, afe_error *error)
{
    AFE_FOR_EACH_PART (link, AFE_LINKS) {
        if (kinds != AFE_FRONT_ENDS || !afe_names_equal(name, link->part->name))
            continue;
        afe_error_set(error,
                      "the %s is a video link with no published registers; see 'afekit link' and "
                      "'scan " AFE_ARG("link") "'", link->part->name);
        return true;
    }
    return false;
}

const afe_part_info *afe_catalog_find(afe_part_kinds kinds, const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    if (is_link_for_front_end(kinds, name, error))
        return NULL;
    AFE_FOR_EACH_PART (info, kinds)
        afe_names_add(&names, info->part->name);
    return afe_names_find(&names, noun_for(kinds), name, &index, error)
               ? afe_catalog_at(kinds, index)
               : NULL;
}

const afe_part *afe_part_named(const char *name)
{
    afe_error ignored;
    const afe_part_info *info = afe_catalog_find(AFE_CHIPS, name, &ignored);

    return info ? info->part : NULL;
}
