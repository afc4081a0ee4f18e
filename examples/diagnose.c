/* Diagnoses a frame that is in memory. This one is simulated, with its bytes swapped on purpose. */
#include <afekit/tools.h>

#include <stdio.h>

static afe_result *scan_with_fault(void)
{
    afe_request *request = afe_request_create("scan");

    afe_request_set(request, "chip", "ad9826");
    afe_request_set(request, "fault", "byte-swap");
    afe_request_set_flag(request, "raw", true);
    afe_request_keep_image(request);

    afe_result *result = afe_run(request);
    afe_request_destroy(request);
    return result;
}

static afe_result *diagnose(const afe_result *scan)
{
    const char *type = NULL;
    size_t shape[3] = {0};
    const void *codes = afe_result_image(scan, &type, shape);
    afe_request *request = afe_request_create("doctor");

    afe_request_set_array(request, NULL, codes, type, 3, shape, NULL);

    afe_result *result = afe_run(request);
    afe_request_destroy(request);
    return result;
}

int main(void)
{
    afe_result *scan = scan_with_fault();
    afe_result *diagnosis = diagnose(scan);
    const char *error =
        afe_result_error(scan) ? afe_result_error(scan) : afe_result_error(diagnosis);
    const afe_finding *first = afe_result_finding(diagnosis, 0);
    const int status = error != NULL;

    if (error)
        fprintf(stderr, "%s\n", error);
    else
        printf("%.0f bits, %s\n", afe_result_number(diagnosis, "frames.0.bits"),
               first ? first->rule : "no fault");
    afe_result_destroy(diagnosis);
    afe_result_destroy(scan);
    return status;
}
