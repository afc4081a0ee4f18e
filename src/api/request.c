#include "api/request.h"

#include "api/c_locale.h"
#include "base/names.h"
#include "command/commands.h"

#include <stdlib.h>

typedef struct afe_kept_text {
    struct afe_kept_text *next;
    char text[];
} afe_kept_text;

const char *afe_tools_version(void)
{
    return AFE_VERSION_STRING;
}

const char *afe_tools_option(const char *command, size_t index, const char **value,
                             const char **help)
{
    afe_command_option options[AFE_MOST_OPTIONS];
    afe_error ignored;
    const afe_command *found = afe_find_command(command ? command : "", &ignored);

    if (!found || index >= afe_unfold_options(found->options, options))
        return NULL;
    if (value)
        *value = options[index].value;
    if (help)
        *help = options[index].help;
    return options[index].name;
}

afe_request *afe_request_create(const char *command)
{
    afe_request *request = calloc(1, sizeof *request);

    if (!request)
        return NULL;
    request->command = afe_find_command(command ? command : "", &request->error);
    if (request->command && !(request->fields = calloc(1, request->command->request_size)))
        (void)afe_fail_memory(&request->error);
    return request;
}

void afe_request_destroy(afe_request *request)
{
    if (!request)
        return;
    for (afe_kept_text *text = request->texts, *next = NULL; text; text = next) {
        next = text->next;
        free(text);
    }
    for (afe_array *array = request->arrays, *next = NULL; array; array = next) {
        next = array->next;
        free(array);
    }
    free(request->fields);
    free(request);
}

static bool is_sound(const afe_request *request)
{
    return request && request->error.text[0] == '\0';
}

static bool find_option(const afe_command *command, const char *name, afe_command_option *found,
                        afe_error *error)
{
    afe_command_option options[AFE_MOST_OPTIONS];
    char keywords[AFE_MOST_OPTIONS][32];
    const size_t count = afe_unfold_options(command->options, options);
    afe_names names = {0};
    size_t index = 0;

    *found = command->operand;
    if (!name)
        return found->parse || afe_fail(error, "'%s' takes named options only", command->name);
    if (count == 0)
        return afe_fail(error, "'%s' has no options", command->name);
    for (size_t i = 0; i < count; i++) {
        snprintf(keywords[i], sizeof keywords[i], AFE_ARG("%s"), options[i].name);
        afe_spell_arguments(keywords[i], AFE_SPELL_AS_KEYWORD);
        afe_names_add(&names, keywords[i]);
    }
    if (!afe_names_find(&names, "option", name, &index, error))
        return false;
    *found = options[index];
    return true;
}

/* Some options try one reading and then another, so the error is kept only if they fail. */
static bool take(afe_request *request, const afe_command_option *option, const char *text)
{
    const locale_t earlier = afe_enter_c_locale();
    afe_error error = {""};
    const bool done = option->parse(option, text, (char *)request->fields + option->offset, &error);

    afe_leave_c_locale(earlier);
    if (!done)
        request->error = error;
    return done;
}

static bool check_value(const afe_command_option *option, const char *value, afe_error *error)
{
    static const char *const outputs[] = {"output", "report", "trace"};

    if (!value)
        return afe_fail(error, "a value is missing");
    if (!option->name)
        return true;
    if (!option->value)
        return afe_fail(error, AFE_ARG("%s") " is a flag, and takes no value such as '%s'",
                                       option->name, value);
    for (size_t i = 0; i < AFE_COUNT(outputs); i++) {
        if (strcmp(option->name, outputs[i]) == 0 && afe_is_stdout(value))
            return afe_fail(error, "the library does not print, so " AFE_ARG("%s") " needs a file's name", option->name);
    }
    return true;
}

bool afe_request_set(afe_request *request, const char *option, const char *value)
{
    afe_command_option found;

    if (!is_sound(request) || !find_option(request->command, option, &found, &request->error) ||
        !check_value(&found, value, &request->error))
        return false;

    const size_t size = strlen(value) + 1;
    afe_kept_text *kept = malloc(sizeof *kept + size);
    if (!kept)
        return afe_fail_memory(&request->error);
    kept->next = request->texts;
    request->texts = kept;
    return take(request, &found, memcpy(kept->text, value, size));
}

bool afe_request_set_flag(afe_request *request, const char *option, bool is_on)
{
    afe_command_option found;

    if (!is_sound(request) ||
        !find_option(request->command, option ? option : "", &found, &request->error))
        return false;
    if (found.parse != afe_take_flag)
        return afe_fail(&request->error, AFE_ARG("%s") " needs a value: %s", found.name,
                                                 found.value);
    *((bool *)request->fields + found.offset) = is_on;
    return true;
}

static bool describe_array(afe_array *array, const char *type, const size_t *shape,
                           const ptrdiff_t *strides, afe_error *error)
{
    if (array->axes < 1 || array->axes > AFE_MAX_AXES)
        return afe_fail(error, "it has %zu axes, and should have 1 to %d", array->axes,
                        AFE_MAX_AXES);
    if (!array->data || !type || !shape)
        return afe_fail(error, "it lacks its data, its type or its shape");
    if (!afe_parse_number_type(type, strlen(type), &array->type, error))
        return false;
    for (size_t axis = array->axes, step = array->type.size; axis-- > 0; step *= shape[axis]) {
        array->shape[axis] = shape[axis];
        array->strides[axis] = strides ? strides[axis] : (ptrdiff_t)step;
    }
    return true;
}

bool afe_request_set_array(afe_request *request, const char *option, const void *data,
                           const char *type, size_t axes, const size_t *shape,
                           const ptrdiff_t *strides)
{
    afe_command_option found;

    if (!is_sound(request) || !find_option(request->command, option, &found, &request->error))
        return false;
    if (!found.takes_array)
        return option ? afe_fail(&request->error, AFE_ARG("%s") " takes no array", found.name)
                                 : afe_fail(&request->error, "'%s' takes no array; give a name",
                                            request->command->name);

    afe_array *array = malloc(sizeof *array);
    if (!array)
        return afe_fail_memory(&request->error);
    *array = (afe_array){.data = data, .axes = axes, .next = request->arrays};
    request->arrays = array;
    snprintf(array->name, sizeof array->name, "array %zu", ++request->array_count);
    if (describe_array(array, type, shape, strides, &request->error))
        return take(request, &found, array->name);
    afe_error_prefix(&request->error, array->name);
    return false;
}

void afe_request_keep_image(afe_request *request)
{
    if (request)
        request->keeps_image = true;
}

void afe_request_keep_figures(afe_request *request)
{
    afe_command_option page;
    afe_error none;

    if (is_sound(request) && find_option(request->command, "report", &page, &none) &&
        !*(const char **)(void *)((char *)request->fields + page.offset))
        (void)take(request, &page, afe_figures_only);
}

void afe_request_on_progress(afe_request *request, afe_progress_fn *progress, void *context)
{
    if (!request)
        return;
    request->progress = progress;
    request->progress_context = context;
}

void afe_request_cancel(afe_request *request)
{
    if (request)
        atomic_store(&request->is_cancelled, true);
}
