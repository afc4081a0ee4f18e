/* Reads a VCD's value changes. vcd_header.c reads its header. */
#include "format/capture/vcd.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FNV_PRIME 0x100000001B3U
#define DAY_PS INT64_C(86400000000000000)

enum { MAX_DIGITS = 18 };

typedef struct value {
    afe_pins pins;
    uint64_t upper_hash;
    size_t length;
    char leftmost;
} value;

/* Maps VHDL's nine states to 0, 1, x and z. Returns 0 for any other character. */
static char state_of(char c)
{
    static const char written[] = "01xXzZlLhHuUwW-";
    const char *found = c ? strchr(written, c) : NULL;

    return (char)(found ? "01xxzz0011xxxxx"[found - written] : 0);
}

static bool parse_bits(const char *bits, size_t length, value *v)
{
    *v = (value){.length = length, .leftmost = state_of(bits[0])};
    for (size_t i = 0; i < length; i++) {
        const char state = state_of(bits[i]);
        if (!state)
            return false;
        v->upper_hash = v->upper_hash * FNV_PRIME + (v->pins.level >> 63);
        v->pins.level = v->pins.level << 1 | (state == '1');
        v->pins.driven = v->pins.driven << 1 | (state != 'z');
        v->pins.unknown = v->pins.unknown << 1 | (state == 'x');
    }
    return length > 0;
}

/* Extends a short value to the left: with x or z if it starts with one, and else with zeros. */
static afe_pins widen(const value *v, unsigned width)
{
    const uint64_t all = width < 64 ? ((uint64_t)1 << width) - 1 : UINT64_MAX;
    const uint64_t missing = v->length < 64 ? UINT64_MAX << v->length : 0;

    return (afe_pins){.level = v->pins.level & all,
                      .driven = (v->pins.driven | (v->leftmost == 'z' ? 0 : missing)) & all,
                      .unknown = (v->pins.unknown | (v->leftmost == 'x' ? missing : 0)) & all};
}

static bool read_change(afe_capture *capture, afe_text *text, const char *word, afe_error *error)
{
    const bool is_vector = word[0] == 'b' || word[0] == 'B';
    const bool is_logic = !strchr("rRsSp", word[0]);
    value v = {0};

    if (is_logic && !parse_bits(word + is_vector, is_vector ? strlen(word + 1) : 1, &v))
        return afe_fail(error, "'%.40s' is not a value change", word);
    const char *code = is_logic && !is_vector && word[1] ? word + 1 : afe_text_word(text);
    if (!code)
        return afe_fail(error, "a value has no identifier");

    const vcd_identifier *identifier = afe_vcd_slot(capture->state, code);
    if (!identifier->code)
        return afe_fail(error, "no $var has the identifier '%.40s'", code);
    if (is_logic && identifier->signal != VCD_NO_SIGNAL)
        afe_capture_set(capture, identifier->signal, widen(&v, identifier->width), v.upper_hash);
    return true;
}

static long double tick_of(const afe_capture *capture)
{
    const vcd_state *vcd = capture->state;

    if (vcd->ticks_per_sample > 0)
        return (long double)afe_capture_tick_s(capture) / (long double)vcd->ticks_per_sample;
    return vcd->tick_s > 0 ? vcd->tick_s : (long double)afe_capture_tick_s(capture);
}

static bool read_time(afe_capture *capture, const char *digits, afe_error *error)
{
    char *end = NULL;
    long double ticks = (long double)strtoull(digits, &end, 10);

    if (*end)
        ticks = strtold(digits, &end);
    if (*end || !isdigit((unsigned char)digits[0]))
        return afe_fail(error, "'#%.40s' is not a time", digits);
    return afe_capture_advance(capture, ticks * tick_of(capture), error);
}

static void skip_command(afe_text *text)
{
    for (const char *word = ""; word && strcmp(word, "$end") != 0;)
        word = afe_text_word(text);
}

static void skip_header(afe_text *text, const char **word)
{
    while ((*word = afe_text_word(text)) && !afe_vcd_starts_changes(*word)) {
        if ((*word)[0] == '$' && strcmp(*word, "$end") != 0)
            skip_command(text);
    }
}

/* This and fast_time() return where the word ends, or NULL if it needs read_word(). */
static const char *fast_change(afe_capture *capture, const char *word)
{
    const vcd_state *vcd = capture->state;
    const vcd_identifier *known = vcd->by_letter[(unsigned char)word[1]];

    if (!known || (word[2] != '\n' && word[2] != ' ' && (word[2] != '\r' || word[3] != '\n')))
        return NULL;
    afe_capture_set_level(capture, known->signal, word[0] == '1');
    return word + 2;
}

