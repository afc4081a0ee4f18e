#include "report/arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_BLOCK_BYTES = 1 << 16 };

typedef struct afe_arena_block {
    struct afe_arena_block *previous;
    size_t capacity; /* this and the next count elements of `data` */
    size_t used;
    max_align_t data[];
} block;

static block *add_block(afe_arena *arena, size_t least_capacity)
{
    const size_t usual = USUAL_BLOCK_BYTES / sizeof(max_align_t);
    const size_t capacity = least_capacity > usual ? least_capacity : usual;
    block *added = calloc(1, sizeof *added + capacity * sizeof(max_align_t));

    if (!added) {
        arena->has_failed = true;
        return NULL;
    }
    added->previous = arena->last_block;
    added->capacity = capacity;
    arena->last_block = added;
    return added;
}

void *afe_arena_take(afe_arena *arena, size_t size)
{
    const size_t count = (size + sizeof(max_align_t) - 1) / sizeof(max_align_t);
    block *last = arena->last_block;

    if (arena->has_failed)
        return NULL;
    if (!last || last->capacity - last->used < count)
        last = add_block(arena, count);
    if (!last)
        return NULL;
    last->used += count;
    return &last->data[last->used - count];
}

void *afe_arena_copy(afe_arena *arena, const void *data, size_t size)
{
    void *copy = afe_arena_take(arena, size);

    return copy && size > 0 ? memcpy(copy, data, size) : copy;
}

const char *afe_arena_string(afe_arena *arena, const char *string)
{
    return string ? afe_arena_copy(arena, string, strlen(string) + 1) : NULL;
}

const char *afe_arena_format(afe_arena *arena, const char *start, const char *format,
                             va_list arguments)
{
    const size_t start_length = strlen(start);
    va_list again;

    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);

    arena->has_failed |= length < 0;
    char *text = afe_arena_take(arena, start_length + (size_t)length + 1);
    if (text)
        vsnprintf(stpcpy(text, start), (size_t)length + 1, format, arguments);
    return text;
}

void afe_arena_free(afe_arena *arena)
{
    while (arena->last_block) {
        block *last = arena->last_block;
        arena->last_block = last->previous;
        free(last);
    }
}
