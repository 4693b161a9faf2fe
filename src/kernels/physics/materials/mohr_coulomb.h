/* Mohr-Coulomb plasticity with a tension cut-off, returned exactly in principal stresses. */
#include "../principal.h"
#include "elastic_part.h"

#define MODEL_KEYS(KEY)                                          \
    ELASTIC_KEYS(KEY)                                            \
    KEY(friction_angle, FRICTION_ANGLE, REQUIRED, "In degrees.") \
    KEY(cohesion, NOT_NEGATIVE, 0, "A stress.")                  \
    KEY(dilation_angle, FRICTION_ANGLE, 0, "In degrees.")        \
    KEY(tension_cutoff, NOT_NEGATIVE, INFINITY, "The most tension that it bears.")
#define MODEL_CONSTANTS(CONSTANT)                                                            \
    CONSTANT(friction)      /* sin(phi) */                                                   \
    CONSTANT(dilation)      /* likewise */                                                   \
    CONSTANT(shear_limit)   /* 2 c cos(phi) */                                               \
    CONSTANT(tension_limit) /* the cut-off, or the apex if that comes first */               \
    CONSTANT(corner_limit)  /* the least stress, where it yields in shear at that tension */ \
    CONSTANT(coupling)      /* lambda / (2 mu) */                                            \
    CONSTANT(face_slip)     /* the flow for a unit of excess stress; see return_in_shear */  \
    CONSTANT(upper_edge_slip)                                                                \
    CONSTANT(lower_edge_slip)                                                                \
    CONSTANT(one_opening) /* 1 / (1 + n coupling), for flow along n axes */                  \
    CONSTANT(two_openings)                                                                   \
    CONSTANT(three_openings)
#define MODEL_RULES(RULE)                                                       \
    RULE(dilation_angle, m->dilation_angle <= m->friction_angle,                \
         "must not be above friction_angle, or shearing would give out energy") \
    RULE(                                                                       \
        friction_angle, m->friction_angle > 0 || m->cohesion > 0,               \
        "is 0 and there is no cohesion, so it has no strength; for a liquid, use the model fluid")
#define MODEL_STATE(VARIABLE) \
    PLASTIC_STATE(VARIABLE)   \
    VARIABLE(gap, real, INTERNAL) /* the part of ln J by which it has opened at the apex */
#define MODEL_IS_GRANULAR true
#define MODEL_IS_CLAY(m) ((m)->friction_angle == 0 && (m)->tension_cutoff == R(INFINITY))
#define MODEL_STRENGTH(m, strain) \
    real_min((m)->shear_limit / (1 + (m)->friction), (m)->tension_limit)
#define MODEL_IS_FUSED 1
#include "model.h"

INLINE void material_prepare(Parameters *m) {
    m->moduli = lame_moduli(m->youngs_modulus, m->poisson_ratio);
    m->friction = REAL_FUNCTION(sin)(m->friction_angle * R(M_PI) / 180);
    m->dilation = REAL_FUNCTION(sin)(m->dilation_angle * R(M_PI) / 180);
    m->shear_limit = 2 * m->cohesion * real_sqrt(1 - m->friction * m->friction);
    const real apex = m->shear_limit / (2 * m->friction + TINY);
    m->tension_limit = real_min(real_min(m->tension_cutoff, apex), 10 * m->youngs_modulus);
    m->corner_limit =
        real_min(m->tension_limit, (m->tension_limit * (1 + m->friction) - m->shear_limit) /
                                       (1 - m->friction + TINY));
    m->coupling = m->moduli.lambda / (2 * m->moduli.mu);
    const real upper = (1 + m->friction) * (1 + m->dilation);
    const real lower = (1 - m->friction) * (1 - m->dilation);
    const real swelling = 4 * m->coupling * m->friction * m->dilation;
    m->face_slip = 1 / (upper + lower + swelling);
    m->upper_edge_slip = 1 / (upper / 2 + lower + swelling);
    m->lower_edge_slip = 1 / (upper + lower / 2 + swelling);
    m->one_opening = 1 / (1 + m->coupling);
    m->two_openings = 1 / (1 + 2 * m->coupling);
    m->three_openings = 1 / (1 + 3 * m->coupling);
}

/* Principal values of Kirchhoff's stress over 2 mu. `scale` takes a Cauchy stress to that. */
typedef struct {
    real most, middle, least, scale;
} SortedStress;

INLINE SortedStress sort_stress(const real stress[3], real scale) {
    const real upper = real_max(stress[1], stress[2]);
    const real lower = real_min(stress[1], stress[2]);
    const SortedStress sorted = {real_max(stress[0], upper),
                                 real_max(lower, real_min(stress[0], upper)),
                                 real_min(stress[0], lower), scale};
    return sorted;
}

INLINE real shear_excess(const Parameters *m, real most, real least, real scale) {
    return most - least + (most + least) * m->friction - scale * m->shear_limit;
}

/* Flow lowers the largest stresses to one level and raises the least to another. The volume that it
 * adds takes `drop` off all three. So those three numbers are a return to any face, edge or corner.
 */
typedef struct {
    real drop, most, least;
} StressReturn;

INLINE real returned_stress(StressReturn to, real trial) {
    return real_max(to.least, real_min(to.most, trial - to.drop));
}

/* On an edge, the middle stress has met one of the others, and they share its flow. The excess is
 * the greatest of three that fall linearly with the slip, so the slip is the greatest of theirs. */
