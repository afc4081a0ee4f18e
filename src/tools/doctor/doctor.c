#include "tools/doctor/doctor.h"

#include "base/names.h"
#include "format/text.h"
#include "tools/doctor/frame_report.h"
#include "tools/doctor/rules.h"

#include <stdlib.h>

/* Later frames get no pictures or plots, so that the page stays small. */
enum { MAX_PICTURED_FRAMES = 8 };

/* A longer name is left out of a finding, where it would crowd out the evidence. */
enum { MAX_QUOTED_NAME = 100 };

typedef struct doctor {
    const afe_doctor_request *request;
    afe_job *job;
    const afe_part_info *chip; /* NULL if no advice is wanted */
    afe_analysis_setup setup;
    afe_item *frames; /* the report's list */
    size_t frame_count;

    /* One for each rule and severity, in the words of the first frame that has it. */
    afe_findings findings;
    char problems[AFE_MAX_FINDINGS][320];

    afe_frame_file lines; /* consecutive files of one line each, gathered into the first's frame */
    size_t first_line_file;
    afe_frame_writer writer;
    size_t frames_to_write; /* how many more the output can take */
} doctor;

static bool find_parts(doctor *d, afe_error *error)
{
    const afe_doctor_request *request = d->request;
    const afe_part_info *sensor = NULL;
    const afe_names scenes = {{[AFE_DARK_SCENE] = "dark", [AFE_WHITE_SCENE] = "white"},
                              AFE_WHITE_SCENE + 1};
    size_t scene = AFE_ANY_SCENE;

    if (request->scene && !afe_names_find(&scenes, "scene", request->scene, &scene, error))
        return false;
    if (request->chip && !(d->chip = afe_catalog_find(AFE_FRONT_ENDS, request->chip, error)))
        return false;
    if (request->sensor && !(sensor = afe_catalog_find(AFE_SENSORS, request->sensor, error)))
        return false;
    d->setup = (afe_analysis_setup){request->hints.bits, sensor ? sensor->part : NULL,
                                    (afe_scene_kind)scene};
    if (d->chip && d->setup.bits == 0 && !d->chip->part->frontend->has_variable_bits)
        d->setup.bits = d->chip->part->frontend->bits;
    return true;
}

static bool check_request(const afe_doctor_request *request, const afe_job *job, afe_error *error)
{
    if (request->file_count == 0)
        return afe_fail(error, "name a frame, as in 'afekit doctor dark.png'");
    if (!request->chip && request->config.registers.count + request->config.settings.count > 0)
        return afe_fail(error, "say with " AFE_ARG("chip") " whose registers those are");
    for (size_t i = 0; i < request->file_count; i++) {
        if (!afe_check_input_is_kept(request->files[i], request->output, request->report, error))
            return false;
    }
    return afe_job_check_outputs(job, request->output, request->report, error) &&
           (!request->output || afe_frame_check_name(request->output, error));
}

static void merge_finding(doctor *d, afe_finding finding, const char *name, bool is_only_frame)
{
    for (size_t i = 0; i < d->findings.count; i++) {
        afe_finding *known = &d->findings.items[i];
        if (strcmp(known->rule, finding.rule) == 0 && known->severity == finding.severity) {
            known->count++;
            return;
        }
    }

    char *problem = d->problems[d->findings.count];
    snprintf(problem, sizeof d->problems[0], "%s%s%s", finding.problem,
             is_only_frame ? "" : ", first in ",
             is_only_frame || strlen(name) > MAX_QUOTED_NAME ? "" : name);
    finding.problem = problem;
    afe_findings_add(&d->findings, &finding);
}

static bool write_repaired(doctor *d, const afe_frame *frame, afe_error *error)
{
    if (d->frames_to_write == 0)
        return true;
    d->frames_to_write--;
    return afe_frame_writer_add(&d->writer, frame, error) ||
           afe_output_fail(&d->job->output, error);
}

static bool diagnose_frame(doctor *d, const afe_frame *frame, const char *name, bool is_only_frame,
                           afe_error *error)
{
    const bool is_pictured = d->request->report && d->frame_count++ < MAX_PICTURED_FRAMES;
    afe_item *section = afe_report_section(d->frames, NULL, name);
    const bool is_written = d->frames_to_write > 0;
    afe_advice advice;

    /* The analysis repairs the values in place, so their picture is taken first. */
    if (is_pictured && !afe_report_given_frame(section, frame, error))
        return false;
    afe_analysis *analysis = afe_analyze_frame(frame, &d->setup, error);
    if (!analysis)
        return false;

    const bool done =
        (!d->chip || afe_advise(&advice, analysis, d->chip, &d->request->config, error)) &&
        (!is_pictured || afe_plot_analysis(section, analysis, error)) &&
        afe_keep_frame(&d->job->image, &analysis->frame, error) &&
        write_repaired(d, &analysis->frame, error);
    if (done) {
        afe_report_data(section, "name", AFE_STRING(name));
        afe_report_analysis(section, frame, analysis);
        afe_report_repairs(section, analysis, is_written);
        afe_report_advice(section, d->chip, &advice);
        afe_report_findings(section, analysis->findings.items, analysis->findings.count);
        for (size_t i = 0; i < analysis->findings.count; i++)
            merge_finding(d, analysis->findings.items[i], name, is_only_frame);
    }
    free(analysis);
    return done;
}

