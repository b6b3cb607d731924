/* The way to a server: through which proxy, and trusting which certificates. */
#include <dirent.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "getbased/base/net/url.h"
#include "getbased/base/os/file.h"
#include "http_private.h"

static const char *const https_proxy[] = {
    "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", NULL};
static const char *const http_proxy[] = {
    "http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY", NULL};
static const char *const no_proxy[] = {"no_proxy", "NO_PROXY", NULL};
static const char *const ca_file[] = {"SSL_CERT_FILE", "CURL_CA_BUNDLE", NULL};

static pthread_once_t system_folder_once = PTHREAD_ONCE_INIT;
static const char *system_folder;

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

static int
set_proxy(CURL *easy, const struct settings *settings, const char *url, struct error *err)
{
	bool secure = span_starts(span_of(url), "https:"), direct = true;
	const char *proxy = first_setting(settings, secure ? https_proxy : http_proxy);

	if (proxy[0] != '\0' && url_is_loopback(url, &direct, err) != 0)
		return -1;
	if (!SET_OPTION(easy, CURLOPT_PROXY, direct ? "" : proxy) ||
	    !SET_OPTION(easy, CURLOPT_NOPROXY, first_setting(settings, no_proxy)))
		return fail_memory(err);
	return 0;
}

#if CURL_AT_LEAST_VERSION(7, 84, 0)
static bool
has_hashed_names(const char *path)
{
	DIR *folder = opendir(path);
	const struct dirent *entry;
	bool found = false;

	if (folder == NULL)
		return false;
	while (!found && (entry = readdir(folder)) != NULL)
		found = strspn(entry->d_name, "0123456789abcdef") == 8 &&
		    strcmp(entry->d_name + 8, ".0") == 0;
	closedir(folder);
	return found;
}
#endif

/* From a hashed folder OpenSSL loads the one certificate that it needs; from a bundle, all. */
static void
find_system_folder(void)
{
#if CURL_AT_LEAST_VERSION(7, 84, 0)
	const curl_version_info_data *version = curl_version_info(CURLVERSION_NOW);

	if (span_starts(span_of(version->ssl_version), "OpenSSL") && version->capath != NULL &&
	    has_hashed_names(version->capath))
		system_folder = version->capath;
#endif
}

static bool
trust(CURL *easy, const char *file, const char *folder)
{
	/* Some TLS libraries know no folders, and refuse even to unset one. */
	return SET_OPTION(easy, CURLOPT_CAINFO, file) &&
	    (SET_OPTION(easy, CURLOPT_CAPATH, folder) || folder == NULL) &&
	    SET_OPTION(easy, CURLOPT_PROXY_CAINFO, file) &&
	    (SET_OPTION(easy, CURLOPT_PROXY_CAPATH, folder) || folder == NULL);
}

static int
set_trust(CURL *easy, const struct settings *settings, struct error *err)
{
	const char *folder_setting = settings_get(settings, "SSL_CERT_DIR");
	struct buf file = {0}, folder = {0};
	int r = -1;

	if (path_expand(&file, first_setting(settings, ca_file), err) != 0 ||
	    path_expand(&folder, folder_setting != NULL ? folder_setting : "", err) != 0)
		goto out;
	if (file.len == 0 && folder.len == 0 &&
	    pthread_once(&system_folder_once, find_system_folder) == 0 && system_folder != NULL)
		buf_add_text(&folder, system_folder);
	if ((file.len == 0 && folder.len == 0) || trust(easy, file.data, folder.data))
		r = 0;
	else
		r = fail(err, ERR_SETTING,
		    "This system's libcurl could not use SSL_CERT_DIR. Name a file of certificates "
		    "in SSL_CERT_FILE instead.");
out:
	buf_free(&file);
	buf_free(&folder);
	return r;
}

int
http_set_route(CURL *easy, const struct settings *settings, const char *url, struct error *err)
{
	if (set_proxy(easy, settings, url, err) != 0)
		return -1;
	return set_trust(easy, settings, err);
}
