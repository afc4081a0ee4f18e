/*
 * Visits a report's items in order, without recursion:
 *
 *     for (afe_walk walk = afe_walk_from(section); afe_walk_next(&walk, is_wanted(walk.item));)
 *         visit(walk.item, walk.is_leaving);
 */
#ifndef AFEKIT_REPORT_WALK_H
#define AFEKIT_REPORT_WALK_H

#include "report/report.h"

typedef struct afe_walk {
    const afe_item *top;
    const afe_item *item;
    bool is_leaving; /* an item that was entered is visited again after its children */
} afe_walk;

static inline afe_walk afe_walk_from(const afe_item *top)
{
    return (afe_walk){top, top, false};
}

/* `enters` says whether to go into the present item. False once the walk is back at the top. */
static inline bool afe_walk_next(afe_walk *walk, bool enters)
{
    const afe_item *item = walk->item;

    if (enters && !walk->is_leaving) {
        walk->is_leaving = !item->first_child;
        walk->item = item->first_child ? item->first_child : item;
    } else if (item != walk->top) {
        walk->is_leaving = !item->next;
        walk->item = item->next ? item->next : item->parent;
    }
    return walk->item != walk->top;
}

#endif
