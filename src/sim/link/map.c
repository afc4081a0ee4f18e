#include "sim/link/map.h"

#include "model/isl34341/isl34341.h"

_Static_assert(AFE_ISL34341_REMOTE_RESULT + 1 == ISL_USER_FIELD_COUNT,
               "the driver and the model must have the same fields");

afe_isl34341_map afe_isl34341_map_of(const afe_model *chip)
{
    const isl_bits *fields = ((const isl_chip *)chip)->map.fields;
    afe_isl34341_map map = {0};

    for (size_t field = 0; field < ISL_USER_FIELD_COUNT; field++) {
        map.fields[field].address = fields[field].address;
        map.fields[field].mask = fields[field].mask;
    }
    return map;
}

size_t afe_isl34341_map_params(const afe_isl34341_map *map, afe_param_value *params)
{
    size_t count = 0;

    for (size_t field = 0; field < ISL_USER_FIELD_COUNT; field++) {
        if (map->fields[field].mask != 0)
            params[count++] = (afe_param_value){
                afe_isl34341_part.params.rows[ISL_MAP + field].name,
                map->fields[field].address << ISL_MAP_ADDRESS_SHIFT | map->fields[field].mask};
    }
    return count;
}
