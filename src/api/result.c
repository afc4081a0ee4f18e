#include "api/result.h"

#include "api/c_locale.h"
#include "report/lookup.h"
#include "report/render.h"

#include <stdlib.h>

enum { TEXT, JSON, HTML, FORM_COUNT };

struct afe_result {
    afe_request *request; /* while it runs */
    afe_job job;
    afe_error error;
    char notices[4096];
    char *forms[FORM_COUNT]; /* each is made when it is first asked for */
    afe_finding *findings;   /* with their texts after them */
    size_t finding_count;
};

static void tell_progress(void *user, const char *what, size_t done, size_t total)
{
    const afe_request *request = ((afe_result *)user)->request;

    if (request->progress)
        request->progress(request->progress_context, what, done, total);
}

static bool should_continue(void *user)
{
    return !atomic_load(&((afe_result *)user)->request->is_cancelled);
}

static void add_notice(void *user, const char *text)
{
    afe_result *result = user;
    const size_t used = strlen(result->notices);

    if (strlen(text) + 1 < sizeof result->notices - used)
        snprintf(result->notices + used, sizeof result->notices - used, "%s\n", text);
    afe_spell_arguments(result->notices + used, AFE_SPELL_AS_KEYWORD);
}

static const char *copy_spelled(char **room, const char *text)
{
    char *copy = *room;

    *room = stpcpy(copy, text) + 1;
    afe_spell_arguments(copy, AFE_SPELL_AS_KEYWORD);
    return copy;
}

/* The report's own findings still have the marks of AFE_ARG(). */
static bool copy_findings(afe_result *result)
{
    const afe_item *item =
        afe_report_find(&result->job.report.root, "findings", strlen("findings"));
    const size_t count = item ? item->finding_count : 0;
    size_t size = count * sizeof *result->findings;

    if (count == 0)
        return true;
    for (size_t i = 0; i < count; i++)
        size += strlen(item->findings[i].problem) + strlen(item->findings[i].remedy) + 2;
    result->findings = malloc(size);
    if (!result->findings)
        return afe_fail_memory(&result->error);

    char *room = (char *)(result->findings + count);
    for (size_t i = 0; i < count; i++) {
        afe_finding *finding = &result->findings[result->finding_count++];

        *finding = item->findings[i];
        finding->problem = copy_spelled(&room, finding->problem);
        finding->remedy = copy_spelled(&room, finding->remedy);
    }
    return true;
}

afe_result *afe_result_of(afe_request *request, afe_work_fn *work, void *context)
{
    afe_result *result = request ? calloc(1, sizeof *result) : NULL;
    if (!result)
        return NULL;

    const locale_t earlier = afe_enter_c_locale();
    afe_job *job = &result->job;
    afe_error *error = &result->error;

    result->request = request;
    *error = request->error;
    afe_job_init(job, (afe_context){tell_progress, should_continue, add_notice, result, NULL});
    job->spelling = AFE_SPELL_AS_KEYWORD;
    job->arrays = request->arrays;
    job->image.is_wanted = request->keeps_image;
    if (error->text[0] == '\0' && afe_context_continue(&job->context, error) &&
        work(request, context, job, error) && afe_job_deliver(job, NULL, NULL, error) &&
        copy_findings(result))
        error->text[0] = '\0';
    afe_spell_arguments(error->text, AFE_SPELL_AS_KEYWORD);
    afe_job_discard_drafts(job);
    afe_leave_c_locale(earlier);
    return result;
}

static bool run_tool(const afe_request *request, void *context, afe_job *job, afe_error *error)
{
    (void)context;
    return request->command->tool(request->fields, job, error);
}

afe_result *afe_run(afe_request *request)
{
    return afe_result_of(request, run_tool, NULL);
}

void afe_result_destroy(afe_result *result)
{
    if (!result)
        return;
    afe_job_free(&result->job);
    for (size_t form = 0; form < FORM_COUNT; form++)
        free(result->forms[form]);
    free(result->findings);
    free(result);
}

const char *afe_result_error(const afe_result *result)
{
    if (!result)
        return "out of memory";
    return result->error.text[0] ? result->error.text : NULL;
}

static const char *rendered(afe_result *result, size_t form)
{
    static bool (*const renderers[])(const afe_report *, FILE *, afe_render_style, afe_error *) = {
        [TEXT] = afe_render_text, [JSON] = afe_render_json, [HTML] = afe_render_html};
    char *text = NULL;
    size_t size = 0;
    afe_error error;

    if (afe_result_error(result))
        return NULL;
    if (result->forms[form])
        return result->forms[form];

    const locale_t earlier = afe_enter_c_locale();
    FILE *stream = open_memstream(&text, &size);
    const bool is_rendered =
        stream && renderers[form](&result->job.report, stream,
                                  (afe_render_style){.spelling = AFE_SPELL_AS_KEYWORD}, &error);
    if (stream && afe_close_written(stream, &error) && is_rendered)
        result->forms[form] = text;
    else
        free(text);
    afe_leave_c_locale(earlier);
    return result->forms[form];
}

const char *afe_result_text(afe_result *result)
{
    return rendered(result, TEXT);
}

const char *afe_result_json(afe_result *result)
{
    return rendered(result, JSON);
}

const char *afe_result_html(afe_result *result)
{
    return rendered(result, HTML);
}

const char *afe_result_notices(const afe_result *result)
{
    return result ? result->notices : "";
}

const afe_finding *afe_result_finding(const afe_result *result, size_t index)
{
    return result && index < result->finding_count ? &result->findings[index] : NULL;
}

double afe_result_number(const afe_result *result, const char *path)
{
    return afe_result_error(result) || !path ? (double)NAN
                                             : afe_report_number(&result->job.report, path);
}

const void *afe_result_image(const afe_result *result, const char **type, size_t shape[3])
{
    static const char *const types[] = {
        [AFE_UINT8] = "u1", [AFE_UINT16] = "u2", [AFE_FLOAT32] = "f4"};

    if (afe_result_error(result) || result->job.image.height == 0)
        return NULL;

    const afe_kept_image *image = &result->job.image;
    if (type)
        *type = types[image->type];
    if (shape)
        memcpy(shape, (size_t[]){image->height, image->width, image->channels}, 3 * sizeof *shape);
    return image->samples;
}
