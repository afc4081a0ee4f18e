/* An analyser's CSV: a row for each sample or change, and a column for each wire or bus. */
#include "format/capture/format.h"
#include "format/table/table.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_BUS_WIDTH = 4096, MAX_NAME_LENGTH = 256 };

typedef struct csv_state {
    afe_table *table;
    bool counts_samples;
    afe_error guessed_radixes;
} csv_state;

static bool is_decoded_table(const afe_input *input)
{
    static const char *const headings[] = {"start_time", "Packet ID", "Analyzer Name",
                                           "Decoded Protocol", "Parity Error"};
    afe_error ignored;
    afe_text *text = afe_text_open(input, &ignored);
    const char *line = text ? afe_text_line(text) : NULL;
    bool found = false;

    for (size_t i = 0; line && i < sizeof headings / sizeof headings[0]; i++)
        found |= strstr(line, headings[i]) != NULL;
    afe_text_close(text);
    return found;
}

/* Cuts "[7:0]" or "[7..0]" off the name. Returns the width, or 0 if it has no such range. */
static unsigned cut_range(char *name, long *left, long *right)
{
    char *bracket = strrchr(name, '[');
    char *end = NULL;

    if (!bracket || bracket == name || !isdigit((unsigned char)bracket[1]))
        return 0;
    *left = strtol(bracket + 1, &end, 10);

    const char *second = end + strspn(end, ":.");
    if (second == end || !isdigit((unsigned char)*second))
        return 0;
    *right = strtol(second, &end, 10);
    if (*end != ']' || labs(*left - *right) >= MAX_BUS_WIDTH)
        return 0;
    bracket[bracket[-1] == ' ' ? -1 : 0] = '\0';
    return (unsigned)labs(*left - *right) + 1;
}

/* Analysers write a bus with all its digits, so their number tells the radix. */
static afe_radix guess_radix(const afe_column *column, unsigned width)
{
    const afe_column_stats *c = &column->stats;

    if (c->longest == width)
        return AFE_RADIX_BINARY;
    if (c->kinds[AFE_CELL_HEX] + c->kinds[AFE_CELL_HEX_WORD] > 0)
        return AFE_RADIX_HEX;
    return c->longest == (width + 3) / 4 && c->shortest_number == c->longest ? AFE_RADIX_HEX
                                                                             : AFE_RADIX_DECIMAL;
}

static bool add_channel(afe_capture *capture, afe_column *column, afe_error *error)
{
    csv_state *csv = capture->state;
    char path[MAX_NAME_LENGTH];
    long left = 0;
    long right = 0;

    if (*column->name)
        snprintf(path, sizeof path, "%s", column->name);
    else
        snprintf(path, sizeof path, "%zu", capture->channel_count + 1);

    const unsigned width = cut_range(path, &left, &right);
    const bool is_wire = column->is_logic && afe_table_is_channel(csv->table, column);
    if ((width == 0 && !is_wire) || column == csv->table->time || column->radix == AFE_RADIX_OTHER)
        return true;
    if (width > 1 && !column->radix) {
        column->radix = guess_radix(column, width);
        if (strlen(csv->guessed_radixes.text) < MAX_NAME_LENGTH / 2)
            afe_error_append(&csv->guessed_radixes, "; %s is taken to be in base %d",
                             afe_table_title(csv->table, column).text, (int)column->radix);
    }
    column->is_wanted = true;
    column->is_logic = width <= 1;

    /* SignalTap and Vivado name a signal by its path in the design. */
    char *last = strrchr(path, strchr(path, '|') || !column->radix ? '|' : '/');
    for (char *c = path; last && c <= last; c++)
        *c = (char)(c == last ? '\0' : *c == *last ? '.' : *c);

    afe_capture_channel *channel =
        afe_capture_add_channel(capture, last ? path : "", last ? last + 1 : path, error);
    if (channel && width > 0) {
        channel->width = width;
        channel->left = left;
        channel->right = right;
    }
    return channel != NULL;
}

static void describe(afe_capture *capture)
{
    const csv_state *csv = capture->state;
    afe_error line = {""};

    afe_table_tell_wanted(csv->table, &line);
    afe_table_tell_time_base(csv->table, &line);
    afe_error_append(&line, "%s", csv->guessed_radixes.text);
    afe_table_tell_left_out(csv->table, &line);
    capture->read_as = line;
}

static bool open_csv(afe_capture *capture, afe_error *error)
{
    csv_state *csv = capture->state;

    if (is_decoded_table(&capture->input))
        return afe_fail(error, "it is a table of decoded bytes, which has no edges; in Logic, "
                               "choose File > Export Raw Data");
    csv->table = afe_table_open(&capture->input, error);
    if (!csv->table) {
        afe_error_append(error, "; a capture is VCD, a sigrok session, CSV with a column for each "
                                "channel, or a Saleae binary export");
        return false;
    }
    if (!afe_table_check_width(csv->table, error))
        return false;

    for (size_t i = 0; i < csv->table->column_count; i++) {
        if (!add_channel(capture, &csv->table->columns[i], error))
            return false;
    }
    csv->counts_samples = csv->table->step_s == 0;
    capture->format_name = "CSV";
    capture->is_sampled = true;
    capture->has_time_base = !csv->counts_samples;
    capture->period_s = csv->table->period_s;
    describe(capture);
    return capture->channel_count > 0 ||
           afe_fail(error, "no column is ones and zeros; for a waveform, see 'afekit digitize'");
}