INLINE StressReturn return_in_shear(const Parameters *m, SortedStress trial) {
    const real upper = (trial.most + trial.middle) / 2;
    const real lower = (trial.middle + trial.least) / 2;
    const real slip =
        real_max(real_max(0, m->face_slip * shear_excess(m, trial.most, trial.least, trial.scale)),
                 real_max(m->upper_edge_slip * shear_excess(m, upper, trial.least, trial.scale),
                          m->lower_edge_slip * shear_excess(m, trial.most, lower, trial.scale)));
    const real fall = slip * (1 + m->dilation);
    const real rise = slip * (1 - m->dilation);
    const real drop = 2 * m->coupling * m->dilation * slip;
    const StressReturn to = {drop, real_max(trial.most - fall, upper - fall / 2) - drop,
                             real_min(trial.least + rise, lower + rise / 2) - drop};
    return to;
}

/* Likewise one, two or three stresses reach the cut-off. */
INLINE StressReturn return_in_tension(const Parameters *m, SortedStress trial) {
    const real limit = trial.scale * m->tension_limit;
    const real one = trial.most - limit;
    const real two = one + trial.middle - limit;
    const real three = two + trial.least - limit;
    const real drop =
        m->coupling * real_max(real_max(0, m->one_opening * one),
                               real_max(m->two_openings * two, m->three_openings * three));
    const StressReturn to = {drop, real_min(limit, trial.most - drop),
                             real_min(limit, trial.least - drop)};
    return to;
}

/* Where it yields in both ways, only the middle stress is unknown. */
INLINE StressReturn return_to_corner(const Parameters *m, SortedStress trial) {
    StressReturn to = {0, trial.scale * m->tension_limit, trial.scale * m->corner_limit};
    const real outer = trial.most - to.most + trial.least - to.least;
    to.drop = m->coupling * m->two_openings * outer;
    to.drop = m->coupling * m->three_openings *
              (outer + trial.middle - returned_stress(to, trial.middle));
    return to;
}

INLINE StressReturn either_return(bool is_first, StressReturn first, StressReturn second) {
    const StressReturn to = {is_first ? first.drop : second.drop,
                             is_first ? first.most : second.most,
                             is_first ? first.least : second.least};
    return to;
}

/* Of principal stresses in any order. It leaves those within the surface exactly as they are. */
INLINE void return_to_surface(const Parameters *m, real scale, real stress[3]) {
    const SortedStress trial = sort_stress(stress, scale);
    const StressReturn sheared = return_in_shear(m, trial);
    const StressReturn pulled = return_in_tension(m, trial);
    const StressReturn to =
        either_return(sheared.most <= scale * m->tension_limit, sheared,
                      either_return(shear_excess(m, pulled.most, pulled.least, scale) <= 0, pulled,
                                    return_to_corner(m, trial)));
    UNROLL
    for (int k = 0; k < 3; k++)
        stress[k] = returned_stress(to, stress[k]);
}

/* Material that is pulled past the apex remembers how far it has opened, and bears no pressure
 * until that has closed. Were it forgotten, sand would swell as it is stirred. */
INLINE void material_update(const Parameters *m, MaterialPoint *p, Tensor increment, real dt) {
    (void)dt;
    const real twice_mu = 2 * m->moduli.mu;
    const real scale = (1 + jacobian_excess(p->h)) * (1 / twice_mu);
    const real apex = 3 * m->three_openings * scale * m->tension_limit;
    ElasticPart part = trial_part(p->strain, increment);
    part.dilatation += p->gap;
    Principal shear = principal_of(part.deviator);
    const real trial_mean = (m->coupling + R(1) / 3) * part.dilatation;
    real stress[3];
    UNROLL
    for (int k = 0; k < 3; k++)
        stress[k] = trial_mean + shear.value[k];
    const real trial[3] = {stress[0], stress[1], stress[2]};
    return_to_surface(m, scale, stress);

    const real mean = (stress[0] + stress[1] + stress[2]) * (R(1) / 3);
    const real relief = (trial[0] - stress[0]) + (trial[1] - stress[1]) + (trial[2] - stress[2]);
    const real swelling = m->three_openings * relief;
    const bool is_open =
        (part.dilatation >= apex) &
        ((p->gap > 0) | (part.dilatation - swelling >= apex - R(1e-5) * part.dilatation));
    real work = mean * swelling;
    real flow_squared = 0;
    UNROLL
    for (int k = 0; k < 3; k++) {
        const real flow = is_open ? shear.value[k] : trial[k] - stress[k] - relief * (R(1) / 3);
        work += (stress[k] - mean) * flow;
        flow_squared += flow * flow;
        /* The return is linear in b, but flow scales each principal stretch. The second term is the
         * difference, to first order. Without it, shearing would build up a stress across its
         * plane. */
        shear.value[k] = -flow - 2 * (stress[k] - mean) * flow;
    }
    part.deviator = symmetric_scaled(
        is_open ? 0 : 1, symmetric_sum(part.deviator, deviator(from_principal(&shear))));
    p->gap = is_open ? part.dilatation - apex : 0;
    part.dilatation = is_open ? apex : part.dilatation - swelling;
    p->strain = joined_strain(part);
    p->plastic_strain += real_sqrt(R(2) / 3 * flow_squared);
    p->dissipation += is_open ? 0 : twice_mu * real_max(0, work);
}

INLINE Symmetric material_stress(const Parameters *m, const MaterialPoint *p) {
    return cauchy_stress(m->moduli, p->h, p->strain);
}

INLINE real material_energy(const Parameters *m, const MaterialPoint *p) {
    return elastic_energy(m->moduli, split_strain(p->strain)) -
           m->tension_limit * (1 + jacobian_excess(p->h)) * REAL_FUNCTION(expm1)(-p->gap);
}

#define material_stiffness(m, p) ((void)(p), hooke_stiffness((m)->moduli))
#define material_tangent(m, p, dh) ((void)(p), hooke_tangent((m)->moduli, dh))
