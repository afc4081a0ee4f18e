#include "base/library.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static bool cannot_load(const afe_library *library, afe_error *error)
{
    return afe_fail(error, "this needs the package %s: %.800s", library->package, dlerror());
}

static bool load(const afe_library *library, afe_error *error)
{
    char path[PATH_MAX];
    void *handle = dlopen(library->file, RTLD_LAZY);

    snprintf(path, sizeof path, "%s/%s", library->folder, library->file);
    if (!handle && !(handle = dlopen(path, RTLD_LAZY)))
        return cannot_load(library, error);

    /* POSIX gives pointers to functions the same form as other pointers. */
    for (size_t i = 0; library->names[i]; i++) {
        const void *function = dlsym(handle, library->names[i]);
        if (!function)
            return cannot_load(library, error);
        memcpy((char *)library->functions + i * sizeof function, &function, sizeof function);
    }
    return true;
}

bool afe_library_load(afe_library *library, afe_error *error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

    pthread_mutex_lock(&lock);
    const bool is_loaded = library->is_loaded || load(library, error);
    library->is_loaded = is_loaded;
    pthread_mutex_unlock(&lock);
    return is_loaded;
}
