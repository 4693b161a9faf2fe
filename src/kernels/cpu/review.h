/* The stage watch_travel, for one block's particles. */
#ifndef CPU_REVIEW_H
#define CPU_REVIEW_H

#include "gather.h"

#define COLUMN_OF(columns, Type, member) ((columns)[offsetof(Type, member) / sizeof(real)].c)

INLINE void review_walls(const State *s, Chunk chunk, real *outrun_walls) {
    FOR_AXES(k)
        for (int side = 0; side < 2; side++) {
            const Leeway leeway = leeway_at(s, s->walls.wall[k][side]);
            if (wall_acts(s->walls.wall[k][side]))
                ACROSS(chunk, i)
                    outrun_walls[i] +=
                        has_outrun_wall(s, leeway, chunk.first + i, k, side) ? R(1) : R(0);
        }
}

HOT void watch_travel_block(const Device *device, const State *state, const Launch *launch,
                            int block, LocalExtremes *extremes) {
    (void)device, (void)launch, (void)extremes;
    const State s = *state;
    FOR_CHUNKS(&s, block, chunk) {
        Column reviews[REALS(Review)];
        ACROSS(chunk, i) {
            const Review review = review_particle(&s, chunk.first + i);
            put_row(reviews, i, &review, REALS(Review));
        }
        if (DIM == 2 && s.kept.hoop) {
            real *strain = COLUMN_OF(reviews, Review, strain);
            ACROSS(chunk, i)
                strain[i] = real_max(strain[i], hoop_strain(&s, chunk.first + i));
        }
        review_walls(&s, chunk, COLUMN_OF(reviews, Review, outrun_walls));
        Review most = ZERO;
        for (int member = 0; member < REALS(Review); member++)
            raise_to_maximum((real *)&most + member, &reviews[member], chunk.count);
        heed_review(&s, chunk.body, &most);
    }
}

#endif
