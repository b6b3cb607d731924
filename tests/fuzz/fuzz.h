/*
 * What the harnesses share. Each runs in a scratch home folder with every source set up, and the
 * linker puts scripted replies in the place of http_send, so none can reach a network.
 */
#ifndef GETBASED_TESTS_FUZZ_H
#define GETBASED_TESTS_FUZZ_H

#include <stdint.h>

#include "getbased/base/mem.h"
#include "getbased/mcp/call.h"

#define FUZZ_UID "0123456789abcdef0123456789abcdef"
#define FUZZ_SERVICE_SECRET "sk-a/service+secret" /* in GETBASED_SECRET_FUZZ */

/* Between the parts of an input that has several. */
#define PART_SEPARATOR '\f'

#define require(condition) ((condition) ? (void)0 : broken(#condition, __FILE__, __LINE__))

_Noreturn void broken(const char *condition, const char *file, int line);

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Each harness defines this. */
void fuzz_one(struct span input);

const char *fuzz_home(void);
struct span fuzz_input(void);

/* These take the next part or line off rest. They give the empty span after the last. */
struct span take_part(struct span *rest);
struct span take_line(struct span *rest);

bool contains(struct span text, struct span part);
bool lies_within(struct span part, struct span whole);

/* Adds the text to out, with the value in the place of each mark. */
void add_replacing(struct buf *out, struct span text, const char *mark, struct span value);

/* The rest is in sources.c. */

/* What every server answers: parts that each hold a status, a space and a body. The last stays. */
void serve_replies(struct span replies);

/* Makes the relay answer with the text, sealed for the default profile. */
void serve_context(struct span text);

void set_up_sources(void);

/* Of the vault1984 credential. */
extern uint8_t vault1984_public_key[32];

/* Unless the input itself holds it. */
void require_no_secret(struct span text);

/*
 * Runs a tool, with the replies from their start, and requires what holds for every answer.
 * The arguments are JSON. The call is the caller's to free.
 */
int run_tool(
    struct call *call, const struct runner *runner, const char *name, const char *arguments);

/* A runner on the harnesses' settings, which lasts. */
const struct runner *usual_runner(void);

/* As run_tool on the usual runner, for a caller that needs only the text. It adds that to out. */
int add_answer(struct buf *out, const char *name, const char *arguments);

#endif
