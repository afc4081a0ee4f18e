/*
 * The timescale comes first in the file but is known only at the end, so the changes go to a
 * temporary file, the spool, first. For each instant it has the time, a count, and a byte for each
 * change: the wire's number above its state.
 */
#include "format/vcd_write.h"

#include "format/output.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WIRES = 64, COARSEST_EXPONENT = 9 /* 1 ms */ };

/* A wire's state is an index into "01xz". */
enum { STATE_X = 2, STATE_Z = 3, STATE_BITS = 2, STATE_MASK = 3 };

/* Added to the end of the dump, since sigrok drops edges at the very last time. */
#define TAIL_PS 1000000

struct afe_vcd_writer {
    FILE *file;
    FILE *spool;
    int spool_error;
    bool has_written;
    afe_pins written;
    afe_pins latest;
    int64_t latest_ps;
    int64_t tick_ps;
    unsigned tick_exponent;
};

afe_vcd_writer *afe_vcd_create(const char *path, afe_error *error)
{
    afe_vcd_writer *writer = calloc(1, sizeof *writer);

    /* The spool is created at `path` and unlinked, so that it is on the output's own disk. */
    if (writer && (writer->spool = fopen(path, "w+b")) && unlink(path) == 0)
        writer->file = fopen(path, "w");
    if (!writer || !writer->file) {
        afe_error_set(error, "%s", strerror(errno));
        afe_vcd_destroy(writer);
        return NULL;
    }
    writer->tick_exponent = COARSEST_EXPONENT;
    writer->tick_ps = 1000000000;
    return writer;
}

static unsigned state_of(afe_pins wires, unsigned wire)
{
    if (!(wires.driven >> wire & 1))
        return STATE_Z;
    return (wires.unknown >> wire & 1) ? STATE_X : (unsigned)(wires.level >> wire & 1);
}

static void spool_instant(afe_vcd_writer *writer)
{
    const afe_pins old = writer->written;
    const afe_pins new = writer->latest;
    uint64_t candidates =
        (old.level ^ new.level) | (old.driven ^ new.driven) | (old.unknown ^ new.unknown);
    uint8_t record[1 + WIRES] = {0};

    for (candidates |= writer->has_written ? 0 : UINT64_MAX; candidates;
         candidates &= candidates - 1) {
        const unsigned wire = (unsigned)__builtin_ctzll(candidates);
        if (!writer->has_written || state_of(old, wire) != state_of(new, wire))
            record[++record[0]] = (uint8_t)(wire << STATE_BITS | state_of(new, wire));
    }
    if (record[0] == 0)
        return;

    for (; writer->latest_ps % writer->tick_ps != 0; writer->tick_ps /= 10)
        writer->tick_exponent--;
    if (fwrite(&writer->latest_ps, sizeof writer->latest_ps, 1, writer->spool) != 1 ||
        fwrite(record, 1U + record[0], 1, writer->spool) != 1)
        writer->spool_error = errno;
    writer->written = new;
    writer->has_written = true;
}

void afe_vcd_record(void *writer, int64_t time_ps, afe_pins wires)
{
    afe_vcd_writer *w = writer;

    if (time_ps != w->latest_ps)
        spool_instant(w);
    w->latest = wires;
    w->latest_ps = time_ps;
}

/* Fills `identifiers` for the wires that have a name. */
static void write_header(const afe_vcd_writer *writer, const afe_vcd_scope *scopes,
                         size_t scope_count, char *identifiers)
{
    static const char *const units[] = {"ps", "ns", "us", "ms"};
    /* Characters that no reader could mistake for the start of a time, a keyword or a value. */
    static const char alphabet[WIRES + 1] =
        "ACDEFGIJKMNOPQTVYacdefgijkmnopqtvy!%&'()*+,./:;<=>?@[]^_`{|}~\"23";
    const char *next = alphabet;

    fprintf(writer->file, "$version afekit $end\n$timescale %.*s %s $end\n",
            1 + (int)(writer->tick_exponent % 3), "100", units[writer->tick_exponent / 3]);
    for (const afe_vcd_scope *scope = scopes; scope < scopes + scope_count; scope++) {
        fprintf(writer->file, "$scope module %s $end\n", scope->name);
        for (size_t i = 0; i < scope->count; i++) {
            identifiers[scope->first_bit + i] = *next;
            fprintf(writer->file, "$var wire 1 %c %s $end\n", *next++, scope->names[i]);
        }
        fputs("$upscope $end\n", writer->file);
    }
    fputs("$enddefinitions $end\n", writer->file);
}

static void write_changes(const afe_vcd_writer *writer, const char *identifiers)
{
    int64_t time_ps = 0;
    uint8_t count = 0;
    uint8_t changes[UINT8_MAX];

    while (fread(&time_ps, sizeof time_ps, 1, writer->spool) == 1 &&
           fread(&count, 1, 1, writer->spool) == 1 &&
           fread(changes, count, 1, writer->spool) == 1) {
        char text[3 * UINT8_MAX];
        size_t length = 0;

        for (size_t i = 0; i < count; i++) {
            if (!identifiers[changes[i] >> STATE_BITS])
                continue;
            text[length++] = "01xz"[changes[i] & STATE_MASK];
            text[length++] = identifiers[changes[i] >> STATE_BITS];
            text[length++] = '\n';
        }
        fprintf(writer->file, "#%" PRId64 "\n%.*s", time_ps / writer->tick_ps, (int)length, text);
    }
    fprintf(writer->file, "#%" PRId64 "\n", (writer->latest_ps + TAIL_PS) / writer->tick_ps + 1);
}

bool afe_vcd_finish(afe_vcd_writer *writer, const afe_vcd_scope *scopes, size_t scope_count,
                    afe_error *error)
{
    char identifiers[WIRES] = {0};

    spool_instant(writer);
    if (writer->spool_error != 0 || fseek(writer->spool, 0, SEEK_SET) != 0)
        return afe_fail(error, "%s", strerror(writer->spool_error ? writer->spool_error : errno));
    write_header(writer, scopes, scope_count, identifiers);
    write_changes(writer, identifiers);
    if (ferror(writer->spool))
        return afe_fail(error, "%s", strerror(errno));

    FILE *file = writer->file;
    writer->file = NULL;
    return afe_close_written(file, error);
}

void afe_vcd_destroy(afe_vcd_writer *writer)
{
    if (!writer)
        return;
    if (writer->file)
        fclose(writer->file);
    if (writer->spool)
        fclose(writer->spool);
    free(writer);
}
