/* The release that these headers belong to. A later one with the same major number is compatible.
 */
#ifndef AFEKIT_VERSION_H
#define AFEKIT_VERSION_H

#define AFE_VERSION_MAJOR 1
#define AFE_VERSION_MINOR 1
#define AFE_VERSION_PATCH 0
#define AFE_VERSION_STRING "1.1.0"

/* For #if. */
#define AFE_VERSION_AT_LEAST(major, minor)                                                         \
    (AFE_VERSION_MAJOR > (major) || (AFE_VERSION_MAJOR == (major) && AFE_VERSION_MINOR >= (minor)))

#endif
