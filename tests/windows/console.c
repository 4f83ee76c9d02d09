/* The program that the cases test. It uses the console's own functions, since Wine parses no escapes. */
#include <winsock2.h>
#include <windows.h>

#include <stdio.h>
#include <wchar.h>

static HANDLE open_console(const wchar_t *name) {
    return CreateFileW(name, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
}

static void say(const wchar_t *before, const wchar_t *text, const wchar_t *after) {
    const wchar_t *parts[] = {before, text, after};
    HANDLE output = open_console(L"CONOUT$");
    DWORD count;
    for (int i = 0; i < 3; i++) WriteConsoleW(output, parts[i], wcslen(parts[i]), &count, NULL);
    CloseHandle(output);
}

static int greet(void) {
    wchar_t name[100] = {0};
    DWORD count;
    say(L"Name: ", L"", L"");
    ReadConsoleW(open_console(L"CONIN$"), name, 99, &count, NULL);
    name[wcscspn(name, L"\r\n")] = 0;
    say(L"Hello, ", name, L".\r\n");
    return 3;
}

/* The child has no console, so only a job object ends it. */
static void start_child(void) {
    wchar_t line[] = L"console.exe sleep";
    STARTUPINFOW start = {.cb = sizeof start};
    PROCESS_INFORMATION child;
    DWORD flags = DETACHED_PROCESS | CREATE_NEW_PROCESS_GROUP;
    say(CreateProcessW(NULL, line, NULL, NULL, FALSE, flags, NULL, NULL, &start, &child) ? L"started" : L"failed", L"", L"\r\n");
}

static int fetch(const wchar_t *url) {
    const char request[] = "GET /item HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(_wtoi(wcsrchr(url, L':') + 1))};
    WSADATA data;
    WSAStartup(MAKEWORD(2, 2), &data);
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    SOCKET server = socket(AF_INET, SOCK_STREAM, 0);
    if (connect(server, (struct sockaddr *)&address, sizeof address) != 0) return 1;
    send(server, request, sizeof request - 1, 0);
    for (char byte; recv(server, &byte, 1, 0) == 1;) say((wchar_t[]){byte, 0}, L"", L"");
    return 0;
}

int wmain(int count, wchar_t **words) {
    const wchar_t *mode = words[1];
    if (!wcscmp(mode, L"greet")) return greet();
    if (!wcscmp(mode, L"fetch")) return fetch(words[2]);
    if (!wcscmp(mode, L"print")) return puts("printed") < 0;
    if (!wcscmp(mode, L"crash")) ExitProcess(STATUS_ACCESS_VIOLATION);
    if (!wcscmp(mode, L"parent")) start_child();
    if (!wcscmp(mode, L"parent") || !wcscmp(mode, L"sleep")) Sleep(INFINITE);
    while (!wcscmp(mode, L"flood")) say(L"more and more", L"", L"\r\n");
    for (int i = 2; i < count; i++) say(L"[", wcscmp(mode, L"env") ? words[i] : _wgetenv(words[i]), L"]\r\n");
    return 0;
}
