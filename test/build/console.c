/* console CORE ROM FRAMES BUTTONS [FRAMES BUTTONS]...: plays a ROM in a libretro emulator, holding
   each mask of buttons down in turn, and prints the last frame as PPM. The numbers below are those
   of the libretro interface. */
#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SYSTEM_FOLDER = 9, PIXEL_FORMAT = 10, VARIABLE = 15, LOG = 27, SAVE_FOLDER = 31 };
enum { XRGB8888 = 1 };

static const char *const settings[][2] = {
    {"nestopia_palette", "canonical"},
    {"nestopia_overscan_v", "disabled"},
    {"nestopia_overscan_h", "disabled"},
    {"nestopia_blargg_ntsc_filter", "disabled"},
};
static int buttons;
static bool is_last_frame;

static void ignore(void) {}

static bool environment(unsigned request, void *data) {
    const char **texts = data;
    if (request == PIXEL_FORMAT) return *(int *)data == XRGB8888;
    if (request == SYSTEM_FOLDER || request == SAVE_FOLDER) return (*texts = ".");
    if (request == LOG) return (*(void (**)(void))data = ignore);
    for (size_t i = 0; request == VARIABLE && i < sizeof settings / sizeof *settings; i++)
        if (!strcmp(texts[0], settings[i][0])) return (texts[1] = settings[i][1]);
    return false;
}

static void video(const uint8_t *pixels, unsigned width, unsigned height, size_t pitch) {
    if (!is_last_frame) return;
    printf("P6 %u %u 255\n", width, height);
    for (unsigned y = 0; y < height; y++)
        for (unsigned x = 0; x < width; x++)
            for (int channel = 2; channel >= 0; channel--) putchar(pixels[y * pitch + x * 4 + channel]);
}

static size_t audio(const int16_t *samples, size_t count) { return samples ? count : 0; }

static int16_t pad(unsigned port, unsigned device, unsigned index, unsigned button) {
    return port == 0 && device == 1 && index == 0 && button < 16 && (buttons >> button & 1);
}

int main(int argc, char **argv) {
    static char rom[1 << 20];
    void *core = argc >= 5 && argc % 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    FILE *file = core ? fopen(argv[2], "rb") : NULL;
    if (!file) return 2;
    struct {
        const char *path, *data;
        size_t size;
        const char *notes;
    } game = {argv[2], rom, fread(rom, 1, sizeof rom, file), NULL};

#define GIVE(name, callback) ((void (*)(void *))dlsym(core, "retro_set_" name))(callback)
    GIVE("environment", environment);
    GIVE("video_refresh", video);
    GIVE("audio_sample_batch", audio);
    GIVE("input_poll", ignore);
    GIVE("input_state", pad);
    ((void (*)(void))dlsym(core, "retro_init"))();
    if (!((bool (*)(void *))dlsym(core, "retro_load_game"))(&game)) return 3;
    ((void (*)(unsigned, unsigned))dlsym(core, "retro_set_controller_port_device"))(0, 1);
    for (int i = 3; i < argc; i += 2) {
        buttons = atoi(argv[i + 1]);
        for (int left = atoi(argv[i]); left > 0; left--) {
            is_last_frame = left == 1 && i + 2 == argc;
            ((void (*)(void))dlsym(core, "retro_run"))();
        }
    }
    return 0;
}
