#undef _GNU_SOURCE /* which would give strerror_r another meaning */
#undef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L

#include "file/read.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/utf8.h"
#include "base/writer.h"

enum { LONGEST_PATH = 4095 };

#ifdef _WIN32
#include <direct.h>
#include <windows.h>

#define strerror_r(number, buffer, size) strerror_s(buffer, size, number)

/* Paths are UTF-8, which Windows' narrow calls would read in the machine's code page. */
static int open_file(const char *path, bool without_waiting)
{
    (void)without_waiting;
    wchar_t wide[LONGEST_PATH + 1];
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, LONGEST_PATH + 1)) {
        errno = strlen(path) > LONGEST_PATH ? ENAMETOOLONG : EILSEQ;
        return -1;
    }
    return _wopen(wide, O_RDONLY | O_BINARY | O_NOINHERIT);
}

static bool get_folder(char folder[LONGEST_PATH])
{
    wchar_t wide[LONGEST_PATH];
    return _wgetcwd(wide, LONGEST_PATH) &&
           WideCharToMultiByte(CP_UTF8, 0, wide, -1, folder, LONGEST_PATH, NULL, NULL);
}

static bool is_absolute(samering_text path)
{
    return path.data[0] == '/' || path.data[0] == '\\' || (path.size > 1 && path.data[1] == ':');
}
#else
static int open_file(const char *path, bool without_waiting)
{
    return open(path, O_RDONLY | O_CLOEXEC | (without_waiting ? O_NONBLOCK : 0));
}

static bool get_folder(char folder[LONGEST_PATH])
{
    return getcwd(folder, LONGEST_PATH) != NULL;
}

static bool is_absolute(samering_text path)
{
    return path.data[0] == '/';
}
#endif

samering_status smr_new_source(samering_text path, const smr_options *overrides,
                               const samering_allocator *allocator, smr_source **out,
                               samering_error *error)
{
    if (path.size && memchr(path.data, 0, path.size)) {
        return smr_invalid(error, "a path must not hold a NUL, got %s", smr_quote(path).text);
    }
    char folder[LONGEST_PATH];
    bool relative = path.size && !is_absolute(path) && get_folder(folder) &&
                    strlen(folder) + 1 + path.size <= LONGEST_PATH;
    size_t shown = relative ? strlen(folder) + 1 : 0;
    smr_source *source = smr_allocate_shared(allocator, sizeof *source + shown + path.size + 1);
    if (!source) {
        return smr_no_memory(error);
    }
    source->overrides = *overrides;
    source->shown = shown;
    snprintf(source->path, shown + path.size + 1, "%s%s%.*s", relative ? folder : "",
             relative ? "/" : "", (int)path.size, path.size ? path.data : "");
    *out = source;
    return SAMERING_OK;
}

/* Notes why a call failed. A signal is no fault, and the host may want to stop for it. */
static samering_status note_failure(smr_content *content, smr_interrupt *interrupt,
                                    samering_error *error)
{
    content->os_error = errno == EINTR ? 0 : errno;
    if (!content->os_error && interrupt && interrupt->wanted(interrupt->context)) {
        return smr_fail(error, SAMERING_HASH_FAILED, "interrupted");
    }
    return SAMERING_OK;
}

/* Stops one byte past the limit, since a pipe or a device does not say how long it is. */
static samering_status read_all(int descriptor, const samering_allocator *allocator,
                                smr_interrupt *interrupt, smr_content *content,
                                samering_error *error)
{
    for (size_t capacity = 0; content->size <= SAMERING_MAX_FILE && !content->os_error;) {
        if (content->size == capacity) {
            capacity = smr_min(capacity ? 4 * capacity : 1 << 14, SAMERING_MAX_FILE + 1);
            char *larger = smr_allocate(allocator, capacity, 1);
            if (!larger) {
                return smr_no_memory(error);
            }
            if (content->bytes) {
                memcpy(larger, content->bytes, content->size);
                smr_release(allocator, content->bytes);
            }
            content->bytes = larger;
        }
        ssize_t got =
            read(descriptor, content->bytes + content->size, (unsigned)(capacity - content->size));
        if (got == 0) {
            break;
        }
        SMR_TRY(got < 0 ? note_failure(content, interrupt, error)
                        : smr_allow_interrupt(interrupt, error));
        content->size += got > 0 ? (size_t)got : 0;
    }
    return SAMERING_OK;
}

samering_status smr_read_file(const char *path, bool only_plain,
                              const samering_allocator *allocator, smr_interrupt *interrupt,
                              smr_content *content, samering_error *error)
{
    int descriptor = -1;
    while (!content->os_error && (descriptor = open_file(path, only_plain)) < 0) {
        SMR_TRY(note_failure(content, interrupt, error));
    }
    samering_status status = SAMERING_OK;
    if (descriptor >= 0) {
        struct stat facts;
        content->irregular = only_plain && fstat(descriptor, &facts) == 0 &&
                             !S_ISREG(facts.st_mode) && !S_ISDIR(facts.st_mode);
        if (!content->irregular) {
            status = read_all(descriptor, allocator, interrupt, content, error);
        }
        close(descriptor);
    }
    uint64_t fault = 2 * (uint64_t)content->os_error + content->irregular;
    content->digest = smr_xxh3(content->bytes, content->size, fault);
    return status;
}

samering_status smr_check_content(const smr_content *content, const char *path,
                                  samering_error *error)
{
    if (content->irregular) {
        return smr_invalid(error, "%sonly a plain file can be watched; load a pipe or a device",
                           smr_place_in_file(path, 0).text);
    }
    if (!content->os_error) {
        return SAMERING_OK;
    }
    char reason[128] = "";
    if (strerror_r(content->os_error, reason, sizeof reason) != 0 ||
        !smr_is_utf8(smr_text(reason))) {
        snprintf(reason, sizeof reason, "error %d", content->os_error);
    }
    smr_report(error, SAMERING_UNREADABLE, smr_about_option(0), "%scannot read the ring file: %s",
               smr_place_in_file(path, 0).text, reason);
    if (error) {
        error->os_error = content->os_error;
    }
    return SAMERING_UNREADABLE;
}

smr_phrase smr_place_in_file(const char *path, size_t line)
{
    smr_phrase phrase;
    char shown[300] = "";
    if (path) {
        /* The end of a long path says the most. */
        samering_text text = smr_text(path);
        size_t cut = text.size - smr_min(text.size, sizeof shown - 20);
        smr_writer writer = {shown, sizeof shown, 0};
        smr_write_string(&writer, cut ? "..." : "");
        for (size_t at = cut, size; at < text.size; at += size ? size : 1) {
            uint32_t code;
            size = smr_decode(text, at, &code);
            smr_write(&writer, size && !smr_is_control(code) ? (samering_text){path + at, size}
                                                             : smr_text("?"));
        }
        smr_end_string(&writer);
    }
    if (line) {
        snprintf(phrase.text, sizeof phrase.text, "%s%sline %zu: ", shown, path ? ", " : "", line);
    } else {
        snprintf(phrase.text, sizeof phrase.text, "%s%s", shown, path ? ": " : "");
    }
    return phrase;
}
