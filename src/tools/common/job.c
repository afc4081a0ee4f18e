#include "tools/common/job.h"

#include "format/text.h"
#include "report/render.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char afe_figures_only[] = "";

void afe_job_init(afe_job *job, afe_context context)
{
    *job = (afe_job){.context = context};
    afe_report_init(&job->report);
}

static void free_folder(afe_folder *folder)
{
    for (size_t i = 0; i < folder->file_count; i++)
        afe_output_discard(&folder->files[i]);
    if (folder->is_new)
        (void)rmdir(folder->name);
    free(folder);
}

void afe_job_discard_drafts(afe_job *job)
{
    afe_vcd_destroy(job->vcd);
    job->vcd = NULL;
    afe_output_discard(&job->trace);
    afe_output_discard(&job->page);
    afe_output_discard(&job->output);
    if (job->folder)
        free_folder(job->folder);
    job->folder = NULL;
}

void afe_job_free(afe_job *job)
{
    afe_report_free(&job->report);
    afe_kept_image_free(&job->image);
    afe_job_discard_drafts(job);
}

afe_image_reader *afe_job_open_picture(const afe_job *job, const char *name, afe_image_info *info,
                                       afe_error *error)
{
    const afe_array *array = afe_find_array(job->arrays, name);

    if (array)
        return afe_image_open_array(array, info, error);
    return name ? afe_image_open(name, info, error) : afe_image_open_chart(info, error);
}

bool afe_is_stdout(const char *name)
{
    return name && strcmp(name, "-") == 0;
}

static bool are_same_file(const char *a, const char *b)
{
    return afe_is_file_wanted(a) && afe_is_file_wanted(b) && afe_same_file(a, b);
}

bool afe_job_check_outputs(const afe_job *job, const char *first, const char *second,
                           afe_error *error)
{
    if (afe_is_stdout(first) + afe_is_stdout(second) + job->is_stdout_for_json > 1)
        return afe_fail(error,
                        "only one of the files and " AFE_ARG("json") " can use standard output");
    return !are_same_file(first, second) ||
           afe_fail(error, "two outputs cannot both go to %s", second);
}

bool afe_check_input_is_kept(const char *input, const char *first, const char *second,
                             afe_error *error)
{
    return !(are_same_file(input, first) || are_same_file(input, second)) ||
           afe_fail(error, "%s is the input; choose another name for the output", input);
}

static bool open_draft(const afe_job *job, afe_output *output, const char *name, afe_error *error)
{
    return afe_context_continue(&job->context, error) &&
           (!afe_is_file_wanted(name) || afe_output_open(output, name, error));
}

bool afe_job_open_output(afe_job *job, const char *name, afe_error *error)
{
    return open_draft(job, &job->output, name, error);
}

bool afe_job_open_page(afe_job *job, const char *name, afe_error *error)
{
    return open_draft(job, &job->page, name, error);
}

bool afe_job_open_trace(afe_job *job, const char *name, afe_error *error)
{
    if (!open_draft(job, &job->trace, name, error))
        return false;
    job->vcd = name ? afe_vcd_create(job->trace.draft, error) : NULL;
    return !name || job->vcd || afe_output_fail(&job->trace, error);
}

bool afe_job_open_folder(afe_job *job, const char *name, afe_error *error)
{
    if (!afe_context_continue(&job->context, error))
        return false;
    job->folder = calloc(1, sizeof *job->folder);
    if (!job->folder)
        return afe_fail_memory(error);
    job->folder->name = name;
    job->folder->is_new = mkdir(name, S_IRWXU | S_IRWXG | S_IRWXO) == 0;
    return job->folder->is_new || errno == EEXIST ||
           afe_fail(error, "cannot make the folder %s: %s", name, strerror(errno));
}

const afe_output *afe_job_add_to_folder(afe_job *job, const char *name, afe_error *error)
{
    afe_folder *folder = job->folder;
    const size_t length = strlen(folder->name);

    assert(folder->file_count < AFE_MAX_FOLDER_FILES);
    afe_output *file = &folder->files[folder->file_count];
    char *path = folder->paths[folder->file_count++];

    /* A path that is cut short here is too long to open. */
    snprintf(path, PATH_MAX, "%s%s%s", folder->name, folder->name[length - 1] == '/' ? "" : "/",
             name);
    return afe_job_check_outputs(job, job->page.name, path, error) &&
                   afe_job_check_outputs(job, job->trace.name, path, error) &&
                   open_draft(job, file, path, error)
               ? file
               : NULL;
}

bool afe_job_name_input(afe_job *job, const char *name, afe_error *error)
{
    char *shown = afe_text_clean_copy(strcmp(name, "-") == 0 ? "standard input" : name);

    if (!shown)
        return afe_fail_memory(error);
    afe_report_only(afe_report_fact(&job->report.root, "File", "%s", shown), AFE_FORM_HTML);
    free(shown);
    return true;
}

bool afe_job_finish_trace(afe_job *job, const afe_vcd_scope *scopes, size_t count, afe_error *error)
{
    return !job->vcd || afe_vcd_finish(job->vcd, scopes, count, error) ||
           afe_output_fail(&job->trace, error);
}

bool afe_finish_board_trace(afe_job *job, const afe_board *board, afe_error *error)
{
    const afe_part *chip = board->chip_info->part;
    const afe_part *sensor = board->sensor_info->part;
    const afe_vcd_scope scopes[] = {
        {chip->name, chip->pins, chip->pin_count, 0},
        {"sensor", sensor->pins, sensor->pin_count, AFE_SENSOR_PIN_BASE},
    };

    return afe_job_finish_trace(job, scopes, AFE_COUNT(scopes), error);
}

bool afe_job_uses_stdout(const afe_job *job)
{
    return afe_is_stdout(job->output.name) || afe_is_stdout(job->page.name) ||
           afe_is_stdout(job->trace.name);
}

static bool write_page(const afe_job *job, afe_error *error)
{
    FILE *page = fopen(job->page.draft, "w");

    if (!page)
        return afe_fail(error, "%s", strerror(errno));
    if (afe_render_html(&job->report, page, (afe_render_style){.spelling = job->spelling}, error))
        return afe_close_written(page, error);
    fclose(page);
    return false;
}

static bool commit(afe_job *job, bool streams, afe_error *error)
{
    afe_output *outputs[3 + AFE_MAX_FOLDER_FILES + 1] = {&job->output, &job->page, &job->trace};

    for (size_t i = 0; job->folder && i < job->folder->file_count; i++)
        outputs[3 + i] = &job->folder->files[i];
    for (afe_output *const *output = outputs + job->is_output_delivered; *output; output++) {
        if ((*output)->is_stream == streams && !afe_output_commit(*output, error))
            return false;
    }
    return true;
}

bool afe_job_deliver(afe_job *job, afe_present_fn *present, void *user, afe_error *error)
{
    const bool has_drafts = job->output.name || job->page.name || job->trace.name || job->folder;

    if (!afe_report_check(&job->report, error))
        return false;
    if (job->page.name && !write_page(job, error))
        return afe_output_fail(&job->page, error);
    if (has_drafts && job->cancellation == AFE_CANCEL_DISCARDS &&
        !afe_context_continue(&job->context, error))
        return false;
    return commit(job, true, error) && (!present || present(job, user, error)) &&
           commit(job, false, error);
}
