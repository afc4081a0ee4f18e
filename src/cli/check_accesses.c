/*
 * A capture's accesses, put into their final words as they come and kept in spools. There may be
 * millions, so this does without printf.
 */
#include "cli/check.h"

typedef struct line {
    char text[512 + 10 * AFE_ACCESS_BYTES];
    char *end;
} line;

static void put(line *l, const char *text)
{
    const size_t length = strlen(text);

    memcpy(l->end, text, length);
    l->end += length;
}

static void pad(line *l, const char *start, ptrdiff_t width)
{
    while (l->end - start < width)
        *l->end++ = ' ';
}

static void put_number(line *l, const char *before, int64_t units, unsigned decimals)
{
    put(l, before);
    l->end = afe_put_fixed(l->end, units, decimals);
}

static void put_hex(line *l, const char *before, unsigned value, unsigned digits)
{
    put(l, before);
    while (digits-- > 0)
        *l->end++ = "0123456789ABCDEF"[value >> 4 * digits & 15];
}

static void put_text(line *l, const afe_frontend_class *frontend, const afe_access *a)
{
    char time[AFE_FIXED_LENGTH];

    *afe_put_fixed(time, (a->time_ps + (a->time_ps < 0 ? -500 : 500)) / 1000, 3) = '\0';
    put(l, "  ");
    pad(l, l->end, 12 - (ptrdiff_t)strlen(time));
    put(l, time);
    put(l, a->kind == AFE_ACCESS_READ || a->is_read ? "  read   " : "  write  ");
    if (frontend) {
        put_number(l, "", a->address, 0);
        const char *name = l->end + 2;
        put(l, "  ");
        put(l, a->name);
        pad(l, name, 13);
        put_hex(l, " 0x", a->value, (frontend->register_bits + 3) / 4);
        put(l, "  ");
        put(l, a->meaning.text);
    } else {
        put_hex(l, "0x", a->address, 2);
        put(l, a->is_acknowledged ? " " : "  not acknowledged");
        for (size_t i = 0; i < a->bits / 8; i++)
            put_hex(l, " ", a->bytes[i], 2);
    }
    put(l, "\n");
}

static void put_bytes(line *l, const char *before, const uint8_t *bytes, size_t bits)
{
    put(l, before);
    for (size_t i = 0; i < bits / 8; i++)
        put_number(l, i > 0 ? ", " : "", bytes[i], 0);
    put(l, "]");
}

/* A meaning is the model's own words, none of which JSON would escape. */
static void put_json(line *l, const afe_access *a)
{
    put_number(l, "\n    {\"time_ns\": ", a->time_ps, 3);
    if (a->kind == AFE_ACCESS_FRAME) {
        put_number(l, ", \"bits\": ", (int64_t)a->bits, 0);
        put_bytes(l, ", \"bytes\": [", a->bytes, a->bits);
        put_bytes(l, ", \"bytes_at_falling_edges\": [", a->bytes_at_fall, a->bits_at_fall);
    } else if (a->kind == AFE_ACCESS_TRANSFER) {
        put_number(l, ", \"address\": ", a->address, 0);
        put(l, a->is_read ? ", \"read\": true" : ", \"read\": false");
        put(l, a->is_acknowledged ? ", \"acknowledged\": true" : ", \"acknowledged\": false");
        put_bytes(l, ", \"bytes\": [", a->bytes, a->bits);
    } else {
        put_number(l, ", \"address\": ", a->address, 0);
        put_number(l, ", \"value\": ", a->value, 0);
        put(l, ", \"meaning\": \"");
        put(l, a->meaning.text);
        put(l, "\"");
    }
    put(l, "}");
}

bool cli_accesses_open(check_accesses *list, const afe_part *chip, bool json, afe_error *error)
{
    *list = (check_accesses){.frontend = chip ? chip->frontend : NULL, .json = json};
    for (size_t i = 0; i < (json ? AFE_COUNT(list->spools) : 1); i++) {
        if (!(list->spools[i] = afe_spool_open(error)))
            return false;
    }
    return true;
}

void cli_accesses_close(check_accesses *list)
{
    for (size_t i = 0; i < AFE_COUNT(list->spools) && list->spools[i]; i++)
        fclose(list->spools[i]);
}

/* In text, a link chip's transfers say all: its registers have no published meaning. */
void cli_accesses_take(void *accesses, const afe_access *access)
{
    check_accesses *list = accesses;
    const size_t spool = list->json ? access->kind : 0;
    line l;

    l.end = l.text;
    if (list->json) {
        put(&l, list->counts[spool] > 0 ? "," : "");
        put_json(&l, access);
    } else if (list->frontend ? access->kind != AFE_ACCESS_FRAME
                              : access->kind == AFE_ACCESS_TRANSFER) {
        put_text(&l, list->frontend, access);
    } else {
        return;
    }
    list->counts[spool]++;
    fwrite(l.text, 1, (size_t)(l.end - l.text), list->spools[spool]);
}

bool cli_accesses_finish(const check_accesses *list, afe_error *error)
{
    for (size_t i = 0; i < AFE_COUNT(list->spools) && list->spools[i]; i++) {
        if (!afe_spool_rewind(list->spools[i], error))
            return false;
    }
    return true;
}

void cli_print_accesses(FILE *stream, const check_accesses *list)
{
    static const char *const keys[] = {[AFE_ACCESS_WRITE] = "writes",
                                       [AFE_ACCESS_READ] = "reads",
                                       [AFE_ACCESS_FRAME] = "frames",
                                       [AFE_ACCESS_TRANSFER] = "transfers"};

    for (size_t kind = 0; list->json && kind < AFE_COUNT(keys); kind++) {
        fprintf(stream, "\n  \"%s\": [", keys[kind]);
        (void)afe_copy_stream(list->spools[kind], stream);
        fputs(list->counts[kind] > 0 ? "\n  ]," : "],", stream);
    }
    if (list->json || list->counts[0] == 0)
        return;
    fprintf(stream, "\n%s, by time in us\n",
            list->frontend ? "Register accesses" : "I2C transfers");
    (void)afe_copy_stream(list->spools[0], stream);
}
