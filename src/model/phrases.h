/* A register's meaning, as phrases with commas between them. */
#ifndef AFEKIT_MODEL_PHRASES_H
#define AFEKIT_MODEL_PHRASES_H

typedef struct afe_phrases {
    char text[200];
} afe_phrases;

__attribute__((format(printf, 2, 3))) void afe_phrase(afe_phrases *phrases, const char *format,
                                                      ...);
void afe_phrase_gain(afe_phrases *phrases, double gain);

#endif
