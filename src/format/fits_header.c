#include "format/fits_header.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { CARD_BYTES = 80 };

uint8_t *afe_begin_fits_header(uint8_t *header)
{
    return afe_put_fits_card(memset(header, ' ', AFE_FITS_RECORD_BYTES), "SIMPLE", "T", "");
}

/* A number ends in column 30, and a string starts in column 11. */
uint8_t *afe_put_fits_card(uint8_t *out, const char *key, const char *value, const char *comment)
{
    char card[2 * CARD_BYTES];
    const int length =
        snprintf(card, sizeof card, "%-8s= %*s%s%s", key, value[0] == '\'' ? -20 : 20, value,
                 comment[0] ? " / " : "", comment);

    memcpy(out, card, (size_t)(length < CARD_BYTES ? length : CARD_BYTES));
    return out + CARD_BYTES;
}

uint8_t *afe_put_fits_integer(uint8_t *out, const char *key, int64_t value, const char *comment)
{
    char text[24];

    snprintf(text, sizeof text, "%" PRId64, value);
    return afe_put_fits_card(out, key, text, comment);
}

/* A quote would have to be doubled, and no name needs one. */
uint8_t *afe_put_fits_string(uint8_t *out, const char *key, const char *value, const char *comment)
{
    char text[CARD_BYTES];
    const int length = snprintf(text, sizeof text, "'%-8.68s'", value);

    for (int i = 1; i < length - 1; i++) {
        if (text[i] == '\'' || text[i] < ' ' || text[i] > '~')
            text[i] = '_';
    }
    return afe_put_fits_card(out, key, text, comment);
}

void afe_end_fits_header(uint8_t *out)
{
    out[snprintf((char *)out, CARD_BYTES, "END")] = ' ';
}

size_t afe_fits_padding(uint64_t data_bytes)
{
    return (AFE_FITS_RECORD_BYTES - data_bytes % AFE_FITS_RECORD_BYTES) % AFE_FITS_RECORD_BYTES;
}
