/* Chooses the proxy for a request, and the certificate authorities that it trusts. */
#include <pthread.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/net/http.h"
#include "getbased/base/net/url.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/system.h"
#include "getbased/base/text/encoding.h"
#include "transfer.h"

#define PROBE_MS 5000
#define CA_FILE_MAX_BYTES ((size_t)4 << 20)

static const char *const https_proxy[] = {
    "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", NULL};
static const char *const no_proxy[] = {"no_proxy", "NO_PROXY", NULL};
static const char *const ca_file[] = {"SSL_CERT_FILE", "CURL_CA_BUNDLE", NULL};

/* Debian and Alpine, Fedora (three), SUSE, and macOS. */
static const char *const usual_bundles[] = {"/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt", "/etc/pki/tls/cacert.pem",
    "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem", "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem"};
static const char *const usual_folders[] = {"/etc/ssl/certs", "/etc/pki/tls/certs"};

/* Where this system keeps the authorities that it trusts. Either may be NULL. */
static struct {
	pthread_once_t once;
	const char *bundle, *hashed_folder;
	bool is_openssl;
} roots = {.once = PTHREAD_ONCE_INIT};

/* The first of the names that the environment sets, else the first in the env file, else "". */
static const char *
first_setting(const struct settings *settings, const char *const *names)
{
	const char *from_file = NULL;

	for (; *names != NULL; names++) {
		if (settings_origin(settings, *names) == SETTING_FROM_ENVIRONMENT)
			return settings_get(settings, *names);
		if (from_file == NULL)
			from_file = settings_get(settings, *names);
	}
	return from_file != NULL ? from_file : "";
}

int
http_set_proxy(struct transfer *transfer, struct error *err)
{
	const struct http_request *request = transfer->request;
	const char *proxy = first_setting(transfer->settings, https_proxy);
	enum reach reach = REACH_LOOPBACK;

	/* Plain HTTP goes only to private hosts, and a proxy would read its token. */
	if (proxy[0] != '\0' && span_starts(span_of(request->url), "https:") &&
	    url_reach(request->url, request->service->setting, &reach, err) != 0)
		return -1;
	if (reach != REACH_LOOPBACK && setting_check_filled("HTTPS_PROXY", proxy, err) != 0)
		return -1;
	SET_OPTION(transfer, CURLOPT_PROXY, reach == REACH_LOOPBACK ? "" : proxy);
	SET_OPTION(transfer, CURLOPT_NOPROXY, first_setting(transfer->settings, no_proxy));
	return 0;
}

static void
consider_bundle(const char *path)
{
	if (roots.bundle == NULL && path != NULL && file_kind(path) == FILE_IS_REGULAR)
		roots.bundle = path;
}

static void
consider_folder(const char *path)
{
	struct buf names = {0};

	if (roots.is_openssl && roots.hashed_folder == NULL && path != NULL)
		file_list_folder(path, &names);
	for (struct span rest = buf_span(&names), name; span_next(&rest, '\0', &name);)
		if (strspn(name.data, "0123456789abcdef") == 8 && span_is(span_from(name, 8), ".0"))
			roots.hashed_folder = path;
}

/* A static libcurl knows only the paths of the system that it was built on. */
static void
find_roots(void)
{
	const curl_version_info_data *version = curl_version_info(CURLVERSION_NOW);

	roots.is_openssl = span_starts(span_of(version->ssl_version), "OpenSSL");
	/* Windows has a store, and any user could make these folders there. */
	if (strcmp(system_name, "windows") == 0)
		return;
#if CURL_AT_LEAST_VERSION(7, 70, 0)
	if (version->age >= CURLVERSION_SEVENTH) {
		consider_bundle(version->cainfo);
		consider_folder(version->capath);
	}
#endif
	for (size_t i = 0; i < COUNT_OF(usual_bundles); i++)
		consider_bundle(usual_bundles[i]);
	for (size_t i = 0; i < COUNT_OF(usual_folders); i++)
		consider_folder(usual_folders[i]);
}

static int
add_extra(struct buf *pem, const char *setting, struct error *err)
{
	struct buf path = {0}, raw = {0};
	size_t start = pem->len;

	if (path_expand(&path, setting, err) == 0 &&
	    file_read(buf_text(&path), CA_FILE_MAX_BYTES, &raw, NULL, err) == 0 &&
	    encoding_decode(pem, buf_span(&raw), buf_text(&path), err) == 0 &&
	    span_find(span_from(buf_span(pem), start), SPAN("CERTIFICATE-----")) != SPAN_NOT_FOUND)
		return 0;
	return fail(err, ERR_CERTIFICATE,
	    SETTING_EXTRA_CA_FILE
	    " does not name a readable file of certificates in PEM form "
	    "(text with BEGIN CERTIFICATE lines), so nothing was sent. Correct it or "
	    "remove it.");
}

/* libcurl takes one file, so the bundle in use and the extra file go to it as one text. */
static int
trust_extra(struct transfer *transfer, const char *file, const char *extra, struct error *err)
{
	struct buf pem = {0};

	if (file != NULL && file_read(file, CA_FILE_MAX_BYTES, &pem, NULL, err) != 0)
		return http_fail_transfer(transfer, CURLE_SSL_CACERT_BADFILE, err);
	buf_add_char(&pem, '\n');
	if (add_extra(&pem, extra, err) != 0)
		return -1;
#if CURL_AT_LEAST_VERSION(7, 77, 0)
	struct curl_blob blob = {pem.data, pem.len, CURL_BLOB_COPY};

	SET_OPTION(transfer, CURLOPT_CAINFO_BLOB, &blob);
	SET_OPTION(transfer, CURLOPT_PROXY_CAINFO_BLOB, &blob);
#else
	http_note_option(transfer, "CURLOPT_CAINFO_BLOB", false);
#endif
	buf_free(&pem);
	return 0;
}

