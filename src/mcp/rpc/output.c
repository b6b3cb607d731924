/* Writes replies to stdout, each as one line, and collects those of a batch. */
#include "output.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/os/stream.h"

struct batch {
	struct buf replies;
	size_t holders;
};

/* Guards stdout and every batch. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* A client that waits for a line that cannot be sent is best told by the end of the process. */
static void
send_line(struct buf *line)
{
	buf_add_char(line, '\n');
	if (fd_write_all(FD_OUT, buf_span(line)) != 0)
		_Exit(errno == EPIPE || errno == ECONNRESET ? EXIT_DONE : EXIT_FAILED);
}

struct batch *
batch_new(void)
{
	struct batch *batch = mem_lasting(mem_calloc(1, sizeof(*batch)));

	batch->holders = 1;
	return batch;
}

void
batch_add(struct batch *batch, struct request *request)
{
	pthread_mutex_lock(&lock);
	batch->holders++;
	request->batch = batch;
	pthread_mutex_unlock(&lock);
}

void
batch_release(struct batch *batch)
{
	pthread_mutex_lock(&lock);
	if (--batch->holders == 0) {
		if (batch->replies.len > 0) {
			buf_add_char(&batch->replies, ']');
			send_line(&batch->replies);
		}
		buf_free(&batch->replies);
		mem_free(batch);
	}
	pthread_mutex_unlock(&lock);
}

void
output_finish(struct request *request)
{
	struct batch *batch = request->batch;
	struct buf *reply = &request->reply;

	pthread_mutex_lock(&lock);
	if (reply->len > 0 && !atomic_load(&request->cancelled)) {
		if (batch == NULL) {
			send_line(reply);
		} else {
			buf_add_char(&batch->replies, batch->replies.len == 0 ? '[' : ',');
			buf_add_buf(&batch->replies, reply);
			mem_lasting(batch->replies.data);
		}
	}
	pthread_mutex_unlock(&lock);
	request_free(request);
	if (batch != NULL)
		batch_release(batch);
}
