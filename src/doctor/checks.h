/* The parts of doctor's report, in order. Each source is verified on a copy of the blank call. */
#ifndef GETBASED_DOCTOR_CHECKS_H
#define GETBASED_DOCTOR_CHECKS_H

#include "getbased/doctor.h"

/* Checks the env file, each setting's origin and the sources in use. Returns whether they work. */
bool doctor_check_sources(
    struct findings *findings, const struct source *const *sources, const struct call *blank);

/* Checks what a client's entry can change too: the page size and the rules on tools. */
int doctor_check_policy(struct findings *findings, const struct source *const *sources,
    const struct settings *settings);

/* Checks the libraries, the sandbox and the log. */
void doctor_check_system(struct findings *findings, const struct settings *settings);

/* Checks our entry in each client that has one. It loads each entry's settings into the call's. */
void doctor_check_clients(
    struct findings *findings, const struct source *const *sources, const struct call *blank);

#endif
