#include "model/frontend.h"

int32_t afe_model_register(const afe_model *model, unsigned address)
{
    const afe_frontend_class *frontend = model->part->frontend;
    const int slot = frontend ? afe_register_slot(frontend, address) : -1;

    return slot >= 0 && slot < (int)frontend->register_count
               ? (int32_t)afe_frontend_register(model, (unsigned)slot)
               : -1;
}
