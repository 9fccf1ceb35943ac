/* What minnorm.dll has beyond the static archive. The link has given the archive's private names their prefix. */
#include <windows.h>

/* NOLINTBEGIN(bugprone-reserved-identifier) */
extern ULONGLONG minnorm____security_cookie;
void minnorm__platform_start(void);

/* The system's loader finds the stack canary through this, and draws it. */
const IMAGE_LOAD_CONFIG_DIRECTORY64 _load_config_used = {
    .Size = sizeof(IMAGE_LOAD_CONFIG_DIRECTORY64), .SecurityCookie = (ULONGLONG)&minnorm____security_cookie};
/* NOLINTEND(bugprone-reserved-identifier) */

BOOL WINAPI enter_library(HINSTANCE library, DWORD reason, void *reserved) {
    (void)reserved;
    if (reason == DLL_PROCESS_ATTACH) {
        minnorm__platform_start();
        DisableThreadLibraryCalls(library);

        /* A string that the library handed out stays valid after FreeLibrary. */
        const DWORD for_good = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
        GetModuleHandleExA(for_good, (const char *)&_load_config_used, &library);
    }
    return TRUE;
}
