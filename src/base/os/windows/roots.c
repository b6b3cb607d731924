/* Windows downloads a trusted root only when its own verifier first needs that root. */
#include "getbased/base/os/system.h"

#include "win32.h"

/* It needs windows.h first. */
#include <wincrypt.h>

/* Adds a certificate in PEM form to the store, and returns it for the caller to free; or NULL. */
static PCCERT_CONTEXT
add_certificate(HCERTSTORE store, struct span pem)
{
	PCCERT_CONTEXT certificate = NULL;
	DWORD size = (DWORD)pem.len;
	struct buf der = {0};
	BYTE *bytes = (BYTE *)buf_reserve(&der, pem.len);

	if (pem.len == 0 ||
	    !CryptStringToBinaryA(
	        pem.data, (DWORD)pem.len, CRYPT_STRING_BASE64HEADER, bytes, &size, NULL, NULL) ||
	    !CertAddEncodedCertificateToStore(
	        store, X509_ASN_ENCODING, bytes, size, CERT_STORE_ADD_ALWAYS, &certificate))
		return NULL;
	return certificate;
}

static bool
leads_to_trusted_root(PCCERT_CONTEXT server, HCERTSTORE others)
{
	CERT_CHAIN_PARA parameters = {.cbSize = sizeof(parameters)};
	PCCERT_CHAIN_CONTEXT chain;
	DWORD faults;

	if (!CertGetCertificateChain(NULL, server, NULL, others, &parameters, 0, NULL, &chain))
		return false;
	faults = chain->TrustStatus.dwErrorStatus;
	CertFreeCertificateChain(chain);
	return (faults & (CERT_TRUST_IS_PARTIAL_CHAIN | CERT_TRUST_IS_UNTRUSTED_ROOT)) == 0;
}

bool
system_fetch_root(struct span chain)
{
	HCERTSTORE store = CertOpenStore(CERT_STORE_PROV_MEMORY, 0, 0, 0, NULL);
	PCCERT_CONTEXT server = NULL;
	struct span pem;
	bool is_trusted;

	if (store == NULL)
		return false;
	if (span_next(&chain, '\0', &pem))
		server = add_certificate(store, pem);
	while (span_next(&chain, '\0', &pem))
		CertFreeCertificateContext(add_certificate(store, pem));
	is_trusted = server != NULL && leads_to_trusted_root(server, store);
	CertFreeCertificateContext(server);
	CertCloseStore(store, 0);
	return is_trusted;
}
