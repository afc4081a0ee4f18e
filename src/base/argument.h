/*
 * Names a request's argument inside a message, and leaves its spelling to whoever shows the
 * message:
 *
 *     afe_fail(error, "it has no time base; give " AFE_ARG("sample_rate"));
 *
 * The command line spells that --sample-rate.
 */
#ifndef AFEKIT_BASE_ARGUMENT_H
#define AFEKIT_BASE_ARGUMENT_H

/* The marks are control characters, which no message has otherwise. */
#define AFE_ARG(name) "\002" name "\003"

typedef enum afe_spelling {
    AFE_SPELL_AS_FLAG,   /* two hyphens first, and hyphens between the words */
    AFE_SPELL_AS_KEYWORD /* with underscores between the words */
} afe_spelling;

/* Rewrites the text in place; it never grows. Marks around anything but a name are left alone. */
void afe_spell_arguments(char *text, afe_spelling spelling);

#endif
