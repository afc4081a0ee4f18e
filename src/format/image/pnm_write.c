/* Raw PGM and PPM. */
#include "format/image/encoder.h"
#include "format/output.h"

#include <errno.h>
#include <string.h>

typedef struct pnm {
    FILE *file;
    char buffer[1 << 18]; /* the kernel takes large writes at much less cost */
} pnm;

static bool create(void *state, const char *path, const afe_image_info *info, bool is_srgb,
                   afe_error *error)
{
    pnm *p = state;

    (void)is_srgb;
    p->file = fopen(path, "wb");
    if (!p->file)
        return afe_fail(error, "%s", strerror(errno));
    setvbuf(p->file, p->buffer, _IOFBF, sizeof p->buffer);
    fprintf(p->file, "P%d\n%zu %zu\n%u\n", info->channels == 1 ? 5 : 6, info->width, info->height,
            (1U << info->depth) - 1);
    return true;
}

static bool write_row(void *state, size_t y, void *samples, size_t size, afe_error *error)
{
    (void)y;
    return fwrite(samples, 1, size, ((pnm *)state)->file) == size ||
           afe_fail(error, "%s", strerror(errno));
}

static bool finish(void *state, afe_error *error)
{
    pnm *p = state;
    FILE *file = p->file;

    p->file = NULL;
    return afe_close_written(file, error);
}

static void destroy(void *state)
{
    pnm *p = state;
    if (p->file)
        fclose(p->file);
}

const afe_encoder afe_pnm_encoder = {sizeof(pnm), true, create, write_row, finish, destroy};
