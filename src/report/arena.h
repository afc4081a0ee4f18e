/* Memory that is taken piece by piece, and freed all at once. */
#ifndef AFEKIT_REPORT_ARENA_H
#define AFEKIT_REPORT_ARENA_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it is empty. Once a call has returned NULL for lack of memory, every call does. */
typedef struct afe_arena {
    struct afe_arena_block *last_block;
    bool has_failed;
} afe_arena;

/* The memory is zeroed. */
void *afe_arena_take(afe_arena *arena, size_t size);
void *afe_arena_copy(afe_arena *arena, const void *data, size_t size);

/* NULL for NULL. */
const char *afe_arena_string(afe_arena *arena, const char *string);

/* `start`, and after it the formatted text. */
__attribute__((format(printf, 3, 0))) const char *
afe_arena_format(afe_arena *arena, const char *start, const char *format, va_list arguments);

void afe_arena_free(afe_arena *arena);

#endif