static int
trust(struct transfer *transfer, const char *file, const char *folder, struct error *err)
{
	SET_OPTION(transfer, CURLOPT_CAINFO, file);
	SET_OPTION(transfer, CURLOPT_PROXY_CAINFO, file);
	/* Some TLS libraries know no folders, and refuse even to unset one. */
	if ((TRY_OPTION(transfer, CURLOPT_CAPATH, folder) &&
	        TRY_OPTION(transfer, CURLOPT_PROXY_CAPATH, folder)) ||
	    folder == NULL)
		return 0;
	return fail(err, ERR_SETTING,
	    "This system's libcurl could not use SSL_CERT_DIR. Name a file of certificates "
	    "in SSL_CERT_FILE instead.");
}

/* Sets *file to the bundle that is in use, or to NULL. */
static int
trust_system(struct transfer *transfer, bool all, const char **file, struct error *err)
{
	(void)pthread_once(&roots.once, find_roots);
	/* From a hashed folder OpenSSL loads only the certificate it needs; from a bundle, all. */
	transfer->skipped_bundle = !all && roots.hashed_folder != NULL && roots.bundle != NULL;
	*file = transfer->skipped_bundle ? NULL : roots.bundle;
#ifdef CURLSSLOPT_NATIVE_CA
	if (strcmp(system_name, "windows") == 0) {
		transfer->uses_windows_store = true;
		SET_OPTION(transfer, CURLOPT_SSL_OPTIONS, (long)CURLSSLOPT_NATIVE_CA);
		SET_OPTION(transfer, CURLOPT_PROXY_SSL_OPTIONS, (long)CURLSSLOPT_NATIVE_CA);
	}
#endif
	return roots.is_openssl ? trust(transfer, *file, roots.hashed_folder, err) : 0;
}

int
http_set_trust(struct transfer *transfer, bool all, struct error *err)
{
	const char *folder_setting = settings_get(transfer->settings, "SSL_CERT_DIR");
	const char *extra = settings_get(transfer->settings, SETTING_EXTRA_CA_FILE), *in_use;
	struct buf file = {0}, folder = {0};
	int r;

	if (!span_starts(span_of(transfer->request->url), "https:"))
		return 0;
	if (path_expand(&file, first_setting(transfer->settings, ca_file), err) != 0 ||
	    path_expand(&folder, folder_setting != NULL ? folder_setting : "", err) != 0)
		return -1;
	in_use = file.len > 0 ? file.data : NULL;
	if (file.len > 0 || folder.len > 0)
		r = trust(transfer, in_use, folder.len > 0 ? folder.data : NULL, err);
	else
		r = trust_system(transfer, all, &in_use, err);
	if (r == 0 && extra != NULL)
		r = trust_extra(transfer, in_use, extra, err);

	return r;
}

static void
add_certificates(struct buf *chain, const struct curl_certinfo *info)
{
	for (int i = 0; i < info->num_of_certs; i++) {
		for (const struct curl_slist *line = info->certinfo[i]; line != NULL;
		     line = line->next) {
			struct span pem = span_of(line->data);

			if (span_skip(&pem, "Cert:"))
				buf_add(chain, pem.data, pem.len + 1);
		}
	}
}

/*
 * libcurl shows a server's certificates only after a handshake that succeeded, so this one verifies
 * nothing. It is safe because its handle is a new one that has no token and sends no request, and
 * the connection ends with it. The request itself is verified as always.
 */
bool
http_fetch_missing_root(const struct transfer *failed)
{
	struct transfer probe = {.request = failed->request, .settings = failed->settings};
	int64_t left_ms = failed->deadline_ms - clock_monotonic_ms();
	struct curl_certinfo *info;
	struct buf chain = {0};
	struct error unused;

	if (!failed->uses_windows_store || left_ms <= 0 || (probe.easy = curl_easy_init()) == NULL)
		return false;
	SET_OPTION(&probe, CURLOPT_URL, failed->request->url);
	SET_OPTION(&probe, CURLOPT_CONNECT_ONLY, 1L);
	SET_OPTION(&probe, CURLOPT_CERTINFO, 1L);
	SET_OPTION(&probe, CURLOPT_SSL_VERIFYPEER, 0L);
	SET_OPTION(&probe, CURLOPT_NOSIGNAL, 1L);
	SET_OPTION(&probe, CURLOPT_TIMEOUT_MS, (long)(left_ms < PROBE_MS ? left_ms : PROBE_MS));
	if (http_set_proxy(&probe, &unused) == 0 && http_set_trust(&probe, true, &unused) == 0 &&
	    probe.refused_option == NULL && curl_easy_perform(probe.easy) == CURLE_OK &&
	    curl_easy_getinfo(probe.easy, CURLINFO_CERTINFO, &info) == CURLE_OK)
		add_certificates(&chain, info);
	curl_easy_cleanup(probe.easy);
	return chain.len > 0 && system_fetch_root(buf_span(&chain));
}