static bool diagnose_pages(doctor *d, const afe_frame *frame, const char *source,
                           bool is_only_source, afe_error *error)
{
    char name[PATH_MAX + 256];
    bool done = true;

    for (size_t index = 0; done && index < frame->pages; index++) {
        if (frame->pages > 1)
            snprintf(name, sizeof name, "%s, frame %zu", source, index + 1);
        else
            snprintf(name, sizeof name, "%s", source);

        const afe_frame page = afe_frame_page(frame, index);
        char *clean_name = afe_text_clean_copy(name);
        done = (clean_name || afe_fail_memory(error)) &&
               afe_context_continue(&d->job->context, error) &&
               diagnose_frame(d, &page, clean_name, is_only_source && frame->pages == 1, error);
        free(clean_name);
    }
    return done;
}

static bool plan_output(doctor *d, const afe_frame_file *file, bool is_only_file, afe_error *error)
{
    if (!d->request->output)
        return true;
    if (!is_only_file)
        return afe_fail(error, AFE_ARG("output") " repairs one file, and these are several");
    d->writer = (afe_frame_writer){.name = d->request->output, .path = d->job->output.draft};
    d->frames_to_write = afe_frame_file_fits_in(file, d->request->output) ? SIZE_MAX : 1;
    if (d->frames_to_write == 1)
        afe_report_note(&d->job->report.root,
                        "The output holds only the first frame. Pick another with %s, or write a "
                        "TIFF to keep them all.",
                        AFE_ARG("image"));
    return true;
}

/* The frames have come from `file_count` files, starting with the request's `first_file`. */
static bool diagnose_file(doctor *d, const afe_frame_file *file, size_t first_file,
                          size_t file_count, afe_error *error)
{
    const char *path = d->request->files[first_file];
    const bool is_only_file = file_count == d->request->file_count;
    char source[PATH_MAX + 128];

    bool done = plan_output(d, file, is_only_file, error);
    for (const afe_frame *frame = file->frames; done && frame < file->frames + file->count;
         frame++) {
        if (file_count > 1)
            snprintf(source, sizeof source, "%s and %zu more", path, file_count - 1);
        else if (file->count > 1 && frame->label[0])
            snprintf(source, sizeof source, "%s, %s", path, frame->label);
        else
            snprintf(source, sizeof source, "%s", path);
        done = diagnose_pages(d, frame, source, is_only_file && file->count == 1, error);
    }
    return afe_frame_writer_close(&d->writer, done, error) ||
           (done && afe_output_fail(&d->job->output, error));
}

static bool diagnose_gathered_lines(doctor *d, afe_error *error)
{
    const bool done = d->lines.count == 0 || diagnose_file(d, &d->lines, d->first_line_file,
                                                           d->lines.frames->height, error);

    afe_frame_file_close(&d->lines);
    return done;
}

/* A file of one line is held back, because the next files may have more lines of its frame. */
static bool take_file(doctor *d, size_t index, afe_frame_file *file, afe_error *error)
{
    const afe_frame *frame = file->frames;
    const bool is_line = file->count == 1 && frame->height * frame->pages == 1;

    if (is_line && d->lines.count > 0 &&
        afe_frame_line_length(frame) == afe_frame_line_length(d->lines.frames))
        return afe_frame_append(d->lines.frames, frame, error);
    if (!diagnose_gathered_lines(d, error))
        return false;
    if (!is_line)
        return diagnose_file(d, file, index, 1, error);
    d->lines = *file;
    d->first_line_file = index;
    *file = (afe_frame_file){0};
    return true;
}

static bool diagnose_files(doctor *d, afe_error *error)
{
    const afe_doctor_request *request = d->request;
    afe_frame_hints hints = request->hints;

    hints.arrays = d->job->arrays;
    for (size_t i = 0; i < request->file_count; i++) {
        afe_frame_file file = {0};
        const bool done =
            afe_context_progress(&d->job->context, "file", i, request->file_count, error) &&
            afe_frame_file_read(&file, request->files[i], &hints, error) &&
            take_file(d, i, &file, error);
        afe_frame_file_close(&file);
        if (!done)
            return false;
    }
    return diagnose_gathered_lines(d, error);
}

bool afe_tool_doctor(const afe_doctor_request *request, afe_job *job, afe_error *error)
{
    afe_item *root = &job->report.root;
    doctor d = {.request = request, .job = job, .frames = afe_report_list(root, "frames", NULL)};
    const bool done = find_parts(&d, error) && check_request(request, job, error) &&
                      afe_job_open_output(job, request->output, error) &&
                      afe_job_open_page(job, request->report, error) && diagnose_files(&d, error);

    afe_frame_file_close(&d.lines);
    afe_report_page_title(&job->report, "Raw frames");
    afe_report_only(afe_report_add(root, AFE_FIELD(NULL, "Sensor"), AFE_STRING(request->sensor)),
                    AFE_FORM_HTML);
    afe_report_only(afe_report_add(root, AFE_FIELD(NULL, "Chip"), AFE_STRING(request->chip)),
                    AFE_FORM_HTML);
    afe_sort_findings(&d.findings);
    /* Text and HTML have shown each frame's findings with that frame. */
    afe_report_only(afe_report_findings(root, d.findings.items, d.findings.count), AFE_FORM_JSON);
    return done;
}
