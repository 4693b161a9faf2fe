/* Device memory, and checked loads, stores and atomics. */
#include "machine.h"

#include <stdlib.h>

/* A device address is GLOBAL_TAG + (allocation << 32) + offset. */
#define GLOBAL_TAG (UINT64_C(0x4000) << 48)
enum { SECTOR = 32 };

typedef struct {
    unsigned char *data; /* NULL once freed */
    size_t bytes;
    uint32_t (*last_launch)[2]; /* to read and to write each sector */
} Allocation;

static Allocation *allocations;
static size_t allocation_count, bytes_in_use;

uint64_t allocate_global(size_t bytes) {
    APPEND(allocations, allocation_count,
           (Allocation){memset(new_memory(bytes), POISON, bytes), bytes,
                        new_memory((bytes / SECTOR + 1) * sizeof(uint32_t[2]))});
    bytes_in_use += bytes;
    return GLOBAL_TAG + ((uint64_t)(allocation_count - 1) << 32);
}

static Allocation *allocation_at(uint64_t address) {
    uint64_t index = (address - GLOBAL_TAG) >> 32;
    return index < allocation_count ? &allocations[index] : NULL;
}

bool release_global(uint64_t address) {
    Allocation *allocation = allocation_at(address);
    if (!allocation || !allocation->data || (uint32_t)address != 0)
        return false;
    bytes_in_use -= allocation->bytes;
    free(allocation->data);
    free(allocation->last_launch);
    *allocation = (Allocation){0};
    return true;
}

size_t global_bytes_in_use(void) {
    return bytes_in_use;
}

void *find_global(uint64_t address, size_t bytes) {
    const Allocation *allocation = allocation_at(address);
    size_t offset = (uint32_t)address;
    return allocation && allocation->data && offset + bytes <= allocation->bytes
               ? allocation->data + offset
               : NULL;
}

unsigned char *variable_data(const Warp *warp, const Variable *variable, unsigned lane) {
    Launch *launch = warp->launch;
    if (variable->space == MOD_local)
        return warp->local + lane * launch->module->space_bytes[MOD_local] + variable->place;
    return variable->space == MOD_shared ? launch->shared + variable->place
                                         : parameter_data(launch, variable);
}

static unsigned char *resolve_variable(const Warp *warp, const Instruction *in, unsigned lane,
                                       uint32_t address, size_t bytes) {
    const Module *module = warp->launch->module;
    uint32_t index = (address >> WINDOW_BITS) - 1;
    size_t offset = address % (1U << WINDOW_BITS);
    if (index >= (uint32_t)module->variable_count)
        fault(warp, in, lane, "no variable at address %#x", address);
    const Variable *variable = &module->variables[index];
    if (offset + bytes > variable->bytes)
        fault(warp, in, lane, "out of bounds: byte %zu of a %s variable of %zu", offset,
              variable->space == MOD_shared ? "shared" : "local", variable->bytes);
    return variable_data(warp, variable, lane) + offset;
}

/* The sectors that one access by a warp has touched so far. */
typedef struct {
    int count;
    uint64_t sector[LANES];
} Footprint;

static uint64_t watched;

void gpusim_watch(const void *address) {
    watched = (uintptr_t)address >> 32;
}

static void count_access(Launch *launch, Opcode op, Footprint *footprint, uint64_t address,
                         size_t bytes) {
    GpusimCounters *counters = launch->counters;
    bool is_watched = address >> 32 == watched;
    counters->global_atomics += op == OP_atom;
    counters->global_bytes += bytes;
    counters->watched_bytes += is_watched * bytes;
    for (int i = footprint->count - 1; i >= 0; i--)
        if (footprint->sector[i] == address / SECTOR)
            return;
    footprint->sector[footprint->count++] = address / SECTOR;
    counters->sectors++;
    counters->watched_sectors += is_watched;
    uint32_t *last = allocation_at(address)->last_launch[(uint32_t)address / SECTOR];
    for (int writes = op == OP_st; writes <= (op != OP_ld); writes++) {
        counters->unique_sectors += last[writes] != launch->serial;
        last[writes] = launch->serial;
    }
}

static unsigned char *resolve(const Warp *warp, const Instruction *in, unsigned lane, size_t bytes,
                              Footprint *footprint) {
    uint64_t address = source(warp, in, 0)[lane] + in->offset;
    if (address & (bytes - 1))
        fault(warp, in, lane, "misaligned access to %zu bytes", bytes);
    if (HAS(in, shared) || HAS(in, local) || HAS(in, param) ||
        (!HAS(in, global) && address >> 32 == VARIABLE_TAG >> 32))
        return resolve_variable(warp, in, lane, (uint32_t)address, bytes);
    unsigned char *data = find_global(address, bytes);
    const Allocation *allocation = allocation_at(address);
    if (!allocation)
        fault(warp, in, lane, "%#llx is not a device address", (unsigned long long)address);
    if (!data && !allocation->data)
        fault(warp, in, lane, "use of freed memory");
    if (!data)
        fault(warp, in, lane, "out of bounds: byte %u of an allocation of %zu", (uint32_t)address,
              allocation->bytes);
    count_access(warp->launch, in->op, footprint, address, bytes);
    return data;
}

uint64_t combine(const Instruction *in, uint64_t old, uint64_t value, uint64_t swap) {
    Type type = in->type;
    if (HAS(in, add))
        return type.kind == 'f' ? float_bits(as_float(old, type) + as_float(value, type), type)
                                : old + value;
    if (HAS(in, min) || HAS(in, max))
        return is_less(old, value, type) == HAS(in, min) ? old : value;
    if (HAS(in, cas))
        return as_integer(old, type) == as_integer(value, type) ? swap : old;
    return HAS(in, or) ? old | value : value;
}

/* Fixed sizes for the common widths, which the compiler turns into single moves. */
static void move_bytes(void *to, const void *from, size_t bytes) {
    if (bytes == 8)
        memcpy(to, from, 8);
    else if (bytes == 4)
        memcpy(to, from, 4);
    else
        memcpy(to, from, bytes);
}

static uint64_t load(const unsigned char *data, Type type) {
    uint64_t value = 0;
    move_bytes(&value, data, type.bits / 8);
    return as_integer(value, type);
}

void execute_access(Warp *warp, const Instruction *in, uint32_t lanes) {
    const size_t size = in->type.bits / 8;
    const int elements = HAS(in, v4) ? 4 : (HAS(in, v2) ? 2 : 1);
    Footprint footprint;
    footprint.count = 0;
    FOR_LANES(l, lanes) {
        unsigned char *data = resolve(warp, in, l, size * elements, &footprint);
        for (int e = 0; e < elements; e++, data += size) {
            if (in->op == OP_st) {
                move_bytes(data, &source(warp, in, 1 + e)[l], size);
                continue;
            }
            uint64_t old = load(data, in->type);
            if (in->op == OP_atom) {
                uint64_t value = combine(in, old, source(warp, in, 1)[l], source(warp, in, 2)[l]);
                move_bytes(data, &value, size);
            }
            operand(warp, in, e)[l] = old;
        }
    }
    if (in->op != OP_st && (HAS(in, volatile) || HAS(in, relaxed) || HAS(in, cas)))
        warp->polling |= lanes;
}
