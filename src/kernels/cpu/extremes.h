/* Joining the maxima of OpenMP threads. */
#ifndef CPU_EXTREMES_H
#define CPU_EXTREMES_H

#include "../stages/core/particles.h"

static inline void merge_extremes(Extremes *all, const LocalExtremes *own) {
#pragma omp critical(wlspic_extremes)
    {
        VALUE(all->signal_speed) = real_max(own->signal_speed, VALUE(all->signal_speed));
        VALUE(all->move) = real_max(own->move, VALUE(all->move));
        VALUE(all->error) = real_max(own->error, VALUE(all->error));
        if (own->failure > all->failure)
            all->failure = own->failure;
    }
}

#endif
