#include "solver/built_in_kernels.h"

#include "base/names.h"

#include <stdlib.h>

const char *const instruction_set_names[ISA_COUNT] = {
    [ISA_BASELINE] = "baseline", [ISA_AVX2] = "avx2", [ISA_AVX512] = "avx512"};

#define BUILT_IN(model) extern const kernel_set model##_baseline, model##_avx2, model##_avx512;
#include "models/list.h"
#undef BUILT_IN

static const kernel_set *const registry[][ISA_COUNT] = {
#ifdef VECTOR_KERNELS
#define BUILT_IN(model) {&model##_baseline, &model##_avx2, &model##_avx512},
#else
#define BUILT_IN(model) {&model##_baseline},
#endif
#include "models/list.h"
};

static instruction_set widest_instruction_set(void)
{
#ifdef VECTOR_KERNELS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return ISA_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return ISA_AVX2;
#endif
    return ISA_BASELINE;
}

rfv_status choose_instruction_set(instruction_set *chosen, rfv_error *error)
{
    *chosen = widest_instruction_set();
    const char *wanted = getenv("RELAXFV_ISA");
    if (!wanted || !*wanted)
        return RFV_OK;
    int index = 0;
    TRY(choose_name("RELAXFV_ISA", wanted, instruction_set_names, ISA_COUNT, &index, error));
    if (index > (int)*chosen)
        return REFUSE(error, "RELAXFV_ISA asks for %s, which this processor or build lacks",
                      wanted);
    *chosen = (instruction_set)index;
    return RFV_OK;
}

const kernel_set *built_in_kernels(int index, instruction_set isa)
{
    return index >= 0 && index < COUNT_OF(registry) ? registry[index][isa] : NULL;
}

const scheme_methods *const *built_in_schemes(void)
{
    return built_in_kernels(0, ISA_BASELINE)->schemes;
}
