#include "tools/check/access_table.h"

#include "format/input.h"

#include <stdlib.h>
#include <string.h>

#define KIND(kind) (1U << (kind))
#define REGISTER_KINDS (KIND(AFE_ACCESS_WRITE) | KIND(AFE_ACCESS_READ))

enum { KIND_COUNT = AFE_ACCESS_TRANSFER + 1, MAX_VIEWS = KIND_COUNT + 1 };

/* Register accesses have a file of their own, so that reading them skips no raw frames. */
enum { REGISTER_SPOOL, RAW_SPOOL, SPOOL_COUNT };

/* An access in a temporary file. Only the first `size` bytes of `data` are stored. */
typedef struct record {
    int64_t time_ps;
    unsigned address, value;
    uint16_t bits, bits_at_fall;
    uint16_t size;
    uint8_t kind;
    bool is_read, is_acknowledged;
    uint8_t data[2 * AFE_ACCESS_BYTES]; /* the meaning; or `bytes` and then `bytes_at_fall` */
} record;

typedef struct view view;
typedef void cells_fn(view *v, const record *r, afe_value *cells);

/* One table of the report: which accesses it has, and how it shows each. */
struct view {
    afe_access_table *table;
    unsigned kinds;
    cells_fn *fill;
    record current;
    char text[32 + 3 * AFE_ACCESS_BYTES];
};

struct afe_access_table {
    FILE *spools[SPOOL_COUNT];
    uint64_t counts[KIND_COUNT];
    const afe_frontend_class *frontend;
    view views[MAX_VIEWS];
    size_t view_count;
    unsigned references; /* one for the caller, and one for each view */
};

afe_access_table *afe_access_table_open(afe_error *error)
{
    afe_access_table *table = calloc(1, sizeof *table);

    if (!table) {
        (void)afe_fail_memory(error);
        return NULL;
    }
    table->references = 1;
    for (size_t i = 0; i < SPOOL_COUNT; i++) {
        table->spools[i] = afe_spool_open(error);
        if (!table->spools[i]) {
            afe_access_table_release(table);
            return NULL;
        }
    }
    return table;
}

void afe_access_table_release(afe_access_table *table)
{
    if (!table || --table->references > 0)
        return;
    for (size_t i = 0; i < SPOOL_COUNT && table->spools[i]; i++)
        fclose(table->spools[i]);
    free(table);
}

static FILE *spool_for(const afe_access_table *table, unsigned kinds)
{
    return table->spools[(kinds & REGISTER_KINDS) ? REGISTER_SPOOL : RAW_SPOOL];
}

static void append_data(record *r, const void *data, size_t size)
{
    if (size > 0)
        memcpy(r->data + r->size, data, size);
    r->size = (uint16_t)(r->size + size);
}

static void store_access(void *context, const afe_access *access)
{
    afe_access_table *table = context;
    record r;

    memset(&r, 0, offsetof(record, data)); /* the padding is written out too */
    r.time_ps = access->time_ps;
    r.address = access->address;
    r.value = access->value;
    r.bits = (uint16_t)access->bits;
    r.bits_at_fall = (uint16_t)access->bits_at_fall;
    r.kind = (uint8_t)access->kind;
    r.is_read = access->kind == AFE_ACCESS_READ || access->is_read;
    r.is_acknowledged = access->is_acknowledged;
    if (KIND(access->kind) & REGISTER_KINDS) {
        append_data(&r, access->meaning.text, strlen(access->meaning.text) + 1);
    } else {
        append_data(&r, access->bytes, access->bits / 8);
        append_data(&r, access->bytes_at_fall, access->bits_at_fall / 8);
    }
    table->counts[access->kind]++;
    fwrite(&r, offsetof(record, data) + r.size, 1, spool_for(table, KIND(access->kind)));
}

afe_access_sink afe_access_table_sink(afe_access_table *table)
{
    return (afe_access_sink){store_access, table};
}

static bool read_row(void *context, uint64_t row, afe_value *cells, afe_error *error)
{
    view *v = context;
    record *r = &v->current;
    FILE *spool = spool_for(v->table, v->kinds);

    if (row == 0 && !afe_spool_rewind(spool, error))
        return false;
    do {
        if (fread(r, offsetof(record, data), 1, spool) != 1 || r->size > sizeof r->data ||
            fread(r->data, 1, r->size, spool) != r->size)
            return afe_fail(error, "cannot read a temporary file back");
    } while (!(KIND(r->kind) & v->kinds));
    v->fill(v, r, cells);
    return true;
}

static void release_view(void *context)
{
    const view *v = context;

    afe_access_table_release(v->table);
}

static void add_rows(afe_item *item, afe_access_table *table, unsigned kinds, cells_fn *fill)
{
    view *v = &table->views[table->view_count++];
    uint64_t count = 0;

    *v = (view){.table = table, .kinds = kinds, .fill = fill};
    for (unsigned kind = 0; kind < KIND_COUNT; kind++)
        count += (kinds & KIND(kind)) ? table->counts[kind] : 0;
    table->references++;
    afe_report_rows_from(
        item,
        (afe_row_source){.count = count, .read = read_row, .release = release_view, .context = v});
}

static const afe_field register_columns[] = {
    {.key = "time_ns"}, {.key = "address"}, {.key = "value"}, {.key = "meaning"}};

static void fill_register(view *v, const record *r, afe_value *cells)
{
    (void)v;
    cells[0] = AFE_FIXED(r->time_ps, 3);
    cells[1] = AFE_INTEGER(r->address);
    cells[2] = AFE_INTEGER(r->value);
    cells[3] = AFE_STRING((const char *)r->data);
}

