#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include "base/clock.h"

#include "base/message.h"

#ifdef _WIN32
#include <windows.h>

uint64_t smr_now(void)
{
    return GetTickCount64();
}
#else
#include <time.h>

#ifndef CLOCK_MONOTONIC_COARSE
#define CLOCK_MONOTONIC_COARSE CLOCK_MONOTONIC
#endif

uint64_t smr_now(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint32_t)now.tv_nsec / 1000000;
}
#endif

samering_status smr_allow_interrupt(smr_interrupt *interrupt, samering_error *error)
{
    enum { PAUSE = 50 };
    if (!interrupt || smr_now() < interrupt->next) {
        return SAMERING_OK;
    }
    /* The first call only starts the clock, so that short work never asks. */
    if (interrupt->next && interrupt->wanted(interrupt->context)) {
        return smr_fail(error, SAMERING_HASH_FAILED, "interrupted");
    }
    interrupt->next = smr_now() + PAUSE;
    return SAMERING_OK;
}
