#include "tools/emulate/wire_faults.h"

#include "base/names.h"
#include "base/quantity.h"

#include <stdio.h>

enum { USUAL_LINES = 10 };

static const char *const wire_fault_names[AFE_WIRE_FAULT_COUNT] = {
    "drop-byte", "add-byte", "flip-bit",   "lost-line",
    "unplug",    "silent",   "wrong-baud", "old-firmware"};

bool afe_emulated_faults_add(afe_emulated_faults *faults, const char *text, afe_error *error)
{
    const char *amount = strchr(text, '=');
    afe_names names = {0};
    size_t index = 0;
    char name[64];

    for (size_t i = 0; i < AFE_WIRE_FAULT_COUNT; i++)
        afe_names_add(&names, wire_fault_names[i]);
    for (size_t i = 0; i < AFE_FAULT_COUNT; i++)
        afe_names_add(&names, afe_fault_params[i].name);
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
    if (!afe_names_find(&names, "fault", name, &index, error))
        return false;
    if (index >= AFE_WIRE_FAULT_COUNT)
        return afe_faults_add(&faults->board, text, error);

    uint64_t *lines = &faults->wire[index];
    *lines = index <= AFE_UNPLUG ? USUAL_LINES : 1;
    if (amount && index > AFE_UNPLUG)
        return afe_fail(error, "%s takes no amount", names.items[index]);
    return !amount || (afe_parse_whole(amount + 1, UINT32_MAX, lines, error) && *lines > 0) ||
           afe_fail(error, "%s takes a number of lines, from 1", names.items[index]);
}

static bool is_due(const afe_emulated_faults *faults, afe_wire_fault fault, uint64_t number)
{
    return faults->wire[fault] > 0 && number % faults->wire[fault] == 0;
}

size_t afe_damage_line(const afe_emulated_faults *faults, uint64_t seed, uint64_t number,
                       uint8_t *bytes, size_t count)
{
    const uint32_t draw = afe_random_bits(afe_stream_for(seed, "wire faults"), (uint32_t)number);
    /* Away from the ends, where a fault may do no harm. */
    const size_t place = count / 4 + draw % (count / 2);

    if (is_due(faults, AFE_FLIP_BIT, number))
        bytes[place] ^= (uint8_t)(1U << (draw >> 29));
    if (is_due(faults, AFE_DROP_BYTE, number))
        memmove(bytes + place, bytes + place + 1, --count - place);
    if (is_due(faults, AFE_ADD_BYTE, number)) {
        memmove(bytes + place + 1, bytes + place, count++ - place);
        bytes[place] = (uint8_t)(draw >> 24);
    }
    return is_due(faults, AFE_LOST_LINE, number) ? 0 : count;
}

size_t afe_damage_all(const afe_emulated_faults *faults, uint8_t *bytes, size_t count)
{
    /* A receiver at twice the rate sees the start bit twice, and then each of the first bits twice.
     */
    for (size_t i = 0; faults->wire[AFE_WRONG_BAUD] && i < count; i++)
        bytes[i] = (uint8_t)((bytes[i] & 1) * 0x06 | (bytes[i] & 2) * 0x0C | (bytes[i] & 4) * 0x18 |
                             (bytes[i] & 8) * 0x10);
    return faults->wire[AFE_SILENT] ? 0 : count;
}
