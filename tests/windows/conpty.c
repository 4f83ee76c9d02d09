/* A conpty.dll for Wine, which rejects the flags that portable-pty passes. ttyproof loads it because
 * it lies beside the command, so no case would pass without that. */
#include <windows.h>

#define SYSTEM(name) ((void *)GetProcAddress(GetModuleHandleW(L"kernel32.dll"), name))

__declspec(dllexport) HRESULT CreatePseudoConsole(COORD size, HANDLE in, HANDLE out, DWORD flags, void **console) {
    HRESULT (*create)(COORD, HANDLE, HANDLE, DWORD, void **) = SYSTEM("CreatePseudoConsole");
    return create(size, in, out, 0, console);
}

__declspec(dllexport) HRESULT ResizePseudoConsole(void *console, COORD size) {
    HRESULT (*resize)(void *, COORD) = SYSTEM("ResizePseudoConsole");
    return resize(console, size);
}

__declspec(dllexport) void ClosePseudoConsole(void *console) {
    void (*close)(void *) = SYSTEM("ClosePseudoConsole");
    close(console);
}
