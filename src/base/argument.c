#include "base/argument.h"

#include <stddef.h>
#include <string.h>

static const char marks[] = AFE_ARG("");

/* The length of the marked name that starts at `text`; 0 if none does. */
static size_t marked_length(const char *text)
{
    const size_t length = *text == marks[0] ? strspn(text + 1, "abcdefghijklmnopqrstuvwxyz_-") : 0;

    return length > 0 && text[1 + length] == marks[1] ? length : 0;
}

void afe_spell_arguments(char *text, afe_spelling spelling)
{
    const size_t prefix = spelling == AFE_SPELL_AS_FLAG ? 2 : 0;
    char *to = text;

    while (*text) {
        const size_t length = marked_length(text);
        if (length == 0) {
            *to++ = *text++;
            continue;
        }
        memmove(to + prefix, text + 1, length);
        memset(to, '-', prefix);
        for (size_t i = prefix; i < prefix + length; i++) {
            if (to[i] == '_' || to[i] == '-')
                to[i] = prefix > 0 ? '-' : '_';
        }
        to += prefix + length;
        text += length + 2;
    }
    *to = '\0';
}
