/* Reports the libraries' versions, the sandbox and the activity log. */
#include <cJSON.h>
#include <curl/curl.h>
#include <openssl/crypto.h>
#include <sodium.h>
#include <utf8proc.h>
#include <yaml.h>

#include "checks.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/process.h"
#include "getbased/mcp/activity.h"

void
doctor_check_system(struct findings *findings, const struct settings *settings)
{
	struct buf path = {0};
	struct error err;

	/* A prebuilt program carries its own, which the system's updates do not reach. */
	findings_add(findings, FINDING_OK, "libraries",
	    "curl %s, %s, libsodium %s, cJSON %s, utf8proc %s, libyaml %s",
	    curl_version_info(CURLVERSION_NOW)->version, OpenSSL_version(OPENSSL_VERSION),
	    sodium_version_string(), cJSON_Version(), utf8proc_version(),
	    yaml_get_version_string());
	findings_add(findings, FINDING_OK, "sandbox", "%s",
	    sandbox_available()
	        ? "Landlock is available: the server can run no program, and write only in its "
	          "log's folder and the folders below that"
	        : "Landlock is not available on this system, so the server runs without it");
	if (activity_path(&path, settings, &err) != 0 ||
	    (path.len > 0 && path_check_new(path.data, &err) != 0))
		findings_add(findings, FINDING_WARNING, "log", "%s", err.message);
	else if (path.len == 0)
		findings_add(findings, FINDING_OK, "log", "turned off by LENS_MCP_ACTIVITY_LOG");
	else if (!file_can_write(path.data))
		findings_add(findings, FINDING_WARNING, "log",
		    "%s cannot be written, so calls are not recorded. "
		    "Check its owner and permissions.",
		    path.data);
	else
		findings_add(findings, FINDING_OK, "log", "calls are recorded in %s", path.data);
}