static const afe_field frame_columns[] = {
    {.key = "time_ns"}, {.key = "bits"}, {.key = "bytes"}, {.key = "bytes_at_falling_edges"}};

static void fill_frame(view *v, const record *r, afe_value *cells)
{
    (void)v;
    cells[0] = AFE_FIXED(r->time_ps, 3);
    cells[1] = AFE_INTEGER(r->bits);
    cells[2] = AFE_BYTES(r->data, r->bits / 8U);
    cells[3] = AFE_BYTES(r->data + r->bits / 8U, r->bits_at_fall / 8U);
}

static const afe_field transfer_columns[] = {{.key = "time_ns"},
                                             {.key = "address"},
                                             {.key = "read"},
                                             {.key = "acknowledged"},
                                             {.key = "bytes"}};

static void fill_transfer(view *v, const record *r, afe_value *cells)
{
    (void)v;
    cells[0] = AFE_FIXED(r->time_ps, 3);
    cells[1] = AFE_INTEGER(r->address);
    cells[2] = AFE_BOOLEAN(r->is_read);
    cells[3] = AFE_BOOLEAN(r->is_acknowledged);
    cells[4] = AFE_BYTES(r->data, r->bits / 8U);
}

static void add_json_tables(afe_item *parent, afe_access_table *table)
{
    static const struct {
        const char *key;
        const afe_field *columns;
        size_t column_count;
        cells_fn *fill;
    } kinds[KIND_COUNT] = {
        [AFE_ACCESS_WRITE] = {"writes", register_columns, AFE_COUNT(register_columns),
                              fill_register},
        [AFE_ACCESS_READ] = {"reads", register_columns, AFE_COUNT(register_columns), fill_register},
        [AFE_ACCESS_FRAME] = {"frames", frame_columns, AFE_COUNT(frame_columns), fill_frame},
        [AFE_ACCESS_TRANSFER] = {"transfers", transfer_columns, AFE_COUNT(transfer_columns),
                                 fill_transfer}};

    for (unsigned kind = 0; kind < KIND_COUNT; kind++) {
        afe_item *item = afe_report_table(parent, kinds[kind].key, NULL, kinds[kind].columns,
                                          kinds[kind].column_count);
        add_rows(item, table, KIND(kind), kinds[kind].fill);
    }
}

/* The first three cells of a line of text: the time in us, the direction and the address. */
static void fill_line_start(const record *r, afe_value *cells)
{
    cells[0] = AFE_FIXED((r->time_ps + (r->time_ps < 0 ? -500 : 500)) / 1000, 3);
    cells[1] = AFE_STRING(r->is_read ? "read" : "write");
    cells[2] = AFE_INTEGER(r->address);
}

static void fill_register_line(view *v, const record *r, afe_value *cells)
{
    const afe_frontend_class *frontend = v->table->frontend;

    fill_line_start(r, cells);
    cells[3] = AFE_STRING(frontend->registers[afe_register_slot(frontend, r->address)].name);
    cells[4] = AFE_INTEGER(r->value);
    cells[5] = AFE_STRING((const char *)r->data);
}

static void add_register_lines(afe_item *parent, afe_access_table *table)
{
    const int digits = (int)(table->frontend->register_bits + 3) / 4;
    const afe_field columns[] = {{.label = "", .width = 12},
                                 {.label = "", .width = 5},
                                 {.label = ""},
                                 {.label = "", .width = 12},
                                 {.label = "", NULL, AFE_HEX, digits},
                                 {.label = ""}};
    afe_item *item = afe_report_table(parent, NULL, "Register accesses, by time in us", columns,
                                      AFE_COUNT(columns));

    add_rows(afe_report_only(item, AFE_FORM_TEXT), table, REGISTER_KINDS, fill_register_line);
}

static void fill_transfer_line(view *v, const record *r, afe_value *cells)
{
    afe_value_text bytes;

    fill_line_start(r, cells);
    cells[3] = AFE_BYTES(r->data, r->bits / 8U);
    if (r->is_acknowledged)
        return;
    snprintf(v->text, sizeof v->text, "not acknowledged%s%s", r->bits > 0 ? " " : "",
             afe_format_value(&AFE_FIELD(NULL), &cells[3], &bytes));
    cells[3] = AFE_STRING(v->text);
}

static void add_transfer_lines(afe_item *parent, afe_access_table *table)
{
    static const afe_field columns[] = {{.label = "", .width = 12},
                                        {.label = "", .width = 5},
                                        {.label = "", NULL, AFE_HEX, 2},
                                        {.label = ""}};
    afe_item *item =
        afe_report_table(parent, NULL, "I2C transfers, by time in us", columns, AFE_COUNT(columns));

    add_rows(afe_report_only(item, AFE_FORM_TEXT), table, KIND(AFE_ACCESS_TRANSFER),
             fill_transfer_line);
}

bool afe_report_accesses(afe_item *parent, afe_access_table *table,
                         const afe_frontend_class *frontend, afe_error *error)
{
    /* Rewinding reports a full disk now, before any of the report is printed. */
    for (size_t i = 0; i < SPOOL_COUNT; i++) {
        if (!afe_spool_rewind(table->spools[i], error))
            return false;
    }
    table->frontend = frontend;
    add_json_tables(parent, table);
    if (frontend)
        add_register_lines(parent, table);
    else
        add_transfer_lines(parent, table);
    return true;
}
