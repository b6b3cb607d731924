/* Finds Lens and its key, and makes one request to it. */
#include "client.h"

#include "answers.h"
#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/os/file.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#define DEFAULT_PORT 8322
#define LAST_PORT 65535
#define KEY_FILE_MAX_BYTES 4096

static const struct http_service service = {"the Lens knowledge server", LENS_URL};

/* Adds the first path that has a key file, or else the usual path, for the error message. */
static int
add_key_path(struct buf *path, const struct settings *settings, struct error *err)
{
	static const char *const in_home[] = {"~/Library/Application Support/getbased/lens/api_key",
	    "~/.getbased/lens/api_key", "~/.hermes/rag/lens_api_key"};
	const char *chosen = settings_get(settings, LENS_KEY_FILE);
	const char *folder = settings_get(settings, LENS_DATA_DIR);
	struct buf places[2 + COUNT_OF(in_home)] = {0}, *found = NULL;
	int r = setting_check_filled(LENS_KEY_FILE, chosen, err);

	if (chosen != NULL)
		return r == 0 ? path_expand(path, chosen, err) : -1;
	if (folder != NULL && (r = path_expand(&places[0], folder, err)) == 0)
		buf_add_text(&places[0], "/api_key");
	if (r == 0)
		r = path_xdg(
		    &places[1], "XDG_DATA_HOME", ".local/share", "getbased/lens/api_key", err);
	for (size_t i = 0; r == 0 && i < COUNT_OF(in_home); i++)
		r = path_expand(&places[2 + i], in_home[i], err);
	for (size_t i = 0; found == NULL && i < COUNT_OF(places); i++)
		if (places[i].len > 0 && file_exists(places[i].data))
			found = &places[i];
	buf_add_buf(path, found != NULL ? found : &places[folder != NULL ? 0 : 1]);
	return r;
}

bool
lens_is_set_up(const struct settings *settings)
{
	struct buf path = {0};
	struct error unused;

	return settings_get(settings, LENS_URL) != NULL ||
	    settings_get(settings, LENS_PORT) != NULL ||
	    settings_get(settings, LENS_KEY_FILE) != NULL ||
	    settings_get(settings, LENS_DATA_DIR) != NULL ||
	    (add_key_path(&path, settings, &unused) == 0 && file_exists(path.data));
}

static int
take_key(struct lens *lens, struct span text, struct error *err)
{
	struct span key = utf8_unquote(utf8_trim(text));
	const char *problem = key.len == 0 ? "is empty" : NULL;

	buf_add_span(&lens->key, key);
	if (setting_check_filled("The Lens key file", buf_text(&lens->key), err) != 0)
		return -1;
	for (size_t i = 0; i < key.len; i++)
		if ((unsigned char)key.data[i] <= ' ' || (unsigned char)key.data[i] > '~')
			problem = "has a space, a line break or a character that is not ASCII "
			          "inside the key";
	if (problem != NULL)
		return fail(err, ERR_SETTING,
		    "The Lens key file %s %s. It must hold the key that Lens made, "
		    "alone on one line.",
		    buf_text(&lens->key_path), problem);
	return 0;
}

static int
load_key(struct lens *lens, struct error *err)
{
	const char *path = buf_text(&lens->key_path);
	struct buf raw = {0}, text = {0};

	if (file_read(path, KEY_FILE_MAX_BYTES, &raw, NULL, err) != 0) {
		if (err->kind == ERR_NOT_FOUND)
			error_format(err, ERR_NOT_CONFIGURED,
			    "Lens is not set up: there is no key file at %s. Lens is a separate, "
			    "optional program that writes this file when it first starts. Start "
			    "it, or set " LENS_KEY_FILE
			    " to the file's path. The other tools work without it.",
			    path);
		return -1;
	}
	if (encoding_decode(&text, buf_span(&raw), path, err) != 0)
		return -1;
	return take_key(lens, buf_span(&text), err);
}

static int
add_base(struct buf *base, const struct settings *settings, struct error *err)
{
	const char *url = settings_get(settings, LENS_URL);
	long port = DEFAULT_PORT;

	if (url != NULL)
		return url_add_base(base, url, LENS_URL, err);
	if (settings_number(settings, LENS_PORT, 1, LAST_PORT, &port, err) != 0)
		return -1;
	buf_printf(base, "http://localhost:%ld", port);
	return 0;
}

int
lens_open(struct lens *lens, struct call *call)
{
	*lens = (struct lens){.call = call};
	if (add_base(&lens->base, call->settings, &call->error) != 0 ||
	    add_key_path(&lens->key_path, call->settings, &call->error) != 0)
		return -1;
	return load_key(lens, &call->error);
}

static void
explain_refusal(struct lens *lens, const struct http_reply *reply, struct error *err)
{
	long status = reply->status;
	cJSON *root;

	/* If the body is not JSON, the message rests on the status alone. */
	(void)json_parse(buf_span(&reply->body), JSON_LENIENT, &root);
	lens->lacks_route = status == 404 && json_string_is(root, "detail", "Not Found");
	if (lens->lacks_route)
		error_format(err, ERR_NOT_FOUND,
		    "This Lens server is an older one without that route (HTTP 404). Update Lens, "
		    "or check that " LENS_URL " is its address.");
	else if (status == 401 || status == 403)
		error_format(err, ERR_UNAUTHORIZED,
		    "Lens rejected the key in %s (HTTP %ld). Set " LENS_KEY_FILE
		    " to the key file of the Lens that is running.",
		    buf_text(&lens->key_path), status);
	else if (status < 500 && status != 429 && json_get_string(root, "error") != NULL)
		error_format(err, status == 404 ? ERR_NOT_FOUND : ERR_ARGUMENT,
		    "Lens refused the request (HTTP %ld). Check the arguments; "
		    "knowledge_list_libraries shows the libraries and their ids.",
		    status);
	else
		(void)http_fail_status(&service, reply, err);
	lens_quote_refusal(err, root, buf_span(&lens->key));
}

int
lens_exchange(struct lens *lens, struct http_request request, cJSON **root)
{
	struct error *err = &lens->call->error;
	struct http_reply reply = {0};
	struct buf url = {0};

	buf_printf(&url, "%s%s", buf_text(&lens->base), request.url);
	request.url = buf_text(&url);
	request.service = &service;
	request.bearer = buf_text(&lens->key);
	if (call_http(lens->call, &request, &reply) != 0)
		return -1;
	if (reply.status == 200)
		return http_reply_json(&service, &reply, JSON_LENIENT, root, err);
	explain_refusal(lens, &reply, err);
	return -1;
}