/* Parses digits that each stand for whole bits. `upper_hash` stands for those above 64. */
static bool parse_digits(const char *cell, afe_radix radix, afe_pins *pins, uint64_t *upper_hash)
{
    const int bits = __builtin_ctz(radix);
    const uint64_t all = (uint64_t)radix - 1;
    uint64_t floating = 0;

    for (const char *c = cell; *c; c++) {
        const int letter = tolower((unsigned char)*c);
        const bool is_unknown = letter == 'x' || letter == 'u';
        const uint64_t digit =
            isxdigit(letter) ? (uint64_t)(letter - (letter > '9' ? 'a' - 10 : '0')) : 0;

        if (digit > all || !(isxdigit(letter) || is_unknown || letter == 'z'))
            return false;
        *upper_hash = *upper_hash * 31 + (pins->level >> (64 - bits));
        pins->level = pins->level << bits | digit;
        pins->unknown = pins->unknown << bits | (is_unknown ? all : 0);
        floating = floating << bits | (letter == 'z' ? all : 0);
    }
    /* One X or Z stands for the whole bus. */
    pins->unknown = !cell[1] && pins->unknown ? UINT64_MAX : pins->unknown;
    pins->driven = !cell[1] && floating ? 0 : ~floating;
    return true;
}

static bool parse_bus(const char *cell, afe_radix radix, unsigned width, afe_pins *pins,
                      uint64_t *upper_hash)
{
    const uint64_t mask = width < 64 ? ((uint64_t)1 << width) - 1 : UINT64_MAX;
    const bool has_prefix = afe_starts_with(cell, "0x") && isxdigit((unsigned char)cell[2]) &&
                            strlen(cell) != (radix == AFE_RADIX_BINARY ? width : (width + 3) / 4);
    char *end = NULL;

    if (has_prefix)
        radix = AFE_RADIX_HEX;
    else if (radix == AFE_RADIX_UNSTATED ||
             (radix == AFE_RADIX_DECIMAL && isalpha((unsigned char)*cell)))
        radix = AFE_RADIX_BINARY; /* X or Z */

    if (radix != AFE_RADIX_DECIMAL) {
        if (!parse_digits(cell + (has_prefix ? 2 : 0), radix, pins, upper_hash))
            return false;
    } else {
        errno = 0;
        *pins = (afe_pins){.level = strtoull(cell, &end, 10), .driven = mask};
        if (*end || errno || (*cell == '-' && ~pins->level > mask / 2))
            return false;
        pins->level &= *cell == '-' ? mask : UINT64_MAX;
    }
    pins->driven &= mask;
    pins->unknown &= mask;
    return pins->level <= mask;
}

static bool set_from_text(afe_capture *capture, size_t signal, const afe_column *column,
                          const char *cell, afe_error *error)
{
    const afe_capture_channel *channel = &capture->channels[signal];
    afe_pins pins = {0};
    uint64_t upper_hash = 0;

    if (!*cell)
        return afe_fail(error, "%s has no value", channel->name);
    if (!parse_bus(cell, column->radix, channel->width, &pins, &upper_hash))
        return channel->width == 1
                   ? afe_fail(error, "%s is %.40s, and not 0 or 1", channel->name, cell)
                   : afe_fail(error, "%s is '%.40s', which is not %u bits in base %d",
                              channel->name, cell, channel->width, (int)column->radix);
    afe_capture_set(capture, signal, pins, upper_hash);
    return true;
}

static bool on_row(void *context, const afe_table_row *row, afe_error *error)
{
    afe_capture *capture = context;
    const afe_table *table = ((const csv_state *)capture->state)->table;
    size_t signal = 0;

    if (!afe_capture_advance(capture, (long double)row->time_s, error))
        return false;
    for (size_t i = 0; i < table->column_count; i++) {
        if (!table->columns[i].is_wanted)
            continue;
        if (row->values[i] == 0 || row->values[i] == 1)
            afe_capture_set_level(capture, signal, row->values[i] != 0);
        else if (!set_from_text(capture, signal, &table->columns[i], afe_row_field(&row->cells, i),
                                error))
            return false;
        signal++;
    }
    return !capture->is_stopped;
}

static bool play(afe_capture *capture, afe_error *error)
{
    const csv_state *csv = capture->state;

    if (csv->counts_samples)
        csv->table->step_s = afe_capture_tick_s(capture);
    const bool done = afe_table_read(csv->table, &capture->input, on_row, capture, error);
    capture->is_cut = csv->table->cut_line != 0;
    if (csv->counts_samples)
        csv->table->step_s = 0;
    describe(capture);
    return done;
}

static void close_csv(afe_capture *capture)
{
    afe_table_close(((csv_state *)capture->state)->table);
}

const afe_capture_format afe_csv_format = {sizeof(csv_state), open_csv, play, close_csv};
