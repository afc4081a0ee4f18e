/*
 * Every command of the afekit program, as a function. Link with libafekit-tools.
 *
 *     afe_request *request = afe_request_create("doctor");
 *     afe_request_set_array(request, NULL, codes, "u2", 2, (size_t[]){lines, 3694}, NULL);
 *     afe_request_set(request, "sensor", "tcd1304");
 *     afe_result *result = afe_run(request);
 *     puts(afe_result_error(result) ? afe_result_error(result) : afe_result_text(result));
 *     afe_result_destroy(result);
 *     afe_request_destroy(request);
 *
 * One check at the end is enough. A request remembers its first error, afe_run() returns that, and
 * every function takes NULL for a handle that memory did not suffice for.
 *
 * The library never prints or exits, and does not depend on the locale. Any number of threads may
 * use it at once, each with its own handles.
 */
#ifndef AFEKIT_TOOLS_H
#define AFEKIT_TOOLS_H

#include <afekit/finding.h>
#include <afekit/version.h>

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct afe_request afe_request; /* a command with its options */
typedef struct afe_result afe_result;   /* its report, or why it could not run */
typedef struct afe_session afe_session; /* a camera whose port stays open */

/* The version of the library, which may be later than AFE_VERSION_STRING. */
const char *afe_tools_version(void);

/*
 * Lists a command's options: the name of the one at `index`, or NULL after the last. `value` gets
 * what its value is called, or NULL for a flag. `help` gets a phrase, or NULL.
 */
const char *afe_tools_option(const char *command, size_t index, const char **value,
                             const char **help);

/* `command` is one that `afekit --help` lists, such as "scan". */
afe_request *afe_request_create(const char *command);
void afe_request_destroy(afe_request *request);

/*
 * Adds an option as the command line has it, without the hyphens: ("pixel-rate", "1MHz"). An
 * underscore may stand for a hyphen. `option` is NULL for a word that is no option, such as a
 * file's name. The text is copied.
 */
bool afe_request_set(afe_request *request, const char *option, const char *value);

/* For an option without a value, such as "raw". Flags start off. */
bool afe_request_set_flag(afe_request *request, const char *option, bool is_on);

/*
 * Gives an array where the option takes a picture's or a frame's file. It is not copied, so it must
 * last as long as the request is run.
 *
 * `type` is NumPy's: "u1", "u2", "i4", "f4" and so on, after "<" or ">" if the byte order is not
 * this machine's. `strides` are in bytes, and NULL means that the last axis runs fastest, without
 * gaps.
 *
 * One axis is a line, and two are lines and pixels. If there are more, a last one of length 1, 3 or
 * 4 is grey, RGB or RGB with alpha, and one before the lines is a stack of frames.
 */
bool afe_request_set_array(afe_request *request, const char *option, const void *data,
                           const char *type, size_t axes, const size_t *shape,
                           const ptrdiff_t *strides);

/* Keeps the picture that the option "output" would write, for afe_result_image(). */
void afe_request_keep_image(afe_request *request);

/* Gives afe_result_html() the plots and pictures that the option "report" would write. */
void afe_request_keep_figures(afe_request *request);

/*
 * `what` is the thing that is counted, such as "line", and `total` is 0 if there is no end. Calls
 * come one at a time, but not always on the thread that runs the request.
 */
typedef void afe_progress_fn(void *context, const char *what, size_t done, size_t total);
void afe_request_on_progress(afe_request *request, afe_progress_fn *progress, void *context);

/*
 * Ends this run and any later one, with the error "interrupted". It may be called from any thread,
 * and from a signal handler. "capture" and "emulate" give a result with what they have done so far.
 */
void afe_request_cancel(afe_request *request);

/* Does the work. A request may be run again. */
afe_result *afe_run(afe_request *request);
void afe_result_destroy(afe_result *result);

/* Why the work could not be done, or NULL if it was. All that a result gives lasts as long as it
 * does. */
const char *afe_result_error(const afe_result *result);

/* The report as the program prints it, without and with "json", and as a page. NULL after an error.
 */
const char *afe_result_text(afe_result *result);
const char *afe_result_json(afe_result *result);
const char *afe_result_html(afe_result *result);

/* Remarks on how the work was done, a line each, up to 4 kB. */
const char *afe_result_notices(const afe_result *result);

/* In the report's order, and then NULL. */
const afe_finding *afe_result_finding(const afe_result *result, size_t index);

/* A number or a truth value by its keys and indexes in the JSON, as "channels.1.gain"; else NaN. */
double afe_result_number(const afe_result *result, const char *path);

/*
 * The kept picture, or NULL if there is none. `shape` gets its height, its width, and 1 or 3 for
 * its colours. `type` gets "u1", "u2" or "f4", and a later command may have others. The samples
 * have this machine's byte order, and the last axis runs fastest.
 */
const void *afe_result_image(const afe_result *result, const char **type, size_t shape[3]);

/*
 * Opens the camera of a request for "capture", and sets it up. The result describes the camera.
 * After an error, `session` gets NULL.
 */
afe_result *afe_session_open(afe_request *request, afe_session **session);

/*
 * Runs another request for "capture" on that camera. It has no port or protocol, and its lines are
 * those that come after the call. The board keeps an exposure, a gain or a register that it sets.
 * Its other options hold for this run only, in place of those that the camera was opened with.
 */
afe_result *afe_session_run(afe_session *session, afe_request *request);
void afe_session_close(afe_session *session);

#ifdef __cplusplus
}
#endif
#endif
