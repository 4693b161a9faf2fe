#include "earlier_defaults.h"

#include "host/driver/diagnosis/warnings.h"
#include "host/driver/families/table.h"
#include "host/driver/particles/particles.h"
#include "host/driver/setup/create.h"

/* The case has none of the newer keys, or its fingerprint would differ from the checkpoint's. */
static void take_first_defaults(Simulation *sim) {
    Problem *problem = &sim->problem;
    const Particles *particles = &sim->state.particles;
    bool changes = has_family(problem, FAMILY_WLS);
    problem->has_first_defaults = true;
    problem->wls_method = METHOD_DIRECT;
    problem->cfl = problem->cautious_cfl;
    problem->hand_over.when_unresolved &= problem->hand_over.is_unresolved_given;
    problem->gradient_enhanced &= has_family(problem, FAMILY_GIMP) || may_hand_over(problem);
    Seeds seeds = {.surface_count = (int)sim->summary.surface_particles};
    for (BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++) {
        Body *body = &b->body;
        changes |= family_of(body->method) == FAMILY_GIMP;
        body->method = body->method == METHOD_WLS ? METHOD_DIRECT : body->method;
        body->splits = body->averages_dilatation = body->meets_itself = false;
        sim->device.backend->upload(&sim->device, (Body *)sim->state.bodies + (b - problem->bodies),
                                    body, sizeof *body);
        seeds.has_attached |= particles->surface_point &&
                              (body->is_manufactured || body->conditions > 0) &&
                              (!has_surface_particles(body->method, problem->surface) ||
                               (fits_planes(body->method) && may_hand_over(problem)));
    }
    if (!changes && !has_wls(problem))
        return;
    list_families(sim);
    describe_methods(sim);
    list_arrays(sim, &seeds);
    allocate_arrays(sim, particles->count);
    if (changes)
        add_warning(sim,
                    "this run was begun by version 0.1.0, and keeps that version's methods; start "
                    "it afresh to get today's");
}

static void take_legacy_contact(Simulation *sim) {
    sim->problem.has_legacy_contact = true;
    for (int b = 0; b < sim->problem.body_count; b++) {
        Body *body = &sim->problem.bodies[b].body;
        body->uses_legacy_contact = true;
        sim->device.backend->upload(&sim->device, (Body *)sim->state.bodies + b, body,
                                    sizeof *body);
    }
}

void transfer_defaults(Simulation *sim, Archive *archive) {
    int32_t are_current = !archive->is_loading && !sim->problem.has_first_defaults;
    int32_t is_by_body = !archive->is_loading && !sim->problem.has_legacy_contact;
    transfer(archive, OPTIONAL_RECORD, "has_current_defaults", &are_current, sizeof are_current);
    transfer(archive, OPTIONAL_RECORD, "has_contact_by_body", &is_by_body, sizeof is_by_body);
    if (!archive->is_loading || archive->status)
        return;
    if (!are_current)
        take_first_defaults(sim);
    if (!are_current || (!is_by_body && has_family(&sim->problem, FAMILY_DIRECT)))
        take_legacy_contact(sim);
}
