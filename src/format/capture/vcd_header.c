#include "base/quantity.h"
#include "format/capture/vcd.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GOLDEN_RATIO_HASH 0x9E3779B1U /* Knuth's multiplier */

enum { MAX_SCOPE_LENGTH = 4096, MAX_DEPTH = 256, MAX_BODY_LENGTH = 2048, MAX_WIDTH = 1 << 20 };

typedef struct header {
    afe_capture *capture;
    afe_text *text;
    char scope[MAX_SCOPE_LENGTH];
    size_t scope_lengths[MAX_DEPTH];
    size_t depth;
    char body[MAX_BODY_LENGTH]; /* a command's words, with a blank before each */
    char version[128];
} header;

vcd_identifier *afe_vcd_slot(const vcd_state *vcd, const char *code)
{
    size_t hash = 0;

    for (const char *c = code; *c; c++)
        hash = hash * 97 + (unsigned char)*c;
    for (hash *= GOLDEN_RATIO_HASH;; hash++) {
        vcd_identifier *slot = &vcd->identifiers[hash & (vcd->slot_count - 1)];
        if (!slot->code || strcmp(slot->code, code) == 0)
            return slot;
    }
}

static bool grow_table(vcd_state *vcd, afe_error *error)
{
    if (2 * (vcd->used + 1) <= vcd->slot_count)
        return true;

    const vcd_state old = *vcd;
    const size_t slot_count = old.slot_count > 0 ? 2 * old.slot_count : 256;
    vcd_identifier *grown = calloc(slot_count, sizeof *grown);
    if (!grown)
        return afe_fail_memory(error);

    vcd->identifiers = grown;
    vcd->slot_count = slot_count;
    for (size_t i = 0; i < old.slot_count; i++) {
        if (old.identifiers[i].code)
            *afe_vcd_slot(vcd, old.identifiers[i].code) = old.identifiers[i];
    }
    free(old.identifiers);
    return true;
}

static void read_body(header *h)
{
    size_t length = 0;

    h->body[0] = '\0';
    for (const char *word = NULL; (word = afe_text_word(h->text)) && strcmp(word, "$end") != 0;) {
        snprintf(h->body + length, sizeof h->body - length, " %s", word);
        length += strlen(h->body + length);
    }
}

/* "data [7:0]" becomes "data" and a range; "data [3]" becomes "data[3]". */
static void parse_range(afe_capture_channel *channel)
{
    char *to = channel->name;

    for (const char *c = channel->name; *c; c++) {
        if (*c != ' ' || c[1] != '[')
            *to++ = *c;
    }
    *to = '\0';

    char *bracket = strrchr(channel->name, '[');
    char *colon = bracket ? strchr(bracket, ':') : NULL;
    channel->left = (long)channel->width - 1;
    if (!colon || bracket == channel->name)
        return;

    const int left = (int)strtol(bracket + 1, NULL, 10);
    const int right = (int)strtol(colon + 1, NULL, 10);
    if (llabs((long long)left - right) + 1 == channel->width) {
        channel->left = left;
        channel->right = right;
    }
    *bracket = '\0';
}

static bool read_var(header *h, afe_error *error)
{
    afe_capture *capture = h->capture;
    vcd_state *vcd = capture->state;
    char *rest = NULL;
    const char *type = strtok_r(h->body, " ", &rest);
    const char *size = strtok_r(NULL, " ", &rest);
    const char *code = strtok_r(NULL, " ", &rest);
    const char *name = strtok_r(NULL, "", &rest);
    if (!name)
        return afe_text_fail(h->text, error, "a $var needs a type, a width, a code and a name");

    const unsigned long width = strtoul(size, NULL, 10);
    const bool is_logic =
        width > 0 && width <= MAX_WIDTH && !strstr(type, "real") && strcmp(type, "string") != 0;
    if (!grow_table(vcd, error))
        return false;
    vcd_identifier *slot = afe_vcd_slot(vcd, code);
    const bool is_alias = slot->code != NULL;
    if (!is_alias) {
        *slot = (vcd_identifier){strdup(code), is_logic ? capture->signal_count : VCD_NO_SIGNAL,
                                 (unsigned)width};
        vcd->used++;
    }
    if (!slot->code)
        return afe_fail_memory(error);
    if (slot->signal == VCD_NO_SIGNAL)
        return true;

    afe_capture_channel *channel =
        afe_capture_add_channel(capture, h->scope, name + (name[0] == '\\'), error);
    if (!channel)
        return false;
    capture->signal_count -= is_alias;
    channel->signal = slot->signal;
    channel->width = slot->width;
    parse_range(channel);
    return true;
}

