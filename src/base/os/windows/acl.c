/* Private files: those whose access list names their user alone, and inherits nothing. */
#include "win32.h"

#include <aclapi.h>

#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)
#define TELLING_RIGHTS \
	(FILE_READ_DATA | FILE_WRITE_DATA | FILE_APPEND_DATA | WRITE_DAC | WRITE_OWNER | \
	    GENERIC_READ | GENERIC_WRITE | GENERIC_ALL)

union user {
	TOKEN_USER token;
	char room[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE];
};

struct privacy {
	union user user;
	union {
		ACL head;
		DWORD room[(sizeof(ACL) + sizeof(ACCESS_ALLOWED_ACE) + SECURITY_MAX_SID_SIZE) / 4];
	} list;
	SECURITY_DESCRIPTOR descriptor;
};

/* The id lies in user. NULL on a failure. */
static PSID
find_user(union user *user)
{
	HANDLE token;
	DWORD size;
	bool found;

	if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token))
		return NULL;
	found = GetTokenInformation(token, TokenUser, user, sizeof(*user), &size);
	CloseHandle(token);
	return found ? user->token.User.Sid : NULL;
}

static bool
describe_privacy(struct privacy *p, DWORD passed_on)
{
	PSID user = find_user(&p->user);

	return user != NULL && InitializeAcl(&p->list.head, sizeof(p->list), ACL_REVISION) &&
	    AddAccessAllowedAceEx(&p->list.head, ACL_REVISION, passed_on, FILE_ALL_ACCESS, user) &&
	    InitializeSecurityDescriptor(&p->descriptor, SECURITY_DESCRIPTOR_REVISION) &&
	    SetSecurityDescriptorOwner(&p->descriptor, user, FALSE) &&
	    SetSecurityDescriptorDacl(&p->descriptor, TRUE, &p->list.head, FALSE) &&
	    SetSecurityDescriptorControl(&p->descriptor, SE_DACL_PROTECTED, SE_DACL_PROTECTED);
}

/* Whether the path has a part named "getbased". */
static bool
is_own_folder(const char *path)
{
	struct span rest = span_of(path);

	while (rest.len > 0) {
		struct span part = {rest.data, strcspn(rest.data, "/\\")};

		if (span_equal_nocase(part, SPAN("getbased")))
			return true;
		rest = span_from(rest, part.len + 1);
	}
	return false;
}

/* A folder such as .config inherits as usual, since other programs' files will inherit from it. */
int
native_make_folder(const char *path)
{
	struct privacy privacy;
	SECURITY_ATTRIBUTES attributes = {sizeof(attributes), &privacy.descriptor, FALSE};

	if (!is_own_folder(path))
		return result_of(CreateDirectoryA(path, NULL));
	return result_of(describe_privacy(&privacy, OBJECT_INHERIT_ACE | CONTAINER_INHERIT_ACE) &&
	    CreateDirectoryA(path, &attributes));
}

HANDLE
acl_open(const char *path, DWORD access, DWORD disposition, const char *model)
{
	SECURITY_ATTRIBUTES attributes = {sizeof(attributes), NULL, FALSE};
	PSECURITY_DESCRIPTOR models = NULL;
	struct privacy privacy;
	HANDLE file;
	DWORD cause;

	if (model != NULL &&
	    GetNamedSecurityInfoA(model, SE_FILE_OBJECT, DACL_SECURITY_INFORMATION, NULL, NULL,
	        NULL, NULL, &models) == ERROR_SUCCESS) {
		attributes.lpSecurityDescriptor = models;
	} else if (disposition != OPEN_EXISTING) {
		if (!describe_privacy(&privacy, 0))
			return INVALID_HANDLE_VALUE;
		attributes.lpSecurityDescriptor = &privacy.descriptor;
	}
	/* The flag lets a folder be opened too. */
	file = CreateFileA(path, access, SHARE_ALL, &attributes, disposition,
	    disposition == OPEN_EXISTING ? FILE_FLAG_BACKUP_SEMANTICS : FILE_ATTRIBUTE_NORMAL,
	    NULL);
	cause = GetLastError();
	LocalFree(models);
	SetLastError(cause);
	return file;
}

static bool
lets_others_in(ACCESS_ALLOWED_ACE *entry, PSID user)
{
	PSID who = &entry->SidStart;

	return entry->Header.AceType == ACCESS_ALLOWED_ACE_TYPE &&
	    (entry->Header.AceFlags & INHERIT_ONLY_ACE) == 0 &&
	    (entry->Mask & TELLING_RIGHTS) != 0 && !EqualSid(who, user) &&
	    !IsWellKnownSid(who, WinLocalSystemSid) &&
	    !IsWellKnownSid(who, WinBuiltinAdministratorsSid) &&
	    !IsWellKnownSid(who, WinCreatorOwnerRightsSid);
}

bool
acl_is_exposed(HANDLE file)
{
	PSECURITY_DESCRIPTOR descriptor;
	union user room;
	PSID user = find_user(&room);
	bool exposed;
	ACL *list;

	if (user == NULL ||
	    GetSecurityInfo(file, SE_FILE_OBJECT, DACL_SECURITY_INFORMATION, NULL, NULL, &list,
	        NULL, &descriptor) != ERROR_SUCCESS)
		return true;
	exposed = list == NULL; /* which allows everyone everything */
	for (DWORD i = 0; !exposed && i < list->AceCount; i++) {
		void *entry;

		exposed = !GetAce(list, i, &entry) || lets_others_in(entry, user);
	}
	LocalFree(descriptor);
	return exposed;
}

bool
acl_make_private(HANDLE file)
{
	struct privacy privacy;

	return describe_privacy(&privacy, 0) &&
	    SetKernelObjectSecurity(file, DACL_SECURITY_INFORMATION, &privacy.descriptor);
}
