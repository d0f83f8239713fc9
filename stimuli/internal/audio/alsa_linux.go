package audio

/*
#cgo pkg-config: alsa
#include <alsa/asoundlib.h>

static void discard(const char *file, int line, const char *function, int err, const char *format, ...) {}
static void quiet(void) { snd_lib_error_set_handler(discard); }
*/
import "C"

// Without a sound card ALSA prints dozens of lines, which would bury our one.
func init() { C.quiet() }