static bool read_timescale(header *h, afe_error *error)
{
    static const char prefixes[] = "smunpfaz";
    char *unit = NULL;
    const long double count = strtold(h->body, &unit);

    unit += *unit == ' ';
    const char *prefix = *unit ? strchr(prefixes, tolower((unsigned char)*unit)) : NULL;
    if (!prefix || !(count > 0) || (prefix != prefixes && tolower((unsigned char)unit[1]) != 's'))
        return !h->body[0] ||
               afe_text_fail(h->text, error, "'%.40s' is not a timescale", h->body + 1);
    ((vcd_state *)h->capture->state)->tick_s = count / powl(1000, (long double)(prefix - prefixes));
    h->capture->has_time_base = true;
    return true;
}

/* Only its $version or $comment tells a logic analyser's dump from a simulator's. */
static void read_comment(header *h)
{
    static const char *const analysers[] = {"sigrok", "ChronoVu", "Saleae",  "DSView",
                                            "Kingst", "Digilent", "Analyzer"};
    const char *rate = strstr(h->body, " channels at ");
    afe_error ignored;
    double rate_hz = 0;

    for (size_t i = 0; i < sizeof analysers / sizeof analysers[0]; i++)
        h->capture->is_sampled |= strstr(h->body, analysers[i]) != NULL;
    if (rate && afe_parse_quantity(rate + strlen(" channels at "), "Hz", &rate_hz, &ignored) &&
        rate_hz > 0) {
        h->capture->is_sampled = true;
        h->capture->period_s = 1 / rate_hz;
    }
    ((vcd_state *)h->capture->state)->ends_with_time |=
        strcmp(h->body, " afekit") == 0 || strstr(h->body, "libsigrok");
}

static void enter_scope(header *h)
{
    const size_t length = strlen(h->scope);
    const char *name = strrchr(h->body, ' ');

    if (h->depth < MAX_DEPTH)
        h->scope_lengths[h->depth] = length;
    h->depth++;
    snprintf(h->scope + length, sizeof h->scope - length, "%s%s", length > 0 ? "." : "",
             name ? name + 1 : "");
}

static bool read_command(header *h, const char *command, afe_error *error)
{
    if (strcmp(command, "$var") == 0)
        return read_var(h, error);
    if (strcmp(command, "$timescale") == 0)
        return read_timescale(h, error);
    if (strcmp(command, "$scope") == 0)
        enter_scope(h);
    if (strcmp(command, "$upscope") == 0 && h->depth > 0 && --h->depth < MAX_DEPTH)
        h->scope[h->scope_lengths[h->depth]] = '\0';
    if (strcmp(command, "$version") == 0)
        snprintf(h->version, sizeof h->version, "%.*s", (int)sizeof h->version - 1, h->body);
    if (strcmp(command, "$version") == 0 || strcmp(command, "$comment") == 0)
        read_comment(h);
    return true;
}

bool afe_vcd_starts_changes(const char *word)
{
    return strcmp(word, "$enddefinitions") == 0 || strcmp(word, "$dumpvars") == 0 ||
           (word[0] == '#' && isdigit((unsigned char)word[1]));
}

static bool read_commands(header *h, afe_error *error)
{
    char command[32];

    for (const char *word = NULL; (word = afe_text_word(h->text));) {
        if (afe_vcd_starts_changes(word))
            return true;
        if (word[0] != '$' || strcmp(word, "$end") == 0)
            continue;
        snprintf(command, sizeof command, "%s", word);
        read_body(h);
        if (!afe_text_at_eof(h->text) && !read_command(h, command, error))
            return false;
    }
    return afe_text_check(h->text, error) &&
           afe_text_fail(h->text, error, "the file ends inside its header");
}

bool afe_vcd_read_header(afe_capture *capture, afe_error *error)
{
    header h = {.capture = capture, .text = afe_text_open(&capture->input, error)};
    const bool done = h.text && read_commands(&h, error);

    capture->format_name = "VCD";
    afe_text_close(h.text);
    return done && afe_vcd_find_samples(capture, h.version, error);
}
