/* video-memory CORE ROM: runs a GBA ROM for a second in a libretro emulator, and prints what its
   video memory then holds. The numbers and structures below are those of the libretro interface. */
#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { LOG = 27, MEMORY_MAP = 0x10024, VIDEO_ADDRESS = 0x06000000 };

struct region {
    uint64_t flags;
    const uint8_t *bytes;
    size_t offset, address, select, disconnect, size;
    const char *space;
};
struct map {
    const struct region *regions;
    unsigned count;
};
static struct region video;

static size_t nothing(void) { return 0; }

static bool environment(unsigned request, void *data) {
    if (request == LOG) return (*(size_t(**)(void))data = nothing);
    if (request != MEMORY_MAP) return false;
    const struct map *map = data;
    for (unsigned i = 0; i < map->count; i++)
        if (map->regions[i].address == VIDEO_ADDRESS) video = map->regions[i];
    return true;
}

int main(int argc, char **argv) {
    static const char *const unwanted[] = {
        "retro_set_video_refresh", "retro_set_audio_sample_batch",
        "retro_set_input_poll", "retro_set_input_state",
    };
    const void *game[4] = {argc == 3 ? argv[2] : NULL}; /* A path, and no data. */
    void *core = game[0] ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (!core) return 2;

#define CALL(name, argument) ((bool (*)(const void *))dlsym(core, name))(argument)
    CALL("retro_set_environment", environment);
    for (size_t i = 0; i < sizeof unwanted / sizeof *unwanted; i++) CALL(unwanted[i], nothing);
    CALL("retro_init", NULL);
    if (!CALL("retro_load_game", game)) return 3;
    for (int frame = 0; frame < 60; frame++) CALL("retro_run", NULL);
    return video.bytes && fwrite(video.bytes + video.offset, video.size, 1, stdout) ? 0 : 4;
}