static const char *fast_time(afe_capture *capture, const char *word)
{
    const int64_t tick_ps = ((const vcd_state *)capture->state)->tick_ps;
    const char *end = word + 1;
    uint64_t ticks = 0;
    int64_t time_ps = 0;

    for (; *end >= '0' && *end <= '9'; end++)
        ticks = ticks * 10 + (uint64_t)(*end - '0');
    const bool is_valid = end > word + 1 && end <= word + MAX_DIGITS && tick_ps > 0 &&
                          (*end == '\n' || *end == ' ' || (*end == '\r' && end[1] == '\n')) &&
                          !__builtin_mul_overflow((int64_t)ticks, tick_ps, &time_ps) &&
                          time_ps < DAY_PS && time_ps >= capture->end_ps;
    return is_valid && afe_capture_advance_ps(capture, time_ps, NULL) ? end : NULL;
}

/*
 * A fast path over the buffered text. Nearly every word is an integer time, or a 0 or 1 for a wire
 * with a one-character code. `in_instant` is set if the last word was a change.
 */
static void read_fast_words(afe_capture *capture, afe_text *text, bool *in_instant)
{
    const char *word = afe_text_peek(text);
    uint64_t lines = 0;

    while (!capture->is_stopped && (*word == '#' || *word == '0' || *word == '1')) {
        const char *end = *word == '#' ? fast_time(capture, word) : fast_change(capture, word);
        if (!end)
            break;
        *in_instant = *word != '#';
        lines += *end != ' ';
        word = end + 1 + (*end == '\r');
    }
    afe_text_skip(text, word, lines);
}

static bool read_word(afe_capture *capture, afe_text *text, const char *word, afe_error *error)
{
    if (word[0] == '#')
        return read_time(capture, word + 1, error);
    if (word[0] != '$')
        return read_change(capture, text, word, error);
    /* $dumpvars and its like only enclose ordinary changes. */
    if (strncmp(word, "$dump", 5) != 0 && strncmp(word, "$end", 4) != 0)
        skip_command(text);
    return true;
}

static bool read_changes(afe_capture *capture, afe_text *text, afe_error *error)
{
    const char *word = NULL;
    bool in_instant = false;

    for (skip_header(text, &word); word && !capture->is_stopped; word = afe_text_word(text)) {
        in_instant = word[0] != '#' && word[0] != '$';
        const bool parsed = read_word(capture, text, word, error);
        if (!parsed && !afe_text_at_eof(text))
            return afe_text_check(text, error) && afe_text_prefix_line(text, error);
        capture->is_cut = !parsed || (in_instant && afe_text_at_eof(text));
        read_fast_words(capture, text, &in_instant);
    }
    capture->is_cut |=
        !capture->is_stopped && in_instant && ((const vcd_state *)capture->state)->ends_with_time;
    return afe_text_check(text, error);
}

static void prepare_fast_path(afe_capture *capture)
{
    vcd_state *vcd = capture->state;
    const long double tick_ps = tick_of(capture) * 1e12L;

    vcd->tick_ps = tick_ps < DAY_PS && fabsl(tick_ps - roundl(tick_ps)) < tick_ps * 1e-17L
                       ? llroundl(tick_ps)
                       : 0;
    for (unsigned letter = '!'; letter <= UCHAR_MAX; letter++) {
        const vcd_identifier *slot = afe_vcd_slot(vcd, (char[]){(char)letter, '\0'});
        vcd->by_letter[letter] =
            slot->code && slot->width == 1 && slot->signal != VCD_NO_SIGNAL ? slot : NULL;
    }
}

static bool play(afe_capture *capture, afe_error *error)
{
    prepare_fast_path(capture);
    afe_text *text = afe_text_open(&capture->input, error);
    const bool done = text && read_changes(capture, text, error);

    afe_text_close(text);
    return done;
}

static void close_vcd(afe_capture *capture)
{
    vcd_state *vcd = capture->state;

    for (size_t i = 0; i < vcd->slot_count; i++)
        free(vcd->identifiers[i].code);
    free(vcd->identifiers);
}

const afe_capture_format afe_vcd_format = {sizeof(vcd_state), afe_vcd_read_header, play, close_vcd};
