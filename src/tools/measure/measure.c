#include "tools/measure/measure.h"

#include "format/text.h"
#include "tools/measure/reports.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct subject {
    const char *name; /* of the file or the chip; NULL if the request has another subject */
    const char *description;
    afe_measure_fn *measure;
} subject;

static bool find_subject(const afe_measure_request *request, subject *found, afe_error *error)
{
    const afe_part_info *chip =
        request->chip ? afe_catalog_find(AFE_FRONT_ENDS, request->chip, error) : NULL;
    const subject subjects[] = {
        {request->descriptor, "A camera, by EMVA 1288", afe_report_camera},
        {request->ramp, "A converter's record", afe_report_record},
        {request->sine, "A converter's record", afe_report_record},
        {chip ? chip->part->name : NULL, "A simulated front end", afe_report_chip}};
    size_t count = 0;

    if (request->chip && !chip)
        return false;
    for (size_t i = 0; i < AFE_COUNT(subjects); i++) {
        if (subjects[i].name) {
            *found = subjects[i];
            count++;
        }
    }
    return count == 1 || afe_fail(error, AFE_GIVE_ONE_SUBJECT);
}

static bool check_request(const afe_measure_request *request, const char *file, const afe_job *job,
                          afe_error *error)
{
    const afe_config *config = &request->config;

    if (!request->chip &&
        (request->ideal || request->parts || request->seed ||
         config->settings.count + config->registers.count + config->params.count > 0))
        return afe_fail(error, "options for a simulated part need " AFE_ARG("chip"));
    return afe_job_check_outputs(job, request->output, request->report, error) &&
           afe_check_input_is_kept(file, request->output, request->report, error);
}

static bool set_titles(afe_report *report, const subject *s, afe_error *error)
{
    char *name = afe_text_clean_copy(s->name);

    if (!name)
        return afe_fail_memory(error);
    afe_report_title(&report->root, "%s", name);
    afe_report_page_title(report, "%s", s->description);
    afe_report_only(afe_report_fact(&report->root, "Measured", "%s", name), AFE_FORM_HTML);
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

    return find_subject(request, &s, error) &&
           check_request(request, request->chip ? NULL : s.name, job, error) &&
           set_titles(&job->report, &s, error) &&
           afe_job_open_output(job, request->output, error) &&
           afe_job_open_page(job, request->report, error) &&
           (request->output ? measure_with_csv(&s, request, job, error)
                            : s.measure(request, job, NULL, error));
}
