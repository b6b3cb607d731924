/*
 * get URL TOKEN CA_FILE: the floor for a warm call. For each line of stdin it makes one GET on a
 * kept-alive connection, throws the body away, and prints the body's length.
 */
#include <stdio.h>

#include <curl/curl.h>

static size_t
count_bytes(char *bytes, size_t size, size_t count, void *total)
{
	(void)bytes;
	*(size_t *)total += size * count;
	return size * count;
}

static int
configure(CURL *curl, char **arguments, size_t *total)
{
	if (curl_easy_setopt(curl, CURLOPT_URL, arguments[0]) != CURLE_OK ||
	    curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER) != CURLE_OK ||
	    curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, arguments[1]) != CURLE_OK ||
	    curl_easy_setopt(curl, CURLOPT_CAINFO, arguments[2]) != CURLE_OK ||
	    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) != CURLE_OK ||
	    curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L) != CURLE_OK ||
	    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, count_bytes) != CURLE_OK ||
	    curl_easy_setopt(curl, CURLOPT_WRITEDATA, total) != CURLE_OK)
		return -1;
	return 0;
}

int
main(int argc, char **argv)
{
	char line[256];
	size_t total = 0;
	CURL *curl = curl_easy_init();
	int status = 1;

	if (argc != 4 || curl == NULL || configure(curl, argv + 1, &total) != 0)
		goto out;
	while (fgets(line, sizeof(line), stdin) != NULL) {
		total = 0;
		if (curl_easy_perform(curl) != CURLE_OK || printf("%zu\n", total) < 0 ||
		    fflush(stdout) != 0)
			goto out;
	}
	status = 0;
out:
	curl_easy_cleanup(curl);
	return status;
}
