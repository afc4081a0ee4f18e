/* The register map: where each field lies, from the user's parameters or else a PLACEHOLDER. */
#include "model/isl34341/isl34341.h"

/* A port passes a stream of whole bytes, so the register pointer stays on it. */
enum { READABLE = 1 << 0, WRITABLE = 1 << 1, PORT = 1 << 2 };

/* No address or bit here is Intersil's. */
static const struct {
    isl_bits placeholder;
    unsigned access;
} fields[ISL_FIELD_COUNT] = {
    [ISL_FIELD_TXCN] = {{0x01, 0xFF}, READABLE | WRITABLE},
    [ISL_FIELD_EQUALIZER] = {{0x02, 0x0F}, READABLE | WRITABLE},
    [ISL_FIELD_TX_POWER_DOWN] = {{0x03, 0x01}, READABLE | WRITABLE},
    [ISL_FIELD_RX_POWER_DOWN] = {{0x03, 0x02}, READABLE | WRITABLE},
    [ISL_FIELD_PCLK_POLARITY] = {{0x03, 0x04}, READABLE | WRITABLE},
    [ISL_FIELD_RANDOMIZER] = {{0x03, 0x08}, READABLE | WRITABLE},
    [ISL_FIELD_SLOW_SLEW] = {{0x03, 0x10}, READABLE | WRITABLE},
    [ISL_FIELD_SIDE_CHANNEL] = {{0x03, 0x20}, READABLE | WRITABLE},
    [ISL_FIELD_LINK_UP] = {{0x00, 0x01}, READABLE},
    [ISL_FIELD_REMOTE_HEARD] = {{0x04, 0x80}, READABLE},
    [ISL_FIELD_REMOTE_LINK_UP] = {{0x04, 0x01}, READABLE},
    [ISL_FIELD_SEND_DATA] = {{0x0B, 0xFF}, WRITABLE | PORT},
    [ISL_FIELD_SEND_COUNT] = {{0x06, 0xFF}, READABLE | WRITABLE},
    [ISL_FIELD_RECEIVE_DATA] = {{0x0C, 0xFF}, READABLE | PORT},
    [ISL_FIELD_RECEIVE_COUNT] = {{0x07, 0xFF}, READABLE | WRITABLE},
    [ISL_FIELD_RECEIVE_LOST] = {{0x05, 0xFF}, READABLE | WRITABLE},
    [ISL_FIELD_REMOTE_ADDRESS] = {{0x08, 0xFF}, READABLE | WRITABLE},
    [ISL_FIELD_REMOTE_DATA] = {{0x0D, 0xFF}, READABLE | WRITABLE | PORT},
    [ISL_FIELD_REMOTE_READ_COUNT] = {{0x09, 0xFF}, READABLE | WRITABLE},
    [ISL_FIELD_REMOTE_RESULT] = {{0x0A, 0x03}, READABLE},
    [ISL_FIELD_STATUS_DETAIL] = {{0x00, 0x0E}, READABLE},
    [ISL_FIELD_REMOTE_STATUS_DETAIL] = {{0x04, 0x0E}, READABLE},
};

static const char *param_name(isl_field field)
{
    return afe_isl34341_part.params.rows[ISL_MAP + field].name;
}

static bool is_at(const isl_map *map, isl_field field, unsigned address, unsigned access)
{
    return map->fields[field].mask != 0 && map->fields[field].address == address &&
           (fields[field].access & access);
}

bool afe_isl_is_read_at(const isl_map *map, isl_field field, unsigned address)
{
    return is_at(map, field, address, READABLE);
}

bool afe_isl_is_written_at(const isl_map *map, isl_field field, unsigned address)
{
    return is_at(map, field, address, WRITABLE);
}

/* Why these bits cannot be the field's, or NULL. A read-only and a write-only field may share. */
static const char *find_problem(const isl_map *map, isl_field field, isl_bits bits)
{
    if (bits.mask == 0 || ((bits.mask + isl_lowest_bit(bits)) & bits.mask))
        return "the mask of this field is not a run of adjacent bits";
    if ((fields[field].access & PORT) && bits.mask != UINT8_MAX)
        return "this field is a data port, and needs a whole register";
    for (isl_field other = 0; other < field; other++) {
        if (is_at(map, other, bits.address, fields[field].access & (READABLE | WRITABLE)) &&
            (map->fields[other].mask & bits.mask))
            return "this field shares a bit with another";
    }
    return NULL;
}

static void load_field(isl_chip *chip, isl_field field, unsigned param)
{
    isl_map *map = &chip->map;
    const isl_bits bits = {(uint8_t)(param >> ISL_MAP_ADDRESS_SHIFT), (uint8_t)param};
    const afe_rule rule = {
        param_name(field), AFE_SEVERITY_ERROR, NULL, find_problem(map, field, bits),
        "Give the register and then the mask: 0x130F is bits 3 to 0 of register 0x13."};

    map->is_placeholder = false;
    if (!rule.problem) {
        map->fields[field] = bits;
        return;
    }
    afe_flag(&chip->model.findings, &rule, AFE_NO_TIME);
    map->bad_param = map->bad_param ? map->bad_param : rule.name;
}

/* A user's map replaces the whole placeholder, so that no made-up address is left beside it. */
void afe_isl_load_map(isl_chip *chip)
{
    const double *params = chip->model.params + ISL_MAP;

    chip->map.is_placeholder = true;
    for (isl_field field = 0; field < ISL_USER_FIELD_COUNT; field++) {
        if (params[field] != 0)
            load_field(chip, field, (unsigned)params[field]);
    }
    for (isl_field field = 0; chip->map.is_placeholder && field < ISL_FIELD_COUNT; field++)
        chip->map.fields[field] = fields[field].placeholder;
}

/* Where the register pointer goes after an access. */
uint8_t afe_isl_next_register(const isl_map *map, uint8_t address)
{
    for (isl_field field = 0; field < ISL_FIELD_COUNT; field++) {
        if (is_at(map, field, address, PORT))
            return address;
    }
    return (uint8_t)(address + 1);
}

/* Names the fields in a byte, with their values. */
void afe_isl_explain(const isl_map *map, unsigned address, unsigned byte, bool is_read,
                     afe_phrases *text)
{
    for (isl_field field = 0; field < ISL_USER_FIELD_COUNT; field++) {
        if (is_at(map, field, address, is_read ? READABLE : WRITABLE))
            afe_phrase(text, "%s %u", param_name(field) + strlen("map_"),
                       (byte & map->fields[field].mask) / isl_lowest_bit(map->fields[field]));
    }
}
