/* Parses IP addresses with the system's own parser. */
#include "getbased/base/os/system.h"

#ifdef _WIN32
#include <ws2tcpip.h>
#else
#include <arpa/inet.h>
#include <sys/socket.h>
#endif

size_t
system_parse_address(const char *text, uint8_t bytes[static 16])
{
	if (inet_pton(AF_INET6, text, bytes) == 1)
		return 16;
	return inet_pton(AF_INET, text, bytes) == 1 ? 4 : 0;
}
