/* Stands in for ffmpeg.exe: copies its standard input to the file that its last argument names. */

#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <wchar.h>

int wmain(int count, wchar_t **arguments) {
    FILE *video = _wfopen(arguments[count - 1] + wcslen(L"file:"), L"wb");
    if (!video) {
        fputs("the mock cannot write\n", stderr);
        return 1;
    }
    _setmode(_fileno(stdin), _O_BINARY);
    for (int byte; (byte = getchar()) != EOF;) {
        fputc(byte, video);
    }
    return fclose(video) != 0;
}
