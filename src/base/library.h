/*
 * Shared libraries that are loaded at their first use, and not at every start. CFITSIO alone brings
 * in some thirty others, which take ten times as long to load as `afekit regs` takes to run.
 *
 * A library's functions are called through a struct of pointers. One list makes the struct and the
 * names to look up, and each pointer has the type that the library's own header declares:
 *
 *     #define FUNCTIONS(X) X(zip_fopen) X(zip_fread)
 *     struct { FUNCTIONS(AFE_FUNCTION_POINTER) } libzip;
 *     const char *const names[] = {FUNCTIONS(AFE_FUNCTION_NAME) NULL};
 */
#ifndef AFEKIT_BASE_LIBRARY_H
#define AFEKIT_BASE_LIBRARY_H

#include "base/error.h"

#define AFE_FUNCTION_POINTER(name) __typeof__(name) *(name);
/* In two steps, since a name may be a macro for the real one. */
#define AFE_FUNCTION_NAME(name) AFE_QUOTE(name),
#define AFE_QUOTE(name) #name

typedef struct afe_library {
    const char *file;    /* its soname */
    const char *folder;  /* where the build found it; tried after the system's usual places */
    const char *package; /* that has the file */
    const char *const *names;
    void *functions; /* the struct to fill, in the order of the names */
    bool is_loaded;
} afe_library;

/* Any thread may call this, any number of times. The library then stays loaded. */
bool afe_library_load(afe_library *library, afe_error *error);

#endif
