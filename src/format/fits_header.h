/* Writes a FITS header of one record, a card at a time. Each call returns the next card's place. */
#ifndef AFEKIT_FORMAT_FITS_HEADER_H
#define AFEKIT_FORMAT_FITS_HEADER_H

#include <stddef.h>
#include <stdint.h>

enum { AFE_FITS_RECORD_BYTES = 2880 };

/* Fills the record with blanks, and puts the card that must come first. */
uint8_t *afe_begin_fits_header(uint8_t *header);

/* The comment may be empty. */
uint8_t *afe_put_fits_card(uint8_t *out, const char *key, const char *value, const char *comment);
uint8_t *afe_put_fits_integer(uint8_t *out, const char *key, int64_t value, const char *comment);
uint8_t *afe_put_fits_string(uint8_t *out, const char *key, const char *value, const char *comment);

void afe_end_fits_header(uint8_t *out);

/* How many zeros must follow the data, to fill their last record. */
size_t afe_fits_padding(uint64_t data_bytes);

#endif
