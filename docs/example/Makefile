# Needs farbkit and cc65. In a clone of farbkit: make FARBKIT='npx farbkit'
FARBKIT = farbkit
ART = $(addprefix build/, night.chr night.pal night.meta night.grid night.objects night.solid \
  star.chr star.pal star.pieces robot.chr robot.pal robot.pieces robot.frames robot.anims)

build/game.nes: game.s level.s nes.cfg $(ART)
	ca65 game.s -o build/game.o
	ld65 -C nes.cfg build/game.o -o $@

# farbkit always runs, but touches only the files whose bytes change, so make goes by those.
$(ART): pictures ;
pictures:
	$(FARBKIT) build
.PHONY: pictures
