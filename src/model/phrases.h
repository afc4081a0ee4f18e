/* A register's meaning, as phrases with commas between them. */
#ifndef AFEKIT_MODEL_PHRASES_H
#define AFEKIT_MODEL_PHRASES_H

#include <stdint.h>

typedef struct afe_phrases {
    char text[200];
} afe_phrases;

__attribute__((format(printf, 2, 3))) void afe_phrase(afe_phrases *phrases, const char *format,
                                                      ...);
void afe_phrase_gain(afe_phrases *phrases, double gain);

void afe_phrase_offset(afe_phrases *phrases, double offset_v);

/* Writes units / 10^decimals, far faster than printf. Returns the text's end, and adds no '\0'. */
enum { AFE_FIXED_LENGTH = 24 };
char *afe_put_fixed(char *to, int64_t units, unsigned decimals);

#endif
