/* Matches channel names to pin names, allowing for case, punctuation, prefixes and aliases. */
#include "tools/check/pin_map.h"

#include <ctype.h>
#include <stdlib.h>

enum { MAX_NAME = 64 };

/* The first word is a pin, or a bus without its number. The other words are its aliases. */
static const char *const aliases[] = {
    "SLOAD CS SS NSS CSB NCS SEN LOAD",
    "LD CS SS NSS CSB NCS SLOAD LOAD",
    "LOAD CS SS NSS CSB NCS SLOAD LD",
    "SEN CS SS NSS CSB NCS SLOAD LOAD",
    "SCLK SCK SPICLK CLK",
    "SCK SCLK SPICLK",
    "SDATA MOSI SDI SDIO SDA COPI",
    "SDI MOSI SDATA COPI",
    "SDO MISO CIPO",
    "OE OEB NOE",
    "OEB OE NOE",
    "ADCCLK ADCLK ADCK",
    "MCLK ADCCLK ADCLK",
    "CDSCLK1 CDS1",
    "CDSCLK2 CDS2",
    "SYNCH SYNC",
    "TRIG TRIGGER ADCTRIG CONVST CNV",
    "D DB DATA DOUT DQ",
    "DB D DATA DOUT DQ",
    "OP D DB DATA DOUT DQ",
    "PHIM FM MCLK MASTERCLOCK",
    "PHI1 F1 P1",
    "PHI2 F2 P2",
    "PHI2B F2B P2B",
    "SP SI",
    "PCLKIN PCLK",
    "RSTB RST RESET",
    "HSYNC HS",
    "VSYNC VS",
    "DATAEN DE",
    "RGBA R RED",
    "RGBB G GREEN",
    "RGBC B BLUE",
};

/* Copies only the letters and digits, in upper case. */
static void normalize(char *normal, const char *name, size_t length)
{
    size_t count = 0;

    for (size_t i = 0; i < length && count + 1 < MAX_NAME; i++) {
        if (isalnum((unsigned char)name[i]))
            normal[count++] = (char)toupper((unsigned char)name[i]);
    }
    normal[count] = '\0';
}

static bool is_alias(const char *pin, const char *name)
{
    const size_t pin_length = strlen(pin);
    const size_t length = strlen(name);

    for (size_t i = 0; length > 0 && i < AFE_COUNT(aliases); i++) {
        if (strncmp(aliases[i], pin, pin_length) != 0 || aliases[i][pin_length] != ' ')
            continue;
        for (const char *c = aliases[i]; (c = strchr(c, ' ')); c++) {
            if (strncmp(c + 1, name, length) == 0 && (c[1 + length] == ' ' || !c[1 + length]))
                return true;
        }
    }
    return false;
}

/* The length of a name without its trailing digits. */
static size_t stem_length(const char *name)
{
    size_t length = strlen(name);

    while (length > 0 && isdigit((unsigned char)name[length - 1]))
        length--;
    return length;
}

bool afe_channel_bit(const afe_capture_channel *channel, long index, unsigned *bit)
{
    const long from_right =
        channel->left >= channel->right ? index - channel->right : channel->right - index;

    *bit = (unsigned)from_right;
    return from_right >= 0 && from_right < (long)channel->width && from_right < 64;
}

static int rank_of(const char *pin, const char *name)
{
    if (strcmp(pin, name) == 0)
        return AFE_MATCH_NAME;
    return is_alias(pin, name) ? AFE_MATCH_ALIAS : AFE_NO_MATCH;
}

/*
 * Both names are normalized. A numbered pin also matches a bit of a vector, or an alias of its bus
 * with the same number: "DATA3" for "D3".
 */
static int match_normalized(const char *pin, const char *name, const afe_capture_channel *channel,
                            unsigned *bit)
{
    char pin_stem[MAX_NAME] = "";
    char stem[MAX_NAME] = "";
    const char *number = pin + stem_length(pin);

    normalize(pin_stem, pin, stem_length(pin));
    normalize(stem, name, stem_length(name));
    *bit = 0;
    if (channel->width > 1)
        return *number && afe_channel_bit(channel, strtol(number, NULL, 10), bit)
                   ? rank_of(pin_stem, name)
                   : AFE_NO_MATCH;
    if (rank_of(pin, name) != AFE_NO_MATCH || !*number)
        return rank_of(pin, name);
    return strcmp(number, name + stem_length(name)) == 0 ? rank_of(pin_stem, stem) : AFE_NO_MATCH;
}

/* Tries each run of the name's words, so that "afe_sclk_o" and "DB5/SCLK" are SCLK. */
static int match_words(const char *pin, const afe_capture_channel *channel, unsigned *bit)
{
    static const char breaks[] = "_ /.-";
    const char *name = channel->name;
    const size_t length = strnlen(name, MAX_NAME);
    char normal[MAX_NAME] = "";

    normalize(normal, name, length);
    const int whole = match_normalized(pin, normal, channel, bit);
    for (size_t from = 0; whole == AFE_NO_MATCH && from < length;
         from += strcspn(name + from, breaks) + 1) {
        for (size_t to = length; to > from; to--) {
            const bool is_half = (from == 0 && name[to] == '/') ||
                                 (from > 0 && name[from - 1] == '/' && to == length);
            if (to < length && !strchr(breaks, name[to]))
                continue;
            normalize(normal, name + from, to - from);
            const int rank = match_normalized(pin, normal, channel, bit);
            /* "clk" as one word of a name says too little, as does a one-letter alias. */
            if (rank != AFE_NO_MATCH && strcmp(normal, "CLK") != 0 &&
                (strlen(normal) > 1 || rank == AFE_MATCH_NAME))
                return is_half ? rank : AFE_MATCH_IN_NAME;
        }
    }
    return whole;
}

int afe_match_pin(const char *pin, const afe_capture_channel *channel, unsigned *bit)
{
    int best = AFE_NO_MATCH;

    /* A shared pin, such as DB7/LD, matches by either name. */
    for (const char *half = pin; half; half = strchr(half, '/') ? strchr(half, '/') + 1 : NULL) {
        char normal[MAX_NAME] = "";
        unsigned half_bit = 0;

        normalize(normal, half, strcspn(half, "/"));
        const int rank = match_words(normal, channel, &half_bit);
        *bit = rank > best ? half_bit : *bit;
        best = rank > best ? rank : best;
    }
    return best;
}
