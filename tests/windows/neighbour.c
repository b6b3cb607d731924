/*
 * Another program on the same Windows.
 *   neighbour trust FILE       adds a certificate, in DER, to the user's trusted roots
 *   neighbour hold FILE [wd]   keeps a file open until stdin ends; others may read it, with w
 *                              write it, and with d rename or delete it
 */
#include <stdio.h>
#include <wchar.h>
#include <windows.h>

static int
trust(HANDLE file)
{
	HCERTSTORE roots = CertOpenSystemStoreW(0, L"ROOT");
	BYTE certificate[8192];
	DWORD size;

	return roots == NULL || !ReadFile(file, certificate, sizeof(certificate), &size, NULL) ||
	    !CertAddEncodedCertificateToStore(
	        roots, X509_ASN_ENCODING, certificate, size, CERT_STORE_ADD_ALWAYS, NULL) ||
	    !CertCloseStore(roots, 0);
}

static int
hold(void)
{
	if (puts("holding") == EOF || fflush(stdout) != 0)
		return 1;
	while (getchar() != EOF)
		continue;
	return 0;
}

int
wmain(int argc, wchar_t **argv)
{
	const wchar_t *allowed = argc > 3 ? argv[3] : L"";
	DWORD share = FILE_SHARE_READ | (wcschr(allowed, L'w') != NULL ? FILE_SHARE_WRITE : 0) |
	    (wcschr(allowed, L'd') != NULL ? FILE_SHARE_DELETE : 0);
	HANDLE file;

	if (argc < 3)
		return 2;
	file = CreateFileW(argv[2], GENERIC_READ, share, NULL, OPEN_EXISTING, 0, NULL);
	if (file == INVALID_HANDLE_VALUE)
		return 1;
	return wcscmp(argv[1], L"trust") == 0 ? trust(file) : hold();
}
