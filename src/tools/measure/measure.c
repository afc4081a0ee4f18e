#include "tools/measure/measure.h"

#include "format/text.h"
#include "tools/measure/reports.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct subject {
    const char *name; /* of the file or the chip; NULL if the request has another subject */
    const char *description;
    afe_measure_fn *measure;
} subject;

/* A descriptor starts with a one-letter word. A pipe can be read only once, and is taken for one.
 */
static bool check_for_descriptor(const char *path, bool *is_descriptor, afe_error *error)
{
    struct stat status;
    afe_input input = {0};
    afe_text *text = NULL;
    const char *line = NULL;

    *is_descriptor = strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode);
    if (*is_descriptor)
        return true;
    const bool done = afe_input_open(&input, path, error) &&
                      (!afe_input_is_text(&input) || (text = afe_text_open(&input, error)));
    while (text && (line = afe_text_line(text)) && strchr("#", line[strspn(line, " \t")]))
        continue;
    *is_descriptor = line && sscanf(line, " %*1[vnbd]%*[ \t]%1[0-9]", (char[2]){0}) == 1;
    afe_text_close(text);
    afe_input_close(&input);
    if (!done)
        afe_error_prefix(error, path);
    return done;
}

static bool find_subject(const afe_measure_request *request, subject *found, afe_error *error)
{
    const afe_part_info *chip =
        request->chip ? afe_catalog_find(AFE_FRONT_ENDS, request->chip, error) : NULL;
    const afe_file_list *files = request->files.count ? &request->files : &request->darks;
    const char *first = files->count ? files->names[0] : NULL;
    bool is_descriptor = false;
    size_t count = 0;

    if ((request->chip && !chip) ||
        (request->files.count == 1 && !afe_find_array(request->hints.arrays, first) &&
         !check_for_descriptor(first, &is_descriptor, error)))
        return false;

    const subject subjects[] = {
        {is_descriptor ? first : NULL, "A camera, by EMVA 1288", afe_report_camera},
        {is_descriptor ? NULL : first, "A camera's photon transfer", afe_report_transfer},
        {request->ramp, "A converter's record", afe_report_record},
        {request->sine, "A converter's record", afe_report_record},
        {chip ? chip->part->name : NULL, "A simulated front end", afe_report_chip}};
    for (size_t i = 0; i < AFE_COUNT(subjects); i++) {
        if (subjects[i].name) {
            *found = subjects[i];
            count++;
        }
    }
    return count == 1 || afe_fail(error, AFE_GIVE_ONE_SUBJECT);
}

static bool check_files_are_kept(const afe_file_list *files, const afe_measure_request *request,
                                 afe_error *error)
{
    for (size_t i = 0; i < files->count; i++) {
        if (!afe_check_input_is_kept(files->names[i], request->output, request->report, error))
            return false;
    }
    return true;
}

static bool check_request(const afe_measure_request *request, const subject *s, const afe_job *job,
                          afe_error *error)
{
    const afe_config *config = &request->config;

    if (!request->chip &&
        (request->ideal || request->parts || request->seed ||
         config->settings.count + config->registers.count + config->params.count > 0))
        return afe_fail(error, "options for a simulated part need " AFE_ARG("chip"));
    if (s->measure != afe_report_transfer &&
        (request->darks.count > 0 || request->sensor || request->repeats != AFE_REPEATS_UNKNOWN))
        return afe_fail(error, AFE_ARG("dark") ", " AFE_ARG("sensor") " and " AFE_ARG("repeats") " are for plain frames or lines");
    return afe_job_check_outputs(job, request->output, request->report, error) &&
           check_files_are_kept(&request->files, request, error) &&
           check_files_are_kept(&request->darks, request, error) &&
           afe_check_input_is_kept(request->chip ? NULL : s->name, request->output, request->report,
                                   error);
}

static bool set_titles(afe_report *report, const subject *s, size_t file_count, afe_error *error)
{
    char *name = afe_text_clean_copy(s->name);
    char more[40] = "";

    if (!name)
        return afe_fail_memory(error);
    if (file_count > 1)
        snprintf(more, sizeof more, " and %zu more", file_count - 1);
    afe_report_title(&report->root, "%s%s", name, more);
    afe_report_page_title(report, "%s", s->description);
    afe_report_only(afe_report_fact(&report->root, "Measured", "%s%s", name, more), AFE_FORM_HTML);
    free(name);
    return true;
}

static bool measure_with_csv(const subject *s, const afe_measure_request *request, afe_job *job,
                             afe_error *error)
{
    FILE *csv = fopen(job->output.draft, "w");

    if (!csv) {
        afe_error_set(error, "%s", strerror(errno));
        return afe_output_fail(&job->output, error);
    }
    if (s->measure(request, job, csv, error))
        return afe_close_written(csv, error) || afe_output_fail(&job->output, error);
    fclose(csv);
    return false;
}

bool afe_tool_measure(const afe_measure_request *request, afe_job *job, afe_error *error)
{
    subject s = {0};

    return find_subject(request, &s, error) && check_request(request, &s, job, error) &&
           set_titles(&job->report, &s, request->files.count + request->darks.count, error) &&
           afe_job_open_output(job, request->output, error) &&
           afe_job_open_page(job, request->report, error) &&
           (request->output ? measure_with_csv(&s, request, job, error)
                            : s.measure(request, job, NULL, error));
}
