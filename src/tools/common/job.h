/*
 * One run of a tool. Every tool has the form
 *
 *     bool afe_tool_NAME(const afe_NAME_request *request, afe_job *job, afe_error *error);
 *
 * A request is plain data, and zeroed it asks for the defaults. The tool fills job->report, and
 * writes its files as drafts that the job holds. Its caller does this:
 *
 *     afe_job_init(&job, context);
 *     done = afe_tool_link(&request, &job, error) && afe_job_deliver(&job, print, NULL, error);
 *     afe_job_free(&job);
 */
#ifndef AFEKIT_TOOLS_COMMON_JOB_H
#define AFEKIT_TOOLS_COMMON_JOB_H

#include "format/image/image.h"
#include "format/output.h"
#include "format/vcd_write.h"
#include "report/report.h"
#include "sim/board.h"
#include "tools/common/context.h"
#include "tools/common/kept_image.h"

/* A request's number that has no fixed default, or for which 0 is a value like any other. */
typedef struct afe_optional {
    bool is_given;
    double value;
} afe_optional;

static inline double afe_optional_or(afe_optional optional, double otherwise)
{
    return optional.is_given ? optional.value : otherwise;
}

#define AFE_MAX_FOLDER_FILES 4

/* The files of a tool that writes several into one folder. */
typedef struct afe_folder {
    const char *name;
    bool is_new; /* the job has made it, and removes it again if it stays empty */
    afe_output files[AFE_MAX_FOLDER_FILES];
    char paths[AFE_MAX_FOLDER_FILES][PATH_MAX];
    size_t file_count;
} afe_folder;

/* What it means if the caller cancels the work. */
typedef enum afe_cancellation {
    AFE_CANCEL_DISCARDS,   /* nothing is delivered */
    AFE_CANCEL_CUTS_SHORT, /* what has been done so far is delivered */
    AFE_CANCEL_COMPLETES   /* likewise, and the work had no other end */
} afe_cancellation;

typedef struct afe_job {
    afe_context context;
    afe_spelling spelling;   /* of arguments' names on the page */
    bool is_stdout_for_json; /* the caller will print JSON there, so no file can go there */

    const afe_array *arrays; /* that the request names in place of files */
    afe_kept_image image;    /* the caller sets its `is_wanted` */

    afe_cancellation cancellation; /* the tool sets it */
    bool is_output_delivered;      /* the tool has seen to `output` itself */

    afe_report report;
    afe_output output; /* the tool's main file */
    afe_output page;   /* the report as HTML, which delivery writes */
    afe_output trace;
    afe_folder *folder;  /* NULL unless the tool has opened one */
    afe_vcd_writer *vcd; /* writes the trace; NULL if none was asked for */
} afe_job;

/* The job must not move afterwards. */
void afe_job_init(afe_job *job, afe_context context);

/* Removes the drafts that were not delivered. */
void afe_job_discard_drafts(afe_job *job);

/* That too, and frees the report and the image. */
void afe_job_free(afe_job *job);

/* As the name of a page, it asks for the report's figures, and for no file. */
extern const char afe_figures_only[];

static inline bool afe_is_file_wanted(const char *name)
{
    return name && name != afe_figures_only;
}

/* A file or one of the job's arrays; or for NULL the test chart. */
afe_image_reader *afe_job_open_picture(const afe_job *job, const char *name, afe_image_info *info,
                                       afe_error *error);

/* Here and below, a name is NULL for a file that was not asked for, and "-" for standard output. */
bool afe_is_stdout(const char *name);

/* Refuses two files that would go to one place. */
bool afe_job_check_outputs(const afe_job *job, const char *first, const char *second,
                           afe_error *error);

/* Refuses a file that would replace the input. */
bool afe_check_input_is_kept(const char *input, const char *first, const char *second,
                             afe_error *error);

/* Each makes a draft for the name, which must outlive the job. */
bool afe_job_open_output(afe_job *job, const char *name, afe_error *error);
bool afe_job_open_page(afe_job *job, const char *name, afe_error *error);
bool afe_job_open_trace(afe_job *job, const char *name, afe_error *error);

/* Makes the folder unless it is there. Its parent must exist. */
bool afe_job_open_folder(afe_job *job, const char *name, afe_error *error);

/* A draft for a file in that folder; NULL on failure. */
const afe_output *afe_job_add_to_folder(afe_job *job, const char *name, afe_error *error);

/* Says on the page which file it is about. "-" is standard input. */
bool afe_job_name_input(afe_job *job, const char *name, afe_error *error);

/* Completes the trace's draft, if there is one. */
bool afe_job_finish_trace(afe_job *job, const afe_vcd_scope *scopes, size_t count,
                          afe_error *error);

/* The same, for a trace that the host of a board with a chip and a sensor has recorded. */
bool afe_finish_board_trace(afe_job *job, const afe_board *board, afe_error *error);

/* Whether one of the files goes to standard output. */
bool afe_job_uses_stdout(const afe_job *job);

/* Shows the report, and makes sure that it has been written out. */
typedef bool afe_present_fn(const afe_job *job, void *user, afe_error *error);

/*
 * Writes the page, sends the drafts that go to pipes and devices, and calls `present` unless it is
 * NULL. Only when all that has succeeded do the other drafts replace their files.
 */
bool afe_job_deliver(afe_job *job, afe_present_fn *present, void *user, afe_error *error);

#endif
