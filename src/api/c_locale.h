/* The caller's locale may have a decimal comma, which no option, file or report of afekit has. */
#ifndef AFEKIT_API_C_LOCALE_H
#define AFEKIT_API_C_LOCALE_H

#include <locale.h>

/* For this thread alone. Returns what afe_leave_c_locale() needs. */
static inline locale_t afe_enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static inline void afe_leave_c_locale(locale_t earlier)
{
    const locale_t c_locale = uselocale(earlier);

    if (c_locale != earlier)
        freelocale(c_locale);
}

#endif
