/* --json: an object is printed whole, or not at all. */
#include "cli/cli.h"

#include <stdlib.h>

static bool ran_out;

static void *allocate(size_t size)
{
    void *block = malloc(size);

    ran_out |= !block;
    return block;
}

void cli_json_begin(void)
{
    ran_out = false;
    json_set_alloc_funcs(allocate, free);
}

json_t *cli_json_append(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

int cli_print_json(json_t *object, const afe_findings *findings, afe_error *error)
{
    return cli_print_json_after(NULL, NULL, object, findings, error);
}

int cli_print_json_after(void (*print)(const void *context), const void *context, json_t *object,
                         const afe_findings *findings, afe_error *error)
{
    char *members = json_object_set_new(object, "findings", cli_findings_json(findings)) == 0
                        ? json_dumps(object, JSON_EMBED | JSON_INDENT(2) | JSON_REAL_PRECISION(15))
                        : NULL;
    const bool is_whole = members && !ran_out;

    if (is_whole) {
        putchar('{');
        if (print)
            print(context);
        printf("%s}\n", members);
    } else {
        afe_error_set(error, ran_out ? "out of memory" : "a result has no form in JSON");
    }
    free(members);
    json_decref(object);
    return is_whole ? cli_exit_status(findings) : EXIT_CANNOT_RUN;
}
