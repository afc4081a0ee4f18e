/* Keeps the first lines of a file, and takes them through the steps of survey.h. */
#include "format/table/survey.h"

#include <stdlib.h>
#include <string.h>

/* Long lines end the survey early, but not before it has a few of them. */
enum { ENOUGH_BYTES = 1 << 20, ENOUGH_LINES = 16 };

static bool keep_lines(afe_survey *s, afe_text *text)
{
    size_t used = 0;
    size_t capacity = 0;
    size_t longest = 0;
    char *line = NULL;

    while (s->line_count < AFE_SURVEY_LINES &&
           (used < ENOUGH_BYTES || s->line_count < ENOUGH_LINES) && (line = afe_text_line(text))) {
        const char *start = line;

        line = afe_line_after_prefix(line);
        s->table->has_prefixes |= line != start;
        s->table->has_steps |= afe_line_step(line) != NULL;
        if (afe_line_is_blank(line) || afe_line_step(line))
            continue;

        const size_t size = strlen(line) + 1;
        if (used + size > capacity) {
            capacity = 4 * (used + size) + BUFSIZ;
            char *grown = realloc(s->text, capacity);
            if (!grown)
                return afe_fail_memory(s->error);
            s->text = grown;
        }
        memcpy(s->text + used, line, size);
        s->lines[s->line_count++] = (afe_survey_line){used, afe_text_line_number(text), false};
        used += size;
        longest = size > longest ? size : longest;
    }
    s->copy = malloc(longest + 1);
    return afe_text_check(text, s->error) && (s->copy || afe_fail_memory(s->error));
}

const afe_row *afe_survey_split(afe_survey *survey, size_t line, char delimiter)
{
    const char *text = afe_survey_text(survey, line);

    memcpy(survey->copy, text, strlen(text) + 1);
    afe_line_cut_comment(survey->copy);
    survey->has_failed |=
        !afe_row_split(&survey->row, afe_line_after_label(survey->copy, &survey->label), delimiter);
    return &survey->row;
}

const char *afe_survey_note(const afe_survey *survey, const char *key)
{
    for (size_t i = 0; i < survey->first_row; i++) {
        for (const char *c = afe_survey_text(survey, i); *c; c++) {
            if (afe_starts_with(c, key))
                return c + strlen(key);
        }
    }
    return NULL;
}

static bool run_steps(afe_survey *s)
{
    if (!afe_survey_find_shape(s))
        return false;
    afe_survey_find_first_row(s);
    afe_survey_columns(s);
    if (!afe_survey_read_headings(s))
        return false;
    afe_survey_assign_roles(s);
    afe_survey_find_time_base(s);
    return afe_table_check_marks(s->table, s->error);
}

afe_table *afe_table_open(const afe_input *input, afe_error *error)
{
    afe_survey s = {.table = calloc(1, sizeof *s.table), .error = error};
    afe_text *text = afe_text_open(input, error);
    bool done = text && (s.table || afe_fail_memory(error)) && keep_lines(&s, text);

    afe_text_close(text);
    done = done && run_steps(&s);
    if (s.has_failed)
        done = afe_fail_memory(error);
    afe_row_free(&s.row);
    afe_row_free(&s.names);
    afe_row_free(&s.units);
    free(s.copy);
    free(s.text);
    if (done)
        return s.table;
    afe_table_close(s.table);
    return NULL;
}

void afe_table_close(afe_table *table)
{
    if (!table)
        return;
    free(table->headings[0]);
    free(table->headings[1]);
    free(table->columns);
    free(table);
}
